//! The products of the anomalies with themselves.

use std::sync::{Mutex, MutexGuard, PoisonError};

use cd_array::Result;
use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ArrayView2, Axis, s};

use super::anomalies::Anomalies;

/// The rows of the Gram matrix that are updated at once, and under one lock.
const PANEL: usize = 48;
/// Tiles are gathered to this many columns, since a thin product is bound by memory.
const DEPTH: usize = 256;

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn nothing(tile: ArrayView2<'_, f64>) -> Array2<f64> {
    Array2::zeros((1, tile.ncols()))
}

impl Anomalies<'_> {
    /// The memory budget under which the Gram matrix is held.
    pub(super) fn budget_for_gram(&self) -> usize {
        self.n_rows()
            .saturating_pow(2)
            .saturating_mul(3 * size_of::<f64>())
    }

    /// X Xᵀ, in one pass. All threads add to one copy of its lower half.
    pub(super) fn gram(&self) -> Result<Array2<f64>> {
        let rows = self.n_rows();
        let mut gram = Array2::zeros((rows, rows));
        let panels: Vec<_> = gram
            .axis_chunks_iter_mut(Axis(0), PANEL)
            .map(Mutex::new)
            .collect();
        let add = |columns: ArrayView2<'_, f64>| {
            for (number, panel) in panels.iter().enumerate() {
                let (start, end) = (number * PANEL, rows.min((number + 1) * PANEL));
                let (own, earlier) = (
                    columns.slice(s![start..end, ..]),
                    columns.slice(s![..end, ..]),
                );
                general_mat_mul(
                    1.0,
                    &own,
                    &earlier.t(),
                    1.0,
                    &mut lock(panel).slice_mut(s![.., ..end]),
                );
            }
        };
        let waiting: Mutex<Vec<(Array2<f64>, usize)>> = Mutex::default();
        self.map(1, |tile| {
            let spare = lock(&waiting).pop();
            let (mut held, mut filled) = spare.unwrap_or_else(|| (Array2::zeros((rows, DEPTH)), 0));
            for piece in tile.axis_chunks_iter(Axis(1), DEPTH) {
                if filled + piece.ncols() > DEPTH {
                    add(held.slice(s![.., ..std::mem::take(&mut filled)]));
                }
                held.slice_mut(s![.., filled..filled + piece.ncols()])
                    .assign(&piece);
                filled += piece.ncols();
            }
            lock(&waiting).push((held, filled));
            nothing(tile)
        })?;
        for (held, filled) in lock(&waiting).iter() {
            add(held.slice(s![.., ..*filled]));
        }
        for row in 0..rows {
            (0..row).for_each(|column| gram[(column, row)] = gram[(row, column)]);
        }
        Ok(gram)
    }

    /// `vectors` X Xᵀ, in one pass and without the Gram matrix.
    pub(super) fn times_gram(&self, vectors: ArrayView2<'_, f64>) -> Result<Array2<f64>> {
        let sum = Mutex::new(Array2::zeros(vectors.dim()));
        self.map(1, |tile| {
            let term = vectors.dot(&tile).dot(&tile.t());
            *lock(&sum) += &term;
            nothing(tile)
        })?;
        Ok(sum.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// The sum of all squares, in one pass.
    pub(super) fn squares(&self) -> Result<f64> {
        Ok(self
            .map(1, |tile| tile.pow2().sum_axis(Axis(0)).insert_axis(Axis(0)))?
            .sum())
    }
}
