//! Departures from the mean annual cycle of a base period.

use cd_array::{DataArray, Result, Variable, bail};
use cd_cf::{Cadence, TimeAxis};
use cd_chunking::{CoreDims, Engine};

use super::base::Base;
use super::climatology::MeanCycle;
use super::interval::Interval;
use super::metadata::{as_departure, label, record};
use super::periods::own_cadence;
use super::resample::TimeWeights;
use super::time_stat::TimeOptions;
use super::year_part::YearPart;

/// What anomalies depart from.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct AnomalyOptions {
    base: Base,
    by: Option<Interval>,
    time: TimeOptions,
}

impl AnomalyOptions {
    /// From the array's own mean cycle, with steps weighted by duration, on the default engine.
    pub fn new() -> Self {
        Self::default()
    }

    /// The steps that give the mean cycle.
    pub fn base(self, base: impl Into<Base>) -> Self {
        Self {
            base: base.into(),
            ..self
        }
    }

    /// The parts of the year that each have a mean. By default they are as fine as the steps: months,
    /// calendar days, or each time of day on each of those.
    pub fn by(self, interval: Interval) -> Self {
        Self {
            by: Some(interval),
            ..self
        }
    }

    /// How steps count in the means.
    pub fn time_weights(self, weights: TimeWeights) -> Self {
        Self {
            time: self.time.time_weights(weights),
            ..self
        }
    }

    /// The threads, memory and callbacks with which the data are read.
    pub fn engine(self, engine: Engine) -> Self {
        Self {
            time: self.time.engine(engine),
            ..self
        }
    }
}

pub(super) fn anomaly(array: &DataArray, options: &AnomalyOptions) -> Result<DataArray> {
    let (axis, normal) = (TimeAxis::of(array)?, options.base.of(array)?);
    let (own, theirs) = (own_cadence(&axis), normal.cadence);
    let known = own != Cadence::Irregular && theirs != Cadence::Irregular;
    if known && options.by.is_none() && YearPart::fitting(own) != YearPart::fitting(theirs) {
        bail!(
            Mismatch,
            "the steps are {own}, but those of the base are {theirs}; resample one, or name the parts of the year"
        );
    }
    if axis.is_climatology() && options.by.is_none() && options.base.is_own() {
        bail!(
            Unsupported,
            "`{}` is a climatology, so its anomalies from its own cycle are all zero; reduce it to anomalies along time for the departures from its annual mean",
            array.name()
        );
    }
    let cycle = MeanCycle::of(&normal.dated, theirs, options.by.as_ref(), &options.time)?;
    let place = |part: &i64| cycle.parts.binary_search(part).ok();
    let phases: Option<Vec<usize>> = cycle.cut.of_each(&axis).iter().map(place).collect();
    let Some(phases) = phases else {
        bail!(
            EmptySelection,
            "some steps fall in a {} for which the base period ({}) has no mean; widen it, or select only the season that it covers",
            cycle.cut,
            normal.years
        );
    };
    let mut uses = vec![0; cycle.parts.len()];
    cycle.phases.iter().for_each(|&phase| uses[phase] += 1);
    if phases.iter().any(|&phase| uses[phase] == 1) && !normal.dated.axis.is_climatology() {
        log::warn!(
            "the mean of some {} rests on a single step, whose own anomaly is zero",
            cycle.cut
        );
    }

    let (dim, means) = (&normal.dated.dim, cycle.means.unread());
    let values = match axis.dim() {
        None => less(array, &means.isel(dim, phases[0])?)?,
        Some(_) if cycle.means.is_loaded() => less(array, &means.isel(dim, phases)?)?,
        // Means on disk lie cell by cell, so they are met with whole series.
        Some(_) => options.time.engine.apply(
            &[array.variable(), &means.isel(dim, phases)?],
            &CoreDims::new([dim]),
            || {
                |series: &[&[f64]], anomalies: &mut [f64]| {
                    for (anomaly, (value, mean)) in
                        anomalies.iter_mut().zip(series[0].iter().zip(series[1]))
                    {
                        *anomaly = value - mean;
                    }
                    Ok(())
                }
            },
        )?,
    };
    let mut result = as_departure(array.with_variable(values.with_metadata_of(array)));
    record(
        &mut result,
        &format!(
            "anomaly from the mean of each {} in {}",
            cycle.cut, normal.years
        ),
    );
    Ok(result
        .with_attr(
            "long_name",
            format!("{}, anomaly from {}", label(array), normal.years),
        )
        .with_attr("base_period", normal.years.replace('–', "..")))
}

/// Unread, and as wide as `array` is.
fn less(array: &DataArray, means: &Variable) -> Result<Variable> {
    array
        .unread()
        .zip_with(means, |value, mean| value - mean)?
        .cast(array.dtype().to_float())
}
