//! The options of a trend, their defaults and their checks.

use cd_array::{Result, bail};
use cd_chunking::Engine;

use super::{Per, TrendMethod};
use crate::TimeWeights;
use crate::stl::{Settings, StlOptions};

/// The seasonal window of STL in a trend, unless one is given.
const DEFAULT_SEASONAL: usize = 7;

/// How a trend is estimated and reported.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | `method` | [`TrendMethod::Stl`] | |
/// | `per` | [`Per::Decade`] | a positive span |
/// | `period` | the steps per year of labelled data; 1 on slices | 1 or more |
/// | `robust` | true | |
/// | `stl` | a seasonal window of 7 | see [`StlOptions`] |
/// | `fdr` | 0.10 | above 0, below 1 |
/// | `min_valid` | 0.5 | 0 to 1 |
/// | `time_weights` | [`TimeWeights::Duration`] | |
/// | `engine` | [`Engine::new`] | |
///
/// ```
/// use cd_stats::{TrendMethod, TrendOptions, trend};
///
/// let options = TrendOptions::new().method(TrendMethod::Sen).min_valid(0.9);
/// let years = [0.0, 1.0, 2.0, 3.0];
/// assert_eq!(trend(&years, &[1.0, 3.0, 5.0, 7.0], &options)?.slope(), 2.0);
/// assert!(trend(&years, &[1.0, 3.0, f64::NAN, 7.0], &options).is_err());
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct TrendOptions {
    method: TrendMethod,
    per: Per,
    period: Option<usize>,
    robust: Option<bool>,
    stl: StlOptions,
    fdr: f64,
    min_valid: f64,
    pub(crate) time_weights: TimeWeights,
    pub(crate) engine: Engine,
}

impl Default for TrendOptions {
    fn default() -> Self {
        Self {
            method: TrendMethod::default(),
            per: Per::default(),
            period: None,
            robust: None,
            stl: StlOptions::new(),
            fdr: 0.10,
            min_valid: 0.5,
            time_weights: TimeWeights::default(),
            engine: Engine::new(),
        }
    }
}

impl TrendOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// How the slope is estimated.
    pub fn method(mut self, method: TrendMethod) -> Self {
        self.method = method;
        self
    }

    /// The span that labelled results are reported per. Functions on slices know no calendar, and
    /// always give slopes per year.
    #[doc(alias = "num_years")]
    pub fn per(mut self, per: Per) -> Self {
        self.per = per;
        self
    }

    /// The number of steps in one cycle, or 1 for no cycle. It wins over the period in
    /// [`stl`](Self::stl).
    pub fn period(mut self, steps: usize) -> Self {
        self.period = Some(steps);
        self
    }

    /// Whether outliers lose weight in STL. It wins over the choice in [`stl`](Self::stl).
    pub fn robust(mut self, robust: bool) -> Self {
        self.robust = Some(robust);
        self
    }

    /// The windows, degrees, jumps and passes of [`TrendMethod::Stl`].
    pub fn stl(mut self, options: StlOptions) -> Self {
        self.stl = options;
        self
    }

    /// The false discovery rate at which the cells of a map are called significant.
    pub fn fdr(mut self, rate: f64) -> Self {
        self.fdr = rate;
        self
    }

    /// The share of its steps at which a series must have values to get a trend.
    pub fn min_valid(mut self, share: f64) -> Self {
        self.min_valid = share;
        self
    }

    /// How steps count in the monthly, seasonal and annual means that labelled data may need.
    pub fn time_weights(mut self, weights: TimeWeights) -> Self {
        self.time_weights = weights;
        self
    }

    /// The threads, memory and callbacks with which labelled data are read.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    pub(crate) fn given_method(&self) -> TrendMethod {
        self.method
    }

    pub(crate) fn given_per(&self) -> Per {
        self.per
    }

    pub(crate) fn given_period(&self) -> Option<usize> {
        self.period.or(self.stl.given_period())
    }

    pub(crate) fn given_fdr(&self) -> f64 {
        self.fdr
    }

    pub(crate) fn is_robust(&self) -> bool {
        self.stl_options().is_robust()
    }

    fn stl_options(&self) -> StlOptions {
        match self.robust {
            Some(robust) => self.stl.clone().robust(robust),
            None => self.stl.clone(),
        }
    }

    pub(super) fn stl_settings(&self, period: usize) -> Result<Settings> {
        self.stl_options().settings(period, DEFAULT_SEASONAL)
    }

    /// The number of valid values that `min_valid` asks of a series of `steps`.
    pub(super) fn share_of(&self, steps: usize) -> usize {
        // 0.07 times 100 is a hair above 7 in floating point, and must not ask for 8.
        (self.min_valid * steps as f64 - 1e-9).ceil() as usize
    }

    pub(super) fn check(&self) -> Result<()> {
        if !self.per.is_valid() {
            bail!(
                InvalidArgument,
                "a slope needs a positive span of time, not {}",
                self.per
            );
        }
        if !(0.0..=1.0).contains(&self.min_valid) {
            bail!(
                InvalidArgument,
                "the share of valid steps must be from 0 to 1, not {}",
                self.min_valid
            );
        }
        super::fdr::check_rate(self.fdr)
    }
}
