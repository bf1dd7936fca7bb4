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

mod hierarchy;

mod stored;
mod write;

pub(crate) use hierarchy::read;
pub(crate) use write::write;

use crate::chunk_shape::MOST_CHUNK_BYTES;
/// The attribute that names an array's dimensions in version 2.
const DIMENSIONS: &str = "_ARRAY_DIMENSIONS";
