//! STL written as the paper states it: the reference that the fast kernel is tested against.

use super::coverage::{bridge, kept_phases};
use super::loess::{FAR, NEAR, Smoother};
use super::{Components, ROUNDING_SCALE, Settings};

/// Decomposes `values`, of which two periods or more are finite.
pub(crate) fn decompose(values: &[f64], settings: &Settings) -> Components {
    let (steps, period) = (values.len(), settings.period);
    let kept = kept_phases(settings, steps, |step| values[step].is_finite());
    let used = |step: usize| kept[step % period] && values[step].is_finite();
    let values: Vec<f64> = (0..steps)
        .map(|i| if used(i) { values[i] } else { f64::NAN })
        .collect();

    let mut weights: Vec<f64> = (0..steps).map(|step| f64::from(used(step))).collect();
    let mut trend = vec![0.0; steps];
    let mut seasonal = vec![0.0; steps];
    for outer in 0..=settings.outer_passes {
        if outer > 0 {
            weights = robustness(&values, &minus(&minus(&values, &trend), &seasonal));
        }
        for _ in 0..settings.inner_passes {
            let cycles = smooth_cycles(&minus(&values, &trend), &weights, &kept, settings.seasonal);
            let averaged = moving_mean(&moving_mean(&moving_mean(&cycles, period), period), 3);
            let low = smooth(&averaged, &vec![1.0; steps], settings.low_pass);
            seasonal = minus(&cycles[period..], &low);
            trend = smooth(&minus(&values, &seasonal), &weights, settings.trend);
        }
    }
    for step in (0..steps).filter(|step| !kept[step % period]) {
        seasonal[step] = f64::NAN;
    }
    Components {
        trend,
        seasonal,
        weights,
    }
}

fn minus(left: &[f64], right: &[f64]) -> Vec<f64> {
    left.iter().zip(right).map(|(a, b)| a - b).collect()
}

fn moving_mean(values: &[f64], len: usize) -> Vec<f64> {
    values
        .windows(len)
        .map(|window| window.iter().sum::<f64>() / len as f64)
        .collect()
}

fn valid_positions(values: &[f64]) -> Vec<usize> {
    (0..values.len())
        .filter(|&i| values[i].is_finite())
        .collect()
}

fn smooth(values: &[f64], weights: &[f64], smoother: Smoother) -> Vec<f64> {
    let valid = valid_positions(values);
    let least_variance = smoother.least_variance(values.len());
    let mut windows = smoother.windows(&valid);
    let mut smoothed = vec![0.0; values.len()];
    let mut previous = 0;
    for anchor in smoother.anchors(values.len()) {
        let window = windows.around(anchor as isize);
        smoothed[anchor] = match window.factors(least_variance, |i| weights[i]) {
            Some(factors) => window.combine(&factors, |i| values[i]),
            None if values[anchor].is_finite() => values[anchor],
            None => window.combine(&window.plain_factors(least_variance), |i| values[i]),
        };
        for i in previous + 1..anchor {
            let share = (i - previous) as f64 / (anchor - previous) as f64;
            smoothed[i] = smoothed[previous] + share * (smoothed[anchor] - smoothed[previous]);
        }
        previous = anchor;
    }
    smoothed
}

/// Smooths each phase by itself, and continues it by one cycle at either end.
fn smooth_cycles(values: &[f64], weights: &[f64], kept: &[bool], smoother: Smoother) -> Vec<f64> {
    let period = kept.len();
    let mut cycles = vec![0.0; values.len() + 2 * period];
    for phase in (0..period).filter(|&phase| kept[phase]) {
        let of_phase = |all: &[f64]| all[phase..].iter().step_by(period).copied().collect();
        let (values, weights): (Vec<f64>, Vec<f64>) = (of_phase(values), of_phase(weights));
        let (len, valid) = (values.len(), valid_positions(&values));
        let smoothed = smooth(&values, &weights, smoother);
        let beyond = |centre, neighbour| {
            let window = smoother.windows(&valid).around(centre);
            let factors = window.factors(smoother.least_variance(len), |i| weights[i]);
            factors.map_or(neighbour, |factors| window.combine(&factors, |i| values[i]))
        };
        let (before, after) = (
            beyond(-1, smoothed[0]),
            beyond(len as isize, smoothed[len - 1]),
        );
        for (cycle, value) in [before]
            .into_iter()
            .chain(smoothed)
            .chain([after])
            .enumerate()
        {
            cycles[cycle * period + phase] = value;
        }
    }
    bridge(kept, &mut cycles, |value| value);
    cycles
}

/// Bisquare weights of the residuals, which reach zero at six times their median size.
fn robustness(values: &[f64], residuals: &[f64]) -> Vec<f64> {
    let valid = valid_positions(values);
    let mut sizes: Vec<f64> = valid.iter().map(|&i| residuals[i].abs()).collect();
    sizes.sort_by(f64::total_cmp);
    let limit = 3.0 * (sizes[(sizes.len() - 1) / 2] + sizes[sizes.len() / 2]);
    let largest = valid.iter().map(|&i| values[i].abs()).fold(0.0, f64::max);

    let mut weights = vec![0.0; values.len()];
    for i in valid {
        let size = residuals[i].abs();
        if limit <= ROUNDING_SCALE * largest || size <= NEAR * limit {
            weights[i] = 1.0;
        } else if size <= FAR * limit {
            weights[i] = (1.0 - (size / limit).powi(2)).powi(2);
        }
    }
    weights
}
