//! The leading eigenvectors of a symmetric matrix that has no negative eigenvalue.

use cd_array::{Result, bail, error};
use nalgebra::DMatrix;
use ndarray::{Array1, Array2, ArrayView2, Axis, s};

use super::anomalies::misshapen;
use crate::RedNoise;

/// Vectors beyond those wanted, which speed the search where eigenvalues lie close.
const SPARE: usize = 8;
/// The search space holds this many blocks, and is then cut back to its best half.
const BLOCKS: usize = 8;
/// The residual at which a vector has settled, against the greatest eigenvalue.
const TOLERANCE: f64 = 1e-12;
const MOST_ROUNDS: usize = 2000;

/// Eigenvalues in descending order, and their vectors as rows.
pub(super) struct Eigen {
    pub(super) values: Array1<f64>,
    pub(super) vectors: Array2<f64>,
}

/// The first `count`, from a full decomposition.
pub(super) fn direct(matrix: ArrayView2<'_, f64>, count: usize) -> Result<Eigen> {
    let size = matrix.nrows();
    let found = DMatrix::from_fn(size, size, |i, j| matrix[(i, j)])
        .try_symmetric_eigen(f64::EPSILON, MOST_ROUNDS * size)
        .ok_or_else(|| error!(Unsupported, "the eigenvalues do not settle"))?;
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by(|&a, &b| found.eigenvalues[b].total_cmp(&found.eigenvalues[a]));
    order.truncate(count);
    Ok(Eigen {
        values: order.iter().map(|&own| found.eigenvalues[own]).collect(),
        vectors: Array2::from_shape_fn((order.len(), size), |(mode, i)| {
            found.eigenvectors[(i, order[mode])]
        }),
    })
}

/// The first `count`, of a matrix that is known only by what it does to rows of `size` values.
///
/// The space searched grows by the residuals of its best vectors: block Lanczos with full
/// reorthogonalisation and thick restarts (Wu and Simon 2000).
pub(super) fn iterative(
    size: usize,
    count: usize,
    times: impl Fn(ArrayView2<'_, f64>) -> Result<Array2<f64>>,
) -> Result<Eigen> {
    let block = (count + SPARE).min(size);
    let (mut basis, mut images) = (Array2::zeros((0, size)), Array2::zeros((0, size)));
    let mut fresh = RedNoise::new(0.0).samples(block, size)?;
    for _ in 0..MOST_ROUNDS {
        let known = basis.nrows();
        extend(&mut basis, fresh)?;
        if basis.nrows() == known {
            break;
        }
        let added = times(basis.slice(s![known.., ..]))?;
        images.append(Axis(0), added.view()).map_err(misshapen)?;
        let best = direct(basis.dot(&images.t()).view(), block * BLOCKS / 2)?;
        let (vectors, mapped) = (best.vectors.dot(&basis), best.vectors.dot(&images));
        let residuals =
            (&mapped - &vectors * &best.values.view().insert_axis(Axis(1))) / best.values[0];
        let open: Vec<usize> = (0..block)
            .filter(|&mode| residuals.row(mode).pow2().sum().sqrt() > TOLERANCE)
            .collect();
        if open.first().is_none_or(|&first| first >= count) {
            return Ok(Eigen {
                values: best.values.slice_move(s![..count]),
                vectors: vectors.slice_move(s![..count, ..]),
            });
        }
        fresh = residuals.select(Axis(0), &open);
        if basis.nrows() + block > block * BLOCKS {
            (basis, images) = (vectors, mapped);
        }
    }
    bail!(
        Unsupported,
        "the EOFs do not settle; ask for fewer modes, or select fewer steps or cells"
    )
}

/// Adds to the orthonormal rows of `basis` whatever is new in the rows of `fresh`.
fn extend(basis: &mut Array2<f64>, mut fresh: Array2<f64>) -> Result<()> {
    for mut row in fresh.rows_mut() {
        let before = row.dot(&row);
        // The second round removes what rounding left of the first.
        for _ in 0..2 {
            for known in basis.rows() {
                let shared = known.dot(&row);
                row.scaled_add(-shared, &known);
            }
        }
        let after = row.dot(&row);
        if after > 1e-20 * before {
            row /= after.sqrt();
            basis.push_row(row.view()).map_err(misshapen)?;
        }
    }
    Ok(())
}
