//! Every mode of a reduction, on fields whose answers can be worked on paper.

use std::f64::consts::PI;

use cd_array::ndarray::{ArrayD, array};
use cd_array::{Coordinate, DataArray, Dataset, ErrorKind, Variable};
use cd_cf::{Cf, Selection};
use cd_chunking::Engine;
use cd_stats::{
    Bins, Feature, Limit, Place, Reduction, SpatialOptions, Statistics, Threshold, TrackOptions,
    find_features, track_lines,
};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const RADIUS: f64 = cd_units::constants::EARTH_RADIUS.value;
const GRAVITY: f64 = 9.80665;

/// A field in kelvin on these axes, from a function of their labels.
fn field(axes: &[(&str, &[f64])], value: impl Fn(&[f64]) -> f64) -> DataArray {
    let shape: Vec<usize> = axes.iter().map(|(_, labels)| labels.len()).collect();
    let values = ArrayD::from_shape_fn(shape, |at| {
        value(
            &(0..axes.len())
                .map(|axis| axes[axis].1[at[axis]])
                .collect::<Vec<_>>(),
        )
    });
    let array = DataArray::new("v", axes.iter().map(|(dim, _)| *dim), values)
        .unwrap()
        .with_attr("units", "K");
    axes.iter().fold(array, |array, &(dim, labels)| {
        let units = match dim {
            "lev" => "hPa",
            "time" => "days since 2001-01-01",
            "lat" => "degrees_north",
            "lon" => "degrees_east",
            "theta" => "K",
            "x" => "km",
            _ => "1",
        };
        array
            .with_coord(
                dim,
                Variable::new([dim], labels.to_vec())
                    .unwrap()
                    .with_attr("units", units),
            )
            .unwrap()
    })
}

/// Steps such as `lon=avg`, and limits such as `lat:0..30`.
fn steps(text: &str) -> Reduction {
    text.split(' ')
        .fold(Reduction::new(), |all, word| match word.split_once('=') {
            Some((key, mode)) => all.by(key, mode.parse().unwrap()),
            None => word
                .split_once(':')
                .map(|(key, limit)| all.limit(key, limit.parse::<Limit>().unwrap()))
                .unwrap(),
        })
}

#[track_caller]
fn assert_gives(result: cd_array::Result<DataArray>, wanted: &[f64]) -> DataArray {
    let result = result.unwrap();
    let values = result.to_vec::<f64>().unwrap();
    let close = |(a, b): (&f64, &f64)| {
        (a - b).abs() <= 1e-11 * b.abs().max(1.0) || (a.is_nan() && b.is_nan())
    };
    assert!(
        values.len() == wanted.len() && values.iter().zip(wanted).all(close),
        "{values:?} is not {wanted:?}"
    );
    result
}

fn text<'a>(array: &'a DataArray, name: &str) -> &'a str {
    array.attrs().text(name).unwrap_or_default()
}

const LAT: (&str, &[f64]) = ("lat", &[60.0, 0.0, -60.0]);
const LON: (&str, &[f64]) = ("lon", &[0.0, 90.0, 180.0, 270.0]);
const LEV: (&str, &[f64]) = ("lev", &[900.0, 700.0, 500.0, 300.0, 100.0]);
const NAN: f64 = f64::NAN;

#[test]
fn integrals_are_over_length_area_mass_and_time() {
    let ones = field(&[LEV, LAT, LON], |_| 1.0);
    let (sphere, column) = (4.0 * PI * RADIUS * RADIUS, 1e5 / GRAVITY);
    let mass = assert_gives(
        ones.reduce(&steps("lon=int lat=int level=int")),
        &[sphere * column],
    );
    assert_eq!(
        (text(&mass, "units"), text(&mass, "cell_methods")),
        ("K kg", "area: lev: sum (integral)")
    );
    let surface = ones.isel("lev", 0).unwrap();
    let rings = surface.reduce(&steps("lon=int")).unwrap();
    assert_gives(rings.reduce(&steps("lat=int")), &[sphere]);
    assert_gives(
        surface.reduce(&steps("area=int lat:0..30 lon:350..80")),
        &[sphere / 16.0],
    );
    assert_gives(surface.reduce(&steps("lon=avg lat=int")), &[PI * RADIUS]);

    let rain = field(&[("time", &[15.0, 45.0, 74.0])], |_| 2.0).with_attr("units", "mm/day");
    assert_eq!(
        text(
            &assert_gives(rain.reduce(&steps("time=int")), &[180.0]),
            "units"
        ),
        "mm"
    );
    let flux = field(&[("time", &[0.0, 0.25, 0.5, 1.0])], |_| 1.0).with_attr("units", "kg m-2 s-1");
    assert_eq!(
        text(
            &assert_gives(flux.reduce(&steps("time=int")), &[86_400.0]),
            "units"
        ),
        "kg m-2"
    );
    let members = field(&[("member", &[1.0, 2.0, 10.0])], |at| at[0]);
    assert_gives(members.reduce(&steps("member=avg")), &[13.0 / 3.0]);
    assert_eq!(
        members.reduce(&steps("member=int")).unwrap_err().kind(),
        ErrorKind::Metadata
    );
}

