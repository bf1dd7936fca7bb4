//! Anomalies, climatologies, resampling, detrending and indices: on paper, and against xclim and xarray.

use cd_array::ndarray::Array;
use cd_array::{DataArray, ErrorKind, Result, Variable};
use cd_cf::internal::describe_selection;
use cd_cf::{Cf, Season, Selection, TimeAxis, TimeRange};
use cd_chunking::Engine;
use cd_stats::{
    Aggregate, AnomalyOptions, Base, ClimatologyOptions, DetrendOptions, ExtremeIndex,
    ExtremeOptions, Interval, PairOptions, Pairs, ResampleOptions, Spells, Statistics,
    TrendOptions, extreme_index,
};

const NAN: f64 = f64::NAN;

fn dated(array: DataArray, units: &str, step: &str, calendar: &str) -> DataArray {
    let stamps: Vec<f64> = (0..array.shape()[0]).map(|step| step as f64).collect();
    let time = Variable::new(["time"], stamps)
        .unwrap()
        .with_attr("units", step)
        .with_attr("calendar", calendar);
    array
        .with_attr("units", units)
        .with_coord("time", time)
        .unwrap()
}

fn series(
    values: impl IntoIterator<Item = f64>,
    units: &str,
    step: &str,
    calendar: &str,
) -> DataArray {
    let values: Vec<f64> = values.into_iter().collect();
    dated(
        DataArray::new("x", ["time"], values).unwrap(),
        units,
        step,
        calendar,
    )
}

fn daily(values: impl IntoIterator<Item = f64>, units: &str, calendar: &str) -> DataArray {
    series(values, units, "days since 2001-01-01", calendar)
}

/// The months' own numbers, from 0 in January 2001.
fn monthly(months: u32, units: &str) -> DataArray {
    series(
        (0..months).map(f64::from),
        units,
        "months since 2001-01-15",
        "standard",
    )
}

/// The temperatures and the precipitation of `fixtures/everyday.py`.
fn weather() -> (Vec<f64>, Vec<f64>) {
    let (mut state, mut slow) = (1_u64, 0.0);
    let day = |day: i32| {
        state = state * 48_271 % 2_147_483_647;
        let noise = state as f64 / 2_147_483_647.0 - 0.5;
        slow = 0.9 * slow + noise;
        let cycle = f64::from((day % 365 - 182).abs()) / 10.0;
        (
            270.0 + cycle + 5.0 * slow + f64::from(day) / 2000.0,
            f64::max(0.0, 9.0 * slow + 6.0 * noise),
        )
    };
    (0..8 * 365).map(day).unzip()
}

fn peer(key: &str) -> Vec<f64> {
    let all: serde_json::Value =
        serde_json::from_str(include_str!("fixtures/everyday.json")).unwrap();
    serde_json::from_value(all[key].clone()).unwrap()
}

#[track_caller]
fn assert_values(array: &DataArray, wanted: &[f64]) {
    let got = array.to_vec::<f64>().unwrap();
    let close = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-7 || (a.is_nan() && b.is_nan());
    assert!(
        got.len() == wanted.len() && got.iter().zip(wanted).all(close),
        "{}: {got:?} is not {wanted:?}",
        array.name()
    );
}

fn kind(result: Result<DataArray>) -> ErrorKind {
    result.unwrap_err().kind()
}

fn without(array: &DataArray, absent: std::ops::Range<usize>) -> DataArray {
    let kept: Vec<usize> = (0..array.len())
        .filter(|step| !absent.contains(step))
        .collect();
    array.isel("time", kept).unwrap()
}

fn years(first: i32, last: i32) -> TimeRange {
    (first..=last).into()
}

fn beyond(threshold: &str) -> ExtremeOptions {
    ExtremeOptions::new().threshold(threshold.parse().unwrap())
}

#[test]
fn indices_equal_those_of_xclim() -> Result<()> {
    let (air, rain) = weather();
    let (air, plain) = (daily(air, "K", "noleap"), ExtremeOptions::new);
    let check = |array: &DataArray, key: &str, options: ExtremeOptions| {
        let index = key.split(' ').next().unwrap().parse().unwrap();
        assert_values(&array.extreme_index(index, &options).unwrap(), &peer(key));
    };
    check(&air, "days-above 10degC", beyond("10degC"));
    check(&air, "days-below 0degC", beyond("32degF"));
    check(
        &air,
        "days-above p90",
        beyond("p90").base(years(2002, 2006)),
    );
    check(
        &air,
        "days-below p10",
        beyond("p10").base(years(2002, 2006)),
    );
    for (plainly, by_base) in [("TXx", "WSDI"), ("TNn", "CSDI")] {
        check(&air, plainly, plain());
        check(&air, by_base, plain().base(years(2002, 2006)));
    }
    for (units, scale) in [
        ("kg m-2 s-1", 1.0 / 86_400.0),
        ("mm/day", 1.0),
        ("m", 0.001),
    ] {
        let rain = daily(rain.iter().map(|mm| mm * scale), units, "noleap");
        for key in ["Rx1day", "Rx5day", "PRCPTOT", "SDII"] {
            check(&rain, key, plain());
        }
        check(&rain, "CDD cut", plain().spells(Spells::Cut));
        check(&rain, "CWD cut", plain().spells(Spells::Cut));
        check(&rain, "CDD span", plain());
    }
    Ok(())
}

