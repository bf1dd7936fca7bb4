//! The trend of one series, with the curves that show it.

use cd_array::{Result, bail};

use super::kernel::Estimator;
use super::ranks::Ranks;
use super::{CellTrend, LineFit, TrendKernel, TrendOptions, line_fit, sen};
use crate::stl::OneSeries;

/// The slope of `values` per year, and whether it differs from zero.
///
/// `years` is the time of each step. The steps are the slots of a regular axis, though they need
/// not be equally long: a step that is absent from the record must be there as NaN. The period
/// comes from `options`, and is 1 (no cycle) unless given. The slope is, by [`TrendMethod`](crate::TrendMethod):
///
/// - `Stl`: that of the least-squares line through the trend component of [`stl`](crate::stl) at
///   every step. Without a cycle it is that of `Ols`.
/// - `Ols`: Sxy / Sxx, with time and values each taken about the mean of their phase.
/// - `Sen`: the median slope of all pairs of values (Sen 1968). The series must have no cycle.
///
/// # Significance
///
/// `Stl` and `Ols` test the `Ols` slope, after Santer et al. (2000). With n values, period p,
/// residuals e and their lag-1 autocorrelation r (0 if negative):
///
/// ```text
/// n_effective = (n − p + 1)(1 − r) / (1 + r)
/// f           = max(n_effective − 2, 1)
/// stderr      = √(Σe² / f / Sxx)
/// ```
///
/// and the p-value is two-sided Student's t with f degrees of freedom. `Sen` is tested by
/// Mann-Kendall with ties and a continuity correction, the variance multiplied by n / n_effective;
/// its standard error is the width of the 95% rank interval of that variance over 3.92.
///
/// A series that is constant or a pure cycle, but for rounding, has slope 0 and p-value 1.
///
/// # Gaps
///
/// NaN and infinite values are gaps. They keep their place, so the seasons do not shift. After a
/// gap of years, see [`TrendFit::is_extrapolated`].
///
/// # Errors
///
/// `TooShort` with fewer valid values than two periods, than 3, or than the share `min_valid` of
/// the steps; `Mismatch` if the lengths differ; `InvalidArgument` if `years` do not ascend, an
/// option is out of [range](TrendOptions) or `Sen` is given a cycle; `Limit` for `Sen` on more
/// than 5,000 steps.
///
/// ```
/// use cd_stats::{TrendOptions, trend};
///
/// let years: Vec<f64> = (0..120).map(|month| f64::from(month) / 12.0).collect();
/// let cycle = |year: f64| 8.0 * (std::f64::consts::TAU * year).sin();
/// let values: Vec<f64> = years.iter().map(|&year| 280.0 + 0.03 * year + cycle(year)).collect();
///
/// let fit = trend(&years, &values, &TrendOptions::new().period(12))?;
/// assert!((fit.slope() - 0.03).abs() < 1e-9);
/// assert!((fit.intercept() - 280.0).abs() < 1e-9);
/// assert!(fit.p_value() < 1e-6);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn trend(years: &[f64], values: &[f64], options: &TrendOptions) -> Result<TrendFit> {
    if years.len() != values.len() {
        bail!(
            Mismatch,
            "a trend needs a time for each value, not {} for {}",
            years.len(),
            values.len()
        );
    }
    let period = options.given_period().unwrap_or(1);
    let kernel = TrendKernel::new(years, period, options)?;
    let cell = kernel.fit_cells(values, 1)[0];
    if cell.n_valid < kernel.design.least_valid {
        bail!(
            TooShort,
            "a trend needs values at {} of these {} steps, but the series has {}",
            kernel.design.least_valid,
            years.len(),
            cell.n_valid
        );
    }

    let mut component = match &kernel.estimator {
        Estimator::Stl(plan) => kernel.arch.dispatch(OneSeries(plan, values)).0.trend,
        _ => without_phase_offsets(years, values, period, cell.ols_slope),
    };
    if period > 1 && cell.ols_slope == 0.0 && cell.stderr == 0.0 {
        // All that a pure cycle leaves is its rounding noise, which would pass for a signal.
        let level = finite_mean(component.iter().copied());
        component
            .iter_mut()
            .filter(|value| value.is_finite())
            .for_each(|value| *value = level);
    }
    let component_fit = line_fit(years, &component)?;
    let intercept = match kernel.estimator {
        Estimator::Sen => sen::fit(years, values, &mut Ranks::default()).intercept,
        _ => component_fit.intercept(),
    };
    let line = years
        .iter()
        .map(|year| intercept + cell.slope * year)
        .collect();
    Ok(TrendFit {
        cell,
        intercept,
        component,
        line,
        component_fit,
    })
}