#[test]
fn averages_weigh_each_valid_cell_by_its_own_size() {
    let gappy = field(&[LAT, LON], |at| {
        if at[0] == 0.0 && at[1] > 0.0 {
            NAN
        } else {
            at[0].abs()
        }
    });
    // The two caps have half of the area, and one cell of the tropics an eighth.
    let mean = assert_gives(gappy.reduce(&steps("lon=avg lat=avg")), &[48.0]);
    assert_gives(gappy.spatial_mean(&SpatialOptions::new()), &[48.0]);
    assert_eq!(
        (text(&mean, "long_name"), text(&mean, "cell_methods")),
        ("area-mean v", "area: mean")
    );
    assert_gives(gappy.reduce(&steps("lon=mean lat=mean")), &[40.0]);
    assert_gives(gappy.reduce(&steps("area=sum")), &[480.0]);
    let anomalies = assert_gives(
        gappy.isel("lon", 0).unwrap().reduce(&steps("lat=anom")),
        &[30.0, -30.0, 30.0],
    );
    assert_gives(anomalies.convert_units("degC"), &[30.0, -30.0, 30.0]);

    let months = field(&[("time", &[15.0, 45.0, 74.0])], |at| {
        f64::from(at[0] == 45.0)
    });
    assert_gives(months.reduce(&steps("time=avg")), &[28.0 / 90.0]);
    assert_gives(
        months.reduce(&steps("time=sum time:2001-02..2001-02")),
        &[1.0],
    );
    let weight = field(&[LAT], |at| f64::from(at[0] > 0.0) + 1.0);
    let north =
        field(&[LAT, LON], |at| at[0]).reduce(&steps("lon=avg lat=avg").weight_field(weight));
    assert_gives(north, &[12.0]);
}

#[test]
fn cumulative_modes_start_at_the_lowest_coordinate_whatever_the_order() {
    let line = field(&[("x", &[3.0, 2.0, 1.0, 0.0])], |at| {
        if at[0] == 1.0 { NAN } else { at[0] + 1.0 }
    });
    for (mode, wanted) in [
        ("lcumint", [8.0, 4.0, NAN, 1.0]),
        ("rcumint", [4.0, 7.0, NAN, 8.0]),
        ("lcumavg", [8.0 / 3.0, 2.0, NAN, 1.0]),
        ("rcumavg", [4.0, 3.5, NAN, 8.0 / 3.0]),
        ("lcumanom", [4.0 / 3.0, 1.0, NAN, 0.0]),
        ("rcumanom", [0.0, -0.5, NAN, -5.0 / 3.0]),
    ] {
        assert_gives(line.reduce(&steps(&format!("x={mode}"))), &wanted);
    }
    assert_gives(line.reduce(&steps("x=centroid")), &[18.0 / 8.0]);
    let over_greenwich = field(&[("lon", &[0.0, 10.0, 350.0])], |at| at[0]);
    assert_gives(
        over_greenwich.reduce(&steps("lon=lcumavg")),
        &[175.0, 120.0, 350.0],
    );
}

