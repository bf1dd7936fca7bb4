//! The statistics of labelled arrays, on fields whose answers can be worked on paper.

use std::f64::consts::TAU;

use approx::assert_relative_eq;
use cd_array::ndarray::{Array, array};
use cd_array::{DataArray, ErrorKind, Result, Variable};
use cd_cf::internal::describe_selection;
use cd_cf::{Cf, Pick, Season, Selection, TimeAxis};
use cd_chunking::Engine;
use cd_stats::{
    ClimatologyOptions, Per, SpatialOptions, Stat, Statistics, StlOptions, TimeOptions,
    TimeWeights, TrendMethod, TrendOptions, Weights,
};

fn dated(array: DataArray, stamps: Vec<f64>, units: &str, calendar: &str) -> DataArray {
    let time = Variable::new(["time"], stamps)
        .unwrap()
        .with_attr("units", units);
    array
        .with_attr("units", "K")
        .with_coord("time", time.with_attr("calendar", calendar))
        .unwrap()
}

/// A monthly field in the 360-day calendar, from 2000, on 3 by 4 cells.
fn monthly(months: usize, value: impl Fn(usize, usize) -> f64) -> DataArray {
    let values = Array::from_shape_fn((months, 3, 4), |(month, row, column)| {
        value(month, 4 * row + column)
    });
    let array = DataArray::new("air", ["time", "lat", "lon"], values).unwrap();
    let array = array.with_axis("lat", vec![-60.0, 0.0, 60.0]).unwrap();
    let array = array
        .with_axis("lon", vec![0.0, 90.0, 180.0, 270.0])
        .unwrap();
    dated(
        array,
        (0..months).map(|month| 30.0 * month as f64).collect(),
        "days since 2000-01-16",
        "360_day",
    )
}

/// A strong cycle, and a rise of as many kelvin per decade as the cell's number.
fn warming(month: usize, cell: usize) -> f64 {
    280.0 + 10.0 * (TAU * month as f64 / 12.0).cos() + cell as f64 * month as f64 / 120.0
}

fn noisy(month: usize, cell: usize) -> f64 {
    let noise = ((month * 7919 + cell * 104_729) as f64).sin() * 43_758.545;
    if noise.fract().abs() < 0.04 {
        f64::NAN
    } else {
        warming(month, cell) + noise.fract()
    }
}

fn daily(days: usize, calendar: &str, value: impl Fn(f64) -> f64) -> DataArray {
    let stamps: Vec<f64> = (0..days).map(|day| day as f64 + 0.5).collect();
    let array = DataArray::new(
        "air",
        ["time"],
        stamps.iter().map(|&day| value(day)).collect::<Vec<_>>(),
    );
    dated(array.unwrap(), stamps, "days since 2000-01-01", calendar)
}

fn assert_close(found: &DataArray, expected: &[f64], tolerance: f64) {
    let found = found.to_vec::<f64>().unwrap();
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!(
            (found - expected).abs() <= tolerance || (found.is_nan() && expected.is_nan()),
            "{found} for {expected}"
        );
    }
}

#[test]
fn spatial_weights_are_renormalised_at_each_step() -> Result<()> {
    // The rows hold a quarter, a half and a quarter of the sphere.
    let rows = [[0.0, 4.0, 16.0], [f64::NAN, 4.0, 16.0], [f64::NAN; 3]];
    let field = monthly(3, |month, cell| rows[month][cell / 4]);
    let area = SpatialOptions::new();
    assert_close(&field.spatial_mean(&area)?, &[6.0, 8.0, f64::NAN], 1e-12);
    assert_close(
        &field.spatial_std(&area)?,
        &[6.0, 32_f64.sqrt(), f64::NAN],
        1e-12,
    );
    assert_close(
        &field.spatial_mean(&area.clone().weights(Weights::None))?,
        &[20.0 / 3.0, 10.0, f64::NAN],
        1e-12,
    );
    assert_close(
        &field
            .spatial_std(&area)?
            .convert_units("degC")?
            .isel("time", 0)?,
        &[6.0],
        1e-12,
    );
    let empty = field.isel("time", 2..3)?.spatial_mean(&area);
    assert_eq!(empty.unwrap_err().kind(), ErrorKind::EmptySelection);
    Ok(())
}

