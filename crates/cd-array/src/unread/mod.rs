//! Sources that stand for an operation on other variables.

pub(crate) mod blended;
mod joined;
mod mapped;
mod selected;
mod swept;
mod transposed;
mod zipped;
