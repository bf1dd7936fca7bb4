//! Correlations, composites, comparisons and regridding. `fixtures/pairs.py` stored the peers' numbers.

use cd_array::ndarray::Array2;
use cd_array::{DataArray, ErrorKind, Values, Variable};
use cd_cf::{Cf, Season, Selection};
use cd_stats::{
    ClimatologyOptions, PairOptions, Pairs, RegridOptions, Regridding, ResampleOptions,
    SpatialOptions, Stat, Statistics, TimeOptions, regular_grid,
};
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
            numbers(&[&old
                .regrid(&new, &RegridOptions::new().method(method))
                .unwrap()]),
            &stored("regridded", &method.to_string()),
        );
    }
    let full = old.fill(2.0).unwrap();
    let fine = full
        .regrid(
            &regular_grid(12.0).unwrap(),
            &RegridOptions::new().method(Regridding::Conservative),
        )
        .unwrap();
    let [before, after] =
        [&full, &fine].map(|field| field.spatial_mean(&SpatialOptions::new()).unwrap());
    assert_close(numbers(&[&after]), &numbers(&[&before]));
    // Every other row of the same grid has cells twice as deep, and is no mere selection.
    let thinned = full.isel("lat", [1, 3, 5]).unwrap();
    assert_ne!(
        numbers(&[&full
            .regrid(
                &thinned,
                &RegridOptions::new().method(Regridding::Conservative)
            )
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

fn in_season(array: &DataArray, season: &str) -> DataArray {
    array
        .select(&Selection::new().season(season.parse::<Season>().unwrap()))
        .unwrap()
}

fn means(array: &DataArray, period: &str) -> DataArray {
    array
        .resample(&period.parse().unwrap(), &ResampleOptions::new())
        .unwrap()
}

/// As a table holds it.
fn without_bounds(array: &DataArray) -> DataArray {
    let axis = cd_cf::TimeAxis::of(array).unwrap();
    let mut time = axis
        .with_instants(axis.instants().to_vec())
        .to_coordinate()
        .unwrap();
    *time.hints_mut() = Default::default();
    array.clone().with_coord("time", time).unwrap()
}

#[test]
fn a_winter_goes_with_the_same_winter_on_whichever_side_of_new_year_it_is_dated() {
    // Each value lasts from July to June.
    let monthly = series(
        (0..240).map(|month| noise((month + 6) / 12)),
        "months since 1990-01-15",
        "standard",
    );
    let r = |field: &DataArray, index: &DataArray, lag: isize| {
        numbers(&[field
            .correlate(index, &PairOptions::new().lags([lag]))
            .unwrap()
            .r()])
    };
    let seasons = ["djf", "ndj", "ondjfm", "jasondjfmamj"];
    for (own, theirs) in seasons
        .iter()
        .flat_map(|own| seasons.map(|theirs| (own, theirs)))
    {
        let (field, index) = (means(&monthly, own), means(&monthly, theirs));
        for field in [in_season(&monthly, own), without_bounds(&field), field] {
            for index in [&index, &without_bounds(&index)] {
                assert!(r(&field, index, 0)[0] > 0.999_999, "{own} with {theirs}");
            }
        }
    }
    let later = series(
        (0..240).map(|month| noise((month + 18) / 12)),
        "months since 1990-01-15",
        "standard",
    );
    assert_close(r(&means(&monthly, "djf"), &means(&later, "ndj"), 1), &[1.0]);
    let (winters, early) = (means(&monthly, "djf"), means(&monthly, "ndj"));
    let lagged = cd_stats::Variability::correlation(&winters, &early, 0..=0, &Default::default());
    assert_close(numbers(&[&lagged.unwrap()]), &[1.0]);
    assert_close(
        numbers(&[&means(&means(&monthly, "season"), "djf")]),
        &numbers(&[&winters]),
    );
    // A stamp on New Year's Eve names the year that ends then.
    for start in ["years since 1990-12-31", "years since 1990-01-01"] {
        let index = series((0..20).map(noise), start, "standard");
        assert_close(r(&in_season(&monthly, "djf"), &index, 0), &[1.0]);
    }
}

#[test]
fn one_selected_month_goes_with_that_month_of_the_index() {
    let monthly = series((0..120).map(noise), "months since 1990-01-01", "standard");
    let winters = in_season(&without_bounds(&means(&monthly, "djf")), "djf");
    for field in [in_season(&monthly, "1"), in_season(&monthly, "12"), winters] {
        let fit = field.correlate(&monthly, &PairOptions::new()).unwrap();
        assert_close(numbers(&[fit.r()]), &[1.0]);
    }
}

#[test]
fn a_winter_mean_belongs_to_the_year_it_ends_in() {
    let monthly = series(
        (0..120).map(|month| f64::from((month + 6) / 12)),
        "months since 1990-01-15",
        "standard",
    );
    let winters = means(&monthly, "ndj");
    let spans = cd_cf::TimeAxis::of(&winters).unwrap();
    let mut time = spans.to_coordinate().unwrap();
    *time.hints_mut() = Default::default();
    let winters = winters.with_coord("time", time).unwrap();
    assert_close(
        numbers(&[&winters.select(&Selection::new().year(1993)).unwrap()]),
        &[3.0],
    );
    assert_eq!(
        cd_cf::internal::describe_selection(&winters),
        "NDJ 1991–1999"
    );
    let found = in_season(&monthly, "ndj")
        .composite(&monthly, &PairOptions::new())
        .unwrap();
    assert_eq!(found.low_years(), [1991, 1992, 1993]);
}

#[test]
fn means_of_several_months_are_set_against_those_months_of_a_climatology() {
    let monthly = series(
        (0..60).map(|month| f64::from(month % 12)),
        "months since 2001-01-15",
        "360_day",
    );
    let over_time = TimeOptions::new();
    let (cycle, options) = (
        monthly.climatology(&ClimatologyOptions::new()).unwrap(),
        PairOptions::new(),
    );
    let mean = |array: &DataArray| array.time_stat(Stat::Mean, &over_time).unwrap();
    let summer = monthly
        .climatology(&ClimatologyOptions::new().by("jja".parse().unwrap()))
        .unwrap();
    let winter = in_season(&mean(&in_season(&monthly, "djf")), "djf");
    for (one, other) in [
        (&mean(&monthly), &cycle),
        (&winter, &in_season(&cycle, "djf")),
        (&means(&monthly, "djf"), &cycle),
        (&means(&monthly, "year"), &cycle),
        (&in_season(&monthly, "7"), &cycle),
        (&summer, &cycle),
        (&summer, &monthly),
    ] {
        for found in [one.compare(other, &options), other.compare(one, &options)] {
            assert_close(numbers(&[found.unwrap().bias()]), &[0.0]);
        }
    }
    assert!(means(&monthly, "season").compare(&cycle, &options).is_err());
    assert!(means(&monthly, "year").compare(&summer, &options).is_err());
    assert!(
        means(&monthly, "season")
            .climatology(&ClimatologyOptions::new())
            .is_err()
    );
    assert!(cycle.anomaly(&Default::default()).is_err());
}

#[test]
fn a_reference_is_taken_at_the_levels_of_the_field() {
    let profile = |name: &str, levels: Vec<f64>, units: &str, values: Vec<f64>| {
        let levels = Variable::new([name], levels)
            .unwrap()
            .with_attr("units", units);
        DataArray::new("t", [name], values)
            .unwrap()
            .with_coord(name, levels)
            .unwrap()
    };
    let model = profile("plev", vec![85_000.0, 50_000.0], "Pa", vec![281.0, 252.0]);
    let observed = profile(
        "level",
        vec![200.0, 500.0, 850.0],
        "hPa",
        vec![220.0, 250.0, 280.0],
    );
    let bias = |a: &DataArray, b: &DataArray| {
        numbers(&[a.compare(b, &PairOptions::new()).unwrap().bias()])
    };
    assert_close(bias(&model, &observed), &[1.0]);
    let both = Selection::new().level("500hPa,850hPa".parse::<cd_cf::Pick>().unwrap());
    let mut found = bias(
        &model.select(&both).unwrap(),
        &observed.select(&both).unwrap(),
    );
    found.sort_by(f64::total_cmp);
    assert_close(found, &[1.0, 2.0]);
}
