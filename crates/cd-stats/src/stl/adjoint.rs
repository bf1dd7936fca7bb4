//! STL without robustness weights as one weight per step.
//!
//! Such a decomposition is linear in the series, and so is any weighted sum of its trend. Running
//! the transposed passes backwards over the weights of that sum gives the weights of the series,
//! at the cost of one decomposition.

use super::Settings;
use super::loess::Smoother;

/// The `w` for which Σ `w` · series equals Σ `factors` · trend component, for every series without
/// gaps, and no outer passes.
pub(crate) fn series_weights(factors: &[f64], settings: &Settings) -> Vec<f64> {
    let (steps, period) = (factors.len(), settings.period);
    let mut weights = vec![0.0; steps];
    let mut on_trend = factors.to_vec();
    for _ in 0..settings.inner_passes {
        // trend = loess(series − cycles + low)
        let on_adjusted = loess_transposed(&on_trend, settings.trend, false);
        // low = loess(means(cycles))
        let mut on_cycles = loess_transposed(&on_adjusted, settings.low_pass, false);
        for len in [3, period, period] {
            on_cycles = moving_mean_transposed(&on_cycles, len);
        }
        for step in 0..steps {
            weights[step] += on_adjusted[step];
            on_cycles[step + period] -= on_adjusted[step];
        }
        // cycles = loess(series − previous trend), phase by phase
        for phase in 0..period {
            let on_phase: Vec<f64> = on_cycles[phase..].iter().step_by(period).copied().collect();
            let on_detrended = loess_transposed(&on_phase, settings.seasonal, true);
            for (step, weight) in (phase..steps).step_by(period).zip(on_detrended) {
                weights[step] += weight;
                on_trend[step] = -weight;
            }
        }
    }
    weights
}

fn moving_mean_transposed(on_output: &[f64], len: usize) -> Vec<f64> {
    let at = |i: usize| on_output.get(i).copied().unwrap_or(0.0);
    let mut sum = 0.0;
    (0..on_output.len() + len - 1)
        .map(|i| {
            sum += at(i) - i.checked_sub(len).map_or(0.0, at);
            sum / len as f64
        })
        .collect()
}

/// An `extended` smoother has one more output at either end.
fn loess_transposed(on_output: &[f64], smoother: Smoother, extended: bool) -> Vec<f64> {
    let margin = usize::from(extended);
    let len = on_output.len() - 2 * margin;
    let mut on_fits = on_output.to_vec();
    let mut fits: Vec<usize> = smoother
        .anchors(len)
        .map(|anchor| anchor + margin)
        .collect();
    for &[from, to] in fits.array_windows() {
        for (i, weight) in (1..).zip(&on_output[from + 1..to]) {
            let share = f64::from(i) / (to - from) as f64;
            on_fits[from] += (1.0 - share) * weight;
            on_fits[to] += share * weight;
        }
    }
    if extended {
        fits.insert(0, 0);
        fits.push(len + 1);
    }

    let all: Vec<usize> = (0..len).collect();
    let mut windows = smoother.windows(&all);
    let mut on_input = vec![0.0; len];
    for fit in fits {
        let window = windows.around(fit as isize - margin as isize);
        for (&point, factor) in window
            .points
            .iter()
            .zip(window.plain_factors(smoother.least_variance(len)))
        {
            on_input[point] += factor * on_fits[fit];
        }
    }
    on_input
}
