//! What a file is, by its first bytes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use cd_array::{Result, bail, error};

use crate::csv_in;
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

/// What an input is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    NetCdf,
    Zarr,
    Table,
}

pub(crate) fn has_extension(path: &Path, among: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    among.iter().any(|own| extension.eq_ignore_ascii_case(own))
}

pub(crate) fn is_named_netcdf(path: &Path) -> bool {
    has_extension(path, &["nc", "nc4", "cdf"])
}

pub(crate) fn is_named_table(path: &Path) -> bool {
    has_extension(path, &["csv", "tsv"])
}

pub(crate) fn is_named_store(path: &Path) -> bool {
    has_extension(path, &["zarr"])
}

/// Whether `path` is a folder that describes itself as a Zarr group or array.
pub(crate) fn is_store(path: &Path) -> bool {
    let documents = ["zarr.json", ".zgroup", ".zarray"];
    documents.iter().any(|name| path.join(name).is_file())
}

/// What `path` holds. Text is a table, unless its name says NetCDF, as a failed download's does.
pub(crate) fn input(path: &Path) -> Result<Input> {
    if path.is_dir() && is_store(path) {
        return Ok(Input::Zarr);
    }
    if path.is_dir() {
        bail!(
            Format,
            "{}: this is no Zarr store, or an incomplete one: it lacks zarr.json or .zgroup",
            path.display()
        );
    }
    let refusal = match identify(path) {
        Ok(_) => return Ok(Input::NetCdf),
        Err(refusal) => refusal,
    };
    if is_named_netcdf(path) || !path.is_file() {
        return Err(refusal);
    }
    let start = File::open(path).and_then(|mut file| bytes_at(&mut file, 0));
    let start = start.map_err(|cause| unreadable(path, cause))?;
    let expected = if is_named_table(path) {
        "CSV"
    } else {
        "NetCDF"
    };
    match what_else(&start, expected) {
        Some(what) => bail!(Format, "{}: {what}", path.display()),
        None if csv_in::is_text(&start) => Ok(Input::Table),
        None => bail!(
            Format,
            "{}: this is not a {expected} file; it holds other binary data",
            path.display()
        ),
    }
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
    let what = what_else(&start, "NetCDF");
    let what = what.as_deref().unwrap_or("this is not a NetCDF file");
    Err(error!(Format, "{}: {what}", path.display()))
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

/// What a file that starts so is, and what to do, if it is a known thing other than `expected`.
fn what_else(start: &[u8], expected: &str) -> Option<String> {
    let text = csv_in::lenient(start).trim_start().to_lowercase();
    let (what, advice) = match start {
        [] => return Some("the file is empty; fetch or write it again".to_owned()),
        [b'G', b'R', b'I', b'B', ..] => ("GRIB", "convert it with `cdo -f nc copy`"),
        [0x1f, 0x8b, ..] => ("a gzip archive", "unpack it with `gunzip`"),
        [b'P', b'K', 3, 4, ..] if text.contains(".xml") || text.contains("opendocument") => {
            ("a workbook", "save the sheet as CSV")
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => ("a workbook", "save the sheet as CSV"),
        [b'P', b'K', 3, 4, ..] => ("a zip archive", "unpack it with `unzip`"),
        [0x0e, 0x03, 0x13, 0x01, ..] => ("HDF4", "convert it with `h4tonccf_nc4`"),
        _ if text.starts_with('<') => (
            "a web page",
            "the download probably failed or needed a login",
        ),
        _ if text.starts_with("version https://git-lfs") => {
            ("a Git LFS pointer", "fetch the data with `git lfs pull`")
        }
        _ if HDF5.starts_with(start) || b"CDF".starts_with(start) => {
            return Some("the file is truncated; fetch it again".to_owned());
        }
        _ => return None,
    };
    Some(format!("this is {what}, not {expected}; {advice}"))
}
