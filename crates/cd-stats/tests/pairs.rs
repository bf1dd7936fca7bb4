//! Correlations, composites, comparisons and regridding. `fixtures/pairs.py` stored the peers' numbers.

use cd_array::ndarray::Array2;
use cd_array::{DataArray, ErrorKind, Values, Variable};
use cd_cf::{Cf, Season, Selection};
use cd_chunking::Engine;
use cd_stats::{PairOptions, Pairs, Regridding, SpatialOptions, Statistics, regular_grid};
use serde_json::Value;

fn stored(case: &str, name: &str) -> Vec<f64> {
    let all: Value = serde_json::from_str(include_str!("fixtures/pairs.json")).unwrap();
    all[case][name]
        .as_array()
        .unwrap()
        .iter()
        .map(|value| value.as_f64().unwrap_or(f64::NAN))
        .collect()
}

fn numbers(arrays: &[&DataArray]) -> Vec<f64> {
    arrays
        .iter()
        .flat_map(|array| array.to_vec::<f64>().unwrap())
        .collect()
}

#[track_caller]
fn assert_close(found: Vec<f64>, wanted: &[f64]) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-9 || (a.is_nan() && b.is_nan());
    assert!(
        found.len() == wanted.len() && found.iter().zip(wanted).all(close),
        "{found:?} is not {wanted:?}"
    );
}

/// `array` with one step for each of `units`, from the first.
fn dated(array: DataArray, units: &str, calendar: &str) -> DataArray {
    let steps: Vec<i32> = (0..array.size("time").unwrap() as i32).collect();
    let time = Variable::new(["time"], steps)
        .unwrap()
        .with_attr("units", units)
        .with_attr("calendar", calendar);
    array.with_coord("time", time).unwrap()
}

fn series(values: impl IntoIterator<Item = f64>, units: &str, calendar: &str) -> DataArray {
    dated(
        DataArray::new("x", ["time"], values.into_iter().collect::<Vec<_>>()).unwrap(),
        units,
        calendar,
    )
}

fn map(lats: Vec<f64>, lons: Vec<f64>, values: Vec<f64>) -> DataArray {
    let array = DataArray::new(
        "v",
        ["lat", "lon"],
        Values::from_shape_vec(&[lats.len(), lons.len()], values).unwrap(),
    )
    .unwrap();
    array
        .with_axis("lat", lats)
        .unwrap()
        .with_axis("lon", lons)
        .unwrap()
}

/// Seeded numbers that are even between -1 and 1.
fn noise(seed: usize) -> f64 {
    let mixed = (seed as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ (mixed >> 31)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 11) as f64
        / (1_u64 << 52) as f64
        - 1.0
}

#[test]
fn regridding_equals_cdo_and_keeps_the_area_mean() {
    let get = |name| stored("regridded", name);
    let (old, new) = (
        map(get("old_lat"), get("old_lon"), get("values")),
        map(get("new_lat"), get("new_lon"), vec![0.0; 30]),
    );
    for method in [Regridding::Conservative, Regridding::Bilinear] {
        assert_close(
            numbers(&[&old.regrid(&new, method, &Engine::new()).unwrap()]),
            &stored("regridded", &method.to_string()),
        );
    }
    let full = old.fill(2.0).unwrap();
    let fine = full
        .regrid(
            &regular_grid(12.0).unwrap(),
            Regridding::Conservative,
            &Engine::new(),
        )
        .unwrap();
    let [before, after] =
        [&full, &fine].map(|field| field.spatial_mean(&SpatialOptions::new()).unwrap());
    assert_close(numbers(&[&after]), &numbers(&[&before]));
    // Every other row of the same grid has cells twice as deep, and is no mere selection.
    let thinned = full.isel("lat", [1, 3, 5]).unwrap();
    assert_ne!(
        numbers(&[&full
            .regrid(&thinned, Regridding::Conservative, &Engine::new())
            .unwrap()]),
        numbers(&[&thinned])
    );
    assert!(regular_grid(7.0).is_err());
}

#[test]
fn without_persistence_the_tests_equal_scipy() {
    let [field, index] = ["field", "index"]
        .map(|name| series(stored("tested", name), "years since 1990-07-01", "standard"));
    let options = PairOptions::new();
    let fit = field.correlate(&index, &options).unwrap();
    assert_close(
        numbers(&[fit.r(), fit.slope(), fit.stderr(), fit.p_value()]),
        &stored("tested", "correlation"),
    );
    let composite = field.composite(&index, &options).unwrap();
    assert_close(
        numbers(&[composite.difference(), composite.p_value()]),
        &stored("tested", "composite"),
    );
    let comparison = field.compare(&(&field * 0.3).unwrap(), &options).unwrap();
    assert_close(
        numbers(&[comparison.difference(), comparison.p_value()]),
        &stored("tested", "comparison"),
    );
}

