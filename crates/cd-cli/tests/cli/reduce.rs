//! `climdiag reduce`

use crate::{run, samples, summary};

#[test]
fn averages_over_both_axes_equal_the_series_and_draw() {
    let folder = samples();
    let winds = "navy_winds.nc --year 1990 --lat 20..70";
    let series = summary(folder.path(), &format!("series {winds}"));
    let reduced = summary(
        folder.path(),
        &format!("reduce {winds} --by lon=avg --by lat=avg -o mean.svg"),
    );
    for end in ["min", "max"] {
        let [ours, theirs] = [&reduced, &series].map(|facts| facts["range"][end].as_f64().unwrap());
        assert!((ours - theirs).abs() < 1e-12, "{ours} against {theirs}");
    }
    let drawn = std::fs::read_to_string(folder.path().join("mean.svg")).unwrap();
    assert!(drawn.contains("Area-mean zonal surface wind"));
}

#[test]
fn a_place_in_time_is_a_date_and_a_wrong_mode_lists_the_right_ones() {
    let folder = samples();
    let warmest = summary(
        folder.path(),
        "reduce a1b_north_america.nc --by area=avg --by time=absargmax --limit time=2093..2093",
    );
    assert_eq!(warmest["date"], "2093-06-01");
    let (status, _, error) = run(folder.path(), "reduce navy_winds.nc --by lon=average");
    assert!(status != 0 && error.contains("absargmax"), "{error}");
    assert_eq!(run(folder.path(), "series navy_winds.nc --mask trop").0, 2);
}

#[test]
fn an_integral_over_absent_steps_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let notes = |days: &[u8]| {
        let rows: String = days
            .iter()
            .map(|day| format!("2000-01-{day:02},2\n"))
            .collect();
        std::fs::write(folder.path().join("rain.csv"), format!("date,rain\n{rows}")).unwrap();
        let (status, _, notes) = run(folder.path(), "reduce rain.csv --by time=int");
        assert_eq!(status, 0, "{notes}");
        notes
    };
    assert!(notes(&[1, 2, 3, 4, 7, 8, 9]).contains("2 steps of time are absent"));
    assert!(!notes(&[1, 2, 3, 4]).contains("absent"));
}

#[test]
fn choosing_a_hybrid_level_by_its_label_gets_a_note() {
    use climate_diagnostics::prelude::*;

    let folder = tempfile::tempdir().unwrap();
    let notes = |standard_name: &str| {
        let levels = Variable::new(["lev"], vec![850.0, 500.0]).unwrap();
        let levels = levels
            .with_attr("units", "hPa")
            .with_attr("standard_name", standard_name);
        let air = DataArray::new("T", ["lev"], vec![280.0, 250.0]).unwrap();
        air.with_coord("lev", levels)
            .unwrap()
            .save(folder.path().join("air.nc"))
            .unwrap();
        let (status, _, notes) = run(folder.path(), "convert air.nc --level 500hPa -o one.nc");
        assert_eq!(status, 0, "{notes}");
        notes
    };
    assert!(notes("atmosphere_hybrid_sigma_pressure_coordinate").contains("follow the ground"));
    assert!(!notes("air_pressure").contains("follow the ground"));
}
