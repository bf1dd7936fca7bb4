//! The lapse-rate tropopause.

use cd_array::{DataArray, Result, Variable, bail};
use cd_cf::Inputs;
use cd_cf::internal::VerticalAxis;
use cd_chunking::{CoreDims, Engine};
use cd_units::constants::{DRY_AIR_GAS_CONSTANT, POISSON_CONSTANT, STANDARD_GRAVITY};

use super::air;
use crate::labelled::relabelled;

/// The lapse rate in K m⁻¹, and the depth in metres over which it must hold (WMO 1957).
const THRESHOLD: f64 = 2e-3;
const DEPTH: f64 = 2000.0;
/// The pascals between which it is sought, which leaves out inversions near the ground.
const SOUGHT: std::ops::RangeInclusive<f64> = 5_000.0..=55_000.0;

#[derive(Clone, Copy)]
struct Level {
    pressure: f64,
    temperature: f64,
    height: f64,
}

fn lapse_rate(lower: &Level, upper: &Level) -> f64 {
    (lower.temperature - upper.temperature) / (upper.height - lower.height)
}

/// Whether the mean lapse rate from the first level to every point within [`DEPTH`] is small enough.
fn stays_stable(levels: &[Level]) -> bool {
    let base = levels[0];
    let mut within = levels
        .windows(2)
        .take_while(|layer| layer[0].height - base.height < DEPTH);
    within.all(|layer| {
        let top = layer[1].height.min(base.height + DEPTH);
        let temperature =
            layer[0].temperature - lapse_rate(&layer[0], &layer[1]) * (top - layer[0].height);
        base.temperature - temperature <= THRESHOLD * (top - base.height)
    })
}

/// The pressure of the tropopause in one column, from pascals and kelvins in any order.
///
/// By the WMO's rule (1957) it is the lowest level from which the lapse rate is at most 2 K/km, on
/// average to every point within 2 km above. Heights are hydrostatic, for dry air. The pressure is then
/// interpolated in p^κ between the lapse rates of the layers below and above that level, after
/// Reichler et al. (2003). Levels with gaps are left out. The result is NaN if there is no such level
/// between 550 and 50 hPa, or the slices differ in length.
///
/// ```
/// let pressure = [500e2, 400e2, 300e2, 250e2, 200e2, 150e2, 100e2];
/// let standard_atmosphere = [251.9, 241.4, 228.6, 220.8, 216.65, 216.65, 216.65];
/// let top = cd_dynamics::tropopause(&pressure, &standard_atmosphere);
/// assert!(200e2 < top && top < 230e2);
/// ```
pub fn tropopause(pressure: &[f64], temperature: &[f64]) -> f64 {
    if pressure.len() != temperature.len() {
        return f64::NAN;
    }
    let valid = pressure
        .iter()
        .zip(temperature)
        .filter(|(p, t)| **p > 0.0 && **t > 0.0 && (*p + *t).is_finite());
    let mut levels: Vec<Level> = valid
        .map(|(&pressure, &temperature)| Level {
            pressure,
            temperature,
            height: 0.0,
        })
        .collect();
    levels.sort_by(|a, b| b.pressure.total_cmp(&a.pressure));
    levels.dedup_by_key(|level| level.pressure);
    for upper in 1..levels.len() {
        let (below, own) = (levels[upper - 1], levels[upper]);
        let scale = DRY_AIR_GAS_CONSTANT.value * below.temperature.midpoint(own.temperature)
            / STANDARD_GRAVITY.value;
        levels[upper].height = below.height + scale * (below.pressure / own.pressure).ln();
    }
    let (kappa, mut in_troposphere) = (POISSON_CONSTANT.value, false);
    for (first, three) in levels.windows(3).enumerate() {
        let [below, above] = [0, 1].map(|i| lapse_rate(&three[i], &three[i + 1]));
        in_troposphere |= below > THRESHOLD && three[1].pressure <= *SOUGHT.end();
        if !(in_troposphere && stays_stable(&levels[first + 1..])) {
            continue;
        }
        let [low, high] = [0, 1].map(|i| {
            three[i]
                .pressure
                .powf(kappa)
                .midpoint(three[i + 1].pressure.powf(kappa))
        });
        let found = match below > THRESHOLD {
            true => {
                (low + (high - low) * (below - THRESHOLD) / (below - above)).powf(kappa.recip())
            }
            false => three[1].pressure,
        };
        return if SOUGHT.contains(&three[1].pressure) {
            found
        } else {
            f64::NAN
        };
    }
    f64::NAN
}

pub(super) fn of_columns(inputs: &Inputs<'_>, engine: &Engine) -> Result<DataArray> {
    let air = air::temperature(inputs)?;
    let pressure = air::pressure(inputs, &air)?;
    let Some(levels) =
        VerticalAxis::of(&air).filter(|levels| pressure.size(levels.dim()) >= Some(3))
    else {
        bail!(
            MissingAxis,
            "the tropopause needs three or more levels, but `{}` has {}",
            air.name(),
            air.sizes()
        );
    };
    let columns: [&Variable; 2] = [&air, &pressure];
    let values = engine.apply(&columns, &CoreDims::new([levels.dim()]).gives_one(), || {
        |inputs: &[&[f64]], output: &mut [f64]| {
            output[0] = tropopause(inputs[1], inputs[0]) / 100.0;
            Ok(())
        }
    })?;
    let surface = air.isel(levels.dim(), 0)?.without_coord(levels.name());
    let along = air
        .coords()
        .filter(|(_, coord)| coord.has_dim(levels.dim()));
    let surface = along.fold(surface, |surface, (name, _)| surface.without_coord(name));
    Ok(relabelled(
        &surface,
        values,
        "Tropopause pressure",
        &[("hPa", 1)],
    ))
}
