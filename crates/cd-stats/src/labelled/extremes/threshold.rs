//! Thresholds in the units of the data.

use cd_array::{DataArray, Result, Variable, bail};
use cd_cf::internal::DAY;
use cd_chunking::{CoreDims, Engine};
use cd_units::{Quantity, Unit};

use super::days::Days;
use crate::labelled::metadata::product;
use crate::labelled::regular::Dated;
use crate::labelled::year_part::YearPart;
use crate::percentile::median_unbiased;

/// A percentile needs one in so many of the days in its windows, as in `climdex.pcic`.
const THINNEST: usize = 10;

/// `value` in the units of the daily `array`.
pub(super) fn in_units_of(value: &Quantity, array: &DataArray) -> Result<f64> {
    let (name, own) = (array.name(), array.attrs().text("units"));
    let Some(unit) = value.units() else {
        log::warn!(
            "the threshold has no units, so it is in those of `{name}` ({})",
            own.unwrap_or("none")
        );
        return Ok(value.value());
    };
    let Some(own) = own else {
        bail!(Units, "`{name}` has no units to compare {value} with");
    };
    let (target, given) = (Unit::parse(own)?, unit.to_string());
    let fits =
        |text: &String| Unit::parse(text).is_ok_and(|unit| unit.conversion_to(&target).is_ok());
    let readings = [
        given.clone(),
        product(&[(&given, 1), ("day", -1)]),
        product(&[(&given, 1), ("day", 1)]),
    ];
    let Some(units) = readings.into_iter().find(fits) else {
        bail!(
            Units,
            "the threshold {value} cannot be compared with `{name}`, which is in {own}"
        );
    };
    if units != given {
        log::warn!(
            "the threshold {value} is read as {} {units}, since each step is a day",
            value.value()
        );
    }
    // With the labels of the data, it converts as they would: without an offset if they are anomalies.
    let like = Variable::scalar(value.value())
        .with_metadata_of(array)
        .with_attr("units", units);
    let converted = cd_units::convert_units(&DataArray::from_variable(name, like), own)?;
    Ok(converted.to_vec::<f64>()?[0])
}

/// How far from `threshold` a value of `array` may lie that equalled it before it was stored.
///
/// Values in double precision have often passed through single, as packed ones do, and temperatures
/// through kelvins, whose rounding stays when they are converted.
pub(super) fn rounding(threshold: f64, array: &DataArray) -> f64 {
    let text = |name| array.attrs().text(name).unwrap_or_default();
    let from_kelvin = Unit::parse(text("units"))
        .and_then(|own| Unit::parse("K")?.conversion_to(&own))
        .ok()
        .filter(|_| !text("units_metadata").contains("difference"));
    let origin = from_kelvin.map_or(0.0, |conversion| conversion.offset());
    f64::from(f32::EPSILON) * threshold.abs().max((threshold - origin).abs())
}

/// The percentile `rank` of `base` around the calendar day of each step of `dated`, unread.
pub(super) fn percentiles(
    dated: &Dated,
    base: &Dated,
    rank: f64,
    window: usize,
    engine: &Engine,
) -> Result<Variable> {
    let year = base.axis.calendar().days_per_year() as usize;
    if !(0.0..=100.0).contains(&rank) {
        bail!(InvalidArgument, "a percentile is from 0 to 100, not {rank}");
    }
    if window < year && window.is_multiple_of(2) {
        bail!(
            InvalidArgument,
            "a window is centred on its day, so its length is odd, not {window}"
        );
    }
    let instants = base.axis.instants();
    let days = Days::new(base, [instants[0], instants[instants.len() - 1] + 1])?;
    let (pools, phases) = if window >= year {
        (vec![days.places.clone()], vec![0; dated.axis.len()])
    } else {
        let mut pools = vec![Vec::new(); year];
        for (day, phase) in days.of_year(base).into_iter().enumerate() {
            let pool = &mut pools[phase as usize];
            // The windows of 28 and 29 February overlap, and no day may count twice.
            let start = day
                .saturating_sub(window / 2)
                .max(pool.last().map_or(0, |last| last + 1));
            pool.extend(start..days.len.min(day + window / 2 + 1));
        }
        let phases = YearPart::Fixed(DAY).of_each(&dated.axis);
        (
            pools,
            phases.into_iter().map(|phase| phase as usize).collect(),
        )
    };
    if phases.iter().any(|&phase| pools[phase].is_empty()) {
        bail!(
            EmptySelection,
            "the base period lacks some calendar days of the data; give one of whole years"
        );
    }
    let core = CoreDims::new([&base.dim])
        .gives([(&base.dim, pools.len())])
        .in_f64();
    let (days, pools) = (&days, &pools);
    let each = engine.apply(&[base.array.variable()], &core, || {
        let (mut all, mut sample) = (vec![f64::NAN; days.len], Vec::new());
        move |series: &[&[f64]], percentiles: &mut [f64]| {
            days.spread(series[0].iter().copied(), &mut all);
            for (pool, percentile) in pools.iter().zip(percentiles) {
                sample.clear();
                sample.extend(
                    pool.iter()
                        .map(|&day| all[day])
                        .filter(|value| value.is_finite()),
                );
                if THINNEST * sample.len() >= pool.len() {
                    *percentile = median_unbiased(&mut sample, rank);
                }
            }
            Ok(())
        }
    })?;
    each.unread().isel(&base.dim, phases)
}
