//! Functions of two variables, broadcast by dimension name.

use ndarray::{ArrayD, Zip};

use crate::{Chunks, DType, Region, Result, Source, Values, Variable, bail, error};

struct Zipped<F> {
    sides: [Variable; 2],
    dims: Vec<String>,
    shape: Vec<usize>,
    dtype: DType,
    function: F,
}

impl<F> Zipped<F> {
    /// One side's values in `region`, with length 1 along the dimensions that it lacks.
    fn read_side(&self, side: &Variable, region: &Region) -> Result<ArrayD<f64>> {
        let axes = || {
            self.dims
                .iter()
                .zip(region.axes())
                .map(|(dim, at)| (side.has_dim(dim), at))
        };
        let own: Region = axes()
            .filter(|(has, _)| *has)
            .map(|(_, at)| at.clone())
            .collect();
        let shape: Vec<usize> = axes()
            .map(|(has, at)| if has { at.len() } else { 1 })
            .collect();
        side.read(&own)?.reshaped(&shape)?.into_array()
    }
}

impl<F: Fn(f64, f64) -> f64 + Send + Sync + 'static> Source for Zipped<F> {
    fn shape(&self) -> Vec<usize> {
        self.shape.clone()
    }

    fn dtype(&self) -> DType {
        self.dtype
    }

    fn read(&self, region: &Region) -> Result<Values> {
        let [left, right] = self
            .sides
            .each_ref()
            .map(|side| self.read_side(side, region));
        let (mut left, right, shape) = (left?, right?, region.shape());
        if left.shape() != shape {
            let wide = left
                .broadcast(shape)
                .ok_or_else(|| error!(Mismatch, "shapes differ"))?;
            left = wide.as_standard_layout().into_owned();
        }
        Zip::from(&mut left)
            .and_broadcast(&right)
            .for_each(|a, &b| *a = (self.function)(*a, b));
        Values::from(left).cast(self.dtype)
    }

    fn chunks(&self) -> Vec<Chunks> {
        // The coarser division spares the side that is dearer to read twice.
        let sides = self.sides.each_ref().map(|side| (side, side.chunks()));
        let along = |(dim, &len): (&String, &usize)| {
            let both = sides
                .iter()
                .filter_map(|(side, chunks)| Some(&chunks[side.axis(dim)?]));
            both.min_by_key(|chunks| chunks.count())
                .cloned()
                .unwrap_or(Chunks::even(len, 1))
        };
        self.dims.iter().zip(&self.shape).map(along).collect()
    }
}

impl Variable {
    /// Applies `function` to each pair of values, matching dimensions by name.
    ///
    /// The result has this variable's attributes and dimensions, then those that only `other` has.
    /// It is `f32` if both sides are, and else `f64`. Fails if a shared dimension differs in length.
    pub fn zip_with(
        &self,
        other: &Self,
        function: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Self> {
        let (mut dims, mut shape) = (self.dims().to_vec(), self.shape().to_vec());
        for (dim, &len) in other.dims().iter().zip(other.shape()) {
            match self.size(dim) {
                Some(own) if own != len => {
                    bail!(
                        Mismatch,
                        "`{dim}` has {own} values on one side and {len} on the other"
                    )
                }
                Some(_) => {}
                None => {
                    dims.push(dim.clone());
                    shape.push(len);
                }
            }
        }
        let order: Vec<&String> = dims.iter().filter(|dim| other.has_dim(dim)).collect();
        let sides = [self.clone(), other.transpose(&order)?];
        let dtype = if other.dtype() == DType::F32 {
            self.dtype().to_float()
        } else {
            DType::F64
        };
        let source = Zipped {
            sides,
            dims: dims.clone(),
            shape,
            dtype,
            function,
        };
        self.derive(dims, source, self.is_loaded() && other.is_loaded())
    }
}
