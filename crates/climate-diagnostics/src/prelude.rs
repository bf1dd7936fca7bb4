//! The types and traits that most programs need.

pub use cd_array::{DataArray, Dataset, Label, Variable};
#[cfg(feature = "cf")]
pub use cd_cf::{
    Cf, GeoRegion, Keys, Overlap, Pick, Season, Selection, Surface, TimeRange, VariableRegistry,
};
#[cfg(feature = "chunking")]
pub use cd_chunking::Engine;
#[cfg(feature = "dynamics")]
pub use cd_dynamics::{Derivative, Dynamics, Integral, SphereOptions};
#[cfg(feature = "io")]
pub use cd_io::{OpenOptions, Save, SaveOptions, open};
#[cfg(feature = "plot")]
pub use cd_plot::{Colormap, Figure, PlotOptions, Projection};
#[cfg(feature = "spectral")]
pub use cd_spectral::{Band, Filter, Harmonics, Period, Spectral, SpectrumOptions, Window};
#[cfg(feature = "stats")]
pub use cd_stats::{
    Aggregate, AnomalyOptions, Base, ClimatologyOptions, DetrendOptions, EofKind, EofOptions,
    ExtremeIndex, ExtremeOptions, Interval, Mode, PairOptions, Pairs, Per, Reduction,
    RegridOptions, Regridding, ResampleOptions, SpatialOptions, Stat, Statistics, StlOptions,
    Threshold, TimeOptions, TimeWeights, TrendMethod, TrendOptions, Variability,
    VariabilityOptions, Weights,
};
#[cfg(feature = "units")]
pub use cd_units::{Quantify, UnitMap};

#[cfg(all(feature = "stats", feature = "plot"))]
pub use crate::ToFigure;
