//! Kernels that turn each series or map into another array.

use std::sync::{Mutex, PoisonError};

use bytemuck::Pod;
use cd_array::{Chunks, DType, Indices, Number, Region, Result, Variable};
use num_traits::AsPrimitive;
use rayon::prelude::*;

use crate::collect::Collector;
use crate::core_dims::{Frame, Sizes};
use crate::cuts::Cuts;
use crate::{CoreDims, Engine, Operation};

/// Blocks of this many values have rows long enough for the memory to stream them.
const BLOCK_VALUES: usize = 1 << 19;
/// The most cells in a tile.
const TILE_CELLS: usize = 64;

/// A kernel on `cells` cells at once.
type Kernel<'a> = Box<dyn FnMut(usize, &[&[f64]], &mut [f64]) -> Result<()> + 'a>;

impl Engine {
    /// Runs a kernel on each cell of `inputs`, a cell being one position along the dimensions that
    /// are not in `core`. The inputs are broadcast against each other by dimension name.
    ///
    /// The kernel gets, for each input, the cell's values along those dimensions of `core` that the
    /// input has, and an output full of NaN. `kernel` is called for a new one now and then, on any
    /// thread, so that each can own its buffers.
    ///
    /// The work is done at once, and each chunk of the inputs is read once. The result has no
    /// attributes. It is in memory, or in a temporary file if it exceeds half of the budget. Fails if
    /// the first input lacks a dimension of `core`, or with the first error of a kernel.
    ///
    /// ```
    /// use cd_array::{Variable, ndarray::array};
    /// use cd_chunking::{CoreDims, Engine};
    ///
    /// let field = Variable::new(["time", "cell"], array![[1.0, 5.0], [4.0, 3.0], [6.0, 3.0]])?;
    /// let core = CoreDims::new(["time"]).gives([("time", 2)]);
    /// let changes = Engine::new().apply(&[&field], &core, || {
    ///     |inputs: &[&[f64]], output: &mut [f64]| {
    ///         for (change, pair) in output.iter_mut().zip(inputs[0].windows(2)) {
    ///             *change = pair[1] - pair[0];
    ///         }
    ///         Ok(())
    ///     }
    /// })?;
    /// assert_eq!(changes.to_vec::<f64>()?, [3.0, -2.0, 2.0, 0.0]);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn apply<K>(
        &self,
        inputs: &[&Variable],
        core: &CoreDims,
        kernel: impl Fn() -> K + Sync,
    ) -> Result<Variable>
    where
        K: FnMut(&[&[f64]], &mut [f64]) -> Result<()>,
    {
        self.apply_boxed(inputs, core, 1, &|| {
            let mut kernel = kernel();
            Box::new(move |_, inputs, output| kernel(inputs, output))
        })
    }

    /// As [`apply`](Self::apply), for kernels that work on many cells at once.
    ///
    /// The kernel's first argument is the number of cells, which vary fastest in each input and in
    /// the output: `input[step * cells + cell]`.
    pub fn apply_tiles<K>(
        &self,
        inputs: &[&Variable],
        core: &CoreDims,
        kernel: impl Fn() -> K + Sync,
    ) -> Result<Variable>
    where
        K: FnMut(usize, &[&[f64]], &mut [f64]) -> Result<()>,
    {
        self.apply_boxed(inputs, core, TILE_CELLS, &|| Box::new(kernel()))
    }

    fn apply_boxed<'k>(
        &self,
        inputs: &[&Variable],
        core: &CoreDims,
        tile: usize,
        kernel: &(dyn Fn() -> Kernel<'k> + Sync),
    ) -> Result<Variable> {
        let frame = core.frame(inputs)?;
        let allowance = self.plan(inputs[0], Operation::General, None)?.allowance;
        let taken = |input: &&Variable| {
            core.takes
                .iter()
                .filter_map(|dim| input.size(dim))
                .product::<usize>()
        };
        let cell_values = inputs.iter().map(taken).sum::<usize>() + count(&frame.gives);
        // Inputs and output stand in a block as stored, and again in a tile as `f64`.
        let affordable =
            (allowance / (4 * self.thread_count() * size_of::<f64>() * cell_values)).max(1);
        let stage = |input: &&Variable| {
            self.staged(input, core, affordable, allowance / (2 * inputs.len()))
        };
        let inputs = inputs.iter().map(stage).collect::<Result<Vec<_>>>()?;

        let shared = count(&frame.cells).div_ceil(4 * self.thread_count());
        let wanted = (BLOCK_VALUES / cell_values)
            .max(tile)
            .min(affordable)
            .min(shared);
        let job = Job {
            blocks: blocks(&inputs, &frame.cells, wanted),
            tile: tile.min(affordable),
            inputs,
            core,
            frame,
            kernel,
        };
        match job.frame.dtype {
            DType::F32 => job.run::<f32>(self, allowance),
            _ => job.run::<f64>(self, allowance),
        }
    }

    /// `input` in a form from which `affordable` cells can be read without touching others.
    fn staged(
        &self,
        input: &Variable,
        core: &CoreDims,
        affordable: usize,
        room: usize,
    ) -> Result<Variable> {
        let input = match input.dtype().is_float() {
            true => input.clone(),
            false => input.unread().cast(DType::F64)?,
        };
        let axes = input.dims().iter().zip(input.chunks());
        let across: Vec<Chunks> = axes
            .filter(|(dim, _)| !core.takes.contains(dim))
            .map(|(_, chunks)| chunks)
            .collect();
        let tied: usize = across.iter().map(Chunks::longest).product();
        let pieces: usize = across.iter().map(Chunks::count).product();
        if tied <= affordable && pieces >= 2 * self.thread_count() {
            Ok(input)
        } else if input.len() * input.dtype().size() <= room {
            self.load(&input)
        } else {
            let axes = input.dims().iter().zip(input.shape());
            let shape = axes.map(|(dim, &len)| if core.takes.contains(dim) { len } else { 1 });
            self.rechunk(&input, &shape.collect::<Vec<_>>())
        }
    }
}

