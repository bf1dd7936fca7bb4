//! Which files are to be fetched, and where they go.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use cd_array::{Result, bail};

use super::sources::Job;
use super::transfer::Remote;
use super::{names, unzip};

/// Where downloads go. Folders are made as they are needed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    path: PathBuf,
    is_file: bool,
}

impl Target {
    /// Into a folder, under the archive's names.
    pub fn folder(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            is_file: false,
        }
    }

    /// Under this name, for a source that gives one file.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            is_file: true,
        }
    }

    /// Gives each file its path.
    pub(super) fn place(&self, found: Vec<Found>) -> Result<Vec<Planned>> {
        let shown = self.path.display();
        if self.is_file && found.len() > 1 {
            bail!(
                InvalidArgument,
                "{shown}: the request gives {} files, so it needs a folder",
                found.len()
            );
        }
        match self.is_file {
            true if self.path.file_name().is_none()
                || self.path.exists() && !self.path.is_file() =>
            {
                bail!(Io, "{shown}: cannot write it: it is not a file")
            }
            false if self.path.is_file() => bail!(Io, "{shown}: this is a file, not a folder"),
            _ => {}
        }
        let mut seen = HashSet::new();
        let place = |Found { name, origin }| {
            let path = match self.is_file {
                true => self.path.clone(),
                false => self.path.join(names::checked(&name)?),
            };
            if !seen.insert(name) {
                bail!(
                    Mismatch,
                    "{}: two of the files have this name; fetch them apart",
                    path.display()
                );
            }
            Ok(Planned {
                path,
                origin,
                has_own_name: !self.is_file,
            })
        };
        found.into_iter().map(place).collect()
    }
}

/// A file that a source stands for.
pub(super) struct Found {
    /// As the server gives it, unchecked.
    pub(super) name: String,
    pub(super) origin: Origin,
}

#[derive(Clone, Debug)]
pub(super) enum Origin {
    /// It is there to be fetched.
    Stored(Remote),
    /// The server makes it on request.
    Job(Job),
}

impl Found {
    pub(super) fn stored(name: impl Into<String>, remote: Remote) -> Self {
        Self {
            name: name.into(),
            origin: Origin::Stored(remote),
        }
    }
}

/// A file that is to be fetched.
#[derive(Clone, Debug)]
pub struct Planned {
    path: PathBuf,
    pub(super) origin: Origin,
    /// Whether the name is the source's, and so says what the file holds.
    has_own_name: bool,
}

impl Planned {
    /// Where it will be.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its length in bytes, if the archive has published that.
    pub fn size(&self) -> Option<u64> {
        match &self.origin {
            Origin::Stored(remote) => remote.size,
            Origin::Job(_) => None,
        }
    }

    /// Where it comes from, in the order of trying. These are for showing: logins and queries are
    /// left out, since they may be secret.
    pub fn addresses(&self) -> Vec<String> {
        match &self.origin {
            Origin::Stored(remote) => remote.addresses.iter().map(|it| it.to_string()).collect(),
            Origin::Job(job) => vec![job.address.to_string()],
        }
    }

    /// The JSON that will be submitted, if the server makes the file on request.
    pub fn request(&self) -> Option<String> {
        match &self.origin {
            Origin::Stored(_) => None,
            Origin::Job(job) => Some(job.inputs.to_string()),
        }
    }

    /// The files on disk, if their names and sizes alone show that nothing need be fetched.
    pub(super) fn already_there(&self) -> Option<Vec<PathBuf>> {
        let file = self.path.metadata().ok().filter(|it| it.is_file());
        let len = file.map(|file| file.len()).filter(|&len| len > 0);
        let whole = len.map(|_| vec![self.path.clone()]);
        match &self.origin {
            _ if !self.has_own_name => None,
            Origin::Stored(remote) => {
                whole.filter(|_| remote.checksum.is_none() && remote.size == len)
            }
            Origin::Job(_) => whole.or_else(|| unzip::unpacked(&self.path)),
        }
    }
}
