//! Writing a dataset in the format that its path asks for.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::str::FromStr;

use cd_array::{DataArray, Dataset, Error, Result, bail};
use cd_cf::hint;
use cd_chunking::Engine;

use crate::staged::{Staged, unwritable};
use crate::{check_output, csv_out, json_out, netcdf};

/// A format in which data can be saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// CF NetCDF-4, unpacked: `.nc`, `.nc4` or `.cdf`.
    NetCdf,
    /// A Zarr store as xarray writes it, with consolidated metadata: `.zarr`.
    Zarr,
    /// One row for each step or cell, and one column for each coordinate and variable: `.csv`.
    Csv,
    /// The layout of xarray's `Dataset.to_dict`, with dates as text: `.json`.
    Json,
}

impl Format {
    /// The format that the extension of `path` stands for.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_lowercase().as_str() {
            "nc" | "nc4" | "cdf" => Some(Self::NetCdf),
            "zarr" => Some(Self::Zarr),
            "csv" => Some(Self::Csv),
            "json" => Some(Self::Json),
            _ => None,
        }
    }
}

/// The version of the Zarr format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ZarrVersion {
    /// Version 2, which every Zarr library reads.
    V2,
    /// Version 3, which xarray writes by default.
    #[default]
    V3,
}

impl FromStr for ZarrVersion {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim() {
            "2" => Ok(Self::V2),
            "3" => Ok(Self::V3),
            _ => bail!(InvalidArgument, "the Zarr version is 2 or 3, not `{text}`"),
        }
    }
}

/// How to save. Chunks and compression apply to NetCDF and Zarr; the text formats have neither.
///
/// ```
/// use cd_array::{DataArray, Dataset};
/// use cd_io::SaveOptions;
///
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("rain.nc");
/// let rain = Dataset::from(DataArray::new("rain", ["day"], vec![0.5_f32, 2.0, 0.0])?);
/// SaveOptions::new().compression(4).chunks("day", 2).save(&rain, &path)?;
/// assert_eq!(cd_io::open(&path)?.variable("rain")?.to_vec::<f32>()?, [0.5, 2.0, 0.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SaveOptions {
    engine: Engine,
    zarr_version: ZarrVersion,
    compression: Option<u8>,
    chunks: Vec<(String, usize)>,
}

impl SaveOptions {
    /// The default engine, and each format's own chunks and compression.
    pub fn new() -> Self {
        Self::default()
    }

    /// The threads and memory with which unread values are read and written.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The version in which a Zarr store is written.
    #[must_use]
    pub fn zarr_version(self, zarr_version: ZarrVersion) -> Self {
        Self {
            zarr_version,
            ..self
        }
    }

    /// Lossless compression, from 0 (none) to 9 (smallest and slowest).
    #[must_use]
    pub fn compression(self, level: u8) -> Self {
        Self {
            compression: Some(level),
            ..self
        }
    }

    /// Stores `dim` in chunks of `len`, or whole if it is shorter. May be given for each dimension.
    #[must_use]
    pub fn chunks(mut self, dim: impl Into<String>, len: usize) -> Self {
        let dim = dim.into();
        self.chunks.retain(|(known, _)| *known != dim);
        self.chunks.push((dim, len));
        self
    }

    /// Writes `dataset` in the [`Format`] of `path`, replacing an earlier output. On failure
    /// nothing has changed.
    pub fn save(&self, dataset: &Dataset, path: impl AsRef<Path>) -> Result<()> {
        self.stage(dataset, path)?.commit()
    }

    /// Writes `dataset` under a temporary name beside `path`.
    ///
    /// Fails if an option is out of range, chunks are given for a dimension that is not there, or
    /// `path` is where unread values of `dataset` come from.
    pub fn stage(&self, dataset: &Dataset, path: impl AsRef<Path>) -> Result<Staged> {
        let path = path.as_ref();
        let Some(format) = Format::of(path) else {
            bail!(
                InvalidArgument,
                "{}: data are saved as .nc, .zarr, .csv or .json",
                path.display()
            );
        };
        self.check(dataset)
            .map_err(|error| error.context(path.display()))?;
        // Unread values would afterwards be read from the new file, by the old one's metadata.
        let unread = dataset.variables().filter(|array| !array.is_loaded());
        let sources = unread.filter_map(|array| array.hints().text(hint::SOURCE));
        for source in sources.filter(|source| Path::new(source).exists()) {
            check_output(path, [source])?;
        }
        let text = |write: fn(&Dataset, &mut dyn Write, &Engine) -> Result<()>| {
            Staged::write(path, |temporary| {
                dataset.check()?;
                let mut out = BufWriter::new(File::create(temporary).map_err(unwritable)?);
                write(dataset, &mut out, &self.engine)?;
                out.flush().map_err(unwritable)
            })
        };
        match format {
            Format::NetCdf => Staged::write(path, |temporary| {
                netcdf::write(&cd_cf::encode(dataset)?, temporary, self)
            }),
            Format::Zarr => Staged::write_store(path, |store| self.write_zarr(dataset, store)),
            Format::Csv => text(csv_out::write),
            Format::Json => text(json_out::write),
        }
    }

    #[cfg(feature = "zarr")]
    fn write_zarr(&self, dataset: &Dataset, store: &Path) -> Result<()> {
        crate::zarr::write(&cd_cf::encode(dataset)?, store, self.zarr_version, self)
    }

    #[cfg(not(feature = "zarr"))]
    fn write_zarr(&self, _: &Dataset, _: &Path) -> Result<()> {
        let version = self.zarr_version;
        bail!(
            Unsupported,
            "writing Zarr {version:?} needs the feature `zarr`"
        )
    }

    fn check(&self, dataset: &Dataset) -> Result<()> {
        if let Some(level @ 10..) = self.compression_level() {
            bail!(InvalidArgument, "compression goes from 0 to 9, not {level}");
        }
        let mut dims: Vec<&str> = Vec::new();
        for dim in dataset.variables().flat_map(|array| array.dims()) {
            if !dims.contains(&dim.as_str()) {
                dims.push(dim);
            }
        }
        for (dim, _) in &self.chunks {
            if self.chunk_len(dim) == Some(0) {
                bail!(InvalidArgument, "chunks of `{dim}` need a length from 1");
            }
            if !dims.contains(&dim.as_str()) {
                bail!(
                    UnknownName,
                    "chunks are given for `{dim}`, but the dimensions are ({})",
                    dims.join(", ")
                );
            }
        }
        Ok(())
    }

    pub(crate) fn chosen_engine(&self) -> &Engine {
        &self.engine
    }

    /// From 0 to 9, if the caller chose one.
    pub(crate) fn compression_level(&self) -> Option<u8> {
        self.compression
    }

    /// From 1, if the caller chose one. It may exceed the length of the dimension.
    pub(crate) fn chunk_len(&self, dim: &str) -> Option<usize> {
        let chosen = self.chunks.iter().find(|(known, _)| known == dim);
        chosen.map(|&(_, len)| len)
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for cd_array::Dataset {}
    impl Sealed for cd_array::DataArray {}
}

/// Saving to a file, in the [`Format`] of its extension.
pub trait Save: sealed::Sealed {
    /// Writes the file, replacing an earlier one in one step. On failure nothing has changed.
    fn save(&self, path: impl AsRef<Path>) -> Result<()>;
}

impl Save for Dataset {
    fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        SaveOptions::new().save(self, path)
    }
}

impl Save for DataArray {
    fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Dataset::from(self.clone()).save(path)
    }
}
