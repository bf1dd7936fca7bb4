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

#[test]
fn a_hole_between_two_regions_is_not_weighed_or_filled_in_silence() {
    use climate_diagnostics::ndarray::Array2;
    use climate_diagnostics::prelude::*;

    let folder = tempfile::tempdir().unwrap();
    let write = |lats: &[f64], lons: &[f64]| {
        let values = Array2::<f32>::ones((lats.len(), lons.len()));
        let field = DataArray::new("x", ["lat", "lon"], values).unwrap();
        let field = field.with_axis("lat", lats.to_vec()).unwrap();
        let field = field.with_axis("lon", lons.to_vec()).unwrap();
        field.save(folder.path().join("x.nc")).unwrap();
    };
    let notes = |command: &str| summary(folder.path(), command)["notes"].to_string();
    let (mean, bilinear) = (
        "reduce x.nc --by area=avg",
        "regrid x.nc --to 10 --method bilinear",
    );

    write(&[0.0, 10.0, 20.0], &[0.0, 10.0, 20.0, 100.0, 110.0]);
    assert!(notes(mean).contains("from 15.00° to 60.00°"));
    assert!(notes(&format!("{mean} --lon 0..20")).contains("from 15.00° to 60.00°"));
    for command in ["regrid x.nc --to 10", bilinear] {
        assert!(notes(command).contains("between 20.00° and 100.00°"));
    }
    write(&[-50.0, -40.0, 40.0, 50.0], &[0.0, 10.0, 20.0]);
    assert!(notes(mean).contains("from -45.00° to 0.00°"));
    assert!(notes(bilinear).contains("between -40.00° and 40.00°"));

    // Neither a row at the pole, nor a box over the meridian, nor a nested grid has one.
    write(&[50.0, 65.0, 80.0, 85.0, 90.0], &[0.0, 10.0, 340.0, 350.0]);
    assert!(!notes(mean).contains("hole"));
    assert!(!notes(bilinear).contains("no cells"));
}
