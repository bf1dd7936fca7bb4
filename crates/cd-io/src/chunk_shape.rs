//! The chunks in which a variable is written.

use cd_array::{DataArray, Result, bail};

use crate::SaveOptions;

/// Chunks grow to this many values unless the caller says otherwise: 1 MB in single precision.
pub(crate) const CHUNK_VALUES: usize = 1 << 18;
/// The most bytes in one chunk, in reading and in writing.
pub(crate) const MOST_CHUNK_BYTES: usize = 2_000_000_000;

/// The caller's chunks, whole along the dimensions that they leave open. Without any, the chunks
/// that the values come in, joined from the last axis on.
pub(crate) fn chunk_shape(array: &DataArray, options: &SaveOptions) -> Result<Vec<usize>> {
    let whole: Vec<usize> = array.shape().iter().map(|&len| len.max(1)).collect();
    let chosen: Vec<_> = array.dims().iter().map(|d| options.chunk_len(d)).collect();
    let chunk = if array.dims() == [array.name()] {
        // Every reader loads the labels of a dimension whole.
        whole
    } else if chosen.iter().any(Option::is_some) {
        let axes = chosen.iter().zip(whole);
        axes.map(|(chosen, len)| chosen.unwrap_or(len).min(len))
            .collect()
    } else {
        let mut chunk: Vec<usize> = array.chunks().iter().map(|c| c.longest().max(1)).collect();
        for axis in (0..chunk.len()).rev() {
            let factor = (CHUNK_VALUES / chunk.iter().product::<usize>()).max(1);
            chunk[axis] = (chunk[axis] * factor).min(whole[axis]);
        }
        chunk
    };
    let size = array.dtype().size();
    if chunk.iter().product::<usize>().saturating_mul(size) > MOST_CHUNK_BYTES {
        bail!(
            Limit,
            "a chunk of shape {chunk:?} exceeds the limit of 2 GB; choose smaller chunks"
        );
    }
    Ok(chunk)
}
