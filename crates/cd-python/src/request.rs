//! What Python asks for: the data, the diagnostic and its keywords.

use std::collections::HashMap;

use cd_array::{Attributes, bail};
use climate_diagnostics::Result;
use climate_diagnostics::cf::{self, GeoRegion, Grid, GridKind};
use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::Mask;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::diagnostic::Diagnostic;
use crate::keywords::Keywords;
use crate::table::Table;

/// `_request.Request`.
#[derive(FromPyObject)]
pub(crate) struct Request {
    pub(crate) diagnostic: String,
    pub(crate) table: Table,
    /// The keywords whose values are arrays.
    pub(crate) arrays: HashMap<String, Table>,
    pub(crate) keywords: Keywords,
    /// 0 for all cores.
    threads: usize,
}

/// The `wanted` variables of `raw`, with the hints that an earlier result left on them.
fn decoded(raw: &Dataset, wanted: impl Fn(&DataArray) -> bool) -> Result<Dataset> {
    let restore = |hints: &mut Attributes, name: &str| {
        for (key, value) in raw
            .get(name)
            .iter()
            .flat_map(|stored| stored.hints().iter())
        {
            hints.set(key, value.clone());
        }
    };
    cf::decode(raw, wanted)?.try_map(|array| {
        array
            .coords()
            .try_fold(array.clone(), |array, (name, coord)| {
                let mut coord = coord.clone();
                restore(coord.hints_mut(), name);
                array.with_coord(name, coord)
            })
    })
}

impl Request {
    /// Runs `work` on the engine that the keywords describe.
    pub(crate) fn run<T: Send>(
        &self,
        notes: &Bound<'_, PyList>,
        work: impl FnOnce(&Engine) -> Result<T> + Send,
    ) -> PyResult<T> {
        crate::call::run(notes, self.threads, |engine| {
            let memory = self
                .keywords
                .get::<climate_diagnostics::chunking::Bytes>("memory")?;
            work(&memory.into_iter().fold(engine, Engine::memory))
        })
    }

    /// The array that was given as the keyword `name`.
    pub(crate) fn array(&self, name: &str) -> Result<Option<DataArray>> {
        let only = |table: &Table| cf::find_variable(&decoded(&table.raw, |_| true)?, None);
        self.arrays.get(name).map(only).transpose()
    }

    /// A field to draw over the main one, selected like it.
    pub(crate) fn overlay(&self, name: &str) -> Result<Option<DataArray>> {
        self.array(name)?
            .map(|array| self.within(array))
            .transpose()
    }

    /// Every variable, unselected.
    pub(crate) fn dataset(&self) -> Result<Dataset> {
        decoded(&self.table.raw, |_| true)
    }

    /// The variable that is meant, unselected.
    fn variable(&self) -> Result<DataArray> {
        let name = self.keywords.text("var");
        let answers =
            |array: &DataArray| name.is_none_or(|name| cf::internal::answers_to(array, name));
        let array = match decoded(&self.table.raw, answers)? {
            none if none.variables().len() == 0 => cf::find_variable(&self.dataset()?, name)?,
            some => cf::find_variable(&some, name)?,
        };
        let array = self.relabelled(array);
        match self.array("weights")? {
            Some(areas) => cf::with_cell_areas(&array, &areas),
            None => Ok(array),
        }
    }

    fn relabelled<T: Cf>(&self, data: T) -> T {
        let units = self.keywords.texts("assume_units");
        units.fold(data, |data, units| data.assume_units(units))
    }

    /// The variable that is meant, selected and converted. It is still unread.
    pub(crate) fn selected_variable(&self) -> Result<DataArray> {
        self.narrowed(self.variable()?)
    }

    /// Every variable, selected and converted.
    pub(crate) fn selected_dataset(&self) -> Result<Dataset> {
        self.narrowed(self.relabelled(self.dataset()?))
    }

    /// What `diagnostic` works on. Only a selection takes several variables.
    pub(crate) fn selected(&self, diagnostic: &Diagnostic) -> Result<Dataset> {
        if !matches!(diagnostic, Diagnostic::Select) {
            return Ok(self.selected_variable()?.into());
        }
        let mut selected = match self.keywords.text("var") {
            Some(_) => self.selected_variable()?.into(),
            None => self.selected_dataset()?,
        };
        selected.attrs_mut().clone_from(self.table.raw.attrs());
        Ok(selected)
    }

    /// The variables that a reduction may draw on. It finds the cells that it needs by their labels,
    /// which only the rows and columns of a rectilinear grid have.
    pub(crate) fn companions(&self) -> Result<Dataset> {
        let main = self.variable()?;
        let all = self.dataset()?.try_map(|array| {
            Ok(if array.name() == main.name() {
                &main
            } else {
                array
            }
            .clone())
        })?;
        match Grid::of(&main).map(|grid| grid.kind()) {
            Ok(GridKind::Rectilinear) | Err(_) => Ok(all),
            Ok(_) => all.select(&self.in_space(Selection::new())?),
        }
    }

    /// The mask of the air, which only a reduction takes.
    pub(crate) fn air_mask(&self) -> Result<Option<Mask>> {
        let mask = self.keywords.get("mask")?;
        Ok(mask.filter(|mask| !matches!(mask, Mask::Surface(_))))
    }

    fn in_space(&self, mut selection: Selection) -> Result<Selection> {
        let words = &self.keywords;
        if let Some(text) = words.text("lat") {
            selection = selection.lat(Pick::latitudes(text).map_err(|error| error.context("lat"))?);
        }
        if let Some(text) = words.text("lon") {
            selection =
                selection.lon(Pick::longitudes(text).map_err(|error| error.context("lon"))?);
        }
        match (words.text("geojson"), words.text("feature")) {
            (Some(text), feature) => Ok(selection.region(GeoRegion::from_geojson(text, feature)?)),
            (None, Some(_)) => bail!(InvalidArgument, "a feature needs a GeoJSON region"),
            (None, None) => words.set(selection, "region", Selection::region),
        }
    }

    fn within<T: Cf>(&self, mut data: T) -> Result<T> {
        let words = &self.keywords;
        let mut selection = self.in_space(Selection::new())?;
        selection = words.set(selection, "level", |all, pick: Pick| all.level(pick))?;
        selection = words.set(selection, "time", |all, range: TimeRange| all.time(range))?;
        selection = words.set(selection, "year", Selection::year)?;
        selection = words.set(selection, "season", Selection::season)?;
        for (dim, labels) in words.pairs::<String>("sel")? {
            selection = selection.sel(dim, labels);
        }
        if let Some(mask) = self.array("mask")? {
            data = data.mask_with(&mask, words.get("mask")?)?;
        } else if self.diagnostic != "reduce" || self.air_mask()?.is_none() {
            selection = words.set(selection, "mask", Selection::mask)?;
        }
        data.select(&selection)
    }

    fn narrowed<T: Cf>(&self, data: T) -> Result<T> {
        self.keywords
            .texts("units")
            .try_fold(self.within(data)?, |data, units| data.convert_units(units))
    }
}
