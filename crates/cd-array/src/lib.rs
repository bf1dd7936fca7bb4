//! Labelled arrays, in memory or unread.

mod error;

pub use error::{Error, ErrorKind, Result};
pub use ndarray;