#[test]
fn unrelated_red_noise_is_significant_about_as_often_as_it_should_be() {
    let (steps, cells) = (150, 600);
    let red = |seed: usize| {
        let mut values = Array2::from_shape_fn((steps, cells), |(step, cell)| {
            noise(seed + step * cells + cell)
        });
        (1..steps).for_each(|step| {
            (0..cells).for_each(|cell| values[[step, cell]] += 0.7 * values[[step - 1, cell]])
        });
        dated(
            DataArray::new("x", ["time", "member"], values).unwrap(),
            "years since 1850-07-01",
            "noleap",
        )
    };
    let (field, other, options) = (red(0), red(1 << 20), PairOptions::new());
    let index = other.isel("member", 0).unwrap();
    for p_values in [
        field.correlate(&index, &options).unwrap().p_value(),
        field.composite(&index, &options).unwrap().p_value(),
        field.compare(&other, &options).unwrap().p_value(),
    ] {
        // Tests that ignore the persistence reject a quarter or more.
        let share =
            numbers(&[p_values]).iter().filter(|&&p| p < 0.05).count() as f64 / cells as f64;
        assert!((0.02..0.09).contains(&share), "{share}");
    }
}

#[test]
fn series_are_matched_by_date_across_calendars_steps_seasons_and_lags() {
    let index = series((0..180).map(noise), "months since 1990-01-15", "standard");
    // The field starts two years later, follows the index by three months, and has a cycle of its own.
    let field = series(
        (0..120).map(|month| 2.0 * noise(month + 21) + (month % 12) as f64),
        "months since 1992-01-01",
        "360_day",
    );
    let by_lag = field
        .correlate(&index, &PairOptions::new().lags([0, 3]))
        .unwrap();
    assert_eq!(
        by_lag.r().coord("lag").unwrap().attrs().text("units"),
        Some("month")
    );
    assert!(numbers(&[by_lag.r()])[0].abs() < 0.3);
    assert_close(numbers(&[&by_lag.slope().isel("lag", 1).unwrap()]), &[2.0]);

    let winters = field.select(&Selection::new().season(Season::DJF)).unwrap();
    let fit = winters
        .correlate(
            &index,
            &PairOptions::new()
                .lags([3])
                .time_weights(cd_stats::TimeWeights::None),
        )
        .unwrap();
    assert_close(numbers(&[fit.slope(), fit.n_valid()]), &[2.0, 9.0]);

    let daily = series(
        (0..1090).map(|day| noise(day / 30)),
        "days since 1990-01-01",
        "360_day",
    );
    let fit = daily.correlate(&index, &PairOptions::new()).unwrap();
    assert_close(numbers(&[fit.r(), fit.n_valid()]), &[1.0, 36.0]);

    let later = series((0..30).map(noise), "months since 2020-01-15", "standard");
    let error = field.correlate(&later, &PairOptions::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Mismatch);
    assert!(
        error.to_string().contains("1992-01-01 to 2001-12-01")
            && error.to_string().contains("2020-01-15"),
        "{error}"
    );
}

#[test]
fn a_comparison_converts_units_and_grids_and_uses_the_cells_that_both_have() {
    let over_years = |map: DataArray| {
        let years = series((0..6).map(noise), "years since 2000-07-01", "360_day");
        (&years + &map).unwrap()
    };
    let model = over_years(map(
        vec![-30.0, 30.0],
        vec![90.0, 270.0],
        vec![274.15, 276.15, 279.15, 300.0],
    ))
    .with_attr("units", "K");
    let observed = over_years(map(
        vec![30.0, -30.0],
        vec![-90.0, 90.0],
        vec![f64::NAN, 3.0, 2.0, 1.0],
    ))
    .with_attr("units", "degC");
    let observed = observed
        .rename("lat", "latitude")
        .unwrap()
        .rename("time", "date")
        .unwrap();
    let found = model.compare(&observed, &PairOptions::new()).unwrap();
    assert_close(
        numbers(&[found.difference(), found.r()]),
        &[0.0, 1.0, 3.0, f64::NAN, 1.0, 1.0, 1.0, f64::NAN],
    );
    let summary = [
        4.0 / 3.0,
        (10.0_f64 / 3.0).sqrt(),
        5.0 / (2.0_f64 * 38.0 / 3.0).sqrt(),
    ];
    assert_close(
        numbers(&[
            found.bias(),
            found.pattern_rmse(),
            found.pattern_correlation(),
        ]),
        &summary,
    );
    assert_close(
        numbers(&[&found.bias().convert_units("degC").unwrap()]),
        &summary[..1],
    );
    found.to_dataset().check().unwrap();

    // Eighteen months hold each of the first six twice, and the cycle has no bias against itself.
    let cycle = |months: usize, start: &str| {
        series(
            (0..months).map(|month| (month % 12) as f64),
            start,
            "standard",
        )
    };
    let by_month = cycle(18, "months since 2001-01-15").compare(
        &cycle(12, "months since 0000-01-15"),
        &PairOptions::new().time_weights(cd_stats::TimeWeights::None),
    );
    assert_close(numbers(&[by_month.unwrap().bias()]), &[0.0]);

    let in_summer = (0..12).map(|month| {
        if (5..8).contains(&month) {
            f64::from(month)
        } else {
            f64::NAN
        }
    });
    let thin = series(in_summer, "months since 0000-01-15", "standard");
    let by_month = cycle(24, "months since 2001-01-15").compare(&thin, &PairOptions::new());
    assert_close(numbers(&[by_month.unwrap().bias()]), &[0.0]);

    let fixed = model
        .compare(&observed.isel("date", 0).unwrap(), &PairOptions::new())
        .unwrap();
    assert_close(numbers(&[fixed.pattern_correlation()]), &summary[2..]);
    assert!(numbers(&[fixed.p_value()]).iter().all(|p| p.is_nan()));
}
