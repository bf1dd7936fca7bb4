//! `derive`, and the reductions that draw on derived variables.

use std::path::Path;

use climate_diagnostics::ndarray::Array3;
use climate_diagnostics::prelude::*;
use tempfile::TempDir;

use crate::{files_in, run, samples, summary};

/// A folder with `air.nc`: `T` in kelvins but labelled degC, with a tropopause near 250 hPa, a
/// zonal wind `U` and a meridional one under the name `W2`.
fn atmosphere() -> TempDir {
    let levels = vec![
        850.0, 700.0, 500.0, 400.0, 300.0, 250.0, 200.0, 150.0, 100.0,
    ];
    let lat: Vec<f64> = (0..12).map(|row| 82.5 - 15.0 * f64::from(row)).collect();
    let lon: Vec<f64> = (0..24).map(|column| 15.0 * f64::from(column)).collect();
    let field = |name: &str, units: &str, value: fn(f64, f64, f64) -> f64| {
        let cube = Array3::from_shape_fn((9, 12, 24), |(k, j, i)| {
            value(levels[k] / 1e3, lat[j].to_radians(), lon[i].to_radians())
        });
        let array = DataArray::new(name, ["lev", "lat", "lon"], cube)
            .unwrap()
            .with_attr("units", units);
        let axes = [
            ("lev", &levels, "hPa"),
            ("lat", &lat, "degrees_north"),
            ("lon", &lon, "degrees_east"),
        ];
        axes.into_iter().fold(array, |array, (dim, labels, units)| {
            let coord = Variable::new([dim], labels.clone()).unwrap();
            array
                .with_coord(dim, coord.with_attr("units", units))
                .unwrap()
        })
    };
    let data = Dataset::from_iter([
        field("T", "degC", |p, lat, _| {
            (280.0 + 10.0 * lat.cos()) * p.max(0.25).powf(0.19)
        }),
        field("U", "m s-1", |p, lat, _| 40.0 * (1.0 - p) * lat.cos()),
        field("W2", "m s-1", |_, lat, lon| {
            20.0 * lat.cos() * (3.0 * lon).sin()
        }),
    ]);
    let folder = tempfile::tempdir().unwrap();
    // A command that another test starts meanwhile inherits HDF5's lock on the file, but not on a copy.
    let saved = folder.path().join("saved.nc");
    data.save(&saved).unwrap();
    std::fs::copy(saved, folder.path().join("air.nc")).unwrap();
    folder
}

/// The variable `name` that a command writes.
fn written(folder: &Path, arguments: &str, name: &str) -> DataArray {
    summary(folder, &format!("{arguments} -o out.nc"));
    open(folder.join("out.nc"))
        .unwrap()
        .variable(name)
        .unwrap()
        .load()
        .unwrap()
}

fn values(array: &DataArray) -> Vec<f64> {
    array.to_vec().unwrap()
}

#[test]
fn a_box_and_a_level_are_cut_from_the_whole_result() {
    let folder = atmosphere();
    for name in ["absolute-vorticity", "pv", "pv-local-wave-activity"] {
        let command = format!("derive {name} air.nc --input va=W2 --assume-units K");
        let name = name.replace('-', "_");
        let whole = written(folder.path(), &command, &name);
        let part = written(
            folder.path(),
            &format!("{command} --lat 20..60 --lon -20..20 --level 290hPa"),
            &name,
        );
        let cut = Selection::new()
            .lat(20.0..=60.0)
            .lon(-20.0..=20.0)
            .level(300.0);
        assert_eq!(part.shape(), [3, 3]);
        assert_eq!(
            values(&part),
            values(&whole.select(&cut).unwrap()),
            "{name}"
        );
    }
}

#[test]
fn the_tropopause_has_all_levels_and_serves_reductions() {
    let folder = atmosphere();
    let top = summary(
        folder.path(),
        "derive tropopause air.nc --assume-units T=K --level 500hPa --units Pa",
    );
    let pascals = top["range"]["max"].as_f64().unwrap();
    assert!(
        (23_000.0..26_000.0).contains(&pascals) && top["missing"] == 0,
        "{top}"
    );

    let (_, _, notes) = run(folder.path(), "derive theta air.nc");
    assert!(notes.contains("if that label is wrong"), "{notes}");

    let below = summary(
        folder.path(),
        "reduce air.nc --var T --assume-units K --mask trop --by area=avg",
    );
    assert_eq!(below["missing"], 3);
}

#[test]
fn a_reduction_of_a_box_uses_derivatives_of_the_whole_field() {
    let folder = samples();
    let command = "reduce navy_winds.nc --year 1985 --weight-by UWND_laplacian --by time=int";
    let whole = written(folder.path(), command, "UWND");
    let part = written(
        folder.path(),
        &format!("{command} --lat 40..45 --lon 100..105"),
        "UWND",
    );
    let cut = Selection::new().lat(40.0..=45.0).lon(100.0..=105.0);
    assert_eq!(values(&part), values(&whole.select(&cut).unwrap()));
}

#[test]
fn a_season_is_drawn_and_mistakes_list_the_choices() {
    let folder = samples();
    let winter = summary(
        folder.path(),
        "derive UWND-northward-gradient navy_winds.nc --season djf --lat 60..70 -o a.svg",
    );
    assert_eq!(
        (&winter["shape"][0], &winter["units"]),
        (&33.into(), &"s-1".into())
    );
    assert!(files_in(folder.path()).contains(&"a.svg".to_owned()));
    // The sample's winds are the same all round the North Pole.
    let (_, _, notes) = run(
        folder.path(),
        "derive divergence navy_winds.nc --input va=UWND --year 1985",
    );
    assert!(notes.contains("do not turn with longitude"), "{notes}");
    for (arguments, status, hint) in [
        ("derive vortex navy_winds.nc", 1, "vorticity"),
        ("derive theta navy_winds.nc", 1, "needs `ta`"),
        (
            "derive UWND-laplacian navy_winds.nc --level 500",
            1,
            "no levels",
        ),
        ("derive vorticity navy_winds.nc --input ua=U10", 1, "UWND"),
        (
            "derive vorticity navy_winds.nc --input east=UWND",
            2,
            "ua, va",
        ),
    ] {
        let (own, _, error) = run(folder.path(), arguments);
        assert!(
            own == status && error.contains(hint),
            "{arguments}: {error}"
        );
    }
}
