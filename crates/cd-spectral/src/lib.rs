//! Windows, filters and spectra.
//!
//! Each method comes twice: on plain slices and ndarray arrays along any axis ([`Filter::apply`],
//! [`Harmonics::apply`], [`spectrum`] and its kin), and as a method of [`Spectral`] on labelled
//! arrays, in memory or unread, where periods may have units. Both run in parallel.
//!
//! ```
//! use cd_spectral::{Band, Filter, SpectrumOptions, Wave, spectrum, waves};
//! use ndarray::{Array1, Axis};
//!
//! let steps = Array1::range(0.0, 480.0, 1.0);
//! let series = waves(&steps, &[Wave::new(60), Wave::new(6).amplitude(3.0)])?;
//!
//! let slow = Filter::butterworth(Band::low(20)).apply(&series, Axis(0))?;
//! assert!((slow[255] - 1.0).abs() < 1e-3);
//!
//! let spectrum = spectrum(&series, Axis(0), &SpectrumOptions::new().segment(120))?;
//! let variance = spectrum.power().sum() / 120.0;
//! assert!((variance - 5.0).abs() < 1e-9);
//! # Ok::<(), cd_array::Error>(())
//! ```
//!
//! Missing values are NaN, infinities count as missing, and every sum is taken in `f64`.

#![forbid(unsafe_code)]

mod filter;
mod harmonics;
mod labelled;
mod period;
mod plain;
mod spectrum;

mod waves;
mod window;

// The layers in this crate's signatures, for programs that depend on it alone.
pub use {cd_array, cd_chunking};

pub use filter::{Band, Direction, Ends, Filter, FilterDesign, Section};
pub use harmonics::Harmonics;
pub use labelled::Spectral;
pub use period::Period;
pub use spectrum::{
    CrossSpectrum, Scaling, Spectrum, SpectrumOptions, WaveSpectrum, cross_spectrum, spectrum,
    wave_cross_spectrum, wave_spectrum,
};
pub use waves::{Wave, waves};
pub use window::Window;
