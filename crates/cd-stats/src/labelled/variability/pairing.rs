//! Bringing a second array onto the steps and the cells of a first.

use std::collections::HashMap;

use cd_array::{DataArray, Result, bail};
use cd_cf::internal::DAY;
use cd_cf::{Cadence, TimeAxis};

use super::steps::{Along, Measure, Steps};

/// Two arrays whose positions correspond.
pub(super) struct Pair {
    pub(super) one: DataArray,
    pub(super) other: DataArray,
    pub(super) steps: Steps,
}

impl Pair {
    pub(super) fn new(one: &DataArray, other: &DataArray, key: Option<&str>) -> Result<Self> {
        let (own, theirs) = (Along::of(one, key)?, Along::of(other, key)?);
        let (mut one, mut other, mut steps) = (one.clone(), other.clone(), Steps::of(one, key)?);
        match (&own.measure, &theirs.measure) {
            (Measure::Dates(first), Measure::Dates(second)) => {
                second.require_distinct()?;
                let [here, there] = shared_dates(first, second)?;
                steps.even.keep(&here);
                (one, other) = (one.isel(&own.dim, here)?, other.isel(&theirs.dim, there)?);
            }
            (
                Measure::Numbers {
                    values: first,
                    units: a,
                },
                Measure::Numbers {
                    values: second,
                    units: b,
                },
            ) if a == b
                && first.len() == second.len()
                && first
                    .iter()
                    .zip(second)
                    .all(|(x, y)| (x - y).abs() < 0.01 * steps.step) => {}
            _ => bail!(
                Mismatch,
                "`{}` and `{}` have different steps along `{}`",
                one.name(),
                other.name(),
                own.dim
            ),
        }
        let stale: Vec<String> = other
            .coords()
            .filter(|(name, coord)| coord.has_dim(&theirs.dim) || *name == own.dim)
            .map(|(name, _)| name.to_owned())
            .collect();
        let mut other = stale
            .iter()
            .fold(other, |other, name| other.without_coord(name));
        if theirs.dim != own.dim {
            other = other.rename(&theirs.dim, &own.dim)?;
        }
        // Broadcasting `lat` against `latitude` would pair every cell with every other.
        let [grid, their_grid] =
            [&one, &other].map(|array| cd_cf::internal::horizontal_dims(array).unwrap_or_default());
        if grid.iter().any(|dim| !other.has_dim(dim))
            && their_grid.iter().any(|dim| !one.has_dim(dim))
        {
            bail!(
                Mismatch,
                "the grids {} and {} have different dimensions; rename those of one",
                one.sizes(),
                other.sizes()
            );
        }
        require_same_cells(&one, &other, &own.dim)?;
        Ok(Self { one, other, steps })
    }
}

/// Fails if a coordinate that both have differs, unless it is a scalar or runs along `dim`.
pub(super) fn require_same_cells(one: &DataArray, other: &DataArray, dim: &str) -> Result<()> {
    for (name, own) in one
        .coords()
        .filter(|(_, own)| !own.dims().is_empty() && !own.has_dim(dim))
    {
        if let Some(theirs) = other.coord(name).filter(|theirs| !theirs.dims().is_empty())
            && let Some(difference) = own.difference(theirs)?
        {
            bail!(
                Mismatch,
                "`{}` and `{}` differ in `{name}`: {difference}",
                one.name(),
                other.name()
            );
        }
    }
    Ok(())
}

/// The positions in each axis of the steps that both have.
fn shared_dates(one: &TimeAxis, other: &TimeAxis) -> Result<[Vec<usize>; 2]> {
    let [(cadence, mut own), (their_cadence, mut theirs)] = [one, other].map(numbered);
    if cadence != their_cadence {
        bail!(
            Mismatch,
            "the steps of one input are {cadence} and those of the other {their_cadence}; average both to the same"
        );
    }
    // Months correspond in any two calendars, but days do not.
    if matches!(cadence, Cadence::Fixed(_)) {
        other.in_units_of(one)?;
    }
    if cadence == Cadence::Months(12) {
        [own, theirs] = one
            .paired_years(other)
            .map(|years| years.into_iter().zip(0..).collect());
        own.sort_unstable();
    }
    let positions: HashMap<i64, usize> = theirs.into_iter().collect();
    let shared = own
        .iter()
        .filter_map(|(number, here)| Some((*here, *positions.get(number)?)));
    let (here, there): (Vec<usize>, Vec<usize>) = shared.unzip();
    if here.len() < 2 {
        bail!(Mismatch, "the inputs share fewer than two dates");
    }
    if here.len() < one.len().max(other.len()) {
        log::warn!("the {} steps that both inputs have are used", here.len());
    }
    Ok([here, there])
}

/// The cadence, and each position under the number of its year, month, day or instant.
fn numbered(axis: &TimeAxis) -> (Cadence, Vec<(i64, usize)>) {
    let mut order: Vec<usize> = (0..axis.len()).collect();
    order.sort_by_key(|&position| axis.instants()[position]);
    let sorted = axis.with_instants(
        order
            .iter()
            .map(|&position| axis.instants()[position])
            .collect(),
    );
    let (numbers, unit) = match sorted.cadence() {
        Cadence::Months(months) => (
            sorted.month_numbers(),
            if months % 12 == 0 { 12 } else { 1 },
        ),
        Cadence::Fixed(DAY..) => (sorted.instants().to_vec(), DAY),
        _ => (sorted.instants().to_vec(), 1),
    };
    (
        sorted.cadence(),
        numbers
            .into_iter()
            .map(|number| number.div_euclid(unit))
            .zip(order)
            .collect(),
    )
}
