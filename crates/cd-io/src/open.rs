//! Opening one file or many as one decoded dataset.

use std::path::Path;

use cd_array::{DataArray, Dataset, Result, bail};
use cd_cf::{Cf, Overlap, hint};

use crate::runs::Runs;
use crate::signature::{self, Input};
#[cfg(feature = "zarr")]
use crate::zarr;
use crate::{CsvOptions, csv_in, expand_inputs, netcdf};

/// Opens a NetCDF file, a Zarr store, a CSV table, a folder or a glob with the default [`OpenOptions`].
pub fn open(input: impl AsRef<Path>) -> Result<Dataset> {
    OpenOptions::new().open([input])
}

/// How to open inputs.
#[derive(Clone, Debug, Default)]
pub struct OpenOptions {
    variables: Vec<String>,
    overlap: Overlap,
    units: Option<String>,
    csv: CsvOptions,
}

impl OpenOptions {
    /// All variables, refusing overlaps.
    pub fn new() -> Self {
        Self::default()
    }

    /// Opens only the variable with this name or standard name. May be given several times.
    #[must_use]
    pub fn variable(mut self, name: impl Into<String>) -> Self {
        self.variables.push(name.into());
        self
    }

    /// What to keep where files hold the same dates.
    #[must_use]
    pub fn overlap(self, overlap: Overlap) -> Self {
        Self { overlap, ..self }
    }

    /// Takes the variables of every file to be in these units, whatever their labels say.
    #[must_use]
    pub fn assume_units(self, units: impl Into<String>) -> Self {
        Self {
            units: Some(units.into()),
            ..self
        }
    }

    /// How to read the inputs that are tables of text.
    #[must_use]
    pub fn csv(self, csv: CsvOptions) -> Self {
        Self { csv, ..self }
    }

    /// Opens files, stores, folders and globs as one dataset. Except from tables, no data are read
    /// until they are needed.
    ///
    /// Each file is [decoded](cd_cf::decode) by itself, and then each variable is
    /// [joined by time](cd_cf::join_by_time). The global attributes are the first file's.
    /// Cell areas that a variable names may come from another of the files.
    /// Fails, naming the file, if one is absent, foreign, truncated, or does not fit the others.
    pub fn open(&self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Dataset> {
        let files = expand_inputs(inputs)?;
        let mut pieces: Vec<Vec<DataArray>> = Vec::new();
        let (mut attrs, mut runs, mut timeless) = (None, Runs::default(), Vec::new());
        for file in &files {
            let dataset = self.open_file(file)?;
            if files.len() > 1
                && dataset
                    .variables()
                    .all(|array| cd_cf::internal::time_coord(array).is_none())
            {
                timeless.push(file.as_path());
            }
            runs.add(&dataset);
            for array in dataset.variables() {
                match pieces
                    .iter_mut()
                    .find(|known| known[0].name() == array.name())
                {
                    Some(known) => known.push(array.clone()),
                    None => pieces.push(vec![array.clone()]),
                }
            }
            attrs.get_or_insert_with(|| dataset.attrs().clone());
        }
        let found = |name: &&String| {
            pieces
                .iter()
                .any(|known| cd_cf::internal::answers_to(&known[0], name))
        };
        if let Some(name) = self.variables.iter().find(|name| !found(name)) {
            // Opening the others gives the names to choose from.
            let all = Self::new().csv(self.csv.clone());
            let others = files.iter().map(|file| all.open_file(file));
            let others = others.collect::<Result<Vec<_>>>()?;
            let all: Dataset = others
                .iter()
                .flat_map(Dataset::variables)
                .cloned()
                .collect();
            cd_cf::find_variable(&all, Some(name)).map_err(|e| e.context(files[0].display()))?;
        }
        for name in self.variables.iter().filter(|_| files.len() > 1) {
            let answering = pieces
                .iter()
                .map(|known| &known[0])
                .filter(|array| cd_cf::internal::answers_to(array, name));
            if let names @ [_, _, ..] = &answering.map(DataArray::name).collect::<Vec<_>>()[..] {
                log::warn!(
                    "the files hold {} as separate variables, which are not joined",
                    names.join(" and ")
                );
            }
        }
        let alone = pieces.len() == 1 || !self.variables.is_empty();
        let joined = pieces
            .into_iter()
            .filter_map(|pieces| self.join(pieces, alone).transpose());
        let mut dataset: Dataset = joined.collect::<Result<_>>()?;
        *dataset.attrs_mut() = attrs.unwrap_or_default();
        dataset.try_map(|array| self.with_areas_from(&timeless, array))
    }

    /// `array` with the cell areas that it names, if they are in one of `files` and not in its own.
    fn with_areas_from(&self, files: &[&Path], array: &DataArray) -> Result<DataArray> {
        let Some(name) = array.hints().text(hint::ABSENT_AREA) else {
            return Ok(array.clone());
        };
        let options = Self::new().variable(name).csv(self.csv.clone());
        for file in files {
            if let Some(areas) = options.open_file(file)?.get(name) {
                match cd_cf::with_cell_areas(array, areas) {
                    Ok(measured) => return Ok(measured),
                    Err(error) => {
                        log::warn!("the areas in {} are passed over: {error}", file.display())
                    }
                }
            }
        }
        Ok(array.clone())
    }

    fn open_file(&self, path: &Path) -> Result<Dataset> {
        let wanted = |array: &DataArray| {
            self.variables.is_empty()
                || self
                    .variables
                    .iter()
                    .any(|name| cd_cf::internal::answers_to(array, name))
        };
        let raw = match signature::input(path)? {
            Input::NetCdf => netcdf::read(path),
            Input::Table => {
                let mut csv = self.csv.clone();
                csv.has_assumed_units = self.units.is_some();
                csv_in::read(path, &csv, wanted)
            }
            #[cfg(feature = "zarr")]
            Input::Zarr => zarr::read(path),
            #[cfg(not(feature = "zarr"))]
            Input::Zarr => Err(cd_array::error!(
                Format,
                "reading Zarr needs the feature `zarr`"
            )),
        };
        raw.and_then(|raw| cd_cf::decode(&raw, wanted))
            .map_err(|error| error.context(path.display()))?
            .try_map(|array| {
                let mut array = self
                    .units
                    .as_ref()
                    .map_or(array.clone(), |units| array.assume_units(units));
                array
                    .hints_mut()
                    .set(hint::SOURCE, path.display().to_string());
                Ok(array)
            })
    }

    /// One variable from its pieces. Without time, they must all be the same.
    fn join(&self, pieces: Vec<DataArray>, needed: bool) -> Result<Option<DataArray>> {
        let fixed = |array: &DataArray| {
            let time = cd_cf::internal::time_coord(array);
            time.is_none_or(|time| time.dims().is_empty() && array.dims().is_empty() && !needed)
        };
        if !pieces.iter().all(fixed) {
            return cd_cf::join_by_time(pieces, self.overlap).map(Some);
        }
        let as_labels = |array: &DataArray| cd_array::Coordinate::from(array.variable().clone());
        for piece in &pieces[1..] {
            if as_labels(&pieces[0])
                .difference(&as_labels(piece))?
                .is_some()
            {
                let [a, b] =
                    [&pieces[0], piece].map(|p| p.hints().text(hint::SOURCE).unwrap_or_default());
                let clash = format!(
                    "{a} and {b} differ in `{}`, which has no time to join along",
                    piece.name()
                );
                if needed {
                    bail!(Mismatch, "{clash}");
                }
                log::warn!("{clash}; it is left out");
                return Ok(None);
            }
        }
        Ok(pieces.into_iter().next())
    }
}
