//! The Theil-Sen slope and its Mann-Kendall test.

use std::f64::consts::SQRT_2;

use statrs::function::erf::erfc;

use super::ranks::{Ranks, median};
use super::significance::{ROUNDING_NOISE, independent_share};

/// The most steps for which the slopes of all pairs are listed: 200 MB of buffers.
pub(super) const MOST_STEPS: usize = 5000;

/// The 97.5th percentile of the standard normal distribution.
const NORMAL_975: f64 = 1.959_963_984_540_054;

#[derive(Clone, Copy, Debug)]
pub(super) struct SenFit {
    pub(super) slope: f64,
    pub(super) intercept: f64,
    pub(super) stderr: f64,
    pub(super) p_value: f64,
    pub(super) n_effective: f64,
}

/// Fits three or more finite `values` at ascending `years`. `slopes` is scratch space.
pub(super) fn fit(years: &[f64], values: &[f64], slopes: &mut Ranks) -> SenFit {
    let finite = |(_, y): &(f64, f64)| y.is_finite();
    let points = years.iter().copied().zip(values.iter().copied());
    let (mut x, mut y): (Vec<f64>, Vec<f64>) = points.filter(finite).unzip();
    let count = x.len() as f64;

    let all = slopes.load(|slopes| {
        for (i, (x1, y1)) in x.iter().zip(&y).enumerate() {
            slopes.extend(
                x[..i]
                    .iter()
                    .zip(&y[..i])
                    .map(|(x0, y0)| (y1 - y0) / (x1 - x0)),
            );
        }
    });
    let score: i64 = all
        .iter()
        .map(|&s| i64::from(s > 0.0) - i64::from(s < 0.0))
        .sum();
    let (pairs, last) = (all.len() as f64, all.len() - 1);
    let slope = slopes.median();

    y.sort_unstable_by(f64::total_cmp);
    let spread = |n: f64| n * (n - 1.0) * (2.0 * n + 5.0) / 18.0;
    let ties: f64 = y
        .chunk_by(|a, b| a == b)
        .map(|tied| spread(tied.len() as f64))
        .sum();
    let share = residual_independence(years, values, slope);
    let deviation = ((spread(count) - ties) / share).sqrt();

    let rank =
        |side: f64| ((pairs + side * NORMAL_975 * deviation) / 2.0).round_ties_even() as usize;
    let mut at = |rank: usize| slopes.at(rank.min(last));
    let width = at(rank(1.0)) - at(rank(-1.0).saturating_sub(1));
    SenFit {
        slope,
        intercept: median(&mut y) - slope * median(&mut x),
        stderr: width / 3.92,
        p_value: match score.abs() - 1 {
            ..=0 => 1.0,
            corrected => erfc(corrected as f64 / deviation / SQRT_2),
        },
        n_effective: count * share,
    }
}

/// The share of independent values among the residuals from `slope`, taken about their mean.
fn residual_independence(years: &[f64], values: &[f64], slope: f64) -> f64 {
    let finite = |value: &f64| value.is_finite();
    let largest = values
        .iter()
        .copied()
        .filter(finite)
        .fold(0.0, |most, y| y.abs().max(most));
    let residual = |i: usize| (values[i] - slope * (years[i] - years[0])) / largest;
    let residuals: Vec<f64> = (0..values.len()).map(residual).collect();
    let valid = || residuals.iter().copied().filter(finite);
    let count = valid().count() as f64;
    let mean = valid().sum::<f64>() / count;
    let squares: f64 = valid().map(|e| (e - mean).powi(2)).sum();
    if squares <= count * ROUNDING_NOISE.powi(2) {
        return 1.0;
    }
    let products = residuals
        .array_windows()
        .map(|[a, b]| (a - mean) * (b - mean));
    independent_share(products.filter(finite).sum(), squares)
}
