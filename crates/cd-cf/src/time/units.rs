//! Units such as `days since 1850-01-01`: between numbers and instants.

use std::fmt;

use cd_array::{DType, Result, bail, error};

use super::date::WrittenDate;
use super::{Calendar, DAY, DateTime};

const HOUR: i64 = 3_600_000;
/// Dates further than this (95 million years) from their epoch or from year 0 are taken for
/// garbage. So the distance between any two fits an `i64`.
const FURTHEST: f64 = 3e18;
/// So are steps shorter than this (an attosecond).
const SHORTEST: f64 = 1e-15;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    /// A number of milliseconds.
    Fixed(f64),
    /// A number of calendar months.
    Months(f64),
    /// CDO's `day as %Y%m%d.%f`.
    Digits,
}

impl Step {
    /// The most milliseconds that it lasts.
    fn longest(self) -> f64 {
        match self {
            Self::Fixed(unit) => unit,
            Self::Months(months) => months * 31.0 * DAY as f64,
            Self::Digits => DAY as f64,
        }
    }
}

/// The units of a time coordinate, in their calendar.
///
/// `months since` and `years since` step by calendar months.
///
/// ```
/// use cd_cf::{Calendar, TimeUnits};
///
/// let units = TimeUnits::parse("months since 1958-1-1", Calendar::NoLeap)?;
/// assert_eq!(units.date(13.5)?.to_string(), "1959-02-15");
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeUnits {
    step: Step,
    epoch: i64,
    calendar: Calendar,
}

impl TimeUnits {
    /// Whether `units` claims to count from a date, even one that does not parse.
    pub fn is_date(units: &str) -> bool {
        split(units).is_some() || is_digits(units)
    }

    /// Parses `units`. Fails if the step is no unit of time or the calendar lacks the epoch.
    pub fn parse(units: &str, calendar: Calendar) -> Result<Self> {
        if is_digits(units) {
            let epoch = calendar.instant(DateTime::new(1970, 1, 1))?;
            return Ok(Self {
                step: Step::Digits,
                epoch,
                calendar,
            });
        }
        let Some((step, epoch)) = split(units) else {
            bail!(
                Metadata,
                "the time units `{units}` are not like `days since 1850-01-01`"
            );
        };
        let step = parse_step(step)
            .ok_or_else(|| error!(Metadata, "`{step}` in `{units}` is not a unit of time"))?;
        let epoch = WrittenDate::parse(epoch)
            .ok_or_else(|| error!(Metadata, "`{epoch}` in `{units}` is not a date"))?;
        let local = calendar
            .instant(epoch.first)
            .map_err(|error| error.context(units))?;
        let epoch = local - epoch.zone;
        if epoch.abs() > FURTHEST as i64 {
            bail!(
                Metadata,
                "the date in `{units}` is more than 95 million years away"
            );
        }
        Ok(Self {
            step,
            epoch,
            calendar,
        })
    }

    /// The calendar.
    pub fn calendar(&self) -> Calendar {
        self.calendar
    }

    /// The date that `value` stands for. Fails if it is missing or absurdly far from the epoch.
    pub fn date(&self, value: f64) -> Result<DateTime> {
        Ok(self.calendar.date(self.instant(value, DType::F64)?))
    }

    /// The instant of a `value` that was stored as `dtype`.
    ///
    /// It is the roundest one (day, hour, minute, second) that the type cannot tell from `value`,
    /// so that a midnight stored in `f32` does not fall on the day before.
    pub(super) fn instant(&self, value: f64, dtype: DType) -> Result<i64> {
        let single = (value as f32).abs();
        let doubt = match dtype {
            DType::F32 => f64::from(single.next_up() - single) / 2.0,
            _ => value.abs() * f64::EPSILON,
        };
        let unit = self.step.longest();
        let garbage = || error!(Metadata, "the time value {value:e} is not a date");
        if value.is_nan() || (value * unit).abs() > FURTHEST {
            return Err(garbage());
        }
        let instant = match self.step {
            Step::Fixed(unit) => self.epoch + (value * unit).round() as i64,
            Step::Months(months) => {
                self.after_months(value * months, months * (2.0 * doubt).max(1e-3))
            }
            Step::Digits => {
                let digits = value.floor() as i64;
                let (month, day) = ((digits / 100 % 100) as u8, (digits % 100) as u8);
                let date = DateTime::new((digits / 10_000) as i32, month, day);
                self.calendar.instant(date)? + (value.fract() * unit).round() as i64
            }
        };
        if instant.abs() > FURTHEST as i64 {
            return Err(garbage());
        }
        let rounded = [DAY, DAY / 2, DAY / 4, HOUR, HOUR / 2, 60_000, 1000]
            .map(|unit| (instant + unit / 2).div_euclid(unit) * unit);
        let close = |round: &i64| (round - instant).abs() as f64 <= doubt * unit;
        Ok(rounded.into_iter().find(close).unwrap_or(instant))
    }

