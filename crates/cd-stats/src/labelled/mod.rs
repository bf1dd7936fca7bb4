//! The statistics of labelled arrays.

mod aggregate;
mod anomaly;
mod base;
mod climatology;
mod decomposition;
mod detrended;
mod extremes;
mod fitted_curves;
mod group_mean;
mod interval;
mod markers;
mod metadata;
mod one_level;
pub(crate) mod pairs;
mod periods;
pub mod preparation;
pub(crate) mod reduce;
mod regional_trend;
mod regular;
mod resample;
mod running;

mod spatial;
mod time_stat;
mod trend_map;
mod trend_steps;
pub(crate) mod variability;
mod year_part;

use cd_array::{DataArray, Result};

pub use aggregate::{Aggregate, ResampleOptions};
pub use anomaly::AnomalyOptions;
pub use base::Base;
pub use climatology::ClimatologyOptions;
pub use decomposition::Decomposition;
pub use detrended::DetrendOptions;
pub use fitted_curves::{CurveFits, CurveOptions};
pub use interval::Interval;
pub use regional_trend::RegionalTrend;
pub use resample::TimeWeights;
pub use spatial::{SpatialOptions, Weights};
pub use time_stat::{Stat, TimeOptions};
pub use trend_map::TrendMap;

use crate::{Curve, ExtremeIndex, ExtremeOptions, StlOptions, TrendOptions};

mod sealed {
    pub trait Sealed {}
    impl Sealed for cd_array::DataArray {}
}

/// Diagnostics of a labelled array, in memory or unread.
///
/// Most of them need one level: a selected range of levels is averaged by layer thickness, a
/// selected list is kept apart, and with no selection the first level is used, with a note.
pub trait Statistics: sealed::Sealed {
    /// The weighted mean over the horizontal grid, for each step and any other dimension.
    ///
    /// The weights are renormalised over the valid cells of each step; a step with none is missing.
    /// Fails if the cell areas cannot be found, or every value is missing.
    #[doc(alias = "get_spatial_mean", alias = "plot_time_series")]
    fn spatial_mean(&self, options: &SpatialOptions) -> Result<DataArray>;

    /// As [`spatial_mean`](Self::spatial_mean), for the standard deviation about that mean.
    /// The variance is divided by the sum of the weights.
    #[doc(alias = "plot_std_space")]
    fn spatial_std(&self, options: &SpatialOptions) -> Result<DataArray>;

    /// Splits the area mean into trend, seasonal cycle and residual by [`stl`](crate::stl).
    ///
    /// The period defaults to the steps kept per year; daily data leave out 29 February. Absent
    /// steps become gaps. For other weights or threads, call it on a `spatial_mean`.
    /// Fails without a time axis, with fewer than two periods, or if other dimensions remain.
    #[doc(alias = "decompose_time_series")]
    fn decompose(&self, options: &StlOptions) -> Result<Decomposition>;

    /// The [`trend`](crate::trend) of the area mean, and its significance.
    ///
    /// Unless a period is given, data finer than monthly are first averaged to months, and a season
    /// to one mean per year. [`TrendMethod::Sen`](crate::TrendMethod::Sen) always works on annual means.
    /// Incomplete seasons and years are dropped. Fails as [`decompose`](Self::decompose) does.
    #[doc(alias = "calculate_trend")]
    fn trend(&self, options: &TrendOptions) -> Result<RegionalTrend>;

    /// The [`trend`](Self::trend) of every cell, and which are significant when the false discovery
    /// rate of the map is controlled. A cell with too few values is missing.
    #[doc(alias = "calculate_spatial_trends")]
    fn trend_map(&self, options: &TrendOptions) -> Result<TrendMap>;

    /// A statistic of each cell's valid values over time, which may be a record axis without dates.
    ///
    /// Time becomes a scalar coordinate whose bounds give the period. Fails if every value is missing.
    fn time_stat(&self, stat: Stat, options: &TimeOptions) -> Result<DataArray>;

    /// The mean of each calendar day, month or season over the years, January first, on a climatological time axis.
    ///
    /// Parts without steps are left out, as are seasons that lack a month or that an end of the record cuts off.
    /// 29 February counts as the 28th in calendars that have leap years. Where no level was selected, all are kept.
    /// Fails without dates, or if the steps are longer than the parts.
    fn climatology(&self, options: &ClimatologyOptions) -> Result<DataArray>;

