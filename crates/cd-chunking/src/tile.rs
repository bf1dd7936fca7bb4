//! A few cells at a time, each with its whole series.

use std::ops::Range;

use bytemuck::Pod;
use cd_array::{DType, Number, Region, Result, Variable, bail};
use rayon::prelude::*;

use crate::Engine;
use crate::engine::Meter;
use crate::plan::Cuts;
use crate::spill::Spill;

/// The cells in a tile: a whole number of SIMD vectors, and few enough for a core's cache.
const TILE_CELLS: usize = 64;
/// Holding more bytes than this at once gains nothing, unless the chunks on disk force it.
const BATCH_BYTES: usize = 64 << 20;

/// The whole series of some cells.
#[derive(Clone, Copy, Debug)]
pub struct Tile<'a> {
    values: &'a [f64],
    cells: usize,
}

impl<'a> Tile<'a> {
    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// The values, step after step: `values()[step * cells() + cell]`.
    pub fn values(&self) -> &'a [f64] {
        self.values
    }

    /// The series of one cell.
    pub fn series(&self, cell: usize) -> impl Iterator<Item = f64> + use<'a> {
        self.values.iter().skip(cell).step_by(self.cells).copied()
    }
}

impl Engine {
    /// Computes one result for each cell from its series along `dim`.
    ///
    /// `compute` runs on tiles in parallel, and returns one result for each cell of its tile. They
    /// are gathered in row-major order over the other dimensions. Where the chunks on disk hold
    /// more cells than the budget has room for with their series, the data are transposed once
    /// through a temporary file.
    pub fn tile<R: Clone + Send>(
        &self,
        variable: &Variable,
        dim: &str,
        compute: impl Fn(Tile<'_>) -> Result<Vec<R>> + Sync,
    ) -> Result<Vec<R>> {
        match variable.dtype() {
            DType::F32 => Tiler::new(self, variable, dim, &compute)?.run::<f32>(),
            _ => Tiler::new(self, variable, dim, &compute)?.run::<f64>(),
        }
    }
}

type Compute<'a, R> = &'a (dyn Fn(Tile<'_>) -> Result<Vec<R>> + Sync);

struct Tiler<'a, R> {
    engine: &'a Engine,
    /// The variable with its steps first.
    variable: Variable,
    steps: usize,
    /// The cuts of the steps, and of the other axes into patches of cells.
    slabs: Vec<Range<usize>>,
    patches: Cuts,
    /// How many cells fit in the budget with their series, and how many are worth holding.
    affordable: usize,
    batch: usize,
    in_hand: usize,
    compute: Compute<'a, R>,
}

impl<'a, R: Clone + Send> Tiler<'a, R> {
    fn new(
        engine: &'a Engine,
        variable: &Variable,
        dim: &str,
        compute: Compute<'a, R>,
    ) -> Result<Self> {
        let axis = variable.require_axis(dim)?;
        let steps = variable.shape()[axis];
        if steps == 0 {
            bail!(EmptySelection, "`{dim}` has no steps");
        }
        let series_bytes = steps * variable.dtype().to_float().size();
        let affordable = (engine.budget().get() / 2 / series_bytes).max(1);
        let mut patches = Cuts::plan(variable, engine, Some((axis, affordable)));
        let in_hand = patches.in_hand(engine);
        let slabs = patches.0.remove(axis);
        let mut order = variable.dims().to_vec();
        order[..=axis].rotate_right(1);
        let batch = affordable
            .min((BATCH_BYTES / series_bytes).max(4 * TILE_CELLS * engine.thread_count()));
        let variable = variable.unread().transpose(&order)?;
        Ok(Self {
            engine,
            variable,
            steps,
            slabs,
            patches,
            affordable,
            batch,
            in_hand,
            compute,
        })
    }

    fn run<T: Number + Pod>(&self) -> Result<Vec<R>> {
        let shape = &self.variable.shape()[1..];
        let strides = Region::strides(shape);
        let patches: Vec<Region> = (0..self.patches.count())
            .map(|n| self.patches.block(n))
            .collect();
        let together = (self.batch / self.patches.largest().max(1)).max(1);
        // Reading and computing count alike, since either may take the longer.
        let by_patch = self.engine.run(2 * self.variable.len(), |meter| {
            let batches = patches.chunks(together).map(|batch| match batch {
                [patch] if patch.len() > self.affordable => self.through_file::<T>(patch, meter),
                _ => self.in_memory::<T>(batch, meter),
            });
            batches.collect::<Result<Vec<Vec<R>>>>()
        })?;
        let places = patches.iter().flat_map(|patch| patch.offsets(&strides));
        let mut placed: Vec<(usize, R)> = places.zip(by_patch.into_iter().flatten()).collect();
        placed.sort_unstable_by_key(|&(place, _)| place);
        Ok(placed.into_iter().map(|(_, result)| result).collect())
    }

    fn read<T: Number>(
        &self,
        patch: &Region,
        slab: &Range<usize>,
        meter: &Meter<'_>,
    ) -> Result<Vec<T>> {
        let region: Region = [slab.clone().into()]
            .iter()
            .chain(patch.axes())
            .cloned()
            .collect();
        meter.step(region.len(), || self.variable.read(&region)?.into_vec())
    }

    fn in_memory<T: Number>(&self, patches: &[Region], meter: &Meter<'_>) -> Result<Vec<R>> {
        let wanted: Vec<(&Region, &Range<usize>)> = patches
            .iter()
            .flat_map(|patch| self.slabs.iter().map(move |slab| (patch, slab)))
            .collect();
        let mut held: Vec<Vec<T>> = Vec::new();
        for wave in wanted.chunks(self.in_hand) {
            let read = wave
                .par_iter()
                .with_max_len(1)
                .map(|(patch, slab)| self.read(patch, slab, meter));
            held.extend(read.collect::<Result<Vec<_>>>()?);
        }
        let matrices = held
            .chunks(self.slabs.len())
            .zip(patches.iter().map(Region::len));
        self.compute(&matrices.collect::<Vec<_>>(), meter)
    }

    fn through_file<T: Number + Pod>(&self, patch: &Region, meter: &Meter<'_>) -> Result<Vec<R>> {
        let spill = Spill::create(
            self.engine.scratch_folder(),
            self.steps,
            patch.len(),
            self.batch,
        )?;
        for wave in self.slabs.chunks(self.in_hand) {
            let slabs = wave.par_iter().with_max_len(1);
            slabs.try_for_each(|slab| {
                spill.write(slab.start, &self.read::<T>(patch, slab, meter)?)
            })?;
        }
        let (mut results, mut rows) = (Vec::new(), [Vec::<T>::new()]);
        for band in spill.bands() {
            spill.read(&band, &mut rows[0])?;
            results.extend(self.compute(&[(&rows, band.len())], meter)?);
        }
        Ok(results)
    }

    /// Runs the tiles of `matrices`, each being slabs of whole rows and the cells in a row.
    fn compute<T: Number>(
        &self,
        matrices: &[(&[Vec<T>], usize)],
        meter: &Meter<'_>,
    ) -> Result<Vec<R>> {
        // A tile and the kernel's own copies of it take a quarter of the budget at most.
        let width = (self.affordable / (16 * self.engine.thread_count())).clamp(1, TILE_CELLS);
        let tiles = matrices.iter().flat_map(|&(slabs, cells)| {
            (0..cells)
                .step_by(width)
                .map(move |start| (slabs, cells, start..cells.min(start + width)))
        });
        let tiles: Vec<_> = tiles.collect();
        let results = tiles.par_iter().with_max_len(4).map_init(
            Vec::new,
            |values, (slabs, cells, columns)| {
                meter.step(self.steps * columns.len(), || {
                    values.clear();
                    values.reserve(self.steps * columns.len());
                    for row in slabs.iter().flat_map(|slab| slab.chunks(*cells)) {
                        values.extend(row[columns.clone()].iter().map(|value| value.as_()));
                    }
                    let results = (self.compute)(Tile {
                        values,
                        cells: columns.len(),
                    })?;
                    if results.len() != columns.len() {
                        bail!(
                            Mismatch,
                            "{} results came back for {} cells",
                            results.len(),
                            columns.len()
                        );
                    }
                    Ok(results)
                })
            },
        );
        Ok(results.collect::<Result<Vec<_>>>()?.concat())
    }
}
