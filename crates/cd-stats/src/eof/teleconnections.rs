//! Empirical orthogonal teleconnections (van den Dool, Saha and Johansson 2000).

use cd_array::{Result, bail};
use cd_chunking::Bytes;
use ndarray::linalg::general_mat_mul;
use ndarray::{Array1, Array2, ArrayView1, Axis};

use super::anomalies::{Anomalies, Rows, misshapen};
use super::modes::first_greatest;
use super::principal::{Factors, NEGLIGIBLE, require_variance};

/// The first `count` teleconnections, or as many as there are.
pub(super) fn factors(anomalies: &Anomalies<'_>, count: usize) -> Result<Factors> {
    if anomalies.budget_for_gram() > anomalies.engine.budget().get() {
        let needed = Bytes::from(anomalies.budget_for_gram());
        bail!(
            Limit,
            "these teleconnections need a memory budget of {needed}; raise it, or select fewer steps or cells"
        );
    }
    let mut gram = anomalies.gram()?;
    let squares = require_variance(gram.diag().sum())?;
    let own_squares = gram.diag().to_owned();
    let cells = anomalies.roots.len();
    let mut series = Array2::zeros((0, anomalies.n_steps()));
    let (mut loadings, mut filters) = (Array2::zeros((0, cells)), Array2::zeros((0, cells)));
    let mut base_cells = Vec::new();
    while base_cells.len() < count {
        let scores = match anomalies.rows {
            Rows::Steps => scores_by_pass(anomalies, &gram, &series)?,
            Rows::Cells => (0..cells)
                .map(|cell| {
                    score(
                        gram.row(cell).dot(&gram.row(cell)),
                        gram[(cell, cell)],
                        own_squares[cell],
                    )
                })
                .collect(),
        };
        let base = first_greatest(scores.view());
        if scores[base] <= NEGLIGIBLE * squares {
            break;
        }
        let mut component = anomalies.series(base)?;
        // The second round removes what rounding left of the first.
        for _ in 0..2 {
            component -= &series.dot(&component).dot(&series);
        }
        let size = component.dot(&component).sqrt();
        component /= size;
        let loading = match anomalies.rows {
            Rows::Steps => anomalies.map(1, |tile| row(component.view()).dot(&tile))?,
            Rows::Cells => {
                let loading = &row(gram.row(base)) / size;
                general_mat_mul(-1.0, &loading.t(), &loading, 1.0, &mut gram);
                loading
            }
        };
        let mut filter: Array1<f64> = -loadings.column(base).dot(&filters);
        filter[base] += 1.0;
        filters
            .push_row((filter / size).view())
            .map_err(misshapen)?;
        loadings.push_row(loading.row(0)).map_err(misshapen)?;
        series.push_row(component.view()).map_err(misshapen)?;
        base_cells.push(base);
    }
    Ok(Factors {
        series,
        loadings,
        filters,
        squares,
        base_cells: Some(base_cells),
    })
}

fn row(values: ArrayView1<'_, f64>) -> ndarray::ArrayView2<'_, f64> {
    values.insert_axis(Axis(0))
}

/// The sum of squares that a cell explains in all cells. It has `left` of its `own` unexplained.
fn score(products: f64, left: f64, own: f64) -> f64 {
    if left > NEGLIGIBLE * own && own > 0.0 {
        products / left
    } else {
        0.0
    }
}

/// Each cell's score, from the Gram matrix of the steps and the components found so far.
fn scores_by_pass(
    anomalies: &Anomalies<'_>,
    gram: &Array2<f64>,
    found: &Array2<f64>,
) -> Result<Array1<f64>> {
    let scores = anomalies.map(1, |tile| {
        let rest = &tile - found.t().dot(&found.dot(&tile));
        let [products, left, own] = [gram.dot(&rest) * &rest, rest.pow2(), tile.pow2()]
            .map(|terms| terms.sum_axis(Axis(0)));
        Array2::from_shape_fn((1, tile.ncols()), |(_, cell)| {
            score(products[cell], left[cell], own[cell])
        })
    })?;
    Ok(scores.remove_axis(Axis(0)))
}