    /// Each value less the mean of its part of the year in the base period, labelled as a difference.
    ///
    /// The means are those of [`climatology`](Self::climatology), and skip gaps. They are computed at
    /// once; the result is unread. Fails if the base period has no step in a part of the year that is needed.
    fn anomaly(&self, options: &AnomalyOptions) -> Result<DataArray>;

    /// One value for each day, month, season or year, dated at its middle and bounded by its ends. Nothing is read yet.
    ///
    /// A period that lacks steps is left out, with a note, and a gap makes its cell's value missing, unless
    /// [`min_valid`](ResampleOptions::min_valid) allows them. Fails if no period is left, or the steps are too long.
    fn resample(&self, interval: &Interval, options: &ResampleOptions) -> Result<DataArray>;

    /// Each cell less its least-squares line, in order of time. The annual cycle stays, and does not
    /// tilt the line: see [`detrend`](crate::detrend). Fails without dates.
    fn detrend(&self, options: &DetrendOptions) -> Result<DataArray>;

    /// The [`extreme_index`](crate::extreme_index) of every cell in each year, or in the selected season of each.
    ///
    /// Absent days count as missing. Finer steps are joined to days, with a note, where the index says how.
    /// Precipitation may be a rate or an amount, and gives millimetres. Fails on coarser steps, on units of
    /// another quantity, or if every year lacks too many days.
    fn extreme_index(&self, index: ExtremeIndex, options: &ExtremeOptions) -> Result<DataArray>;

    /// Reduces dimensions one after another, as [`Reduction`](crate::Reduction) describes. All levels are kept
    /// unless a step takes them. Fails if a dimension, a named variable or the sizes of cells cannot be found.
    fn reduce(&self, reduction: &reduce::Reduction) -> Result<DataArray>;

    /// The [`curve_fit`](crate::curve_fit) of every cell along the `coordinates`, which are names or
    /// [CF keys](cd_cf::Keys). The curve gets their labels as they are stored, so dates are numbers in the
    /// units of their axis. A cell with too few values, or whose fit does not settle, is missing.
    #[doc(alias = "curvefit")]
    fn curve_fit(
        &self,
        coordinates: &[&str],
        curve: &Curve,
        options: &CurveOptions,
    ) -> Result<CurveFits>;
}

impl Statistics for DataArray {
    fn reduce(&self, reduction: &reduce::Reduction) -> Result<DataArray> {
        reduction.of(self)
    }

    fn spatial_mean(&self, options: &SpatialOptions) -> Result<DataArray> {
        spatial::reduce(self, options, spatial::Moment::Mean)
    }

    fn spatial_std(&self, options: &SpatialOptions) -> Result<DataArray> {
        spatial::reduce(self, options, spatial::Moment::Spread)
    }

    fn decompose(&self, options: &StlOptions) -> Result<Decomposition> {
        Decomposition::of(&spatial::one_series(self, &SpatialOptions::new())?, options)
    }

    fn trend(&self, options: &TrendOptions) -> Result<RegionalTrend> {
        let spatial = SpatialOptions::new().engine(options.engine.clone());
        RegionalTrend::of(&spatial::one_series(self, &spatial)?, options)
    }

    fn trend_map(&self, options: &TrendOptions) -> Result<TrendMap> {
        TrendMap::of(&one_level::prepare(self)?, options)
    }

    fn time_stat(&self, stat: Stat, options: &TimeOptions) -> Result<DataArray> {
        time_stat::reduce(&one_level::prepare(self)?, stat, options)
    }

    fn climatology(&self, options: &ClimatologyOptions) -> Result<DataArray> {
        climatology::climatology(&one_level::keeping_levels(self)?, options)
    }

    fn anomaly(&self, options: &AnomalyOptions) -> Result<DataArray> {
        anomaly::anomaly(&one_level::keeping_levels(self)?, options)
    }

    fn resample(&self, interval: &Interval, options: &ResampleOptions) -> Result<DataArray> {
        aggregate::resample(&one_level::keeping_levels(self)?, interval, options)
    }

    fn detrend(&self, options: &DetrendOptions) -> Result<DataArray> {
        detrended::detrend(&one_level::keeping_levels(self)?, options)
    }

    fn extreme_index(&self, index: ExtremeIndex, options: &ExtremeOptions) -> Result<DataArray> {
        extremes::yearly(&one_level::keeping_levels(self)?, index, options)
    }

    fn curve_fit(
        &self,
        coordinates: &[&str],
        curve: &Curve,
        options: &CurveOptions,
    ) -> Result<CurveFits> {
        CurveFits::of(self, coordinates, curve, options)
    }
}
