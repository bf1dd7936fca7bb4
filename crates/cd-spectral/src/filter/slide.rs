//! Sliding weighted sums, in explicit vectors: the compiler would gather across the rows instead.

use pulp::Simd;

use super::kernel::{LANES, Row};

/// The number of sums that are kept in registers.
const BLOCK: usize = 8;

/// Sets each of `sums` to the weighted sum of the `rows` that start at its own place.
#[inline(always)]
pub(super) fn slide<S: Simd>(simd: S, weights: &[f64], rows: &[Row], sums: &mut [Row]) {
    let parts = LANES * size_of::<f64>() / size_of::<S::f64s>();
    let (rows, count) = (S::as_simd_f64s(rows.as_flattened()).0, sums.len());
    let sums = S::as_mut_simd_f64s(sums.as_flattened_mut()).0;
    let blocked = if weights.len() < BLOCK {
        0
    } else {
        count / BLOCK * BLOCK
    };
    for part in 0..parts {
        for first in (0..blocked).step_by(BLOCK) {
            let block = weighted::<S, BLOCK>(simd, weights, &rows[first * parts + part..], parts);
            for (output, sum) in block.into_iter().enumerate() {
                sums[(first + output) * parts + part] = sum;
            }
        }
        for place in (blocked..count).map(|row| row * parts + part) {
            [sums[place]] = weighted(simd, weights, &rows[place..], parts);
        }
    }
}

/// `N` sums over every `stride`th of `rows`, for at least `N` weights. Loads bound the speed, so
/// each row is loaded once for all the sums.
#[inline(always)]
fn weighted<S: Simd, const N: usize>(
    simd: S,
    weights: &[f64],
    rows: &[S::f64s],
    stride: usize,
) -> [S::f64s; N] {
    #[inline(always)]
    fn add<S: Simd>(simd: S, sum: &mut S::f64s, weight: f64, row: S::f64s) {
        *sum = simd.add_f64s(*sum, simd.mul_f64s(simd.splat_f64s(weight), row));
    }
    let (mut sums, len) = ([simd.splat_f64s(0.0); N], weights.len());
    let (head, tail, rows) = (
        &weights[..N],
        &weights[len - N..],
        &rows[..=(len + N - 2) * stride],
    );
    for row in 0..N - 1 {
        for output in 0..row + 1 {
            add(
                simd,
                &mut sums[output],
                head[row - output],
                rows[row * stride],
            );
        }
    }
    for (row, window) in weights.array_windows::<N>().enumerate() {
        let row = rows[(row + N - 1) * stride];
        for output in 0..N {
            add(simd, &mut sums[output], window[N - 1 - output], row);
        }
    }
    for row in 1..N {
        for output in row..N {
            add(
                simd,
                &mut sums[output],
                tail[N - 1 + row - output],
                rows[(len - 1 + row) * stride],
            );
        }
    }
    sums
}