#[test]
fn means_equal_those_of_xarray() -> Result<()> {
    let air = daily(weather().0, "K", "standard");
    assert_values(
        &air.resample(&Interval::Season, &ResampleOptions::new())?,
        &peer("season mean"),
    );
    let highest = ResampleOptions::new().aggregate(Aggregate::Max);
    assert_values(
        &air.resample(&"ondjfmamjjas".parse()?, &highest)?,
        &peer("water year max"),
    );
    let seasons = air.climatology(&ClimatologyOptions::new().by(Interval::Season))?;
    assert_values(&seasons, &peer("season climatology"));
    assert_eq!(describe_selection(&seasons), "climatology of 2001–2008");
    assert_eq!(
        air.compare(&seasons, &PairOptions::new())
            .unwrap_err()
            .kind(),
        ErrorKind::Unsupported
    );
    let anomalies = air.anomaly(
        &AnomalyOptions::new()
            .base(years(2002, 2006))
            .by(Interval::Month),
    )?;
    assert_values(
        &anomalies.isel("time", (0..air.len()).step_by(100).collect::<Vec<_>>())?,
        &peer("anomaly by month"),
    );
    Ok(())
}

#[test]
fn spells_over_new_year_follow_the_rule_asked_for() -> Result<()> {
    let four: Vec<_> = (0..4).map(|year| 10 * year..10 * year + 10).collect();
    let of = |index, days: &[f64], spells| {
        let options = ExtremeOptions::new().spells(spells).max_missing(1);
        format!(
            "{:?}",
            extreme_index(index, days, &[1.0; 40], &four, &options).unwrap()
        )
    };
    let mut rain = [1.0; 40];
    rain[1..3].fill(0.0);
    rain[7..24].fill(0.9);
    assert_eq!(
        of(ExtremeIndex::Cdd, &rain, Spells::Cut),
        "[3.0, 10.0, 4.0, 0.0]"
    );
    assert_eq!(
        of(ExtremeIndex::Cdd, &rain, Spells::Span),
        "[2.0, NaN, 17.0, 0.0]"
    );
    assert_eq!(
        of(ExtremeIndex::Csdi, &rain, Spells::Cut),
        "[0.0, 10.0, 0.0, 0.0]"
    );
    assert_eq!(
        of(ExtremeIndex::Csdi, &rain, Spells::Span),
        "[3.0, 10.0, 4.0, 0.0]"
    );
    rain[33] = NAN;
    assert_eq!(
        of(ExtremeIndex::Cwd, &rain, Spells::Span),
        "[4.0, 0.0, 0.0, 9.0]"
    );
    rain[9] = 50.0;
    assert_eq!(
        of(ExtremeIndex::Rx5day, &rain, Spells::Cut),
        "[53.8, 53.699999999999996, 5.0, 5.0]"
    );
    Ok(())
}

#[test]
fn a_year_may_lack_fifteen_days_whether_absent_or_missing() -> Result<()> {
    let gap = |day: usize| (10..25).contains(&day) || (400..416).contains(&day) || day == 800;
    let holed = daily(
        (0..1461).map(|day| if gap(day) { NAN } else { 300.0 }),
        "K",
        "standard",
    );
    let counts =
        without(&holed, 810..825).extreme_index(ExtremeIndex::DaysAbove, &beyond("20degC"))?;
    assert_values(&counts, &[350.0, NAN, NAN, 366.0]);
    let winters = holed.select(&Selection::new().season(Season::DJF))?;
    assert_values(
        &winters.extreme_index(ExtremeIndex::DaysAbove, &beyond("20degC"))?,
        &[NAN, NAN, 90.0, 91.0, NAN],
    );
    Ok(())
}

