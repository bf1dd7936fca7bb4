//! Running sums for each cell, over groups of steps.

use std::ops::Range;

use cd_array::{DType, Indices, Number, Region, Result, Variable, bail};
use rayon::prelude::*;

use crate::engine::Meter;
use crate::plan::SUM_BYTES;
use crate::{Engine, Operation};

/// A statistic over steps that needs only a few running numbers for each cell.
pub trait Accumulator: Sync {
    /// The running numbers of some cells.
    type Sums: Send;

    /// The sums of `cells` before any step.
    fn start(&self, cells: usize) -> Self::Sums;

    /// Adds the step numbered `step`, which has one value for each cell.
    fn add<T: Number>(&self, sums: &mut Self::Sums, step: usize, values: &[T]);

    /// Adds the sums of later steps.
    fn merge(&self, sums: &mut Self::Sums, later: Self::Sums);

    /// The statistic of each cell.
    fn finish(&self, sums: Self::Sums) -> Vec<f64>;
}

/// Steps that are read together, and the groups that they belong to.
struct Bundle {
    slabs: Vec<Indices>,
    groups: Range<usize>,
}

struct Pass<'a, A> {
    /// The variable with its steps first.
    variable: Variable,
    groups: &'a [usize],
    accumulator: &'a A,
    /// Into how many runs the slabs of one patch are split, to give every thread work.
    runs: usize,
}

impl Engine {
    /// Computes a statistic of each cell for each group of the steps along `dim`, in one pass.
    ///
    /// `groups` gives each step's group, counting from 0. The results come group after group, each
    /// in row-major order over the other dimensions.
    pub fn accumulate<A: Accumulator>(
        &self,
        variable: &Variable,
        dim: &str,
        groups: &[usize],
        accumulator: &A,
    ) -> Result<Vec<f64>> {
        let axis = variable.require_axis(dim)?;
        let count = groups.iter().max().map_or(0, |last| last.saturating_add(1));
        if groups.len() != variable.shape()[axis] || count > groups.len() {
            bail!(
                InvalidArgument,
                "each step along `{dim}` needs one group, counted from 0"
            );
        }
        // Where steps can be read singly, one group at a time needs the least memory.
        let apart = variable.chunks()[axis].longest() == 1;
        let together = if apart { 1 } else { count.max(1) };
        let plan = self.plan_for_groups(variable, Operation::Statistical, Some(dim), together)?;
        let mut patches = plan.cuts();
        let slabs = patches.0.remove(axis);
        let bundle = |first: usize| {
            let own: Vec<usize> = (0..groups.len())
                .filter(|&step| groups[step] == first)
                .collect();
            let slabs = match apart {
                true => own
                    .chunks(plan.block_shape()[axis])
                    .map(|steps| steps.to_vec().into())
                    .collect(),
                false => slabs.iter().cloned().map(Indices::from).collect(),
            };
            Bundle {
                slabs,
                groups: first..first + together,
            }
        };
        let bundles: Vec<Bundle> = (0..count).step_by(together).map(bundle).collect();
        let jobs: Vec<(&Bundle, Region)> = bundles
            .iter()
            .flat_map(|bundle| patches.blocks().map(move |patch| (bundle, patch)))
            .collect();
        let sums_bytes = (together * plan.block_cells() * SUM_BYTES).max(1);
        let at_once = plan.in_hand().min(plan.allowance / sums_bytes).max(1);
        let runs = if jobs.len() >= 4 * plan.threads {
            1
        } else {
            plan.threads.min(at_once)
        };
        let pass = Pass {
            variable: crate::tile::steps_first(variable, axis)?,
            groups,
            accumulator,
            runs,
        };

        let shape = &pass.variable.shape()[1..];
        let (cells, strides) = (shape.iter().product::<usize>(), Region::strides(shape));
        let mut results = vec![f64::NAN; count * cells];
        self.run(variable.len(), |meter| {
            for wave in jobs.chunks(at_once / runs) {
                let done = wave
                    .par_iter()
                    .with_max_len(1)
                    .map(|(bundle, patch)| pass.job(bundle, patch, meter));
                for ((bundle, patch), done) in wave.iter().zip(done.collect::<Result<Vec<_>>>()?) {
                    let places = patch.offsets(&strides);
                    for (group, values) in bundle.groups.clone().zip(done) {
                        places
                            .iter()
                            .zip(values)
                            .for_each(|(place, value)| results[group * cells + place] = value);
                    }
                }
            }
            Ok(())
        })?;
        Ok(results)
    }
}

impl<A: Accumulator> Pass<'_, A> {
    /// The statistic of one patch for each group of a bundle.
    fn job(&self, bundle: &Bundle, patch: &Region, meter: &Meter<'_>) -> Result<Vec<Vec<f64>>> {
        let start = || {
            bundle
                .groups
                .clone()
                .map(|_| self.accumulator.start(patch.len()))
                .collect::<Vec<_>>()
        };
        // Fixed runs, merged in order, give the same bits on every run.
        let runs = bundle
            .slabs
            .par_chunks(bundle.slabs.len().div_ceil(self.runs).max(1))
            .map(|slabs| {
                let mut sums = start();
                for steps in slabs {
                    let region: Region = [steps].into_iter().chain(patch.axes()).cloned().collect();
                    meter.step(region.len(), || match self.variable.dtype() {
                        DType::F32 => self.add::<f32>(&mut sums, bundle, &region),
                        _ => self.add::<f64>(&mut sums, bundle, &region),
                    })?;
                }
                Ok(sums)
            });
        let merged = runs
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .reduce(|mut all, later| {
                all.iter_mut()
                    .zip(later)
                    .for_each(|(sums, later)| self.accumulator.merge(sums, later));
                all
            });
        Ok(merged
            .unwrap_or_else(start)
            .into_iter()
            .map(|sums| self.accumulator.finish(sums))
            .collect())
    }

    fn add<T: Number>(&self, sums: &mut [A::Sums], bundle: &Bundle, region: &Region) -> Result<()> {
        let (values, steps) = (
            self.variable.read(region)?.into_vec::<T>()?,
            &region.axes()[0],
        );
        for (step, row) in steps.iter().zip(values.chunks(values.len() / steps.len())) {
            self.accumulator.add(
                &mut sums[self.groups[step] - bundle.groups.start],
                step,
                row,
            );
        }
        Ok(())
    }
}
