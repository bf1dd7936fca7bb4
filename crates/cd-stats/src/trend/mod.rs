//! Slopes of time series, and their significance.

mod fdr;
mod kernel;
mod line_fit;
mod method;
mod options;
mod per;
mod sen;
mod series;
mod significance;

pub use fdr::fdr_threshold;
pub(crate) use kernel::{CellTrend, TrendKernel};
pub use line_fit::{LineFit, line_fit};
pub use method::Method;
pub use options::TrendOptions;
pub use per::Per;
pub use series::{TrendFit, trend};
