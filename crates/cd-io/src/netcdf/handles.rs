//! Keeping a few files open, however many a dataset has.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use cd_array::{Error, Result, error};

use super::hdf5;

/// Each open NetCDF-4 file holds a descriptor and some megabytes of caches.
const MOST_OPEN: usize = 8;

static FILES: Pool<netcdf::File> = Pool(Mutex::new(Vec::new()));
static DATASETS: Pool<Option<hdf5::Dataset>> = Pool(Mutex::new(Vec::new()));

/// Open things by the number of their [`Handle`] and a name, the most recently used last.
struct Pool<T>(Mutex<Vec<(u64, String, Arc<T>)>>);

impl<T> Pool<T> {
    fn get(&self, number: u64, name: &str, open: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let mut pool = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = match pool
            .iter()
            .position(|(n, own, _)| *n == number && own == name)
        {
            Some(place) => pool.remove(place).2,
            None => Arc::new(open()?),
        };
        if pool.len() >= MOST_OPEN {
            pool.remove(0);
        }
        pool.push((number, name.to_owned(), found.clone()));
        Ok(found)
    }

    fn close(&self, number: u64) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .retain(|(n, ..)| *n != number);
    }
}

/// A file that is opened again whenever it is needed and has been closed.
#[derive(Debug)]
pub(super) struct Handle {
    number: u64,
    /// As the user gave it, for messages.
    name: PathBuf,
    /// Absolute, so that it survives a change of folder and libnetcdf never takes it for a URL.
    path: PathBuf,
    /// The length and the time of the last change, when the header was read.
    stamp: (u64, Option<std::time::SystemTime>),
}

impl Handle {
    pub(super) fn new(name: &Path) -> Result<Self> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let path = name
            .canonicalize()
            .map_err(|cause| crate::inputs::unreadable(name, cause))?;
        let (number, stamp) = (NEXT.fetch_add(1, Ordering::Relaxed), stamp(&path)?);
        Ok(Self {
            number,
            name: name.to_owned(),
            path,
            stamp,
        })
    }

    /// The path, unless the file is no longer the one whose header was read.
    pub(super) fn path(&self) -> Result<&Path> {
        if stamp(&self.path)? != self.stamp {
            return Err(self.blame(error!(
                Io,
                "the file has changed since it was opened; open it again"
            )));
        }
        Ok(&self.path)
    }

    /// Names the file in `error`.
    pub(super) fn blame(&self, error: Error) -> Error {
        error.context(self.name.display())
    }

    /// Runs `work` on the file as libnetcdf sees it, and names the file in any failure.
    pub(super) fn with<R>(&self, work: impl FnOnce(&netcdf::File) -> Result<R>) -> Result<R> {
        let _quiet = hdf5::Quiet::new();
        let open = || netcdf::open(self.path()?).map_err(unreadable);
        // The `netcdf` crate unwraps many of the C library's errors, which damaged files cause.
        catch_unwind(AssertUnwindSafe(|| {
            work(&*FILES.get(self.number, "", open)?)
        }))
        .unwrap_or_else(|_| {
            Err(error!(
                Corrupt,
                "the file's header is corrupt; fetch it again"
            ))
        })
        .map_err(|error| self.blame(error))
    }

    /// One variable as libhdf5 sees it, if it can be read without libnetcdf.
    pub(super) fn dataset(
        &self,
        name: &str,
        shape: &[usize],
        size: usize,
    ) -> Result<Arc<Option<hdf5::Dataset>>> {
        DATASETS.get(self.number, name, || {
            Ok(hdf5::Dataset::open(self.path()?, name, shape, size))
        })
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        DATASETS.close(self.number);
        FILES.close(self.number);
    }
}

fn stamp(path: &Path) -> Result<(u64, Option<std::time::SystemTime>)> {
    let metadata = path
        .metadata()
        .map_err(|cause| crate::inputs::unreadable(path, cause))?;
    Ok((metadata.len(), metadata.modified().ok()))
}

/// The error for a failure of libnetcdf in reading.
pub(super) fn unreadable(cause: netcdf::Error) -> Error {
    const NO_FILTER: i32 = -136;
    match cause {
        netcdf::Error::Netcdf(NO_FILTER) => error!(
            Unsupported,
            "its compression needs an HDF5 plugin that is not installed; set HDF5_PLUGIN_PATH"
        ),
        netcdf::Error::Netcdf(code @ 1..) => {
            error!(
                Io,
                "cannot read it: {}",
                std::io::Error::from_raw_os_error(code)
            )
        }
        _ => error!(
            Corrupt,
            "the file is corrupt, or another program is writing it ({cause})"
        ),
    }
}
