//! Series, STL decompositions, trends and trend maps of climate data, from real archive files.
//!
//! ```
//! # #[cfg(feature = "demo")] {
//! use climate_diagnostics::prelude::*;
//!
//! # let folder = tempfile::tempdir()?;
//! # let folder = folder.path();
//! # let path = climate_diagnostics::demo::Sample::Winds.write_into(folder)?;
//! let wind = open(path)?.variable("UWND")?;
//! let arctic = wind.select(&Selection::new().lat(60.0..=90.0).season(Season::DJF))?;
//! let trends = arctic.trend_map(&TrendOptions::new().per(Per::Decade))?;
//! assert_eq!(trends.slope().shape(), [13, 144]);
//! trends.to_dataset().save(folder.join("trends.nc"))?;
//! trends.figure()?.projection(Projection::NorthPolar).save(folder.join("trends.png"))?;
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each layer is a crate of its own, re-exported here under a feature of the same name:
//!
//! | Module | Its job | Needs |
//! |---|---|---|
//! | [`array`](mod@array) | Labelled arrays, in memory or unread | |
//! | `units` | Units at run time | |
//! | `chunking` | Threads, a memory budget and progress | |
//! | `cf` | Decoding, calendars, grids and selection | |
//! | `io` | Files in and out | libnetcdf |
//! | `download` | Data from the archives; not a default feature | libnetcdf |
//! | `stats` | Means, STL and trends | |
//! | `spectral` | Windows, filters and spectra | |
//! | `dynamics` | Derivatives, operators on the sphere and derived variables | |
//! | `plot` | Figures | |
//! | `demo` | A real sample, and the main job on it | libnetcdf |
//!
//! Whatever is assumed on your behalf (a level, a period, a unit's spelling) is reported as a
//! warning through the `log` facade; install a logger to see it.

#![forbid(unsafe_code)]

#[cfg(all(feature = "stats", feature = "plot"))]
mod cycle_figures;
#[cfg(all(feature = "stats", feature = "plot"))]
mod dataset_figure;
#[cfg(feature = "demo")]
pub mod demo;
#[cfg(all(feature = "stats", feature = "plot"))]
mod figures;
#[cfg(all(feature = "stats", feature = "plot"))]
mod pair_figures;
pub mod prelude;
#[cfg(all(feature = "spectral", feature = "stats", feature = "plot"))]
mod spectral_figures;
#[cfg(all(feature = "stats", feature = "plot"))]
mod variability_figures;

pub use cd_array as array;
pub use cd_array::{Error, ErrorKind, Result, ndarray};
#[cfg(feature = "cf")]
pub use cd_cf as cf;
#[cfg(feature = "chunking")]
pub use cd_chunking as chunking;
#[cfg(feature = "dynamics")]
pub use cd_dynamics as dynamics;
#[cfg(feature = "io")]
pub use cd_io as io;
#[cfg(feature = "download")]
pub use cd_io::download;
#[cfg(feature = "plot")]
pub use cd_plot as plot;
#[cfg(feature = "spectral")]
pub use cd_spectral as spectral;
#[cfg(feature = "stats")]
pub use cd_stats as stats;
#[cfg(feature = "units")]
pub use cd_units as units;
#[cfg(all(feature = "stats", feature = "plot"))]
pub use cycle_figures::{anomaly_figure, climatology_figure};
#[cfg(all(feature = "stats", feature = "plot"))]
pub use figures::ToFigure;
#[cfg(all(feature = "spectral", feature = "stats", feature = "plot"))]
pub use spectral_figures::filter_figure;