#[test]
fn thresholds_meet_the_data_in_their_own_units_and_rounding() -> Result<()> {
    let single = |value: f64, units| {
        dated(
            DataArray::new("x", ["time"], vec![value as f32; 360]).unwrap(),
            units,
            "days since 2001-01-01",
            "360_day",
        )
    };
    let count = |array: &DataArray, index, threshold| {
        array
            .extreme_index(index, &beyond(threshold))?
            .to_vec::<f64>()
    };
    for index in [ExtremeIndex::DaysAbove, ExtremeIndex::DaysBelow] {
        assert_eq!(count(&single(298.15, "K"), index, "25degC")?, [0.0]);
    }
    for mm in [1.0, 2.0, 3.0, 5.0] {
        let options = beyond(&format!("{mm}mm"));
        assert_values(
            &single(mm / 86_400.0, "kg m-2 s-1").extreme_index(ExtremeIndex::Cwd, &options)?,
            &[360.0],
        );
    }
    assert_eq!(
        count(
            &single(11.0 / 86_400.0, "kg m-2 s-1"),
            ExtremeIndex::DaysAbove,
            "10mm"
        )?,
        [360.0]
    );
    assert_eq!(
        count(&single(9.0, "mm"), ExtremeIndex::DaysBelow, "10mm/day")?,
        [360.0]
    );
    let departures = single(3.0, "K").with_attr("units_metadata", "temperature: difference");
    assert_eq!(
        count(&departures, ExtremeIndex::DaysAbove, "2degC")?,
        [360.0]
    );
    assert_eq!(
        kind(single(3.0, "K").extreme_index(ExtremeIndex::DaysAbove, &beyond("2mm"))),
        ErrorKind::Units
    );
    assert_eq!(
        kind(single(3.0, "K").extreme_index(ExtremeIndex::Rx1day, &ExtremeOptions::new())),
        ErrorKind::Units
    );
    Ok(())
}

#[test]
fn indices_join_hours_to_days_and_refuse_months() -> Result<()> {
    let hours = |units| {
        series(
            (0..24 * 360).map(|hour| f64::from(hour % 24)),
            units,
            "hours since 2001-01-01",
            "360_day",
        )
    };
    let of = |array: DataArray, index| array.extreme_index(index, &ExtremeOptions::new());
    assert_values(&of(hours("mm"), ExtremeIndex::Rx1day)?, &[276.0]);
    assert_values(&of(hours("mm/hour"), ExtremeIndex::Rx1day)?, &[276.0]);
    assert_values(&of(hours("degC"), ExtremeIndex::Txx)?, &[23.0]);
    assert_eq!(
        kind(hours("K").extreme_index(ExtremeIndex::DaysAbove, &beyond("3K"))),
        ErrorKind::Unsupported
    );
    assert_eq!(
        kind(of(monthly(48, "K"), ExtremeIndex::Txx)),
        ErrorKind::Unsupported
    );
    Ok(())
}

#[test]
fn the_leap_day_counts_as_the_28th_where_years_differ() -> Result<()> {
    let leap_day = 3 * 365 + 59;
    let air = daily(
        (0..1461).map(|day| if day == leap_day { 10.0 } else { 0.0 }),
        "K",
        "standard",
    );
    let cycle = air.climatology(&ClimatologyOptions::new().by(Interval::Day))?;
    assert_eq!(cycle.len(), 365);
    assert_values(&cycle.isel("time", 57..60)?, &[0.0, 2.0, 0.0]);
    assert_eq!(describe_selection(&cycle), "climatology of 2001–2004");
    let anomalies = air.anomaly(&AnomalyOptions::new())?;
    assert_values(
        &anomalies.isel("time", leap_day - 1..leap_day + 2)?,
        &[-2.0, 8.0, 0.0],
    );
    for (calendar, days) in [("360_day", 360), ("noleap", 365), ("all_leap", 366)] {
        let each: Vec<f64> = (0..days).map(f64::from).collect();
        let twice = daily(each.repeat(2), "K", calendar);
        assert_values(
            &twice.climatology(&ClimatologyOptions::new().by(Interval::Day))?,
            &each,
        );
    }
    Ok(())
}

#[test]
fn finer_steps_lose_their_daily_cycle_unless_asked() -> Result<()> {
    let air = series(
        (0..2 * 24 * 360).map(|hour| f64::from(hour % 24 + hour / 8640)),
        "K",
        "hours since 2001-01-01",
        "360_day",
    );
    assert_values(
        &air.anomaly(&AnomalyOptions::new())?
            .isel("time", [0, 23, 8640])?,
        &[-0.5, -0.5, 0.5],
    );
    let by_day = AnomalyOptions::new().by(Interval::Day);
    assert_values(
        &air.anomaly(&by_day)?.isel("time", [0, 23])?,
        &[-12.0, 11.0],
    );
    Ok(())
}

