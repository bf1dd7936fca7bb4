//! Axes, units and labels.

use std::f64::consts::TAU;

use cd_array::ErrorKind::{ExtraDimension, Mismatch, MissingAxis, Unsupported};
use cd_array::{DType, DataArray, Variable};
use cd_cf::{Cf, Season, Selection};
use cd_chunking::Engine;
use cd_spectral::*;
use ndarray::{Array3, Axis};

use crate::{close, noise, refused};

fn time(len: usize, units: &str) -> Variable {
    Variable::new(
        ["time"],
        (0..len).map(|step| step as f64).collect::<Vec<_>>(),
    )
    .unwrap()
    .with_attr("units", units)
}

fn series(values: Vec<f64>, steps: &str) -> DataArray {
    let time = time(values.len(), steps);
    let array = DataArray::new("air", ["time"], values)
        .unwrap()
        .with_attr("units", "K");
    array
        .with_attr("standard_name", "air_temperature")
        .with_coord("time", time)
        .unwrap()
}

fn monthly(len: usize) -> DataArray {
    series(noise(len, 0.5, 1), "months since 1990-01-15")
}

fn values(array: &DataArray) -> Vec<f64> {
    array.to_vec().unwrap()
}

/// Wavenumber 2 travelling east at one cycle in 8 days, with the amplitude 1 at the equator and 2 at 60°N.
fn globe(lons: Vec<f64>) -> DataArray {
    let wave = |(t, y, x): (usize, usize, usize)| {
        (1 + y) as f64 * (2.0 * lons[x].to_radians() - TAU * t as f64 / 8.0).cos()
    };
    let field = DataArray::new(
        "u",
        ["time", "lat", "lon"],
        Array3::from_shape_fn((64, 2, lons.len()), wave),
    );
    let field = field
        .unwrap()
        .with_attr("units", "m s-1")
        .with_coord("time", time(64, "days since 2001-01-01"));
    field
        .unwrap()
        .with_axis("lat", vec![0.0, 60.0])
        .unwrap()
        .with_axis("lon", lons)
        .unwrap()
}

fn eighths(first: f64, step: f64, count: u8) -> Vec<f64> {
    (0..count)
        .map(|x| first + step * 45.0 * f64::from(x))
        .collect()
}

#[test]
fn a_monthly_spectrum_is_per_year() {
    let air = monthly(240);
    let spectrum = air
        .spectrum(&SpectrumOptions::new().segment(Period::years(5.0)))
        .unwrap();
    let plain = cd_spectral::spectrum(
        &values(&air),
        Axis(0),
        &SpectrumOptions::new().step(1.0 / 12.0),
    )
    .unwrap();
    close(&values(spectrum.power()), plain.power(), 1e-14);
    let frequency = spectrum.power().coord("frequency").unwrap();
    assert_eq!(
        (spectrum.frequency()[4], spectrum.frequency()[29]),
        (1.0, 6.0)
    );
    assert_eq!(frequency.attrs().text("units"), Some("year-1"));
    assert_eq!(spectrum.power().attrs().text("units"), Some("K2 year"));
    assert_eq!(
        cd_cf::internal::describe_selection(spectrum.power()),
        "1990–2009"
    );
    spectrum.to_dataset().check().unwrap();
    let by_bin = air
        .spectrum(&SpectrumOptions::new().scaling(Scaling::Variance))
        .unwrap();
    assert_eq!(by_bin.background().attrs().text("units"), Some("K2"));
    for (own, wanted) in [
        ("m/s", "m2 year s-2"),
        ("degC", "K2 year"),
        ("blobs", "(blobs) (blobs) (year)"),
    ] {
        let spectrum = air
            .clone()
            .with_attr("units", own)
            .spectrum(&SpectrumOptions::new())
            .unwrap();
        assert_eq!(spectrum.power().attrs().text("units"), Some(wanted));
    }
}

