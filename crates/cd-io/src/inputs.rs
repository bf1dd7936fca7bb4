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

/// The files and Zarr stores that `inputs` stand for, each once: globs by their matches, and
/// folders by the NetCDF files and stores directly in them, or else by their CSV files.
/// Fails if an input gives none.
pub fn expand_inputs(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for input in inputs {
        let input = input.as_ref();
        let pattern = input
            .to_str()
            .filter(|text| text.contains(['*', '?', '[']) && !input.exists());
        for path in pattern.map_or(Ok(vec![input.to_owned()]), matches)? {
            let is_store = signature::is_store(&path) || signature::is_named_store(&path);
            if path.is_dir() && !is_store {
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

/// Fails if writing `output` would change one of `inputs`: if it is one, holds one, or lies inside
/// one that is a Zarr store.
pub fn check_output(
    output: impl AsRef<Path>,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let output = output.as_ref();
    let within_folder = || {
        let absolute = std::path::absolute(output).ok()?;
        Some(
            absolute
                .parent()?
                .canonicalize()
                .ok()?
                .join(output.file_name()?),
        )
    };
    let Some(real) = output.canonicalize().ok().or_else(within_folder) else {
        return Ok(());
    };
    for input in expand_inputs(inputs)? {
        let clash = match input.canonicalize() {
            Ok(path) if path == real => "is also an input".to_owned(),
            Ok(path) if real.starts_with(&path) => {
                format!("lies inside the input {}", input.display())
            }
            Ok(path) if path.starts_with(&real) => format!("holds the input {}", input.display()),
            _ => continue,
        };
        bail!(
            Io,
            "{}: this output {clash}; write to another name",
            output.display()
        );
    }
    Ok(())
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
        let name = path.file_name().unwrap_or_default();
        !name.as_encoded_bytes().starts_with(b".")
    });
    // A failed download that is named like data must be reported, not passed over.
    let (mut paths, others): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| {
        if path.is_dir() {
            signature::is_named_store(path) || signature::is_store(path)
        } else {
            signature::is_named_netcdf(path) || signature::identify(path).is_ok()
        }
    });
    let nested = others.iter().any(|path| path.is_dir());
    // Beside gridded data, a table is a list of files or an earlier result.
    if paths.is_empty() {
        let is_table = |path: &PathBuf| signature::is_named_table(path) && !path.is_dir();
        paths.extend(others.into_iter().filter(is_table));
    }
    if paths.is_empty() && nested {
        bail!(
            NotFound,
            "{}: the folder holds no data files itself; for those in its subfolders, give '{}'",
            folder.display(),
            folder.join("**").join("*.nc").display()
        );
    }
    if paths.is_empty() {
        bail!(
            NotFound,
            "{}: the folder holds no NetCDF files, Zarr stores or CSV files",
            folder.display()
        );
    }
    paths.sort();
    Ok(paths)
}
