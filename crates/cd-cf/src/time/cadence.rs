//! How far apart the steps of a time axis are meant to be.

use std::fmt;

use super::{Calendar, DAY};

/// The spacing of a time axis. Steps may be absent without changing it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cadence {
    /// A whole number of calendar months: 1 for monthly data, 12 for yearly.
    Months(i64),
    /// A number of milliseconds.
    Fixed(i64),
    /// No one spacing fits, or there are fewer than two steps.
    Irregular,
}

impl fmt::Display for Cadence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Months(1) => f.write_str("monthly"),
            Self::Months(12) => f.write_str("yearly"),
            Self::Months(n) if n % 12 == 0 => write!(f, "every {} years", n / 12),
            Self::Months(n) => write!(f, "every {n} months"),
            Self::Fixed(DAY) => f.write_str("daily"),
            Self::Fixed(3_600_000) => f.write_str("hourly"),
            Self::Fixed(step) if step > DAY => write!(f, "every {} days", step as f64 / DAY as f64),
            Self::Fixed(step) if step % 3_600_000 == 0 => {
                write!(f, "every {} hours", step / 3_600_000)
            }
            Self::Fixed(step) => write!(f, "every {} seconds", step as f64 / 1000.0),
            Self::Irregular => f.write_str("irregular"),
        }
    }
}

/// A cadence, and each step's count on it: month numbers, or fixed steps from the first.
pub(super) struct Counted {
    pub(super) cadence: Cadence,
    pub(super) counts: Vec<i64>,
}

/// Finds the cadence of strictly ascending `instants`.
pub(super) fn count(instants: &[i64], calendar: Calendar) -> Option<Counted> {
    let mut gaps: Vec<i64> = instants.windows(2).map(|pair| pair[1] - pair[0]).collect();
    gaps.sort_unstable();
    let least = *gaps.first().filter(|&&least| least > 0)?;
    let usual = gaps[(gaps.len() - 1) / 2];
    let monthly = (usual >= 25 * DAY)
        .then(|| by_months(instants, calendar, usual))
        .flatten();
    monthly.or_else(|| by_step(instants, usual)).or_else(|| {
        // Any dates at all are whole multiples of a small enough step.
        by_step(instants, least).filter(|_| usual <= 4 * least)
    })
}

fn ascending(counts: &[i64]) -> bool {
    counts.is_sorted_by(|a, b| a < b)
}

fn by_months(instants: &[i64], calendar: Calendar, usual: i64) -> Option<Counted> {
    let month = calendar.days_per_year() / 12.0 * DAY as f64;
    let named: Vec<i64> = instants
        .iter()
        .map(|&t| calendar.date(t).month_number())
        .collect();
    let agrees = |i: usize| {
        let elapsed = (instants[i] - instants[i - 1]) as f64 / month;
        (elapsed - (named[i] - named[i - 1]) as f64).abs() < 0.6
    };
    let counts = if ascending(&named) && (1..named.len()).all(agrees) {
        Some(named.clone())
    } else {
        // Stamps a twelfth of a year apart wander to and fro over the start of a month.
        let elapsed: Vec<f64> = instants
            .iter()
            .map(|t| (t - instants[0]) as f64 / month)
            .collect();
        let mut firsts: Vec<i64> = named
            .iter()
            .zip(&elapsed)
            .map(|(name, months)| name - months.round() as i64)
            .collect();
        firsts.sort_unstable();
        let first = firsts[firsts.len() - 1];
        let counts: Vec<i64> = elapsed
            .iter()
            .map(|months| first + months.round() as i64)
            .collect();
        let steady = elapsed
            .iter()
            .all(|months| (months - months.round()).abs() < 0.3);
        (steady && ascending(&counts)).then_some(counts)
    };
    let step = |counts: &[i64]| {
        counts
            .windows(2)
            .fold(0, |step, pair| gcd(step, pair[1] - pair[0]))
    };
    let years: Vec<i64> = named.iter().map(|month| month.div_euclid(12)).collect();
    let yearly = usual > 270 * DAY && ascending(&years);
    match counts {
        Some(counts) if !yearly || step(&counts) % 12 == 0 => Some(Counted {
            cadence: Cadence::Months(step(&counts)),
            counts,
        }),
        // One value a year, each dated when it happened.
        _ if yearly => {
            let counts: Vec<i64> = years.iter().map(|year| 12 * year + 6).collect();
            Some(Counted {
                cadence: Cadence::Months(step(&counts)),
                counts,
            })
        }
        _ => None,
    }
}

fn by_step(instants: &[i64], step: i64) -> Option<Counted> {
    let mut counts = vec![0];
    for pair in instants.windows(2) {
        // Daily data may move their stamps from midnight to noon between files.
        let days = pair[1].div_euclid(DAY) - pair[0].div_euclid(DAY);
        let exact = (pair[1] - pair[0]) as f64 / step as f64;
        let steps = match exact.round() {
            whole if whole >= 1.0 && (exact - whole).abs() <= 0.4 => whole as i64,
            _ if step == DAY && days > 0 => days,
            _ => return None,
        };
        counts.push(counts[counts.len() - 1] + steps);
    }
    Some(Counted {
        cadence: Cadence::Fixed(step),
        counts,
    })
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