fn count(sizes: &Sizes) -> usize {
    sizes
        .iter()
        .fold(1, |all, (_, len)| all.saturating_mul(*len))
}

/// The cuts of the looped dimensions: whole chunks of every input, grown to `wanted` cells.
fn blocks(inputs: &[Variable], cells: &Sizes, wanted: usize) -> Vec<Chunks> {
    let coarsest = |(dim, len): &(String, usize)| {
        let all = inputs
            .iter()
            .filter_map(|input| Some(input.chunks().swap_remove(input.axis(dim)?)));
        all.min_by_key(Chunks::count)
            .unwrap_or(Chunks::even(*len, 1))
    };
    let mut blocks: Vec<Chunks> = cells.iter().map(coarsest).collect();
    for axis in (0..blocks.len()).rev() {
        let beside = blocks.iter().map(Chunks::longest).product::<usize>() / blocks[axis].longest();
        blocks[axis] = blocks[axis].merged(wanted / beside);
    }
    blocks
}

/// Where the values of each cell lie in one block of an array.
struct Places {
    region: Region,
    cells: Vec<usize>,
    /// The distance of each of a cell's values from its first.
    within: Vec<usize>,
}

struct Job<'a, 'k> {
    inputs: Vec<Variable>,
    core: &'a CoreDims,
    frame: Frame,
    blocks: Vec<Chunks>,
    tile: usize,
    kernel: &'a (dyn Fn() -> Kernel<'k> + Sync),
}

/// The values of a block, as stored.
enum Held {
    Single(Vec<f32>),
    Double(Vec<f64>),
}

