//! The mean cycle of a series, and its line beside that cycle.

use cd_array::{Result, bail};

/// The number of phases. Fails unless all slices are as long as `values`.
fn count_phases(values: &[f64], beside: &[f64], phases: &[usize]) -> Result<usize> {
    let count = phases.iter().max().map_or(0, |last| last.saturating_add(1));
    if beside.len() != values.len() || phases.len() != values.len() {
        bail!(
            Mismatch,
            "{} values have {} weights or times, and {} phases",
            values.len(),
            beside.len(),
            phases.len()
        );
    }
    if count > values.len() {
        bail!(
            InvalidArgument,
            "there are more phases than values; count them from 0"
        );
    }
    Ok(count)
}

/// The weighted mean of the finite `values` of each phase, or NaN for a phase without any.
///
/// `phases` gives each value's place in the cycle, from 0. Fails if the lengths differ, or there are
/// more phases than values.
pub fn mean_cycle(values: &[f64], weights: &[f64], phases: &[usize]) -> Result<Vec<f64>> {
    let mut sums = vec![[0.0; 2]; count_phases(values, weights, phases)?];
    for ((value, weight), &phase) in values.iter().zip(weights).zip(phases) {
        if value.is_finite() {
            sums[phase][0] += weight * value;
            sums[phase][1] += weight;
        }
    }
    Ok(sums.iter().map(|[sum, total]| sum / total).collect())
}

/// `values` less their least-squares slope against `times`. Their mean and their cycle stay.
///
/// Each of the `phases` has an intercept of its own, so a cycle does not tilt the line; give zeros for
/// a plain line. Gaps stay, and everything is NaN where no phase has two finite values.
/// Fails as [`mean_cycle`] does.
///
/// ```
/// let level = cd_stats::detrend(&[0.0, 1.0, 2.0, 3.0], &[0.0, 11.0, 2.0, 13.0], &[0, 1, 0, 1])?;
/// assert_eq!(level, [1.5, 11.5, 1.5, 11.5]);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn detrend(times: &[f64], values: &[f64], phases: &[usize]) -> Result<Vec<f64>> {
    count_phases(values, times, phases)?;
    let counts: Vec<f64> = values
        .iter()
        .map(|value| f64::from(value.is_finite()))
        .collect();
    let usual = mean_cycle(values, &counts, phases)?;
    let middles = mean_cycle(times, &counts, phases)?;
    let [mut products, mut squares, mut sum, mut count] = [0.0; 4];
    for step in (0..values.len()).filter(|&step| values[step].is_finite()) {
        let lead = times[step] - middles[phases[step]];
        products += lead * (values[step] - usual[phases[step]]);
        squares += lead * lead;
        sum += times[step];
        count += 1.0;
    }
    let (slope, middle) = (products / squares, sum / count);
    let each = values.iter().zip(times);
    Ok(each
        .map(|(value, time)| value - slope * (time - middle))
        .collect())
}
