//! Slopes of time series, and their significance.

mod columns;
mod fdr;
mod kernel;
mod least_squares;
mod line_fit;
mod method;
mod options;
mod per;
mod ranks;
mod sen;
mod series;
pub(crate) mod significance;
#[cfg(test)]
mod tests;

pub use columns::{ColumnTrends, column_trends};
pub use fdr::fdr_threshold;
pub(crate) use kernel::{CellTrend, TrendKernel};
pub use line_fit::{LineFit, line_fit};
pub use method::TrendMethod;
pub use options::TrendOptions;
pub use per::Per;
pub use series::{TrendFit, trend};
