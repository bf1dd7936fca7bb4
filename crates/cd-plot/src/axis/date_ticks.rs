//! Round dates for an axis, in any calendar.

use cd_cf::internal::DAY;
use cd_cf::{Calendar, DateTime};

use crate::ticks::{Tick, multiples, round_step};

const SECOND: i64 = 1000;
const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;
pub(crate) const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];

/// Ticks between two instants, at least about `least` milliseconds apart. Those of a `cycle` name no year.
pub(crate) fn date_ticks(
    calendar: Calendar,
    cycle: bool,
    low: f64,
    high: f64,
    least: f64,
) -> Vec<Tick> {
    let [first, last] = [low, high].map(|instant| calendar.date(instant as i64));
    // Year 0 marks a climatology, which belongs to no year.
    let undated = cycle
        || calendar.date(low.midpoint(high) as i64).year() == 0 && high - low < 450.0 * DAY as f64;
    let year = |date: DateTime| {
        if undated {
            String::new()
        } else {
            format!(" {}", date.year())
        }
    };
    let month = |date: DateTime| format!("{}{}", MONTHS[usize::from(date.month() - 1)], year(date));
    let day = |date: DateTime| format!("{} {}", date.day(), month(date));
    let fitting = |steps: &[i64], unit: i64| {
        steps
            .iter()
            .copied()
            .find(|step| (step * unit) as f64 >= least)
    };
    let every = |step: i64| {
        multiples(low, high, step as f64)
            .into_iter()
            .map(|instant| instant.round() as i64)
    };
    let month_starts = |step: f64| {
        let months = multiples(
            first.month_number() as f64,
            last.month_number() as f64,
            step,
        );
        months
            .into_iter()
            .map(|month| calendar.month_start(month as i64))
    };
    let ticks = |instants: &mut dyn Iterator<Item = i64>, label: &dyn Fn(DateTime) -> String| {
        let tick = |instant| Tick {
            value: instant as f64,
            label: label(calendar.date(instant)),
        };
        instants
            .map(tick)
            .filter(|tick| (low..=high).contains(&tick.value))
            .collect()
    };

    let clock = [
        SECOND,
        10 * SECOND,
        MINUTE,
        10 * MINUTE,
        30 * MINUTE,
        HOUR,
        3 * HOUR,
        6 * HOUR,
        12 * HOUR,
    ];
    if let Some(step) = fitting(&clock, 1) {
        ticks(&mut every(step), &|date| {
            let time = date.millisecond_of_day();
            let seconds = if step < MINUTE {
                format!(":{:02}", time % MINUTE / SECOND)
            } else {
                String::new()
            };
            format!(
                "{} {:02}:{:02}{seconds}",
                day(date),
                time / HOUR,
                time % HOUR / MINUTE
            )
        })
    } else if let Some(step) = fitting(&[1, 2, 5, 10, 15], DAY) {
        // Each month starts afresh, and drops a tick that would crowd the next month's first.
        let is_round = |&instant: &i64| {
            let date = calendar.date(instant);
            let left =
                i64::from(calendar.last_day(date.year(), date.month())) - i64::from(date.day()) + 1;
            i64::from(date.day() - 1) % step == 0 && 4 * left >= 3 * step
        };
        ticks(&mut every(DAY).filter(is_round), &day)
    } else if let Some(step) = fitting(&[1, 2, 3, 6], 30 * DAY) {
        ticks(&mut month_starts(step as f64), &month)
    } else {
        let years = round_step((least / (365 * DAY) as f64).max(1.0), &[1.0, 2.0, 5.0]).round();
        ticks(&mut month_starts(12.0 * years), &|date| {
            date.year().to_string().replace('-', "−")
        })
    }
}

/// Instants in words, as briefly as their spacing allows. Those of a `cycle` name no year.
pub(crate) fn date_names(calendar: Calendar, cycle: bool, instants: &[f64]) -> Vec<String> {
    let days = super::steps(instants)
        .first()
        .map_or(0.0, |step| step / DAY as f64);
    let name = |&instant: &f64| {
        let date = calendar.date(instant as i64);
        let month = MONTHS[usize::from(date.month() - 1)];
        let month = if cycle {
            month.into()
        } else {
            format!("{month} {}", date.year())
        };
        match days {
            359.0.. => date.year().to_string(),
            27.5.. => month,
            1.0.. => format!("{} {month}", date.day()),
            _ => date.to_string(),
        }
    };
    let names: Vec<String> = instants.iter().map(name).collect();
    match names.windows(2).all(|pair| pair[0] != pair[1]) {
        true => names,
        false => instants
            .iter()
            .map(|instant| calendar.date(*instant as i64).to_string())
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(calendar: &str, start: DateTime, days: f64) -> Vec<String> {
        let calendar: Calendar = calendar.parse().unwrap();
        let (low, span) = (calendar.instant(start).unwrap() as f64, days * DAY as f64);
        date_ticks(calendar, false, low, low + span, span / 4.0)
            .into_iter()
            .map(|tick| tick.label)
            .collect()
    }

    #[test]
    fn ticks_follow_the_calendar() {
        let start = DateTime::new(2000, 2, 28);
        assert_eq!(
            labels("360_day", start, 2.5),
            ["28 Feb 2000", "29 Feb 2000", "30 Feb 2000"]
        );
        assert_eq!(
            labels("noleap", start, 2.5),
            ["28 Feb 2000", "1 Mar 2000", "2 Mar 2000"]
        );
        assert_eq!(
            labels("standard", start, 300.0),
            ["Apr 2000", "Jul 2000", "Oct 2000"]
        );
        assert_eq!(
            labels("standard", start, 13_000.0),
            ["2010", "2020", "2030"]
        );
        assert_eq!(labels("standard", start, 0.6)[1], "28 Feb 2000 06:00");
        assert_eq!(
            labels("standard", DateTime::new(0, 1, 16), 335.0),
            ["Apr", "Jul", "Oct"]
        );
    }
}