#[test]
fn limits_take_units_variables_and_several_ranges() {
    let air = field(&[LEV, LAT, LON], |at| at[0]);
    let column = air.isel("lat", 0).unwrap().isel("lon", 0).unwrap();
    // Half of the layer about 500 hPa, and all of the next.
    assert_gives(
        column.reduce(&steps("level=avg level:80000..50000Pa")),
        &[1900.0 / 3.0],
    );
    assert_gives(column.reduce(&steps("level=mean level:500..800")), &[600.0]);
    let both = assert_gives(
        column.reduce(&steps("level=absmax level:..350 level:600..")),
        &[300.0, 900.0],
    );
    assert_eq!(
        both.coord("track").unwrap().to_vec::<String>().unwrap(),
        ["level ..350", "level 600.."]
    );
    assert_eq!(
        column
            .reduce(&steps("level=avg level:2000.."))
            .unwrap_err()
            .kind(),
        ErrorKind::EmptySelection
    );
    assert_eq!(
        air.reduce(&steps("level=avg lat:0..")).unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );

    let tropopause = field(&[("lat", &[-60.0, -30.0, 0.0, 60.0]), LON], |at| {
        if at[0] == 0.0 {
            2e4
        } else if at[0] < 0.0 {
            NAN
        } else {
            4e4
        }
    });
    let pv = field(&[LEV], |at| -1e-3 / at[0])
        .with_name("PV")
        .with_attr("units", "K m2 kg-1 s-1");
    let others: Dataset = [tropopause.with_name("ptp").with_attr("units", "Pa"), pv]
        .into_iter()
        .collect();
    let with = |text: &str| steps(text).dataset(others.clone());
    assert_gives(
        air.reduce(&with("lon=mean level=avg level:tropopause..")),
        &[700.0, 600.0, NAN],
    );
    assert_gives(
        air.reduce(&with("lon=avg level=tropopause")),
        &[400.0, 200.0, NAN],
    );
    assert_gives(
        air.reduce(&with("level=absmin lon=avg").mask("trop".parse().unwrap())),
        &[500.0, 300.0, NAN],
    );
    assert_gives(
        column.reduce(&with("level=absmin").mask("pv".parse().unwrap())),
        &[700.0],
    );
    let error = air.reduce(&with("level=average")).unwrap_err().to_string();
    assert!(
        error.contains("lcumint") && error.contains("ptp"),
        "{error}"
    );
}

#[test]
fn levels_that_are_no_pressures_take_their_mass_from_the_dataset() {
    let on_theta = |value: fn(&[f64]) -> f64| {
        let array = field(&[("theta", &[300.0, 310.0, 320.0])], value);
        let levels = Coordinate::from(
            array
                .coord("theta")
                .unwrap()
                .variable()
                .clone()
                .with_attr("positive", "up"),
        );
        array.with_coord("theta", levels).unwrap()
    };
    let pressure = on_theta(|at| 900.0 - 20.0 * (at[0] - 300.0))
        .with_name("pres")
        .with_attr("units", "hPa");
    let (ones, reduction) = (on_theta(|_| 1.0), steps("level=int"));
    assert!(reduction.needs_dataset(&ones));
    assert_gives(ones.reduce(&reduction), &[30.0]);
    assert_gives(
        ones.reduce(&reduction.dataset(pressure.into())),
        &[6e4 / GRAVITY],
    );
}

#[test]
fn interpolation_goes_round_the_globe_and_refuses_what_lies_beyond() {
    let map = field(&[LAT, LON], |at| at[0] + at[1]);
    let point = assert_gives(map.reduce(&steps("lat=30S lon=-45")), &[105.0]);
    assert_eq!(
        point.coord("lon").unwrap().to_vec::<f64>().unwrap(),
        [-45.0]
    );
    assert_gives(map.reduce(&steps("lon=90 lat=60,15")), &[150.0, 105.0]);
    assert!(
        map.reduce(&steps("lat=80"))
            .unwrap_err()
            .to_string()
            .contains("-60 to 60")
    );
    let days = field(&[("time", &[0.0, 40.0, 400.0])], |at| at[0]);
    assert_gives(
        days.reduce(&steps("time=2001-02-01,2002-01-01")),
        &[31.0, 365.0],
    );
    let box_over_greenwich = map.select(&Selection::new().lon(-90.0..=0.0)).unwrap();
    assert_gives(box_over_greenwich.reduce(&steps("lat=0 lon=315")), &[135.0]);
    assert!(box_over_greenwich.reduce(&steps("lon=135")).is_err());
}

