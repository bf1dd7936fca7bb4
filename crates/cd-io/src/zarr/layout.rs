//! The chunks in which a variable is written, and the blocks in which it is read for that.

use cd_array::{Chunks, DType, DataArray, Region, Result, Source, Values, Variable, bail};
use cd_chunking::Engine;

use super::MOST_CHUNK_BYTES;
use crate::SaveOptions;

/// Chunks grow to this many values unless the caller says otherwise: 1 MB in single precision.
const CHUNK_VALUES: usize = 1 << 18;
/// The bytes that one value of a block may take while it is read, cut and compressed.
const WORKING_BYTES: usize = 32;

/// The caller's chunks, whole along the dimensions that they leave open. Without any, the chunks
/// that the values come in, joined from the last axis on.
pub(super) fn chunk_shape(array: &DataArray, options: &SaveOptions) -> Result<Vec<usize>> {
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

/// The variable as one that is streamed in boxes of whole output chunks. As far as the budget
/// allows, a box spans a chunk of the input, which is then not decoded once for each output chunk.
pub(super) fn in_blocks(variable: &Variable, chunk: &[usize], engine: &Engine) -> Result<Variable> {
    let affordable = engine.budget().get() / (2 * WORKING_BYTES * engine.thread_count());
    let mut block = chunk.to_vec();
    for (axis, own) in variable.chunks().iter().enumerate().rev() {
        let room = affordable / block.iter().product::<usize>();
        block[axis] *= own.longest().div_ceil(chunk[axis]).min(room).max(1);
    }
    rechunk(variable, &block)
}

fn rechunk(variable: &Variable, sizes: &[usize]) -> Result<Variable> {
    Variable::from_source(variable.dims(), Rechunked(variable.clone(), sizes.to_vec()))
}

struct Rechunked(Variable, Vec<usize>);

impl Source for Rechunked {
    fn shape(&self) -> Vec<usize> {
        self.0.shape().to_vec()
    }

    fn dtype(&self) -> DType {
        self.0.dtype()
    }

    fn read(&self, region: &Region) -> Result<Values> {
        self.0.read(region)
    }

    fn chunks(&self) -> Vec<Chunks> {
        let axes = self.0.shape().iter().zip(&self.1);
        axes.map(|(&len, &size)| Chunks::even(len, size)).collect()
    }
}