#[test]
fn a_base_may_lie_outside_the_selection_and_is_labelled_as_covered() -> Result<()> {
    let all = monthly(48, "K").with_attr("standard_name", "air_temperature");
    let from = |base: Base| AnomalyOptions::new().base(base);
    let early = Base::from(years(1990, 2002)).record(all.convert_units("degC")?);
    for steps in [vec![40], vec![36, 37, 47]] {
        let anomalies = all
            .isel("time", steps.clone())?
            .anomaly(&from(early.clone()))?;
        assert_values(&anomalies.convert_units("degC")?, &vec![30.0; steps.len()]);
        assert_eq!(anomalies.attrs().text("base_period"), Some("2001..2002"));
        assert_eq!(anomalies.attrs().text("standard_name"), None);
    }
    for period in ["1980..1990", "2001-01..2001-06"] {
        assert_eq!(
            kind(all.anomaly(&from(period.parse::<TimeRange>()?.into()))),
            ErrorKind::EmptySelection
        );
    }
    assert_eq!(
        kind(daily([1.0; 9], "K", "standard").anomaly(&from(early))),
        ErrorKind::Mismatch
    );
    Ok(())
}

#[test]
fn periods_are_weighted_bounded_and_complete() -> Result<()> {
    let (months, mean) = (monthly(24, "mm/day"), ResampleOptions::new());
    let winter = months.resample(&"djf".parse()?, &mean)?;
    assert_values(&winter, &[(11.0 * 31.0 + 12.0 * 31.0 + 13.0 * 28.0) / 90.0]);
    let axis = TimeAxis::of(&winter)?;
    assert_eq!(
        axis.spans().unwrap()[0].map(|end| axis.calendar().date(end).to_string()),
        ["2001-12-01", "2002-03-01"]
    );
    let total = months.resample(&"djf".parse()?, &mean.clone().aggregate(Aggregate::Total))?;
    assert_values(&total, &[11.0 * 31.0 + 12.0 * 31.0 + 13.0 * 28.0]);
    assert_eq!(total.attrs().text("units"), Some("mm"));
    let sum = mean.clone().aggregate(Aggregate::Sum);
    assert_values(
        &months.resample(&"jjas/djfm".parse()?, &sum)?,
        &[26.0, 50.0, 74.0],
    );

    let days = daily(
        (0..100).map(|day| if day == 40 { NAN } else { 1.0 }),
        "mm",
        "standard",
    );
    assert_values(
        &without(&days, 3..4).resample(&Interval::Month, &sum)?,
        &[NAN, 31.0],
    );
    assert_values(
        &without(&days, 3..4).resample(&Interval::Month, &sum.min_valid(0.9))?,
        &[30.0, 27.0, 31.0],
    );
    assert_eq!(
        kind(days.resample(&Interval::Year, &mean)),
        ErrorKind::EmptySelection
    );
    assert_eq!(
        kind(months.resample(&Interval::Day, &mean)),
        ErrorKind::Unsupported
    );
    assert_eq!(
        kind(months.resample(&"djf/fma".parse()?, &mean)),
        ErrorKind::InvalidArgument
    );
    assert_eq!(
        kind(
            months
                .resample(&Interval::Season, &mean)?
                .resample(&Interval::Year, &mean)
        ),
        ErrorKind::Unsupported
    );
    Ok(())
}

#[test]
fn detrending_leaves_the_cycle_and_the_gaps() -> Result<()> {
    let cycle = |day: i32| if day == 7 { NAN } else { f64::from(day % 360) };
    let air = daily(
        (0..1080).map(|day| cycle(day) + 0.01 * f64::from(day)),
        "K",
        "360_day",
    );
    let level = air.detrend(&DetrendOptions::new())?;
    let mean = (3.0 * 359.0 * 180.0 - 7.0) / 1079.0;
    assert_values(
        &level,
        &(0..1080).map(|day| cycle(day) - mean).collect::<Vec<_>>(),
    );
    assert_eq!(
        level.attrs().text("units_metadata"),
        Some("temperature: difference")
    );
    let kept = air.detrend(&DetrendOptions::new().keep_mean(true))?;
    assert_values(
        &kept.isel("time", 360)?,
        &[0.01 * (1079.0 * 540.0 - 7.0) / 1079.0],
    );
    Ok(())
}

