//! The derivative along a coordinate.

use ndarray::{ArrayD, Axis, Zip};

use crate::{Chunks, DType, DataArray, Region, Result, Source, Values, Variable, bail};

struct Differenced {
    inner: Variable,
    axis: usize,
    labels: Vec<f64>,
}

impl Differenced {
    fn neighbours(&self, position: usize) -> [usize; 3] {
        [
            position.saturating_sub(1),
            position,
            (position + 1).min(self.labels.len() - 1),
        ]
    }
}

impl Source for Differenced {
    fn shape(&self) -> Vec<usize> {
        self.inner.shape().to_vec()
    }

    fn dtype(&self) -> DType {
        self.inner.dtype().to_float()
    }

    fn read(&self, region: &Region) -> Result<Values> {
        let (wanted, axis) = (&region.axes()[self.axis], Axis(self.axis));
        let mut needed: Vec<usize> = wanted
            .iter()
            .flat_map(|position| self.neighbours(position))
            .collect();
        needed.sort_unstable();
        needed.dedup();
        let known = self
            .inner
            .read(&region.with_axis(self.axis, needed.clone()))?
            .into_array::<f64>()?;
        let mut result = ArrayD::zeros(region.shape());
        for (slopes, position) in result.axis_iter_mut(axis).zip(wanted.iter()) {
            let around = self.neighbours(position);
            let [x0, x1, x2] = around.map(|i| self.labels[i]);
            let [y0, y1, y2] =
                around.map(|i| known.index_axis(axis, needed.partition_point(|&n| n < i)));
            // The slopes on either side, each weighted by the width of the other.
            let (left, right) = match (x1 - x0, x2 - x1) {
                (0.0, after) => (0.0, 1.0 / after),
                (before, 0.0) => (1.0 / before, 0.0),
                (before, after) => (after / before / (x2 - x0), before / after / (x2 - x0)),
            };
            Zip::from(slopes)
                .and(y0)
                .and(y1)
                .and(y2)
                .for_each(|slope, y0, y1, y2| *slope = left * (y1 - y0) + right * (y2 - y1));
        }
        Values::from(result).cast(self.dtype())
    }

    fn chunks(&self) -> Vec<Chunks> {
        self.inner.chunks()
    }
}

impl DataArray {
    /// The derivative with respect to the coordinate `name`, whose labels may be uneven.
    ///
    /// Differences are centred and of second order inside, and one-sided at both ends. A gap
    /// spreads to its neighbours. An unread array stays unread, and the attributes go. Fails unless
    /// the coordinate has one dimension and two or more labels that ascend or descend.
    ///
    /// ```
    /// let squares = cd_array::DataArray::new("y", ["x"], vec![0.0, 1.0, 9.0])?
    ///     .with_axis("x", vec![0.0, 1.0, 3.0])?;
    /// assert_eq!(squares.differentiate("x")?.to_vec::<f64>()?, [1.0, 2.0, 4.0]);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn differentiate(&self, name: &str) -> Result<Self> {
        let coord = self.require_coord(name)?;
        let ([dim], 2..) = (coord.dims(), coord.len()) else {
            bail!(
                Unsupported,
                "a derivative needs two or more labels along one dimension, but `{name}` is {}",
                coord.sizes()
            );
        };
        let labels = coord.to_vec::<f64>()?;
        if !labels.is_sorted_by(|a, b| a < b) && !labels.is_sorted_by(|a, b| a > b) {
            bail!(
                Metadata,
                "a derivative needs labels that ascend or descend, and those of `{name}` do neither"
            );
        }
        let source = Differenced {
            inner: self.variable().clone(),
            axis: self.require_axis(dim)?,
            labels,
        };
        let mut slopes =
            self.with_variable(self.derive(self.dims().to_vec(), source, self.is_loaded())?);
        slopes.attrs_mut().retain(|_| false);
        Ok(slopes)
    }
}
