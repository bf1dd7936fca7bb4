//! Cutting an array into parts for separate processes.

use cd_array::{Chunks, Result, Variable};

use crate::{Engine, Operation};

/// A smaller part takes longer to schedule than to compute.
const LEAST_BYTES: usize = 4 << 20;
/// A larger part gains nothing, and is more to redo when a worker fails.
const MOST_BYTES: usize = 64 << 20;
/// Several parts for each thread even out their unequal times.
const PARTS_A_THREAD: usize = 4;

impl Engine {
    /// How to cut each dimension of `variable` into parts that workers hold in memory, one part each.
    ///
    /// The dimensions `whole` are not cut. The engine's threads stand for those of all workers, and
    /// its [`blocks`](Self::blocks) are kept. Parts are otherwise of 4 to 64 MB, within the budget.
    /// They follow the chunks of `variable`, and split those only if they are far too large.
    ///
    /// ```
    /// use cd_array::{Variable, ndarray::Array2};
    /// use cd_chunking::Engine;
    ///
    /// let field = Variable::new(["time", "cell"], Array2::<f32>::zeros((1024, 4096)))?;
    /// let parts = Engine::new().threads(1).partition(&field, &["time"])?;
    /// assert_eq!([parts[0].longest(), parts[1].longest()], [1024, 1024]);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    #[doc(hidden)]
    pub fn partition(&self, variable: &Variable, whole: &[impl AsRef<str>]) -> Result<Vec<Chunks>> {
        let plan = self.plan(variable, Operation::General, None)?;
        let layout = &plan.layout;
        let bytes = (layout.bytes().get() / (PARTS_A_THREAD * plan.threads))
            .clamp(LEAST_BYTES, MOST_BYTES)
            .min(plan.allowance);
        let target = (bytes / layout.value_bytes).max(1);

        let (mut cuts, mut fixed) = (layout.chunks.clone(), Vec::new());
        for (dim, len) in &self.blocks {
            if let Ok(axis) = layout.axis(dim) {
                cuts[axis] = Chunks::even(layout.shape[axis], *len);
                fixed.push(axis);
            }
        }
        for dim in whole {
            let axis = layout.axis(dim.as_ref())?;
            cuts[axis] = Chunks::even(layout.shape[axis], layout.shape[axis]);
            fixed.push(axis);
        }
        let free: Vec<usize> = (0..cuts.len())
            .filter(|axis| !fixed.contains(axis))
            .collect();
        let room = |cuts: &[Chunks], axis: usize| {
            let others = cuts.iter().enumerate().filter(|&(other, _)| other != axis);
            let beside: usize = others.map(|(_, cut)| cut.longest().max(1)).product();
            // Rounding up spares one more part, which would keep all other workers waiting.
            target.div_ceil(beside)
        };
        for &axis in &free {
            if cuts[axis].longest() > 2 * room(&cuts, axis) {
                cuts[axis] = split(&cuts[axis], room(&cuts, axis));
            }
        }
        for &axis in free.iter().rev() {
            cuts[axis] = cuts[axis].merged(room(&cuts, axis));
        }
        Ok(cuts)
    }
}

/// Each chunk in the fewest pieces of like length that are at most `most` long.
fn split(chunks: &Chunks, most: usize) -> Chunks {
    Chunks::from_lengths(chunks.ranges().flat_map(|chunk| {
        let (len, pieces) = (chunk.len(), chunk.len().div_ceil(most));
        (0..pieces).map(move |piece| len * (piece + 1) / pieces - len * piece / pieces)
    }))
}

#[cfg(test)]
mod tests {
    use cd_array::{DType, Region, Source, Values, bail};

    use super::*;

    struct Chunked([usize; 3], [usize; 3]);

    impl Source for Chunked {
        fn shape(&self) -> Vec<usize> {
            self.0.to_vec()
        }
        fn dtype(&self) -> DType {
            DType::F32
        }
        fn read(&self, _: &Region) -> Result<Values> {
            bail!(Io, "planning must not read")
        }
        fn chunks(&self) -> Vec<Chunks> {
            (0..3)
                .map(|axis| Chunks::even(self.0[axis], self.1[axis]))
                .collect()
        }
    }

    fn longest(engine: Engine, chunk: [usize; 3], whole: &[&str]) -> Vec<usize> {
        let field = Chunked([4096, 512, 1024], chunk);
        let field = Variable::from_source(["time", "lat", "lon"], field).unwrap();
        let cuts = engine.partition(&field, whole).unwrap();
        let lens = cuts
            .iter()
            .map(|cut| cut.ranges().map(|part| part.len()).sum::<usize>());
        assert_eq!(lens.collect::<Vec<_>>(), field.shape());
        cuts.iter().map(Chunks::longest).collect()
    }

    #[test]
    fn parts_follow_the_chunks_the_budget_and_given_blocks() {
        let engine = || Engine::new().threads(8).memory(1_usize << 30);
        assert_eq!(
            longest(engine(), [12, 512, 1024], &["time"]),
            [4096, 4, 1024]
        );
        assert_eq!(
            longest(engine(), [12, 512, 1024], &["lat", "lon"]),
            [24, 512, 1024]
        );
        assert_eq!(longest(engine(), [4096, 64, 64], &["time"]), [4096, 64, 64]);
        let field = Variable::from_source(
            ["time", "lat", "lon"],
            Chunked([480, 180, 360], [60, 180, 360]),
        );
        let cuts = engine()
            .threads(2)
            .partition(&field.unwrap(), &["time"])
            .unwrap();
        assert_eq!(cuts[1].count(), 8);
        let tight = engine().memory(16_usize << 20);
        assert_eq!(longest(tight, [1, 512, 1024], &["time"]), [4096, 1, 1024]);
        let given = engine().blocks("lat", 64).blocks("time", 5);
        assert_eq!(longest(given, [1, 512, 1024], &["time"]), [4096, 64, 64]);
    }
}
