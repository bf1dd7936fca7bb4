//! A part of an array: some positions along each axis.

use std::ops::Range;

use crate::{Element, Indices, Result, Values, bail};

/// Positions this close are read in one slab, since a read costs more than a few spare values.
const BRIDGED_GAP: usize = 3;

/// Every combination of the positions given for each axis.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region(Vec<Indices>);

impl Region {
    /// The whole of an array of `shape`.
    pub fn whole(shape: &[usize]) -> Self {
        shape.iter().map(|&len| 0..len).collect()
    }

    /// The positions along each axis.
    pub fn axes(&self) -> &[Indices] {
        &self.0
    }

    /// The shape of the values in the region.
    pub fn shape(&self) -> Vec<usize> {
        self.0.iter().map(Indices::len).collect()
    }

    /// The smallest box that holds the region: for a region of ranges, those ranges.
    pub fn spans(&self) -> Vec<Range<usize>> {
        let span = |positions: &Indices| {
            positions.as_range().unwrap_or_else(|| {
                positions.iter().min().unwrap_or(0)..positions.max().map_or(0, |last| last + 1)
            })
        };
        self.0.iter().map(span).collect()
    }

    /// The number of values in the region.
    pub fn len(&self) -> usize {
        self.0.iter().map(Indices::len).product()
    }

    /// Whether the region holds no values.
    pub fn is_empty(&self) -> bool {
        self.0.iter().any(Indices::is_empty)
    }

    /// The region with other positions along `axis`. An axis that it lacks changes nothing.
    #[must_use]
    pub fn with_axis(&self, axis: usize, positions: impl Into<Indices>) -> Self {
        let mut region = self.clone();
        if let Some(slot) = region.0.get_mut(axis) {
            *slot = positions.into();
        }
        region
    }

    /// Reads the region through `read`, which takes one range per axis.
    ///
    /// This is how a [`Source`](crate::Source) that can only read boxes serves lists of positions.
    #[doc(hidden)]
    pub fn read_by_slabs(
        &self,
        read: impl Fn(&[Range<usize>]) -> Result<Values>,
    ) -> Result<Values> {
        if let Some(slab) = self
            .0
            .iter()
            .map(Indices::as_range)
            .collect::<Option<Vec<_>>>()
        {
            return read(&slab);
        }
        let runs: Vec<_> = self.0.iter().map(covering_runs).collect();
        let cover = read_runs(&runs, &mut Vec::new(), &read)?;
        let within: Self = self
            .0
            .iter()
            .zip(&runs)
            .map(|(a, b)| place_in_runs(a, b))
            .collect();
        if within == Self::whole(cover.shape()) {
            Ok(cover)
        } else {
            cover.take(&within)
        }
    }

    /// For each value of the region, in row-major order, the sum of its positions times `strides`.
    #[doc(hidden)]
    pub fn offsets(&self, strides: &[usize]) -> Vec<usize> {
        self.0
            .iter()
            .zip(strides)
            .fold(vec![0], |outer, (positions, &stride)| {
                let mut offsets = Vec::with_capacity(outer.len() * positions.len());
                for base in outer {
                    offsets.extend(positions.iter().map(|i| base + i * stride));
                }
                offsets
            })
    }

    /// The distance between neighbours along each axis of a row-major array of `shape`.
    #[doc(hidden)]
    pub fn strides(shape: &[usize]) -> Vec<usize> {
        (1..=shape.len())
            .map(|next| shape[next..].iter().product())
            .collect()
    }

    /// A copy of the region out of row-major `elements` of `shape`. Fails if either does not fit that.
    #[doc(hidden)]
    pub fn take<T: Element>(&self, elements: &[T], shape: &[usize]) -> Result<Values> {
        self.check(shape)?;
        if elements.len() != shape.iter().product::<usize>() {
            bail!(
                Mismatch,
                "{} values do not fill shape {shape:?}",
                elements.len()
            );
        }
        Values::from_shape_vec(&self.shape(), self.gather(elements, shape))
    }

    pub(crate) fn check(&self, shape: &[usize]) -> Result<()> {
        if self.0.len() != shape.len() {
            bail!(
                Mismatch,
                "a region of {} axes cannot index shape {shape:?}",
                self.0.len()
            );
        }
        for (positions, &len) in self.0.iter().zip(shape) {
            if let Some(last) = positions.max().filter(|&last| last >= len) {
                bail!(
                    EmptySelection,
                    "index {last} is beyond an axis of length {len}"
                );
            }
        }
        Ok(())
    }

    /// Copies the region out of row-major `elements` of `shape`, which it must fit.
    fn gather<T: Clone>(&self, elements: &[T], shape: &[usize]) -> Vec<T> {
        let Some((columns, outer)) = self.0.split_last() else {
            return elements.to_vec();
        };
        let mut gathered = Vec::with_capacity(self.len());
        for start in Self(outer.to_vec()).offsets(&Self::strides(shape)) {
            let row = &elements[start..];
            match columns.as_range() {
                Some(run) => gathered.extend_from_slice(&row[run]),
                None => gathered.extend(columns.iter().map(|i| row[i].clone())),
            }
        }
        gathered
    }
}

impl<T: Into<Indices>> FromIterator<T> for Region {
    fn from_iter<I: IntoIterator<Item = T>>(axes: I) -> Self {
        Self(axes.into_iter().map(Into::into).collect())
    }
}

/// Ascending, separate ranges that hold all of `positions`.
fn covering_runs(positions: &Indices) -> Vec<Range<usize>> {
    if let Some(run) = positions.as_range() {
        return vec![run];
    }
    let mut sorted: Vec<usize> = positions.iter().collect();
    sorted.sort_unstable();
    let runs = sorted.chunk_by(|a, b| b - a <= BRIDGED_GAP + 1);
    runs.map(|run| run[0]..run[run.len() - 1] + 1).collect()
}

/// Where each of `positions` lies once `runs` are laid end to end.
fn place_in_runs(positions: &Indices, runs: &[Range<usize>]) -> Indices {
    let mut starts = vec![0];
    for run in runs {
        starts.push(starts[starts.len() - 1] + run.len());
    }
    let place = |position| {
        let run = runs.partition_point(|run| run.end <= position);
        starts[run] + position - runs[run].start
    };
    positions.iter().map(place).collect()
}

fn read_runs(
    runs: &[Vec<Range<usize>>],
    slab: &mut Vec<Range<usize>>,
    read: &dyn Fn(&[Range<usize>]) -> Result<Values>,
) -> Result<Values> {
    let axis = slab.len();
    let Some(along) = runs.get(axis) else {
        return read(slab);
    };
    let mut parts = Vec::new();
    for run in along {
        slab.push(run.clone());
        parts.push(read_runs(runs, slab, read)?);
        slab.pop();
    }
    Values::joined(parts, axis)
}
