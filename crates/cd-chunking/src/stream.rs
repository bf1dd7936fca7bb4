//! Blocks in disk order.

use cd_array::{Region, Result, Values, Variable};
use rayon::prelude::*;

use crate::Engine;
use crate::plan::Cuts;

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
        mut combine: impl FnMut(R) -> Result<()> + Send,
    ) -> Result<()> {
        let cuts = Cuts::plan(variable, self, None);
        let (count, wave) = (cuts.count(), cuts.in_hand(self));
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
