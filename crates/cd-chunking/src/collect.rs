//! Putting blocks together again, in memory or in a temporary file.

use std::sync::{Mutex, PoisonError};

use bytemuck::Pod;
use cd_array::{Chunks, DType, Number, Region, Result, Values, Variable, with_number};

use crate::banded::Banded;
use crate::{Block, Engine};

/// An array that is filled box by box.
pub(crate) enum Collector<T> {
    Memory { shape: Vec<usize>, values: Vec<T> },
    File(Banded),
}

impl<T: Number + Pod> Collector<T> {
    pub(crate) fn in_memory(shape: &[usize]) -> Self {
        Self::Memory {
            shape: shape.to_vec(),
            values: crate::pages::zeros(shape.iter().product()),
        }
    }

    /// In memory if the array takes at most `room` bytes. Each box must be one of the `bands`.
    pub(crate) fn within(
        engine: &Engine,
        room: usize,
        shape: &[usize],
        bands: Vec<Chunks>,
    ) -> Result<Self> {
        let bytes = shape
            .iter()
            .fold(size_of::<T>(), |bytes, &len| bytes.saturating_mul(len));
        Ok(match bytes <= room || shape.is_empty() {
            true => Self::in_memory(shape),
            false => Self::File(Banded::empty(engine, shape, T::DTYPE, bands)?),
        })
    }

    pub(crate) fn put(&mut self, place: &Region, block: &[T]) -> Result<()> {
        let spans = place.spans();
        match self {
            Self::File(banded) => banded.put(banded.band_of(&spans), spans, block)?,
            Self::Memory { values, .. } if spans.is_empty() => values.copy_from_slice(block),
            Self::Memory { shape, values } => {
                let (last, row) = (spans.len() - 1, &spans[spans.len() - 1]);
                let starts = place
                    .with_axis(last, [row.start])
                    .offsets(&Region::strides(shape));
                for (start, piece) in starts.into_iter().zip(block.chunks(row.len().max(1))) {
                    values[start..start + piece.len()].copy_from_slice(piece);
                }
            }
        }
        Ok(())
    }

    pub(crate) fn finish(self, dims: &[String]) -> Result<Variable> {
        match self {
            Self::Memory { shape, values } => {
                Variable::new(dims, Values::from_shape_vec(&shape, values)?)
            }
            Self::File(banded) => Variable::from_source(dims, banded),
        }
    }
}

impl Engine {
    /// `variable` with its values in memory, read on every thread. The budget does not limit it.
    pub fn load(&self, variable: &Variable) -> Result<Variable> {
        // A size that cannot be reserved gets the error of a plain read.
        let bytes = variable.len().saturating_mul(variable.dtype().size());
        if variable.is_loaded()
            || variable.dtype() == DType::Text
            || Vec::<u8>::new().try_reserve_exact(bytes).is_err()
        {
            return variable.load();
        }
        with_number!(variable.dtype(), T => self.load_as::<T>(variable), variable.load())
    }

    fn load_as<T: Number + Pod>(&self, variable: &Variable) -> Result<Variable> {
        let whole = Mutex::new(self.run(0, |_| Ok(Collector::<T>::in_memory(variable.shape())))?);
        let put = |block: Block| {
            let values = block.values.into_vec()?;
            whole
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .put(&block.region, &values)
        };
        self.stream(variable, put, Ok)?;
        let whole = whole.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(whole.finish(variable.dims())?.with_metadata_of(variable))
    }
}
