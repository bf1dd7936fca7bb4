//! The AR(1) background of a spectrum, and what chance alone would reach.

use std::f64::consts::TAU;

use statrs::distribution::{ChiSquared, ContinuousCDF};

/// The share of chance estimates that stay below the confidence lines.
const LEVEL: f64 = 0.95;

/// The background of the spectra of one segment length.
pub(super) struct RedNoise {
    cosines: Vec<f64>,
    has_nyquist: bool,
    /// Degrees of freedom that have been met, each with its factor. Few differ between cells.
    factors: Vec<[f64; 2]>,
}

impl RedNoise {
    pub(super) fn new(segment: usize) -> Self {
        let cosine = |bin: usize| (TAU * bin as f64 / segment as f64).cos();
        Self {
            cosines: (1..=segment / 2).map(cosine).collect(),
            has_nyquist: segment.is_multiple_of(2),
            factors: Vec::new(),
        }
    }

    /// Fills in the AR(1) spectrum with the total of `power` (Gilman et al. 1963), and its 95% line.
    pub(super) fn fit(
        &mut self,
        power: &[f64],
        lag_one: f64,
        freedom: f64,
        background: &mut [f64],
        confidence: &mut [f64],
    ) {
        let last = power.len() - 1;
        for (height, cosine) in background.iter_mut().zip(&self.cosines) {
            *height = 1.0 / (1.0 - 2.0 * lag_one * cosine + lag_one * lag_one);
        }
        // The Nyquist term is real: it has half of the power and half of the freedom.
        let share = if self.has_nyquist { 0.5 } else { 1.0 };
        background[last] *= share;
        let scale = power.iter().sum::<f64>() / background.iter().sum::<f64>();
        let factor = self.factor(freedom);
        for (height, line) in background.iter_mut().zip(&mut *confidence) {
            *height *= scale;
            *line = *height * factor;
        }
        confidence[last] = background[last] * self.factor(share * freedom);
    }

    fn factor(&mut self, freedom: f64) -> f64 {
        if let Some([_, factor]) = self.factors.iter().find(|[known, _]| *known == freedom) {
            return *factor;
        }
        let factor =
            ChiSquared::new(freedom).map_or(f64::NAN, |chi| chi.inverse_cdf(LEVEL) / freedom);
        self.factors.push([freedom, factor]);
        factor
    }
}

/// The squared coherence that unrelated series exceed one time in twenty.
pub(super) fn coherence_threshold(freedom: f64) -> f64 {
    match freedom / 2.0 - 1.0 {
        spare if spare > 0.0 => 1.0 - (1.0 - LEVEL).powf(1.0 / spare),
        _ => f64::NAN,
    }
}

/// The correlation of neighbouring steps, about the mean or the least-squares line.
///
/// This uses `series` as its buffer.
pub(super) fn lag_one(series: &mut [f64], detrend: bool) -> f64 {
    let count = series.iter().filter(|value| value.is_finite()).count() as f64;
    let neighbours = series.iter().zip(&series[1..]);
    let pairs = neighbours
        .filter(|(a, b)| a.is_finite() & b.is_finite())
        .count() as f64;
    let mean = valid_sum(series, series, |value, _| value) / count;
    series.iter_mut().for_each(|value| *value -= mean);
    if detrend {
        let valid = || (0..series.len()).filter(|&step| series[step].is_finite());
        let middle = valid().sum::<usize>() as f64 / count;
        let time = |step: usize| step as f64 - middle;
        let spread: f64 = valid().map(|step| time(step).powi(2)).sum();
        let slope = valid().map(|step| time(step) * series[step]).sum::<f64>() / spread;
        series
            .iter_mut()
            .enumerate()
            .for_each(|(step, value)| *value -= slope * time(step));
    }
    let products = valid_sum(&series[1..], &series[..series.len() - 1], |a, b| a * b);
    // A gap costs more pairs than squares. Without gaps the last factor is 1.
    match valid_sum(series, series, |a, b| a * b) {
        0.0 => 0.0,
        squares => f64::clamp(products / squares * count / (pairs + 1.0), -0.9999, 0.9999),
    }
}

/// The sum of the finite terms, in eight parts so that no addition waits for the last.
fn valid_sum(one: &[f64], other: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let valid = |a: f64, b: f64| match term(a, b) {
        term if term.abs() < f64::INFINITY => term,
        _ => 0.0,
    };
    let ((ones, last_ones), (others, last_others)) = (one.as_chunks::<8>(), other.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in ones.iter().zip(others) {
        (0..8).for_each(|lane| sums[lane] += valid(a[lane], b[lane]));
    }
    let rest = last_ones
        .iter()
        .zip(last_others)
        .map(|(&a, &b)| valid(a, b));
    sums.into_iter().chain(rest).sum()
}
