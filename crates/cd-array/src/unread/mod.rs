//! Sources that stand for an operation on other variables.

mod joined;
mod mapped;
mod selected;
mod transposed;
mod zipped;
