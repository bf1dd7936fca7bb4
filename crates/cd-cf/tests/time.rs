//! Calendars, time units, seasons and time axes.

use cd_array::{Coordinate, DataArray, ErrorKind, Result, Values, Variable};
use cd_cf::internal::DAY;
use cd_cf::{Cadence, Calendar, Cf, Season, Selection, TimeAxis, TimeRange, TimeUnits};
use proptest::prelude::*;
use serde_json::Value;

fn series(stamps: impl Into<Values>, units: &str, calendar: &str) -> DataArray {
    let time = Variable::new(["time"], stamps).unwrap();
    let steps: Vec<f64> = (0..time.len()).map(|step| step as f64).collect();
    let time = time
        .with_attr("units", units)
        .with_attr("calendar", calendar);
    DataArray::new("x", ["time"], steps)
        .unwrap()
        .with_coord("time", time)
        .unwrap()
}

fn bounded(array: DataArray, ends: Vec<f64>) -> DataArray {
    let bounds = Values::from_shape_vec(&[array.len(), 2], ends).unwrap();
    let time: Coordinate = array.coord("time").unwrap().clone();
    let time = time
        .with_bounds(Variable::new(["time", "nv"], bounds).unwrap())
        .unwrap();
    array.with_coord("time", time).unwrap()
}

fn dates(array: &DataArray) -> Vec<String> {
    TimeAxis::of(array)
        .unwrap()
        .dates()
        .iter()
        .map(ToString::to_string)
        .collect()
}

fn months(count: i32) -> DataArray {
    series(
        (0..count).collect::<Vec<_>>(),
        "months since 1984-01-16",
        "360_day",
    )
}

#[test]
fn dates_agree_with_cftime() -> Result<()> {
    let cases: Vec<Value> = serde_json::from_str(include_str!("fixtures/dates.json")).unwrap();
    assert_eq!(cases.len(), 42);
    for case in cases {
        let text = |key: &str| case[key].as_str().unwrap();
        let units = TimeUnits::parse(text("units"), text("calendar").parse()?)?;
        for (step, value) in case["values"].as_array().unwrap().iter().enumerate() {
            let date = units.date(value.as_f64().unwrap())?;
            assert_eq!(
                format!("{date:#}"),
                case["dates"][step],
                "{value} {units}, {}",
                text("calendar")
            );
        }
    }
    Ok(())
}

#[test]
fn epochs_are_read_as_archives_write_them() -> Result<()> {
    for (units, calendar, value, expected) in [
        ("days since 1850", "NoLeap", 59.0, "1850-03-01"),
        ("Days Since 1850-2", "360", 30.0, "1850-03-01"),
        (
            "hour since 0000-01-01 00:00:00",
            "standard",
            366.0,
            "0000-01-16 06:00:00",
        ),
        (
            "days since 14-JAN-1980 14:00",
            "Gregorian",
            1.0,
            "1980-01-15 14:00:00",
        ),
        (
            "minutes since 2000-01-01T05:30+0530",
            "standard",
            0.0,
            "2000-01-01",
        ),
        (
            "seconds since 19700101 000000 UTC",
            "standard",
            60.0,
            "1970-01-01 00:01:00",
        ),
        (
            "3 hours since 2000-01-01_06:00:00",
            "standard",
            2.0,
            "2000-01-01 12:00:00",
        ),
        ("months since 2000-01-31", "standard", 1.0, "2000-02-29"),
        ("months since 1960-01-01", "360", -0.5, "1959-12-16"),
        ("years since 2000-01-01", "standard", 0.08333, "2000-02-01"),
        (
            "days since -4712-01-01 12:00",
            "julian",
            366.0,
            "-4711-01-01 12:00:00",
        ),
        (
            "day as %Y%m%d.%f",
            "standard",
            19_850_116.5,
            "1985-01-16 12:00:00",
        ),
    ] {
        assert_eq!(
            TimeUnits::parse(units, calendar.parse()?)?
                .date(value)?
                .to_string(),
            expected,
            "{units}"
        );
    }
    for units in [
        "days",
        "metres since 2000",
        "days since then",
        "days since 2001-02-29",
        "days since 2000-13",
    ] {
        assert_eq!(
            TimeUnits::parse(units, Calendar::Standard)
                .unwrap_err()
                .kind(),
            ErrorKind::Metadata
        );
    }
    assert!(
        TimeUnits::parse("days since 2000", Calendar::Standard)?
            .date(1e30)
            .is_err()
    );
    Ok(())
}

#[test]
fn single_precision_midnights_stay_on_their_day() {
    // At this size f32 steps by 256 seconds, so it misses every other midnight by 128.
    let stamps = [36_949.0, 36_951.0]
        .map(|day: f64| (day * 86_400.0) as f32)
        .to_vec();
    assert_eq!(
        dates(&series(stamps, "seconds since 1900-01-01", "standard")),
        ["2001-03-01", "2001-03-03"]
    );
    assert_eq!(
        dates(&series(
            vec![(13.0 / 24.0) as f32],
            "days since 2000",
            "julian"
        )),
        ["2000-01-01 13:00:00"]
    );
}

