//! Selection by the values of a coordinate.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use crate::{DType, DataArray, Index, Result, Variable, bail, error};

/// Which labels of a coordinate to keep. Numbers match to the rounding of the coordinate's type.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Label {
    /// This number. The dimension goes.
    Exact(f64),
    /// The number closest to this one, the lower on a tie. The dimension goes.
    Nearest(f64),
    /// All numbers between these two, in either order, ends included.
    Between(f64, f64),
    /// Each of these numbers, in this order.
    Each(Vec<f64>),
    /// This text. The dimension goes.
    Text(String),
}

impl Label {
    /// The positions of these labels in `coord`. The error gives the coordinate's extent.
    #[doc(hidden)]
    pub fn locate(&self, coord: &Variable) -> Result<Index> {
        if let Self::Text(text) = self {
            let labels: Vec<String> = coord.to_values()?.texts().collect();
            let found = labels.iter().position(|label| label == text).map(Index::At);
            return found.ok_or_else(|| {
                error!(
                    EmptySelection,
                    "there is no `{text}`; there are {}",
                    labels.join(", ")
                )
            });
        }
        let labels = coord.to_vec::<f64>()?;
        let epsilon = if coord.dtype() == DType::F32 {
            f32::EPSILON.into()
        } else {
            f64::EPSILON
        };
        let slack = |x: f64| {
            if x.is_finite() {
                epsilon * x.abs()
            } else {
                0.0
            }
        };
        let exact = |x: f64| {
            labels
                .iter()
                .position(|label| (label - x).abs() <= slack(x))
        };
        let found = match *self {
            Self::Exact(x) => exact(x).map(Index::At),
            Self::Each(ref xs) => xs
                .iter()
                .map(|&x| exact(x))
                .collect::<Option<Vec<_>>>()
                .map(Index::from),
            Self::Nearest(x) => {
                let key = |i: usize| ((labels[i] - x).abs(), labels[i]);
                let comparable = (0..labels.len()).filter(|&i| key(i).0.is_finite());
                comparable
                    .reduce(|a, b| if key(b) < key(a) { b } else { a })
                    .map(Index::At)
            }
            Self::Between(a, b) => {
                let (low, high) = if a <= b { (a, b) } else { (b, a) };
                let span = low - slack(low)..=high + slack(high);
                let kept: Vec<usize> = (0..labels.len())
                    .filter(|&i| span.contains(&labels[i]))
                    .collect();
                (!kept.is_empty()).then(|| kept.into())
            }
            Self::Text(_) => None,
        };
        found.ok_or_else(|| {
            let low = labels.iter().copied().fold(f64::NAN, f64::min);
            let high = labels.iter().copied().fold(f64::NAN, f64::max);
            error!(
                EmptySelection,
                "nothing matches {self:?}; the labels run from {low} to {high}"
            )
        })
    }
}

impl From<f64> for Label {
    fn from(label: f64) -> Self {
        Self::Exact(label)
    }
}

impl From<RangeInclusive<f64>> for Label {
    fn from(span: RangeInclusive<f64>) -> Self {
        Self::Between(*span.start(), *span.end())
    }
}

impl From<Vec<f64>> for Label {
    fn from(labels: Vec<f64>) -> Self {
        Self::Each(labels)
    }
}

impl From<&str> for Label {
    fn from(label: &str) -> Self {
        Self::Text(label.to_owned())
    }
}

impl DataArray {
    /// Selects by the labels of the one-dimensional coordinate `name`.
    ///
    /// An unread array stays unread. Fails if no label matches.
    pub fn sel(&self, name: &str, label: impl Into<Label>) -> Result<Self> {
        let (dim, coord) = self.labels(name)?;
        let found = label.into().locate(coord);
        self.isel(dim, found.map_err(|error| error.context(name))?)
    }

    /// Leaves out what [`sel`](Self::sel) would keep, and any repeats of those labels.
    ///
    /// The dimension stays, even if nothing is left of it. Fails as `sel` does.
    pub fn drop_sel(&self, name: &str, label: impl Into<Label>) -> Result<Self> {
        let (dim, coord) = self.labels(name)?;
        let found = label.into().locate(coord);
        let found: Vec<usize> = match found.map_err(|error| error.context(name))? {
            Index::At(position) => vec![position],
            Index::Each(positions) => positions.iter().collect(),
        };
        let labels: Vec<String> = coord.to_values()?.texts().collect();
        let dropped: HashSet<&String> = found.iter().map(|&position| &labels[position]).collect();
        let kept = (0..labels.len()).filter(|&position| !dropped.contains(&labels[position]));
        self.isel(dim, kept.collect::<Vec<_>>())
    }

    /// The coordinate `name` and its only dimension.
    fn labels(&self, name: &str) -> Result<(&str, &Variable)> {
        let coord = self.require_coord(name)?;
        let [dim] = coord.dims() else {
            bail!(
                Unsupported,
                "selecting needs one dimension, but `{name}` is {}",
                coord.sizes()
            );
        };
        Ok((dim, coord.variable()))
    }
}
