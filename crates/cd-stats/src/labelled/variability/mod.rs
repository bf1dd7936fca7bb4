//! The variability of labelled arrays.

pub(super) mod cycle;
mod distribution;
mod eofs;
mod fits;
mod labels;
mod lagged;
mod options;
mod pairing;
mod space;
pub(super) mod steps;

use cd_array::{DataArray, Result};

pub use eofs::Eofs;
pub use fits::{LineFits, RedNoiseFits};
pub use options::VariabilityOptions;

use super::sealed::Sealed;
use crate::{Bins, EofOptions, RedNoise};
use lagged::Moment;

/// Persistence, distributions and patterns of variability of a labelled array, in memory or unread.
///
/// The work runs along time unless the options name another dimension, and all others are kept.
/// Lags are given in steps, which must be even; absent steps keep their place as gaps. The `lag`
/// coordinate is in the units of the axis, which for dates are years, months, days or hours.
///
/// ```
/// use cd_array::{DataArray, Variable};
/// use cd_stats::{Variability, VariabilityOptions};
///
/// let time = Variable::new(["time"], vec![0.0, 6.0, 12.0, 18.0])?.with_attr("units", "hours since 2000-01-01");
/// let wind = DataArray::new("wind", ["time"], vec![1.0, -1.0, 1.0, -1.0])?
///     .with_attr("units", "m/s")
///     .with_coord("time", time)?;
/// let memory = wind.autocovariance(0..=2, &VariabilityOptions::new())?;
/// assert_eq!(memory.to_vec::<f64>()?, [1.0, -0.75, 0.5]);
/// assert_eq!(memory.attrs().text("units"), Some("m2 s-2"));
/// assert_eq!(memory.require_coord("lag")?.to_vec::<f64>()?, [0.0, 6.0, 12.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub trait Variability: Sealed {
    /// The [`autocorrelation`](crate::autocorrelation) of every cell, along `lag`.
    ///
    /// Only the mean is removed, so pass anomalies if the annual cycle should not count.
    fn autocorrelation(
        &self,
        lags: impl IntoIterator<Item = isize>,
        options: &VariabilityOptions,
    ) -> Result<DataArray>;

    /// The [`autocovariance`](crate::autocovariance) of every cell, along `lag`.
    fn autocovariance(
        &self,
        lags: impl IntoIterator<Item = isize>,
        options: &VariabilityOptions,
    ) -> Result<DataArray>;

    /// The [`correlation`](crate::correlation) with `other`, which this array leads at a positive lag.
    ///
    /// The dates that both have are used, and the other dimensions are broadcast by name. Fails if
    /// the two differ in the length of their steps, or in a coordinate.
    fn correlation(
        &self,
        other: &DataArray,
        lags: impl IntoIterator<Item = isize>,
        options: &VariabilityOptions,
    ) -> Result<DataArray>;

    /// As [`correlation`](Self::correlation), for the [`covariance`](crate::covariance).
    fn covariance(
        &self,
        other: &DataArray,
        lags: impl IntoIterator<Item = isize>,
        options: &VariabilityOptions,
    ) -> Result<DataArray>;

    /// The [`red_noise_fit`](crate::red_noise_fit) to every cell's autocorrelation up to `max_lag` steps.
    fn red_noise_fit(&self, max_lag: usize, options: &VariabilityOptions) -> Result<RedNoiseFits>;

    /// The [`line_fit`](crate::line_fit) of every cell against the coordinate, which need not be even.
    ///
    /// Dates count as years since the earliest. A cell with fewer than three values is missing.
    fn line_fit(&self, options: &VariabilityOptions) -> Result<LineFits>;

    /// The [`histogram`](crate::histogram) of every cell, along `bin`, whose bounds are the edges.
    ///
    /// All cells share the bins, and each value counts once, whatever its area or duration.
    fn histogram(&self, bins: &Bins, options: &VariabilityOptions) -> Result<DataArray>;

    /// The [`fdr_threshold`](crate::fdr_threshold) of these p-values, missing where none is significant.
    ///
    /// Unless the options name dimensions, all values are one family of tests.
    fn fdr_threshold(&self, rate: f64, options: &VariabilityOptions) -> Result<DataArray>;

    /// The [`gaussian`](crate::gaussian) density at each value, per unit of this array.
    fn gaussian(&self, mean: f64, std: f64) -> Result<DataArray>;

    /// An independent sample of `noise` for every cell, with this array's coordinates, units and gaps.
    fn red_noise_like(&self, noise: &RedNoise, options: &VariabilityOptions) -> Result<DataArray>;

    /// The leading [`eofs`](crate::eofs) of the anomalies, weighted by area.
    ///
    /// Data of two years or more lose their mean annual cycle: by month, or for finer steps by day
    /// and hour. Steps without any value are left out, and then cells with a gap, each with a note.
    /// Levels are treated as in [`Statistics`](crate::Statistics); any that remain count alike.
    fn eofs(&self, options: &EofOptions) -> Result<Eofs>;
}

impl Variability for DataArray {
    fn autocorrelation(
        &self,
        lags: impl IntoIterator<Item = isize>,
        options: &VariabilityOptions,
    ) -> Result<DataArray> {
        lagged::of(
            self,
            None,
            Moment::Correlation,
            &mut lags.into_iter(),
            options,
        )
    }

    fn autocovariance(
        &self,
        lags: impl IntoIterator<Item = isize>,
        options: &VariabilityOptions,
    ) -> Result<DataArray> {
        lagged::of(
            self,
            None,
            Moment::Covariance,
            &mut lags.into_iter(),
            options,
        )
    }

    fn correlation(
        &self,
        other: &DataArray,
        lags: impl IntoIterator<Item = isize>,
        options: &VariabilityOptions,
    ) -> Result<DataArray> {
        lagged::of(
            self,
            Some(other),
            Moment::Correlation,
            &mut lags.into_iter(),
            options,
        )
    }

    fn covariance(
        &self,
        other: &DataArray,
        lags: impl IntoIterator<Item = isize>,
        options: &VariabilityOptions,
    ) -> Result<DataArray> {
        lagged::of(
            self,
            Some(other),
            Moment::Covariance,
            &mut lags.into_iter(),
            options,
        )
    }

    fn red_noise_fit(&self, max_lag: usize, options: &VariabilityOptions) -> Result<RedNoiseFits> {
        RedNoiseFits::of(self, max_lag, options)
    }

    fn line_fit(&self, options: &VariabilityOptions) -> Result<LineFits> {
        LineFits::of(self, options)
    }

    fn histogram(&self, bins: &Bins, options: &VariabilityOptions) -> Result<DataArray> {
        distribution::counts(self, bins, options)
    }

    fn fdr_threshold(&self, rate: f64, options: &VariabilityOptions) -> Result<DataArray> {
        distribution::threshold(self, rate, options)
    }

    fn gaussian(&self, mean: f64, std: f64) -> Result<DataArray> {
        distribution::gaussian(self, mean, std)
    }

    fn red_noise_like(&self, noise: &RedNoise, options: &VariabilityOptions) -> Result<DataArray> {
        distribution::noise(self, noise, options)
    }

    fn eofs(&self, options: &EofOptions) -> Result<Eofs> {
        Eofs::of(self, options)
    }
}
