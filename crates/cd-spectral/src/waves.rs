//! Synthetic waves, for trying a method on a known signal.

use std::f64::consts::TAU;

use cd_array::Result;
use cd_cf::internal::Spacing;
use ndarray::{Array, AsArray, Dimension};

use crate::Period;

/// The wave `amplitude · sin(2π · x / period + phase)`.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Wave {
    period: Period,
    amplitude: f64,
    phase: f64,
}

impl Wave {
    /// A wave of amplitude 1 that rises through zero at the start.
    pub fn new(period: impl Into<Period>) -> Self {
        Self {
            period: period.into(),
            amplitude: 1.0,
            phase: 0.0,
        }
    }

    /// Half the height from trough to crest.
    pub fn amplitude(self, amplitude: f64) -> Self {
        Self { amplitude, ..self }
    }

    /// The phase at the start, in degrees: 90 gives a cosine.
    pub fn phase(self, degrees: f64) -> Self {
        Self {
            phase: degrees,
            ..self
        }
    }
}

/// The sum of `parts` at each of `positions`, whose units the periods share.
///
/// A missing position gives a missing value. Fails if a period has a unit or is not above zero.
///
/// ```
/// use cd_spectral::{Wave, waves};
///
/// let crest = waves(&[2.0], &[Wave::new(8).amplitude(3.0)])?;
/// assert_eq!(crest[0], 3.0);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn waves<'a, D: Dimension>(
    positions: impl AsArray<'a, f64, D>,
    parts: &[Wave],
) -> Result<Array<f64, D>> {
    Ok(positions.into().mapv(sum(parts, &Spacing::Unlabelled)?))
}

/// The sum of `parts` as a function of the position in steps.
pub(crate) fn sum(parts: &[Wave], spacing: &Spacing) -> Result<impl Fn(f64) -> f64> {
    let periods = parts.iter().map(|wave| wave.period.in_steps(spacing));
    let periods = periods.collect::<Result<Vec<_>>>()?;
    Ok(move |x: f64| {
        let height = |(wave, period): (&Wave, &f64)| {
            wave.amplitude * (TAU * x / period + wave.phase.to_radians()).sin()
        };
        parts.iter().zip(&periods).map(height).sum()
    })
}
