//! Keeping a few files open, however many a dataset has.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use cd_array::{Error, Result, error};

/// Each open NetCDF-4 file holds a descriptor and some megabytes of caches.
const MOST_OPEN: usize = 8;

/// The open files by the number of their [`Handle`], the most recently used last.
static OPEN: Mutex<Vec<(u64, Arc<netcdf::File>)>> = Mutex::new(Vec::new());

/// A file that is opened again whenever it is needed and has been closed.
#[derive(Debug)]
pub(super) struct Handle {
    number: u64,
    /// As the user gave it, for messages.
    name: PathBuf,
    /// Absolute, so that it survives a change of folder and libnetcdf never takes it for a URL.
    path: PathBuf,
}

impl Handle {
    pub(super) fn new(name: &Path) -> Result<Self> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let path = name
            .canonicalize()
            .map_err(|cause| crate::inputs::unreadable(name, cause))?;
        Ok(Self {
            number: NEXT.fetch_add(1, Ordering::Relaxed),
            name: name.to_owned(),
            path,
        })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// Runs `work` on the open file, and names the file in any failure.
    pub(super) fn with<R>(&self, work: impl FnOnce(&netcdf::File) -> Result<R>) -> Result<R> {
        // The `netcdf` crate unwraps many of the C library's errors, which damaged files cause.
        catch_unwind(AssertUnwindSafe(|| work(&*self.open()?)))
            .unwrap_or_else(|_| {
                Err(error!(
                    Corrupt,
                    "the file's header is corrupt; fetch it again"
                ))
            })
            .map_err(|error| error.context(self.name.display()))
    }

    fn open(&self) -> Result<Arc<netcdf::File>> {
        let mut open = OPEN.lock().unwrap_or_else(PoisonError::into_inner);
        let file = match open.iter().position(|(number, _)| *number == self.number) {
            Some(place) => open.remove(place).1,
            None => Arc::new(netcdf::open(&self.path).map_err(unreadable)?),
        };
        if open.len() >= MOST_OPEN {
            open.remove(0);
        }
        open.push((self.number, file.clone()));
        Ok(file)
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        OPEN.lock()
            .unwrap_or_else(PoisonError::into_inner)
            .retain(|(number, _)| *number != self.number);
    }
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
