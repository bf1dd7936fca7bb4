//! NetCDF files of every kind.
//!
//! libnetcdf reads every header, and any values that the faster paths cannot. It works under one
//! global lock, so plain arrays are read straight from the file, and chunks are fetched raw and
//! inflated on the calling thread.

mod chunked;
mod classic_header;
mod contiguous;
mod filters;
#[cfg(fuzzing)]
pub(crate) mod fuzzing;
mod handles;
mod hdf5;
mod header;
mod heap;
mod limits;
mod stored;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use header::read;
pub(crate) use write::write;
