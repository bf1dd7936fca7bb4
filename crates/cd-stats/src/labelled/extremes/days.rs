//! Data as one value a day, on an unbroken run of days.

use std::ops::Range;

use cd_array::{DataArray, Result, bail};
use cd_cf::Cadence;
use cd_cf::internal::DAY;
use cd_units::Unit;

use crate::ExtremeIndex;
use crate::extremes::Needs;
use crate::labelled::aggregate::{Aggregate, ResampleOptions, resample};
use crate::labelled::interval::Interval;
use crate::labelled::metadata::label;
use crate::labelled::regular::{Dated, SPARSEST};
use crate::labelled::year_part::YearPart;

/// Precipitation as it is stored.
#[derive(Clone, Copy)]
pub(super) struct Rain {
    /// The millimetres that a daily value of 1 stands for.
    pub(super) millimetres: f64,
    is_rate: bool,
}

impl Rain {
    /// `None` for an index of something else. Fails if `array` is not what `index` is computed from.
    pub(super) fn of(array: &DataArray, index: ExtremeIndex) -> Result<Option<Self>> {
        let (name, text) = (
            array.name(),
            array.attrs().text("units").unwrap_or("no units"),
        );
        let unit = Unit::parse(text).ok();
        match index.needs() {
            Needs::Anything => return Ok(None),
            Needs::Precipitation => {}
            _ if unit.as_ref().is_some_and(Unit::is_temperature) => return Ok(None),
            _ => bail!(
                Units,
                "{index} needs a temperature, but `{name}` has {text}"
            ),
        }
        for (target, is_rate) in [("mm/day", true), ("mm", false)] {
            let target = Unit::parse(target)?;
            if let Some(conversion) = unit
                .as_ref()
                .and_then(|unit| unit.conversion_to(&target).ok())
            {
                if conversion.assumes_water_density() {
                    log::warn!("`{text}` is converted to `{target}` as water of 1000 kg m-3");
                }
                if !is_rate {
                    log::warn!(
                        "each value of `{name}` is taken as the amount that fell in its own step"
                    );
                }
                return Ok(Some(Self {
                    millimetres: conversion.scale(),
                    is_rate,
                }));
            }
        }
        bail!(
            Units,
            "{index} needs precipitation, in units such as mm, mm/day or kg m-2 s-1, but `{name}` has {text}"
        )
    }
}

/// `dated` with one value a day. Finer steps are joined as `index` asks; coarser ones are refused.
pub(super) fn daily(dated: Dated, index: ExtremeIndex, rain: Option<Rain>) -> Result<Dated> {
    let (cadence, name) = (dated.axis.cadence(), dated.array.name());
    let aggregate = match (index.needs(), rain) {
        (Needs::Maximum, _) => Some(Aggregate::Max),
        (Needs::Minimum, _) => Some(Aggregate::Min),
        (_, Some(Rain { is_rate: true, .. })) => Some(Aggregate::Mean),
        (_, rain) => rain.map(|_| Aggregate::Sum),
    };
    // Bounds often end at the last sample that went in, so only those under half a step count.
    if let (Cadence::Fixed(step @ ..=DAY), Some(Aggregate::Sum), Some(spans)) =
        (cadence, aggregate, dated.axis.spans())
        && spans
            .iter()
            .all(|[start, end]| (1..step / 2).contains(&(end - start)))
    {
        bail!(
            Unsupported,
            "the steps are {cadence}, but by their bounds each amount of `{name}` fell in only a part of that time; give all steps, or a rate"
        );
    }
    match (cadence, aggregate) {
        (Cadence::Fixed(DAY), Some(extreme @ (Aggregate::Max | Aggregate::Min))) => {
            let methods = dated.array.attrs().text("cell_methods").unwrap_or_default();
            let words = format!("{name} {} {methods}", label(&dated.array)).to_lowercase();
            let short = if extreme == Aggregate::Max {
                ["max", "tx"]
            } else {
                ["min", "tn"]
            };
            if !words.contains(short[0]) && !name.eq_ignore_ascii_case(short[1]) {
                log::warn!(
                    "{index} is defined on each day's {extreme}, which `{name}` is not labelled as"
                );
            }
            Ok(dated)
        }
        (Cadence::Fixed(DAY), _) => Ok(dated),
        (Cadence::Fixed(..DAY), Some(aggregate)) => {
            log::warn!("the steps are {cadence}, so the {aggregate} of each complete day is taken");
            let options = ResampleOptions::new().aggregate(aggregate);
            Dated::new(&resample(&dated.array, &Interval::Day, &options)?)
        }
        (Cadence::Fixed(..DAY), None) => bail!(
            Unsupported,
            "{index} counts days, but the steps are {cadence}; resample them to each day's mean, sum, minimum or maximum first"
        ),
        _ => bail!(
            Unsupported,
            "{index} needs daily data, but the steps are {cadence}"
        ),
    }
}

/// Where daily steps lie among all days between two midnights.
pub(super) struct Days {
    start: i64,
    pub(super) len: usize,
    pub(super) places: Vec<usize>,
}

impl Days {
    /// The days from the instant `start` up to `end`, which hold all steps of `dated`.
    pub(super) fn new(dated: &Dated, [start, end]: [i64; 2]) -> Result<Self> {
        let (start, len) = (
            start.div_euclid(DAY) * DAY,
            (end - 1).div_euclid(DAY) - start.div_euclid(DAY) + 1,
        );
        if len > SPARSEST * dated.axis.len() as i64 {
            bail!(
                Limit,
                "the steps are daily, but nearly all are absent; select the period that has data"
            );
        }
        let place = |instant: &i64| ((instant - start) / DAY) as usize;
        let places: Vec<usize> = dated.axis.instants().iter().map(place).collect();
        if let Some(step) = places.windows(2).position(|pair| pair[0] == pair[1]) {
            bail!(
                Overlap,
                "two steps fall on the day of {}",
                dated.axis.dates()[step]
            );
        }
        Ok(Self {
            start,
            len: len as usize,
            places,
        })
    }

    pub(super) fn within(&self, span: [i64; 2]) -> Range<usize> {
        let [start, end] = span.map(|instant| ((instant - self.start) / DAY) as usize);
        start..end
    }

    /// The calendar day of each day, from 0.
    pub(super) fn of_year(&self, dated: &Dated) -> Vec<i64> {
        let instants = (0..self.len as i64).map(|day| self.start + day * DAY);
        YearPart::Fixed(DAY).of_each(&dated.axis.with_instants(instants.collect()))
    }

    /// Puts one value for each step in its place among `days`, and leaves the absent days as they are.
    pub(super) fn spread(&self, values: impl IntoIterator<Item = f64>, days: &mut [f64]) {
        self.places
            .iter()
            .zip(values)
            .for_each(|(&place, value)| days[place] = value);
    }
}
