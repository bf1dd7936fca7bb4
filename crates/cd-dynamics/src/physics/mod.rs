//! Physical variables, derived by name.

mod air;
mod cells;
mod rotation;
mod tropopause;

use cd_array::{DataArray, Result};
use cd_cf::{Inputs, VariableRegistry};
use cd_chunking::Engine;
use cd_units::constants::STANDARD_GRAVITY;

pub use air::potential_temperature;
pub use rotation::{beta, coriolis_parameter};
pub use tropopause::tropopause;

use crate::labelled::relabelled;
use crate::sphere::operators::check_together;
use crate::{Dynamics, SphereOptions};

type Rule = fn(&Inputs<'_>, &Engine) -> Result<DataArray>;
type Operator = fn(&DataArray, &SphereOptions) -> Result<DataArray>;

const RULES: [(&str, Rule); 17] = [
    ("coriolis", rotation::coriolis_of_cells),
    ("beta", rotation::beta_of_cells),
    ("cell_width", cells::width),
    ("cell_depth", cells::depth),
    ("cell_area", cells::area),
    ("cell_height", cells::height),
    ("cell_mass", cells::mass),
    ("cell_volume", cells::volume),
    ("cell_duration", cells::duration),
    ("theta", air::theta),
    ("tropopause", tropopause::of_columns),
    ("zg", geopotential_height),
    ("wind_speed", wind_speed),
    ("divergence", divergence),
    ("vorticity", rotation::vorticity),
    ("absolute_vorticity", rotation::absolute_vorticity),
    ("pv", rotation::potential_vorticity),
];

const OPERATORS: [(&str, Operator); 7] = [
    ("*_eastward_gradient", DataArray::eastward_gradient),
    ("*_northward_gradient", DataArray::northward_gradient),
    ("*_laplacian", DataArray::laplacian),
    ("*_equivalent_latitude", DataArray::equivalent_latitude),
    ("*_reference_state", DataArray::reference_state),
    ("*_zonal_wave_activity", DataArray::zonal_wave_activity),
    ("*_local_wave_activity", DataArray::local_wave_activity),
];

/// The standard registry with [the built-in derivations](add_derivations), which run on `engine`.
pub fn registry(engine: &Engine) -> VariableRegistry {
    let mut registry = VariableRegistry::standard().clone();
    add_derivations(&mut registry, engine);
    registry
}

/// Adds the built-in derivations, which run on `engine`, to a registry that knows the standard
/// variables. Their inputs may be in any units, and under any name that it knows.
///
/// | Name | From | Units |
/// |---|---|---|
/// | `coriolis`, `beta` | latitude | s-1, m-1 s-1 |
/// | `cell_width`, `cell_depth`, `cell_area` | the grid | m, m, m2 |
/// | `cell_height`, `cell_mass` | pressure levels | kg m-2, kg |
/// | `cell_volume` | heights or depths | m3 |
/// | `cell_duration` | dates | day |
/// | `theta` | `ta` and its levels, or `air_pressure` | K |
/// | [`tropopause`](crate::tropopause()) | the same | hPa |
/// | `zg` | `geopotential` | m |
/// | `wind_speed` | `ua`, `va` | m s-1 |
/// | `vorticity`, `absolute_vorticity`, `divergence` | `ua`, `va` | s-1 |
/// | `pv` | `ua`, `va` and `theta` on pressure levels | 1e-6 K m2 kg-1 s-1 |
///
/// Any variable's name may also be followed by `_eastward_gradient`, `_northward_gradient`,
/// `_laplacian`, `_equivalent_latitude`, `_reference_state`, `_zonal_wave_activity` or
/// `_local_wave_activity`, for that method of [`Dynamics`].
pub fn add_derivations(registry: &mut VariableRegistry, engine: &Engine) {
    for (name, rule) in RULES {
        let engine = engine.clone();
        registry.add_derivation(name, move |inputs| rule(inputs, &engine));
    }
    for (pattern, operator) in OPERATORS {
        let options = on(engine);
        registry.add_transformation("*", pattern, move |array| operator(array, &options));
    }
}

fn on(engine: &Engine) -> SphereOptions {
    SphereOptions::new().engine(engine.clone())
}

/// `values` as a quantity of their own, on the cells of `array` and no wider than its values.
fn quantity(
    array: &DataArray,
    values: &DataArray,
    long_name: &str,
    units: &str,
) -> Result<DataArray> {
    let values = values.variable().cast(array.dtype().to_float())?;
    Ok(relabelled(array, values, long_name, &[(units, 1)]).with_attr("units", units))
}

/// An input in `units`. It stays unread, so that arithmetic on it keeps within the memory budget.
fn input(inputs: &Inputs<'_>, name: &str, units: &str) -> Result<DataArray> {
    let array = inputs.get_in(name, units)?;
    Ok(array.with_variable(array.unread()))
}

fn winds(inputs: &Inputs<'_>) -> Result<[DataArray; 2]> {
    let (u, v) = (input(inputs, "ua", "m s-1")?, input(inputs, "va", "m s-1")?);
    check_together(&u, &v)?;
    Ok([u, v])
}

fn wind_speed(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let [u, v] = winds(inputs)?;
    quantity(&u, &u.zip_with(&v, f64::hypot)?, "Wind speed", "m s-1")
}

fn divergence(inputs: &Inputs<'_>, engine: &Engine) -> Result<DataArray> {
    let [u, v] = winds(inputs)?;
    u.divergence(&v, &on(engine))
}

fn geopotential_height(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let geopotential = input(inputs, "geopotential", "m2 s-2")?;
    quantity(
        &geopotential,
        &(&geopotential / STANDARD_GRAVITY.value)?,
        "Geopotential height",
        "m",
    )
}
