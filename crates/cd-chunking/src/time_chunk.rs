//! Choosing how many steps go in a block.

use crate::Bytes;

/// The aims for the length of a block in time: near a target size, never above a maximum, and short
/// enough to give a least number of blocks to share among threads.
///
/// ```
/// use cd_chunking::TimeChunk;
///
/// let aims = TimeChunk::new().target(50_000_000).min_count(32);
/// assert_eq!(aims.choose(10_000_000, 14_600), 5);
/// assert_eq!(aims.choose(1000, 320), 10);
/// assert_eq!(aims.choose(900_000_000, 320), 1);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct TimeChunk {
    target: Bytes,
    pub(crate) max: Bytes,
    min_count: usize,
}

impl Default for TimeChunk {
    fn default() -> Self {
        Self {
            target: 50_000_000.into(),
            max: 200_000_000.into(),
            min_count: 32,
        }
    }
}

impl TimeChunk {
    /// A target of 50 MB, a maximum of 200 MB, and at least 32 blocks.
    pub fn new() -> Self {
        Self::default()
    }

    /// The size to stay close to.
    pub fn target(self, target: impl Into<Bytes>) -> Self {
        Self {
            target: target.into(),
            ..self
        }
    }

    /// The size never to pass, unless one step does.
    pub fn max(self, max: impl Into<Bytes>) -> Self {
        Self {
            max: max.into(),
            ..self
        }
    }

    /// The number of blocks to have at least, if there are as many steps.
    pub fn min_count(self, min_count: usize) -> Self {
        Self { min_count, ..self }
    }

    /// The steps in a block, from 1 up, for `steps` of `bytes_per_step` each.
    #[doc(alias = "choose_time_chunk")]
    pub fn choose(&self, bytes_per_step: impl Into<Bytes>, steps: usize) -> usize {
        let fitting = self.target.min(self.max).get() / bytes_per_step.into().get().max(1);
        fitting.min(steps / self.min_count.max(1)).max(1)
    }
}
