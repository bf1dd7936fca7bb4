//! The leading singular vectors of the anomalies.

use cd_array::{Result, bail};
use ndarray::{Array2, Axis, s};

use super::anomalies::{Anomalies, Rows};
use super::eigen;

/// Up to this size a full decomposition is faster than a search for the leading vectors.
const DIRECT_ROWS: usize = 512;
/// A mode with less than this share of the variance cannot be told from rounding.
pub(super) const NEGLIGIBLE: f64 = 1e-11;

/// The weighted anomalies as `series`ᵀ `loadings` plus a rest. Each matrix has a row for each mode.
pub(super) struct Factors {
    /// Orthonormal, with a column for each step.
    pub(super) series: Array2<f64>,
    /// With a column for each cell.
    pub(super) loadings: Array2<f64>,
    /// What turns a map of weighted anomalies into its column of `series`.
    pub(super) filters: Array2<f64>,
    /// The sum of the squares of all weighted anomalies.
    pub(super) squares: f64,
    /// The cell behind each teleconnection.
    pub(super) base_cells: Option<Vec<usize>>,
}

pub(super) fn require_variance(squares: f64) -> Result<f64> {
    if squares == 0.0 {
        bail!(
            EmptySelection,
            "the anomalies are all zero, so there is no pattern to find"
        );
    }
    if !squares.is_normal() {
        bail!(
            Unsupported,
            "the values are too large or too small to be squared; change their units"
        );
    }
    Ok(squares)
}

/// The first `count` EOFs, or as many as there are.
pub(super) fn factors(anomalies: &Anomalies<'_>, count: usize) -> Result<Factors> {
    let (rows, engine) = (anomalies.n_rows(), anomalies.engine);
    // The solvers get a matrix of trace 1, so that no unit can make them overflow.
    let (squares, found) = if anomalies.budget_for_gram() <= engine.budget().get() {
        let mut gram = anomalies.gram()?;
        let squares = require_variance(gram.diag().sum())?;
        gram /= squares;
        let found = match rows <= DIRECT_ROWS.max(16 * count) {
            true => eigen::direct(gram.view(), count)?,
            false => eigen::iterative(rows, count, |vectors| {
                engine.check_cancelled()?;
                Ok(vectors.dot(&gram))
            })?,
        };
        (squares, found)
    } else {
        log::warn!(
            "a matrix of {rows} by {rows} is beyond the memory budget, so the data are read many times"
        );
        let squares = require_variance(anomalies.squares()?)?;
        let found = eigen::iterative(rows, count, |vectors| {
            Ok(anomalies.times_gram(vectors)? / squares)
        })?;
        (squares, found)
    };
    let rank = found
        .values
        .iter()
        .take_while(|&&share| share > NEGLIGIBLE)
        .count();
    let vectors = found.vectors.slice_move(s![..rank, ..]);
    let sizes = (&found.values.slice(s![..rank]) * squares)
        .sqrt()
        .insert_axis(Axis(1));
    let images = anomalies.map(rank, |tile| vectors.dot(&tile))?;
    let (series, loadings) = match anomalies.rows {
        Rows::Steps => (vectors, images),
        Rows::Cells => (images / &sizes, vectors * &sizes),
    };
    Ok(Factors {
        series,
        filters: &loadings / &sizes.pow2(),
        loadings,
        squares,
        base_cells: None,
    })
}
