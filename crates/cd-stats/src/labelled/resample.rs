//! The means over months and seasons that trends and spectra start from.

use std::ops::Range;
use std::str::FromStr;

use cd_array::{Error, Result, bail};
use cd_cf::{Cadence, Season};

use super::group_mean::{Gaps, group_mean};
use super::metadata::record_method;
use super::regular::Dated;

/// How steps count in a mean over time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeWeights {
    /// By their [durations](cd_cf::TimeAxis::durations).
    #[default]
    Duration,
    /// All alike.
    None,
}

impl TimeWeights {
    pub(super) fn of(self, axis: &cd_cf::TimeAxis) -> Vec<f64> {
        if self == Self::Duration {
            axis.durations()
        } else {
            vec![1.0; axis.len()]
        }
    }
}

impl FromStr for TimeWeights {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_lowercase().as_str() {
            "duration" => Ok(Self::Duration),
            "none" => Ok(Self::None),
            _ => bail!(
                InvalidArgument,
                "`{text}` are no time weights; choose duration or none"
            ),
        }
    }
}

/// What becomes of a month that the record starts or ends within.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PartMonths {
    Keep,
    Drop,
}

/// The steps of one mean, and the instants at which it starts and ends.
struct Group {
    steps: Range<usize>,
    span: [i64; 2],
}

/// The runs of equal `keys`, each with its key.
pub(super) fn runs(keys: &[i64]) -> impl Iterator<Item = (i64, Range<usize>)> {
    keys.chunk_by(|a, b| a == b).scan(0, |end, run| {
        *end += run.len();
        Some((run[0], *end - run.len()..*end))
    })
}

impl Dated {
    /// The mean of the valid values of each month that has steps.
    pub(super) fn by_month(&self, weights: TimeWeights, ends: PartMonths) -> Result<Self> {
        let (calendar, instants) = (self.axis.calendar(), self.axis.instants());
        let months: Vec<i64> = self
            .axis
            .dates()
            .iter()
            .map(|date| date.month_number())
            .collect();
        let span = |month: i64| [month, month + 1].map(|month| calendar.month_start(month));
        let mut groups: Vec<Group> = runs(&months)
            .map(|(month, steps)| Group {
                steps,
                span: span(month),
            })
            .collect();
        let cadence = self.axis.cadence();
        log::warn!("the steps ({cadence}) are averaged to months, each over its valid steps");
        if let (Cadence::Fixed(step), Some(values)) = (
            cadence,
            self.array.as_values().filter(|v| v.shape().len() == 1),
        ) {
            let values = values.clone().into_vec::<f64>()?;
            let valid = |group: &Group| {
                values[group.steps.clone()]
                    .iter()
                    .filter(|x| x.is_finite())
                    .count() as i64
            };
            let thin = |group: &&Group| {
                valid(group) > 0 && 2 * valid(group) * step < group.span[1] - group.span[0]
            };
            if let count @ 1.. = groups.iter().filter(thin).count() {
                log::warn!("{count} monthly means rest on under half of their month");
            }
        }
        if let Cadence::Fixed(step) = cadence {
            let (first, last) = (instants[0], instants[instants.len() - 1]);
            // Hours may be stamped at their end, but a stamp on the 2nd is never the first day's.
            let lead = if step < cd_cf::internal::DAY {
                step + 1
            } else {
                step
            };
            let whole =
                |group: &Group| first - group.span[0] < lead && group.span[1] - last <= step;
            if ends == PartMonths::Drop {
                groups.retain(whole);
            } else if !groups.iter().all(whole) {
                log::warn!(
                    "the record starts or ends within a month, whose mean is of the days there are"
                );
            }
        }
        self.averaged(groups, weights, Gaps::Skip, "monthly means")
    }

    /// The mean of each complete `season` of monthly or coarser steps.
    pub(super) fn by_season(&self, season: Season, weights: TimeWeights) -> Result<Self> {
        let (calendar, months) = (self.axis.calendar(), self.axis.month_numbers());
        let step = if let Cadence::Months(step) = self.axis.cadence() {
            step
        } else {
            1
        };
        let years: Vec<i64> = months.iter().map(|&month| season.year_of(month)).collect();
        let complete = runs(&years).filter_map(|(year, steps)| {
            let all: Vec<i64> = season.months_of(year).collect();
            let expected = all
                .iter()
                .filter(|&month| (month - months[steps.start]) % step == 0);
            let span = [*all.first()?, all.last()? + 1].map(|month| calendar.month_start(month));
            (expected.count() == steps.len()).then_some(Group { steps, span })
        });
        let groups: Vec<Group> = complete.collect();
        let dropped = match runs(&years).count() - groups.len() {
            0 => String::new(),
            count => format!("; {count} incomplete left out"),
        };
        log::warn!(
            "the steps are averaged to {} {season} means{dropped}",
            groups.len()
        );
        self.averaged(groups, weights, Gaps::Spoil, &format!("{season} means"))
    }

    fn averaged(
        &self,
        groups: Vec<Group>,
        weights: TimeWeights,
        gaps: Gaps,
        what: &str,
    ) -> Result<Self> {
        if groups.is_empty() {
            bail!(
                TooShort,
                "the {} steps give no complete {what}; select a longer period",
                self.axis.len()
            );
        }
        let (steps, spans) = groups
            .into_iter()
            .map(|group| (group.steps, group.span))
            .unzip();
        let means = group_mean(&self.array, &self.dim, steps, weights.of(&self.axis), gaps)?;
        let mut averaged = self.with_steps(means, self.axis.with_spans(spans))?;
        record_method(
            &mut averaged.array,
            &format!("{}: mean", self.axis.name()),
            what,
        );
        Ok(averaged)
    }
}
