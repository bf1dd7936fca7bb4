//! Choosing the blocks for a kind of work. The engine runs nothing but these plans.

use std::fmt;

use cd_array::{Chunks, Result, Variable, bail};

use crate::cuts::Cuts;
use crate::layout::{longest, times};
use crate::{Bytes, Engine, Layout, Operation, Priority, TimeChunk};

/// A block of this many values stays in a core's cache from reading to use.
const BLOCK_VALUES: usize = 1 << 18;
/// How many copies of a block may exist while it is fetched, inflated, decoded and used.
const WORKING_COPIES: usize = 4;
/// The cells in a tile: a whole number of SIMD vectors, and few enough for a core's cache.
const TILE_CELLS: usize = 64;
/// Holding more series than this at once gains nothing, unless the chunks on disk force it.
const BATCH_BYTES: usize = 32 << 20;
/// The running sums of one cell for one group of steps.
pub(crate) const SUM_BYTES: usize = 32;

/// How one pass over an array is cut into blocks.
///
/// It displays as one line, and in the alternate form (`{:#}`) as a detailed report.
///
/// ```
/// use cd_array::{Variable, ndarray::Array3};
/// use cd_chunking::{Engine, Operation};
///
/// let field = Variable::new(["time", "lat", "lon"], Array3::<f32>::zeros((120, 18, 36)))?;
/// let engine = Engine::new().threads(2).blocks("time", 12);
/// let plan = engine.plan(&field, Operation::Spatial, Some("time"))?;
/// assert_eq!((plan.block_shape(), plan.block_count()), (vec![12, 18, 36], 10));
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    operation: Operation,
    pub(crate) layout: Layout,
    pub(crate) blocks: Vec<Chunks>,
    pub(crate) along: Option<usize>,
    pub(crate) threads: usize,
    /// The bytes that blocks in hand may take, and as many again for what is held between them.
    pub(crate) allowance: usize,
}

impl Engine {
    /// The plan by which this engine does `operation` on `variable`. `dim` is the time dimension.
    ///
    /// Blocks are made of whole chunks, and grow from the last dimension, which is the fastest on
    /// disk. Fails if the work [needs](Operation::needs_dim) a dimension and gets none.
    #[doc(
        alias = "optimize_chunks",
        alias = "dynamic_chunk_calculator",
        alias = "get_optimal_chunks"
    )]
    pub fn plan(
        &self,
        variable: &Variable,
        operation: Operation,
        dim: Option<&str>,
    ) -> Result<Plan> {
        self.plan_for_groups(variable, operation, dim, 1)
    }

    /// A plan for every kind of work that `dim` allows, to compare.
    #[doc(alias = "analyze_chunking_strategy")]
    pub fn plans(&self, variable: &Variable, dim: Option<&str>) -> Result<Vec<Plan>> {
        let possible = Operation::ALL
            .iter()
            .filter(|operation| dim.is_some() || !operation.needs_dim());
        possible
            .map(|&operation| self.plan(variable, operation, dim))
            .collect()
    }

    /// A plan that keeps the chunks on disk in space (whole maps, if there are none) and chooses
    /// the steps along `dim` by `aims`. To run it, pass it to [`follow`](Self::follow).
    #[doc(alias = "calculate_optimal_chunks_from_disk")]
    pub fn plan_from_disk(&self, variable: &Variable, dim: &str, aims: &TimeChunk) -> Result<Plan> {
        let mut plan = self.plan(variable, Operation::General, Some(dim))?;
        let (layout, axis) = (&plan.layout, plan.layout.axis(dim)?);
        let mut step = layout.chunk_shape().unwrap_or_else(|| layout.shape.clone());
        step[axis] = 1;
        step[axis] = aims.choose(layout.bytes_of(&step), layout.shape[axis]);
        plan.blocks = layout
            .chunks
            .iter()
            .zip(&step)
            .map(|(chunks, &size)| chunks.merged(size))
            .collect();
        if plan.block_bytes() > aims.max {
            plan.blocks[axis] = Chunks::even(plan.layout.shape[axis], step[axis]);
        }
        Ok(plan)
    }

    /// As [`plan`](Self::plan), where running sums are kept for `groups` of steps at once.
    pub(crate) fn plan_for_groups(
        &self,
        variable: &Variable,
        operation: Operation,
        dim: Option<&str>,
        groups: usize,
    ) -> Result<Plan> {
        let layout = Layout::of(variable);
        let along = dim.map(|dim| layout.axis(dim)).transpose()?;
        if operation.needs_dim() && along.is_none() {
            bail!(
                MissingAxis,
                "{operation} work needs a dimension to run along"
            );
        }
        let (share, usual) = match self.priority {
            Priority::Memory => (8, BLOCK_VALUES / 4),
            Priority::Balanced => (2, BLOCK_VALUES),
            Priority::Speed => (2, BLOCK_VALUES * 8),
        };
        let (threads, allowance) = (self.thread_count(), self.budget().get() / share);
        let mut plan = Plan {
            operation,
            blocks: layout.chunks.clone(),
            layout,
            along,
            threads,
            allowance,
        };
        let wanted = match (operation, along) {
            (Operation::Io, _) => 4 * usual,
            (Operation::Spatial, Some(axis)) => {
                usual.max(variable.len() / variable.shape()[axis].max(1))
            }
            _ => usual,
        };
        let affordable = allowance / (2 * threads * WORKING_COPIES * size_of::<f64>());
        // Few values can still touch many chunks, so even a small unread array is shared out.
        let shared = if variable.is_loaded() {
            usual
        } else {
            variable.len() / (4 * threads)
        };
        let cells = match operation {
            Operation::TimeSeries => plan.affordable_cells(),
            Operation::Statistical => allowance / (threads * groups * SUM_BYTES),
            _ => usize::MAX,
        };
        plan.grow(wanted.min(affordable).min(shared), cells, &self.blocks)?;
        Ok(plan)
    }
}

