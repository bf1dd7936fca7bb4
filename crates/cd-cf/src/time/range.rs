//! A span of calendar dates.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use cd_array::{Error, Result, bail, error};

use super::date::WrittenDate;
use super::{Calendar, DAY, DateTime};

/// A span of dates, ends included. Either end may be open.
///
/// A partial date covers its whole period, and a day that the calendar lacks is clamped.
///
/// ```
/// use cd_cf::{Calendar, DateTime, TimeRange};
///
/// let range: TimeRange = "1980-06..1999".parse()?;
/// assert!(range.contains(DateTime::new(1999, 12, 30), Calendar::Day360));
/// assert!(!range.contains(DateTime::new(1980, 5, 30), Calendar::Day360));
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TimeRange {
    first: Option<DateTime>,
    last: Option<DateTime>,
}

impl TimeRange {
    /// The first moment, unless that end is open.
    pub fn start(&self) -> Option<DateTime> {
        self.first
    }

    /// The last moment, unless that end is open. A whole month ends on day 31, in any calendar.
    pub fn end(&self) -> Option<DateTime> {
        self.last
    }

    /// Whether `date` lies in the range.
    pub fn contains(&self, date: DateTime, calendar: Calendar) -> bool {
        let clamp = |end: DateTime| {
            let day = end.day().min(calendar.last_day(end.year(), end.month()));
            DateTime::new(end.year(), end.month(), day)
                .with_millisecond_of_day(end.millisecond_of_day())
        };
        self.first.is_none_or(|first| clamp(first) <= date)
            && self.last.is_none_or(|last| date <= last)
    }
}

impl FromStr for TimeRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = |end: &str| match end.trim() {
            "" if text.contains("..") => Ok(None),
            end => WrittenDate::parse(end)
                .filter(|date| date.zone == 0)
                .map(Some)
                .ok_or_else(|| {
                    error!(
                        InvalidArgument,
                        "`{end}` is not a date such as 1980, 1980-06 or 1980-06-15, nor a period \
                         such as 1991..2020"
                    )
                }),
        };
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let (first, last) = (parse(first)?.map(|d| d.first), parse(last)?.map(|d| d.last));
        if first.zip(last).is_some_and(|(first, last)| first > last) {
            bail!(InvalidArgument, "the period `{text}` ends before it starts");
        }
        Ok(Self { first, last })
    }
}

/// Whole calendar years.
impl From<RangeInclusive<i32>> for TimeRange {
    fn from(years: RangeInclusive<i32>) -> Self {
        let last = DateTime::new(*years.end(), 12, 31).with_millisecond_of_day(DAY - 1);
        (DateTime::new(*years.start(), 1, 1)..=last).into()
    }
}

impl From<RangeInclusive<DateTime>> for TimeRange {
    fn from(dates: RangeInclusive<DateTime>) -> Self {
        Self {
            first: Some(*dates.start()),
            last: Some(*dates.end()),
        }
    }
}

impl fmt::Display for TimeRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // An end that takes in its whole day needs no time, nor its whole second a fraction.
        let end = |end: Option<DateTime>, edge: i64| match end {
            None => String::new(),
            Some(date) => match date.millisecond_of_day() {
                time if time == edge => date.with_millisecond_of_day(0).to_string(),
                time if time % 1000 == edge % 1000 => {
                    format!("{:#}", date.with_millisecond_of_day(time - time % 1000))
                }
                _ => format!("{date:#}"),
            },
        };
        write!(f, "{}..{}", end(self.first, 0), end(self.last, DAY - 1))
    }
}
