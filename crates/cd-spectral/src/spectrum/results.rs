//! What a spectral estimate gives.
//!
//! Each result holds labelled arrays, or plain ones if it came from plain ones.

use cd_array::{DataArray, Dataset, Result};

/// One array of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Power,
    Background,
    Confidence,
    OtherPower,
    Cospectrum,
    Quadrature,
    Coherence,
    Phase,
    Segments,
    Freedom,
    LagOne,
    CoherenceThreshold,
}

#[derive(Clone, Debug)]
pub(crate) struct Parts<A> {
    pub(crate) frequency: Vec<f64>,
    pub(crate) wavenumber: Vec<i32>,
    pub(super) segment: usize,
    pub(crate) method: String,
    pub(super) arrays: Vec<(Quantity, A)>,
}

impl<A> Parts<A> {
    pub(crate) fn try_map<B>(
        &self,
        change: impl Fn(Quantity, &A) -> Result<B>,
    ) -> Result<Parts<B>> {
        let arrays = self
            .arrays
            .iter()
            .map(|(quantity, array)| Ok((*quantity, change(*quantity, array)?)));
        Ok(Parts {
            frequency: self.frequency.clone(),
            wavenumber: self.wavenumber.clone(),
            segment: self.segment,
            method: self.method.clone(),
            arrays: arrays.collect::<Result<_>>()?,
        })
    }

    fn get(&self, wanted: Quantity) -> &A {
        let found = self.arrays.iter().find(|(quantity, _)| *quantity == wanted);
        &found
            .expect("each kind of result is built with all of its arrays")
            .1
    }
}

/// A power spectrum with its red-noise background.
///
/// The background is the spectrum of the AR(1) process with the series' own lag-1 correlation,
/// scaled to the same total power. A strong cycle, such as the annual one, distorts both, so take
/// anomalies first.
#[derive(Clone, Debug)]
pub struct Spectrum<A = DataArray>(pub(crate) Parts<A>);

/// The spectra of two series, and of what they share.
#[derive(Clone, Debug)]
pub struct CrossSpectrum<A = DataArray>(pub(crate) Parts<A>);

/// Power by frequency and zonal wavenumber.
///
/// The sum over the wavenumbers is the zonal mean of the cells' own spectra.
#[derive(Clone, Debug)]
pub struct WaveSpectrum<A = DataArray>(pub(crate) Parts<A>);

macro_rules! shared_methods {
    ($($result:ident),+) => {$(
        impl<A> $result<A> {
            /// The frequencies, from one cycle a segment up to the Nyquist frequency.
            pub fn frequency(&self) -> &[f64] {
                &self.0.frequency
            }

            /// The power at each frequency; in a cross spectrum, that of the first input.
            pub fn power(&self) -> &A {
                self.0.get(Quantity::Power)
            }

            /// The steps in a segment.
            pub fn segment(&self) -> usize {
                self.0.segment
            }

            /// The number of segments of each series that had no gap.
            pub fn segments(&self) -> &A {
                self.0.get(Quantity::Segments)
            }

            /// The equivalent degrees of freedom of each series (Welch 1967).
            ///
            /// They are `2K / (1 + 2ρ²·P/K)` for `K` segments with `P` overlapping pairs, where `ρ`
            /// is the correlation of the window with itself half a segment on.
            pub fn degrees_of_freedom(&self) -> &A {
                self.0.get(Quantity::Freedom)
            }

            /// The method and its choices, in words.
            pub fn method(&self) -> &str {
                &self.0.method
            }
        }

        impl $result {
            /// Every array, named as its method is.
            pub fn to_dataset(&self) -> Dataset {
                self.0.arrays.iter().map(|(_, array)| array.clone()).collect()
            }
        }
    )+};
}
shared_methods!(Spectrum, CrossSpectrum, WaveSpectrum);

impl<A> Spectrum<A> {
    /// The AR(1) spectrum.
    pub fn background(&self) -> &A {
        self.0.get(Quantity::Background)
    }

    /// The power that red noise exceeds one time in twenty, at a frequency chosen beforehand.
    /// So about 5% of all frequencies exceed it by chance.
    pub fn confidence(&self) -> &A {
        self.0.get(Quantity::Confidence)
    }

    /// The lag-1 correlation of each series, about its line if the segments were detrended.
    pub fn lag_one(&self) -> &A {
        self.0.get(Quantity::LagOne)
    }
}

impl<A> CrossSpectrum<A> {
    /// The zonal wavenumbers, positive eastward. Empty unless this is a wavenumber-frequency spectrum.
    pub fn wavenumber(&self) -> &[i32] {
        &self.0.wavenumber
    }

    /// The power of the second input.
    pub fn other_power(&self) -> &A {
        self.0.get(Quantity::OtherPower)
    }

    /// The part in phase, which adds up to the covariance.
    pub fn cospectrum(&self) -> &A {
        self.0.get(Quantity::Cospectrum)
    }

    /// The part a quarter of a cycle out of phase, positive where the second input leads.
    pub fn quadrature(&self) -> &A {
        self.0.get(Quantity::Quadrature)
    }

    /// The squared coherence, from 0 to 1. It is missing where there is only one segment.
    pub fn coherence(&self) -> &A {
        self.0.get(Quantity::Coherence)
    }

    /// The degrees by which the second input leads the first, from −180 to 180, as in SciPy's `csd`.
    pub fn phase(&self) -> &A {
        self.0.get(Quantity::Phase)
    }

    /// The squared coherence that unrelated series exceed one time in twenty:
    /// `1 − 0.05^(1 / (ν/2 − 1))` for `ν` degrees of freedom. It does not hold at the Nyquist frequency.
    pub fn coherence_threshold(&self) -> &A {
        self.0.get(Quantity::CoherenceThreshold)
    }
}

impl<A> WaveSpectrum<A> {
    /// The zonal wavenumbers: positive for waves that travel east, negative for those that travel west.
    ///
    /// A standing wave is half on either side, and so is the shortest wave of an even ring.
    pub fn wavenumber(&self) -> &[i32] {
        &self.0.wavenumber
    }
}
