//! The temperature and pressure of the air.

use cd_array::{DataArray, Result, bail};
use cd_cf::sizes;
use cd_cf::{Axes, Cf, Inputs};
use cd_chunking::Engine;
use cd_units::constants::{POISSON_CONSTANT, REFERENCE_PRESSURE};

use super::{input, quantity};

/// No column of the Earth's air lies wholly outside these kelvins.
const PLAUSIBLE: std::ops::Range<f64> = 100.0..400.0;

/// T (1000 hPa / p)^(2/7), from pascals and kelvins.
///
/// ```
/// assert_eq!(cd_dynamics::potential_temperature(50_000.0, 250.0).round(), 305.0);
/// ```
pub fn potential_temperature(pressure: f64, temperature: f64) -> f64 {
    let ratio = REFERENCE_PRESSURE.value / pressure;
    crate::calculus::finite(temperature * ratio.powf(POISSON_CONSTANT.value))
}

/// The air temperature in kelvins, with a note if its first column betrays a wrong label.
pub(super) fn temperature(inputs: &Inputs<'_>) -> Result<DataArray> {
    let air = input(inputs, "ta", "K")?;
    let levels = cd_cf::internal::VerticalAxis::of(&air);
    let mut others = air
        .dims()
        .iter()
        .filter(|dim| levels.as_ref().is_none_or(|levels| levels.dim() != *dim));
    let mut column = others
        .try_fold(air.variable().clone(), |column, dim| column.isel(dim, 0))?
        .to_vec::<f64>()?;
    column.retain(|value| value.is_finite());
    if !column.is_empty() && !column.iter().any(|value| PLAUSIBLE.contains(value)) {
        log::warn!(
            "by its units, `{}` is not between {} and {} K, as the Earth's air is; if that label is wrong, so is the result",
            air.name(),
            PLAUSIBLE.start,
            PLAUSIBLE.end
        );
    }
    Ok(air)
}

/// The vertical coordinate of `array` in pascals, under its own name, if it is a true pressure.
pub(super) fn pressure_levels(array: &DataArray) -> Result<Option<DataArray>> {
    let axes = Axes::of(array);
    let Some((name, coord)) = axes
        .vertical()
        .and_then(|name| Some((name, array.coord(name)?)))
    else {
        return Ok(None);
    };
    if sizes::pressure_unit(coord).is_none() || sizes::is_nominal(coord) {
        return Ok(None);
    }
    let levels = DataArray::from_variable(name, coord.cast(cd_array::DType::F64)?);
    levels.convert_units("Pa").map(Some)
}

/// The pressure of the cells of `array` in pascals: that of its levels, or else a variable.
pub(super) fn pressure(inputs: &Inputs<'_>, array: &DataArray) -> Result<DataArray> {
    if let Some(levels) = pressure_levels(array)? {
        return Ok(levels);
    }
    let pressure = input(inputs, "air_pressure", "Pa")?;
    let is_nominal = Axes::of(array).vertical() == Some(pressure.name());
    // One selected level of other variables is a scalar, which would fit a field at the ground too.
    let (own, held) = (Axes::of(&pressure), inputs.dataset().get(pressure.name()));
    let elsewhere = own
        .vertical()
        .or(held.is_none().then(|| pressure.name()))
        .is_some_and(|levels| array.coord(levels).is_none());
    if is_nominal || elsewhere || pressure.dims().iter().any(|dim| !array.has_dim(dim)) {
        bail!(
            MissingAxis,
            "`{}` is not on pressure levels, and `{}` is not the pressure of its cells",
            array.name(),
            pressure.name()
        );
    }
    // This fails if their coordinates differ, and reads nothing.
    array.zip_with(&pressure, |_, pressure| pressure)?;
    Ok(pressure)
}

pub(super) fn theta(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let air = temperature(inputs)?;
    let theta = air.zip_with(&pressure(inputs, &air)?, |air, pressure| {
        potential_temperature(pressure, air)
    })?;
    quantity(&air, &theta, "Potential temperature", "K")
}