#[test]
fn sound_bounds_date_a_step_and_unsound_ones_do_not() {
    let end_stamped = || series(vec![31.0, 59.0, 90.0], "days since 2001-01-01", "noleap");
    let sound = bounded(end_stamped(), vec![0.0, 31.0, 31.0, 59.0, 59.0, 90.0]);
    assert_eq!(
        dates(&sound),
        ["2001-01-16 12:00:00", "2001-02-15", "2001-03-16 12:00:00"]
    );
    assert_eq!(
        TimeAxis::of(&sound).unwrap().durations(),
        [31.0, 28.0, 31.0]
    );
    assert_eq!(
        cd_cf::internal::describe_selection(&sound.isel("time", 0).unwrap()),
        "Jan 2001"
    );
    for ends in [
        vec![0.0; 6],
        [0.0, 90.0].repeat(3),
        vec![500.0, 531.0, 531.0, 559.0, 559.0, 590.0],
    ] {
        assert_eq!(dates(&bounded(end_stamped(), ends)), dates(&end_stamped()));
    }
}

#[test]
fn cadences_survive_absent_and_wandering_steps() {
    let of = |stamps: Vec<f64>| {
        TimeAxis::of(&series(stamps, "days since 2001-01-01", "standard")).unwrap()
    };
    for (stamps, cadence, places) in [
        (vec![30.0, 58.0, 119.0], Cadence::Months(1), vec![0, 1, 3]),
        (
            vec![0.0, 30.4375, 60.875, 91.3125],
            Cadence::Months(1),
            vec![0, 1, 2, 3],
        ),
        (
            vec![14.0, 104.0, 195.0, 379.0],
            Cadence::Months(3),
            vec![0, 1, 2, 4],
        ),
        (
            vec![10.0, 600.0, 900.0, 1600.0],
            Cadence::Months(12),
            vec![0, 1, 2, 4],
        ),
        (
            vec![0.0, 1.0, 2.5, 3.5, 6.5],
            Cadence::Fixed(DAY),
            vec![0, 1, 2, 3, 6],
        ),
        (
            vec![0.0, 0.25, 0.5, 1.0],
            Cadence::Fixed(DAY / 4),
            vec![0, 1, 2, 4],
        ),
    ] {
        let axis = of(stamps);
        assert_eq!((axis.cadence(), axis.places()), (cadence, Some(places)));
    }
    assert_eq!(
        of(vec![0.0, 0.1, 3.0, 7.5, 20.0]).cadence(),
        Cadence::Irregular
    );
    let january = 2001 * 12;
    assert_eq!(
        of(vec![0.0, 30.4375, 60.875]).month_numbers(),
        [january, january + 1, january + 2]
    );
}

#[test]
fn seasons_parse_and_belong_to_the_year_they_end_in() -> Result<()> {
    for (text, shown) in [
        ("ndjfm", "NDJFM"),
        ("1,2,12", "DJF"),
        ("7", "Jul"),
        ("jan,jul", "Jan,Jul"),
        ("Annual", "annual"),
    ] {
        let season: Season = text.parse()?;
        assert_eq!(
            (season.to_string().as_str(), shown.parse::<Season>()?),
            (shown, season)
        );
    }
    for text in ["xyz", "j", "0,1", "13", ""] {
        assert!(
            text.parse::<Season>()
                .unwrap_err()
                .to_string()
                .contains("djf")
        );
    }
    let winter = months(36).select(&Selection::new().season(Season::DJF).year(1985))?;
    assert_eq!(dates(&winter), ["1984-12-16", "1985-01-16", "1985-02-16"]);
    let in_range = months(36).select(&Selection::new().season(Season::DJF).time(1985..=1985))?;
    assert_eq!(dates(&in_range), ["1985-01-16", "1985-02-16", "1985-12-16"]);
    Ok(())
}

#[test]
fn a_season_is_recognised_in_data_that_another_tool_selected() -> Result<()> {
    let winters = months(36).isel("time", [0, 1, 11, 12, 13, 23, 24, 25])?;
    assert_eq!(TimeAxis::of(&winters)?.season(), Some(Season::DJF));
    assert_eq!(TimeAxis::of(&months(36))?.season(), None);
    assert_eq!(TimeAxis::of(&months(7))?.season(), None);
    Ok(())
}

#[test]
fn ranges_cover_partial_dates_and_clamp_absent_days() -> Result<()> {
    let kept = |range: &str| {
        months(24)
            .select(&Selection::new().time(range.parse::<TimeRange>()?))?
            .to_vec::<f64>()
    };
    assert_eq!(kept("1985-11..")?, [22.0, 23.0]);
    assert_eq!(kept("..1984-02")?, [0.0, 1.0]);
    assert_eq!(kept("1984-01-31..1984-03-31")?, [1.0, 2.0]);
    assert_eq!(kept("1984-05-16")?, [4.0]);
    let error = kept("2020..2030").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::EmptySelection);
    assert!(
        error.to_string().contains("from 1984-01-16 to 1985-12-16"),
        "{error}"
    );
    assert_eq!(
        kept("1990..1980").unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
    Ok(())
}

