//! Periods: their ends as real dates, and those in the names of files and folders.

use std::ops::RangeInclusive;

use cd_array::{Result, bail};
use cd_cf::{Calendar, DateTime, TimeRange};

pub(super) const CALENDAR: Calendar = Calendar::ProlepticGregorian;

/// The first and the last moment, on days that exist. Either may be open.
pub(super) fn ends(period: &TimeRange) -> Result<[Option<DateTime>; 2]> {
    let real = |date: DateTime| {
        let (year, month) = (date.year(), date.month());
        if !(1..=9999).contains(&year) || !(1..=12).contains(&month) || date.day() == 0 {
            bail!(InvalidArgument, "no archive holds the date {date}");
        }
        let day = date.day().min(CALENDAR.last_day(year, month));
        Ok(DateTime::new(year, month, day).with_millisecond_of_day(date.millisecond_of_day()))
    };
    let [first, last] = [period.start(), period.end()].map(|end| end.map(real).transpose());
    let (first, last) = (first?, last?);
    if first.zip(last).is_some_and(|(first, last)| first > last) {
        bail!(InvalidArgument, "the period {period} ends before it starts");
    }
    Ok([first, last])
}

/// The first and the last day that digits such as `1990`, `199001` or `1990010306` cover.
fn days(digits: &str, years: &RangeInclusive<i32>) -> Option<[DateTime; 2]> {
    if !matches!(digits.len(), 4 | 6 | 8 | 10 | 12 | 14)
        || !digits.bytes().all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    let year = digits[..4].parse().ok().filter(|it| years.contains(it))?;
    let [month, day] = [4, 6].map(|at| digits.get(at..at + 2)?.parse::<u8>().ok());
    let sound = month.is_none_or(|month| (1..=12).contains(&month))
        && day.is_none_or(|day| (1..=31).contains(&day));
    sound.then(|| {
        [(1, 1), (12, 31)].map(|(m, d)| DateTime::new(year, month.unwrap_or(m), day.unwrap_or(d)))
    })
}

/// Whether the dates in `name` all lie to one side of `period`. Only numbers that stand alone and
/// begin with one of `years` count as dates, and of those the most precise.
pub(super) fn excludes(period: &TimeRange, name: &str, years: RangeInclusive<i32>) -> bool {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric());
    let dates: Vec<_> = words
        .filter_map(|word| Some((word.len(), days(word, &years)?)))
        .collect();
    let longest = dates.iter().map(|(len, _)| *len).max();
    let mut dates = dates.iter().filter(|(len, _)| Some(*len) == longest);
    let [start, end] =
        [period.start(), period.end()].map(|end| end.map(|date| date.with_millisecond_of_day(0)));
    longest.is_some()
        && (start.is_some_and(|start| dates.clone().all(|(_, [_, last])| *last < start))
            || end.is_some_and(|end| dates.all(|(_, [first, _])| *first > end)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_kept_unless_their_dates_lie_outside() {
        let period = "1990-02-10..1990-03".parse().unwrap();
        for (name, is_excluded) in [
            ("1989", true),
            ("1990", false),
            ("tmp2m.gdas.199001.grb2", true),
            ("tmp2m.gdas.199002.grb2", false),
            ("pgbh06.gdas.19900206-19900210.tar", false),
            ("pgbh06.gdas.19900201-19900205.tar", true),
            ("e5.128_167_2t.ll025sc.1990040100_1990043023.nc", true),
            ("run.1850.TS.198001-199912.nc", false),
            ("hgt.1000.invariant.nc", false),
        ] {
            assert_eq!(excludes(&period, name, 1700..=2300), is_excluded, "{name}");
        }
    }
}
