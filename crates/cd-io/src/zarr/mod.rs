//! Zarr stores of version 2 and 3, by xarray's conventions.
//!
//! `zarrs` supplies the codecs, chunk keys and shard indexes. The metadata are read here first,
//! since Python writes JSON that strict parsers refuse, and limits apply before any allocation.

mod attributes;
mod chunk;
mod document;
mod element;
mod files;
mod fill;
mod groups;
mod hierarchy;
mod layout;
mod stored;
mod write;

pub(crate) use groups::decode;
pub(crate) use hierarchy::read;
pub(crate) use write::write;

/// The most bytes in one decoded chunk.
const MOST_CHUNK_BYTES: usize = 2_000_000_000;
/// The attribute that names an array's dimensions in version 2.
const DIMENSIONS: &str = "_ARRAY_DIMENSIONS";
