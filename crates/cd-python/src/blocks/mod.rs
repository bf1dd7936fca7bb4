//! Diagnostics in blocks, for Dask.
//!
//! Every task decodes and selects from the description of the whole dataset, and then reads only its own
//! block. So masks, bounds and levels are those of the whole, however it was cut.

mod outline;
mod planning;

use std::collections::HashMap;

use cd_array::{ErrorKind, bail};
use climate_diagnostics::Result;
use climate_diagnostics::cf::internal::time_dim;
use climate_diagnostics::cf::{self};
use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::TrendMap;
use climate_diagnostics::stats::preparation::at_one_level;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

pub(crate) use planning::plan;

use crate::diagnostic::Diagnostic;
use crate::request::Request;
use crate::table::{Outgoing, values_of};

/// `selected` with the meridians and the level that `diagnostic` keeps, which a block cannot tell.
fn settled(selected: &DataArray, diagnostic: &Diagnostic) -> Result<DataArray> {
    match diagnostic {
        Diagnostic::Select => Ok(selected.clone()),
        Diagnostic::Reduce(_) => cf::internal::without_repeated_meridian(selected),
        _ => at_one_level(selected),
    }
}

/// The arrays of a result that depend on the values. Teleconnections have such coordinates too.
fn outputs(result: &Dataset, diagnostic: &Diagnostic) -> Vec<(String, Variable)> {
    let arrays = result
        .variables()
        .map(|array| (array.name(), array.variable()));
    let pattern = result
        .get("pattern")
        .filter(|_| matches!(diagnostic, Diagnostic::Eof(_)));
    let bases = pattern
        .into_iter()
        .flat_map(DataArray::coords)
        .filter(|(name, coord)| *name != "mode" && coord.has_dim("mode"))
        .map(|(name, coord)| (name, coord.variable()));
    arrays
        .chain(bases)
        .map(|(name, values)| (name.to_owned(), values.clone()))
        .collect()
}

/// `result` with gaps at the steps of `array` that EOFs left out for having no values.
fn on_all_steps(result: &Dataset, array: &DataArray) -> Result<Dataset> {
    let Some((dim, time)) = time_dim(array).zip(cf::internal::time_coord(array)) else {
        return Ok(result.clone());
    };
    let name = cf::Axes::of(array).time().unwrap_or(dim).to_owned();
    result.try_map(|own| match own.size(dim) {
        Some(steps) if steps < time.len() => own.reindex(&name, &time.to_vec()?),
        _ => Ok(own.clone()),
    })
}

#[pyfunction]
pub(crate) fn compute_block(
    request: Request,
    name: &str,
    ranges: HashMap<String, (usize, usize)>,
    notes: &Bound<'_, PyList>,
) -> PyResult<HashMap<String, Outgoing>> {
    request.run(notes, |engine| {
        let diagnostic = Diagnostic::of(&request, engine)?;
        let whole = settled(&request.selected(&diagnostic)?.variable(name)?, &diagnostic)?;
        let mut block = whole.clone();
        for (dim, &(start, end)) in &ranges {
            block = block.isel(dim, start..end)?;
        }
        let result = match (&diagnostic, block.len() < whole.len()) {
            (Diagnostic::TrendMap(options), _) => TrendMap::of_part(&block, options)?.to_dataset(),
            (Diagnostic::Eof(_), _) => on_all_steps(&diagnostic.of_one(&block)?, &block)?,
            (Diagnostic::Mean(_) | Diagnostic::Spread(_), true) => {
                match diagnostic.of_one(&block) {
                    // Steps without values are gaps, which Python fills in.
                    Err(error) if error.kind() == ErrorKind::EmptySelection => Dataset::new(),
                    result => result?,
                }
            }
            _ => diagnostic.of_one(&block)?,
        };
        let read = |(name, values)| Ok((name, Outgoing::of(&values, engine)?));
        outputs(&result, &diagnostic)
            .into_iter()
            .map(read)
            .collect()
    })
}

#[pyfunction]
pub(crate) fn field_test(
    request: Request,
    dims: Vec<String>,
    maps: &Bound<'_, PyDict>,
    notes: &Bound<'_, PyList>,
) -> PyResult<Outgoing> {
    let maps = maps
        .iter()
        .map(|(name, map)| Ok((name.extract::<String>()?, values_of(&map)?)));
    let maps = maps.collect::<PyResult<Vec<_>>>()?;
    request.run(notes, |engine| {
        let Diagnostic::TrendMap(options) = Diagnostic::of(&request, engine)? else {
            bail!(InvalidArgument, "only a trend map has a field test");
        };
        let parts = maps
            .into_iter()
            .map(|(name, values)| DataArray::new(name, &dims, values));
        let parts: Dataset = parts.collect::<Result<_>>()?;
        TrendMap::test_parts(&request.selected_variable()?, &options, &parts).map(Outgoing)
    })
}
