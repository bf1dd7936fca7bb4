//! Blocks in disk order.

use cd_array::{Region, Result, Values, Variable, bail};
use rayon::prelude::*;

use crate::{Engine, Layout, Operation, Plan};

/// A box of an array's values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Block {
    /// Where the box lies: one range along each axis.
    pub region: Region,
    /// The values in it.
    pub values: Values,
}

impl Engine {
    /// Reads `variable` block by block. `map` runs on each block in parallel, and `combine` gets
    /// the results one at a time, in the order of the blocks. The first error ends the work.
    ///
    /// ```
    /// use cd_array::Variable;
    ///
    /// let numbers = Variable::new(["n"], (1..=100).collect::<Vec<i32>>())?;
    /// let mut total = 0;
    /// cd_chunking::Engine::new().stream(
    ///     &numbers,
    ///     |block| Ok(block.values.into_array::<i32>()?.sum()),
    ///     |sum| Ok(total += sum),
    /// )?;
    /// assert_eq!(total, 5050);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn stream<R: Send>(
        &self,
        variable: &Variable,
        map: impl Fn(Block) -> Result<R> + Sync,
        combine: impl FnMut(R) -> Result<()> + Send,
    ) -> Result<()> {
        self.stream_by(
            &self.plan(variable, Operation::General, None)?,
            variable,
            map,
            combine,
        )
    }

    /// As [`stream`](Self::stream), with the blocks of `plan`. Fails if that is for another shape.
    pub fn stream_by<R: Send>(
        &self,
        plan: &Plan,
        variable: &Variable,
        map: impl Fn(Block) -> Result<R> + Sync,
        mut combine: impl FnMut(R) -> Result<()> + Send,
    ) -> Result<()> {
        if plan.layout.shape != variable.shape() {
            bail!(
                Mismatch,
                "a plan for {} does not fit {}",
                plan.layout,
                Layout::of(variable)
            );
        }
        let cuts = plan.cuts();
        let (count, wave) = (cuts.count(), plan.in_hand());
        self.run(variable.len(), |meter| {
            for start in (0..count).step_by(wave) {
                let blocks = (start..count.min(start + wave))
                    .into_par_iter()
                    .with_max_len(1);
                let results = blocks.map(|number| {
                    let region = cuts.block(number);
                    meter.step(region.len(), || {
                        map(Block {
                            values: variable.read(&region)?,
                            region,
                        })
                    })
                });
                results
                    .collect::<Result<Vec<R>>>()?
                    .into_iter()
                    .try_for_each(&mut combine)?;
            }
            Ok(())
        })
    }
}
