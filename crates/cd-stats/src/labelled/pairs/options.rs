//! The options of correlations, composites and comparisons.

use cd_chunking::Engine;

use super::Regridding;
use crate::TimeWeights;

/// The options of the methods of [`Pairs`](super::Pairs). Each says which of them it serves.
#[derive(Clone, Debug)]
#[must_use]
pub struct PairOptions {
    pub(super) lags: Vec<i32>,
    pub(super) keep_cycle: bool,
    pub(super) detrend: bool,
    pub(super) keep_steps: bool,
    pub(super) sigma: f64,
    pub(super) thresholds: [Option<f64>; 2],
    pub(super) regridding: Regridding,
    pub(super) fdr: f64,
    pub(super) time_weights: TimeWeights,
    pub(super) engine: Engine,
}

impl Default for PairOptions {
    fn default() -> Self {
        Self {
            lags: vec![0],
            keep_cycle: false,
            detrend: false,
            keep_steps: false,
            sigma: 0.5,
            thresholds: [None; 2],
            regridding: Regridding::default(),
            fdr: 0.1,
            time_weights: TimeWeights::default(),
            engine: Engine::new(),
        }
    }
}

impl PairOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// By how many of its own steps the index leads the field. A correlation at several lags has
    /// the dimension `lag`; a composite takes one.
    pub fn lags(self, lags: impl IntoIterator<Item = isize>) -> Self {
        // No record is so long, and the arithmetic on dates cannot overflow.
        let bounded = |lag: isize| lag.clamp(i32::MIN as isize, i32::MAX as isize) as i32;
        Self {
            lags: lags.into_iter().map(bounded).collect(),
            ..self
        }
    }

    /// Removes only the mean in correlations and composites, and leaves the annual cycle in.
    pub fn keep_cycle(self, keep_cycle: bool) -> Self {
        Self { keep_cycle, ..self }
    }

    /// Also removes a linear trend from the field and the index.
    pub fn detrend(self, detrend: bool) -> Self {
        Self { detrend, ..self }
    }

    /// Works on the field's own steps, where a season or a composite would take one mean a year.
    pub fn keep_steps(self, keep_steps: bool) -> Self {
        Self { keep_steps, ..self }
    }

    /// How many standard deviations from its mean the index of a composite must be. The default is 0.5.
    pub fn sigma(self, sigma: f64) -> Self {
        Self { sigma, ..self }
    }

    /// The index is low at or below this value instead, as it was given.
    pub fn low(mut self, value: f64) -> Self {
        self.thresholds[0] = Some(value);
        self
    }

    /// The index is high at or above this value instead, as it was given.
    pub fn high(mut self, value: f64) -> Self {
        self.thresholds[1] = Some(value);
        self
    }

    /// How a comparison brings the reference onto the field's grid.
    pub fn regridding(self, regridding: Regridding) -> Self {
        Self { regridding, ..self }
    }

    /// The false discovery rate of the field test. The default is 0.1.
    pub fn fdr(self, fdr: f64) -> Self {
        Self { fdr, ..self }
    }

    /// How steps count in means over time.
    pub fn time_weights(self, time_weights: TimeWeights) -> Self {
        Self {
            time_weights,
            ..self
        }
    }

    /// The threads, memory and callbacks with which the data are read.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }
}
