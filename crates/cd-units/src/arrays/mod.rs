//! Arrays and datasets whose units are checked and carried along.

mod arithmetic;
mod array;
mod convert;
mod dataset;
mod indexing;
mod quantify;

pub use array::QuantifiedArray;
pub(crate) use convert::check_calendar;
pub use convert::convert_units;
pub use dataset::QuantifiedDataset;
pub use quantify::{Quantify, UnitMap, UnitOrText};
