//! A few cells at a time, each with its whole series.

use std::ops::Range;

use bytemuck::Pod;
use cd_array::{DType, Number, Region, Result, Variable, bail};
use rayon::prelude::*;

use crate::cuts::Cuts;
use crate::engine::Meter;
use crate::pages::Pages;
use crate::scratch::Scratch;
use crate::{Engine, Operation, Plan};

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
        // The plan counts on four bytes a value for `f32` alone.
        let variable = variable.unread().cast(variable.dtype().to_float())?;
        let tiler = Tiler::new(self, &variable, dim, &compute)?;
        if variable.dtype() == DType::F32 {
            tiler.run::<f32>()
        } else {
            tiler.run::<f64>()
        }
    }
}

/// `variable`, unread, with `axis` moved to the front.
pub(crate) fn steps_first(variable: &Variable, axis: usize) -> Result<Variable> {
    let mut order = variable.dims().to_vec();
    order[..=axis].rotate_right(1);
    variable.unread().transpose(&order)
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
    plan: Plan,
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
        let plan = engine.plan(variable, Operation::TimeSeries, Some(dim))?;
        let mut patches = plan.cuts();
        let slabs = patches.0.remove(axis);
        Ok(Self {
            engine,
            variable: steps_first(variable, axis)?,
            steps,
            slabs,
            patches,
            plan,
            compute,
        })
    }

    fn run<T: Number + Pod>(&self) -> Result<Vec<R>> {
        let shape = &self.variable.shape()[1..];
        let strides = Region::strides(shape);
        let patches: Vec<Region> = self.patches.blocks().collect();
        let together = (self.plan.batch_cells() / self.plan.block_cells().max(1)).max(1);
        // Reading and computing count alike, since either may take the longer.
        let by_patch = self.engine.run(2 * self.variable.len(), |meter| {
            let mut pages = Pages::default();
            let batches = patches.chunks(together).map(|batch| match batch {
                [patch] if patch.len() > self.plan.affordable_cells() => {
                    self.through_file::<T>(patch, &mut pages, meter)
                }
                _ => self.in_memory::<T>(batch, &mut pages, meter),
            });
            batches.collect::<Result<Vec<Vec<R>>>>()
        })?;
        let mut results: Vec<R> = by_patch.into_iter().flatten().collect();
        // Each swap puts one result in its place, so no second copy of them all is needed.
        let mut places: Vec<usize> = patches
            .iter()
            .flat_map(|patch| patch.offsets(&strides))
            .collect();
        for here in 0..places.len() {
            while let there = places[here]
                && there != here
            {
                results.swap(here, there);
                places.swap(here, there);
            }
        }
        Ok(results)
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

    fn in_memory<T: Number + Pod>(
        &self,
        patches: &[Region],
        pages: &mut Pages,
        meter: &Meter<'_>,
    ) -> Result<Vec<R>> {
        let width = self.plan.tile_cells();
        let held = pages.take::<T>(self.steps * patches.iter().map(Region::len).sum::<usize>())?;
        // Each tile is one run of memory, since scattered writes cost less than scattered reads.
        let mut unfilled = self.tiles(patches, held);
        let wanted: Vec<(usize, &Range<usize>)> = (0..patches.len())
            .flat_map(|patch| self.slabs.iter().map(move |slab| (patch, slab)))
            .collect();
        for wave in wanted.chunks(self.plan.in_hand()) {
            let mut parts = Vec::new();
            for &(patch, slab) in wave {
                let rows = unfilled[patch].iter_mut().map(|tile| {
                    let cells = tile.len() / (self.steps - slab.start);
                    tile.split_off_mut(..cells * slab.len()).unwrap_or_default()
                });
                parts.push((&patches[patch], slab, rows.collect::<Vec<_>>()));
            }
            parts
                .into_par_iter()
                .with_max_len(1)
                .try_for_each(|(patch, slab, tiles)| {
                    let read = self.read::<T>(patch, slab, meter)?;
                    for (number, tile) in tiles.into_iter().enumerate() {
                        let cells = tile.len() / slab.len();
                        for (to, from) in tile.chunks_mut(cells).zip(read.chunks(patch.len())) {
                            to.copy_from_slice(&from[number * width..][..cells]);
                        }
                    }
                    Result::<()>::Ok(())
                })?;
        }
        let tiles = self.tiles(patches, held).into_iter().flatten();
        self.compute(&tiles.map(|tile| &*tile).collect::<Vec<_>>(), meter)
    }

    /// The room in `held` for each tile of each of `patches`.
    fn tiles<'h, T>(&self, patches: &[Region], mut held: &'h mut [T]) -> Vec<Vec<&'h mut [T]>> {
        let each = patches.iter().map(|patch| {
            let own = held
                .split_off_mut(..self.steps * patch.len())
                .unwrap_or_default();
            own.chunks_mut(self.steps * self.plan.tile_cells())
                .collect()
        });
        each.collect()
    }

    fn through_file<T: Number + Pod>(
        &self,
        patch: &Region,
        pages: &mut Pages,
        meter: &Meter<'_>,
    ) -> Result<Vec<R>> {
        // Each band of cells is one run of the file, step after step, and is read back in one piece.
        let (file, cells, width) = (
            Scratch::create(self.engine.scratch_folder())?,
            patch.len(),
            self.plan.batch_cells(),
        );
        let bands = || {
            (0..cells)
                .step_by(width)
                .map(|start| start..cells.min(start + width))
        };
        for wave in self.slabs.chunks(self.plan.in_hand()) {
            wave.par_iter().with_max_len(1).try_for_each(|slab| {
                let (rows, mut piece) = (self.read::<T>(patch, slab, meter)?, Vec::new());
                bands().try_for_each(|band| {
                    piece.clear();
                    rows.chunks(cells)
                        .for_each(|row| piece.extend_from_slice(&row[band.clone()]));
                    file.write(band.start * self.steps + slab.start * band.len(), &piece)
                })
            })?;
        }
        let mut results = Vec::new();
        for band in bands() {
            let rows = pages.take::<T>(self.steps * band.len())?;
            file.read(band.start * self.steps, rows)?;
            results.extend(self.compute(&[rows], meter)?);
        }
        Ok(results)
    }

    /// Runs the tiles of `matrices`, each having one row for each step.
    fn compute<T: Number>(&self, matrices: &[&[T]], meter: &Meter<'_>) -> Result<Vec<R>> {
        let width = self.plan.tile_cells();
        let tiles = matrices.iter().flat_map(|&rows| {
            let cells = rows.len() / self.steps;
            (0..cells)
                .step_by(width)
                .map(move |start| (rows, cells, start..cells.min(start + width)))
        });
        let tiles: Vec<_> = tiles.collect();
        let results = tiles.par_iter().with_max_len(2).map_init(
            Vec::new,
            |values, (rows, cells, columns)| {
                meter.step(self.steps * columns.len(), || {
                    values.clear();
                    values.reserve(self.steps * columns.len());
                    for row in rows.chunks(*cells) {
                        values.extend(row[columns.clone()].iter().map(|value| value.as_f64()));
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
