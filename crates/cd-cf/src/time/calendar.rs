//! The CF calendars: which dates exist, and how far apart they are.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail};

use super::{DAY, DateTime};

/// A calendar of the CF conventions (section 4.4). Years are astronomical: year 0 exists.
///
/// ```
/// use cd_cf::internal::{DAY};
/// use cd_cf::{Calendar, DateTime};
///
/// let at = |day| Calendar::Standard.instant(DateTime::new(1582, 10, day));
/// assert_eq!(at(15)? - at(4)?, DAY);
/// assert!(at(10).is_err());
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Calendar {
    /// Julian up to 1582-10-04, then Gregorian from 1582-10-15.
    #[default]
    Standard,
    /// Gregorian at all times.
    ProlepticGregorian,
    /// A leap year every fourth year.
    Julian,
    /// 365 days in every year.
    NoLeap,
    /// 366 days in every year.
    AllLeap,
    /// Twelve months of 30 days.
    Day360,
}

const LAST_JULIAN_DAY: (i32, u8, u8) = (1582, 10, 4);
const FIRST_GREGORIAN_DAY: (i32, u8, u8) = (1582, 10, 15);

impl Calendar {
    /// The length of the year in which trends are measured: 365.25 days in the real-world calendars.
    pub fn days_per_year(self) -> f64 {
        match self {
            Self::NoLeap => 365.0,
            Self::AllLeap => 366.0,
            Self::Day360 => 360.0,
            _ => 365.25,
        }
    }

    /// Whether some years are longer than others.
    pub fn has_leap_years(self) -> bool {
        matches!(
            self,
            Self::Standard | Self::ProlepticGregorian | Self::Julian
        )
    }

    /// The number of the last day of a month.
    pub fn last_day(self, year: i32, month: u8) -> u8 {
        match month {
            _ if self == Self::Day360 => 30,
            2 => 28 + u8::from(self.is_leap(year)),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
    }

    /// Milliseconds from 0000-01-01 to `date`. Fails if the calendar lacks the date.
    pub fn instant(self, date: DateTime) -> Result<i64> {
        let (year, month, day) = (date.year(), date.month(), date.day());
        let skipped = self == Self::Standard
            && (year, month, day) > LAST_JULIAN_DAY
            && (year, month, day) < FIRST_GREGORIAN_DAY;
        if skipped
            || !(1..=12).contains(&month)
            || !(1..=self.last_day(year, month)).contains(&day)
            || year.unsigned_abs() > 100_000_000
        {
            bail!(Metadata, "the {self} calendar has no {date}");
        }
        Ok(self.day_number(year, month, day) * DAY + date.millisecond_of_day())
    }

    /// The date at an [`instant`](Self::instant).
    pub fn date(self, instant: i64) -> DateTime {
        let number = instant.div_euclid(DAY);
        let (year, month, day) = FIRST_GREGORIAN_DAY;
        let rules = match self {
            Self::Standard if number < self.day_number(year, month, day) => Self::Julian,
            Self::Standard => Self::ProlepticGregorian,
            other => other,
        };
        let number = if self == Self::Standard && rules == Self::Julian {
            number + 2
        } else {
            number
        };
        let mean_year = if rules == Self::ProlepticGregorian {
            365.2425
        } else {
            rules.days_per_year()
        };
        let mut year = (number as f64 / mean_year).floor() as i32 + 1;
        while rules.day_number(year, 1, 1) > number {
            year -= 1;
        }
        let (mut month, mut left) = (1, number - rules.day_number(year, 1, 1));
        while left >= i64::from(rules.last_day(year, month)) {
            left -= i64::from(rules.last_day(year, month));
            month += 1;
        }
        DateTime::new(year, month, left as u8 + 1).with_millisecond_of_day(instant.rem_euclid(DAY))
    }

    /// The instant at which a [month number](DateTime::month_number) starts.
    #[doc(hidden)]
    pub fn month_start(self, month_number: i64) -> i64 {
        let month_number = month_number.clamp(-1_200_000_000, 1_200_000_000);
        let (year, month) = (month_number.div_euclid(12), month_number.rem_euclid(12) + 1);
        self.day_number(year as i32, month as u8, 1) * DAY
    }

    fn is_leap(self, year: i32) -> bool {
        match self {
            Self::AllLeap => true,
            Self::NoLeap | Self::Day360 => false,
            Self::Standard if year <= 1582 => year % 4 == 0,
            Self::Julian => year % 4 == 0,
            _ => year % 4 == 0 && (year % 100 != 0 || year % 400 == 0),
        }
    }

    /// Days from 0000-01-01 (the Gregorian one, in the standard calendar).
    fn day_number(self, year: i32, month: u8, day: u8) -> i64 {
        let y = i64::from(year);
        let every = |n: i64| (y + n - 1).div_euclid(n);
        let new_year = match self {
            Self::Standard if (year, month, day) < FIRST_GREGORIAN_DAY => {
                // The Julian year 0 starts two days before the Gregorian one.
                return Self::Julian.day_number(year, month, day) - 2;
            }
            Self::Standard | Self::ProlepticGregorian => {
                365 * y + every(4) - every(100) + every(400)
            }
            Self::Julian => 365 * y + every(4),
            Self::NoLeap => 365 * y,
            Self::AllLeap => 366 * y,
            Self::Day360 => 360 * y,
        };
        let earlier: i64 = (1..month)
            .map(|month| i64::from(self.last_day(year, month)))
            .sum();
        new_year + earlier + i64::from(day) - 1
    }
}

impl FromStr for Calendar {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(
            match name.trim().to_lowercase().replace([' ', '-'], "_").as_str() {
                "standard" | "gregorian" | "utc" => Self::Standard,
                "proleptic_gregorian" | "tai" => Self::ProlepticGregorian,
                "julian" => Self::Julian,
                "noleap" | "no_leap" | "365_day" | "365_days" | "365" => Self::NoLeap,
                "all_leap" | "366_day" | "366_days" | "366" => Self::AllLeap,
                "360_day" | "360_days" | "360" => Self::Day360,
                _ => bail!(
                    Metadata,
                    "the calendar `{name}` is none of standard, proleptic_gregorian, julian, noleap, \
                 all_leap and 360_day"
                ),
            },
        )
    }
}

impl fmt::Display for Calendar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Standard => "standard",
            Self::ProlepticGregorian => "proleptic_gregorian",
            Self::Julian => "julian",
            Self::NoLeap => "noleap",
            Self::AllLeap => "all_leap",
            Self::Day360 => "360_day",
        })
    }
}