#[test]
fn fields_give_the_same_under_any_budget_and_indices_have_trends() -> Result<()> {
    let air = weather().0;
    let values = Array::from_shape_fn((air.len(), 10, 12), |(day, row, column)| {
        air[(day + 31 * row) % air.len()] + column as f64
    });
    let field = DataArray::new("tasmax", ["time", "lat", "lon"], values)?
        .with_axis("lat", (0..10).map(f64::from).collect::<Vec<_>>())?
        .with_axis("lon", (0..12).map(f64::from).collect::<Vec<_>>())?;
    let field =
        dated(field, "K", "days since 2001-01-01", "noleap").transpose(&["lat", "time", "lon"])?;
    let all = |engine: Engine| {
        let warm = ExtremeOptions::new()
            .base(years(2002, 2006))
            .engine(engine.clone());
        Result::<_>::Ok([
            field.anomaly(
                &AnomalyOptions::new()
                    .base(years(2002, 2006))
                    .engine(engine.clone()),
            )?,
            field.climatology(&ClimatologyOptions::new().by(Interval::Day).engine(engine))?,
            field.extreme_index(ExtremeIndex::Wsdi, &warm)?,
        ])
    };
    let (ample, tight) = (
        all(Engine::new())?,
        all(Engine::new().memory(400_000_usize))?,
    );
    assert!(!tight[1].is_loaded());
    for (ample, tight) in ample.iter().zip(&tight) {
        assert_eq!(tight.dims(), field.dims());
        assert_values(tight, &ample.to_vec::<f64>()?);
    }
    assert_values(&tight[2].isel("lat", 0)?.isel("lon", 5)?, &peer("WSDI"));
    let seasons = field.resample(&Interval::Season, &ResampleOptions::new())?;
    let alone = field
        .isel("lat", 3)?
        .isel("lon", 5)?
        .resample(&Interval::Season, &ResampleOptions::new())?;
    assert_values(
        &seasons.isel("lat", 3)?.isel("lon", 5)?,
        &alone.to_vec::<f64>()?,
    );
    let trends = tight[2].trend_map(&TrendOptions::new())?;
    assert_eq!(trends.slope().attrs().text("units"), Some("days/(10 year)"));
    Ok(())
}

#[test]
fn a_value_equals_its_threshold_after_conversion_and_in_any_precision() -> Result<()> {
    let days = |array: &DataArray, threshold| -> Result<Vec<f64>> {
        let count = |index| {
            array
                .extreme_index(index, &beyond(threshold))?
                .to_vec::<f64>()
        };
        Ok([
            count(ExtremeIndex::DaysAbove)?,
            count(ExtremeIndex::DaysBelow)?,
        ]
        .concat())
    };
    let constant = |value: f32, units| daily([f64::from(value); 360], units, "360_day");
    for units in ["K", "degC", "degF"] {
        let freezing = constant(273.15, "K").convert_units(units)?;
        assert_eq!(days(&freezing, "0degC")?, [0.0, 0.0]);
        assert_eq!(days(&freezing, "0.001degC")?, [0.0, 360.0]);
    }
    // Ten tenths, unpacked with a factor that was stored in single precision.
    let unpacked = daily([10.0 * f64::from(0.1_f32); 360], "mm", "360_day");
    assert_eq!(days(&unpacked, "1mm")?, [0.0, 0.0]);
    let anomaly = constant(1e-6, "degC").with_attr("units_metadata", "temperature: difference");
    assert_eq!(days(&anomaly, "0K")?, [360.0, 0.0]);
    Ok(())
}

#[test]
fn amounts_that_cover_only_part_of_each_step_make_no_days() -> Result<()> {
    let hours = series([1.0; 24 * 360], "mm", "hours since 2001-01-01", "360_day");
    let axis = TimeAxis::of(&hours)?;
    let spans = axis
        .instants()
        .iter()
        .map(|&start| [start, start + 3_600_000]);
    let hours = hours.with_coord("time", axis.with_spans(spans.collect()).to_coordinate()?)?;
    let wettest =
        |array: &DataArray| array.extreme_index(ExtremeIndex::Rx1day, &ExtremeOptions::new());
    assert_values(&wettest(&hours)?, &[24.0]);
    let sampled = hours.isel("time", (0..hours.len()).step_by(6).collect::<Vec<_>>())?;
    assert_eq!(kind(wettest(&sampled)), ErrorKind::Unsupported);
    Ok(())
}

#[test]
fn the_total_of_a_rate_per_year_counts_the_calendars_own_years() -> Result<()> {
    let options = ResampleOptions::new().aggregate(Aggregate::Total);
    let total = daily([2.0; 360], "Pg yr-1", "360_day").resample(&Interval::Year, &options)?;
    assert_values(&total, &[2.0]);
    assert_eq!(total.attrs().text("units"), Some("Pg"));
    Ok(())
}
