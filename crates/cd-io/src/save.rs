//! Writing a dataset in the format that its path asks for.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use cd_array::{DataArray, Dataset, Result, bail};
use cd_chunking::Engine;

use crate::staged::{Staged, unwritable};
use crate::{csv_out, json_out, netcdf};

/// A format in which data can be saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// CF NetCDF-4, unpacked: `.nc`, `.nc4` or `.cdf`.
    NetCdf,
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
            "csv" => Some(Self::Csv),
            "json" => Some(Self::Json),
            _ => None,
        }
    }
}

/// Writes `dataset` under a temporary name beside `path`, reading unread values on `engine`.
pub fn stage(dataset: &Dataset, path: impl AsRef<Path>, engine: &Engine) -> Result<Staged> {
    let path = path.as_ref();
    let Some(format) = Format::of(path) else {
        bail!(
            InvalidArgument,
            "{}: data are saved as .nc, .csv or .json",
            path.display()
        );
    };
    Staged::write(path, |temporary| {
        let text = |write: fn(&Dataset, &mut dyn Write, &Engine) -> Result<()>| {
            dataset.check()?;
            let mut out = BufWriter::new(File::create(temporary).map_err(unwritable)?);
            write(dataset, &mut out, engine)?;
            out.flush().map_err(unwritable)
        };
        match format {
            Format::NetCdf => netcdf::write(&cd_cf::encode(dataset)?, temporary, engine),
            Format::Csv => text(csv_out::write),
            Format::Json => text(json_out::write),
        }
    })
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
        stage(self, path, &Engine::new())?.commit()
    }
}

impl Save for DataArray {
    fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Dataset::from(self.clone()).save(path)
    }
}
