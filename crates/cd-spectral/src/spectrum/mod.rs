//! Power and cross spectra, by frequency and by wavenumber and frequency.

mod estimate;
mod options;
mod red_noise;
mod results;
mod welch;

use cd_array::{Number, Result, Variable, bail};
use ndarray::{ArrayD, AsArray, Axis, Dimension};

pub(crate) use estimate::{FREQUENCY, Task, WAVENUMBER};
pub use options::{Scaling, SpectrumOptions};
pub use results::{CrossSpectrum, Spectrum, WaveSpectrum};
pub(crate) use results::{Parts, Quantity};

use crate::plain;

/// The power spectrum of each series along `axis`, whose place the frequencies take.
///
/// [`SpectrumOptions`] describes the method and what gaps do. Fails if the series are shorter than a
/// segment, or if every segment has a gap.
///
/// ```
/// use cd_spectral::{Scaling, SpectrumOptions, Window, spectrum};
/// use ndarray::{Axis, array};
///
/// let options = SpectrumOptions::new().segment(4).window(Window::Boxcar).scaling(Scaling::Variance);
/// let spectrum = spectrum(&[2.0, 0.0, -2.0, 0.0], Axis(0), &options)?;
/// assert_eq!(spectrum.frequency(), [0.25, 0.5]);
/// assert_eq!(spectrum.power(), array![2.0, 0.0].into_dyn());
/// # Ok::<(), cd_array::Error>(())
/// ```
#[doc(alias = "power", alias = "welch")]
pub fn spectrum<'a, T: Number, D: Dimension>(
    values: impl AsArray<'a, T, D>,
    axis: Axis,
    options: &SpectrumOptions,
) -> Result<Spectrum<ArrayD<f64>>> {
    of_plain(&[&plain::variable(values.into())?], axis, None, options).map(Spectrum)
}

/// The cross spectrum of each pair of series along `axis`.
///
/// A segment with a gap in either is left out of all the spectra. Fails as [`spectrum`] does,
/// or if the shapes differ.
#[doc(alias = "copower", alias = "csd")]
pub fn cross_spectrum<'a, T: Number, D: Dimension>(
    one: impl AsArray<'a, T, D>,
    other: impl AsArray<'a, T, D>,
    axis: Axis,
    options: &SpectrumOptions,
) -> Result<CrossSpectrum<ArrayD<f64>>> {
    let inputs = [
        &plain::variable(one.into())?,
        &plain::variable(other.into())?,
    ];
    of_plain(&inputs, axis, None, options).map(CrossSpectrum)
}

/// Power by frequency and zonal wavenumber (Hayashi 1971). Those two, in that order, take the place
/// of the earlier of the axes `time` and `longitude`.
///
/// The longitudes must go eastward once round the circle. A segment with a gap anywhere on the
/// circle is left out. Fails as [`spectrum`] does.
#[doc(alias = "power2d")]
pub fn wave_spectrum<'a, T: Number, D: Dimension>(
    values: impl AsArray<'a, T, D>,
    time: Axis,
    longitude: Axis,
    options: &SpectrumOptions,
) -> Result<WaveSpectrum<ArrayD<f64>>> {
    of_plain(
        &[&plain::variable(values.into())?],
        time,
        Some(longitude),
        options,
    )
    .map(WaveSpectrum)
}

/// The [`cross_spectrum`] of two fields, laid out as their [`wave_spectrum`].
#[doc(alias = "copower2d")]
pub fn wave_cross_spectrum<'a, T: Number, D: Dimension>(
    one: impl AsArray<'a, T, D>,
    other: impl AsArray<'a, T, D>,
    time: Axis,
    longitude: Axis,
    options: &SpectrumOptions,
) -> Result<CrossSpectrum<ArrayD<f64>>> {
    let inputs = [
        &plain::variable(one.into())?,
        &plain::variable(other.into())?,
    ];
    of_plain(&inputs, time, Some(longitude), options).map(CrossSpectrum)
}

fn of_plain(
    inputs: &[&Variable],
    time: Axis,
    longitude: Option<Axis>,
    options: &SpectrumOptions,
) -> Result<Parts<ArrayD<f64>>> {
    if let [one, other] = inputs
        && one.shape() != other.shape()
    {
        bail!(
            Mismatch,
            "the shapes differ: {:?} against {:?}",
            one.shape(),
            other.shape()
        );
    }
    let step = options.step.unwrap_or(1.0);
    if !(step > 0.0 && step.is_finite()) {
        bail!(
            InvalidArgument,
            "the length of a step must be above zero, and {step} is not"
        );
    }
    let ring = longitude
        .map(|axis| plain::steps(inputs[0], axis))
        .transpose()?;
    let steps = &plain::steps(inputs[0], time)?;
    let task = Task {
        inputs,
        steps,
        step,
        ring: ring.as_ref(),
        pool: None,
        options,
    };
    task.run()?.try_map(|_, variable| variable.to_array())
}
