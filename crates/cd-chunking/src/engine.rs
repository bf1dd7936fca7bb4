//! The resources that work may use, and how it reports back.

use std::fmt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use cd_array::{Result, bail};
use rayon::{ThreadPool, ThreadPoolBuildError};

use crate::{Bytes, Plan, Priority, SystemMemory};

/// More threads than this are taken for a typing error.
const MOST_THREADS: usize = 4096;

/// How far one pass over the data has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The work done, in the unit of `total`.
    pub done: u64,
    /// The work in the whole pass.
    pub total: u64,
}

/// Threads, a memory budget and callbacks. Results depend on none of them beyond rounding.
///
/// | Option | Default |
/// |---|---|
/// | [`threads`](Self::threads) | rayon's current pool: all cores |
/// | [`memory`](Self::memory) | a quarter of the [memory available](SystemMemory) |
/// | [`priority`](Self::priority) | balanced |
/// | [`blocks`](Self::blocks) | chosen for each kind of work |
/// | [`scratch`](Self::scratch) | the system's temporary folder (`TMPDIR`) |
#[derive(Clone, Default)]
pub struct Engine {
    threads: Option<usize>,
    /// Started on first use, and shared by clones.
    pool: Arc<OnceLock<Result<ThreadPool, ThreadPoolBuildError>>>,
    memory: OnceLock<Bytes>,
    scratch: Option<PathBuf>,
    pub(crate) priority: Priority,
    pub(crate) blocks: Vec<(String, usize)>,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    cancelled: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

impl Engine {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of threads, from 1.
    #[must_use]
    #[doc(alias = "n_workers")]
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
            pool: Arc::default(),
            ..self
        }
    }

    /// The memory for blocks of data. One chunk of the input, and the result, must fit besides.
    #[must_use]
    pub fn memory(self, budget: impl Into<Bytes>) -> Self {
        Self {
            memory: budget.into().into(),
            ..self
        }
    }

    /// The folder for the temporary file through which data beyond the budget are transposed.
    #[must_use]
    pub fn scratch(self, folder: impl Into<PathBuf>) -> Self {
        Self {
            scratch: Some(folder.into()),
            ..self
        }
    }

    /// What to favour within the budget.
    #[must_use]
    pub fn priority(self, priority: Priority) -> Self {
        Self { priority, ..self }
    }

    /// Cuts `dim` into blocks of `len` wherever it occurs, whatever the chunks and the budget.
    /// The other dimensions are planned round it. Only writing keeps to whole chunks regardless.
    #[must_use]
    pub fn blocks(mut self, dim: impl Into<String>, len: usize) -> Self {
        self.blocks.push((dim.into(), len));
        self
    }

    /// Uses the blocks of `plan` for all work.
    #[must_use]
    pub fn follow(self, plan: &Plan) -> Self {
        let sizes = plan.layout.dims.iter().zip(plan.block_shape());
        sizes.fold(self, |engine, (dim, len)| engine.blocks(dim, len.max(1)))
    }

    /// Calls `report`, from any thread, after each block.
    #[must_use]
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self {
            progress: Some(Arc::new(report)),
            ..self
        }
    }

    /// Asks `cancelled` before each block, and ends the work with
    /// [`Cancelled`](cd_array::ErrorKind::Cancelled) once it says so.
    #[must_use]
    pub fn cancel_when(self, cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self {
            cancelled: Some(Arc::new(cancelled)),
            ..self
        }
    }

    /// The number of threads that work runs on.
    pub fn thread_count(&self) -> usize {
        self.threads
            .unwrap_or_else(rayon::current_num_threads)
            .clamp(1, MOST_THREADS)
    }

    /// The memory budget.
    pub fn budget(&self) -> Bytes {
        *self
            .memory
            .get_or_init(|| (SystemMemory::measure().available().get() / 4).into())
    }

    /// Fails with [`Cancelled`](cd_array::ErrorKind::Cancelled) if the caller has asked to stop.
    pub fn check_cancelled(&self) -> Result<()> {
        if self.cancelled.as_ref().is_some_and(|cancelled| cancelled()) {
            bail!(Cancelled, "interrupted");
        }
        Ok(())
    }

    pub(crate) fn scratch_folder(&self) -> PathBuf {
        self.scratch.clone().unwrap_or_else(std::env::temp_dir)
    }

    /// Runs one pass of `total` units of work on the engine's threads.
    pub(crate) fn run<R: Send>(
        &self,
        total: usize,
        work: impl FnOnce(&Meter<'_>) -> Result<R> + Send,
    ) -> Result<R> {
        let meter = Meter {
            engine: self,
            done: AtomicU64::new(0),
            total: total as u64,
        };
        match self.threads {
            None => work(&meter),
            Some(threads @ 1..=MOST_THREADS) => {
                let start = || rayon::ThreadPoolBuilder::new().num_threads(threads).build();
                match self.pool.get_or_init(start) {
                    Ok(pool) => pool.install(|| work(&meter)),
                    Err(cause) => bail!(Limit, "cannot start {threads} threads: {cause}"),
                }
            }
            Some(threads) => {
                bail!(
                    InvalidArgument,
                    "the number of threads must be 1 to {MOST_THREADS}, not {threads}"
                )
            }
        }
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut engine = f.debug_struct("Engine");
        engine
            .field("threads", &self.threads)
            .field("memory", &self.memory.get());
        engine.finish_non_exhaustive()
    }
}

/// Counts the work of one pass.
pub(crate) struct Meter<'a> {
    engine: &'a Engine,
    done: AtomicU64,
    total: u64,
}

impl Meter<'_> {
    /// Does `work`, which counts for `units`, unless the caller has cancelled.
    pub(crate) fn step<R>(&self, units: usize, work: impl FnOnce() -> Result<R>) -> Result<R> {
        self.engine.check_cancelled()?;
        let result = work()?;
        let done = self.done.fetch_add(units as u64, Ordering::Relaxed) + units as u64;
        if let Some(report) = &self.engine.progress {
            report(Progress {
                done,
                total: self.total,
            });
        }
        Ok(result)
    }
}
