//! The yearly indices of extremes that the ETCCDI defines.

mod index;
mod options;
mod years;

pub use index::ExtremeIndex;
pub(crate) use index::Needs;
pub use options::{ExtremeOptions, Spells, Threshold};
pub use years::extreme_index;
