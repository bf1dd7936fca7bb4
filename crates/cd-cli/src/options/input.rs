//! The selected part of the inputs, in the units that were asked for.

use std::path::{Path, PathBuf};

use clap::Args;
use climate_diagnostics::array::Attributes;
use climate_diagnostics::cf::{Grid, GridKind, find_variable, with_cell_areas};
use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::Mask;
use climate_diagnostics::units::Unit;
use climate_diagnostics::{Error, ErrorKind, Result};

use super::Files;
use super::selection::{Kept, Subset};

#[derive(Args)]
pub(crate) struct Input {
    #[command(flatten)]
    pub(crate) files: Files,
    /// Convert the data, such as to degC or mm/day
    #[arg(long, value_name = "UNITS", value_parser = known_units)]
    units: Option<String>,
    #[command(flatten)]
    subset: Subset,
}

fn known_units(text: &str) -> Result<String> {
    Unit::parse(text).map(|_| text.to_owned())
}

/// The selected variable, unread, and the global attributes of its files.
pub(crate) struct Field {
    pub(crate) array: DataArray,
    pub(crate) attrs: Attributes,
}

impl Input {
    /// Opens and selects the variable, with the cell areas of the file `areas` if there is one.
    pub(crate) fn field(&self, areas: Option<&Path>) -> Result<Field> {
        self.field_in(&self.subset, areas)
    }

    /// What `compute` makes of the [`field`](Self::field). Where the units that were asked for do not
    /// fit that and the work `integrates`, they are the result's, as mm are for a rate of precipitation.
    pub(crate) fn computed(
        &self,
        areas: Option<&Path>,
        integrates: bool,
        compute: impl FnOnce(&DataArray) -> Result<DataArray>,
    ) -> Result<Field> {
        let Field { array, attrs } = self.selected(&self.subset, areas)?;
        let blame = |error| self.files.blame(error);
        let array = match self.converted(&array) {
            Err(_) if integrates => self.converted(&compute(&array)?).map_err(blame)?,
            converted => compute(&converted.map_err(blame)?)?,
        };
        Ok(Field { array, attrs })
    }

    /// As [`field`](Self::field), on the whole grid.
    pub(crate) fn around_region(&self) -> Result<Field> {
        self.field_in(&self.subset.everywhere(), None)
    }

    /// The selected season within the base `period`, which may lie outside the selected dates.
    pub(crate) fn base(&self, period: TimeRange) -> Result<Base> {
        self.widened(
            period.into(),
            Kept {
                dates: false,
                season: true,
            },
        )
    }

    /// All seasons of the base `period` or of the selected dates, for windows that reach beyond a season.
    pub(crate) fn base_all_year(&self, period: Option<TimeRange>) -> Result<Base> {
        let kept = Kept {
            dates: period.is_none(),
            season: false,
        };
        self.widened(period.map_or_else(Base::new, Base::from), kept)
    }

    fn widened(&self, base: Base, kept: Kept) -> Result<Base> {
        Ok(match self.subset.at_other_times(kept) {
            Some(wider) => base.record(self.field_in(&wider, None)?.array),
            None => base,
        })
    }

    fn field_in(&self, subset: &Subset, areas: Option<&Path>) -> Result<Field> {
        let Field { array, attrs } = self.selected(subset, areas)?;
        let array = self
            .converted(&array)
            .map_err(|error| self.files.blame(error))?;
        Ok(Field { array, attrs })
    }

    fn selected(&self, subset: &Subset, areas: Option<&Path>) -> Result<Field> {
        if self.files.var.len() > 1 {
            return Err(Error::new(
                ErrorKind::InvalidArgument,
                "this command takes one --var",
            ));
        }
        let dataset = self.files.open()?;
        let array = find_variable(&dataset, self.files.var.first().map(String::as_str));
        let mut array = array.map_err(|error| self.files.blame(error))?;
        if let Some(path) = areas {
            let file = open(path)?;
            let usual = [
                "cell_area",
                "area",
                "areacella",
                "areacello",
                "areacell",
                "tarea",
            ];
            let named = usual
                .into_iter()
                .find_map(|name| find_variable(&file, Some(name)).ok());
            let areas = named
                .map_or_else(|| find_variable(&file, None), Ok)
                .map_err(|error| {
                    Error::new(
                        ErrorKind::NoWeights,
                        format!("{error}; call the areas `cell_area`"),
                    )
                });
            let weighted = areas.and_then(|areas| with_cell_areas(&array, &areas));
            array = weighted.map_err(|error| error.context(path.display()))?;
        }
        Ok(Field {
            array: subset
                .apply(&array)
                .map_err(|error| self.files.blame(error))?,
            attrs: dataset.attrs().clone(),
        })
    }

