//! Labelled arrays, in memory or unread.
//!
//! A [`DataArray`] is a [`Variable`] (values, dimension names and attributes) with a name and
//! [`Coordinate`]s. A [`Dataset`] holds several. The values are either in memory or behind a
//! [`Source`], and every operation takes both: on an unread array, selection, arithmetic and
//! concatenation read no values, and give another unread array.
//!
//! ```
//! use cd_array::{DataArray, Label, ndarray::array};
//!
//! let air = DataArray::new("air", ["time", "lat"], array![[1.0, 2.0], [3.0, 5.0]])?
//!     .with_axis("time", vec![0.0, 31.0])?
//!     .with_axis("lat", vec![-30.0, 30.0])?;
//! let change = (&air - &air.isel("time", 0)?)?;
//! assert_eq!(change.sel("lat", Label::Nearest(25.0))?.to_vec::<f64>()?, [0.0, 3.0]);
//! # Ok::<(), cd_array::Error>(())
//! ```
//!
//! A missing value is NaN. This crate knows nothing of units, the CF conventions or files.

#![forbid(unsafe_code)]

mod align;
mod arithmetic;
mod attributes;
mod chunks;
mod concat;
mod coordinate;
mod data_array;
mod dataset;
mod differentiate;
mod display;
mod error;
mod fill;
mod index;
mod interp;
mod label;
mod reduce;
mod region;
mod rolling;
mod shift;
mod source;
mod stack;
mod unread;
mod values;
mod variable;

pub use align::shared_positions;
pub use attributes::{Attribute, Attributes};
pub use chunks::Chunks;
pub use coordinate::Coordinate;
pub use data_array::DataArray;
pub use dataset::Dataset;
pub use error::{Error, ErrorKind, Result};
pub use index::{Index, Indices};
pub use label::Label;
pub use ndarray;
pub use reduce::Reducer;
pub use region::Region;
pub use rolling::Rolling;
pub use source::Source;
pub use values::{DType, Element, Number, Values};
pub use variable::Variable;
