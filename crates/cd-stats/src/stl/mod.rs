//! Seasonal-trend decomposition by loess.

mod adjoint;
mod coverage;
mod fast;
mod layout;
mod loess;
mod median;
mod moments;
mod options;
#[cfg(test)]
pub(crate) mod plain;
mod smoothing;
#[cfg(test)]
mod tests;

use cd_array::{Result, bail};

pub(crate) use adjoint::series_weights;
pub(crate) use coverage::Caveats;
pub(crate) use fast::{Decomposer, OneSeries, Plan};
pub(crate) use options::Settings;
pub use options::StlOptions;

/// The seasonal window of a decomposition, unless one is given.
const DEFAULT_SEASONAL: usize = 13;

/// Where the limit of the robustness weights is at most this share of the largest value, the
/// residuals are rounding noise and none of them is an outlier.
const ROUNDING_SCALE: f64 = 1e-9;

/// Splits evenly spaced `values` into a trend, a seasonal cycle and a residual.
///
/// The method is that of Cleveland, Cleveland, McRae and Terpenning (1990), *STL: a
/// seasonal-trend decomposition procedure based on loess*. Each pass smooths every phase of the
/// detrended series, takes the low frequencies out of that to leave the cycle, and smooths the
/// series less the cycle to give the trend. Robust STL repeats this with the weights
/// (1 − (residual / 6 median |residual|)²)². Without gaps the result equals that of
/// statsmodels' `STL` with the same windows, degrees and jumps.
///
/// # Gaps
///
/// NaN and infinite values keep their place and have no weight; each window widens until it holds
/// its number of valid points. The trend and the cycle have values at gaps, the residual does not.
/// Far into a long gap they are extrapolations, and a note says so.
///
/// A phase that is hardly ever observed, as under sea ice or in the polar night, is left out with
/// a note, and its seasonal values are NaN. That is a phase with fewer than two values, or with
/// fewer than both the seasonal window and half of those of the best observed phase.
///
/// # Errors
///
/// `InvalidArgument` without a period, or with an option out of [range](StlOptions); `TooShort`
/// with fewer than two periods of valid values.
///
/// ```
/// use cd_stats::{StlOptions, stl};
///
/// let cycle = [3.0, -1.0, -4.0, 2.0];
/// let mut values: Vec<f64> = (0..40).map(|i| 0.5 * i as f64 + cycle[i % 4]).collect();
/// values[10] = f64::NAN;
///
/// let fit = stl(&values, &StlOptions::new().period(4))?;
/// assert!((fit.trend()[10] - 5.0).abs() < 1e-9);
/// assert!((fit.seasonal()[10] + 4.0).abs() < 1e-9);
/// assert!(fit.residual()[10].is_nan());
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn stl(values: &[f64], options: &StlOptions) -> Result<StlFit> {
    let Some(period) = options.given_period() else {
        bail!(
            InvalidArgument,
            "STL needs a period: the number of steps in one cycle"
        );
    };
    let settings = options.settings(period, DEFAULT_SEASONAL)?;
    let valid = values.iter().filter(|value| value.is_finite()).count();
    if valid / 2 < period {
        bail!(
            TooShort,
            "STL needs two full periods, which is {} steps with values, but the series has {valid}",
            period.saturating_mul(2)
        );
    }
    let plan = Plan::new(settings, values.len());
    let (components, caveats) = pulp::Arch::new().dispatch(OneSeries(&plan, values));
    caveats.report();
    let explained = components.trend.iter().zip(&components.seasonal);
    let residual = (values.iter().zip(explained))
        .map(|(value, (trend, seasonal))| value - trend - seasonal)
        .map(|residual| {
            if residual.is_finite() {
                residual
            } else {
                f64::NAN
            }
        })
        .collect();
    Ok(StlFit {
        components,
        residual,
        settings,
    })
}

/// What a decomposition estimates, one value per step.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    pub(crate) trend: Vec<f64>,
    pub(crate) seasonal: Vec<f64>,
    pub(crate) weights: Vec<f64>,
}

/// The result of [`stl`]: one value per step, in the units of the series.
#[derive(Clone, Debug)]
pub struct StlFit {
    components: Components,
    residual: Vec<f64>,
    settings: Settings,
}

impl StlFit {
    /// The slowly varying part, which includes the mean. It has a value at every step.
    pub fn trend(&self) -> &[f64] {
        &self.components.trend
    }

    /// The cycle. It is NaN only in phases with too few values.
    pub fn seasonal(&self) -> &[f64] {
        &self.components.seasonal
    }

    /// The series less its trend and cycle; NaN at gaps.
    pub fn residual(&self) -> &[f64] {
        &self.residual
    }

    /// The robustness weights of the last pass, from 1 down to 0 for outliers and gaps.
    pub fn weights(&self) -> &[f64] {
        &self.components.weights
    }

    /// The number of steps in one cycle.
    pub fn period(&self) -> usize {
        self.settings.period
    }

    /// The window of the seasonal smoother, in cycles.
    pub fn seasonal_window(&self) -> usize {
        self.settings.seasonal.window
    }

    /// The window of the trend smoother, in steps.
    pub fn trend_window(&self) -> usize {
        self.settings.trend.window
    }

    /// The window of the low-pass smoother, in steps.
    pub fn low_pass_window(&self) -> usize {
        self.settings.low_pass.window
    }
}
