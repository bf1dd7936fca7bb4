//! Seasonal decomposition, trends and their significance.
//!
//! Missing values are NaN, and every sum is taken in `f64`.

mod lanes;
mod stl;
#[cfg(test)]
mod synthetic;
mod trend;

pub use stl::{StlFit, StlOptions, stl};
pub(crate) use trend::{CellTrend, TrendKernel};
pub use trend::{
    ColumnTrends, LineFit, Method, Per, TrendFit, TrendOptions, column_trends, fdr_threshold,
    line_fit, trend,
};
