//! Functions of each line of values along one axis.

use ndarray::{ArrayD, Axis};

use crate::{Chunks, DType, Region, Result, Source, Values, Variable, bail};

struct Swept<F> {
    inner: Variable,
    axis: usize,
    reach: Option<usize>,
    function: F,
}

impl<F: Fn(&mut [f64]) + Send + Sync + 'static> Source for Swept<F> {
    fn shape(&self) -> Vec<usize> {
        self.inner.shape().to_vec()
    }

    fn dtype(&self) -> DType {
        self.inner.dtype().to_float()
    }

    fn read(&self, region: &Region) -> Result<Values> {
        let (wanted, axis) = (&region.axes()[self.axis], Axis(self.axis));
        let (len, reach) = (
            self.inner.shape()[self.axis],
            self.reach.unwrap_or(usize::MAX),
        );
        let start = wanted.iter().min().unwrap_or(0).saturating_sub(reach);
        let last = wanted.max().unwrap_or(0).saturating_add(reach).min(len - 1);
        let known = self
            .inner
            .read(&region.with_axis(self.axis, start..=last))?;
        let known = known.into_array::<f64>()?;
        let mut result = ArrayD::zeros(region.shape());
        let mut line = Vec::new();
        for (lane, out) in known.lanes(axis).into_iter().zip(result.lanes_mut(axis)) {
            line.clear();
            line.extend(lane);
            (self.function)(&mut line);
            for (out, position) in out.into_iter().zip(wanted.iter()) {
                *out = line[position - start];
            }
        }
        Values::from(result).cast(self.dtype())
    }

    fn chunks(&self) -> Vec<Chunks> {
        let (mut chunks, len) = (self.inner.chunks(), self.inner.shape()[self.axis]);
        // Pieces shorter than their margins would spend most of each read on those.
        let least = self.reach.map_or(len, |reach| reach.saturating_mul(2));
        chunks[self.axis] = chunks[self.axis].merged(least);
        chunks
    }
}

impl Variable {
    /// Lets `function` rewrite each line along `dim`.
    ///
    /// With a `reach`, a result depends only on values that near, and `function` may get a part of
    /// a line. Without, it gets whole lines.
    pub(crate) fn swept(
        &self,
        dim: &str,
        reach: Option<usize>,
        function: impl Fn(&mut [f64]) + Send + Sync + 'static,
    ) -> Result<Self> {
        if self.dtype() == DType::Text {
            bail!(Unsupported, "the values are text, but numbers are needed");
        }
        let source = Swept {
            axis: self.require_axis(dim)?,
            inner: self.clone(),
            reach,
            function,
        };
        self.derive(self.dims().to_vec(), source, self.is_loaded())
    }
}
