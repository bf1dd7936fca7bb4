//! Values at other labels of a coordinate: by interpolation, or by exact matches.

use crate::unread::blended::Blend;
use crate::{DType, DataArray, Result, Variable, bail};

/// The labels of a one-dimensional coordinate, in ascending order.
pub(crate) struct Ruler<'a> {
    pub(crate) dim: &'a str,
    /// Each label with its position.
    marks: Vec<(f64, usize)>,
    epsilon: f64,
}

impl<'a> Ruler<'a> {
    pub(crate) fn of(array: &'a DataArray, name: &str) -> Result<Self> {
        let coord = array.require_coord(name)?;
        let [dim] = coord.dims() else {
            bail!(
                Unsupported,
                "one dimension is needed, but `{name}` is {}",
                coord.sizes()
            );
        };
        let labels = coord.to_vec::<f64>().map_err(|error| error.context(name))?;
        if labels.iter().any(|label| !label.is_finite()) {
            bail!(
                Metadata,
                "`{name}` has missing labels; select the others first"
            );
        }
        let mut marks: Vec<(f64, usize)> = labels.into_iter().zip(0..).collect();
        marks.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some(pair) = marks.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            bail!(
                Metadata,
                "`{name}` has the label {} twice; select one of them first",
                pair[0].0
            );
        }
        let epsilon = match coord.dtype() {
            DType::F32 => f32::EPSILON.into(),
            _ => f64::EPSILON,
        };
        Ok(Self {
            dim,
            marks,
            epsilon,
        })
    }

    /// The marks just below and above `label`.
    fn around(&self, label: f64) -> [Option<(f64, usize)>; 2] {
        let above = self.marks.partition_point(|mark| mark.0 < label);
        [above.checked_sub(1), Some(above)].map(|at| self.marks.get(at?).copied())
    }

    fn exactly(&self, label: f64) -> Option<Blend> {
        let distance = |mark: &(f64, usize)| (mark.0 - label).abs();
        let near = self.around(label).into_iter().flatten();
        near.filter(|mark| distance(mark) <= self.epsilon * mark.0.abs())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .map(|mark| Blend::copy_of(mark.1))
    }

    fn between(&self, label: f64) -> Option<Blend> {
        self.exactly(label).or_else(|| {
            let [below, above] = self.around(label);
            let ((low, from), (high, to)) = (below?, above?);
            let share = (label - low) / (high - low);
            Some(Blend { from, to, share })
        })
    }
}

impl DataArray {
    /// Interpolates linearly to `labels` of the one-dimensional coordinate `name`.
    ///
    /// A label outside the coordinate's extent gives NaN, and so does one beside a gap. A label
    /// that the coordinate has (to the rounding of its type) gives that value alone. Nothing wraps
    /// round: longitudes are plain numbers here. The coordinate may be in any order. Its bounds,
    /// and other coordinates along its dimension, are left out. An unread array stays unread.
    ///
    /// Fails if the coordinate has missing or repeated labels, or if it or the values are text.
    ///
    /// ```
    /// use cd_array::DataArray;
    ///
    /// let air = DataArray::new("air", ["level"], vec![280.0, 250.0])?
    ///     .with_axis("level", vec![1000.0, 500.0])?;
    /// assert_eq!(air.interp("level", &[750.0])?.to_vec::<f64>()?, [265.0]);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    #[doc(alias = "interpolate")]
    pub fn interp(&self, name: &str, labels: &[f64]) -> Result<Self> {
        let ruler = Ruler::of(self, name)?;
        self.relabelled(name, ruler.dim, labels, |label| ruler.between(label))
    }

    /// The values at `labels` of the coordinate `name`, with NaN at those that it lacks.
    ///
    /// In all else it is like [`interp`](Self::interp).
    pub fn reindex(&self, name: &str, labels: &[f64]) -> Result<Self> {
        let ruler = Ruler::of(self, name)?;
        self.relabelled(name, ruler.dim, labels, |label| ruler.exactly(label))
    }

    /// [`interp`](Self::interp) along each dimension that both arrays label, to the labels of
    /// `other`, whose coordinates and bounds the result takes.
    ///
    /// Fails also if the two coordinates differ in `units` or `calendar`.
    pub fn interp_like(&self, other: &Self) -> Result<Self> {
        self.labelled_like(other, Self::interp)
    }

    /// As [`interp_like`](Self::interp_like), but by [`reindex`](Self::reindex).
    pub fn reindex_like(&self, other: &Self) -> Result<Self> {
        self.labelled_like(other, Self::reindex)
    }

    fn relabelled(
        &self,
        name: &str,
        dim: &str,
        labels: &[f64],
        find: impl Fn(f64) -> Option<Blend>,
    ) -> Result<Self> {
        let blends = labels.iter().map(|&label| find(label)).collect();
        let mut result = self.with_variable(self.blended(dim, blends)?);
        for (other, _) in self.coords().filter(|(_, coord)| coord.has_dim(dim)) {
            result = result.without_coord(other);
        }
        let mut coord = Variable::new([dim], labels.to_vec())?;
        coord
            .attrs_mut()
            .clone_from(self.require_coord(name)?.attrs());
        result.with_coord(name, coord)
    }

    fn labelled_like(
        &self,
        other: &Self,
        relabel: impl Fn(&Self, &str, &[f64]) -> Result<Self>,
    ) -> Result<Self> {
        self.dims().iter().try_fold(self.clone(), |result, dim| {
            let theirs = other
                .coord(dim)
                .filter(|coord| coord.dims() == [dim.as_str()]);
            let (Some(own), Some(theirs)) = (self.coord(dim), theirs) else {
                return Ok(result);
            };
            if let Some(difference) = own.difference_in_meaning(theirs) {
                let (a, b) = (self.name(), other.name());
                bail!(Mismatch, "`{a}` and `{b}` differ in `{dim}`: {difference}");
            }
            if own.difference(theirs)?.is_none() {
                return Ok(result);
            }
            let mut labels = theirs.to_vec::<f64>()?;
            if theirs.dtype() == DType::F32 {
                // Their rounding must not turn a shared label into a new one, or push it off the end.
                let ruler = Ruler {
                    epsilon: f32::EPSILON.into(),
                    ..Ruler::of(self, dim)?
                };
                let known = own.to_vec::<f64>()?;
                for label in &mut labels {
                    *label = ruler
                        .exactly(*label)
                        .map_or(*label, |same| known[same.from]);
                }
            }
            relabel(&result, dim, &labels)?.with_coord(dim, theirs.clone())
        })
    }
}
