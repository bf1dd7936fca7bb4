//! Percentiles by linear interpolation.

use cd_array::{Result, bail};

/// The percentile `rank` (0 to 100) of the finite `values`, or NaN if there are none.
///
/// It interpolates linearly between the sorted values, the least being percentile 0 and the
/// greatest 100: definition 7 of Hyndman and Fan (1996), and NumPy's default.
///
/// ```
/// assert_eq!(cd_stats::percentile(&[4.0, f64::NAN, 1.0, 2.0], 75.0)?, 3.0);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn percentile(values: &[f64], rank: f64) -> Result<f64> {
    in_place(&mut values.to_vec(), rank)
}

/// As [`percentile`], reordering `values` and dropping the missing ones.
pub(crate) fn in_place(values: &mut Vec<f64>, rank: f64) -> Result<f64> {
    if !(0.0..=100.0).contains(&rank) {
        bail!(InvalidArgument, "a percentile is from 0 to 100, not {rank}");
    }
    values.retain(|value| value.is_finite());
    let Some(last) = values.len().checked_sub(1) else {
        return Ok(f64::NAN);
    };
    Ok(at_place(values, last as f64 * rank / 100.0))
}

/// The percentile `rank` of finite `values` by definition 8 of Hyndman and Fan (1996), which the
/// ETCCDI's indices use, or NaN if there are none. It reorders the values.
pub(crate) fn median_unbiased(values: &mut [f64], rank: f64) -> f64 {
    let Some(last) = values.len().checked_sub(1) else {
        return f64::NAN;
    };
    let place = (values.len() as f64 + 1.0 / 3.0) * rank / 100.0 - 2.0 / 3.0;
    at_place(values, place.clamp(0.0, last as f64))
}

/// The value at a fractional `place` among the sorted `values`.
fn at_place(values: &mut [f64], place: f64) -> f64 {
    let (_, &mut below, greater) = values.select_nth_unstable_by(place as usize, f64::total_cmp);
    let above = greater.iter().copied().reduce(f64::min).unwrap_or(below);
    below + place.fract() * (above - below)
}