impl<'k> Job<'_, 'k> {
    fn looped(&self, dim: &str) -> Option<usize> {
        self.frame.cells.iter().position(|(own, _)| own == dim)
    }

    fn run<T: Number + Pod>(&self, engine: &Engine, room: usize) -> Result<Variable>
    where
        f64: AsPrimitive<T>,
    {
        let (dims, shape): (Vec<String>, Vec<usize>) = self.frame.result.iter().cloned().unzip();
        let band = |(dim, len): &(String, usize)| {
            self.looped(dim)
                .map_or(Chunks::even(*len, *len), |axis| self.blocks[axis].clone())
        };
        let bands = self.frame.result.iter().map(band).collect();

        let cuts = Cuts::new(&self.blocks);
        let gives: Vec<String> = self
            .frame
            .gives
            .iter()
            .map(|(dim, _)| dim.clone())
            .collect();
        let result = engine.run(count(&self.frame.cells), |meter| {
            let result = Mutex::new(Collector::<T>::within(engine, room, &shape, bands)?);
            (0..cuts.count()).into_par_iter().try_for_each_init(
                self.kernel,
                |kernel, number| {
                    let block = cuts.block(number);
                    meter.step(block.len(), || {
                        let output = self.places(&block, &dims, &shape, &gives);
                        let values = self.compute::<T>(&block, &output, kernel)?;
                        result
                            .lock()
                            .unwrap_or_else(PoisonError::into_inner)
                            .put(&output.region, &values)
                    })
                },
            )?;
            Ok(result)
        })?;
        result
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .finish(&dims)
    }

    fn places(&self, block: &Region, dims: &[String], shape: &[usize], core: &[String]) -> Places {
        let along = |(dim, &len): (&String, &usize)| {
            self.looped(dim)
                .map_or_else(|| Indices::from(0..len), |axis| block.axes()[axis].clone())
        };
        let region: Region = dims.iter().zip(shape).map(along).collect();
        let (held, axis) = (region.shape(), |dim: &String| {
            dims.iter().position(|own| own == dim)
        });
        let strides = Region::strides(&held);
        // A stride of zero repeats an input along a dimension that it lacks.
        let across: Vec<usize> = self
            .frame
            .cells
            .iter()
            .map(|(dim, _)| axis(dim).map_or(0, |axis| strides[axis]))
            .collect();
        let (lens, steps): (Vec<usize>, Vec<usize>) = core
            .iter()
            .filter_map(axis)
            .map(|axis| (held[axis], strides[axis]))
            .unzip();
        Places {
            cells: Region::whole(&block.shape()).offsets(&across),
            within: Region::whole(&lens).offsets(&steps),
            region,
        }
    }

    fn compute<T: Number + Pod>(
        &self,
        block: &Region,
        output: &Places,
        kernel: &mut Kernel<'k>,
    ) -> Result<Vec<T>>
    where
        f64: AsPrimitive<T>,
    {
        let read = |input: &Variable| {
            let places = self.places(block, input.dims(), input.shape(), &self.core.takes);
            let values = input.read(&places.region)?;
            Ok(match input.dtype() {
                DType::F32 => (places, Held::Single(values.into_vec()?)),
                _ => (places, Held::Double(values.into_vec()?)),
            })
        };
        let inputs = self.inputs.iter().map(read).collect::<Result<Vec<_>>>()?;
        let mut values = bytemuck::zeroed_vec::<T>(output.region.len());
        let (mut tiles, mut computed) = (vec![Vec::new(); inputs.len()], Vec::new());
        for start in (0..block.len()).step_by(self.tile) {
            let cells = start..block.len().min(start + self.tile);
            for ((places, held), tile) in inputs.iter().zip(&mut tiles) {
                let cells = &places.cells[cells.clone()];
                match held {
                    Held::Single(values) => gather(values, cells, &places.within, tile),
                    Held::Double(values) => gather(values, cells, &places.within, tile),
                }
            }
            computed.clear();
            computed.resize(output.within.len() * cells.len(), f64::NAN);
            kernel(
                cells.len(),
                &tiles.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                &mut computed,
            )?;
            scatter(&computed, &output.cells[cells], &output.within, &mut values);
        }
        Ok(values)
    }
}

fn adjacent(cells: &[usize]) -> bool {
    cells.windows(2).all(|pair| pair[1] == pair[0] + 1)
}

fn gather<T: Number>(values: &[T], cells: &[usize], within: &[usize], tile: &mut Vec<f64>) {
    tile.clear();
    match cells {
        [cell] => tile.extend(within.iter().map(|step| values[cell + step].as_f64())),
        _ if adjacent(cells) => within.iter().for_each(|step| {
            tile.extend(
                values[cells[0] + step..][..cells.len()]
                    .iter()
                    .map(|value| value.as_f64()),
            );
        }),
        _ => within
            .iter()
            .for_each(|step| tile.extend(cells.iter().map(|cell| values[cell + step].as_f64()))),
    }
}

fn scatter<T: Number>(tile: &[f64], cells: &[usize], within: &[usize], values: &mut [T])
where
    f64: AsPrimitive<T>,
{
    let narrow = <f64 as AsPrimitive<T>>::as_;
    match cells {
        [cell] => within
            .iter()
            .zip(tile)
            .for_each(|(step, &value)| values[cell + step] = narrow(value)),
        _ if adjacent(cells) => {
            within
                .iter()
                .zip(tile.chunks(cells.len()))
                .for_each(|(step, row)| {
                    values[cells[0] + step..]
                        .iter_mut()
                        .zip(row)
                        .for_each(|(slot, &value)| *slot = narrow(value));
                })
        }
        _ => within
            .iter()
            .zip(tile.chunks(cells.len()))
            .for_each(|(step, row)| {
                cells
                    .iter()
                    .zip(row)
                    .for_each(|(cell, &value)| values[cell + step] = narrow(value));
            }),
    }
}