#[test]
fn a_mean_is_labelled_with_its_region() -> Result<()> {
    let part = monthly(24, warming).select(
        &Selection::new()
            .lat(0.0..=90.0)
            .lon(-90.0..=0.0)
            .season(Season::JJA),
    )?;
    let mean = part.spatial_mean(&SpatialOptions::new())?;
    assert_eq!(describe_selection(&mean), "0°–60°N, 90°W–0°, JJA 2000–2001");
    assert_eq!(mean.attrs().text("cell_methods"), Some("area: mean"));
    assert_eq!(
        mean.require_coord("lon")?
            .bounds()
            .unwrap()
            .to_vec::<f64>()?,
        [-135.0, 45.0]
    );
    Ok(())
}

#[test]
fn levels_are_first_averaged_or_kept() -> Result<()> {
    let level = Variable::new(["level"], vec![1000.0, 900.0, 500.0])?.with_attr("units", "hPa");
    let column = DataArray::new(
        "t",
        ["time", "level"],
        array![[1.0, 2.0, 15.0], [f64::NAN, 2.0, 15.0]],
    )?;
    let column =
        dated(column, vec![0.0, 1.0], "days since 2000", "standard").with_coord("level", level)?;
    let mean = |pick: Pick| {
        column
            .select(&Selection::new().level(pick))?
            .spatial_mean(&SpatialOptions::new())
    };
    assert_close(
        &column.spatial_mean(&SpatialOptions::new())?,
        &[1.0, f64::NAN],
        0.0,
    );
    assert_close(&mean((1000.0..=500.0).into())?, &[8.8, 10.0], 1e-12);
    let listed = mean(vec![900.0, 500.0].into())?;
    assert_close(&listed, &[2.0, 15.0, 2.0, 15.0], 0.0);
    assert_eq!(
        listed.trend(&TrendOptions::new()).unwrap_err().kind(),
        ErrorKind::ExtraDimension
    );
    Ok(())
}

#[test]
fn every_method_finds_a_known_rise_whatever_steps_are_absent() -> Result<()> {
    let field = monthly(120, warming);
    let holed = field.isel(
        "time",
        (0..120)
            .rev()
            .filter(|month| ![30, 31, 32, 77].contains(month))
            .collect::<Vec<_>>(),
    )?;
    let rises: Vec<f64> = (0..12).map(f64::from).collect();
    for method in [TrendMethod::Stl, TrendMethod::Ols, TrendMethod::Sen] {
        for field in [&field, &holed] {
            assert_close(
                field
                    .trend_map(&TrendOptions::new().method(method))?
                    .slope(),
                &rises,
                1e-3,
            );
        }
    }
    let per_month = field.trend(&TrendOptions::new().method(TrendMethod::Ols).per(Per::Month))?;
    assert_relative_eq!(per_month.slope(), 5.5 / 120.0, epsilon = 1e-12);
    assert_eq!(per_month.units(), "K/month");
    Ok(())
}

#[test]
fn a_cell_of_a_map_is_the_trend_of_that_point() -> Result<()> {
    let field = monthly(240, noisy);
    for (method, season) in [
        (TrendMethod::Stl, Season::ANNUAL),
        (TrendMethod::Ols, Season::DJF),
        (TrendMethod::Sen, Season::JJA),
    ] {
        let (part, options) = (
            field.select(&Selection::new().season(season))?,
            TrendOptions::new().method(method),
        );
        let map = part.trend_map(&options)?;
        let point = part
            .select(&Selection::new().lat(0.0).lon(180.0))?
            .trend(&options)?;
        for (field, expected) in [
            (map.slope(), point.slope()),
            (map.stderr(), point.stderr()),
            (map.p_value(), point.p_value()),
        ] {
            assert_close(&field.isel("lat", 1)?.isel("lon", 2)?, &[expected], 1e-12);
        }
    }
    Ok(())
}

