//! Transposing data that exceed the budget through a temporary file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use bytemuck::Pod;
use cd_array::{Error, Result, error};

/// A matrix of steps by cells that is written by steps and read by bands of cells.
///
/// Each band is contiguous in the file. The file has no name, so nothing is left if the process dies.
pub(crate) struct Spill {
    file: Mutex<File>,
    folder: PathBuf,
    steps: usize,
    cells: usize,
    band: usize,
}

impl Spill {
    pub(crate) fn create(folder: PathBuf, steps: usize, cells: usize, band: usize) -> Result<Self> {
        match tempfile::tempfile_in(&folder) {
            Ok(file) => Ok(Self {
                file: Mutex::new(file),
                folder,
                steps,
                cells,
                band,
            }),
            Err(cause) => Err(failure(&folder, cause)),
        }
    }

    pub(crate) fn bands(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        (0..self.cells)
            .step_by(self.band)
            .map(|start| start..self.cells.min(start + self.band))
    }

    /// Stores whole `rows` of cells, from step `first` on.
    pub(crate) fn write<T: Pod>(&self, first: usize, rows: &[T]) -> Result<()> {
        let mut piece = Vec::new();
        self.bands().try_for_each(|band| {
            piece.clear();
            rows.chunks(self.cells)
                .for_each(|row| piece.extend_from_slice(&row[band.clone()]));
            let place = band.start * self.steps + first * band.len();
            self.at::<T>(place, |file| file.write_all(bytemuck::cast_slice(&piece)))
        })
    }

    /// Fills `rows` with all steps of one of the [`bands`](Self::bands).
    pub(crate) fn read<T: Pod>(&self, band: &Range<usize>, rows: &mut Vec<T>) -> Result<()> {
        rows.resize(self.steps * band.len(), T::zeroed());
        self.at::<T>(band.start * self.steps, |file| {
            file.read_exact(bytemuck::cast_slice_mut(rows))
        })
    }

    fn at<T>(&self, place: usize, act: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(place as u64 * size_of::<T>() as u64))
            .and_then(|_| act(&mut file))
            .map_err(|cause| failure(&self.folder, cause))
    }
}

fn failure(folder: &std::path::Path, cause: io::Error) -> Error {
    error!(
        Io,
        "the data exceed the memory budget, and a temporary file in {} failed: {cause}; \
         raise the budget, or set TMPDIR to a folder with room",
        folder.display()
    )
    .caused_by(cause)
}
