//! Which part of the year each step falls in.

use std::fmt;

use cd_cf::internal::DAY;
use cd_cf::{Cadence, Calendar, DateTime, Season, TimeAxis};

/// The parts into which the year is cut.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum YearPart {
    Whole,
    Month,
    /// Of so many milliseconds.
    Fixed(i64),
    Seasons(Vec<Season>),
}

impl YearPart {
    /// The finest parts that steps of this `cadence` fill.
    pub(super) fn fitting(cadence: Cadence) -> Self {
        match cadence {
            Cadence::Months(months) if months % 12 == 0 => Self::Whole,
            // Monthly means would leave a sawtooth in finer steps, which can be their leading mode.
            Cadence::Fixed(step) if step < 28 * DAY => Self::Fixed(step),
            _ => Self::Month,
        }
    }

    /// The part of each step, from 0; -1 outside all seasons.
    pub(super) fn of_each(&self, axis: &TimeAxis) -> Vec<i64> {
        let months = || {
            axis.month_numbers()
                .into_iter()
                .map(|number| number.rem_euclid(12))
        };
        match self {
            Self::Whole => vec![0; axis.len()],
            Self::Month => months().collect(),
            Self::Fixed(step) => parts_of_year(axis, *step),
            Self::Seasons(seasons) => months()
                .map(|month| {
                    seasons
                        .iter()
                        .position(|season| season.contains(month as u8 + 1))
                })
                .map(|at| at.map_or(-1, |at| at as i64))
                .collect(),
        }
    }
}

impl fmt::Display for YearPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole => f.write_str("year"),
            Self::Month => f.write_str("month"),
            Self::Fixed(DAY) => f.write_str("calendar day"),
            Self::Fixed(..DAY) => f.write_str("calendar day and time of day"),
            Self::Fixed(step) => write!(f, "{} days of the year", *step as f64 / DAY as f64),
            Self::Seasons(seasons) if seasons[..] == [Season::ANNUAL] => f.write_str("year"),
            Self::Seasons(_) => f.write_str("season"),
        }
    }
}

/// The distinct `parts` in ascending order, and the place of each among them.
pub(super) fn ranked(parts: &[i64]) -> (Vec<i64>, Vec<usize>) {
    let mut occurring = parts.to_vec();
    occurring.sort_unstable();
    occurring.dedup();
    let place = |part: &i64| occurring.partition_point(|other| other < part);
    let phases = parts.iter().map(place).collect();
    (occurring, phases)
}

/// The number of whole `step`s from New Year to each date. 29 February counts as the 28th, and a
/// part that the year's end cuts short joins the one before.
fn parts_of_year(axis: &TimeAxis, step: i64) -> Vec<i64> {
    let calendar = if axis.calendar().has_leap_years() {
        Calendar::NoLeap
    } else {
        axis.calendar()
    };
    let days_before = |month: u8| {
        (1..month)
            .map(|earlier| i64::from(calendar.last_day(1, earlier)))
            .sum::<i64>()
    };
    let last = days_before(13) * DAY / step - 1;
    let part = |date: DateTime| {
        let day = days_before(date.month())
            + i64::from(date.day().min(calendar.last_day(1, date.month())))
            - 1;
        ((day * DAY + date.millisecond_of_day()) / step).min(last)
    };
    axis.dates().into_iter().map(part).collect()
}
