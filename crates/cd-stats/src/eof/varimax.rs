//! The varimax rotation (Kaiser 1958).

use cd_array::{Result, bail};
use cd_chunking::Engine;
use ndarray::{Array2, Axis, Zip, s};

use super::principal::Factors;

const MOST_SWEEPS: usize = 10_000;
/// The slope of the criterion, for each cell, at which a pair of modes has settled.
const TOLERANCE: f64 = 1e-13;
/// A cell whose loadings are less than this share of the largest has no direction but rounding's.
const SILENT: f64 = 1e-10;

/// Rotates the modes, and sorts them by their variance.
pub(super) fn rotate(factors: Factors, engine: &Engine) -> Result<Factors> {
    let turn = rotation(&factors.loadings, engine)?;
    let squares = turn.dot(&factors.loadings).pow2().sum_axis(Axis(1));
    let mut order: Vec<usize> = (0..squares.len()).collect();
    order.sort_by(|&a, &b| squares[b].total_cmp(&squares[a]));
    let turn = turn.select(Axis(0), &order);
    Ok(Factors {
        series: turn.dot(&factors.series),
        loadings: turn.dot(&factors.loadings),
        filters: turn.dot(&factors.filters),
        ..factors
    })
}

/// The orthogonal matrix that maximises the variance of the squared loadings, each cell's being
/// scaled to length 1. Pair after pair of modes is turned by its best angle.
fn rotation(loadings: &Array2<f64>, engine: &Engine) -> Result<Array2<f64>> {
    let lengths = loadings.pow2().sum_axis(Axis(0)).sqrt();
    let least = SILENT * lengths.fold(0.0, |most, length| length.max(most));
    let cells: Vec<usize> = (0..lengths.len())
        .filter(|&cell| lengths[cell] > least)
        .collect();
    let (count, n) = (loadings.nrows(), cells.len() as f64);
    let mut scaled = Array2::from_shape_fn((count, cells.len()), |(mode, place)| {
        loadings[(mode, cells[place])] / lengths[cells[place]]
    });
    let mut turn = Array2::eye(count);
    for _ in 0..MOST_SWEEPS {
        engine.check_cancelled()?;
        let mut settled = true;
        for (i, j) in (0..count).flat_map(|i| (i + 1..count).map(move |j| (i, j))) {
            let [a, b, c, d] =
                Zip::from(scaled.row(i))
                    .and(scaled.row(j))
                    .fold([0.0; 4], |[a, b, c, d], x, y| {
                        let (u, v) = (x * x - y * y, 2.0 * x * y);
                        [a + u, b + v, c + (u * u - v * v), d + 2.0 * u * v]
                    });
            let (slope, curvature) = (d - 2.0 * a * b / n, c - (a * a - b * b) / n);
            if slope.abs() <= TOLERANCE * n && curvature >= -TOLERANCE * n {
                continue;
            }
            settled = false;
            let (sin, cos) = (slope.atan2(curvature) / 4.0).sin_cos();
            for matrix in [&mut scaled, &mut turn] {
                let (first, second) = matrix.multi_slice_mut((s![i, ..], s![j, ..]));
                Zip::from(first)
                    .and(second)
                    .for_each(|x, y| (*x, *y) = (cos * *x + sin * *y, cos * *y - sin * *x));
            }
        }
        if settled {
            return Ok(turn);
        }
    }
    bail!(
        Unsupported,
        "the rotation does not settle; rotate fewer modes"
    )
}