#[test]
fn periods_are_measured_in_the_steps_of_the_axis() {
    let weights = |array: &DataArray, dim: &str, width: &str| {
        let filter =
            Filter::running_mean(width.parse::<Period>().unwrap()).direction(Direction::Causal);
        array
            .filter_design(&filter.along(dim))
            .map(|design| design.sections()[0].b().len())
    };
    let hourly = series(vec![0.0; 3000], "hours since 2000-01-01");
    for (width, steps) in [("10years", 120), ("18months", 18), ("90days", 3), ("7", 7)] {
        assert_eq!(weights(&monthly(240), "time", width).unwrap(), steps);
    }
    for (width, steps) in [
        ("90days", 2160),
        ("6hours", 6),
        ("1week", 168),
        ("2months", 1461),
    ] {
        assert_eq!(weights(&hourly, "time", width).unwrap(), steps);
    }
    let depth = Variable::new(["z"], vec![1500.0, 1000.0, 500.0, 0.0])
        .unwrap()
        .with_attr("units", "m");
    let profile = DataArray::new("t", ["z"], vec![0.0; 4])
        .unwrap()
        .with_coord("z", depth)
        .unwrap();
    assert_eq!(weights(&profile, "z", "1.5km").unwrap(), 3);
    assert_eq!(
        weights(&globe(eighths(0.0, 1.0, 8)), "longitude", "90degrees").unwrap(),
        2
    );
    refused(weights(&profile, "z", "2years"), Unsupported, "axis in `m`");
    let design = monthly(240)
        .filter_design(&Filter::butterworth(Band::low(Period::years(2.0))))
        .unwrap();
    close(&[design.gain(0.5), design.nyquist()], &[0.5, 6.0], 1e-12);
}

#[test]
fn absent_steps_are_gaps_and_stored_order_does_not_matter() {
    let mut gappy = values(&monthly(120));
    gappy[50] = f64::NAN;
    let gappy = series(gappy, "months since 1990-01-15");
    let kept: Vec<usize> = (0..120).rev().filter(|&step| step != 50).collect();
    let thinned = gappy.isel("time", kept.clone()).unwrap();
    let filter = Filter::running_mean(4).direction(Direction::Causal);
    let wanted = gappy.filter(&filter).unwrap().isel("time", kept).unwrap();
    close(
        &values(&thinned.filter(&filter).unwrap()),
        &values(&wanted),
        0.0,
    );
    let power =
        |array: &DataArray| values(array.spectrum(&SpectrumOptions::new()).unwrap().power());
    close(&power(&thinned), &power(&gappy), 0.0);
    refused(
        thinned.harmonics(&Harmonics::strongest(1)),
        Unsupported,
        "absent",
    );
}

#[test]
fn a_high_pass_is_a_difference_and_keeps_the_stored_width() {
    let air = monthly(120);
    let air = air.with_variable(air.cast(DType::F32).unwrap());
    let fast = air.filter(&Filter::lanczos(Band::high(12))).unwrap();
    assert_eq!(
        (
            fast.name(),
            fast.dtype(),
            fast.attrs().text("standard_name")
        ),
        ("air", DType::F32, None)
    );
    close(
        &values(&fast.convert_units("degC").unwrap()),
        &values(&fast),
        0.0,
    );
    let slow = air.filter(&Filter::lanczos(Band::low(12))).unwrap();
    assert_eq!(slow.attrs().text("standard_name"), Some("air_temperature"));
    close(
        &[values(&slow)[60] + values(&fast)[60]],
        &[values(&air)[60]],
        1e-6,
    );
}

