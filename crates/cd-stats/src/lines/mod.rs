//! Points of note on sampled curves, and following them from one curve to the next.

mod find;
mod tracks;

pub use find::{Feature, Point, find_features, intersection};
pub(crate) use tracks::link;
pub use tracks::{TrackOptions, track_lines};
