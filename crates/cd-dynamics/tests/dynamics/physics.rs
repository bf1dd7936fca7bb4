use cd_array::{DataArray, Dataset, Values, Variable};
use cd_cf::Cf;
use cd_chunking::Engine;
use cd_dynamics::{registry, tropopause};

use crate::{error, on_grid, steps, units, values, with_axis};

fn stored(name: &str) -> Vec<f64> {
    let all: serde_json::Value = serde_json::from_str(include_str!("metpy.json")).unwrap();
    serde_json::from_value(all[name].clone()).unwrap()
}

/// The atmosphere that MetPy saw, under other names and in other units.
fn atmosphere() -> Dataset {
    let fields = [
        ("ta", "K", "AIR", "degC"),
        ("ua", "m/s", "uwnd", "knots"),
        ("va", "m/s", "V", "cm/s"),
    ];
    let each = fields.map(|(name, own, alias, other)| {
        let cube = Values::from_shape_vec(&[5, 6, 6], stored(name)).unwrap();
        let array = DataArray::new(alias, ["k", "lat", "lon"], cube)
            .unwrap()
            .with_attr("units", own);
        let array = with_axis(
            on_grid(array, &stored("lat"), &stored("lon")),
            "k",
            &stored("level"),
            "millibar",
        );
        array.convert_units(other).unwrap()
    });
    each.into_iter().collect()
}

fn derive(data: &Dataset, name: &str) -> cd_array::Result<DataArray> {
    registry(&Engine::new()).get(data, name)
}

#[test]
fn derivations_agree_with_metpy() {
    // MetPy takes tan φ from differences of its map factors.
    let cases = [
        ("theta", "K", 1e-9),
        ("wind_speed", "m s-1", 1e-9),
        ("vorticity", "s-1", 2e-4),
        ("absolute_vorticity", "s-1", 2e-4),
        ("divergence", "s-1", 2e-4),
        ("pv", "1e-6 K m2 kg-1 s-1", 2e-4),
    ];
    for (name, own, slack) in cases {
        let (ours, theirs) = (derive(&atmosphere(), name).unwrap(), stored(name));
        let off = error(&values(&ours), &theirs) / error(&theirs, &[0.0; 180]);

        assert!(off < slack, "{name}: {off}");
        assert_eq!((ours.name(), units(&ours)), (name, own));
        assert!(ours.attrs().text("standard_name").is_some() && ours.coord("k").is_some());
    }
}

/// Pressures and temperatures every 250 m, from 288.15 K and the lapse rate in K/km at each height.
fn column(lapse_rate: impl Fn(f64) -> f64) -> [Vec<f64>; 2] {
    let (mut pressure, mut temperature) = (vec![101_325.0], vec![288.15]);
    for level in 0..90 {
        let fall = lapse_rate(0.25 * (level as f64 + 0.5)) * 0.25;
        let scale_height: f64 = 29.2707 * (temperature[level] - fall / 2.0);
        pressure.push(pressure[level] * (-250.0 / scale_height).exp());
        temperature.push(temperature[level] - fall);
    }
    [pressure, temperature]
}

#[test]
fn the_tropopause_of_the_standard_atmosphere_ignores_thin_and_low_inversions() {
    let standard = |km: f64| if km < 11.0 { 6.5 } else { 0.0 };
    let [mut pressure, mut temperature] = column(standard);
    // It is 226.32 hPa, and levels are 9 hPa apart there.
    let top = tropopause(&pressure, &temperature);
    assert!((top - 22_632.0).abs() < 250.0, "{top}");
    pressure.reverse();
    temperature.reverse();
    temperature[88] = f64::NAN;
    assert!((tropopause(&pressure, &temperature) - top).abs() < 1e-6);

    let inverted = |km: f64| {
        if km < 3.0 || (7.0..7.5).contains(&km) {
            -1.0
        } else {
            standard(km)
        }
    };
    let [pressure, temperature] = column(inverted);
    assert!((tropopause(&pressure, &temperature) - pressure[44]).abs() < 250.0);
    let [pressure, temperature] = column(|_| 6.5);
    assert!(tropopause(&pressure, &temperature).is_nan());
}

#[test]
fn hybrid_levels_are_no_pressures_but_a_variable_may_give_them() {
    let [pressure, temperature] = column(|km| if km < 11.0 { 6.5 } else { 0.0 });
    let levels = Variable::new(["lev"], steps(1000.0, -10.0, 91))
        .unwrap()
        .with_attr("units", "hPa");
    let levels = levels.with_attr(
        "standard_name",
        "atmosphere_hybrid_sigma_pressure_coordinate",
    );
    let field = |name, column: &[f64], own| {
        let array = DataArray::new(name, ["lev"], column.to_vec()).unwrap();
        array
            .with_attr("units", own)
            .with_coord("lev", levels.clone())
            .unwrap()
    };
    let data = Dataset::from(field("T", &temperature, "K"));
    assert!(
        derive(&data, "theta")
            .unwrap_err()
            .to_string()
            .contains("needs `air_pressure`")
    );
    let top = derive(
        &data.with_variable(field("pres", &pressure, "Pa")).unwrap(),
        "tropopause",
    )
    .unwrap();
    assert_eq!(
        (values(&top), units(&top)),
        (vec![tropopause(&pressure, &temperature) / 100.0], "hPa")
    );
    assert!(top.coord("lev").is_none());
}