/// Moves each phase from its own intercept to the mean intercept of the observed phases.
fn without_phase_offsets(years: &[f64], values: &[f64], period: usize, slope: f64) -> Vec<f64> {
    let intercept = |phase| {
        let steps = (phase..values.len()).step_by(period);
        finite_mean(steps.map(|step| values[step] - slope * years[step]))
    };
    let intercepts: Vec<f64> = (0..period).map(intercept).collect();
    let level = finite_mean(intercepts.iter().copied());
    (values.iter().zip(intercepts.iter().cycle()))
        .map(|(value, own)| {
            if value.is_finite() {
                value - (own - level)
            } else {
                f64::NAN
            }
        })
        .collect()
}

fn finite_mean(values: impl Iterator<Item = f64>) -> f64 {
    let finite = values.filter(|value| value.is_finite());
    let (sum, count) = finite.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The result of [`trend`]. Slopes are in the units of the series per year.
#[derive(Clone, Debug)]
pub struct TrendFit {
    cell: CellTrend,
    intercept: f64,
    component: Vec<f64>,
    line: Vec<f64>,
    component_fit: LineFit,
}

impl TrendFit {
    /// The slope by the chosen method.
    pub fn slope(&self) -> f64 {
        self.cell.slope
    }

    /// The value of the [line](Self::line) at year 0. For `Sen` the line passes through the median
    /// time and the median value.
    pub fn intercept(&self) -> f64 {
        self.intercept
    }

    /// The least-squares slope, with one intercept for each phase.
    pub fn ols_slope(&self) -> f64 {
        self.cell.ols_slope
    }

    /// The standard error of [`ols_slope`](Self::ols_slope), or for `Sen` of the slope.
    pub fn stderr(&self) -> f64 {
        self.cell.stderr
    }

    /// The two-sided p-value of [`ols_slope`](Self::ols_slope), or for `Sen` of Mann-Kendall.
    pub fn p_value(&self) -> f64 {
        self.cell.p_value
    }

    /// The number of independent values that the series is worth. Under about 15, the test calls
    /// too many trends significant.
    pub fn n_effective(&self) -> f64 {
        self.cell.n_effective
    }

    /// The number of steps with a value.
    pub fn n_valid(&self) -> usize {
        self.cell.n_valid
    }

    /// Whether STL had to continue its fits across a gap longer than their windows, which can make
    /// [`slope`](Self::slope) many times less accurate than [`ols_slope`](Self::ols_slope).
    pub fn is_extrapolated(&self) -> bool {
        self.cell.extrapolated
    }

    /// What the line is fitted to: the trend component for `Stl`, the values less the offset of
    /// their phase for `Ols`, and the values themselves where there is no cycle.
    pub fn component(&self) -> &[f64] {
        &self.component
    }

    /// The fitted line at every step.
    pub fn line(&self) -> &[f64] {
        &self.line
    }

    /// The plain regression of the [component](Self::component) on time.
    ///
    /// Its p-value and standard error describe that curve, not the data: smoothing makes them far
    /// too small to judge a trend by.
    pub fn component_fit(&self) -> &LineFit {
        &self.component_fit
    }
}
