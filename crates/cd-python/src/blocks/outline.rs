//! The names, shapes and metadata of a result, before any value is known.
//!
//! They come from running the diagnostic itself on a few cells of noise, so they cannot drift from it.

use cd_array::{Region, Values, bail};
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;

use crate::diagnostic::Diagnostic;
use crate::notes;
use crate::sources::Form;

/// The result of `diagnostic` for `array`, with values that must not be read.
///
/// The diagnostic runs on `len` positions of each of the dimensions `kept`, which it must pass on unchanged.
pub(super) fn of(
    diagnostic: &Diagnostic,
    array: &DataArray,
    kept: &[String],
    len: usize,
) -> Result<Dataset> {
    let mut sample = array.clone();
    for dim in kept {
        let all = array.size(dim).unwrap_or(0);
        let count = all.min(len);
        sample = sample.isel(
            dim,
            (0..count)
                .map(|number| number * all / count)
                .collect::<Vec<_>>(),
        )?;
    }
    let sample = sample.with_variable(noise(&sample)?.with_metadata_of(&sample));
    diagnostic
        .of_one(&sample)?
        .try_map(|own| restored(own, array, kept))
}

fn noise(like: &Variable) -> Result<Variable> {
    let (strides, dtype) = (Region::strides(like.shape()), like.dtype());
    Form::plain(like.shape(), dtype).variable(like.dims(), move |region| {
        // What is said from here on would be about the noise.
        notes::close();
        let values = region.offsets(&strides).into_iter().map(|offset| {
            let mixed = (offset as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let mixed = (mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            1 + (mixed >> 58) as u8
        });
        Values::from_shape_vec(&region.shape(), values.collect())?.cast(dtype)
    })
}

/// `result` with the dimensions `kept` as `array` has them.
fn restored(result: &DataArray, array: &DataArray, kept: &[String]) -> Result<DataArray> {
    let size = |(dim, &len): (&String, &usize)| {
        array
            .size(dim)
            .filter(|_| kept.contains(dim))
            .unwrap_or(len)
    };
    let shape: Vec<usize> = result.dims().iter().zip(result.shape()).map(size).collect();
    let unknown = Form::plain(&shape, result.dtype()).variable(result.dims(), |_| {
        bail!(Mismatch, "the values of a lazy result were read too early")
    })?;
    let mut restored = DataArray::from_variable(result.name(), unknown.with_metadata_of(result));
    for (name, coord) in result.coords() {
        let coord = match kept.iter().any(|dim| coord.has_dim(dim)) {
            true => array.require_coord(name)?,
            false => coord,
        };
        restored = restored.with_coord(name, coord.clone())?;
    }
    Ok(restored)
}
