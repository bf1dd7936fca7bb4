//! The choices of a spectral estimate.

use std::str::FromStr;

use cd_array::{Error, Result, bail};
use cd_chunking::Engine;

use crate::{Period, Window};

/// What the height of a spectrum means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scaling {
    /// Variance per unit of frequency, whose integral is the variance.
    #[default]
    Density,
    /// The variance in each bin, whose sum is the variance.
    Variance,
}

impl FromStr for Scaling {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_lowercase().as_str() {
            "density" => Ok(Self::Density),
            "variance" => Ok(Self::Variance),
            _ => bail!(
                InvalidArgument,
                "`{text}` is no scaling; choose from density, variance"
            ),
        }
    }
}

/// How a spectrum is estimated, by Welch's (1967) method.
///
/// Each series is cut into segments that overlap by half, from its first step; steps after the last
/// whole segment are not used. Each segment loses its own mean and is tapered by a periodic window,
/// scaled so that it changes no variance on average. Their spectra are averaged.
/// The result is one-sided and leaves out zero frequency.
///
/// A segment with a gap is left out, and a series with no other is missing.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SpectrumOptions {
    pub(super) segment: Option<Period>,
    pub(super) window: Window,
    pub(crate) scaling: Scaling,
    pub(super) detrend: bool,
    pub(super) bridge: usize,
    pub(super) step: Option<f64>,
    pub(crate) along: Option<String>,
    pub(crate) pool_latitudes: bool,
    pub(crate) engine: Engine,
}

impl SpectrumOptions {
    /// Density, from segments of a quarter of the series with a Hann window.
    pub fn new() -> Self {
        Self::default()
    }

    /// The length of a segment, from 4 steps, which is also the longest period in the result.
    ///
    /// Longer segments tell more frequencies apart, and leave each more uncertain.
    pub fn segment(self, length: impl Into<Period>) -> Self {
        Self {
            segment: Some(length.into()),
            ..self
        }
    }

    /// The taper of each segment.
    pub fn window(self, window: Window) -> Self {
        Self { window, ..self }
    }

    /// What the height of the spectrum means.
    pub fn scaling(self, scaling: Scaling) -> Self {
        Self { scaling, ..self }
    }

    /// Whether each segment loses its least-squares line, and not only its mean.
    pub fn detrend(self, detrend: bool) -> Self {
        Self { detrend, ..self }
    }

    /// Fills gaps of up to this many steps by straight lines first, which lowers the power at high
    /// frequencies a little. The default is none.
    pub fn bridge(self, steps: usize) -> Self {
        Self {
            bridge: steps,
            ..self
        }
    }

    /// The length of a step of a plain array, in the unit that frequencies are to be counted per.
    /// The default is 1. A labelled array goes by its coordinate.
    pub fn step(self, length: f64) -> Self {
        Self {
            step: Some(length),
            ..self
        }
    }

    /// The dimension of a labelled array to work along. The default is time, or the only one.
    pub fn along(self, dim: impl Into<String>) -> Self {
        Self {
            along: Some(dim.into()),
            ..self
        }
    }

    /// Whether the wavenumber-frequency spectra of a labelled array's latitudes are averaged, by area.
    ///
    /// Coherence and phase are those of the averages. Neighbouring latitudes are not independent, so
    /// the degrees of freedom stay those of one.
    pub fn pool_latitudes(self, pool_latitudes: bool) -> Self {
        Self {
            pool_latitudes,
            ..self
        }
    }

    /// The threads and the memory to use.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }
}
