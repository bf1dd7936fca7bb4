//! Giving an array other chunks, without reading its own again and again.

use cd_array::{Chunks, DType, Region, Result, Source, Values, Variable, bail, with_number};

use crate::banded::Banded;
use crate::layout::longest;
use crate::{Engine, Operation};

/// The values of another variable, in other chunks.
struct Regrouped {
    inner: Variable,
    chunks: Vec<Chunks>,
}

impl Engine {
    /// `variable` in chunks that are each a whole number of chunks of `shape`, so that its blocks
    /// can be written to a file with that shape of chunk.
    ///
    /// Where the old and the new chunks fit together, nothing is read. Where they cross, as maps and
    /// series do, the values are copied once into a temporary file. Fails unless `shape` has one
    /// positive length for each dimension.
    #[doc(alias = "rechunk_dataset")]
    pub fn rechunk(&self, variable: &Variable, shape: &[usize]) -> Result<Variable> {
        if shape.len() != variable.dims().len() || shape.contains(&0) {
            bail!(
                InvalidArgument,
                "chunks of {shape:?} do not fit {}",
                variable.sizes()
            );
        }
        let (own, plan) = (
            longest(&variable.chunks()),
            self.plan(variable, Operation::Io, None)?,
        );
        let even = |sizes: &[usize]| -> Vec<Chunks> {
            variable
                .shape()
                .iter()
                .zip(sizes)
                .map(|(&len, &size)| Chunks::even(len, size))
                .collect()
        };
        let values = |axes: &[Chunks]| longest(axes).iter().product::<usize>();
        let room = plan.allowance / (8 * plan.threads * variable.dtype().size());
        let both = even(
            &own.iter()
                .zip(shape)
                .map(|(own, &new)| own.next_multiple_of(new))
                .collect::<Vec<_>>(),
        );
        let unavoidable = own.iter().product::<usize>().max(values(&even(shape)));
        let rechunked =
            if values(&both) <= room.max(2 * unavoidable) || variable.dtype() == DType::Text {
                Variable::from_source(
                    variable.dims(),
                    Regrouped {
                        inner: variable.clone(),
                        chunks: both,
                    },
                )?
            } else {
                let mut bands = even(shape);
                for axis in (0..bands.len()).rev() {
                    let beside = values(&bands) / bands[axis].longest().max(1);
                    bands[axis] = bands[axis].merged(room / beside.max(1));
                }
                let banded = with_number!(variable.dtype(),
                T => Banded::fill::<T>(self, variable, bands)?,
                bail!(Unsupported, "text cannot be rechunked"));
                Variable::from_source(variable.dims(), banded)?
            };
        Ok(rechunked.with_metadata_of(variable))
    }
}

impl Source for Regrouped {
    fn shape(&self) -> Vec<usize> {
        self.inner.shape().to_vec()
    }

    fn dtype(&self) -> DType {
        self.inner.dtype()
    }

    fn read(&self, region: &Region) -> Result<Values> {
        self.inner.read(region)
    }

    fn chunks(&self) -> Vec<Chunks> {
        self.chunks.clone()
    }
}
