//! From what a user names to the files that are meant.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use cd_array::{Error, Result, bail, error};

use crate::signature;

/// The error for an input that the system cannot read.
pub(crate) fn unreadable(path: &Path, cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::NotFound => error!(NotFound, "there is no such file; check the path"),
        io::ErrorKind::UnexpectedEof => error!(Corrupt, "the file is truncated; fetch it again"),
        _ => error!(Io, "cannot read it: {cause}"),
    }
    .context(path.display())
    .caused_by(cause)
}

/// The files that `inputs` stand for, each once: files as they are, globs by their matches, and
/// folders by the NetCDF files directly in them. Fails if an input gives none.
pub fn expand_inputs(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for input in inputs {
        let input = input.as_ref();
        let pattern = input
            .to_str()
            .filter(|text| text.contains(['*', '?', '[']) && !input.exists());
        for path in pattern.map_or(Ok(vec![input.to_owned()]), matches)? {
            if path.is_dir() {
                files.extend(contents(&path)?)
            } else {
                files.push(path)
            }
        }
    }
    let mut seen = HashSet::new();
    let mut unique = Vec::new();
    for file in files {
        if seen.insert(
            file.canonicalize()
                .map_err(|cause| unreadable(&file, cause))?,
        ) {
            unique.push(file);
        }
    }
    if unique.is_empty() {
        bail!(InvalidArgument, "no input was given");
    }
    Ok(unique)
}

fn matches(pattern: &str) -> Result<Vec<PathBuf>> {
    let options = glob::MatchOptions {
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    let found = glob::glob_with(pattern, options).map_err(|cause| {
        error!(
            NotFound,
            "{pattern}: no such file, and no valid glob: {cause}"
        )
    })?;
    let found = found.map(|entry| entry.map_err(|e| unreadable(e.path(), e.error().kind().into())));
    let paths = found.collect::<Result<Vec<_>>>()?;
    if paths.is_empty() {
        bail!(NotFound, "{pattern}: no file matches; check the path");
    }
    Ok(paths)
}

fn contents(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).and_then(|entries| {
        entries
            .map(|entry| Ok(entry?.path()))
            .collect::<io::Result<Vec<PathBuf>>>()
    });
    let mut paths = entries.map_err(|cause| unreadable(folder, cause))?;
    paths.retain(|path| {
        let hidden = path
            .file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        // A failed download that is named like data must be reported, not passed over.
        let named = ["nc", "nc4", "cdf"]
            .iter()
            .any(|e| path.extension().is_some_and(|x| x == *e));
        !hidden && !path.is_dir() && (named || signature::identify(path).is_ok())
    });
    if paths.is_empty() {
        bail!(
            NotFound,
            "{}: the folder holds no NetCDF files",
            folder.display()
        );
    }
    paths.sort();
    Ok(paths)
}