#[test]
fn results_do_not_depend_on_threads_budget_or_the_order_of_dimensions() -> Result<()> {
    let field = monthly(96, noisy);
    let slopes = field
        .trend_map(&TrendOptions::new())?
        .slope()
        .to_vec::<f64>()?;
    let spreads = field.spatial_std(&SpatialOptions::new())?.to_vec::<f64>()?;
    for (threads, budget, order) in [
        (1, 500, ["time", "lat", "lon"]),
        (3, 9000, ["lat", "lon", "time"]),
        (2, 1 << 30, ["lat", "time", "lon"]),
    ] {
        let (engine, field) = (
            Engine::new().threads(threads).memory(budget),
            field.transpose(&order)?,
        );
        assert_close(
            field
                .trend_map(&TrendOptions::new().engine(engine.clone()))?
                .slope(),
            &slopes,
            1e-12,
        );
        assert_close(
            &field.spatial_std(&SpatialOptions::new().engine(engine))?,
            &spreads,
            1e-12,
        );
    }
    Ok(())
}

#[test]
fn a_winter_is_december_and_the_months_after_it() -> Result<()> {
    let field = monthly(
        72,
        |month, _| if month == 36 { f64::NAN } else { month as f64 },
    );
    let winters = field.select(&Selection::new().season(Season::DJF))?;
    let trend = winters.trend(&TrendOptions::new())?;
    assert_close(trend.observed(), &[12.0, 24.0, f64::NAN, 48.0, 60.0], 1e-12);
    assert_eq!(
        (trend.period(), describe_selection(trend.observed())),
        (1, "global, DJF 2001–2005".to_owned())
    );
    assert_relative_eq!(trend.slope(), 120.0, epsilon = 1e-9);
    assert_eq!(winters.decompose(&StlOptions::new())?.fit().period(), 3);
    assert_eq!(
        winters
            .trend(&TrendOptions::new().period(3))?
            .observed()
            .len(),
        18
    );
    Ok(())
}

#[test]
fn days_are_averaged_to_months_and_months_by_their_length() -> Result<()> {
    let days = daily(3 * 365 + 340, "noleap", |day| day);
    let by_month = days.trend(&TrendOptions::new().per(Per::Day))?;
    assert_close(
        &by_month.observed().isel("time", 0..2)?,
        &[15.5, 45.0],
        1e-12,
    );
    let years = |weights| {
        days.trend(
            &TrendOptions::new()
                .method(TrendMethod::Sen)
                .time_weights(weights)
                .per(Per::Day),
        )
    };
    // The fourth year has its December only in part.
    assert_close(
        years(TimeWeights::Duration)?.observed(),
        &[182.5, 547.5, 912.5],
        1e-9,
    );
    assert_close(
        &years(TimeWeights::None)?.observed().isel("time", 0)?,
        &[2180.5 / 12.0],
        1e-9,
    );
    assert_relative_eq!(years(TimeWeights::Duration)?.slope(), 1.0, epsilon = 1e-12);
    Ok(())
}

#[test]
fn daily_decomposition_leaves_out_the_leap_day_unless_the_period_is_no_year() -> Result<()> {
    let days = daily(366 + 2 * 365, "standard", |day| (TAU * day / 7.0).sin());
    let yearly = days.decompose(&StlOptions::new())?;
    assert_eq!(
        (yearly.fit().period(), yearly.observed().len()),
        (365, 3 * 365)
    );
    assert_eq!(
        TimeAxis::of(yearly.trend())?.dates()[59].to_string(),
        "2000-03-01 12:00:00"
    );
    assert_close(
        days.decompose(&StlOptions::new().period(7))?.seasonal(),
        &days.to_vec::<f64>()?,
        1e-9,
    );
    Ok(())
}

#[test]
fn the_field_test_marks_real_trends_and_sparse_cells_are_missing() -> Result<()> {
    let value = |month, cell| match cell {
        0 if month >= 100 => f64::NAN,
        0..6 => noisy(month, 0),
        _ => noisy(month, cell),
    };
    let map = monthly(240, value).trend_map(&TrendOptions::new())?;
    assert_close(
        map.significant(),
        &[&[f64::NAN][..], &[0.0; 5], &[1.0; 6]].concat(),
        0.0,
    );
    assert_eq!(
        map.n_valid().to_vec::<i32>()?[0],
        (0..100).filter(|&m| noisy(m, 0).is_finite()).count() as i32
    );
    let lenient = monthly(240, value).trend_map(&TrendOptions::new().min_valid(0.3))?;
    assert_close(
        lenient.extrapolated(),
        &[&[1.0][..], &[0.0; 11]].concat(),
        0.0,
    );
    Ok(())
}

