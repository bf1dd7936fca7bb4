//! Outputs that appear whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use cd_array::{Error, Result, bail, error};
use tempfile::{TempDir, TempPath};

use crate::signature;

/// A finished output under a temporary name beside its target.
///
/// [`commit`](Self::commit) gives it its name, replacing an earlier file or store. Dropping it
/// removes it. Staging all outputs before committing any leaves none if one fails.
#[derive(Debug)]
#[must_use = "a staged file is removed unless it is committed"]
pub struct Staged {
    temporary: Temporary,
    target: PathBuf,
}

#[derive(Debug)]
enum Temporary {
    File(TempPath),
    /// Holds the new store as [`NEW`], and takes the earlier one with it when it is removed.
    Store(TempDir),
}

const NEW: &str = "new";

/// The error for a failed write, which the caller places.
pub(crate) fn unwritable(cause: io::Error) -> Error {
    let advice = match cause.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "the disk is full".to_owned(),
        // The temporary name in a library's own message would only confuse.
        kind => kind.to_string(),
    };
    error!(Io, "cannot write it: {advice}").caused_by(cause)
}

impl Staged {
    /// Stages `bytes` for `target`.
    pub fn from_bytes(target: impl AsRef<Path>, bytes: &[u8]) -> Result<Self> {
        Self::write(target.as_ref(), |path| {
            fs::write(path, bytes).map_err(unwritable)
        })
    }

    /// Lets `fill` write an empty temporary file.
    pub(crate) fn write(target: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<Self> {
        Self::beside(target, |real, folder| {
            if real.exists() && !real.is_file() {
                bail!(Io, "cannot write it: it exists, and is not a file");
            }
            let made = builder().make_in(folder, |path| File::create_new(path));
            let file = made.map_err(unwritable)?.into_temp_path();
            fill(&file)?;
            inherit_permissions(&file, real)?;
            Ok(Temporary::File(file))
        })
    }

    /// Lets `fill` write a Zarr store into an empty temporary folder.
    pub(crate) fn write_store(
        target: &Path,
        fill: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<Self> {
        Self::beside(target, |real, folder| {
            check_replaceable(real)?;
            let holder = builder().tempdir_in(folder).map_err(unwritable)?;
            let store = holder.path().join(NEW);
            fs::create_dir(&store).map_err(unwritable)?;
            fill(&store)?;
            inherit_permissions(&store, real)?;
            Ok(Temporary::Store(holder))
        })
    }

    /// `make` gets the real path of the target, and its folder.
    fn beside(target: &Path, make: impl FnOnce(&Path, &Path) -> Result<Temporary>) -> Result<Self> {
        // Writing through a link keeps the link.
        let real = target
            .canonicalize()
            .or_else(|_| std::path::absolute(target));
        let staged = real.map_err(unwritable).and_then(|real| {
            Ok(Self {
                temporary: make(&real, real.parent().unwrap_or(&real))?,
                target: real,
            })
        });
        staged.map_err(|error| error.context(target.display()))
    }

    /// Puts the output in place.
    pub fn commit(self) -> Result<()> {
        match self.temporary {
            Temporary::File(file) => {
                // Without this, a crash could leave the new name on data that never reached the disk.
                let synced = File::open(&file).and_then(|file| file.sync_data());
                synced
                    .and_then(|()| Ok(file.persist(&self.target)?))
                    .map_err(unwritable)
            }
            Temporary::Store(holder) => replace_store(holder, &self.target),
        }
        .map_err(|error| error.context(self.target.display()))
    }
}

fn builder() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".climdiag-").suffix(".part");
    builder
}

fn inherit_permissions(new: &Path, earlier: &Path) -> Result<()> {
    match earlier.metadata() {
        Ok(earlier) => fs::set_permissions(new, earlier.permissions()).map_err(unwritable),
        Err(_) => Ok(()),
    }
}

/// Replacing a folder deletes all that is in it, so it must be a store, or empty.
fn check_replaceable(target: &Path) -> Result<()> {
    let empty = || target.read_dir().is_ok_and(|mut all| all.next().is_none());
    if target.exists() && !signature::is_store(target) && !empty() {
        bail!(
            Io,
            "cannot write it: it exists, and is not a Zarr store; write to another name"
        );
    }
    Ok(())
}

fn replace_store(holder: TempDir, target: &Path) -> Result<()> {
    check_replaceable(target)?;
    let (new, old) = (holder.path().join(NEW), holder.path().join("old"));
    if !target.exists() {
        return fs::rename(new, target).map_err(unwritable);
    }
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        // One step where the file system can, so that the name never leads nowhere.
        if renameat_with(CWD, &new, CWD, target, RenameFlags::EXCHANGE).is_ok() {
            return Ok(());
        }
    }
    fs::rename(target, &old).map_err(unwritable)?;
    let Err(cause) = fs::rename(new, target) else {
        return Ok(());
    };
    if fs::rename(&old, target).is_err() {
        drop(holder.keep());
        bail!(
            Io,
            "cannot write it: {cause}; the earlier store is now {}",
            old.display()
        );
    }
    Err(unwritable(cause))
}