#[test]
fn uneven_axes_are_refused() {
    let (air, options) = (monthly(240), SpectrumOptions::new());
    let winters = air.select(&Selection::new().season(Season::DJF)).unwrap();
    refused(winters.spectrum(&options), Unsupported, "one value a year");
    let januaries = air
        .select(&Selection::new().season("1".parse::<Season>().unwrap()))
        .unwrap();
    assert_eq!(
        januaries
            .spectrum(&options.clone().segment(10))
            .unwrap()
            .frequency()[4],
        0.5
    );
    for levels in [
        [1000.0, 925.0, 850.0, 700.0, 600.0],
        [1.0, 2.0, 2.0, 3.0, 4.0],
        [1.0, 2.0, 3.0, 4.0, f64::NAN],
    ] {
        let profile = DataArray::new("t", ["p"], vec![0.0; 5])
            .unwrap()
            .with_axis("p", levels.to_vec())
            .unwrap();
        refused(
            profile.filter(&Filter::running_mean(3)),
            Unsupported,
            "uneven",
        );
    }
    let map = DataArray::new("t", ["y", "x"], ndarray::Array2::<f64>::zeros((4, 4))).unwrap();
    refused(map.spectrum(&options), MissingAxis, "name the one");
}

#[test]
fn east_is_east_however_the_longitudes_are_stored() {
    let rolled = vec![180.0, 225.0, 270.0, 315.0, 0.0, 45.0, 90.0, 135.0];
    let options = SpectrumOptions::new()
        .window(Window::Boxcar)
        .scaling(Scaling::Variance);
    for lons in [
        eighths(0.0, 1.0, 8),
        eighths(135.0, -1.0, 8),
        eighths(-180.0, 1.0, 9),
        rolled,
    ] {
        let field = globe(lons);
        let spectrum = field.wave_spectrum(&options).unwrap();
        assert_eq!(spectrum.power().dims(), ["frequency", "wavenumber", "lat"]);
        let peak = spectrum
            .power()
            .isel("frequency", 1)
            .unwrap()
            .sel("wavenumber", 2.0)
            .unwrap();
        close(&values(&peak), &[0.5, 2.0], 1e-12);
        close(&[spectrum.frequency()[1]], &[365.25 / 8.0], 1e-12);

        // The rows reach from 30°S to 30°N and on to the pole, so their areas are as 2 to 1.
        let pooled = field
            .wave_cross_spectrum(&field, &options.clone().pool_latitudes(true))
            .unwrap();
        let peak = |array: &DataArray| array.to_array::<f64>().unwrap()[[1, 6]];
        close(
            &[peak(pooled.cospectrum()), peak(pooled.coherence())],
            &[1.0, 1.0],
            1e-12,
        );
    }
    refused(
        globe(eighths(0.0, 1.0, 6)).wave_spectrum(&options),
        Unsupported,
        "cover 270°",
    );
}

#[test]
fn a_filter_goes_round_the_globe_and_over_a_seam() {
    let (field, filter) = (
        globe(eighths(0.0, 1.0, 8)),
        Filter::running_mean(3).along("lon"),
    );
    let thirds: Vec<f64> = values(&field).iter().map(|value| value / 3.0).collect();
    close(&values(&field.filter(&filter).unwrap()), &thirds, 1e-12);
    let greenwich = field
        .isel("lon", [0, 1, 7])
        .unwrap()
        .filter(&filter)
        .unwrap();
    close(
        &values(&greenwich)[..3],
        &[1.0 / 3.0, f64::NAN, f64::NAN],
        1e-12,
    );
}