#[test]
fn series_that_cannot_be_analysed_say_why() -> Result<()> {
    let short = monthly(18, warming);
    for error in [
        short.decompose(&StlOptions::new()).unwrap_err(),
        short.trend_map(&TrendOptions::new()).unwrap_err(),
    ] {
        assert!(
            error.kind() == ErrorKind::TooShort && error.to_string().contains("24"),
            "{error}"
        );
    }
    let timeless = short.isel("time", 0)?.without_coord("time");
    assert_eq!(
        timeless.trend(&TrendOptions::new()).unwrap_err().kind(),
        ErrorKind::MissingAxis
    );
    let repeated = short
        .isel("time", [0, 1, 1, 2])?
        .trend(&TrendOptions::new())
        .unwrap_err();
    assert!(
        repeated.to_string().contains("2000-02-16 twice"),
        "{repeated}"
    );
    Ok(())
}

#[test]
fn statistics_over_time_skip_gaps_and_weigh_by_duration() -> Result<()> {
    // January, February and April of a common year have 31, 28 and 30 days.
    let values = array![
        [1e9 + 1.0, f64::NAN],
        [1e9 + 2.0, f64::NAN],
        [f64::NAN, f64::NAN],
        [1e9 + 6.0, f64::NAN]
    ];
    let field = dated(
        DataArray::new("x", ["time", "n"], values)?,
        vec![0.0, 1.0, 2.0, 3.0],
        "months since 2001-01-15",
        "noleap",
    );
    let (mean, square) = (267.0 / 89.0, 1223.0_f64 / 89.0);
    for engine in [
        Engine::new().threads(1),
        Engine::new().threads(3).blocks("time", 1),
    ] {
        let options = TimeOptions::new().engine(engine);
        for (stat, expected) in [
            ("mean", 1e9 + mean),
            ("std", (square - mean * mean).sqrt()),
            ("min", 1e9 + 1.0),
            ("max", 1e9 + 6.0),
            ("sum", 3e9 + 9.0),
            ("median", 1e9 + 2.0),
            ("p75", 1e9 + 4.0),
            ("p100", 1e9 + 6.0),
        ] {
            assert_close(
                &field.time_stat(stat.parse()?, &options)?,
                &[expected, f64::NAN],
                1e-15 * expected,
            );
        }
        let alike = field.time_stat(Stat::Std, &options.time_weights(TimeWeights::None))?;
        assert_close(
            &alike.convert_units("degC")?,
            &[(14.0_f64 / 3.0).sqrt(), f64::NAN],
            1e-15,
        );
    }
    assert!("p101".parse::<Stat>().is_err());
    Ok(())
}

#[test]
fn a_climatology_starts_in_january_whenever_the_data_do() -> Result<()> {
    let field = monthly(40, |month, _| month as f64)
        .isel("time", 9..40)?
        .transpose(&["lat", "time", "lon"])?;
    let cycle = field.climatology(&ClimatologyOptions::new())?;
    assert_eq!(cycle.dims(), ["lat", "time", "lon"]);
    let expected = [
        24.0, 25.0, 26.0, 27.0, 22.0, 23.0, 24.0, 25.0, 26.0, 21.0, 22.0, 23.0,
    ];
    assert_close(&cycle.isel("lat", 0)?.isel("lon", 0)?, &expected, 1e-12);
    let saved = cd_cf::decode(&cd_cf::encode(&cycle.into())?, |_| true)?.variable("air")?;
    assert_eq!(
        describe_selection(&saved),
        "global, climatology of 2000–2003"
    );
    assert_eq!(TimeAxis::of(&saved)?.dates()[11].to_string(), "2001-12-16");
    Ok(())
}
