//! NetCDF files of every kind.

mod classic_header;
mod contiguous;
mod handles;
mod header;
mod stored;
mod write;

pub(crate) use header::read;
pub(crate) use write::write;
