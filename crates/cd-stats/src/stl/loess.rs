//! Loess on evenly spaced points, one fit at a time (Cleveland et al. 1990, section 2.1).

/// Within this share of its range a tricube or bisquare weight is 1, as in statsmodels.
pub(super) const NEAR: f64 = 0.001;
/// Beyond this share of its range a tricube or bisquare weight is 0, as in statsmodels.
pub(super) const FAR: f64 = 0.999;

/// One of the three loess smoothers of STL.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Smoother {
    /// The number of valid points in each fit.
    pub(crate) window: usize,
    /// Whether lines are fitted rather than constants.
    pub(crate) linear: bool,
    /// The distance between fits.
    pub(crate) jump: usize,
}

impl Smoother {
    /// Where a series of `len` points is fitted: at every jump, and at its last point.
    pub(super) fn anchors(self, len: usize) -> impl Iterator<Item = usize> {
        let last = len.saturating_sub(1);
        (0..last).step_by(self.jump).chain([last])
    }

    /// The weighted variance of position that a fit must exceed to have a slope.
    pub(super) fn least_variance(self, len: usize) -> f64 {
        if self.linear {
            (0.001 * (len as f64 - 1.0)).powi(2)
        } else {
            f64::MAX
        }
    }

    /// Finds windows among `valid`, the ascending positions of a series' valid points.
    pub(super) fn windows(self, valid: &[usize]) -> Windows<'_> {
        Windows {
            valid,
            size: self.window,
            first: 0,
        }
    }
}

/// A window that slides along the valid points of a series.
pub(super) struct Windows<'a> {
    valid: &'a [usize],
    size: usize,
    first: usize,
}

impl<'a> Windows<'a> {
    /// The valid points nearest to `centre`, which must not decrease from call to call.
    #[inline]
    pub(super) fn around(&mut self, centre: isize) -> Window<'a> {
        let held = self.size.min(self.valid.len());
        while let Some(&next) = self.valid.get(self.first + held)
            && next as isize - centre < centre - self.valid[self.first] as isize
        {
            self.first += 1;
        }
        let points = &self.valid[self.first..self.first + held];
        let radius = match (points.first(), points.last()) {
            (Some(&first), Some(&last)) => {
                let farthest = (centre - first as isize).max(last as isize - centre);
                farthest as usize + (self.size - held) / 2
            }
            _ => 0,
        };
        Window {
            points,
            centre,
            radius,
        }
    }
}

/// The points of one fit.
pub(super) struct Window<'a> {
    pub(super) points: &'a [usize],
    pub(super) centre: isize,
    /// The distance at which the tricube weight reaches zero.
    pub(super) radius: usize,
}

impl Window<'_> {
    /// The factor of each point in the fitted value, or nothing if no point has weight.
    pub(super) fn factors(
        &self,
        least_variance: f64,
        robustness: impl Fn(usize) -> f64,
    ) -> Option<Vec<f64>> {
        let offset = |point: usize| (point as isize - self.centre) as f64;
        let weight = |&point| robustness(point) * tricube(offset(point).abs(), self.radius as f64);
        let mut factors: Vec<f64> = self.points.iter().map(weight).collect();
        let total: f64 = factors.iter().sum();
        if total <= 0.0 {
            return None;
        }
        factors.iter_mut().for_each(|factor| *factor /= total);

        let weighted = || self.points.iter().map(|&point| offset(point)).zip(&factors);
        let mean: f64 = weighted().map(|(x, w)| w * x).sum();
        let variance: f64 = weighted().map(|(x, w)| w * (x - mean).powi(2)).sum();
        if variance > least_variance {
            for (factor, &point) in factors.iter_mut().zip(self.points) {
                *factor *= 1.0 - mean * (offset(point) - mean) / variance;
            }
        }
        Some(factors)
    }

    /// The factors without robustness weights. Where even those vanish, because every point lies
    /// on the rim of the window, they are those of the points' mean.
    pub(super) fn plain_factors(&self, least_variance: f64) -> Vec<f64> {
        let count = self.points.len();
        self.factors(least_variance, |_| 1.0)
            .unwrap_or_else(|| vec![1.0 / count as f64; count])
    }

    /// The sum of `factors` times the points' values.
    pub(super) fn combine(&self, factors: &[f64], value: impl Fn(usize) -> f64) -> f64 {
        self.points
            .iter()
            .zip(factors)
            .map(|(&point, factor)| factor * value(point))
            .sum()
    }
}

/// (1 − (distance / radius)³)³ within the radius, and 0 beyond.
pub(super) fn tricube(distance: f64, radius: f64) -> f64 {
    if distance <= NEAR * radius {
        1.0
    } else if distance <= FAR * radius {
        (1.0 - (distance / radius).powi(3)).powi(3)
    } else {
        0.0
    }
}
