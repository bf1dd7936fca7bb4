//! Runs work on arrays of any size, block by block, in parallel and within a memory budget.
//!
//! An [`Engine`] has two ways through the data. [`stream`](Engine::stream) visits blocks in disk
//! order, for work that adds up. [`tile`](Engine::tile) hands out a few cells at a time with their
//! whole series, for work that does not. Either way, each chunk on disk is read once.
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

#![forbid(unsafe_code)]

mod engine;
mod memory;
mod plan;
mod spill;
mod stream;
mod tile;

pub use engine::{Engine, Progress};
pub use memory::{Bytes, SystemMemory};
pub use stream::Block;
pub use tile::Tile;
