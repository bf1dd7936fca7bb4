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
pub(super) fn lag_one(series: &[f64], detrend: bool) -> f64 {
    let valid = || {
        series
            .iter()
            .enumerate()
            .filter(|(_, value)| value.is_finite())
    };
    let [count, times, total] = valid().fold([0.0; 3], |[n, t, x], (step, value)| {
        [n + 1.0, t + step as f64, x + value]
    });
    let (middle, mean) = (times / count, total / count);
    let mut slope = 0.0;
    if detrend {
        let [moment, spread] = valid().fold([0.0; 2], |[xt, tt], (step, value)| {
            let time = step as f64 - middle;
            [xt + time * (value - mean), tt + time * time]
        });
        slope = moment / spread;
    }
    let (mut squares, mut products, mut pairs, mut previous) = (0.0, 0.0, 0.0, f64::NAN);
    for (step, value) in series.iter().enumerate() {
        let residual = value - mean - slope * (step as f64 - middle);
        if residual.is_finite() {
            squares += residual * residual;
            if previous.is_finite() {
                products += residual * previous;
                pairs += 1.0;
            }
        }
        previous = residual;
    }
    // A gap costs more pairs than squares. Without gaps the last factor is 1.
    match squares {
        0.0 => 0.0,
        _ => f64::clamp(products / squares * count / (pairs + 1.0), -0.9999, 0.9999),
    }
}