#[test]
fn a_cross_spectrum_takes_the_dates_that_both_have() {
    let (air, options) = (monthly(200), SpectrumOptions::new());
    let later = series(values(&air)[24..].to_vec(), "months since 1992-01-01")
        .rename("time", "date")
        .unwrap();
    let cross = air
        .isel("time", 0..184)
        .unwrap()
        .cross_spectrum(&later, &options)
        .unwrap();
    assert_eq!(cross.segment(), 40);
    close(&values(cross.coherence()), &[1.0; 20], 1e-12);
    close(&values(cross.phase()), &[0.0; 20], 1e-9);
    let daily = series(noise(64, 0.0, 2), "days since 2001-01-01 12:00");
    refused(air.cross_spectrum(&daily, &options), Mismatch, "monthly");
    refused(
        air.cross_spectrum(&series(vec![0.0; 9], "months since 1800-01-01"), &options),
        Mismatch,
        "share no steps",
    );

    let field = globe(eighths(0.0, 1.0, 8));
    let index = daily
        .waves("time", &[Wave::new(Period::days(8.0)).phase(90.0)])
        .unwrap();
    let tight = options.clone().engine(Engine::new().memory(10_000));
    let phase = field
        .cross_spectrum(&index, &tight)
        .unwrap()
        .phase()
        .to_array::<f64>()
        .unwrap();
    close(&[phase[[1, 0, 0]], phase[[1, 1, 1]]], &[0.0, 90.0], 1e-9);
    refused(
        index.cross_spectrum(&field, &options),
        ExtraDimension,
        "swap",
    );
    refused(
        field.cross_spectrum(&globe(eighths(1.0, 1.0, 8)), &options),
        Mismatch,
        "`lon`",
    );
}

#[test]
fn a_cross_spectrum_pairs_winters_that_are_dated_on_either_side_of_new_year() {
    let [late, early] = ["years since 1951-01-15", "years since 1950-12-16"]
        .map(|steps| series(noise(48, 0.0, 1), steps));
    let cross = late
        .cross_spectrum(&early, &SpectrumOptions::new().segment(12))
        .unwrap();
    assert!(
        values(cross.coherence())
            .iter()
            .all(|value| (value - 1.0).abs() < 1e-9)
    );
}

/// The steps of `array` at these positions as a climatology, each with its rank as its value.
fn climatology(array: &DataArray, kept: Vec<usize>) -> DataArray {
    let axis = cd_cf::TimeAxis::of(&array.isel("time", kept).unwrap()).unwrap();
    let spans = axis
        .instants()
        .iter()
        .map(|&at| [at, at + 1_000_000_000_000]);
    let axis = axis.with_climatology(axis.instants().to_vec(), spans.collect());
    let ranks: Vec<f64> = (0..axis.len()).map(|rank| rank as f64).collect();
    let ranks = DataArray::new("x", ["time"], ranks).unwrap();
    ranks
        .with_coord("time", axis.to_coordinate().unwrap())
        .unwrap()
}

#[test]
fn a_climatology_of_the_whole_year_is_filtered_over_new_year() {
    let smooth = |array: &DataArray| values(&array.filter(&Filter::running_mean(3)).unwrap());
    let months = smooth(&climatology(&monthly(12), (0..12).collect()));
    close(&[months[0], months[1], months[11]], &[4.0, 1.0, 7.0], 1e-12);
    assert!(smooth(&climatology(&monthly(12), (0..11).collect()))[0].is_nan());
    assert!(smooth(&monthly(12))[0].is_nan());

    let days = series(vec![0.0; 366], "days since 2000-01-01");
    let common = climatology(&days, (0..366).filter(|&day| day != 59).collect());
    for cycle in [common, climatology(&days, (0..366).collect())] {
        let (means, len) = (smooth(&cycle), cycle.len() as f64);
        close(
            &[means[0], means[58], means[59]],
            &[len / 3.0, 58.0, 59.0],
            1e-9,
        );
        let mean = cycle.harmonics(&Harmonics::numbered(0..=0)).unwrap();
        close(&values(&mean)[..1], &[(len - 1.0) / 2.0], 1e-9);
    }
}

#[test]
fn days_on_yearly_steps_are_refused_with_the_way_out() {
    let winters = series(noise(30, 0.5, 1), "years since 1990-01-15");
    let month = || Period::days(30.0);
    for filter in [
        Filter::running_mean(month()),
        Filter::lanczos(Band::low(month())),
    ] {
        refused(
            winters.filter(&filter),
            Unsupported,
            "select the season from the result",
        );
    }
}
