//! The period that anomalies and percentiles refer to.

use std::iter::successors;

use cd_array::{DataArray, Result, bail};
use cd_cf::internal::DAY;
use cd_cf::{Cadence, Season, TimeAxis, TimeRange};

use super::one_level;
use super::periods::own_cadence;
use super::regular::Dated;

/// The steps that define what is normal: by default, all of the array's own.
///
/// A [`TimeRange`] converts to one. Where the data cover only a part of the period, that part is used,
/// with a note, and the result is labelled with it.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Base {
    period: Option<TimeRange>,
    record: Option<DataArray>,
}

impl From<TimeRange> for Base {
    fn from(period: TimeRange) -> Self {
        Self::new().period(period)
    }
}

/// The steps of a base period, which may be just one.
pub(super) struct Normal {
    pub(super) dated: Dated,
    /// That of the record which they were taken from.
    pub(super) cadence: Cadence,
    /// Such as `1961–1990`.
    pub(super) years: String,
}

impl Base {
    /// All steps of the array itself.
    pub fn new() -> Self {
        Self::default()
    }

    /// Only the steps in `period`.
    pub fn period(self, period: impl Into<TimeRange>) -> Self {
        Self {
            period: Some(period.into()),
            ..self
        }
    }

    /// Takes the steps from `record`, such as the array before its dates were selected, or a historical
    /// run. It must have the same grid, levels and calendar, and is converted to the array's units.
    pub fn record(self, record: DataArray) -> Self {
        Self {
            record: Some(record),
            ..self
        }
    }

    pub(super) fn is_own(&self) -> bool {
        self.record.is_none()
    }

    pub(super) fn has_period(&self) -> bool {
        self.period.is_some()
    }

    /// The base of `array`, whose levels are prepared already.
    pub(super) fn of(&self, array: &DataArray) -> Result<Normal> {
        let record = match &self.record {
            Some(record) => fitted(&one_level::keeping_levels(record)?, array)?,
            None => Dated::new(array)?,
        };
        let (axis, period) = (&record.axis, self.period.unwrap_or_default());
        if axis.is_climatology() && self.has_period() {
            bail!(
                Unsupported,
                "`{}` is a climatology, from which no base period can be taken",
                array.name()
            );
        }
        let (dates, cadence) = (axis.dates(), own_cadence(axis));
        let inside = |step: &usize| period.contains(dates[*step], axis.calendar());
        let kept: Vec<usize> = (0..axis.len()).filter(inside).collect();
        let (Some(&first), Some(&last)) = (kept.first(), kept.last()) else {
            bail!(
                EmptySelection,
                "no step lies in the base period {period}: the data are from {} to {}",
                dates[0],
                dates[dates.len() - 1]
            );
        };
        let has_more = |step: usize, way: i64| {
            neighbour(axis, cadence, step, way)
                .is_some_and(|at| period.contains(axis.calendar().date(at), axis.calendar()))
        };
        if (period.start().is_some() && has_more(first, -1))
            || (period.end().is_some() && has_more(last, 1))
        {
            let [from, to] = [first, last].map(|step| dates[step].with_millisecond_of_day(0));
            log::warn!(
                "the data cover only {from} to {to} of the base period {period}, so that part is the base"
            );
        }
        let skipped = |pair: &[usize]| (dates[pair[1]].year() - dates[pair[0]].year() - 1).max(0);
        if let (absent @ 1.., false) = (
            kept.windows(2).map(skipped).sum::<i32>(),
            matches!(cadence, Cadence::Months(13..)),
        ) {
            log::warn!("{absent} years within the base period have no steps");
        }
        let extent = axis
            .climatology_extent()
            .unwrap_or(dates[first]..=dates[last]);
        let years = match [extent.start().year(), extent.end().year()] {
            [from, to] if from == to => from.to_string(),
            [from, to] => format!("{from}–{to}"),
        };
        if !self.has_period() {
            log::warn!("no base period was given, so it is all of {years}");
        }
        let array = record.array.isel(&record.dim, kept)?;
        let dated = Dated {
            axis: TimeAxis::of(&array)?,
            array,
            dim: record.dim,
        };
        Ok(Normal {
            dated,
            cadence,
            years,
        })
    }
}

/// When the step before (`way` -1) or after (1) this one would be, within the season of `axis`.
fn neighbour(axis: &TimeAxis, cadence: Cadence, step: usize, way: i64) -> Option<i64> {
    let (calendar, season) = (axis.calendar(), axis.season().unwrap_or(Season::ANNUAL));
    let next = |&at: &i64| {
        Some(match cadence {
            Cadence::Fixed(step) => at + way * step.max(DAY),
            Cadence::Months(step) => {
                calendar.month_start(calendar.date(at).month_number() + way * step) + 14 * DAY
            }
            _ => at + way * 366 * DAY,
        })
    };
    let outward = successors(Some(axis.instants()[step]), next).skip(1);
    outward
        .take(366)
        .find(|&at| season.contains(calendar.date(at).month()))
}

/// `record` in the units of `array`, and along its time dimension. Fails if their cells or calendars differ.
fn fitted(record: &DataArray, array: &DataArray) -> Result<Dated> {
    let (own, mut record) = (TimeAxis::of(array)?, Dated::new(record)?);
    record.axis.in_units_of(&own)?;
    if let Some(dim) = own.dim().filter(|dim| *dim != record.dim) {
        record = Dated::new(&record.array.rename(&record.dim, dim)?)?;
    }
    let across = |one: &DataArray, other: &DataArray| {
        one.dims()
            .iter()
            .all(|dim| *dim == record.dim || one.size(dim) == other.size(dim))
    };
    if !across(array, &record.array) || !across(&record.array, array) {
        bail!(
            Mismatch,
            "the base has the dimensions {}, and the data {}",
            record.array.sizes(),
            array.sizes()
        );
    }
    for (name, theirs) in record
        .array
        .coords()
        .filter(|(_, coord)| !coord.has_dim(&record.dim))
    {
        let ours = array
            .coord(name)
            .and_then(|coord| coord.to_vec::<f64>().ok());
        let apart = |(a, b): (&f64, &f64)| (a - b).abs() > 1e-5 * a.abs().max(1.0);
        if let (Some(ours), Ok(theirs)) = (ours, theirs.to_vec::<f64>())
            && ours.iter().zip(&theirs).any(apart)
        {
            bail!(
                Mismatch,
                "the base and the data differ in `{name}`; select or regrid them alike"
            );
        }
    }
    if let Some(units) = array.attrs().text("units") {
        record.array = cd_units::convert_units(&record.array, units)?;
    }
    Ok(record)
}
