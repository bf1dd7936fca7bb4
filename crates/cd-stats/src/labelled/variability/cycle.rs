//! Which steps share a place in the annual cycle.

use cd_array::{Result, bail};
use cd_cf::{Cadence, Calendar, DAY, DateTime, TimeAxis};

use super::steps::{Along, Measure};
use crate::labelled::regular::require_distinct;

/// The parts into which the year is cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Whole,
    Month,
    /// Of so many milliseconds.
    Fixed(i64),
}

/// The phases of a set of steps, each of which loses its own mean.
#[derive(Clone, Debug)]
pub(crate) struct Cycle {
    part: Part,
    /// The parts of the year that occur, in ascending order.
    occurring: Vec<i64>,
    /// The phase of each step.
    pub(crate) phases: Vec<usize>,
}

impl Cycle {
    pub(crate) fn of(along: &Along, keep: bool) -> Result<Self> {
        let Measure::Dates(axis) = &along.measure else {
            return Self::cut(along, Part::Whole);
        };
        require_distinct(axis)?;
        let mut instants = axis.instants().to_vec();
        instants.sort_unstable();
        let part = match axis.with_instants(instants).cadence() {
            _ if keep => Part::Whole,
            Cadence::Months(months) if months % 12 == 0 => Part::Whole,
            // Monthly means would leave a sawtooth in finer steps, which can be their leading mode.
            Cadence::Fixed(step) if step < 28 * DAY => Part::Fixed(step),
            _ => Part::Month,
        };
        let cycle = Self::cut(along, part)?;
        if cycle.len() > 1 && cycle.phases.len() < 2 * cycle.len() {
            log::warn!(
                "the steps do not cover the annual cycle twice, so only their mean is removed"
            );
            return Self::cut(along, Part::Whole);
        }
        let mut counts = vec![0; cycle.len()];
        cycle.phases.iter().for_each(|&phase| counts[phase] += 1);
        let alone = counts.iter().filter(|&&count| count == 1).count();
        if alone > 0 && cycle.len() > 1 {
            log::warn!(
                "{alone} steps are alone in their part of the year, so their anomalies are zero"
            );
        }
        Ok(cycle)
    }

    fn cut(along: &Along, part: Part) -> Result<Self> {
        let mut occurring = part.of_each(along)?;
        occurring.sort_unstable();
        occurring.dedup();
        let cycle = Self {
            part,
            occurring,
            phases: Vec::new(),
        };
        Ok(Self {
            phases: cycle.phases_of(along)?,
            ..cycle
        })
    }

    /// The number of phases.
    pub(crate) fn len(&self) -> usize {
        self.occurring.len()
    }

    /// The phase of each step of other data. Fails for one that this cycle lacks.
    pub(super) fn phases_of(&self, along: &Along) -> Result<Vec<usize>> {
        let phase = |part: i64| match self.occurring.binary_search(&part) {
            Ok(phase) => Ok(phase),
            Err(_) => bail!(
                Mismatch,
                "a step falls in a part of the year for which the EOFs have no mean; select the same season, or project anomalies"
            ),
        };
        self.part.of_each(along)?.into_iter().map(phase).collect()
    }
}

impl Part {
    fn of_each(self, along: &Along) -> Result<Vec<i64>> {
        Ok(match (self, &along.measure) {
            (Self::Whole, Measure::Dates(axis)) => vec![0; axis.len()],
            (Self::Whole, Measure::Numbers { values, .. }) => vec![0; values.len()],
            (Self::Month, Measure::Dates(axis)) => axis
                .month_numbers()
                .iter()
                .map(|number| number.rem_euclid(12))
                .collect(),
            (Self::Fixed(step), Measure::Dates(axis)) => parts_of_year(axis, step),
            _ => bail!(
                MissingAxis,
                "`{}` has no dates to remove the annual cycle by; project anomalies instead",
                along.dim
            ),
        })
    }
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
