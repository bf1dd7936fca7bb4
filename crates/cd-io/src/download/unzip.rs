//! The zip archives in which the Climate Data Store sends a result of several files.
//!
//! A lone member takes the name of the target. Several are named `STEM_1of2_MEMBER`, so that a
//! later run can tell whether all are there.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use cd_array::{Error, Result, error};
use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive};

use super::transfer::BLOCK;
use super::{Downloader, Stage, names};
use crate::Staged;
use crate::inputs::unreadable;
use crate::staged::unwritable;

pub(super) fn is_zip(path: &Path) -> bool {
    let mut start = [0; 4];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut start));
    read.is_ok() && matches!(&start, b"PK\x03\x04" | b"PK\x05\x06")
}

fn prefix(target: &Path, number: usize, count: usize) -> String {
    let stem = target.file_stem().unwrap_or_default().to_string_lossy();
    format!("{stem}_{number}of{count}_")
}

/// The files that were unpacked for `target`, if there were several and all are there.
pub(super) fn unpacked(target: &Path) -> Option<Vec<PathBuf>> {
    let entries = std::path::absolute(target)
        .ok()?
        .parent()?
        .read_dir()
        .ok()?;
    let stem = target.file_stem()?.to_str()?;
    let names: Vec<String> = entries
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .filter(|name| name.starts_with(stem))
        .collect();
    let member = |number, count| {
        let prefix = prefix(target, number, count);
        let name = names.iter().find(|name| name.starts_with(&prefix))?;
        Some(target.with_file_name(name))
    };
    (2..=names.len()).find_map(|count| (1..=count).map(|n| member(n, count)).collect())
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    error!(Corrupt, "the zip archive that came cannot be read: {cause}")
}

/// Unpacks all of `zip` beside `target`, or nothing.
pub(super) fn unpack(downloader: &Downloader, zip: &Path, target: &Path) -> Result<Vec<PathBuf>> {
    let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
    let file = File::open(zip).map_err(|cause| unreadable(target, cause))?;
    let archive = ZipArchive::from_file(file, &mut buffer).map_err(damaged)?;
    let (mut entries, mut members) = (archive.entries(&mut buffer), Vec::new());
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        if !entry.is_dir() {
            let path = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
            let name = path
                .rsplit(['/', '\\'])
                .next()
                .unwrap_or_default()
                .to_owned();
            let size = entry.uncompressed_size_hint();
            members.push((name, size, entry.compression_method(), entry.wayfinder()));
        }
    }
    if members.is_empty() {
        return Err(damaged("it is empty"));
    }
    let (mut paths, mut staged) = (Vec::new(), Vec::new());
    for (index, (name, size, method, place)) in members.iter().enumerate() {
        let path = match members.len() {
            1 => target.to_owned(),
            count => {
                target.with_file_name(prefix(target, index + 1, count) + names::checked(name)?)
            }
        };
        let entry = archive.get_entry(*place).map_err(damaged)?;
        let plain: Box<dyn Read> = match *method {
            CompressionMethod::STORE => Box::new(entry.reader()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(entry.reader())),
            _ => return Err(damaged("its compression is not deflate")),
        };
        let mut reader = entry.verifying_reader(plain);
        downloader.report(&path, Stage::Unpacking, 0, Some(*size))?;
        staged.push(Staged::write(&path, |temporary| {
            let mut file = File::create(temporary).map_err(unwritable)?;
            let (mut block, mut done) = (vec![0; BLOCK], 0);
            while let len @ 1.. = reader.read(&mut block).map_err(damaged)? {
                done += len as u64;
                if done > *size {
                    return Err(damaged("a file in it is longer than it says"));
                }
                file.write_all(&block[..len]).map_err(unwritable)?;
                downloader.report(&path, Stage::Unpacking, done, Some(*size))?;
            }
            Ok(())
        })?);
        paths.push(path);
    }
    staged.into_iter().try_for_each(Staged::commit)?;
    Ok(paths)
}