impl Plan {
    /// Grows the blocks to `target` values, of at most `cells` across the time dimension.
    fn grow(&mut self, target: usize, cells: usize, given: &[(String, usize)]) -> Result<()> {
        let mut free: Vec<usize> = (0..self.blocks.len()).rev().collect();
        for (dim, len) in given {
            if *len == 0 {
                bail!(
                    InvalidArgument,
                    "a block needs at least one value along `{dim}`"
                );
            }
            if let Ok(axis) = self.layout.axis(dim) {
                self.blocks[axis] = match self.operation {
                    // A writer counts on whole chunks.
                    Operation::Io => self.layout.chunks[axis].merged(*len),
                    _ => Chunks::even(self.layout.shape[axis], *len),
                };
                free.retain(|&other| other != axis);
            }
        }
        for axis in free {
            let beside = |skip: Option<usize>| {
                let others = self
                    .blocks
                    .iter()
                    .enumerate()
                    .filter(|&(i, _)| i != axis && Some(i) != skip);
                others
                    .map(|(_, chunks)| chunks.longest().max(1))
                    .product::<usize>()
            };
            let across = if self.along == Some(axis) {
                usize::MAX
            } else {
                cells / beside(self.along)
            };
            self.blocks[axis] = self.blocks[axis].merged(across.min(target / beside(None)));
        }
        Ok(())
    }

    /// The kind of work.
    pub fn operation(&self) -> Operation {
        self.operation
    }

    /// The array that was planned for.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The shape of the largest block.
    pub fn block_shape(&self) -> Vec<usize> {
        longest(&self.blocks)
    }

    /// The memory that the values of the largest block take.
    pub fn block_bytes(&self) -> Bytes {
        self.layout.bytes_of(&self.block_shape())
    }

    /// The number of blocks.
    pub fn block_count(&self) -> usize {
        self.blocks.iter().map(Chunks::count).product()
    }

