//! The test of a slope whose residuals are autocorrelated.

use statrs::function::beta::checked_beta_reg;

/// Variation up to this share of the largest value is rounding noise: it has neither a trend nor
/// an autocorrelation.
pub(crate) const ROUNDING_NOISE: f64 = 1e-12;

/// The share of a series' values that count as independent: (1 − r) / (1 + r).
///
/// `lagged` sums the products of adjacent residuals, and `squares` their squares. A negative
/// autocorrelation r earns no extra values.
pub(crate) fn independent_share(lagged: f64, squares: f64) -> f64 {
    let r = if lagged > 0.0 { lagged / squares } else { 0.0 };
    (1.0 - r) / (1.0 + r)
}

/// The two-sided p-value of Student's t for `slope` against zero.
pub(crate) fn student_p_value(slope: f64, stderr: f64, freedom: f64) -> f64 {
    if slope == 0.0 {
        return 1.0;
    }
    let t = slope / stderr;
    checked_beta_reg(freedom / 2.0, 0.5, freedom / (freedom + t * t)).unwrap_or(f64::NAN)
}