    /// Opens and selects a variable by name. The options on units apply only if it is a `main` one.
    pub(crate) fn named(&self, name: &str, main: bool) -> Result<Field> {
        let assumed = self.files.assume_units.as_ref().filter(|_| main);
        let dataset = self.files.open_variables(&[name.to_owned()], assumed)?;
        let blame = |error| self.files.blame(error);
        let array = find_variable(&dataset, Some(name)).map_err(blame)?;
        let array = match main {
            true => self.narrow(&array)?,
            false => self.subset.apply(&array).map_err(blame)?,
        };
        Ok(Field {
            array,
            attrs: dataset.attrs().clone(),
        })
    }

    /// Opens a second input, and selects from it along those axes that it has.
    pub(crate) fn companion(&self, path: &Path, name: Option<&str>) -> Result<DataArray> {
        let array = self.whole(path, name)?;
        let selected = self
            .subset
            .fitted_to(&array)
            .and_then(|subset| subset.apply(&array));
        selected.map_err(|error| error.context(path.display()))
    }

    /// Opens a second input, and selects nothing.
    pub(crate) fn whole(&self, path: &Path, name: Option<&str>) -> Result<DataArray> {
        let dataset = name
            .into_iter()
            .fold(self.files.options(), OpenOptions::variable)
            .open([path])?;
        let array = find_variable(&dataset, name).map_err(|error| match error.kind() {
            ErrorKind::Ambiguous => Error::new(
                ErrorKind::InvalidArgument,
                format!("{error}; choose one with --with-var NAME"),
            ),
            _ => error,
        });
        array.map_err(|error| error.context(path.display()))
    }

    /// Every variable of the inputs in the selected period, for a reduction of `main` to draw on.
    pub(crate) fn on_all_levels(&self, main: &DataArray) -> Result<Dataset> {
        let all = match &self.files.assume_units {
            Some(units) if !units.contains('=') => {
                self.files
                    .relabel(&self.files.open_variables(&[], None)?, main.name(), units)?
            }
            pairs => self.files.open_variables(&[], pairs.as_ref())?,
        };
        // Derivatives need the cells around the region, which the reduction then finds by their labels.
        let grid = all.get(main.name()).and_then(|whole| Grid::of(whole).ok());
        let selection = match grid.map(|grid| grid.kind()) {
            Some(GridKind::Rectilinear) => self.subset.on_whole_fields(&all),
            _ => self.subset.on_all_levels(),
        };
        selection
            .apply(&all)
            .map_err(|error| self.files.blame(error))
    }

    pub(crate) fn subset(&self) -> &Subset {
        &self.subset
    }

    /// `data` in the units that were asked for.
    pub(crate) fn converted<T: Cf + Clone>(&self, data: &T) -> Result<T> {
        self.units
            .as_ref()
            .map_or(Ok(data.clone()), |units| data.convert_units(units))
    }

    /// Every file that is read, none of which may be written.
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        self.files
            .inputs
            .iter()
            .cloned()
            .chain(self.subset.paths().map(Path::to_owned))
            .collect()
    }

    pub(crate) fn air_mask(&self) -> Option<Mask> {
        self.subset.air_mask()
    }

    /// Opens and selects the variables that were named, or else all.
    pub(crate) fn dataset(&self) -> Result<Dataset> {
        let opened = self.files.open()?;
        if self.files.var.is_empty() {
            return self.narrow(&opened);
        }
        let named = self
            .files
            .var
            .iter()
            .map(|name| find_variable(&opened, Some(name)));
        let mut named: Dataset = named
            .collect::<Result<_>>()
            .map_err(|error| self.files.blame(error))?;
        named.attrs_mut().clone_from(opened.attrs());
        self.narrow(&named)
    }

    /// Selects from `data`, and converts its units.
    fn narrow<T: Cf + Clone>(&self, data: &T) -> Result<T> {
        let selected = self.subset.apply(data);
        let converted = selected.and_then(|data| self.converted(&data));
        converted.map_err(|error| self.files.blame(error))
    }
}
