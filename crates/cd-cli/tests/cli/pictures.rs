//! `plot`, and the options for pictures.

use crate::{run, samples, summary};

#[test]
fn options_reach_the_figure() {
    let folder = samples();
    let svg = |arguments: &str| {
        let (status, _, error) = run(folder.path(), &format!("plot {arguments} -o x.svg"));
        assert_eq!(status, 0, "{error}");
        std::fs::read_to_string(folder.path().join("x.svg")).unwrap()
    };
    let map = svg(
        "navy_winds.nc --time 1990-01..1990-02 --lat 0..10 --lon 0..40 --arrows UWND,UWND --contours UWND",
    );
    for text in [">Wind speed<", ">(b) Feb 1990<", "contours every"] {
        assert!(map.contains(text), "{text}");
    }
    let section =
        svg("a1b_north_america.nc --lon 270 --time 2000..2002 --x lat --y T --log colour");
    assert!(section.contains(">30°N<") && section.contains(">300<"));
}

#[test]
fn too_many_dimensions_are_named() {
    let (status, _, error) = run(samples().path(), "plot navy_winds.nc -o x.png");
    assert!(status == 1 && error.contains("along `TIME`"), "{error}");
}

#[test]
fn a_saved_result_gets_its_own_figure() {
    let folder = samples();
    let svg = |arguments: &str| {
        let (status, _, error) = run(folder.path(), &format!("{arguments} -o x.svg"));
        assert_eq!(status, 0, "{error}");
        std::fs::read_to_string(folder.path().join("x.svg")).unwrap()
    };
    let input = "navy_winds.nc --lat 30..50 --lon 0..30 -o saved.nc";
    for (command, text) in [
        (
            "trend-map --method ols --fdr 0.3",
            "false discovery rate of 0.3",
        ),
        ("trend --method ols", "Without the mean cycle"),
        ("decompose", ">Residual<"),
        ("spectrum", "AR(1) background"),
        ("eof --modes 2", "Component 2"),
    ] {
        assert!(
            svg(&format!("{command} {input}")).contains(text),
            "{command}"
        );
        assert!(svg("plot saved.nc").contains(text), "{command}");
    }
}

#[test]
fn a_saved_result_remembers_what_it_was_taken_over() {
    let folder = samples();
    let selection = |arguments: &str| summary(folder.path(), arguments)["selection"].clone();
    for made in [
        "series navy_winds.nc --region nino34",
        "series navy_winds.nc --lat 30..60 --lon -20..40 --mask land",
        "series navy_winds.nc",
        "map navy_winds.nc --region europe --season djf",
        "map navy_winds.nc --region europe --season djf --year 1985",
        "map navy_winds.nc --region europe --season jja",
        "resample navy_winds.nc --lat 0 --lon 0 --season djf --to year",
        "trend-map navy_winds.nc --region europe --season djf",
    ] {
        let first = selection(&format!("{made} -o saved.nc"));
        let slope = if made.starts_with("trend") {
            " --var slope"
        } else {
            ""
        };
        assert_eq!(
            selection(&format!("plot saved.nc{slope} -o x.svg")),
            first,
            "{made}"
        );
    }
}

#[test]
fn a_spectrum_without_units_names_its_axis_and_a_running_mean_is_one_chart() {
    let folder = samples();
    summary(
        folder.path(),
        "series navy_winds.nc --region nino34 -o index.csv",
    );
    let svg = |command: &str| {
        summary(folder.path(), &format!("{command} index.csv -o x.svg"));
        std::fs::read_to_string(folder.path().join("x.svg")).unwrap()
    };
    assert!(svg("spectrum").contains(">Power (year)<"));
    assert!(!svg("rolling --window 3 --style bars").contains("Gain"));
}
