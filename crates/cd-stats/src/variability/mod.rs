//! How a series varies: its persistence and its distribution.

mod histogram;
mod lagged;
mod red_noise_fit;

pub use histogram::{Bins, Histogram, histogram};
pub use lagged::{autocorrelation, autocovariance, correlation, covariance};
pub use red_noise_fit::{RedNoiseFit, red_noise_fit};
