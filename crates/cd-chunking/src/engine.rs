//! The resources that work may use, and how it reports back.

use std::fmt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use cd_array::{Result, bail, error};

use crate::{Bytes, SystemMemory};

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
/// | [`scratch`](Self::scratch) | the system's temporary folder (`TMPDIR`) |
#[derive(Clone, Default)]
pub struct Engine {
    threads: Option<usize>,
    memory: OnceLock<Bytes>,
    scratch: Option<PathBuf>,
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
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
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
            Some(threads @ 1..=MOST_THREADS) => rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .map_err(|cause| error!(Limit, "cannot start {threads} threads: {cause}"))?
                .install(|| work(&meter)),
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
        if self
            .engine
            .cancelled
            .as_ref()
            .is_some_and(|cancelled| cancelled())
        {
            bail!(Cancelled, "interrupted");
        }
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
