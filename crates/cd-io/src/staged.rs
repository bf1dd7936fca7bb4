//! Outputs that appear whole or not at all.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use cd_array::{Error, Result, bail, error};
use tempfile::TempPath;

/// A finished output under a temporary name beside its target.
///
/// [`commit`](Self::commit) gives it its name, replacing an earlier file in one step. Dropping it
/// removes it. Staging all outputs before committing any leaves none if one fails.
#[derive(Debug)]
#[must_use = "a staged file is removed unless it is committed"]
pub struct Staged {
    temporary: TempPath,
    target: PathBuf,
}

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
            std::fs::write(path, bytes).map_err(unwritable)
        })
    }

    /// Lets `fill` write an empty temporary file.
    pub(crate) fn write(target: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<Self> {
        let placed = |error: Error| error.context(target.display());
        // Writing through a link keeps the link.
        let real = target
            .canonicalize()
            .or_else(|_| std::path::absolute(target));
        let real = real.map_err(unwritable).map_err(placed)?;
        if real.exists() && !real.is_file() {
            bail!(
                Io,
                "{}: cannot write it: it exists, and is not a file",
                target.display()
            );
        }
        let mut builder = tempfile::Builder::new();
        builder.prefix(".climdiag-").suffix(".part");
        let create = |path: &Path| File::create_new(path);
        let made = builder.make_in(real.parent().unwrap_or(&real), create);
        let temporary = made.map_err(unwritable).map_err(placed)?.into_temp_path();
        fill(&temporary).map_err(placed)?;
        if let Ok(earlier) = real.metadata() {
            std::fs::set_permissions(&temporary, earlier.permissions())
                .map_err(unwritable)
                .map_err(placed)?;
        }
        Ok(Self {
            temporary,
            target: real,
        })
    }

    /// Puts the output in place.
    pub fn commit(self) -> Result<()> {
        let placed = |cause| unwritable(cause).context(self.target.display());
        // Without this, a crash could leave the new name on data that never reached the disk.
        File::open(&self.temporary)
            .and_then(|file| file.sync_data())
            .map_err(placed)?;
        self.temporary
            .persist(&self.target)
            .map_err(|failure| placed(failure.error))
    }
}
