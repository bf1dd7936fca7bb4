//! `plot`, and the options for pictures.

use crate::{run, samples};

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
