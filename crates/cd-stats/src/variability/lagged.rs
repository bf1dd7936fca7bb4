//! Covariance and correlation at a lag.

use cd_array::{Result, bail};

/// The covariance of `x[t]` with `y[t + lag]` for each of `lags`: at a positive lag, `x` leads.
///
/// It is Σ (x\[t\] − x̄)(y\[t + lag\] − ȳ) / n, with the means of the whole series and the same n at
/// every lag (Box and Jenkins 1976), as `ccovf(y, x, adjusted=False)` of statsmodels gives it.
///
/// A step is a gap if either value is NaN or infinite. Gaps keep their place and do not shrink the
/// result: it is the mean product of the pairs that remain, times (n − |lag|) / n, where n counts
/// the steps from the first valid one to the last. A lag without a pair is missing, and so is every
/// lag if fewer than two steps are valid.
///
/// # Errors
///
/// `Mismatch` if the lengths differ, and `TooShort` for a lag that is not shorter than the series.
///
/// ```
/// // `y` repeats `x` one step later.
/// let (x, y) = ([1.0, -1.0, 0.0, 0.0], [0.0, 1.0, -1.0, 0.0]);
/// assert_eq!(cd_stats::covariance(&x, &y, -1..=1)?, [0.0, -0.25, 0.5]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[doc(alias = "covar", alias = "ccovf")]
pub fn covariance(x: &[f64], y: &[f64], lags: impl IntoIterator<Item = isize>) -> Result<Vec<f64>> {
    let pair = Anomalies::new(x, y)?;
    lags.into_iter().map(|lag| pair.covariance(lag)).collect()
}

/// The [`covariance`] over the product of the standard deviations: Pearson's r at lag 0.
///
/// It is missing where a series is constant. With gaps the ratio can pass ±1, and is cut off there.
///
/// ```
/// let r = cd_stats::correlation(&[0.0, 1.0, 2.0], &[0.0, 2.0, 1.0], [0])?;
/// assert!((r[0] - 0.5).abs() < 1e-12);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[doc(alias = "corr", alias = "ccf")]
pub fn correlation(
    x: &[f64],
    y: &[f64],
    lags: impl IntoIterator<Item = isize>,
) -> Result<Vec<f64>> {
    let pair = Anomalies::new(x, y)?;
    let variance = |values: &[f64]| dot(values, values) / pair.n_valid as f64;
    let scale = match (variance(&pair.x), variance(&pair.y)) {
        // Without the roots' rounding, an autocorrelation starts at exactly 1.
        (x, y) if x == y => x,
        (x, y) => x.sqrt() * y.sqrt(),
    };
    lags.into_iter()
        .map(|lag| Ok((pair.covariance(lag)? / scale).clamp(-1.0, 1.0)))
        .collect()
}

/// The [`covariance`] of a series with itself, which at lag 0 is its variance (over n).
#[doc(alias = "autocovar", alias = "acovf")]
pub fn autocovariance(values: &[f64], lags: impl IntoIterator<Item = isize>) -> Result<Vec<f64>> {
    covariance(values, values, lags)
}

/// The [`correlation`] of a series with itself.
///
/// ```
/// let r = cd_stats::autocorrelation(&[1.0, -1.0, 1.0, -1.0], 0..=2)?;
/// assert_eq!(r, [1.0, -0.75, 0.5]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[doc(alias = "autocorr", alias = "acf")]
pub fn autocorrelation(values: &[f64], lags: impl IntoIterator<Item = isize>) -> Result<Vec<f64>> {
    correlation(values, values, lags)
}

fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// Two series from their first shared step to their last, less their means, with zero in gaps.
struct Anomalies {
    x: Vec<f64>,
    y: Vec<f64>,
    valid: Vec<bool>,
    n_valid: usize,
    steps: usize,
}

impl Anomalies {
    fn new(x: &[f64], y: &[f64]) -> Result<Self> {
        let steps = x.len();
        if y.len() != steps {
            bail!(
                Mismatch,
                "one series has {steps} steps and the other {}",
                y.len()
            );
        }
        let is_valid = |&step: &usize| x[step].is_finite() && y[step].is_finite();
        let first = (0..steps).find(is_valid).unwrap_or(0);
        let span = first..(0..steps).rfind(is_valid).map_or(0, |last| last + 1);
        let kept = || span.clone().filter(is_valid);
        let n_valid = kept().count();
        // Taken from the first value, the anomalies of a constant series are exactly zero.
        let centred = |values: &[f64]| {
            let rise = |step: usize| values[step] - values[first];
            let mean = kept().map(rise).sum::<f64>() / n_valid as f64;
            let anomaly = |step| {
                if is_valid(&step) {
                    rise(step) - mean
                } else {
                    0.0
                }
            };
            span.clone().map(anomaly).collect()
        };
        Ok(Self {
            x: centred(x),
            y: centred(y),
            valid: span.clone().map(|step| is_valid(&step)).collect(),
            n_valid,
            steps,
        })
    }

    fn covariance(&self, lag: isize) -> Result<f64> {
        let (shift, span) = (lag.unsigned_abs(), self.valid.len());
        if shift >= self.steps {
            bail!(
                TooShort,
                "a lag of {lag} steps needs a series longer than {}",
                self.steps
            );
        }
        if shift >= span || self.n_valid < 2 {
            return Ok(f64::NAN);
        }
        let products = match lag >= 0 {
            true => dot(&self.x, &self.y[shift..]),
            false => dot(&self.x[shift..], &self.y),
        };
        if self.n_valid == span {
            return Ok(products / span as f64);
        }
        let pairs = self.valid.iter().zip(&self.valid[shift..]);
        let pairs = pairs.filter(|&(&early, &late)| early && late).count();
        Ok(products / pairs as f64 * ((span - shift) as f64 / span as f64))
    }
}
