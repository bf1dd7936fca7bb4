//! A date and time of day, in no calendar in particular.

use std::fmt;

use super::DAY;

/// A date and time, to the millisecond. A [`Calendar`](crate::Calendar) says whether it exists.
///
/// It displays as `1985-01-16`, or `1985-01-16 12:00:00` after midnight.
/// The alternate form (`{:#}`) is always `1985-01-16T00:00:00`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DateTime {
    year: i32,
    month: u8,
    day: u8,
    millisecond: u32,
}

/// The month, from 1 to 12, of a [month number](DateTime::month_number).
pub fn month_of_year(month_number: i64) -> u8 {
    month_number.rem_euclid(12) as u8 + 1
}

impl DateTime {
    /// Midnight at the start of a day. Months and days count from 1.
    pub fn new(year: i32, month: u8, day: u8) -> Self {
        Self {
            year,
            month,
            day,
            millisecond: 0,
        }
    }

    /// The same day at another time, which is kept within the day.
    #[must_use]
    pub fn with_millisecond_of_day(self, millisecond: i64) -> Self {
        Self {
            millisecond: millisecond.clamp(0, DAY - 1) as u32,
            ..self
        }
    }

    /// The year.
    pub fn year(self) -> i32 {
        self.year
    }

    /// The month, from 1 to 12.
    pub fn month(self) -> u8 {
        self.month
    }

    /// The day of the month, from 1.
    pub fn day(self) -> u8 {
        self.day
    }

    /// Milliseconds since midnight.
    pub fn millisecond_of_day(self) -> i64 {
        self.millisecond.into()
    }

    /// Months since January of year 0.
    #[doc(hidden)]
    pub fn month_number(self) -> i64 {
        12 * i64::from(self.year) + i64::from(self.month) - 1
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.year < 0 { "-" } else { "" };
        write!(
            f,
            "{sign}{:04}-{:02}-{:02}",
            self.year.unsigned_abs(),
            self.month,
            self.day
        )?;
        if self.millisecond == 0 && !f.alternate() {
            return Ok(());
        }
        let (seconds, fraction) = (self.millisecond / 1000, self.millisecond % 1000);
        let separator = if f.alternate() { 'T' } else { ' ' };
        write!(
            f,
            "{separator}{:02}:{:02}:{:02}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        )?;
        if fraction != 0 {
            write!(f, ".{fraction:03}")?;
        }
        Ok(())
    }
}

/// A date as it was written, which may stop after the year or any later field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WrittenDate {
    /// The first moment that the text covers. Its day may be one that a calendar lacks.
    pub(super) first: DateTime,
    /// The last moment that the text covers, on day 31 where it names no day.
    pub(super) last: DateTime,
    /// Milliseconds by which the zone is ahead of UTC.
    pub(super) zone: i64,
}

const MONTH_NAMES: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];

/// The number of the month whose English name starts with the three letters `name`.
pub(super) fn month_by_name(name: &str) -> Option<u8> {
    MONTH_NAMES
        .iter()
        .position(|month| name.eq_ignore_ascii_case(month))
        .map(|i| i as u8 + 1)
}

impl WrittenDate {
    /// Reads `1-1-1 0:0:0.0`, `1980`, `1980-06`, `19800614`, `14-JAN-1980`, ISO 8601 and zones.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let starts_clock = |&(at, c): &(usize, char)| {
            c.is_whitespace()
                || (matches!(c, 'T' | 't' | '_' | 'Z' | 'z')
                    && text[..at].ends_with(|c: char| c.is_ascii_digit()))
        };
        let end = text
            .char_indices()
            .find(starts_clock)
            .map_or(text.len(), |(at, _)| at);
        let (year, month, day) = parse_day(&text[..end])?;
        let rest = text[end..]
            .strip_prefix(['T', 't', '_'])
            .unwrap_or(&text[end..])
            .trim_start();
        let end = rest
            .find(|c: char| !matches!(c, '0'..='9' | ':' | '.'))
            .unwrap_or(rest.len());
        let (start, length) = parse_clock(&rest[..end])?;
        let valid = month.is_none_or(|month| (1..=12).contains(&month))
            && day.map_or(end == 0, |day| (1..=31).contains(&day));
        valid.then_some(Self {
            first: DateTime::new(year, month.unwrap_or(1), day.unwrap_or(1))
                .with_millisecond_of_day(start),
            last: DateTime::new(year, month.unwrap_or(12), day.unwrap_or(31))
                .with_millisecond_of_day(start + length - 1),
            zone: parse_zone(rest[end..].trim())?,
        })
    }
}

fn digits<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| text.parse().ok())?
}

fn parse_day(text: &str) -> Option<(i32, Option<u8>, Option<u8>)> {
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let fields: Vec<&str> = text.split(['-', '/']).collect();
    let (year, month, day) = match fields[..] {
        [packed] if packed.len() == 8 && packed.is_ascii() => (
            &packed[..4],
            Some(digits(&packed[4..6])?),
            Some(&packed[6..]),
        ),
        [year] => (year, None, None),
        [year, month] => (year, Some(digits(month)?), None),
        [day, name, year] if year.len() == 4 && month_by_name(name).is_some() => {
            (year, month_by_name(name), Some(day))
        }
        [year, month, day] => (year, Some(digits(month)?), Some(day)),
        _ => return None,
    };
    let day = day.map_or(Some(None), |day| digits(day).map(Some))?;
    Some((sign * digits::<i32>(year)?, month, day))
}

/// The millisecond of the day at which a clock time starts, and how many it covers.
fn parse_clock(text: &str) -> Option<(i64, i64)> {
    let fields: Vec<&str> = match text.len() {
        0 => return Some((0, DAY)),
        4 | 6 if digits::<u32>(text).is_some() => (0..text.len())
            .step_by(2)
            .map(|at| &text[at..at + 2])
            .collect(),
        _ => text.split(':').collect(),
    };
    let scales = [(3_600_000, 24.0), (60_000, 60.0), (1000, 60.0)];
    let mut start = 0;
    for (field, (unit, limit)) in fields.iter().zip(scales) {
        let value = field.parse::<f64>().ok().filter(|value| *value < limit)?;
        start += (value * unit as f64).round() as i64;
    }
    Some((start, scales.get(fields.len() - 1)?.0))
}

fn parse_zone(text: &str) -> Option<i64> {
    let lower = text.to_lowercase();
    let named = ["utc", "gmt", "z"]
        .iter()
        .find_map(|name| lower.strip_prefix(name));
    let offset = named.unwrap_or(&lower).trim();
    if offset.is_empty() {
        return Some(0);
    }
    let sign = if offset.starts_with('-') { -1 } else { 1 };
    let offset = offset.strip_prefix(['-', '+']).unwrap_or(offset);
    let (hours, minutes) = match offset.split_once(':') {
        Some(fields) => fields,
        None if offset.len() > 2 => offset.split_at_checked(offset.len() - 2)?,
        None => (offset, "0"),
    };
    let (hours, minutes) = (digits::<i64>(hours)?, digits::<i64>(minutes)?);
    (hours < 24 && minutes < 60).then(|| sign * (60 * hours + minutes) * 60_000)
}
