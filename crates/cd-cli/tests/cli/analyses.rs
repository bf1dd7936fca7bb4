//! Each command's numbers, summary and files.

use climate_diagnostics::prelude::*;
use serde_json::{Value, json};

use crate::{files_in, run, samples, summary};

#[test]
fn every_command_agrees_with_the_python_tools_under_any_resources() {
    let folder = samples();
    let cases: Vec<Value> = serde_json::from_str(include_str!("expected.json")).unwrap();
    assert_eq!(cases.len(), 9);
    for (case, resources) in cases
        .iter()
        .flat_map(|case| [(case, "-q"), (case, "--threads 3 --memory 20kB")])
    {
        let [command, name] = ["command", "variable"].map(|key| case[key].as_str().unwrap());
        summary(folder.path(), &format!("{command} {resources} -o out.nc"));
        let output = open(folder.path().join("out.nc")).unwrap();
        assert!(
            output
                .attrs()
                .text("history")
                .unwrap()
                .contains(&format!("climdiag {command}"))
        );
        let found = output.variable(name).unwrap().to_vec::<f64>().unwrap();
        let expected: Vec<f64> = serde_json::from_value(case["values"].clone()).unwrap();
        assert_eq!(found.len(), expected.len(), "{command}");
        for (found, expected) in found.iter().zip(expected) {
            assert!(
                (found - expected).abs() < 1e-5 * expected.abs().max(0.1),
                "{command}: {found} for {expected}"
            );
        }
    }
}

#[test]
fn every_result_is_one_option_away_from_a_picture() {
    let folder = samples();
    for command in [
        "series",
        "decompose",
        "trend",
        "trend-map",
        "map",
        "climatology",
        "convert",
    ] {
        let arguments = "navy_winds.nc --lat 40..60 --lon 0..30 -o a.svg --title <b>&";
        summary(folder.path(), &format!("{command} {arguments}"));
        let picture = std::fs::read_to_string(folder.path().join("a.svg")).unwrap();
        assert!(
            picture.contains("&lt;b&gt;&amp;") && picture.contains("m s⁻¹"),
            "{command}"
        );
    }
}

#[test]
fn assumptions_are_notes_unless_quiet() {
    let folder = samples();
    let (_, out, notes) = run(folder.path(), "trend navy_winds.nc --season djf");
    assert!(
        out.starts_with("Trend of UWND: global, DJF 1983–1992\n"),
        "{out}"
    );
    assert!(
        notes.contains("note: the units `M/S` are read as `m s-1`")
            && notes.contains("2 incomplete"),
        "{notes}"
    );
    assert_eq!(
        run(folder.path(), "trend navy_winds.nc --season djf --quiet"),
        (0, out, String::new())
    );
}

#[test]
fn info_and_chunks_describe_a_file() {
    let folder = samples();
    let air = &summary(folder.path(), "info a1b_north_america.nc")["variables"]["air_temperature"];
    assert_eq!(
        (&air["shape"], &air["axes"]["time"]["calendar"]),
        (&json!([240, 37, 49]), &json!("360_day"))
    );
    summary(
        folder.path(),
        "convert navy_winds.nc --chunks TIME=1 --compress 1 -o steps.nc",
    );
    for (budget, spills) in [("1MB", true), ("1GB", false)] {
        let wind = &summary(folder.path(), &format!("chunks steps.nc --memory {budget}"))["variables"]
            ["UWND"];
        assert_eq!(
            (&wind["chunks"], &wind["bytes_per_step"]),
            (&json!([1, 73, 144]), &json!(42_048))
        );
        assert_eq!(wind["plans"]["timeseries"]["temporary_file"], spills);
    }
}

#[test]
fn own_blocks_never_split_the_chunks_of_an_output() {
    let folder = samples();
    let original = open(folder.path().join("navy_winds.nc"))
        .unwrap()
        .variable("UWND")
        .unwrap();
    summary(
        folder.path(),
        "convert navy_winds.nc --chunks TIME=12,FNOCY=40 --blocks TIME=5,FNOCY=7 -o a.zarr",
    );
    let copy = open(folder.path().join("a.zarr"))
        .unwrap()
        .variable("UWND")
        .unwrap();
    assert!(copy.to_values().unwrap() == original.to_values().unwrap());
}

#[test]
fn the_demo_lists_exactly_what_it_wrote() {
    let folder = tempfile::tempdir().unwrap();
    let listed = summary(folder.path(), "demo");
    let listed = listed["outputs"]
        .as_array()
        .unwrap()
        .iter()
        .map(|path| path.as_str().unwrap());
    let mut listed: Vec<&str> = listed
        .map(|path| path.rsplit(['/', '\\']).next().unwrap())
        .collect();
    listed.sort_unstable();
    assert_eq!(listed, files_in(&folder.path().join("climdiag-demo")));
    assert_eq!(
        listed.iter().filter(|name| name.ends_with(".png")).count(),
        5
    );
}