#[test]
fn global_extremes_are_signed_and_on_the_grid_and_local_ones_between() {
    let labels: Vec<f64> = (0..9).rev().map(f64::from).collect();
    let hill = field(&[("x", &labels)], |at| 4.0 - (at[0] - 2.25).powi(2));
    for (mode, wanted) in [
        ("absmax", 3.9375),
        ("absmin", -29.0625),
        ("absargmax", 2.0),
        ("absargmin", 8.0),
        ("max", 4.0),
        ("argmax", 2.25),
    ] {
        assert_gives(hill.reduce(&steps(&format!("x={mode}"))), &[wanted]);
    }
    let place = hill.reduce(&steps("x=argmax")).unwrap();
    assert_eq!(
        (text(&place, "units"), text(&place, "long_name")),
        ("km", "x of maximum v")
    );
    assert_eq!(
        hill.reduce(&steps("x=min")).unwrap_err().kind(),
        ErrorKind::EmptySelection
    );
    assert_gives((-&hill).unwrap().reduce(&steps("x=argmin")), &[2.25]);
    assert_gives(
        hill.reduce(&steps("x=argzero")),
        &[1.0625 / 3.5, 4.0 + 0.9375 / 4.5],
    );
    assert_gives(
        hill.reduce(&steps("x=argzero").rising_zeros(true)),
        &[1.0625 / 3.5],
    );
    let ring = field(&[LON], |at| {
        if at[0] == 0.0 || at[0] == 270.0 {
            1.0
        } else {
            0.0
        }
    });
    assert_gives(ring.reduce(&steps("lon=argmax")), &[315.0]);
}

#[test]
fn tracks_follow_their_lines() {
    let labels: Vec<f64> = (0..20).map(f64::from).collect();
    // One peak drifts up from 12, and a second appears at 3 on the second day.
    let peaks = field(&[("time", &[0.0, 1.0, 2.0]), ("x", &labels)], |at| {
        f64::from(at[1] == 12.0 + at[0]) + 2.0 * f64::from(at[1] == 3.0 && at[0] > 0.0)
    });
    assert_gives(
        peaks.reduce(&steps("x=argmax")),
        &[12.0, NAN, 13.0, 3.0, 14.0, 3.0],
    );
    assert_gives(
        peaks.reduce(&steps("x=max")),
        &[1.0, NAN, 1.0, 2.0, 1.0, 2.0],
    );
    let seeded = TrackOptions::new().seeds([4.0]).max_jump(2.0);
    assert_gives(
        peaks.reduce(&steps("x=argmax").tracks(seeded)),
        &[NAN, 3.0, 3.0],
    );
    let split = peaks.reduce(&steps("x=argmax x:..8 x:0..")).unwrap();
    assert_eq!(split.sizes(), "(limits: 2, time: 3, track: 2)");

    let jumpy = track_lines(&[[1.0], [9.0], [9.5]], &TrackOptions::new().max_jump(2.0)).unwrap();
    assert_eq!(
        jumpy,
        array![[Some(0), None], [None, Some(0)], [None, Some(0)]]
    );
    let x = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    let zeros = |feature| {
        find_features(&x, &[1.0, 0.0, 0.0, -1.0, NAN, 1.0, -0.0], feature)
            .unwrap()
            .iter()
            .map(|point| point.x)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        (
            zeros(Feature::Zero),
            zeros(Feature::Falling),
            zeros(Feature::Minimum)
        ),
        (vec![1.5, 6.0], vec![1.5], vec![])
    );
}

#[test]

fn time_has_an_autocorrelation_a_timescale_and_a_histogram() {
    let series = field(&[("time", &[0.0, 2.0, 4.0, 6.0])], |at| at[0] / 2.0);
    let correlations = assert_gives(
        series.reduce(&steps("time=autocorr").max_lag(2)),
        &[1.0, 0.25, -0.3],
    );
    assert_eq!(text(&correlations, "long_name"), "autocorrelation of v");
    let timescale = series.reduce(&steps("time=timescale")).unwrap();
    assert_gives(timescale.convert_units("day"), &[2.0 / 4.0_f64.ln()]);
    assert_gives(
        series.reduce(&steps("time=hist").bins(Bins::Edges(vec![0.0, 0.5, 3.0]))),
        &[1.0, 3.0],
    );
}

#[test]
fn results_do_not_depend_on_the_budget_or_the_order_of_dimensions() {
    let time: Vec<f64> = (0..30).map(f64::from).collect();
    let noise = field(&[("time", &time), LEV, LAT, LON], |at| {
        Some((at[0] * 7.1 + at[1] * 0.37 + at[2] * 1.3 + at[3] * 0.11).sin())
            .filter(|value| *value < 0.9)
            .unwrap_or(NAN)
    });
    let turned = noise.transpose(&["lon", "lev", "time", "lat"]).unwrap();
    for text in [
        "lon=avg level=avg",
        "time=anom lat=lcumint",
        "time=avg lon=anom lon=argzero",
        "level=600 area=absmax",
    ] {
        let wanted = noise.reduce(&steps(text)).unwrap();
        let tight = turned
            .reduce(&steps(text).engine(Engine::new().threads(3).memory(2000_usize)))
            .unwrap();
        assert_gives(
            tight.transpose(wanted.dims()),
            &wanted.to_vec::<f64>().unwrap(),
        );
    }
}

