//! What a file is, by its first bytes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use cd_array::{Result, bail, error};

use crate::inputs::unreadable;

const HDF5: &[u8] = b"\x89HDF\r\n\x1a\n";

/// The container of a NetCDF file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Container {
    /// Classic, 64-bit offset or CDF-5.
    Classic,
    /// NetCDF-4, with the length that its superblock claims.
    Hdf5 { length: Option<u64> },
}

/// Identifies a NetCDF file. For any other, the error says what it is and what to do.
pub(crate) fn identify(path: &Path) -> Result<Container> {
    let failed = |cause| unreadable(path, cause);
    let metadata = path.metadata().map_err(failed)?;
    if !metadata.is_file() {
        bail!(
            Format,
            "{}: this is not a regular file; save the data to one first",
            path.display()
        );
    }
    let mut file = File::open(path).map_err(failed)?;
    let start = bytes_at(&mut file, 0).map_err(failed)?;
    if let [b'C', b'D', b'F', 1 | 2 | 5, ..] = start[..] {
        return Ok(Container::Classic);
    }
    // A block of the user's own, of 512 bytes times a power of two, may come first.
    for offset in [0]
        .into_iter()
        .chain((9..63).map(|power| 1 << power))
        .take_while(|&at| at < metadata.len())
    {
        let block = bytes_at(&mut file, offset).map_err(failed)?;
        if block.starts_with(HDF5) {
            return Ok(Container::Hdf5 {
                length: claimed_length(&block),
            });
        }
    }
    Err(error!(Format, "{}: {}", path.display(), what_else(&start)))
}

fn bytes_at(file: &mut File, offset: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(offset))?;
    file.take(128).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The end-of-file address of an HDF5 superblock: the third address, in every version.
fn claimed_length(superblock: &[u8]) -> Option<u64> {
    let (width, first) = match superblock.get(8)? {
        0 => (*superblock.get(13)?, 24),
        1 => (*superblock.get(13)?, 28),
        _ => (*superblock.get(9)?, 12),
    };
    let width = usize::from(width).min(8);
    let bytes = superblock.get(first + 2 * width..first + 3 * width)?;
    Some(
        bytes
            .iter()
            .rev()
            .fold(0, |length, &byte| length << 8 | u64::from(byte)),
    )
}

fn what_else(start: &[u8]) -> &'static str {
    let text = String::from_utf8_lossy(start).trim_start().to_lowercase();
    match start {
        [] => "the file is empty; fetch or write it again",
        [b'G', b'R', b'I', b'B', ..] => {
            "this is GRIB, not NetCDF; convert it with `cdo -f nc copy`"
        }
        [0x1f, 0x8b, ..] => "this is a gzip archive, not NetCDF; unpack it with `gunzip`",
        [b'P', b'K', 3, 4, ..] => "this is a zip archive, not NetCDF; unpack it with `unzip`",
        [0x0e, 0x03, 0x13, 0x01, ..] => "this is HDF4, not NetCDF; convert it with `h4tonccf_nc4`",
        _ if text.starts_with('<') => {
            "this is a web page, not NetCDF; the download probably failed or needed a login"
        }
        _ if text.starts_with("version https://git-lfs") => {
            "this is a Git LFS pointer, not NetCDF; fetch the data with `git lfs pull`"
        }
        _ if HDF5.starts_with(start) || b"CDF".starts_with(start) => {
            "the file is truncated; fetch it again"
        }
        _ => "this is not a NetCDF file",
    }
}
