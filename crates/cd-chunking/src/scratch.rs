//! The temporary file through which data beyond the budget are transposed.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use bytemuck::Pod;
use cd_array::{Error, Result, error};

/// Values by their number. The file has no name, so nothing is left even if the process dies.
pub(crate) struct Scratch {
    file: Mutex<File>,
    folder: PathBuf,
}

impl Scratch {
    pub(crate) fn create(folder: PathBuf) -> Result<Self> {
        let file = tempfile::tempfile_in(&folder).map_err(|cause| failure(&folder, cause))?;
        Ok(Self {
            file: Mutex::new(file),
            folder,
        })
    }

    pub(crate) fn write<T: Pod>(&self, first: usize, values: &[T]) -> Result<()> {
        self.at::<T>(first, |file| file.write_all(bytemuck::cast_slice(values)))
    }

    pub(crate) fn read<T: Pod>(&self, first: usize, values: &mut [T]) -> Result<()> {
        self.at::<T>(first, |file| {
            file.read_exact(bytemuck::cast_slice_mut(values))
        })
    }

    fn at<T>(&self, first: usize, act: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(first as u64 * size_of::<T>() as u64))
            .and_then(|_| act(&mut file))
            .map_err(|cause| failure(&self.folder, cause))
    }
}

fn failure(folder: &Path, cause: io::Error) -> Error {
    error!(
        Io,
        "the data exceed the memory budget, and a temporary file in {} failed: {cause}; \
         raise the budget, or set TMPDIR to a folder with room",
        folder.display()
    )
    .caused_by(cause)
}
