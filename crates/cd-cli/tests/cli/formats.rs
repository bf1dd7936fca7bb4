//! The command on tables and Zarr stores.

use std::fmt::Write;

use serde_json::Value;
use tempfile::TempDir;

use crate::run;

/// Ten years of months that rise by 0.1 a year about a cycle, with one marked gap.
fn station() -> TempDir {
    let mut text = "Station 7\nDatum;temp (°C)\n".to_owned();
    for step in 0..120 {
        let value = f64::from(step % 12) + f64::from(step / 12) / 10.0;
        let value = format!("{:.2}", if step == 50 { -99.99 } else { value }).replace('.', ",");
        writeln!(text, "01.{:02}.{};{value}", step % 12 + 1, 2000 + step / 12).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.csv"), text).unwrap();
    folder
}

#[test]
fn an_ambiguity_is_refused_with_its_flag() {
    let folder = station();
    let (status, _, error) = run(folder.path(), "trend t.csv");
    assert_eq!(status, 1);
    assert!(
        error.contains("t.csv: line 4") && error.contains("--date-order"),
        "{error}"
    );
}

#[test]
fn a_table_gives_its_trend_in_every_format() {
    let folder = station();
    let run = |arguments: &str| run(folder.path(), arguments);
    let (status, _, notes) = run("series t.csv --date-order dmy -o a.csv -o a.zarr -o a.nc");
    assert!(status == 0 && notes.contains("-99.99"), "{notes}");
    assert_eq!(
        run("series a.zarr -o b.zarr --zarr-format 2 --chunks time=7 --compress 5").0,
        0
    );
    assert!(folder.path().join("b.zarr/temp/17").exists());
    for input in [
        "t.csv --date-order dmy --missing -99.99",
        "a.csv",
        "a.zarr",
        "b.zarr",
        "a.nc",
    ] {
        let (_, json, error) = run(&format!("trend {input} --method ols --json"));
        let slope = serde_json::from_str::<Value>(&json).expect(&error)["slope"]
            .as_f64()
            .unwrap();
        assert!((slope - 1.0).abs() < 1e-3, "{input}: {slope}");
        for command in ["info", "decompose"] {
            assert_eq!(run(&format!("{command} {input}")).0, 0);
        }
    }
    for output in ["a.zarr", "a.zarr/x.csv"] {
        let (status, _, error) = run(&format!("series a.zarr -o {output}"));
        assert!(status == 1 && error.contains("input"), "{error}");
    }
    for option in [
        "--chunks time",
        "--chunks time=0",
        "--compress 10",
        "--zarr-format 4",
    ] {
        assert_eq!(run(&format!("series a.nc -o c.zarr {option}")).0, 2);
    }
}
