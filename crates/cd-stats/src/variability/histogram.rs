//! Counts of values in bins.

use cd_array::{Result, bail};

/// More bins than this are taken for a slip.
const MOST_BINS: usize = 1_000_000;

/// The bins of a [`histogram`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Bins {
    /// This many of equal width, from the least value to the greatest.
    Count(usize),
    /// Those between these edges, which ascend. The outer ones may be infinite.
    Edges(Vec<f64>),
}

impl Bins {
    /// The edges for `values`, of which only the least and the greatest finite ones matter.
    ///
    /// Bins for constant values reach a half to each side. Fails with `InvalidArgument` without a
    /// bin or if the edges do not ascend, and with `EmptySelection` if a range is needed and there is none.
    pub fn edges(&self, values: &[f64]) -> Result<Vec<f64>> {
        let edges = match *self {
            Self::Edges(ref edges) => edges.clone(),
            Self::Count(count) if !(1..=MOST_BINS).contains(&count) => {
                bail!(
                    InvalidArgument,
                    "a histogram has from 1 to {MOST_BINS} bins, not {count}"
                )
            }
            Self::Count(count) => {
                let valid = || values.iter().copied().filter(|value| value.is_finite());
                let (low, high) = match valid().reduce(f64::min).zip(valid().reduce(f64::max)) {
                    None => bail!(EmptySelection, "there is no valid value to set the bins by"),
                    Some((low, high)) if low == high => (low - 0.5, high + 0.5),
                    Some(range) => range,
                };
                let width = (high - low) / count as f64;
                (0..count)
                    .map(|bin| low + bin as f64 * width)
                    .chain([high])
                    .collect()
            }
        };
        if edges.len() < 2 || !edges.is_sorted_by(|low, high| low < high) {
            bail!(
                InvalidArgument,
                "a histogram needs two or more edges, each above the one before"
            );
        }
        Ok(edges)
    }
}

/// Counts `values` in `bins`, as `numpy.histogram` does.
///
/// A bin holds its lower edge, and the last also its upper one. Values that are NaN, infinite or
/// outside the bins are not counted. Fails as [`Bins::edges`] does.
///
/// ```
/// use cd_stats::{Bins, histogram};
///
/// let counted = histogram(&[0.0, 1.0, 2.0, f64::NAN, 3.0, 4.0], &Bins::Count(2))?;
/// assert_eq!(counted.edges(), [0.0, 2.0, 4.0]);
/// assert_eq!(counted.counts(), [2, 3]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[doc(alias = "hist")]
pub fn histogram(values: &[f64], bins: &Bins) -> Result<Histogram> {
    let edges = bins.edges(values)?;
    let mut counts = vec![0; edges.len() - 1];
    let (inner, range) = (&edges[1..counts.len()], edges[0]..=edges[counts.len()]);
    for value in values
        .iter()
        .filter(|value| value.is_finite() && range.contains(value))
    {
        counts[inner.partition_point(|edge| edge <= value)] += 1;
    }
    Ok(Histogram { edges, counts })
}

/// The result of [`histogram`].
#[derive(Clone, Debug, PartialEq)]
pub struct Histogram {
    edges: Vec<f64>,
    counts: Vec<usize>,
}

impl Histogram {
    /// The edges, one more than the bins.
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The number of values in each bin.
    pub fn counts(&self) -> &[usize] {
        &self.counts
    }
}
