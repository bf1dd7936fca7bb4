//! The settings that all sources share, and the two steps of a download.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use cd_array::{Error, ErrorKind, Result, bail};

use super::agent::Agents;
use super::plan::Origin;
use super::transfer::Transfer;
use super::{Planned, Progress, Source, Stage, Target, unzip};
use crate::inputs::unreadable;
use crate::staged::unwritable;

/// After so many files have failed in a row, the rest would too.
const MOST_FAILURES: usize = 3;

type Report = dyn Fn(Progress<'_>) + Send + Sync;

/// Finds and fetches files.
///
/// | Option | Default |
/// |---|---|
/// | [`timeout`](Self::timeout) | 60 s |
/// | [`retries`](Self::retries) | 5 |
/// | [`backoff`](Self::backoff) | 1 s |
/// | [`overwrite`](Self::overwrite) | no |
///
/// It trusts the system's certificates, and uses the proxy in `ALL_PROXY`, `HTTPS_PROXY` or
/// `HTTP_PROXY` for all hosts but loopback and those in `NO_PROXY`.
#[derive(Clone)]
pub struct Downloader {
    pub(super) timeout: Duration,
    pub(super) retries: u32,
    pub(super) backoff: Duration,
    pub(super) overwrite: bool,
    pub(super) agents: Arc<Agents>,
    progress: Option<Arc<Report>>,
    cancelled: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

/// A file that is on disk, whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fetched {
    path: PathBuf,
    size: u64,
    was_skipped: bool,
}

impl Fetched {
    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its length in bytes.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Whether it was there already.
    pub fn was_skipped(&self) -> bool {
        self.was_skipped
    }

    fn all(paths: Vec<PathBuf>, was_skipped: bool) -> Result<Vec<Self>> {
        let describe = |path: PathBuf| {
            let metadata = path.metadata().map_err(|cause| unreadable(&path, cause))?;
            Ok(Self {
                path,
                size: metadata.len(),
                was_skipped,
            })
        };
        paths.into_iter().map(describe).collect()
    }
}

impl Default for Downloader {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(60),
            retries: 5,
            backoff: Duration::from_secs(1),
            overwrite: false,
            agents: Arc::default(),
            progress: None,
            cancelled: None,
        }
    }
}

impl Downloader {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// How long a server may stay silent. A transfer that moves may take any time.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self {
            timeout,
            agents: Arc::default(),
            ..self
        }
    }

    /// How often to try again after a lost connection, a time-out, or a busy or failing server.
    /// The count starts afresh whenever a transfer gets further.
    #[must_use]
    pub fn retries(self, retries: u32) -> Self {
        Self { retries, ..self }
    }

    /// The first wait before trying again or asking after a job. Each next is twice as long, up
    /// to a minute. A longer `Retry-After` is obeyed; one beyond 15 minutes is an error.
    #[must_use]
    pub fn backoff(self, backoff: Duration) -> Self {
        Self { backoff, ..self }
    }

    /// Whether to fetch files that are there already.
    #[must_use]
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Calls `report` as each file advances.
    #[must_use]
    pub fn on_progress(self, report: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self {
            progress: Some(Arc::new(report)),
            ..self
        }
    }

    /// Asks `cancelled` between reads and during waits, and ends with
    /// [`Cancelled`](ErrorKind::Cancelled) once it says so. What has arrived can be resumed.
    #[must_use]
    pub fn cancel_when(self, cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self {
            cancelled: Some(Arc::new(cancelled)),
            ..self
        }
    }

    /// The files that `source` stands for. This searches the archive, but writes nothing and
    /// submits no job.
    ///
    /// Fails with [`NotFound`](ErrorKind::NotFound) if there are none, and if a name from the
    /// server would lead out of the target folder.
    pub fn plan(&self, source: impl Into<Source>, target: &Target) -> Result<Vec<Planned>> {
        target.place(source.into().find(self)?)
    }

    /// Fetches the files of `plan` that are not there yet. A zipped result may give several.
    ///
    /// Each appears under its name only when it is whole, and has the published size and
    /// checksum. If one fails the others are still tried, until three fail in a row; the error
    /// is then that of the first. Its kind is [`Denied`](ErrorKind::Denied) if a key, a login or
    /// a licence is lacking. Calling this again resumes.
    pub fn fetch(&self, plan: &[Planned]) -> Result<Vec<Fetched>> {
        let (mut fetched, mut first, mut done, mut in_a_row) = (Vec::new(), None, 0, 0);
        for planned in plan {
            match self.fetch_one(planned) {
                Ok(files) => {
                    fetched.extend(files);
                    (done, in_a_row) = (done + 1, 0);
                }
                Err(error) if matches!(error.kind(), ErrorKind::Io | ErrorKind::Cancelled) => {
                    return Err(error);
                }
                Err(error) => {
                    // A pause that a server asks for, or its refusal of a key, holds for all.
                    in_a_row = match (error.kind(), &planned.origin) {
                        (ErrorKind::Limit, _) | (ErrorKind::Denied, Origin::Job(_)) => {
                            MOST_FAILURES
                        }
                        _ => in_a_row + 1,
                    };
                    let error = error.context(planned.path().display());
                    match first {
                        None => first = Some(error),
                        Some(_) => log::warn!("{error}"),
                    }
                }
            }
            if in_a_row == MOST_FAILURES {
                break;
            }
        }
        match (first, plan.len()) {
            (None, _) => Ok(fetched),
            (Some(error), 1) => Err(error),
            (Some(error), count) => {
                let message = format!(
                    "{} of {count} files were not fetched: {error}",
                    count - done
                );
                Err(Error::new(error.kind(), message))
            }
        }
    }

    fn fetch_one(&self, planned: &Planned) -> Result<Vec<Fetched>> {
        self.check_cancelled()?;
        let path = planned.path();
        if let Some(paths) = planned.already_there().filter(|_| !self.overwrite) {
            return Fetched::all(paths, true);
        }
        let remote = match &planned.origin {
            Origin::Stored(remote) => remote,
            Origin::Job(job) => &job.run(self, path)?,
        };
        if let Some(folder) = path.parent() {
            let made = std::fs::create_dir_all(folder);
            made.map_err(|cause| unwritable(cause).context(folder.display()))?;
        }
        let Some(partial) = Transfer::run(self, remote, path)? else {
            return Fetched::all(vec![path.to_owned()], true);
        };
        if matches!(planned.origin, Origin::Job(_)) && unzip::is_zip(partial.path()) {
            let paths = unzip::unpack(self, partial.path(), path);
            partial.discard();
            return Fetched::all(paths?, false);
        }
        partial.finish()?;
        Fetched::all(vec![path.to_owned()], false)
    }

    pub(super) fn check_cancelled(&self) -> Result<()> {
        if self.cancelled.as_ref().is_some_and(|cancelled| cancelled()) {
            bail!(Cancelled, "interrupted");
        }
        Ok(())
    }

    /// Tells the caller, and fails if they have cancelled.
    pub(super) fn report(
        &self,
        path: &Path,
        stage: Stage,
        done: u64,
        total: Option<u64>,
    ) -> Result<()> {
        if let Some(report) = &self.progress {
            report(Progress {
                path,
                stage,
                done,
                total,
            });
        }
        self.check_cancelled()
    }
}

impl fmt::Debug for Downloader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Downloader")
            .field("timeout", &self.timeout)
            .field("retries", &self.retries)
            .field("backoff", &self.backoff)
            .field("overwrite", &self.overwrite)
            .finish_non_exhaustive()
    }
}
