//! A statistic over time at every cell.

use std::fmt;
use std::str::FromStr;

use cd_array::{DataArray, Error, Result, Values, Variable, bail};
use cd_cf::{Axes, TimeAxis};
use cd_chunking::Engine;

use super::metadata::{label, mark_difference, record, record_method};
use super::resample::TimeWeights;
use super::running::{Extreme, Mean, Spread};
use crate::percentile;

/// A statistic of the valid values of a series.
///
/// It parses from `mean`, `std`, `min`, `max`, `sum`, `median` and the like of `p95` or `p2.5`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Stat {
    /// The weighted mean.
    Mean,
    /// The weighted standard deviation; the variance is divided by the sum of the weights.
    Std,
    /// The least value.
    Min,
    /// The greatest value.
    Max,
    /// The plain sum.
    Sum,
    /// The 50th percentile.
    Median,
    /// A [`percentile`](crate::percentile()) from 0 to 100, unweighted.
    Percentile(f64),
}

impl FromStr for Stat {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_lowercase();
        let rank = lower
            .strip_prefix('p')
            .and_then(|rank| rank.parse::<f64>().ok());
        Ok(match (lower.as_str(), rank) {
            ("mean", _) => Self::Mean,
            ("std", _) => Self::Std,
            ("min", _) => Self::Min,
            ("max", _) => Self::Max,
            ("sum", _) => Self::Sum,
            ("median", _) => Self::Median,
            (_, Some(rank @ 0.0..=100.0)) => Self::Percentile(rank),
            _ => bail!(
                InvalidArgument,
                "`{text}` is no statistic; choose mean, std, min, max, sum, median, or p0 to p100"
            ),
        })
    }
}

/// The name in words, which for all but percentiles is CF's with spaces.
impl fmt::Display for Stat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mean => f.write_str("mean"),
            Self::Std => f.write_str("standard deviation"),
            Self::Min => f.write_str("minimum"),
            Self::Max => f.write_str("maximum"),
            Self::Sum => f.write_str("sum"),
            Self::Median => f.write_str("median"),
            Self::Percentile(rank) => write!(f, "percentile {rank}"),
        }
    }
}

/// How a statistic over time is taken.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TimeOptions {
    pub(super) weights: TimeWeights,
    pub(super) engine: Engine,
}

impl TimeOptions {
    /// Steps weighted by their duration, on the default engine.
    pub fn new() -> Self {
        Self::default()
    }

    /// How steps count in means and standard deviations.
    pub fn time_weights(self, weights: TimeWeights) -> Self {
        Self { weights, ..self }
    }

    /// The threads, memory and callbacks with which the data are read.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }
}

pub(super) fn reduce(array: &DataArray, stat: Stat, options: &TimeOptions) -> Result<DataArray> {
    let axes = Axes::of(array);
    let time = axes
        .time()
        .and_then(|name| Some((name, array.coord(name)?.dims().first()?)));
    let unlabelled = array
        .dims()
        .iter()
        .find(|dim| dim.eq_ignore_ascii_case("time"))
        .map(|dim| (dim.as_str(), dim));
    let (name, dim, steps) = match time.or(unlabelled) {
        Some((name, dim)) => (name, dim.as_str(), array.variable().clone()),
        None => {
            log::warn!(
                "`{}` has no time dimension, and counts as one step",
                array.name()
            );
            (
                "time",
                "time",
                Variable::concat(&[array.variable().clone()], "time")?,
            )
        }
    };
    let count = steps.size(dim).unwrap_or(1);
    TimeAxis::of(array)
        .iter()
        .try_for_each(TimeAxis::require_distinct)?;
    let dated = TimeAxis::of(array)
        .ok()
        .filter(|axis| stat != Stat::Sum && axis.len() == count);
    let weights = &dated.map_or(vec![1.0; count], |axis| options.weights.of(&axis));
    let (engine, all) = (&options.engine, &vec![0; count]);
    let values = match stat {
        Stat::Mean | Stat::Sum => engine.accumulate(
            &steps,
            dim,
            all,
            &Mean {
                weights,
                divides: stat == Stat::Mean,
            },
        )?,
        Stat::Std => engine.accumulate(&steps, dim, all, &Spread { weights })?,
        Stat::Min => engine.accumulate(&steps, dim, all, &Extreme { sign: -1.0 })?,
        Stat::Max => engine.accumulate(&steps, dim, all, &Extreme { sign: 1.0 })?,
        Stat::Median => percentiles(&steps, dim, 50.0, engine)?,
        Stat::Percentile(rank) => percentiles(&steps, dim, rank, engine)?,
    };
    require_values(array, &values)?;

    let grid = steps.isel(dim, 0)?;
    let values = Variable::new(grid.dims(), Values::from_shape_vec(grid.shape(), values)?)?;
    let mut result = cd_cf::internal::collapsed_in_time(array, values.with_metadata_of(array))?;
    if !array.has_dim(dim) && matches!(stat, Stat::Mean) {
        return Ok(result);
    }
    let step = format!("{stat} over time");
    match stat {
        // CF has no cell method for a percentile.
        Stat::Percentile(_) => record(&mut result, &step),
        _ => {
            let over = if result.coord(name).is_some() {
                name
            } else {
                "time"
            };
            record_method(
                &mut result,
                &format!("{over}: {}", stat.to_string().replace(' ', "_")),
                &step,
            );
        }
    }
    if matches!(stat, Stat::Std | Stat::Sum) {
        mark_difference(&mut result, array.attrs().text("units"));
    }
    Ok(result.with_attr("long_name", format!("{}, {step}", label(array))))
}

fn percentiles(steps: &Variable, dim: &str, rank: f64, engine: &Engine) -> Result<Vec<f64>> {
    engine.tile(steps, dim, |tile| {
        let mut series = Vec::new();
        let each = (0..tile.cells()).map(|cell| {
            series.clear();
            series.extend(tile.series(cell));
            percentile::in_place(&mut series, rank)
        });
        each.collect()
    })
}

/// Fails if no value of a result is valid.
pub(super) fn require_values(array: &DataArray, values: &[f64]) -> Result<()> {
    if values.iter().all(|value| value.is_nan()) {
        let place = cd_cf::internal::describe_selection(array);
        bail!(
            EmptySelection,
            "every value of `{}` is missing in the selection ({place})",
            array.name()
        );
    }
    Ok(())
}