#[test]
fn cells_add_up_to_the_globe_and_its_air() {
    let cube = ndarray::Array4::from_elem((2, 2, 7, 4), 9806.65);
    let array = DataArray::new("z", ["time", "plev", "lat", "lon"], cube)
        .unwrap()
        .with_attr("units", "m2 s-2");
    let array = with_axis(
        on_grid(array, &steps(-90.0, 30.0, 7), &steps(0.0, 90.0, 4)),
        "plev",
        &[750.0, 250.0],
        "hPa",
    );
    let data = Dataset::from(with_axis(
        array.clone(),
        "time",
        &[45.0, 74.0],
        "days since 2000-01-01",
    ));
    let get = |name| values(&derive(&data, name).unwrap());
    let globe = 4.0 * std::f64::consts::PI * 6_371_000.0_f64.powi(2);
    assert!((get("cell_area").iter().sum::<f64>() / globe - 1.0).abs() < 1e-12);
    assert!((get("cell_mass").iter().sum::<f64>() / (globe * 1e5 / 9.80665) - 1.0).abs() < 1e-12);
    assert!(
        (get("cell_width")[0] * get("cell_depth")[0] / get("cell_area")[0] - 1.0).abs() < 1e-12
    );
    assert!(error(&get("cell_height"), &[5e4 / 9.80665; 2]) < 1e-9);
    assert_eq!(get("cell_duration"), [29.0, 31.0]);
    assert!((get("zg")[0] - 1000.0).abs() < 1e-9);
    assert!(
        (get("coriolis")[16] - 7.292115e-5).abs() < 1e-15
            && (get("beta")[12] - 2.28916e-11).abs() < 1e-16
    );
    assert!(derive(&data, "cell_volume").is_err());
    let ocean = with_axis(
        array.without_coord("plev").rename("plev", "depth").unwrap(),
        "depth",
        &[5.0, 15.0],
        "m",
    );
    let volume: f64 = values(&derive(&ocean.into(), "cell_volume").unwrap())
        .iter()
        .sum();
    assert!((volume / (20.0 * globe) - 1.0).abs() < 1e-12);

    let activity = derive(&data, "coriolis_zonal_wave_activity").unwrap();
    assert_eq!((activity.shape(), units(&activity)), (&[7][..], "m s-1"));
    assert_eq!(units(&derive(&data, "zg_laplacian").unwrap()), "m-1");
}

#[test]
fn one_month_of_each_year_lasts_a_month() {
    let array = DataArray::new("x", ["time"], vec![0.0; 24]).unwrap();
    let months = with_axis(
        array,
        "time",
        &steps(0.0, 1.0, 24),
        "months since 2000-01-15",
    );
    let february: cd_cf::Season = "2".parse().unwrap();
    let februaries = months.select(&cd_cf::Selection::new().season(february));
    let days = derive(&februaries.unwrap().into(), "cell_duration").unwrap();
    assert_eq!(values(&days), [29.0, 28.0]);
}

#[test]
fn the_level_of_another_variable_is_not_the_pressure_at_the_ground() {
    let scalar = |name, value: f64, units| {
        DataArray::from_variable(name, Variable::scalar(value)).with_attr("units", units)
    };
    let air = scalar("tas", 290.0, "K").with_attr("standard_name", "air_temperature");
    let level = Variable::scalar(500.0).with_attr("units", "hPa");
    let wind = scalar("ua", 5.0, "m s-1")
        .with_coord("plev", level)
        .unwrap();
    let beside = |other| derive(&[air.clone(), other].into_iter().collect(), "theta");
    assert_eq!(
        beside(wind).unwrap_err().kind(),
        cd_array::ErrorKind::MissingAxis
    );
    assert_eq!(values(&beside(scalar("pres", 1e5, "Pa")).unwrap()), [290.0]);
}

#[test]
fn winds_as_reanalyses_name_them_change_sign_over_the_poles() {
    let (lat, lon) = (steps(-90.0, 30.0, 7), steps(0.0, 90.0, 4));
    let gradient = |long_name: &str| {
        let wind = crate::map(&lat, &lon, |lat, lon| lat.sin() * lon.cos());
        let wind = DataArray::new("x", ["lat", "lon"], wind).unwrap();
        let wind = on_grid(wind.with_attr("long_name", long_name), &lat, &lon);
        values(&derive(&wind.into(), "x_northward_gradient").unwrap())
    };
    for long_name in ["100 metre U wind component", "U-component of wind"] {
        assert_eq!(gradient(long_name), gradient("Eastward wind"));
    }
    assert_ne!(gradient("Temperature"), gradient("Eastward wind"));
}
