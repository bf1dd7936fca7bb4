//! `spectrum` and `filter`.

use std::f64::consts::TAU;
use std::path::Path;

use serde_json::Value;

use crate::{run, samples, summary};

/// Forty years of months: 10, a wave of five years that is `lead` months ahead, and one of four months.
fn write_waves(path: &Path, lead: f64) {
    let row = |month: i32| {
        let angle = TAU * (f64::from(month) + lead);
        let value = 10.0 + 2.0 * (angle / 60.0).sin() + (angle / 4.0).sin();
        format!("{}-{:02},{value}\n", 1980 + month / 12, month % 12 + 1)
    };
    std::fs::write(
        path,
        "date,index\n".to_owned() + &(0..480).map(row).collect::<String>(),
    )
    .unwrap();
}

fn read(path: &Path, name: &str) -> Vec<f64> {
    let file: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let values = file["data_vars"][name]["data"].as_array().unwrap().iter();
    values
        .map(|value| value.as_f64().unwrap_or(f64::NAN))
        .collect()
}

#[test]
fn a_spectrum_finds_the_waves_of_a_table_and_their_lead() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_waves(&folder.join("a.csv"), 0.0);
    write_waves(&folder.join("b.csv"), 5.0);
    let found = summary(
        folder,
        "spectrum a.csv --segment 20years --window boxcar --scaling variance -o s.json -o s.svg",
    );
    for (peak, (frequency, variance)) in [(0.2, 2.0), (3.0, 0.5)].into_iter().enumerate() {
        assert_eq!(found["peaks"][peak]["frequency"], frequency);
        assert!((found["peaks"][peak]["power"].as_f64().unwrap() - variance).abs() < 1e-9);
    }
    assert!(
        (read(&folder.join("s.json"), "background")
            .iter()
            .sum::<f64>()
            - 2.5)
            .abs()
            < 1e-9
    );
    assert!(
        std::fs::read_to_string(folder.join("s.svg"))
            .unwrap()
            .contains("AR(1) background")
    );

    summary(folder, "spectrum a.csv --with b.csv -o c.json -o c.svg");
    assert!((read(&folder.join("c.json"), "phase")[1] - 30.0).abs() < 1e-6);
    assert_eq!(run(folder, "spectrum a.csv --with b.csv -o b.csv").0, 1);
}

#[test]
fn a_peak_beside_a_stronger_frequency_below_the_line_is_listed() {
    let folder = samples();
    let found = summary(
        folder.path(),
        "spectrum navy_winds.nc --region nino34 -o s.json",
    );
    let [power, line] =
        ["power", "confidence"].map(|name| read(&folder.path().join("s.json"), name));
    assert!(power[5] > line[5] && power[5] < power[4] && power[4] < line[4]);
    assert_eq!(found["peaks"][0]["power"], power[5]);
}

#[test]
fn a_range_is_for_the_data_and_spares_gain_coherence_and_phase() {
    let folder = tempfile::tempdir().unwrap();
    write_waves(&folder.path().join("a.csv"), 0.0);
    for command in ["filter a.csv --low 2years", "spectrum a.csv --with a.csv"] {
        summary(folder.path(), &format!("{command} --range 0..700 -o f.svg"));
        let svg = std::fs::read_to_string(folder.path().join("f.svg")).unwrap();
        assert_eq!(svg.matches(">600<").count(), 1, "{command}");
    }
}

#[test]
fn each_filter_parts_the_waves() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_waves(&folder.join("a.csv"), 0.0);
    // At step 255 the slow wave is at its crest and the fast one in its trough.
    for (options, wanted) in [
        ("--low 18months -o f.svg", 12.0),
        ("--high 1year --method butterworth", -1.0),
        (
            "--low 2years --high 20years --method butterworth --ends cyclic",
            2.0,
        ),
        ("--stop 3..6", 12.0),
        (
            "--stop 2years..20years --method butterworth --ends cyclic",
            9.0,
        ),
        ("--low 4 --method mean", 12.0),
        ("--high 4 --method mean", -1.0),
        ("--harmonics 1..10", 2.0),
        ("--strongest 1", 12.0),
    ] {
        summary(folder, &format!("filter a.csv {options} -o f.json"));
        let found = read(&folder.join("f.json"), "index")[255];
        assert!((found - wanted).abs() < 0.03, "{options}: {found}");
    }
}

#[test]
fn fields_are_filtered_by_cell_and_seasons_by_year() {
    let folder = samples();
    let winds = |command: &str| {
        summary(
            folder.path(),
            &format!("{command} navy_winds.nc --var UWND --lat 40..45"),
        )
    };
    let smooth = winds("filter --low 1year --method mean");
    assert_eq!(smooth["shape"], serde_json::json!([132, 3, 144]));
    assert_eq!(smooth["missing"], 12 * 3 * 144);
    assert_eq!(
        winds("filter --low 60degrees --along lon --year 1985")["missing"],
        0
    );
    assert_eq!(
        winds("spectrum --season djf --segment 6")["frequency"]["max"],
        0.5
    );
    let waves = winds("spectrum --wavenumber -o w.json -o w.svg");
    assert_eq!(read(&folder.path().join("w.json"), "power").len(), 16);
    assert_eq!(
        waves["eastward"]["frequency"].as_f64().map(f64::round),
        Some(1.0)
    );
}

#[test]
fn bad_requests_say_why() {
    let folder = samples();
    for (arguments, status, words) in [
        ("filter", 2, "--low"),
        ("filter --low 45days", 1, "Nyquist"),
        (
            "filter --low 10years",
            1,
            "needs 241 steps, and there are 132",
        ),
        ("filter --low 2years --order 3", 2, "--method butterworth"),
        ("filter --stop 1year", 2, "two periods"),
        ("filter --stop 3..6 --low 9", 2, "cannot be used with"),
        ("filter --stop 3..6 --method mean", 2, "running mean"),
        ("spectrum --window round", 2, "hamming"),
        ("spectrum --segment 200 --lat 0", 1, "only 132"),
        ("spectrum --wavenumber --lon 0..90", 1, "round the globe"),
    ] {
        let (found, _, error) = run(
            folder.path(),
            &format!("{arguments} navy_winds.nc --var UWND"),
        );
        assert!(
            found == status && error.contains(words),
            "{arguments}: {found}, {error}"
        );
    }
}
