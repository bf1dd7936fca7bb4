//! How an array is stored.

use std::fmt;

use cd_array::{Chunks, Result, Variable};

use crate::Bytes;

/// The size of an array, and the chunks in which it lies on disk.
///
/// After a selection, the chunks are what is left of those that it touches.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(alias = "inspect_disk_chunking", alias = "print_chunking_info")]
pub struct Layout {
    pub(crate) dims: Vec<String>,
    pub(crate) shape: Vec<usize>,
    pub(crate) chunks: Vec<Chunks>,
    pub(crate) value_bytes: usize,
}

impl Layout {
    /// The layout of `variable`. Nothing is read.
    pub fn of(variable: &Variable) -> Self {
        Self {
            dims: variable.dims().to_vec(),
            shape: variable.shape().to_vec(),
            chunks: variable.chunks(),
            value_bytes: variable.dtype().size(),
        }
    }

    /// The shape of the largest chunk, or `None` if the array can be cut anywhere at no cost.
    pub fn chunk_shape(&self) -> Option<Vec<usize>> {
        Some(longest(&self.chunks)).filter(|shape| shape.iter().any(|&len| len > 1))
    }

    /// The number of chunks; 1 if the array has none.
    pub fn chunk_count(&self) -> usize {
        self.chunk_shape()
            .map_or(1, |_| self.chunks.iter().map(Chunks::count).product())
    }

    /// The memory that all the values take.
    pub fn bytes(&self) -> Bytes {
        self.bytes_of(&self.shape)
    }

    /// The memory that one step along `dim` takes. Fails if there is no such dimension.
    #[doc(alias = "estimate_bytes_per_timestep")]
    pub fn bytes_per_step(&self, dim: &str) -> Result<Bytes> {
        let mut step = self.shape.clone();
        step[self.axis(dim)?] = 1;
        Ok(self.bytes_of(&step))
    }

    pub(crate) fn axis(&self, dim: &str) -> Result<usize> {
        self.dims.iter().position(|own| own == dim).ok_or_else(|| {
            cd_array::error!(
                UnknownName,
                "there is no dimension `{dim}`; choose from: {}",
                self.dims.join(", ")
            )
        })
    }

    pub(crate) fn bytes_of(&self, shape: &[usize]) -> Bytes {
        shape
            .iter()
            .product::<usize>()
            .saturating_mul(self.value_bytes)
            .into()
    }
}

pub(crate) fn longest(axes: &[Chunks]) -> Vec<usize> {
    axes.iter().map(Chunks::longest).collect()
}

/// A shape as `1 × 180 × 360`.
pub(crate) fn times(shape: &[usize]) -> String {
    shape
        .iter()
        .map(usize::to_string)
        .collect::<Vec<_>>()
        .join(" × ")
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} ({}), {}, ",
            times(&self.shape),
            self.dims.join(", "),
            self.bytes()
        )?;
        match self.chunk_shape() {
            Some(shape) => write!(
                f,
                "in {} chunks of {} ({})",
                self.chunk_count(),
                times(&shape),
                self.bytes_of(&shape)
            ),
            None => f.write_str("not chunked"),
        }
    }
}
