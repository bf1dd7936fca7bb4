//! Reading and writing labelled climate data.
//!
//! [`open`] gives a decoded [`Dataset`](cd_array::Dataset) whose values are read when they are
//! needed; [`OpenOptions`] joins many files. [`Save`] writes CF NetCDF, Zarr, CSV or JSON, and a file
//! appears whole or not at all.
//!
//! ```
//! use cd_array::DataArray;
//! use cd_io::Save;
//!
//! # let folder = tempfile::tempdir()?;
//! let path = folder.path().join("rain.nc");
//! DataArray::new("rain", ["day"], vec![0.5_f32, 2.0])?.save(&path)?;
//! assert_eq!(cd_io::open(&path)?.variable("rain")?.to_vec::<f32>()?, [0.5, 2.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chunk_shape;
mod csv_in;
mod csv_out;
#[cfg(feature = "download")]
pub mod download;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod inputs;
mod json_out;
mod labels;
mod netcdf;
mod open;
mod runs;
mod save;
mod signature;
mod staged;
#[cfg(feature = "zarr")]
mod zarr;

// The layers in this crate's signatures, for programs that depend on it alone.
pub use {cd_array, cd_cf, cd_chunking};

pub use csv_in::{CsvOptions, DateOrder, DecimalMark};
pub use inputs::{check_output, expand_inputs};
pub use open::{OpenOptions, open};
pub use save::{Format, Save, SaveOptions, ZarrVersion};
pub use staged::Staged;
