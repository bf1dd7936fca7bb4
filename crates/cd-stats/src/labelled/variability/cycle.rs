//! Which steps share a place in the annual cycle.

use cd_array::{Result, bail};

use super::steps::{Along, Measure};
use crate::labelled::year_part::{YearPart, ranked};

/// The phases of a set of steps, each of which loses its own mean.
#[derive(Clone, Debug)]
pub(crate) struct Cycle {
    part: YearPart,
    /// The parts of the year that occur, in ascending order.
    occurring: Vec<i64>,
    /// The phase of each step.
    pub(crate) phases: Vec<usize>,
}

impl Cycle {
    pub(crate) fn of(along: &Along, keep: bool) -> Result<Self> {
        let Measure::Dates(axis) = &along.measure else {
            return Self::cut(along, YearPart::Whole);
        };
        axis.require_distinct()?;
        let mut instants = axis.instants().to_vec();
        instants.sort_unstable();
        let part = match keep {
            true => YearPart::Whole,
            false => YearPart::fitting(axis.with_instants(instants).cadence()),
        };
        let cycle = Self::cut(along, part)?;
        if cycle.len() > 1 && cycle.phases.len() < 2 * cycle.len() {
            log::warn!(
                "the steps do not cover the annual cycle twice, so only their mean is removed"
            );
            return Self::cut(along, YearPart::Whole);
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

    fn cut(along: &Along, part: YearPart) -> Result<Self> {
        let (occurring, phases) = ranked(&parts_of(along, &part)?);
        Ok(Self {
            part,
            occurring,
            phases,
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
        parts_of(along, &self.part)?
            .into_iter()
            .map(phase)
            .collect()
    }
}

fn parts_of(along: &Along, part: &YearPart) -> Result<Vec<i64>> {
    Ok(match (part, &along.measure) {
        (_, Measure::Dates(axis)) => part.of_each(axis),
        (YearPart::Whole, Measure::Numbers { values, .. }) => vec![0; values.len()],
        _ => bail!(
            MissingAxis,
            "`{}` has no dates to remove the annual cycle by; project anomalies instead",
            along.dim
        ),
    })
}
