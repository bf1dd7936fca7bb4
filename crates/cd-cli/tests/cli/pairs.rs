//! Regions and masks from files, and the commands that take a second input.

use crate::{run, samples, summary};

#[test]
fn a_region_correlates_fully_with_its_own_index_from_a_table() {
    let folder = samples();
    let folder = folder.path();
    summary(folder, "series navy_winds.nc --region nino34 -o index.csv");
    let point = "navy_winds.nc --lat 0 --lon -150";
    summary(folder, &format!("series {point} -o point.csv"));
    let own = summary(
        folder,
        "correlate index.csv --with navy_winds.nc --with-region nino34 -o r.svg",
    );
    assert!((own["r"].as_f64().unwrap() - 1.0).abs() < 1e-12, "{own}");
    let [by_table, by_cell] = ["point.csv", point].map(|input| {
        summary(
            folder,
            &format!("composite {input} --with index.csv --season djf -o c.svg"),
        )
    });
    assert!(
        (by_table["difference"].as_f64().unwrap() - by_cell["difference"].as_f64().unwrap()).abs()
            < 1e-6
    );
    let (status, _, error) = run(
        folder,
        "correlate navy_winds.nc --with index.csv -o index.csv",
    );
    assert!(status == 1 && error.contains("input"), "{error}");
}

#[test]
fn a_field_on_a_coarser_grid_has_no_bias_against_itself() {
    let folder = samples();
    let folder = folder.path();
    summary(
        folder,
        "regrid navy_winds.nc --year 1990 --to 10 --region europe -o coarse.nc",
    );
    let same = summary(
        folder,
        "compare coarse.nc --with navy_winds.nc -o d.nc -o d.svg",
    );
    assert!(same["pattern_rmse"].as_f64().unwrap() < 1e-6, "{same}");
    assert!(same["pattern_correlation"].as_f64().unwrap() > 1.0 - 1e-9);
}

#[test]
fn polygons_and_mask_files_select_as_boxes_do_and_are_never_overwritten() {
    let folder = samples();
    let folder = folder.path();
    let polygon = r#"{"type": "Polygon", "coordinates": [[[-10, 30], [40, 30], [40, 60], [-10, 60], [-10, 30]]]}"#;
    std::fs::write(folder.join("box.json"), polygon).unwrap();
    summary(
        folder,
        "trend-map navy_winds.nc --lat 30..60 --lon -10..40 --method ols -o mask.nc",
    );
    let [by_box, by_polygon, by_mask] = [
        "--lat 30..60 --lon -10..40",
        "--region box.json",
        "--mask mask.nc --mask-var n_valid",
    ]
    .map(|selection| {
        summary(
            folder,
            &format!("series navy_winds.nc --year 1990 {selection}"),
        )["mean"]
            .as_f64()
            .unwrap()
    });
    assert!((by_box - by_polygon).abs() < 1e-12 && (by_box - by_mask).abs() < 1e-12);
    assert_ne!(
        run(folder, "series navy_winds.nc --region box.json -o box.json").0,
        0
    );
    assert_eq!(
        std::fs::read_to_string(folder.join("box.json")).unwrap(),
        polygon
    );
    let (status, _, error) = run(folder, "series navy_winds.nc --region atlantis");
    assert!(status == 2 && error.contains("nino34"), "{error}");
}
