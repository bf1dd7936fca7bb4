//! The false discovery rate of many tests at once.

use cd_array::{Result, bail};

/// The largest p-value that is significant when the false discovery rate is held to `rate`.
///
/// With the m p-values in ascending order, that is the last p(i) ≤ `rate` · i / m (Benjamini and
/// Hochberg 1995; Wilks 2016 for fields). Every test with a p-value at or below it is significant,
/// and `None` means that none is. NaN stands for a test that was not made, and does not count in m.
///
/// # Errors
///
/// `InvalidArgument` unless `rate` is between 0 and 1 and every p-value is from 0 to 1.
///
/// ```
/// use cd_stats::fdr_threshold;
///
/// // The limits are 0.025, 0.05, 0.075 and 0.1.
/// let p_values = [0.07, 0.01, f64::NAN, 0.06, 0.5];
/// assert_eq!(fdr_threshold(&p_values, 0.1)?, Some(0.07));
/// assert_eq!(fdr_threshold(&p_values, 0.01)?, None);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[doc(alias = "benjamini_hochberg", alias = "wilks")]
pub fn fdr_threshold(p_values: &[f64], rate: f64) -> Result<Option<f64>> {
    check_rate(rate)?;
    let tested = || p_values.iter().copied().filter(|p| !p.is_nan());
    if let Some(p) = tested().find(|p| !(0.0..=1.0).contains(p)) {
        bail!(InvalidArgument, "a p-value must be from 0 to 1, not {p}");
    }
    let count = tested().count() as f64;
    let mut candidates: Vec<f64> = tested().filter(|&p| p <= rate).collect();
    candidates.sort_unstable_by(f64::total_cmp);
    let passes = |&(index, p): &(usize, f64)| p <= rate * ((index + 1) as f64 / count);
    Ok(candidates
        .into_iter()
        .enumerate()
        .rfind(passes)
        .map(|(_, p)| p))
}

pub(super) fn check_rate(rate: f64) -> Result<()> {
    if !(rate > 0.0 && rate < 1.0) {
        bail!(
            InvalidArgument,
            "the false discovery rate must be between 0 and 1, not {rate}"
        );
    }
    Ok(())
}
