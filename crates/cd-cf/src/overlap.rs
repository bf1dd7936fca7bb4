//! Steps that stand for the same time.

use std::collections::HashSet;
use std::str::FromStr;

use cd_array::{Error, Result, bail};

use crate::internal::DAY;
use crate::{Cadence, TimeAxis};

/// What to keep where the same dates occur twice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overlap {
    /// Nothing: it is an error that names both inputs.
    #[default]
    Refuse,
    /// The steps of the input that starts first; within one input, the earlier of the two.
    First,
    /// The steps of the input that starts last; within one input, the later of the two.
    Last,
}

impl FromStr for Overlap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_lowercase().as_str() {
            "first" => Ok(Self::First),
            "last" => Ok(Self::Last),
            _ => bail!(
                InvalidArgument,
                "`{text}` is no rule for overlaps; choose first or last"
            ),
        }
    }
}

/// One step of one input.
#[derive(Clone, Copy)]
struct Step {
    input: usize,
    /// Its position once the inputs are laid end to end.
    position: usize,
    instant: i64,
    span: [i64; 2],
}

impl Step {
    fn repeats(&self, other: &Self) -> bool {
        let ([a, b], [c, d]) = (self.span, other.span);
        let shared = b.min(d) - a.max(c);
        let covers = self.input != other.input && shared > 0 && 2 * shared >= (b - a).min(d - c);
        self.instant == other.instant || covers
    }
}

/// The length of the steps of each input, where nothing but their stamps can tell.
fn lengths(axes: &[&TimeAxis]) -> Vec<Cadence> {
    let mut all: Vec<i64> = axes
        .iter()
        .flat_map(|axis| axis.instants())
        .copied()
        .collect();
    all.sort_unstable();
    let mut gaps: Vec<i64> = all.windows(2).map(|pair| pair[1] - pair[0]).collect();
    gaps.sort_unstable();
    let monthly = gaps.get(gaps.len() / 2).is_some_and(|&gap| gap >= 25 * DAY);
    // Files of one step that are monthly but for a stray one: a sound axis needs no such guess.
    let strays = monthly && !matches!(axes[0].with_instants(all).cadence(), Cadence::Months(_));
    // Three or more files that take turns, one for each month or each hour, do not overlap.
    let firsts = || axes.iter().filter_map(|axis| Some(*axis.extent()?.start()));
    let by_month = firsts()
        .map(|date| date.month())
        .collect::<HashSet<_>>()
        .len()
        > 2;
    let by_hour = firsts()
        .map(|date| date.millisecond_of_day())
        .collect::<HashSet<_>>()
        .len()
        > 2;
    let length = |axis: &&TimeAxis| match axis.cadence() {
        Cadence::Irregular if strays && axis.len() == 1 => Cadence::Months(1),
        Cadence::Months(2..) if by_month => Cadence::Months(1),
        Cadence::Fixed(DAY) if by_hour => Cadence::Irregular,
        cadence => cadence,
    };
    axes.iter().map(length).collect()
}

/// The positions of the steps to keep, in the order of their dates. `axes` must not be empty, and
/// are in the order in which they start; `names` says what to call them.
pub(crate) fn steps_in_order(
    axes: &[&TimeAxis],
    names: &[&str],
    overlap: Overlap,
) -> Result<Vec<usize>> {
    let mut steps = Vec::new();
    for (input, (axis, length)) in axes.iter().zip(lengths(axes)).enumerate() {
        let start = |month: i64| axis.calendar().month_start(month);
        for (i, (&instant, month)) in axis.instants().iter().zip(axis.month_numbers()).enumerate() {
            let span = match (
                axis.spans().map(|spans| spans[i]).filter(|[a, b]| a < b),
                length,
            ) {
                (Some(span), _) => span,
                (_, Cadence::Months(12..)) => {
                    [0, 12].map(|end| start(month - month.rem_euclid(12) + end))
                }
                (_, Cadence::Months(_)) => [start(month), start(month + 1)],
                // Two files may each hold a few far-apart steps, so only short ones are given a length.
                (_, Cadence::Fixed(step @ ..=DAY)) => {
                    [0, step].map(|end| instant - instant.rem_euclid(step) + end)
                }
                _ => [instant; 2],
            };
            steps.push(Step {
                input,
                position: steps.len(),
                instant,
                span,
            });
        }
    }
    steps.sort_by_key(|step| step.instant);
    let mut kept: Vec<Step> = Vec::new();
    for step in steps {
        match kept.last_mut().filter(|last| last.repeats(&step)) {
            None => kept.push(step),
            Some(last) if overlap == Overlap::Refuse => {
                let (a, b, date) = (
                    names[last.input],
                    names[step.input],
                    axes[0].calendar().date(step.instant),
                );
                if last.input == step.input {
                    bail!(Overlap, "{a} holds {date} twice");
                }
                bail!(Overlap, "{a} and {b} overlap: both hold {date}");
            }
            Some(last) if (step.position > last.position) == (overlap == Overlap::Last) => {
                *last = step
            }
            Some(_) => {}
        }
    }
    Ok(kept.into_iter().map(|step| step.position).collect())
}
