//! Cutting an array into blocks along its chunks.

use std::ops::Range;

use cd_array::{Chunks, Region, Variable};

use crate::Engine;

/// A block of this many values stays in a core's cache from reading to use.
const BLOCK_VALUES: usize = 1 << 18;
/// The bytes that one value of a block may take while it is read, decoded and used.
const WORKING_BYTES: usize = 24;

/// The ranges into which each axis is cut. The blocks are all their combinations.
#[derive(Clone, Debug)]
pub(crate) struct Cuts(pub(crate) Vec<Vec<Range<usize>>>);

impl Cuts {
    /// Blocks of whole chunks, grown from the last axis, which is the fastest on disk.
    ///
    /// With `series` of an axis and a number of cells, the other axes together grow no further.
    pub(crate) fn plan(
        variable: &Variable,
        engine: &Engine,
        series: Option<(usize, usize)>,
    ) -> Self {
        let threads = engine.thread_count();
        let affordable = engine.budget().get() / (4 * threads * WORKING_BYTES);
        let target = BLOCK_VALUES
            .min(affordable)
            .min(variable.len() / (4 * threads));
        let mut chunks = variable.chunks();
        for axis in (0..chunks.len()).rev() {
            let beside = |skip: Option<usize>| {
                let others = chunks
                    .iter()
                    .enumerate()
                    .filter(|&(i, _)| i != axis && Some(i) != skip);
                others
                    .map(|(_, chunks)| chunks.longest().max(1))
                    .product::<usize>()
            };
            let mut size = target / beside(None);
            if let Some((along, cells)) = series.filter(|&(along, _)| along != axis) {
                size = size.min(cells / beside(Some(along)));
            }
            chunks[axis] = chunks[axis].merged(size);
        }
        Self(
            chunks
                .iter()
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

    /// The number of values in the largest block.
    pub(crate) fn largest(&self) -> usize {
        self.0
            .iter()
            .map(|cuts| cuts.iter().map(Range::len).max().unwrap_or(0))
            .product()
    }

    /// How many blocks may be in hand at once in half the budget.
    pub(crate) fn in_hand(&self, engine: &Engine) -> usize {
        let affordable = engine.budget().get() / 2 / (WORKING_BYTES * self.largest().max(1));
        affordable.clamp(1, 32 * engine.thread_count())
    }
}
