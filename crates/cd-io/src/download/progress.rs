//! How far a download has come.

use std::path::Path;

/// What is being done for a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// The server is preparing it.
    Waiting,
    /// It is arriving.
    Fetching,
    /// Its checksum is being computed.
    Checking,
    /// It came as a zip archive, which is being unpacked.
    Unpacking,
}

/// How far one file has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// Where it will be.
    pub path: &'a Path,
    /// What is being done.
    pub stage: Stage,
    /// The bytes done in this stage.
    pub done: u64,
    /// The bytes in this stage, if they are known.
    pub total: Option<u64>,
}
