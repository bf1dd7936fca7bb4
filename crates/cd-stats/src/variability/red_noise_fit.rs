//! The e-folding time of an autocorrelation function.

use cd_array::{Result, bail};

use crate::{Curve, Parameter, curve_fit};

/// The search starts from the best of this many values, since the misfit can have several minima.
const TRIALS: u32 = 50;

/// Fits exp(−lag / τ), the autocorrelation of red noise, to `autocorrelation` by least squares.
///
/// The values are those of the lags 0, `step`, 2 `step` and so on, and τ is in the units of `step`.
/// Pass as many as should count: lags 0 and 1 alone give τ = −`step` / ln r₁. Missing lags are left
/// out. The fit is missing where nothing decays: if the best lag-1 value is not between 0 and 1.
///
/// # Errors
///
/// `TooShort` without lag 1, and `InvalidArgument` unless `step` is positive.
///
/// ```
/// let fit = cd_stats::red_noise_fit(&[1.0, 0.5, 0.25, 0.125], 6.0)?;
/// assert!((fit.timescale() - 6.0 / 2.0_f64.ln()).abs() < 1e-9);
/// assert!((fit.at(12.0) - 0.25).abs() < 1e-9);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[doc(alias = "rednoisefit", alias = "timescale")]
pub fn red_noise_fit(autocorrelation: &[f64], step: f64) -> Result<RedNoiseFit> {
    if !(step > 0.0 && step.is_finite()) {
        bail!(
            InvalidArgument,
            "the step between lags must be positive, not {step}"
        );
    }
    let (lag_one, std) = match autocorrelation {
        [] | [_] => bail!(
            TooShort,
            "an e-folding time needs the autocorrelation at lags 0 and 1"
        ),
        [_, lag_one] => (*lag_one, f64::NAN),
        [_, later @ ..] => least_squares(later).unwrap_or((f64::NAN, f64::NAN)),
    };
    let steps = match lag_one > 0.0 && lag_one < 1.0 {
        true => -1.0 / lag_one.ln(),
        false => f64::NAN,
    };
    Ok(RedNoiseFit {
        timescale: steps * step,
        stderr: std * steps * steps / lag_one * step,
    })
}

/// The a whose powers a, a², ... are nearest to `values`, and its standard error.
fn least_squares(values: &[f64]) -> Option<(f64, f64)> {
    let misfit = |lag_one: f64| {
        let powers = std::iter::successors(Some(lag_one), |power| Some(power * lag_one));
        let valid = values
            .iter()
            .zip(powers)
            .filter(|(value, _)| value.is_finite());
        valid
            .map(|(value, power)| (value - power).powi(2))
            .sum::<f64>()
    };
    let (start, _) = (0..TRIALS)
        .map(|trial| (f64::from(trial) + 0.5) / f64::from(TRIALS))
        .map(|trial| (trial, misfit(trial)))
        .min_by(|a, b| a.1.total_cmp(&b.1))?;
    let parameter = Parameter::new("lag_one").start(start).bounds(0.0..=1.0);
    let decay = Curve::new([parameter], |lag, own| own[0].powi(lag[0] as i32));
    let lags: Vec<f64> = (1..=values.len()).map(|lag| lag as f64).collect();
    let fit = curve_fit(&[&lags], values, &decay).ok()?;
    Some((fit.parameters()[0], fit.covariance()[(0, 0)].sqrt()))
}

/// The result of [`red_noise_fit`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RedNoiseFit {
    timescale: f64,
    stderr: f64,
}

impl RedNoiseFit {
    /// The lag at which the fitted autocorrelation has fallen to 1/e.
    pub fn timescale(&self) -> f64 {
        self.timescale
    }

    /// Its standard error from the scatter about the curve, which is missing for lag 1 alone.
    ///
    /// This says how well the curve fits. The sampling error of the timescale is larger, since
    /// the errors of neighbouring lags are alike.
    pub fn stderr(&self) -> f64 {
        self.stderr
    }

    /// The fitted autocorrelation at `lag`, which is in the units of the timescale.
    pub fn at(&self, lag: f64) -> f64 {
        (-lag.abs() / self.timescale).exp()
    }
}
