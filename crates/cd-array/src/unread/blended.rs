//! Positions along one axis that are each a copy of a value, a mix of two, or missing.

use ndarray::{ArrayD, Axis, Zip};

use crate::{Chunks, DType, Indices, Region, Result, Source, Values, Variable, bail};

/// The value that lies `share` of the way from the one at `from` to the one at `to`.
#[derive(Clone, Copy)]
pub(crate) struct Blend {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) share: f64,
}

impl Blend {
    pub(crate) fn copy_of(position: usize) -> Self {
        Self {
            from: position,
            to: position,
            share: 0.0,
        }
    }
}

struct Blended {
    inner: Variable,
    axis: usize,
    blends: Vec<Option<Blend>>,
}

impl Source for Blended {
    fn shape(&self) -> Vec<usize> {
        let mut shape = self.inner.shape().to_vec();
        shape[self.axis] = self.blends.len();
        shape
    }

    fn dtype(&self) -> DType {
        self.inner.dtype().to_float()
    }

    fn read(&self, region: &Region) -> Result<Values> {
        let blends = || region.axes()[self.axis].iter().map(|i| self.blends[i]);
        let mut needed: Vec<usize> = blends().flatten().flat_map(|b| [b.from, b.to]).collect();
        needed.sort_unstable();
        needed.dedup();
        let known = self
            .inner
            .read(&region.with_axis(self.axis, needed.clone()))?;
        let (known, axis) = (known.into_array::<f64>()?, Axis(self.axis));
        let slice = |position| known.index_axis(axis, needed.partition_point(|&i| i < position));
        let mut result = ArrayD::from_elem(region.shape(), f64::NAN);
        for (mut out, blend) in result.axis_iter_mut(axis).zip(blends()) {
            match blend {
                None => {}
                Some(Blend { from, to, .. }) if from == to => out.assign(&slice(from)),
                Some(Blend { from, to, share }) => Zip::from(out)
                    .and(slice(from))
                    .and(slice(to))
                    .for_each(|out, a, b| *out = a + share * (b - a)),
            }
        }
        Values::from(result).cast(self.dtype())
    }

    fn chunks(&self) -> Vec<Chunks> {
        // A missing position reads nothing, so it joins the chunk before it.
        let positions = self.blends.iter().scan(0, |last, blend| {
            *last = blend.map_or(*last, |blend| blend.from);
            Some(*last)
        });
        let mut chunks = self.inner.chunks();
        chunks[self.axis] = chunks[self.axis].select(&positions.collect::<Indices>());
        chunks
    }
}

impl Variable {
    /// One position along `dim` for each of `blends`, whose positions must exist.
    pub(crate) fn blended(&self, dim: &str, blends: Vec<Option<Blend>>) -> Result<Self> {
        if self.dtype() == DType::Text {
            bail!(Unsupported, "the values are text, but numbers are needed");
        }
        let source = Blended {
            axis: self.require_axis(dim)?,
            inner: self.clone(),
            blends,
        };
        self.derive(self.dims().to_vec(), source, self.is_loaded())
    }
}
