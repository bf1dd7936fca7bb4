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

#[test]
fn the_files_of_a_model_archive_are_used_together() {
    use climate_diagnostics::array::{Variable, ndarray::Array};
    use climate_diagnostics::prelude::*;

    let root = tempfile::tempdir().unwrap();
    let (root, run_folder) = (root.path(), root.path().join("model/run"));
    std::fs::create_dir_all(&run_folder).unwrap();
    let placed = |array: DataArray| {
        let array = array.with_axis("lat", vec![-10.0, 10.0]).unwrap();
        array.with_axis("lon", vec![0.0]).unwrap()
    };
    for (name, standard_name) in [("areacella", "cell_area"), ("sftlf", "land_area_fraction")] {
        let values = Array::from_shape_vec((2, 1), vec![3.0, 1.0]).unwrap();
        let fixed = placed(DataArray::new(name, ["lat", "lon"], values).unwrap());
        let fixed = Dataset::from(fixed.with_attr("standard_name", standard_name));
        fixed.save(run_folder.join(format!("{name}.nc"))).unwrap();
    }
    let areas = open(run_folder.join("areacella.nc")).unwrap();
    for (year, member) in [(2000, "r1i1p1f1"), (2001, "r2i1p1f1")] {
        let values = Array::from_shape_vec((1, 1, 2, 1), vec![0.0, 4.0]).unwrap();
        let labels = |dim: &str, value: f64, units: &str| {
            Variable::new([dim], vec![value])
                .unwrap()
                .with_attr("units", units)
        };
        let ta = placed(DataArray::new("ta", ["time", "plev", "lat", "lon"], values).unwrap())
            .with_coord(
                "time",
                labels("time", 0.0, &format!("days since {year}-07-01")),
            )
            .and_then(|ta| ta.with_coord("plev", labels("plev", 85000.0, "Pa")))
            .and_then(|ta| {
                climate_diagnostics::cf::with_cell_areas(&ta, &areas.variable("areacella")?)
            });
        let mut file = Dataset::from(ta.unwrap());
        file.attrs_mut().set("variant_label", member);
        // As in CMIP, the file names its areas without holding them.
        let store = run_folder.join(format!("ta_{year}.zarr"));
        file.save(&store).unwrap();
        std::fs::remove_dir_all(store.join("areacella")).unwrap();
    }

    for arguments in ["series model/run", "series model/run --var ta"] {
        let mean = crate::summary(root, arguments);
        assert_eq!(mean["mean"], 1.0, "{mean}");
        assert!(mean["notes"].to_string().contains("r1i1p1f1 and r2i1p1f1"));
    }
    assert_eq!(
        crate::summary(root, "series model/run/ta_2000.zarr")["mean"],
        2.0
    );
    assert!(crate::run(root, "series model").2.contains("*.nc'"));
    assert!(
        crate::run(root, "series model/run --level 850")
            .2
            .contains("write 850hPa")
    );
}