#[test]
fn steps_epochs_and_dates_beyond_all_reason_are_refused() {
    let parse = |units: &str| TimeUnits::parse(units, Calendar::Standard);
    for step in ["inf days", "nan days", "1e305 years", "1e-320 ns", "0 days"] {
        let error = parse(&format!("{step} since 2000-01-01")).unwrap_err();
        assert!(error.to_string().contains("not a unit of time"), "{error}");
    }
    let error = parse("days since 100000000-12-31 23:00 -05:00").unwrap_err();
    assert!(error.to_string().contains("95 million years"), "{error}");
    for (step, value) in [("days", 3e10), ("years", 9e7)] {
        let units = parse(&format!("{step} since 90000000-01-01")).unwrap();
        assert!(units.date(-value).is_ok());
        assert_eq!(units.date(value).unwrap_err().kind(), ErrorKind::Metadata);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_date_that_is_read_survives_being_written(
        text in r"-?[0-9]{1,8}([-/][01]?[0-9](-[0-3]?[0-9]([ T][0-2]?[0-9](:[0-6][0-9](\.[0-9]{1,4})?){0,2}Z?)?)?)?",
    ) {
        for date in text.parse::<TimeRange>().iter().flat_map(|range| [range.start(), range.end()]) {
            prop_assert_eq!(date.unwrap().to_string().parse::<TimeRange>()?.start(), date);
        }
    }

    #[test]
    fn a_season_survives_being_written(months in prop::collection::vec(1..=12_u8, 1..20)) {
        let season = Season::from_months(&months)?;
        prop_assert_eq!(season.to_string().parse::<Season>()?, season);
    }

    #[test]
    fn instants_and_dates_round_trip(day in -40_000_000..40_000_000_i64, clock in 0..DAY, which in 0..6_usize) {
        use Calendar::*;
        let calendar = [Standard, ProlepticGregorian, Julian, NoLeap, AllLeap, Day360][which];
        let instant = day * DAY + clock;
        prop_assert_eq!(calendar.instant(calendar.date(instant)).unwrap(), instant);
    }

    #[test]
    fn no_text_or_value_panics(text in "[-+0-9:. TZ/é]{0,24}", value: f64) {
        for step in ["days", "months", "1e7 years"] {
            let units = TimeUnits::parse(&format!("{step} since {text}"), Calendar::Standard);
            if let Ok(date) = units.and_then(|units| units.date(value)) {
                prop_assert!((1..=12).contains(&date.month()));
            }
        }
        prop_assert!(text.parse::<TimeRange>().is_err() || text.contains(|c: char| c.is_ascii_digit() || c == '.'));
    }
}

#[test]
fn months_keep_their_length_reversed_or_thinned() -> Result<()> {
    let year = series(
        (0..12).collect::<Vec<i32>>(),
        "months since 2001-01-15",
        "noleap",
    );
    assert_eq!(
        TimeAxis::of(&year.isel("time", [2, 1, 0])?)?.durations(),
        [31.0, 28.0, 31.0]
    );
    let thinned = year.select(&Selection::new().season("2,8".parse()?))?;
    assert_eq!(TimeAxis::of(&thinned)?.durations(), [28.0, 31.0]);
    Ok(())
}

#[test]
fn a_range_is_shown_as_it_can_be_read_again() {
    for (text, shown) in [
        ("1980-06-01..1999", "1980-06-01..1999-12-31"),
        ("1980-06-01T06..", "1980-06-01T06:00:00.."),
        ("..1980-06-01T00:00", "..1980-06-01T00:00:59"),
    ] {
        let range: cd_cf::TimeRange = text.parse().unwrap();
        assert_eq!(range.to_string(), shown);
        assert_eq!(shown.parse::<cd_cf::TimeRange>().unwrap(), range);
    }
}

#[test]
fn climatological_bounds_that_follow_each_other_for_years_are_a_series() {
    let axis = |months: i32, years_in_each: i32| {
        let ends =
            (0..months).flat_map(|month| [30 * month, 30 * month + 30 + 360 * (years_in_each - 1)]);
        let stamps: Vec<i32> = (1..=months).map(|month| 30 * month).collect();
        let array = bounded(
            series(stamps, "days since 2000-01-01", "360_day"),
            ends.map(f64::from).collect(),
        );
        let mut time = array.coord("time").unwrap().clone();
        time.hints_mut().set("climatology", 1_u8);
        TimeAxis::from_coordinate("time", &time).unwrap()
    };
    assert!(
        axis(12, 1).is_climatology()
            && axis(12, 30).is_climatology()
            && axis(24, 30).is_climatology()
    );
    assert!(!axis(24, 1).is_climatology());
    assert_eq!(axis(24, 1).dates()[0].month(), 1);
}
