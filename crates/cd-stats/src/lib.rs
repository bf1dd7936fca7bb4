//! Seasonal decomposition, trends and their significance.
//!
//! Missing values are NaN, and every sum is taken in `f64`.

mod lanes;
mod stl;
mod trend;

pub use stl::{StlFit, StlOptions, stl};
pub(crate) use trend::{CellTrend, TrendKernel};
pub use trend::{LineFit, Method, Per, TrendFit, TrendOptions, fdr_threshold, line_fit, trend};