    /// How often each chunk on disk is read, on average: 1, unless the caller's blocks split chunks.
    pub fn reads_per_chunk(&self) -> f64 {
        let along = |(blocks, chunks): (&Chunks, &Chunks)| {
            let touched = blocks
                .ranges()
                .map(|block| chunks.chunk_of(block.end - 1) - chunks.chunk_of(block.start) + 1);
            touched.sum::<usize>().max(1) as f64 / chunks.count().max(1) as f64
        };
        self.blocks
            .iter()
            .zip(&self.layout.chunks)
            .map(along)
            .product()
    }

    /// Whether the data are transposed through a temporary file, because the series of the cells in
    /// one block exceed the budget.
    pub fn uses_temporary_file(&self) -> bool {
        self.operation == Operation::TimeSeries && self.block_cells() > self.affordable_cells()
    }

    /// An estimate of the most memory that the data take at once, apart from the result.
    pub fn memory(&self) -> Bytes {
        let busy = self.threads.min(self.in_hand());
        let held = match self.operation {
            Operation::TimeSeries if self.uses_temporary_file() => {
                self.batch_cells() * self.series_bytes()
            }
            Operation::TimeSeries => self
                .batch_cells()
                .max(self.block_cells())
                .saturating_mul(self.series_bytes()),
            Operation::Statistical => busy * self.block_cells() * SUM_BYTES,
            Operation::Io => self.in_hand() * self.block_bytes().get(),
            _ => 0,
        };
        (held.min(self.layout.bytes().get()) + busy * WORKING_COPIES * self.block_bytes().get())
            .into()
    }

    pub(crate) fn cuts(&self) -> Cuts {
        Cuts::new(&self.blocks)
    }

    /// How many blocks may be in hand at once.
    pub(crate) fn in_hand(&self) -> usize {
        let most = if self.operation == Operation::Io {
            4
        } else {
            64
        } * self.threads;
        (self.allowance / (WORKING_COPIES * self.block_bytes().get().max(1))).clamp(1, most)
    }

    /// The cells of one block across the time dimension.
    pub(crate) fn block_cells(&self) -> usize {
        let across = self
            .blocks
            .iter()
            .enumerate()
            .filter(|&(axis, _)| Some(axis) != self.along);
        across.map(|(_, chunks)| chunks.longest()).product()
    }

    fn series_bytes(&self) -> usize {
        let value = if self.layout.value_bytes == 4 { 4 } else { 8 };
        value * self.along.map_or(1, |axis| self.layout.shape[axis].max(1))
    }

    /// How many cells fit in the budget with their whole series.
    pub(crate) fn affordable_cells(&self) -> usize {
        (self.allowance / self.series_bytes()).max(1)
    }

    /// How many cells are worth holding at once.
    pub(crate) fn batch_cells(&self) -> usize {
        self.affordable_cells()
            .min((BATCH_BYTES / self.series_bytes()).max(4 * TILE_CELLS * self.threads))
    }

    /// The cells in a tile, which with the kernel's own copies takes a small part of the budget.
    pub(crate) fn tile_cells(&self) -> usize {
        (self.affordable_cells() / (16 * self.threads)).clamp(1, TILE_CELLS)
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let way = match self.operation {
            Operation::TimeSeries if self.uses_temporary_file() => "tiled through a temporary file",
            Operation::TimeSeries => "tiled in memory",
            Operation::Statistical => "summed",
            _ => "streamed",
        };
        let (count, shape) = (self.block_count(), times(&self.block_shape()));
        write!(
            f,
            "{count} blocks of {shape} ({}), {way}, in about {}",
            self.block_bytes(),
            self.memory()
        )?;
        if f.alternate() {
            write!(f, "\nthreads: {}", self.threads.min(self.in_hand()))?;
            write!(f, "\nblocks in hand: up to {}", self.in_hand())?;
            write!(f, "\nreads of each chunk: {:.2}", self.reads_per_chunk())?;
            if self.operation == Operation::TimeSeries {
                write!(f, "\ncells in a tile: {}", self.tile_cells())?;
            }
        }
        Ok(())
    }
}
