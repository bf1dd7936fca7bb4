//! Means, seasonal decomposition, trends and their significance.
//!
//! Each method comes twice: as a function on slices or ndarray views ([`stl`], [`trend`],
//! [`column_trends`]), and as a method of [`Statistics`] on labelled arrays, in memory or unread.
//!
//! ```
//! use cd_array::{DataArray, Variable};
//! use cd_stats::{Statistics, TrendOptions};
//!
//! let time = Variable::new(["time"], vec![0.0, 360.0, 720.0, 1080.0])?
//!     .with_attr("units", "days since 2000-07-01")
//!     .with_attr("calendar", "360_day");
//! let air = DataArray::new("air", ["time"], vec![280.0, 280.5, 281.0, 281.5])?
//!     .with_attr("units", "K")
//!     .with_coord("time", time)?;
//! let warming = air.trend(&TrendOptions::new())?;
//! assert_eq!((warming.slope(), warming.units()), (5.0, "K/(10 year)"));
//! # Ok::<(), cd_array::Error>(())
//! ```
//!
//! Missing values are NaN, and every sum is taken in `f64`.

mod curve;
mod cycle;
mod eof;
mod extremes;
mod labelled;
mod lanes;
mod lines;
mod percentile;
mod stl;
#[cfg(test)]
mod synthetic;
mod trend;
mod variability;

// The layers in this crate's signatures, for programs that depend on it alone.
pub use {cd_array, cd_cf, cd_chunking, cd_units};

pub use curve::{Curve, CurveFit, Parameter, curve_fit};
pub use cycle::{detrend, mean_cycle};
pub use eof::{EofKind, EofModes, EofOptions, eofs};
pub use extremes::{ExtremeIndex, ExtremeOptions, Spells, Threshold, extreme_index};
pub use labelled::pairs::{
    Comparison, Composite, Correlation, PairOptions, Pairs, RegridOptions, Regridding, regular_grid,
};
#[doc(hidden)]
pub use labelled::preparation;
pub use labelled::reduce::{Limit, Mask, Mode, Place, Reduction, Side};

pub use labelled::variability::{Eofs, LineFits, RedNoiseFits, Variability, VariabilityOptions};
pub use labelled::{
    Aggregate, AnomalyOptions, Base, ClimatologyOptions, CurveFits, CurveOptions, Decomposition,
    DetrendOptions, Interval, RegionalTrend, ResampleOptions, SpatialOptions, Stat, Statistics,
    TimeOptions, TimeWeights, TrendMap, Weights,
};
pub use lines::{Feature, Point, TrackOptions, find_features, intersection, track_lines};
pub use percentile::percentile;
pub use stl::{StlFit, StlOptions, stl};
pub(crate) use trend::{CellTrend, TrendKernel};
pub use trend::{
    ColumnTrends, LineFit, Per, TrendFit, TrendMethod, TrendOptions, column_trends, fdr_threshold,
    line_fit, trend,
};
pub use variability::{
    Bins, Histogram, RedNoise, RedNoiseFit, along_axis, autocorrelation, autocovariance,
    correlation, covariance, gaussian, histogram, red_noise_fit,
};
