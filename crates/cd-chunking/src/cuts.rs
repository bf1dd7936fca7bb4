//! The division of an array into blocks.

use std::ops::Range;

use cd_array::{Chunks, Region};

/// The ranges into which each axis is cut. The blocks are all their combinations.
#[derive(Clone, Debug)]
pub(crate) struct Cuts(pub(crate) Vec<Vec<Range<usize>>>);

impl Cuts {
    pub(crate) fn new(axes: &[Chunks]) -> Self {
        Self(
            axes.iter()
                .map(Chunks::ranges)
                .map(Iterator::collect)
                .collect(),
        )
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(Vec::len).product()
    }

    /// The block with this number, counting in row-major order.
    pub(crate) fn block(&self, mut number: usize) -> Region {
        let mut ranges = vec![0..0; self.0.len()];
        for (range, cuts) in ranges.iter_mut().zip(&self.0).rev() {
            *range = cuts[number % cuts.len()].clone();
            number /= cuts.len();
        }
        ranges.into_iter().collect()
    }

    pub(crate) fn blocks(&self) -> impl Iterator<Item = Region> + '_ {
        (0..self.count()).map(|number| self.block(number))
    }
}
