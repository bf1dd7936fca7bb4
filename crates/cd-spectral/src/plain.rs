//! Plain arrays as variables, so that they too go through the engine.

use cd_array::{Number, Result, Variable, bail, error};
use cd_cf::internal::Steps;
use ndarray::{Array, ArrayView, Axis, Dimension};

pub(crate) fn variable<T: Number, D: Dimension>(values: ArrayView<'_, T, D>) -> Result<Variable> {
    let dims = (0..values.ndim()).map(|axis| format!("axis {axis}"));
    Variable::new(dims, values.as_standard_layout().into_owned())
}

pub(crate) fn steps(variable: &Variable, Axis(axis): Axis) -> Result<Steps> {
    let Some(dim) = variable.dims().get(axis) else {
        bail!(
            InvalidArgument,
            "there is no axis {axis} in an array of the shape {:?}",
            variable.shape()
        );
    };
    match variable.shape()[axis] {
        len @ ..2 => bail!(
            TooShort,
            "a series is needed, but {dim} has a length of {len}"
        ),
        len => Ok(Steps::plain(dim, len)),
    }
}

pub(crate) fn array<D: Dimension>(variable: &Variable) -> Result<Array<f64, D>> {
    let values = variable.to_array::<f64>()?.into_dimensionality();
    values.map_err(|cause| error!(Mismatch, "the result has the wrong rank").caused_by(cause))
}
