//! The normal distribution's density.

use cd_array::{Result, error};
use statrs::distribution::{Continuous, Normal};

/// The density of a normal distribution at each of `values`: exp(−z² / 2) / (`std` √(2π)), where
/// z = (value − `mean`) / `std`. NaN stays NaN.
///
/// Fails with `InvalidArgument` unless the mean is finite and the spread is positive.
///
/// ```
/// let density = cd_stats::gaussian(&[10.0, 12.0], 10.0, 2.0)?;
/// assert!((density[0] - 0.19947).abs() < 1e-5 && (density[1] - 0.12099).abs() < 1e-5);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn gaussian(values: &[f64], mean: f64, std: f64) -> Result<Vec<f64>> {
    Ok(values.iter().copied().map(density(mean, std)?).collect())
}

pub(crate) fn density(mean: f64, std: f64) -> Result<impl Fn(f64) -> f64> {
    let normal = Normal::new(mean, std)
        .ok()
        .filter(|_| mean.is_finite() && std.is_finite())
        .ok_or_else(|| {
            error!(
                InvalidArgument,
                "a Gaussian curve cannot have a mean of {mean} and a spread of {std}"
            )
        })?;
    Ok(move |value| normal.pdf(value))
}
