//! A file that is still arriving. It outlasts the process, so that a later one can resume it.

use std::fs::{self, File, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use cd_array::{Error, Result, bail};

use super::checksum::fingerprint;
use crate::Staged;
use crate::staged::unwritable;

/// The bytes so far, hidden beside their target, and a label that says what they are part of.
pub(super) struct Partial {
    target: PathBuf,
    path: PathBuf,
    /// Locked while this lives.
    file: File,
    len: u64,
    label: Option<Label>,
}

/// What must be the same for two pieces to belong to one file.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Label {
    /// A fingerprint of the file's checksum, or else of its address.
    pub(super) identity: String,
    /// The server's entity tag or date for it, or nothing.
    pub(super) validator: String,
}

impl Partial {
    /// Takes up what an earlier run left for `target`, or starts empty.
    pub(super) fn open(target: &Path) -> Result<Self> {
        let failed = |cause| unwritable(cause).context(target.display());
        let name = fingerprint(target.file_name().unwrap_or_default().as_encoded_bytes());
        let path = target.with_file_name(format!(".climdiag-{}.part", &name[..16]));
        if path.is_symlink() {
            fs::remove_file(&path).map_err(failed)?;
        }
        let mut options = File::options();
        let mut file = (options.create(true).write(true).open(&path)).map_err(failed)?;
        // Some network file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!(
                Io,
                "{}: another process is downloading it; wait for that to end",
                target.display()
            );
        }
        let text = fs::read_to_string(path.with_extension("label")).unwrap_or_default();
        Ok(Self {
            target: target.to_owned(),
            len: file.seek(SeekFrom::End(0)).map_err(failed)?,
            label: text.split_once('\n').map(|(identity, validator)| Label {
                identity: identity.to_owned(),
                validator: validator.to_owned(),
            }),
            path,
            file,
        })
    }

    fn failed(&self, cause: io::Error) -> Error {
        unwritable(cause).context(self.target.display())
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn label(&self) -> Option<&Label> {
        self.label.as_ref()
    }

    /// Starts again from nothing. Without a label, what follows cannot be resumed.
    pub(super) fn restart(&mut self, label: Option<Label>) -> Result<()> {
        (self.len, self.label) = (0, None);
        let emptied = self.file.set_len(0).and_then(|()| self.file.rewind());
        emptied.map_err(|cause| self.failed(cause))?;
        let path = self.path.with_extension("label");
        drop(fs::remove_file(&path));
        if let Some(label) = &label {
            let text = format!("{}\n{}", label.identity, label.validator);
            let written = File::create_new(path).and_then(|mut it| it.write_all(text.as_bytes()));
            written.map_err(|cause| self.failed(cause))?;
        }
        self.label = label;
        Ok(())
    }

    pub(super) fn append(&mut self, bytes: &[u8]) -> Result<()> {
        (self.file.write_all(bytes)).map_err(|cause| self.failed(cause))?;
        self.len += bytes.len() as u64;
        Ok(())
    }

    /// Gives the file its name.
    pub(super) fn finish(mut self) -> Result<()> {
        // A target that is a link may lead to another file system.
        let staged = Staged::write(&self.target, |staged| {
            let copy = |_| fs::copy(&self.path, staged).map(drop);
            (fs::rename(&self.path, staged).or_else(copy)).map_err(unwritable)
        })?;
        self.label = None;
        staged.commit()
    }

    /// Removes the file, whose contents are no longer needed.
    pub(super) fn discard(mut self) {
        self.label = None;
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        if self.len == 0 || self.label.is_none() {
            drop(fs::remove_file(self.path.with_extension("label")));
            drop(fs::remove_file(&self.path));
        }
    }
}