    fn after_months(&self, months: f64, doubt: f64) -> i64 {
        // A twelfth of a year is often written with a few digits only.
        let near = (months - months.round()).abs() <= doubt;
        let months = if near { months.round() } else { months };
        let epoch = self.calendar.date(self.epoch).month_number();
        let into_month = self.epoch - self.calendar.month_start(epoch);
        let after = |months: i64| {
            let [start, end] =
                [0, 1].map(|later| self.calendar.month_start(epoch + months + later));
            (start + into_month).min(end - DAY + into_month % DAY)
        };
        let whole = months.floor();
        let (from, to) = (after(whole as i64), after(whole as i64 + 1));
        from + ((months - whole) * (to - from) as f64).round() as i64
    }

    /// Whether the step is a calendar month or year, whose length varies.
    pub(crate) fn steps_by_months(&self) -> bool {
        matches!(self.step, Step::Months(_))
    }

    /// Units that every reader takes alike: days, hours, minutes or seconds.
    pub(super) fn portable(self) -> Self {
        let step = match self.step {
            Step::Fixed(unit) if unit < 1000.0 => 1000.0,
            Step::Fixed(unit) if step_name(unit).is_some() => unit,
            _ => DAY as f64,
        };
        // Only the model calendars and the proleptic one have a year 0 in other readers.
        let real = matches!(self.calendar, Calendar::Standard | Calendar::Julian);
        let epoch = if real {
            self.epoch.max(self.calendar.month_start(12))
        } else {
            self.epoch
        };
        Self {
            step: Step::Fixed(step),
            epoch,
            ..self
        }
    }

    /// The number that stands for `instant` in the [`portable`](Self::portable) units.
    pub(super) fn value(&self, instant: i64) -> f64 {
        let portable = self.portable();
        let unit = if let Step::Fixed(unit) = portable.step {
            unit
        } else {
            DAY as f64
        };
        (instant - portable.epoch) as f64 / unit
    }
}

impl fmt::Display for TimeUnits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let epoch = format!("{:#}", self.calendar.date(self.epoch)).replace('T', " ");
        match self.step {
            Step::Fixed(unit) => match step_name(unit) {
                Some(name) => write!(f, "{name} since {epoch}"),
                None => write!(f, "{} seconds since {epoch}", unit / 1000.0),
            },
            Step::Months(1.0) => write!(f, "months since {epoch}"),
            Step::Months(months) => write!(f, "{months} months since {epoch}"),
            Step::Digits => f.write_str("day as %Y%m%d.%f"),
        }
    }
}

fn step_name(unit: f64) -> Option<&'static str> {
    let names = [
        (DAY, "days"),
        (HOUR, "hours"),
        (60_000, "minutes"),
        (1000, "seconds"),
    ];
    names
        .into_iter()
        .find(|&(length, _)| length as f64 == unit)
        .map(|(_, name)| name)
}

fn is_digits(units: &str) -> bool {
    units.trim() == "day as %Y%m%d.%f"
}

/// The step and the epoch.
fn split(units: &str) -> Option<(&str, &str)> {
    let lower = units.to_ascii_lowercase();
    let (step, epoch) = [" since ", " after ", " from ", " ref "]
        .iter()
        .find_map(|word| {
            lower
                .find(word)
                .map(|at| (&units[..at], &units[at + word.len()..]))
        })?;
    (lower.contains(" since ") || parse_step(step).is_some()).then_some((step.trim(), epoch.trim()))
}

fn parse_step(text: &str) -> Option<Step> {
    let lower = text.trim().to_lowercase();
    let (count, name) = match lower.split_once(' ') {
        Some((count, name)) => (count.parse().ok()?, name.trim()),
        None => (1.0, lower.as_str()),
    };
    let fixed = |milliseconds: f64| Some(Step::Fixed(count * milliseconds));
    let step = match if name.len() > 2 {
        name.strip_suffix('s').unwrap_or(name)
    } else {
        name
    } {
        "nanosecond" | "ns" => fixed(1e-6),
        "microsecond" | "usec" | "us" => fixed(1e-3),
        "millisecond" | "millisec" | "msec" | "ms" => fixed(1.0),
        "second" | "sec" | "s" => fixed(1e3),
        "minute" | "min" => fixed(6e4),
        "hour" | "hr" | "h" => fixed(HOUR as f64),
        "day" | "d" => fixed(DAY as f64),
        "week" => fixed(7.0 * DAY as f64),
        "common_year" => fixed(365.0 * DAY as f64),
        "month" | "mon" | "calendar_month" => Some(Step::Months(count)),
        "year" | "yr" | "calendar_year" => Some(Step::Months(12.0 * count)),
        _ => None,
    };
    step.filter(|step| (SHORTEST..=FURTHEST).contains(&step.longest()))
}
