//! The indices of one series of days.

use std::ops::Range;

use cd_array::{Result, bail};

use super::{ExtremeIndex, ExtremeOptions, Spells};

/// The fewest days of a warm or a cold spell.
const SPELL: usize = 6;

/// `index` for each of the `years`, which are ranges of the consecutive `days`.
///
/// Each day has one of the `thresholds`, in the same units; an index without a threshold ignores them.
/// A day is missing if it or its threshold is not finite. It then ends a spell, and adds nothing to a
/// sum. Of the `options`, only those on spells and missing days apply. Fails if thresholds are lacking,
/// or a year is empty or lies beyond the days.
pub fn extreme_index(
    index: ExtremeIndex,
    days: &[f64],
    thresholds: &[f64],
    years: &[Range<usize>],
    options: &ExtremeOptions,
) -> Result<Vec<f64>> {
    use ExtremeIndex::*;

    let compares = index.has_threshold();
    if compares && thresholds.len() != days.len() {
        bail!(
            Mismatch,
            "{} days have {} thresholds",
            days.len(),
            thresholds.len()
        );
    }
    if let Some(year) = years
        .iter()
        .find(|year| year.is_empty() || year.end > days.len())
    {
        bail!(
            InvalidArgument,
            "{year:?} is no year among {} days",
            days.len()
        );
    }
    let valid = |day: &usize| days[*day].is_finite() && (!compares || thresholds[*day].is_finite());
    let counts = |day: &usize| valid(day) && index.counts(days[*day], thresholds[*day]);
    let values = |within: Range<usize>| within.filter(valid).map(|day| days[day]);
    let of_year = |year: &Range<usize>| {
        if year.len() - values(year.clone()).count() > options.allowed_gaps(year.len())
            || values(year.clone()).next().is_none()
        {
            return f64::NAN;
        }
        let counted = || year.clone().filter(counts);
        let total = || counted().fold(0.0, |sum, day| sum + days[day]);
        let reach = match options.spells_of(index) {
            Spells::Cut => year.clone(),
            Spells::Span => 0..days.len(),
        };
        let spells = || spells(year.clone(), reach.clone(), counts);
        match index {
            DaysAbove | DaysBelow => counted().count() as f64,
            Rx1day | Txx => values(year.clone()).fold(f64::NAN, f64::max),
            Tnn => values(year.clone()).fold(f64::NAN, f64::min),
            Rx5day => year
                .clone()
                .map(|last| values(last.saturating_sub(4)..last + 1).sum())
                .fold(f64::NAN, f64::max),
            Prcptot => total(),
            Sdii => total() / counted().count() as f64,
            Cdd | Cwd => match &spells()[..] {
                [only] if only.start <= year.start && only.end > year.end => f64::NAN,
                all => {
                    let ended = all.iter().filter(|spell| spell.end <= year.end);
                    ended.map(Range::len).max().unwrap_or(0) as f64
                }
            },
            Wsdi | Csdi => {
                let long = spells().into_iter().filter(|spell| spell.len() >= SPELL);
                let inside =
                    long.map(|spell| spell.end.min(year.end) - spell.start.max(year.start));
                inside.sum::<usize>() as f64
            }
        }
    };
    Ok(years.iter().map(of_year).collect())
}

/// The runs of days that count and touch `year`, followed as far as `reach`.
fn spells(
    year: Range<usize>,
    reach: Range<usize>,
    counts: impl Fn(&usize) -> bool,
) -> Vec<Range<usize>> {
    let (mut all, mut next) = (Vec::new(), year.start);
    while let Some(day) = (next..year.end).find(&counts) {
        let before = (reach.start..day).rev().take_while(&counts).count();
        next = day + (day..reach.end).take_while(&counts).count();
        all.push(day - before..next);
    }
    all
}
