//! Plain arrays as variables, so that they too go through the engine.

use cd_array::{Number, Result, Variable, bail, error};
use ndarray::{Array, AsArray, Axis, Dimension};

pub(crate) fn variable<'a, T: Number, D: Dimension>(
    values: impl AsArray<'a, T, D>,
) -> Result<Variable> {
    let values = values.into();
    let dims = (0..values.ndim()).map(|axis| format!("axis {axis}"));
    Variable::new(dims, values.as_standard_layout().into_owned())?.cast(cd_array::DType::F64)
}

/// The name of an axis, which must have one position for each of `labels`.
pub(crate) fn dim(variable: &Variable, Axis(axis): Axis, labels: &[f64]) -> Result<String> {
    match variable.shape().get(axis) {
        None => bail!(
            InvalidArgument,
            "there is no axis {axis} in an array of the shape {:?}",
            variable.shape()
        ),
        Some(&len) if len != labels.len() => bail!(
            Mismatch,
            "axis {axis} has {len} values, but there are {} coordinates for it",
            labels.len()
        ),
        Some(_) => Ok(variable.dims()[axis].clone()),
    }
}

pub(crate) fn array<D: Dimension>(variable: &Variable) -> Result<Array<f64, D>> {
    let values = variable.to_array::<f64>()?.into_dimensionality();
    values.map_err(|cause| error!(Mismatch, "the result has the wrong rank").caused_by(cause))
}
