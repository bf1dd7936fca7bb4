//! Filters and spectra of labelled arrays.

mod filtered;
mod pair;
mod spectra;

use cd_array::{DataArray, Result};
use cd_cf::internal::Steps;

pub(crate) use spectra::frequency_labels;

use crate::{
    CrossSpectrum, Filter, FilterDesign, Harmonics, Spectrum, SpectrumOptions, Wave, WaveSpectrum,
};

mod sealed {
    pub trait Sealed {}
    impl Sealed for cd_array::DataArray {}
}

/// Filters and spectra of every cell of a labelled array, in memory or unread.
///
/// They run along time, unless their options name another dimension. Frequencies are in cycles per
/// year along dates, monthly data having exactly 12 steps a year, and else per unit of the coordinate.
/// Steps count in the order of their coordinate, however they are stored, and steps that are absent
/// from an even axis are gaps. An uneven axis is an error, and so is a season that was selected but
/// not averaged to one value a year.
///
/// ```
/// use cd_array::{DataArray, Variable};
/// use cd_spectral::{Filter, Period, Spectral};
///
/// let days: Vec<f64> = (0..36).map(|month| 15.0 + 30.0 * f64::from(month)).collect();
/// let time = Variable::new(["time"], days)?
///     .with_attr("units", "days since 2000-01-01")
///     .with_attr("calendar", "360_day");
/// let months: Vec<f64> = (0..36).map(|month| f64::from(month % 12)).collect();
/// let cycle = DataArray::new("air", ["time"], months)?.with_coord("time", time)?;
/// let smooth = cycle.filter(&Filter::running_mean(Period::years(1.0)))?;
/// assert!((smooth.to_vec::<f64>()?[20] - 5.5).abs() < 1e-12);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub trait Spectral: sealed::Sealed {
    /// The filtered array, on the same steps. [`Filter`] says what gaps and ends do.
    ///
    /// Fails if a cutoff is beyond the Nyquist frequency, or if no value would be left.
    fn filter(&self, filter: &Filter) -> Result<DataArray>;

    /// The coefficients and the response of `filter` on this array's axis. No values are read.
    fn filter_design(&self, filter: &Filter) -> Result<FilterDesign>;

    /// The array rebuilt from some of its Fourier harmonics. Fails if a step is absent.
    fn harmonics(&self, harmonics: &Harmonics) -> Result<DataArray>;

    /// The sum of `waves` along `dim`, starting at its first step, as a series with its coordinates.
    fn waves(&self, dim: &str, waves: &[Wave]) -> Result<DataArray>;

    /// The [`spectrum`](crate::spectrum), along a new dimension `frequency`.
    fn spectrum(&self, options: &SpectrumOptions) -> Result<Spectrum>;

    /// The [`cross_spectrum`](crate::cross_spectrum) with `other`, over the dates that both have.
    ///
    /// `other` may lack dimensions, as an index does beside a field. Fails if the steps differ in
    /// length, or if a shared dimension has other labels.
    fn cross_spectrum(&self, other: &DataArray, options: &SpectrumOptions)
    -> Result<CrossSpectrum>;

    /// The [`wave_spectrum`](crate::wave_spectrum) at each latitude, along `frequency` and `wavenumber`.
    ///
    /// The longitudes may start anywhere and run either way. Fails unless they go evenly round the globe.
    fn wave_spectrum(&self, options: &SpectrumOptions) -> Result<WaveSpectrum>;

    /// The [`cross_spectrum`](Self::cross_spectrum) by frequency and wavenumber, of two fields on one grid.
    fn wave_cross_spectrum(
        &self,
        other: &DataArray,
        options: &SpectrumOptions,
    ) -> Result<CrossSpectrum>;
}

impl Spectral for DataArray {
    fn filter(&self, filter: &Filter) -> Result<DataArray> {
        filtered::filter(self, filter)
    }

    fn filter_design(&self, filter: &Filter) -> Result<FilterDesign> {
        filter.design_for(&along(self, filter.along.as_deref())?.1)
    }

    fn harmonics(&self, harmonics: &Harmonics) -> Result<DataArray> {
        filtered::harmonics(self, harmonics)
    }

    fn waves(&self, dim: &str, waves: &[Wave]) -> Result<DataArray> {
        filtered::waves(self, dim, waves)
    }

    fn spectrum(&self, options: &SpectrumOptions) -> Result<Spectrum> {
        spectra::estimate(self, None, false, options).map(Spectrum)
    }

    fn cross_spectrum(
        &self,
        other: &DataArray,
        options: &SpectrumOptions,
    ) -> Result<CrossSpectrum> {
        spectra::estimate(self, Some(other), false, options).map(CrossSpectrum)
    }

    fn wave_spectrum(&self, options: &SpectrumOptions) -> Result<WaveSpectrum> {
        spectra::estimate(self, None, true, options).map(WaveSpectrum)
    }

    fn wave_cross_spectrum(
        &self,
        other: &DataArray,
        options: &SpectrumOptions,
    ) -> Result<CrossSpectrum> {
        spectra::estimate(self, Some(other), true, options).map(CrossSpectrum)
    }
}

/// The array with each meridian once, and its steps along `dim`.
fn along(array: &DataArray, dim: Option<&str>) -> Result<(DataArray, Steps)> {
    let array = cd_cf::internal::without_repeated_meridian(array)?;
    let steps = Steps::of(&array, dim)?;
    Ok((array, steps))
}
