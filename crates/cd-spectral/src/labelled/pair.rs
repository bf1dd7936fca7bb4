//! Bringing two arrays onto the same steps.

use std::collections::HashMap;

use cd_array::{DataArray, Result, bail};
use cd_cf::internal::DAY;
use cd_cf::internal::{Spacing, Steps};
use cd_cf::{Axes, Cadence, TimeAxis};

use super::along;

/// Two arrays whose positions correspond.
pub(super) struct Pair {
    pub(super) one: DataArray,
    pub(super) other: DataArray,
    pub(super) steps: Steps,
}

impl Pair {
    pub(super) fn new(one: &DataArray, other: &DataArray, dim: Option<&str>) -> Result<Self> {
        let ((mut one, mut steps), (mut other, theirs)) = (along(one, dim)?, along(other, dim)?);
        let dated = matches!(
            (&steps.spacing, &theirs.spacing),
            (Spacing::Dates { .. }, Spacing::Dates { .. })
        );
        if dated {
            let [own, others] = shared_dates([(&one, &steps), (&other, &theirs)])?;
            if own.len() < steps.places.len().max(theirs.places.len()) {
                log::warn!("the {} steps that both inputs have are used", own.len());
            }
            let first = own.iter().map(|&at| steps.places[at]).min().unwrap_or(0);
            let places = own.iter().map(|&at| steps.places[at] - first).collect();
            (one, other) = (one.isel(&steps.dim, own)?, other.isel(&theirs.dim, others)?);
            steps = Steps::new(&steps.dim, steps.spacing, places);
        }
        other = renamed(other, &theirs.dim, &steps.dim)?;
        for role in [Axes::latitude, Axes::longitude, Axes::vertical] {
            let dim = |array: &DataArray| {
                role(&Axes::of(array))
                    .filter(|name| array.has_dim(name))
                    .map(str::to_owned)
            };
            if let (Some(from), Some(to)) = (dim(&other), dim(&one)) {
                other = renamed(other, &from, &to)?;
            }
        }
        for dim in other
            .dims()
            .iter()
            .filter(|dim| !(dated && **dim == steps.dim))
        {
            let difference = match (one.coord(dim), other.coord(dim)) {
                _ if !one.has_dim(dim) => bail!(
                    ExtraDimension,
                    "`{}` has a dimension `{dim}` that `{}` lacks; select along it, or swap the two",
                    other.name(),
                    one.name()
                ),
                (Some(own), Some(theirs)) => own.difference(theirs)?,
                _ => None,
            };
            if let Some(difference) = difference {
                bail!(Mismatch, "the two inputs differ in `{dim}`: {difference}");
            }
        }
        Ok(Self { one, other, steps })
    }
}

fn renamed(array: DataArray, from: &str, to: &str) -> Result<DataArray> {
    match from == to {
        true => Ok(array),
        false => array.without_coord(to).rename(from, to),
    }
}

/// The positions in each array of the dates that both have.
fn shared_dates(both: [(&DataArray, &Steps); 2]) -> Result<[Vec<usize>; 2]> {
    let [own, theirs] = both.map(|(array, steps)| Dates::of(array, steps));
    let (own, theirs) = (own?, theirs?);
    let cadence = own.axis.cadence();
    if cadence != theirs.axis.cadence() {
        bail!(
            Mismatch,
            "the steps of one input are {cadence} and those of the other {}; average both to the same",
            theirs.axis.cadence()
        );
    }
    // Months and years correspond in any two calendars, but days do not.
    if matches!(cadence, Cadence::Fixed(_)) {
        theirs.axis.in_units_of(&own.axis)?;
    }
    let [own_keys, their_keys]: [Vec<i64>; 2] = match cadence {
        Cadence::Months(12) => {
            let [first, second] = TimeAxis::of(both[0].0)?.paired_years(&TimeAxis::of(both[1].0)?);
            [(first, &own), (second, &theirs)]
                .map(|(years, dates)| dates.order.iter().map(|&at| years[at]).collect())
        }
        _ => [own.keys().collect(), theirs.keys().collect()],
    };
    let positions: HashMap<i64, usize> = their_keys
        .into_iter()
        .zip(theirs.order.iter().copied())
        .collect();
    let pairs = own_keys
        .into_iter()
        .zip(&own.order)
        .filter_map(|(key, &at)| Some((at, *positions.get(&key)?)));
    let (first, second): (Vec<usize>, Vec<usize>) = pairs.unzip();
    if first.len() < 2 {
        let [one, other] = [&own, &theirs].map(|dates| {
            dates
                .axis
                .extent()
                .map(|all| format!("{} to {}", all.start(), all.end()))
                .unwrap_or_default()
        });
        bail!(
            Mismatch,
            "the inputs share no steps: one runs from {one}, and the other from {other}"
        );
    }
    Ok([first, second])
}

/// The dates of an array, ascending, and the position of each.
struct Dates {
    axis: TimeAxis,
    order: Vec<usize>,
}

impl Dates {
    fn of(array: &DataArray, steps: &Steps) -> Result<Self> {
        let mut order: Vec<usize> = (0..steps.places.len()).collect();
        order.sort_by_key(|&at| steps.places[at]);
        let axis = TimeAxis::of(array)?;
        let axis = axis.with_instants(order.iter().map(|&at| axis.instants()[at]).collect());
        Ok(Self { axis, order })
    }

    /// A number for each step that does not depend on where in its day, month or year it is stamped.
    fn keys(&self) -> impl Iterator<Item = i64> {
        let (numbers, unit) = match self.axis.cadence() {
            Cadence::Months(step) => (
                self.axis.month_numbers(),
                if step % 12 == 0 { 12 } else { 1 },
            ),
            Cadence::Fixed(DAY..) => (self.axis.instants().to_vec(), DAY),
            _ => (self.axis.instants().to_vec(), 1),
        };
        numbers
            .into_iter()
            .map(move |number| number.div_euclid(unit))
    }
}
