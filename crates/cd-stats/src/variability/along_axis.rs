//! Kernels on slices, run along an axis of a plain array.

use cd_array::{Number, Result, Variable, bail, error};
use cd_chunking::{CoreDims, Engine};
use ndarray::{Array, ArrayView, Axis, Dimension};

/// Runs `kernel`, in parallel, on each series along `axis` of `arrays`, which have one shape.
///
/// The kernel gets one slice for each array, and its results take the place of the axis.
///
/// # Errors
///
/// The first of the kernel's; `InvalidArgument` without an array or the axis; `EmptySelection` for
/// an empty array or result; and `Mismatch` if the shapes, or the lengths of the results, differ.
///
/// ```
/// use cd_stats::{along_axis, autocorrelation, correlation};
/// use ndarray::{Axis, array};
///
/// let x = array![[1.0, 0.0], [-1.0, 0.0], [1.0, 2.0], [-1.0, 2.0]];
/// let r = along_axis([x.view()], Axis(0), |[x]| autocorrelation(x, 0..=1))?;
/// assert_eq!(r, array![[1.0, 1.0], [-0.75, 0.25]]);
///
/// let y = -&x;
/// let r = along_axis([x.view(), y.view()], Axis(0), |[x, y]| correlation(x, y, [0]))?;
/// assert_eq!(r, array![[-1.0, -1.0]]);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn along_axis<T: Number, D: Dimension, const N: usize>(
    arrays: [ArrayView<'_, T, D>; N],
    axis: Axis,
    kernel: impl Fn([&[f64]; N]) -> Result<Vec<f64>> + Sync,
) -> Result<Array<f64, D>> {
    let Some(shape) = arrays
        .first()
        .map(|first| first.shape())
        .filter(|shape| axis.0 < shape.len())
    else {
        bail!(InvalidArgument, "there is no array with an axis {}", axis.0);
    };
    if let Some(other) = arrays.iter().find(|other| other.shape() != shape) {
        bail!(
            Mismatch,
            "one array has the shape {shape:?} and another {:?}",
            other.shape()
        );
    }
    if shape.contains(&0) {
        bail!(
            EmptySelection,
            "an array of the shape {shape:?} holds no values"
        );
    }
    let first = arrays.each_ref().map(|array| {
        let lane = array.lanes(axis).into_iter().take(1).flatten();
        lane.map(|value| value.as_f64()).collect::<Vec<f64>>()
    });
    let len = kernel(first.each_ref().map(Vec::as_slice))?.len();

    let dims: Vec<String> = (0..shape.len())
        .map(|axis| format!("axis {axis}"))
        .collect();
    let wrapped =
        |array: &ArrayView<'_, T, D>| Variable::new(&dims, array.as_standard_layout().into_owned());
    let inputs = arrays.iter().map(wrapped).collect::<Result<Vec<_>>>()?;
    let core = CoreDims::new([&dims[axis.0]])
        .gives([(&dims[axis.0], len)])
        .in_f64();
    let result = Engine::new().apply(&inputs.iter().collect::<Vec<_>>(), &core, || {
        |series: &[&[f64]], output: &mut [f64]| {
            let values = kernel(std::array::from_fn(|input| series[input]))?;
            if values.len() != len {
                bail!(
                    Mismatch,
                    "one series gives {len} values and another {}",
                    values.len()
                );
            }
            output.copy_from_slice(&values);
            Ok(())
        }
    })?;
    let result = result.to_array::<f64>()?.into_dimensionality();
    result.map_err(|cause| error!(Mismatch, "the result has the wrong rank").caused_by(cause))
}
