//! Selection by position.

use crate::{Chunks, DType, Index, Indices, Region, Result, Source, Values, Variable, bail};

struct Selected {
    inner: Variable,
    axis: usize,
    positions: Indices,
    drops_axis: bool,
}

impl Selected {
    /// `axes` with the selected axis replaced by `selected`, or without it.
    fn replace<T>(&self, mut axes: Vec<T>, selected: T) -> Vec<T> {
        if self.drops_axis {
            axes.remove(self.axis);
        } else {
            axes[self.axis] = selected;
        }
        axes
    }
}

impl Source for Selected {
    fn shape(&self) -> Vec<usize> {
        self.replace(self.inner.shape().to_vec(), self.positions.len())
    }

    fn dtype(&self) -> DType {
        self.inner.dtype()
    }

    fn read(&self, region: &Region) -> Result<Values> {
        let mut axes = region.axes().to_vec();
        if self.drops_axis {
            axes.insert(self.axis, self.positions.clone());
        } else {
            axes[self.axis] = self.positions.narrowed(&axes[self.axis]);
        }
        self.inner
            .read(&axes.into_iter().collect())?
            .reshaped(&region.shape())
    }

    fn chunks(&self) -> Vec<Chunks> {
        let chunks = self.inner.chunks();
        let selected = chunks[self.axis].select(&self.positions);
        self.replace(chunks, selected)
    }
}

impl Variable {
    /// Keeps the positions `index` of dimension `dim`. Fails if either does not exist.
    pub fn isel(&self, dim: &str, index: impl Into<Index>) -> Result<Self> {
        let axis = self.require_axis(dim)?;
        let (positions, drops_axis) = match index.into() {
            Index::At(position) => (Indices::from([position]), true),
            Index::Each(positions) => (positions, false),
        };
        let len = self.shape()[axis];
        if let Some(last) = positions.max().filter(|&last| last >= len) {
            bail!(
                EmptySelection,
                "index {last} is beyond `{dim}`, which has {len} values"
            );
        }
        if !drops_axis && positions.as_range() == Some(0..len) {
            return Ok(self.clone());
        }
        let source = Selected {
            inner: self.clone(),
            axis,
            positions,
            drops_axis,
        };
        let dims = source.replace(self.dims().to_vec(), dim.to_owned());
        self.derive(dims, source, self.is_loaded())
    }
}