#[test]
fn a_grid_that_is_turned_on_its_side_has_the_same_zonal_and_area_means() {
    let (lats, lons) = (
        array![[5.0, 15.0], [5.0, 15.0]],
        array![[0.0, 0.0], [10.0, 10.0]],
    );
    let turned = DataArray::new("v", ["y", "x"], array![[1.0, 10.0], [3.0, NAN]])
        .unwrap()
        .with_coord("nav_lat", Variable::new(["y", "x"], lats).unwrap())
        .unwrap()
        .with_coord("nav_lon", Variable::new(["y", "x"], lons).unwrap())
        .unwrap();
    let zonal = assert_gives(turned.reduce(&steps("lon=avg")), &[2.0, 10.0]);
    assert_gives(zonal.reduce(&steps("lat=absargmax")), &[15.0]);
    let wanted = turned
        .spatial_mean(&SpatialOptions::new())
        .unwrap()
        .to_vec()
        .unwrap();
    assert_gives(turned.reduce(&steps("lon=avg lat=avg")), &wanted);
    assert_gives(turned.reduce(&steps("area=sum lat:..10")), &[4.0]);
    assert_eq!(
        turned.reduce(&steps("lat=avg")).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}

#[test]
fn any_place_limit_or_threshold_is_refused_or_finite() {
    let pieces = [
        "-", "+", "5", "500", "1e308", "e999", "inf", "nan", ".", "..", ",", "N", "W", "°", "hPa",
        "p", "2001-01", " ",
    ];
    let axes: [(&str, &[f64]); 2] = [("time", &[0.0, 40.0]), ("lev", &[850.0, 500.0, 200.0])];
    let array = field(&axes, |at| at[1]);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for case in 0..4000 {
        let text: String = (0..=case % 5)
            .map(|_| pieces[random.random_range(0..pieces.len())])
            .collect();
        if let Ok(Place::Value(value)) = text.parse() {
            assert!(value.value().is_finite(), "{text}");
        }
        if let Ok(Threshold::Value(value)) = text.parse() {
            assert!(value.value().is_finite(), "{text}");
        }
        let dim = axes[case % 2].0;
        let at = text.parse().map(|mode| Reduction::new().by(dim, mode));
        let within = text
            .parse::<Limit>()
            .map(|limit| steps(&format!("{dim}=avg")).limit(dim, limit));
        for reduced in [at, within]
            .iter()
            .flatten()
            .flat_map(|steps| array.reduce(steps))
        {
            let outside = |value: &f64| *value < 199.9 || *value > 850.1;
            assert!(
                !reduced.to_vec::<f64>().unwrap().iter().any(outside),
                "{text}"
            );
        }
    }
}

fn labelled(array: DataArray, dim: &str, name: &str, value: &str) -> DataArray {
    let coord = array.coord(dim).unwrap().variable().clone();
    array.with_coord(dim, coord.with_attr(name, value)).unwrap()
}

/// Steps of `days` in the 360-day calendar, from the middle of January 2001.
fn every(days: f64, count: u32, value: impl Fn(&[f64]) -> f64) -> DataArray {
    let stamps: Vec<f64> = (0..count)
        .map(|step| 15.0 + days * f64::from(step))
        .collect();
    labelled(
        field(&[("time", &stamps)], value),
        "time",
        "calendar",
        "360_day",
    )
}

fn in_season(array: &DataArray, season: &str) -> DataArray {
    let season: cd_cf::Season = season.parse().unwrap();
    array.select(&Selection::new().season(season)).unwrap()
}

#[test]
fn integrals_over_time_count_the_calendars_years_and_refuse_unknown_lengths() {
    let total = |array: &DataArray, units: &str| {
        array
            .clone()
            .with_attr("units", units)
            .reduce(&steps("time=int"))
    };
    let months = every(30.0, 24, |_| 1.0);
    for (rate, amount) in [("mm/year", "mm"), ("Pg yr-1", "Pg")] {
        assert_eq!(
            text(&assert_gives(total(&months, rate), &[2.0]), "units"),
            amount
        );
    }
    assert_gives(total(&in_season(&months, "2"), "mm/day"), &[60.0]);
    assert_eq!(
        total(&months, "mm/month").unwrap_err().kind(),
        ErrorKind::Unsupported
    );
    let seasons = every(90.0, 8, |_| 1.0);
    assert_gives(total(&seasons, "mm/day"), &[720.0]);
    let winters = total(&in_season(&seasons, "djf"), "mm/day");
    assert_eq!(winters.unwrap_err().kind(), ErrorKind::Metadata);
}

#[test]
fn a_partial_date_stands_for_the_one_step_that_it_holds() {
    let months = every(30.0, 24, |at| at[0]);
    assert_gives(
        months.reduce(&steps("time=2001-01,2001-06,2001-06-01")),
        &[15.0, 165.0, 150.0],
    );
    assert_gives(
        every(360.0, 3, |at| at[0]).reduce(&steps("time=2002")),
        &[375.0],
    );
}

#[test]
fn nothing_is_found_between_two_summers() {
    // It rises through zero in each July, and falls only at New Year.
    let summers = in_season(&every(30.0, 36, |at| at[0] % 360.0 - 200.0), "jja");
    assert_gives(
        summers.reduce(&steps("time=argzero")),
        &[200.0, 560.0, 920.0],
    );
    assert!(summers.reduce(&steps("time=argmax")).is_err());
}

#[test]
fn an_arc_over_the_seam_is_followed_eastward() {
    let ring = field(&[LON], |at| if at[0] == 90.0 { 2.0 } else { 1.0 });
    assert_gives(ring.reduce(&steps("lon=centroid lon:-135..135")), &[22.5]);
    assert_gives(ring.reduce(&steps("lon=centroid lon:315..135")), &[60.0]);
    assert_gives(
        ring.reduce(&steps("lon=lcumavg lon:-135..135")),
        &[1.0, 4.0 / 3.0, NAN, 1.0],
    );
}

#[test]
fn a_parallel_has_the_mean_length_of_its_band() {
    let ones = field(&[LEV, LAT, LON], |_| 1.0);
    assert_gives(
        ones.reduce(&steps("lat=avg level=mean lon=int")),
        &[4.0 * RADIUS],
    );
    let earlier = ones.reduce(&steps("lat=int level=mean")).unwrap();
    assert!(earlier.reduce(&steps("lon=int")).is_err());
    let late = ones.reduce(&steps("lat=int level=mean lon=int"));
    assert_eq!(late.unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn no_air_lies_between_a_level_and_ground_that_is_above_it() {
    let ones = field(&[LEV, LAT], |_| 1.0);
    let ground = field(&[LAT], |at| if at[0] > 0.0 { 55e3 } else { 95e3 });
    let ground = ground.with_name("PS").with_attr("units", "Pa");
    for limit in ["700hPa..ps", "ps..700hPa"] {
        let layer = steps(&format!("level=int level:{limit}")).dataset(ground.clone().into());
        assert_gives(ones.reduce(&layer), &[NAN, 25e3 / GRAVITY, 25e3 / GRAVITY]);
    }
}

#[test]
fn model_levels_that_are_labelled_in_hectopascals_are_no_pressures() {
    let hybrid = |value: fn(&[f64]) -> f64| {
        labelled(
            field(&[LEV], value),
            "lev",
            "long_name",
            "hybrid level at midpoints",
        )
    };
    let ones = hybrid(|_| 1.0);
    let pressure = hybrid(|at| 60.0 * at[0])
        .with_name("pres")
        .with_attr("units", "Pa");
    let top = DataArray::from_variable("ptp", Variable::scalar(2e4)).with_attr("units", "Pa");
    let others: Dataset = [pressure, top].into_iter().collect();
    let with = |text: &str| steps(text).dataset(others.clone());
    assert!(steps("level=int").needs_dataset(&ones));
    assert_gives(ones.reduce(&with("level=int")), &[6e4 / GRAVITY]);
    assert_gives(ones.reduce(&steps("level=int")), &[1e5 / GRAVITY]);
    for (reduction, kind) in [
        (with("level=tropopause"), ErrorKind::Unsupported),
        (with("level=avg level:tropopause.."), ErrorKind::Unsupported),
        (
            with("level=avg").mask("trop".parse().unwrap()),
            ErrorKind::MissingAxis,
        ),
    ] {
        assert_eq!(ones.reduce(&reduction).unwrap_err().kind(), kind);
    }
}
