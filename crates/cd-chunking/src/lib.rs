//! Runs work on arrays of any size, block by block, in parallel and within a memory budget.
//!
//! An [`Engine`] has two ways through the data. [`stream`](Engine::stream) visits blocks in disk
//! order, and [`accumulate`](Engine::accumulate) adds them up cell by cell. [`tile`](Engine::tile)
//! hands out a few cells at a time with their whole series, for work that does not add up. Either
//! way each chunk on disk is read once, by a [`Plan`] that [`Engine::plan`] shows beforehand.
//! [`apply`](Engine::apply) turns each series or map into another array, however large the result.
//!
//! ```
//! use cd_array::{Variable, ndarray::array};
//! use cd_chunking::Engine;
//!
//! let field = Variable::new(["time", "cell"], array![[1.0, 5.0], [4.0, 3.0]])?;
//! let rises = Engine::new().threads(2).tile(&field, "time", |tile| {
//!     Ok((0..tile.cells()).map(|cell| tile.series(cell).is_sorted()).collect())
//! })?;
//! assert_eq!(rises, [true, false]);
//! # Ok::<(), cd_array::Error>(())
//! ```

mod accumulate;
mod apply;
mod banded;
mod collect;
mod core_dims;
mod cuts;
mod engine;
mod layout;
mod memory;
mod operation;
mod pages;
mod partition;
mod plan;
mod rechunk;
mod scratch;
mod stream;
mod tile;
mod time_chunk;

// The layers in this crate's signatures, for programs that depend on it alone.
pub use cd_array;

pub use accumulate::Accumulator;
pub use core_dims::CoreDims;
pub use engine::{Engine, Progress};
pub use layout::Layout;
pub use memory::{Bytes, SystemMemory};
pub use operation::{Operation, Priority};
pub use plan::Plan;
pub use stream::Block;
pub use tile::Tile;
pub use time_chunk::TimeChunk;
