//! Unweighted statistics over dimensions.

use std::fmt;

use crate::{Chunks, DType, DataArray, Indices, Region, Result, Source, Values, Variable, bail};

/// The values that are read at once, unless one chunk has more.
const SLAB_VALUES: usize = 1 << 20;

/// An unweighted statistic of the values that are not missing. It displays as CF's cell method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reducer {
    /// The sum.
    Sum,
    /// The arithmetic mean.
    Mean,
    /// The least value.
    Min,
    /// The greatest value.
    Max,
    /// The mean square about the mean.
    Variance,
    /// The root of the variance.
    Std,
}

impl fmt::Display for Reducer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sum => "sum",
            Self::Mean => "mean",
            Self::Min => "minimum",
            Self::Max => "maximum",
            Self::Variance => "variance",
            Self::Std => "standard_deviation",
        })
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Running {
    pub(crate) count: f64,
    value: f64,
    squares: f64,
}

impl Running {
    pub(crate) fn add(&mut self, reducer: Reducer, value: f64) {
        self.count += 1.0;
        match reducer {
            _ if self.count == 1.0 => self.value = value,
            Reducer::Sum | Reducer::Mean => self.value += value,
            Reducer::Min => self.value = self.value.min(value),
            Reducer::Max => self.value = self.value.max(value),
            // Welford's update, which does not cancel where the mean dwarfs the spread.
            Reducer::Variance | Reducer::Std => {
                let step = value - self.value;
                self.value += step / self.count;
                self.squares += step * (value - self.value);
            }
        }
    }

    pub(crate) fn finish(self, reducer: Reducer) -> f64 {
        match reducer {
            _ if self.count == 0.0 => f64::NAN,
            Reducer::Sum | Reducer::Min | Reducer::Max => self.value,
            Reducer::Mean => self.value / self.count,
            Reducer::Variance => self.squares / self.count,
            Reducer::Std => (self.squares / self.count).sqrt(),
        }
    }
}

struct Reduced {
    inner: Variable,
    kept: Vec<usize>,
    reducer: Reducer,
}

impl Source for Reduced {
    fn shape(&self) -> Vec<usize> {
        self.kept
            .iter()
            .map(|&axis| self.inner.shape()[axis])
            .collect()
    }

    fn dtype(&self) -> DType {
        DType::F64
    }

    fn read(&self, region: &Region) -> Result<Values> {
        let (chunks, own) = (self.inner.chunks(), Region::strides(&region.shape()));
        let mut pieces: Vec<Vec<Indices>> = vec![Vec::new(); chunks.len()];
        let (mut strides, mut slab) = (vec![0; chunks.len()], region.len());
        for axis in (0..chunks.len()).rev() {
            if let Some(place) = self.kept.iter().position(|&kept| kept == axis) {
                (pieces[axis], strides[axis]) = (vec![region.axes()[place].clone()], own[place]);
            } else {
                let cuts = chunks[axis].merged(SLAB_VALUES / slab);
                slab *= cuts.longest().max(1);
                pieces[axis] = cuts.ranges().map(Indices::from).collect();
            }
        }
        let mut sums = vec![Running::default(); region.len()];
        let counts: Vec<usize> = pieces.iter().map(Vec::len).collect();
        for numbers in ndarray::indices(counts) {
            let slab: Region = (0..pieces.len())
                .map(|axis| pieces[axis][numbers[axis]].clone())
                .collect();
            let values = self.inner.read(&slab)?.into_vec::<f64>()?;
            let cells = Region::whole(&slab.shape()).offsets(&strides);
            for (cell, value) in cells
                .into_iter()
                .zip(values)
                .filter(|(_, value)| !value.is_nan())
            {
                sums[cell].add(self.reducer, value);
            }
        }
        Values::from_shape_vec(
            &region.shape(),
            sums.into_iter()
                .map(|sum| sum.finish(self.reducer))
                .collect(),
        )
    }

    fn chunks(&self) -> Vec<Chunks> {
        let chunks = self.inner.chunks();
        self.kept.iter().map(|&axis| chunks[axis].clone()).collect()
    }
}

impl DataArray {
    /// A statistic over `dims` in `f64`, which is missing where every value is.
    ///
    /// Every value counts alike, so on a globe this is not an area mean. An unread array stays
    /// unread. The attributes, and the coordinates along `dims`, go.
    ///
    /// ```
    /// use cd_array::{DataArray, Reducer, ndarray::array};
    ///
    /// let rain = DataArray::new("rain", ["day", "gauge"], array![[1.0, 4.0], [3.0, f64::NAN]])?;
    /// assert_eq!(rain.reduced(&["day"], Reducer::Mean)?.to_vec::<f64>()?, [2.0, 4.0]);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn reduced(&self, dims: &[impl AsRef<str>], reducer: Reducer) -> Result<Self> {
        if self.dtype() == DType::Text {
            bail!(
                Unsupported,
                "`{}` is text, but numbers are needed",
                self.name()
            );
        }
        let gone = dims
            .iter()
            .map(|dim| self.require_axis(dim.as_ref()))
            .collect::<Result<Vec<_>>>()?;
        let kept: Vec<usize> = (0..self.dims().len())
            .filter(|axis| !gone.contains(axis))
            .collect();
        let dims = kept.iter().map(|&axis| self.dims()[axis].clone()).collect();
        let source = Reduced {
            inner: self.variable().clone(),
            kept,
            reducer,
        };
        let mut reduced = self.with_variable(self.derive(dims, source, self.is_loaded())?);
        reduced.attrs_mut().retain(|_| false);
        Ok(reduced)
    }

    /// The values where `condition` is neither zero nor missing, and missing elsewhere.
    ///
    /// It is broadcast by dimension name, as in arithmetic. An unread array stays unread.
    #[doc(alias = "where")]
    pub fn keep_where(&self, condition: &Self) -> Result<Self> {
        let kept = self.zip_with(
            condition,
            |value, keep| if keep.abs() > 0.0 { value } else { f64::NAN },
        )?;
        let values = kept.cast(self.dtype().to_float())?.with_metadata_of(self);
        Ok(kept.with_variable(values))
    }
}
