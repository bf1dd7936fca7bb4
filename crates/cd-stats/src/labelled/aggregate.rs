//! Resampling to longer steps.

use std::fmt;
use std::str::FromStr;

use cd_array::{DataArray, Error, Result, bail};
use cd_cf::internal::DAY;
use cd_cf::{Cadence, Cf, Season, Selection, TimeAxis};
use cd_units::Unit;

use super::group_mean::aggregated;
use super::interval::Interval;
use super::metadata::{forget_ranges, label, mark_difference, product, record_method};
use super::periods::{Period, own_cadence};
use super::regular::Dated;
use super::resample::TimeWeights;
use cd_cf::sizes::time_of_rate;

/// What the steps of a period are turned into. It parses from `mean`, `sum`, `total`, `min` and `max`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aggregate {
    /// The weighted mean.
    #[default]
    Mean,
    /// The plain sum, for amounts.
    Sum,
    /// The sum of each rate times its step's duration: mm/day gives mm.
    Total,
    /// The least value.
    Min,
    /// The greatest value.
    Max,
}

impl FromStr for Aggregate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.trim().to_lowercase().as_str() {
            "mean" => Self::Mean,
            "sum" => Self::Sum,
            "total" => Self::Total,
            "min" => Self::Min,
            "max" => Self::Max,
            _ => bail!(
                InvalidArgument,
                "`{text}` is no statistic of a period; choose mean, sum, total, min or max"
            ),
        })
    }
}

impl fmt::Display for Aggregate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Mean => "mean",
            Self::Sum => "sum",
            Self::Total => "total",
            Self::Min => "minimum",
            Self::Max => "maximum",
        })
    }
}

/// How steps are joined into longer ones.
#[derive(Clone, Debug)]
#[must_use]
pub struct ResampleOptions {
    aggregate: Aggregate,
    weights: TimeWeights,
    min_valid: f64,
}

impl Default for ResampleOptions {
    fn default() -> Self {
        Self {
            aggregate: Aggregate::Mean,
            weights: TimeWeights::Duration,
            min_valid: 1.0,
        }
    }
}

impl ResampleOptions {
    /// Means by duration, of complete periods.
    pub fn new() -> Self {
        Self::default()
    }

    /// What is computed for each period.
    pub fn aggregate(self, aggregate: Aggregate) -> Self {
        Self { aggregate, ..self }
    }

    /// How steps count in a mean.
    pub fn time_weights(self, weights: TimeWeights) -> Self {
        Self { weights, ..self }
    }

    /// The share of a period's steps, from 0 to 1, that must be there and valid. The default is all.
    /// Sums and totals are not scaled up for what is lacking.
    pub fn min_valid(self, share: f64) -> Self {
        Self {
            min_valid: share,
            ..self
        }
    }
}

