//! The options of STL, their defaults and their checks.

use cd_array::{Result, bail};

use super::loess::Smoother;

/// Periods above this get jumps by default, because their windows hold hundreds of steps.
const LONGEST_PERIOD_WITHOUT_JUMPS: usize = 24;

/// How [`stl`](crate::stl) decomposes a series.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | `period` | none | 2 or more |
/// | `seasonal` | 13; 7 in trends | odd, 3 or more |
/// | `trend` | the first odd number from 1.5 period / (1 − 1.5 / seasonal) | odd, above the period |
/// | `low_pass` | the first odd number above the period | odd, the period or more |
/// | degrees | 1 | 0 or 1 |
/// | jumps | 1; for periods above 24, a tenth of the window, rounded up | 1 to half the window, rounded up |
/// | `robust` | true | |
/// | `inner_passes` | 2 if robust, else 5 | 1 or more |
/// | `outer_passes` | 15 if robust, else 0 | |
///
/// ```
/// use cd_stats::{StlOptions, stl};
///
/// let fit = stl(&[0.0; 48], &StlOptions::new().period(12).seasonal_window(7))?;
/// assert_eq!((fit.trend_window(), fit.low_pass_window()), (23, 13));
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct StlOptions {
    period: Option<usize>,
    seasonal: SmootherOptions,
    trend: SmootherOptions,
    low_pass: SmootherOptions,
    robust: Option<bool>,
    inner_passes: Option<usize>,
    outer_passes: Option<usize>,
}

impl StlOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of steps in one cycle.
    pub fn period(mut self, steps: usize) -> Self {
        self.period = Some(steps);
        self
    }

    /// The window of the seasonal smoother, in cycles. A longer one gives a steadier cycle.
    pub fn seasonal_window(mut self, cycles: usize) -> Self {
        self.seasonal.window = Some(cycles);
        self
    }

    /// The window of the trend smoother, in steps.
    pub fn trend_window(mut self, steps: usize) -> Self {
        self.trend.window = Some(steps);
        self
    }

    /// The window of the low-pass smoother, in steps.
    pub fn low_pass_window(mut self, steps: usize) -> Self {
        self.low_pass.window = Some(steps);
        self
    }

    /// Whether the seasonal smoother fits constants (0) or lines (1).
    pub fn seasonal_degree(mut self, degree: usize) -> Self {
        self.seasonal.degree = Some(degree);
        self
    }

    /// Whether the trend smoother fits constants (0) or lines (1).
    pub fn trend_degree(mut self, degree: usize) -> Self {
        self.trend.degree = Some(degree);
        self
    }

    /// Whether the low-pass smoother fits constants (0) or lines (1).
    pub fn low_pass_degree(mut self, degree: usize) -> Self {
        self.low_pass.degree = Some(degree);
        self
    }

    /// Fits the seasonal smoother only every so many cycles, and interpolates between.
    pub fn seasonal_jump(mut self, cycles: usize) -> Self {
        self.seasonal.jump = Some(cycles);
        self
    }

    /// Fits the trend smoother only every so many steps, and interpolates between.
    pub fn trend_jump(mut self, steps: usize) -> Self {
        self.trend.jump = Some(steps);
        self
    }

    /// Fits the low-pass smoother only every so many steps, and interpolates between.
    pub fn low_pass_jump(mut self, steps: usize) -> Self {
        self.low_pass.jump = Some(steps);
        self
    }

    /// Whether outliers lose weight. This only sets the default numbers of passes.
    pub fn robust(mut self, robust: bool) -> Self {
        self.robust = Some(robust);
        self
    }

    /// How often the cycle and the trend are updated with each set of robustness weights.
    pub fn inner_passes(mut self, passes: usize) -> Self {
        self.inner_passes = Some(passes);
        self
    }

    /// How often the robustness weights are updated.
    pub fn outer_passes(mut self, passes: usize) -> Self {
        self.outer_passes = Some(passes);
        self
    }

    pub(crate) fn given_period(&self) -> Option<usize> {
        self.period
    }

    /// Whether robustness weights are used at all.
    pub(crate) fn is_robust(&self) -> bool {
        match self.outer_passes {
            Some(passes) => passes > 0,
            None => self.robust.unwrap_or(true),
        }
    }

    /// Fills in the defaults and checks the ranges.
    pub(crate) fn settings(&self, period: usize, default_seasonal: usize) -> Result<Settings> {
        if period < 2 {
            bail!(
                InvalidArgument,
                "STL needs a period of 2 steps or more, not {period}"
            );
        }
        let above_period = period.saturating_add(1);
        let seasonal = self
            .seasonal
            .smoother("seasonal", default_seasonal, 3, period)?;
        let span = 1.5 * period as f64 / (1.0 - 1.5 / seasonal.window as f64);
        let trend = self
            .trend
            .smoother("trend", span.ceil() as usize | 1, above_period, period)?;
        let low_pass = self
            .low_pass
            .smoother("low-pass", above_period | 1, period, period)?;

        let (inner, outer) = if self.robust.unwrap_or(true) {
            (2, 15)
        } else {
            (5, 0)
        };
        if self.inner_passes == Some(0) {
            bail!(InvalidArgument, "STL needs at least one inner pass");
        }
        Ok(Settings {
            period,
            seasonal,
            trend,
            low_pass,
            inner_passes: self.inner_passes.unwrap_or(inner),
            outer_passes: self.outer_passes.unwrap_or(outer),
        })
    }
}

#[derive(Clone, Debug, Default)]
struct SmootherOptions {
    window: Option<usize>,
    degree: Option<usize>,
    jump: Option<usize>,
}

impl SmootherOptions {
    fn smoother(
        &self,
        name: &str,
        default: usize,
        least: usize,
        period: usize,
    ) -> Result<Smoother> {
        let (window, least) = (self.window.unwrap_or(default), least | 1);
        if window < least || window.is_multiple_of(2) {
            bail!(
                InvalidArgument,
                "the {name} window must be odd and at least {least}, not {window}"
            );
        }
        let degree = self.degree.unwrap_or(1);
        if degree > 1 {
            bail!(
                InvalidArgument,
                "the {name} degree must be 0 or 1, not {degree}"
            );
        }
        let long = period > LONGEST_PERIOD_WITHOUT_JUMPS;
        let jump = self
            .jump
            .unwrap_or(if long { window.div_ceil(10) } else { 1 });
        // A longer jump would leave the values between two fits with next to no weight in either.
        let longest = window.div_ceil(2);
        if !(1..=longest).contains(&jump) {
            bail!(
                InvalidArgument,
                "the {name} jump must be from 1 to {longest}, half of its window, not {jump}"
            );
        }
        Ok(Smoother {
            window,
            linear: degree == 1,
            jump,
        })
    }
}

/// Options that are complete and in range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) period: usize,
    pub(crate) seasonal: Smoother,
    pub(crate) trend: Smoother,
    pub(crate) low_pass: Smoother,
    pub(crate) inner_passes: usize,
    pub(crate) outer_passes: usize,
}
