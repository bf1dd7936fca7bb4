//! The periods that a filter keeps.

use std::fmt;

use cd_array::{Result, bail};
use cd_cf::internal::Spacing;

use crate::Period;

/// The periods that a filter keeps.
#[derive(Clone, Debug, PartialEq)]
pub struct Band(Edges<Period>);

/// The cutoffs of a band. In steps, the shorter period is first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Edges<T> {
    Low(T),
    High(T),
    Between(T, T),
    Outside(T, T),
}

impl Band {
    /// Low frequencies: periods longer than `cutoff`, and the mean.
    pub fn low(cutoff: impl Into<Period>) -> Self {
        Self(Edges::Low(cutoff.into()))
    }

    /// High frequencies: periods shorter than `cutoff`.
    pub fn high(cutoff: impl Into<Period>) -> Self {
        Self(Edges::High(cutoff.into()))
    }

    /// The periods between two cutoffs, in either order.
    pub fn between(one: impl Into<Period>, other: impl Into<Period>) -> Self {
        Self(Edges::Between(one.into(), other.into()))
    }

    /// The mean, and all periods but those between two cutoffs, in either order.
    #[doc(alias = "bandstop", alias = "notch")]
    pub fn outside(one: impl Into<Period>, other: impl Into<Period>) -> Self {
        Self(Edges::Outside(one.into(), other.into()))
    }

    pub(super) fn in_steps(&self, spacing: &Spacing) -> Result<Edges<f64>> {
        let steps = |cutoff: &Period| match cutoff.in_steps(spacing)? {
            steps @ ..=2.0 => bail!(
                Unsupported,
                "a cutoff of {cutoff} is at or beyond the Nyquist frequency: it spans {} of the axis's steps, and must span more than 2{}",
                steps as f32,
                crate::period::advice(spacing)
            ),
            steps => Ok(steps),
        };
        Ok(match &self.0 {
            Edges::Low(cutoff) => Edges::Low(steps(cutoff)?),
            Edges::High(cutoff) => Edges::High(steps(cutoff)?),
            Edges::Between(one, other) | Edges::Outside(one, other) => {
                match [steps(one)?, steps(other)?] {
                    [a, b] if a == b => {
                        bail!(InvalidArgument, "no period lies between {one} and {other}")
                    }
                    [a, b] if matches!(self.0, Edges::Outside(..)) => {
                        Edges::Outside(a.min(b), a.max(b))
                    }
                    [a, b] => Edges::Between(a.min(b), a.max(b)),
                }
            }
        })
    }
}

impl Edges<f64> {
    pub(super) fn longest(self) -> f64 {
        let (Self::Low(period)
        | Self::High(period)
        | Self::Between(_, period)
        | Self::Outside(_, period)) = self;
        period
    }

    pub(super) fn shortest(self) -> f64 {
        let (Self::Low(period)
        | Self::High(period)
        | Self::Between(period, _)
        | Self::Outside(period, _)) = self;
        period
    }
}

impl fmt::Display for Band {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Edges::Low(cutoff) => write!(f, "low-pass at {cutoff}"),
            Edges::High(cutoff) => write!(f, "high-pass at {cutoff}"),
            Edges::Between(one, other) => write!(f, "band-pass between {one} and {other}"),
            Edges::Outside(one, other) => write!(f, "band-stop between {one} and {other}"),
        }
    }
}
