//! Reordering dimensions.

use crate::{Chunks, DType, Region, Result, Source, Values, Variable, bail};

struct Transposed {
    inner: Variable,
    /// The inner axis behind each outer one.
    order: Vec<usize>,
}

impl Transposed {
    fn reorder<T: Clone>(&self, inner: &[T]) -> Vec<T> {
        self.order.iter().map(|&axis| inner[axis].clone()).collect()
    }
}

impl Source for Transposed {
    fn shape(&self) -> Vec<usize> {
        self.reorder(self.inner.shape())
    }

    fn dtype(&self) -> DType {
        self.inner.dtype()
    }

    fn read(&self, region: &Region) -> Result<Values> {
        let mut axes = region.axes().to_vec();
        for (positions, &axis) in region.axes().iter().zip(&self.order) {
            axes[axis] = positions.clone();
        }
        Ok(self
            .inner
            .read(&axes.into_iter().collect())?
            .permuted(&self.order))
    }

    fn chunks(&self) -> Vec<Chunks> {
        self.reorder(&self.inner.chunks())
    }
}

impl Variable {
    /// Puts the dimensions in the order `dims`, which must name each of them once.
    pub fn transpose(&self, dims: &[impl AsRef<str>]) -> Result<Self> {
        let order = dims.iter().map(|dim| self.require_axis(dim.as_ref()));
        let order = order.collect::<Result<Vec<_>>>()?;
        let axes = 0..self.dims().len();
        if order.len() != axes.len() || !axes.clone().all(|axis| order.contains(&axis)) {
            bail!(
                InvalidArgument,
                "an order must name each of {} once",
                self.dims().join(", ")
            );
        }
        if order.iter().copied().eq(axes) {
            return Ok(self.clone());
        }
        let source = Transposed {
            inner: self.clone(),
            order,
        };
        self.derive(source.reorder(self.dims()), source, self.is_loaded())
    }
}
