//! How a series varies: its persistence and its distribution.

mod along_axis;
mod gaussian;
mod histogram;
mod lagged;
mod red_noise;
mod red_noise_fit;

pub use along_axis::along_axis;
pub(crate) use gaussian::density;
pub use gaussian::gaussian;
pub use histogram::{Bins, Histogram, histogram};
pub use lagged::{autocorrelation, autocovariance, correlation, covariance};
pub use red_noise::RedNoise;
pub use red_noise_fit::{RedNoiseFit, red_noise_fit};
