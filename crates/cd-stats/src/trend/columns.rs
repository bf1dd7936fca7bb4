//! The trends of many series in an array without labels.

use cd_array::{Number, Result, bail};
use ndarray::{Array1, AsArray, Axis, Ix2};

use super::{CellTrend, TrendKernel, TrendOptions};

/// Enough columns to fill the SIMD lanes, and few enough to stay in the cache.
const BLOCK: usize = 128;

/// The [`trend`](crate::trend) of each column of `values`, which has one row for each of `years`.
///
/// This is many times faster than a call for each column, and gives the same numbers. It runs on
/// the calling thread. A column with too few valid values gets NaN instead of an error.
///
/// # Errors
///
/// Those of [`trend`](crate::trend) that concern `years` or the options, and `Mismatch` if the
/// number of rows is not that of `years`.
///
/// ```
/// use cd_stats::{TrendOptions, column_trends};
/// use ndarray::array;
///
/// let values = array![[1.0, 5.0, f64::NAN], [3.0, 5.0, 1.0], [5.0, 5.0, 2.0]];
/// let trends = column_trends(&[0.0, 1.0, 2.0], &values, &TrendOptions::new())?;
/// assert_eq!((trends.slope()[0], trends.slope()[1]), (2.0, 0.0));
/// assert!(trends.slope()[2].is_nan());
/// assert_eq!(trends.n_valid(), array![3, 3, 2]);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn column_trends<'a, T: Number>(
    years: &[f64],
    values: impl AsArray<'a, T, Ix2>,
    options: &TrendOptions,
) -> Result<ColumnTrends> {
    let values = values.into();
    if values.nrows() != years.len() {
        bail!(
            Mismatch,
            "trends need a time for each row, not {} for {}",
            years.len(),
            values.nrows()
        );
    }
    let kernel = TrendKernel::new(years, options.given_period().unwrap_or(1), options)?;
    let mut cells = Vec::with_capacity(values.ncols());
    let mut block = Vec::new();
    for columns in values.axis_chunks_iter(Axis(1), BLOCK) {
        block.clear();
        for row in columns.rows() {
            match row.as_slice() {
                Some(row) => block.extend(row.iter().map(|&value| value.as_f64())),
                None => block.extend(row.iter().map(|&value| value.as_f64())),
            }
        }
        cells.extend(kernel.fit_cells(&block, columns.ncols()));
    }
    Ok(ColumnTrends { cells })
}

/// The result of [`column_trends`]: for each column, the numbers of a [`TrendFit`](crate::TrendFit).
#[derive(Clone, Debug)]
pub struct ColumnTrends {
    cells: Vec<CellTrend>,
}

impl ColumnTrends {
    /// The slopes per year, by the chosen method.
    pub fn slope(&self) -> Array1<f64> {
        self.cells.iter().map(|cell| cell.slope).collect()
    }

    /// The least-squares slopes per year.
    pub fn ols_slope(&self) -> Array1<f64> {
        self.cells.iter().map(|cell| cell.ols_slope).collect()
    }

    /// The standard errors of the least-squares slopes, or for `Sen` of the slopes.
    pub fn stderr(&self) -> Array1<f64> {
        self.cells.iter().map(|cell| cell.stderr).collect()
    }

    /// The two-sided p-values, each for its column alone: see [`fdr_threshold`](crate::fdr_threshold).
    pub fn p_value(&self) -> Array1<f64> {
        self.cells.iter().map(|cell| cell.p_value).collect()
    }

    /// The numbers of independent values that the columns are worth.
    pub fn n_effective(&self) -> Array1<f64> {
        self.cells.iter().map(|cell| cell.n_effective).collect()
    }

    /// Where the slope rests on a long gap: see [`TrendFit::is_extrapolated`](crate::TrendFit::is_extrapolated).
    pub fn extrapolated(&self) -> Array1<bool> {
        self.cells.iter().map(|cell| cell.extrapolated).collect()
    }

    /// The numbers of steps with a value.
    pub fn n_valid(&self) -> Array1<usize> {
        self.cells.iter().map(|cell| cell.n_valid).collect()
    }
}
