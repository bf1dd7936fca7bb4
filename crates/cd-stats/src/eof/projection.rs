//! The components of other data.

use cd_array::{Region, Result, Variable};
use cd_chunking::{Block, Engine};
use ndarray::{Array2, ArrayView2, Axis, s};

use super::anomalies::misshapen;
use super::modes::EofModes;

/// The components, by mode and step, of `values`, whose steps come first.
///
/// A step is missing if it has a gap in a cell that the modes use.
pub(crate) fn project(modes: &EofModes, values: &Variable, engine: &Engine) -> Result<Array2<f64>> {
    let strides = Region::strides(&values.shape()[1..]);
    let mut pcs = Array2::zeros((modes.filters.nrows(), values.shape()[0]));
    let part = |block: Block| {
        let patch: Region = block.region.axes()[1..].iter().cloned().collect();
        let (steps, cells) = (block.region.spans().swap_remove(0), patch.offsets(&strides));
        let mut values = block.values.into_vec::<f64>()?;
        for row in values.chunks_mut(cells.len()) {
            for (value, &cell) in row.iter_mut().zip(&cells) {
                if !value.is_finite() {
                    let unused = modes.patterns()[(0, cell)].is_nan();
                    *value = if unused { 0.0 } else { f64::NAN };
                }
            }
        }
        let values =
            ArrayView2::from_shape((steps.len(), cells.len()), &values).map_err(misshapen)?;
        Ok((
            steps,
            modes.filters.select(Axis(1), &cells).dot(&values.t()),
        ))
    };
    engine.stream(values, part, |(steps, part)| {
        pcs.slice_mut(s![.., steps]).scaled_add(1.0, &part);
        Ok(())
    })?;
    Ok(pcs)
}