pub(super) fn resample(
    array: &DataArray,
    interval: &Interval,
    options: &ResampleOptions,
) -> Result<DataArray> {
    let (aggregate, share) = (options.aggregate, options.min_valid);
    if !(0.0..=1.0).contains(&share) {
        bail!(
            InvalidArgument,
            "the share of valid steps is from 0 to 1, not {share}"
        );
    }
    let mut dated = Dated::new(array)?;
    let seasons = interval.seasons(&dated.axis)?;
    if let [season] = seasons[..]
        && !matches!(dated.axis.cadence(), Cadence::Months(12..))
    {
        dated = Dated::new(&dated.array.select(&Selection::new().season(season))?)?;
    }
    let mut periods = dated.periods(interval, &seasons)?;
    let needed = |period: &Period| ((share * period.expected as f64 - 1e-9).ceil() as usize).max(1);
    let (all, cadence) = (periods.len(), own_cadence(&dated.axis));
    periods.retain(|period| period.steps.len() >= needed(period));
    if periods.is_empty() {
        bail!(
            EmptySelection,
            "no {interval} has {}% of its steps ({cadence}); select a longer period, or ask for a smaller share",
            100.0 * share
        );
    }
    if periods.len() < all {
        log::warn!(
            "{} of {all} periods are incomplete, and left out",
            all - periods.len()
        );
    }
    if let partial @ 1.. = periods
        .iter()
        .filter(|period| period.steps.len() < period.expected)
        .count()
    {
        log::warn!(
            "{partial} of {all} periods are incomplete, and rest on the steps that they have"
        );
    }

    let own_units = array.attrs().text("units");
    let (weights, units) = match aggregate {
        Aggregate::Mean => (options.weights.of(&dated.axis), None),
        Aggregate::Total => {
            durations_for(array, &dated.axis).map(|(all, units)| (all, Some(units)))?
        }
        _ => (vec![1.0; dated.axis.len()], None),
    };
    if aggregate == Aggregate::Sum && own_units.is_some_and(is_a_flux) {
        log::warn!(
            "`{}` is a rate, whose plain sum is no amount; the statistic `total` gives that",
            array.name()
        );
    }
    let adds = matches!(aggregate, Aggregate::Sum | Aggregate::Total);
    if adds && dated.axis.spans().is_none() && matches!(cadence, Cadence::Fixed(..DAY)) {
        log::warn!(
            "the steps have no bounds, so one that is stamped at midnight counts in the day that starts then"
        );
    }
    let groups = periods
        .iter()
        .map(|period| (period.steps.clone(), needed(period)));
    let values = aggregated(
        &dated.array,
        &dated.dim,
        groups.collect(),
        weights,
        aggregate,
    )?;
    let spans = periods.iter().map(|period| period.span).collect();
    let mut result = dated
        .with_steps(values, dated.axis.with_spans(spans))?
        .array;

    let each = match (interval, &seasons[..]) {
        (Interval::Day, _) => "daily".to_owned(),
        (Interval::Month, _) => "monthly".to_owned(),
        (_, [season]) if season.months().count() == 12 => Season::ANNUAL.to_string(),
        _ => "seasonal".to_owned(),
    };
    let (step, method) = (
        format!("{each} {aggregate}"),
        if adds { Aggregate::Sum } else { aggregate },
    );
    record_method(
        &mut result,
        &format!("{}: {method}", dated.axis.name()),
        &step,
    );
    forget_ranges(&mut result);
    if adds {
        mark_difference(&mut result, own_units);
    }
    if let Some(units) = units {
        result.attrs_mut().remove("standard_name");
        result.attrs_mut().set("units", units);
    }
    Ok(result.with_attr("long_name", format!("{}, {step}", label(array))))
}

/// Whether `units` are those of a flow of water or energy through an area.
fn is_a_flux(units: &str) -> bool {
    let like = |other| Unit::parse(units).and_then(|own| own.conversion_to(&Unit::parse(other)?));
    !is_an_amount(units) && (like("mm/day").is_ok() || like("W m-2").is_ok())
}

/// Whether `units` are those of what falls in one step. Archives write mm/month for each month's own.
fn is_an_amount(units: &str) -> bool {
    let depth = Unit::parse(units).and_then(|own| own.conversion_to(&Unit::parse("mm")?));
    depth.is_ok() || units.contains("month")
}

/// The duration of each step in the unit of time that cancels best against those of `array`, and their product.
fn durations_for(array: &DataArray, axis: &TimeAxis) -> Result<(Vec<f64>, String)> {
    let Some(units) = array.attrs().text("units") else {
        bail!(
            Units,
            "`{}` has no units, so the time that its rate is per is unknown",
            array.name()
        );
    };
    let time = time_of_rate(units, axis.calendar()).filter(|_| !is_an_amount(units));
    let Some((time, per_day)) = time else {
        bail!(
            Unsupported,
            "`{}` is in {units}, which is an amount and no rate; take its sum",
            array.name()
        );
    };
    let bounded = axis
        .spans()
        .is_some_and(|spans| spans.iter().any(|[start, end]| start < end));
    let days = match own_cadence(axis) {
        _ if bounded => axis.durations(),
        Cadence::Months(1) => axis.durations(),
        Cadence::Fixed(step) => vec![step as f64 / DAY as f64; axis.len()],
        other => bail!(
            Unsupported,
            "the steps are {other} and have no bounds, so their durations are unknown"
        ),
    };
    let units = product(&[(units, 1), (time, 1)]);
    Ok((days.iter().map(|days| days * per_day).collect(), units))
}
