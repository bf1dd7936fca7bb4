//! The planet's rotation, and vorticity.

use cd_array::{DataArray, Result, bail};
use cd_cf::{Inputs, metadata};
use cd_chunking::Engine;
use cd_units::constants::{EARTH_RADIUS, EARTH_ROTATION_RATE, STANDARD_GRAVITY};

use super::{air, cells, input, on, quantity, winds};
use crate::sphere::distance::at_centres;
use crate::sphere::operators::check_together;
use crate::{Derivative, Dynamics};

/// The potential vorticity unit, and its text for CF.
const PVU: f64 = 1e-6;
const PVU_TEXT: &str = "1e-6 K m2 kg-1 s-1";

/// 2Ω sin φ in s⁻¹, at a latitude in degrees.
///
/// ```
/// assert!((cd_dynamics::coriolis_parameter(30.0) - 7.292115e-5).abs() < 1e-18);
/// ```
pub fn coriolis_parameter(lat: f64) -> f64 {
    2.0 * EARTH_ROTATION_RATE.value * lat.to_radians().sin()
}

/// The northward gradient of the Coriolis parameter, 2Ω cos φ / a in m⁻¹ s⁻¹, at a latitude in degrees.
pub fn beta(lat: f64) -> f64 {
    2.0 * EARTH_ROTATION_RATE.value * lat.to_radians().cos() / EARTH_RADIUS.value
}

pub(super) fn coriolis_of_cells(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let values = at_centres(&cells::gridded(inputs)?, |lat, _| coriolis_parameter(lat))?;
    Ok(metadata::derived(
        values,
        "coriolis",
        "Coriolis parameter",
        Some("s-1"),
    ))
}

pub(super) fn beta_of_cells(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let values = at_centres(&cells::gridded(inputs)?, |lat, _| beta(lat))?;
    Ok(metadata::derived(
        values,
        "beta",
        "Northward gradient of the Coriolis parameter",
        Some("m-1 s-1"),
    ))
}

pub(super) fn vorticity(inputs: &Inputs<'_>, engine: &Engine) -> Result<DataArray> {
    let [u, v] = winds(inputs)?;
    u.vorticity(&v, &on(engine))
}

pub(super) fn absolute_vorticity(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let relative = input(inputs, "vorticity", "s-1")?;
    let planetary = at_centres(&relative, |lat, _| coriolis_parameter(lat))?;
    quantity(
        &relative,
        &(&relative + &planetary)?,
        "Absolute vorticity",
        "s-1",
    )
}

/// −g ((ζ + f) ∂θ/∂p − ∂v/∂p ∂θ/∂x + ∂u/∂p ∂θ/∂y): Ertel's, for hydrostatic flow.
pub(super) fn potential_vorticity(inputs: &Inputs<'_>, engine: &Engine) -> Result<DataArray> {
    let ([u, v], theta) = (winds(inputs)?, input(inputs, "theta", "K")?);
    check_together(&u, &theta)?;
    let Some(levels) = air::pressure_levels(&theta)?
        .filter(|levels| levels.dims().len() == 1 && levels.len() >= 3)
    else {
        bail!(
            MissingAxis,
            "potential vorticity needs three or more pressure levels, but `{}` has {}",
            u.name(),
            u.sizes()
        );
    };
    let (sphere, derivative) = (on(engine), Derivative::uneven(1).engine(engine.clone()));
    let bare = |array: DataArray| DataArray::from_variable("term", array.unread());
    let by_pressure = |array: &DataArray| {
        let in_pascals =
            bare(array.clone()).with_coord(levels.name(), levels.variable().clone())?;
        in_pascals.derivative(levels.name(), &derivative).map(bare)
    };
    let stretching = (&bare(input(inputs, "absolute_vorticity", "s-1")?) * &by_pressure(&theta)?)?;
    let across = (&bare(theta.northward_gradient(&sphere)?) * &by_pressure(&u)?)?;
    let along = (&bare(theta.eastward_gradient(&sphere)?) * &by_pressure(&v)?)?;
    let sum = (&(&stretching + &across)? - &along)?.transpose(theta.dims())?;
    quantity(
        &theta,
        &(&sum * (-STANDARD_GRAVITY.value / PVU))?,
        "Potential vorticity",
        PVU_TEXT,
    )
}
