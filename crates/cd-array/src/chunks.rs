//! Where an axis can be cut without reading anything twice.

use std::ops::Range;
use std::sync::Arc;

use crate::Indices;

/// The division of one axis into the pieces that a [`Source`](crate::Source) reads whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chunks {
    len: usize,
    cuts: Cuts,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Cuts {
    Every(usize),
    /// The end of each chunk.
    At(Arc<[usize]>),
}

impl Chunks {
    /// An axis of `len` in chunks of `size`. Size 1 says that it can be cut anywhere.
    pub fn even(len: usize, size: usize) -> Self {
        Self {
            len,
            cuts: Cuts::Every(size.clamp(1, len.max(1))),
        }
    }

    /// An axis made of chunks of these `lengths`.
    pub fn from_lengths(lengths: impl IntoIterator<Item = usize>) -> Self {
        let ends = lengths
            .into_iter()
            .filter(|&len| len > 0)
            .scan(0, |end, len| {
                *end += len;
                Some(*end)
            });
        let ends: Arc<[usize]> = ends.collect();
        Self {
            len: ends.last().copied().unwrap_or(0),
            cuts: Cuts::At(ends),
        }
    }

    /// The number of chunks.
    pub fn count(&self) -> usize {
        match &self.cuts {
            Cuts::Every(size) => self.len.div_ceil(*size),
            Cuts::At(ends) => ends.len(),
        }
    }

    /// The positions in each chunk.
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        (0..self.count()).map(|chunk| match &self.cuts {
            Cuts::Every(size) => chunk * size..self.len.min((chunk + 1) * size),
            Cuts::At(ends) => chunk.checked_sub(1).map_or(0, |before| ends[before])..ends[chunk],
        })
    }

    /// The length of the longest chunk.
    pub fn longest(&self) -> usize {
        match &self.cuts {
            Cuts::Every(size) => self.len.min(*size),
            Cuts::At(_) => self.ranges().map(|range| range.len()).max().unwrap_or(0),
        }
    }

    /// The number of the chunk that holds `position`.
    #[doc(hidden)]
    pub fn chunk_of(&self, position: usize) -> usize {
        match &self.cuts {
            Cuts::Every(size) => position / size,
            Cuts::At(ends) => ends.partition_point(|&end| end <= position),
        }
    }

    /// The chunks of the axis that is left after picking `positions`.
    #[must_use]
    #[doc(hidden)]
    pub fn select(&self, positions: &Indices) -> Self {
        if self.cuts == Cuts::Every(1) {
            return Self::even(positions.len(), 1);
        }
        let chunks: Vec<usize> = positions.iter().map(|i| self.chunk_of(i)).collect();
        Self::from_lengths(chunks.chunk_by(|a, b| a == b).map(<[usize]>::len))
    }

    /// Joins neighbouring chunks while they stay within `size`. No chunk is split.
    #[must_use]
    #[doc(hidden)]
    pub fn merged(&self, size: usize) -> Self {
        if let Cuts::Every(each) = self.cuts {
            let size = if size >= self.len {
                self.len
            } else {
                each * (size / each).max(1)
            };
            return Self::even(self.len, size);
        }
        let mut lengths: Vec<usize> = Vec::new();
        for chunk in self.ranges() {
            match lengths.last_mut() {
                Some(last) if *last + chunk.len() <= size => *last += chunk.len(),
                _ => lengths.push(chunk.len()),
            }
        }
        Self::from_lengths(lengths)
    }
}
