//! What Dask must fetch for a diagnostic, and how it is cut into tasks.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

use cd_array::{Chunks, Region, bail};
use climate_diagnostics::Result;
use climate_diagnostics::cf::internal::{horizontal_dims, time_dim};
use climate_diagnostics::cf::{self};
use climate_diagnostics::prelude::*;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::{outline, outputs, settled};
use crate::diagnostic::{Diagnostic, reduction};
use crate::request::Request;
use crate::sources::Probe;
use crate::table::Exported;

/// The positions along each dimension on which a result is outlined. One would be dropped as a dimension.
const SAMPLE: usize = 2;
/// EOFs need more, to have as many cells as modes, and some with an area.
const EOF_SAMPLE: usize = 24;

/// `_core.Work`: the tasks on one variable.
#[derive(IntoPyObject)]
pub(crate) struct Work {
    name: String,
    /// For each of its stored dimensions, the positions that are needed.
    positions: Vec<Vec<usize>>,
    /// The lengths of the blocks along each dimension that is cut.
    blocks: HashMap<String, Vec<usize>>,
    outputs: Vec<String>,
}

/// `_core.Plan`.
#[derive(IntoPyObject)]
pub(crate) enum Plan {
    /// The diagnostic cannot be put off, or nothing that it reads is lazy.
    Now(Option<()>),
    /// So many steps of a reduction are best taken by themselves, before the others.
    Stage(usize),
    Later {
        outline: Exported,
        work: Vec<Work>,
        /// The data variables that no task needs whole.
        unneeded: Vec<String>,
    },
}

#[pyfunction]
pub(crate) fn plan(
    mut request: Request,
    workers: usize,
    notes: &Bound<'_, PyList>,
) -> PyResult<Plan> {
    let probes: HashMap<String, Probe> = request
        .table
        .lazy
        .iter()
        .map(|name| (name.clone(), Probe::default()))
        .collect();
    let watched = request
        .table
        .raw
        .try_map(|array| match probes.get(array.name()) {
            Some(probe) => Ok(array.with_variable(probe.watch(array)?)),
            None => Ok(array.clone()),
        });
    request.table.raw = watched.map_err(|error| crate::call::exception(notes.py(), &error))?;
    request.run(notes, |engine| {
        Planner {
            request: &request,
            probes,
            engine,
            workers,
        }
        .plan()
    })
}

struct Planner<'a> {
    request: &'a Request,
    probes: HashMap<String, Probe>,
    engine: &'a Engine,
    /// The threads of all workers.
    workers: usize,
}

impl Planner<'_> {
    fn plan(&self) -> Result<Plan> {
        let diagnostic = Diagnostic::of(self.request, self.engine)?;
        let selected = self.request.selected(&diagnostic)?;
        let lazy = selected
            .variables()
            .filter(|array| self.probes.contains_key(array.name()));
        let (mut outline, mut work) = (selected.clone(), Vec::new());
        for array in lazy {
            let array = settled(array, &diagnostic)?;
            let Some(free) = free_dims(&diagnostic, &array)? else {
                return Ok(Plan::Now(None));
            };
            if let Some(steps) = self.first_stage(&diagnostic, &array, &free)? {
                return Ok(Plan::Stage(steps));
            }
            let (positions, name) = (self.positions(&array, &free)?, array.name().to_owned());
            let blocks = self.blocks(&diagnostic, &array, &free)?;
            let outputs = if matches!(diagnostic, Diagnostic::Select) {
                vec![name.clone()]
            } else {
                outline = match diagnostic {
                    Diagnostic::Eof(_) => self.outline_of_eofs(&diagnostic, &array)?,
                    _ => outline::of(&diagnostic, &array, &free, SAMPLE)?,
                };
                outputs(&outline, &diagnostic)
                    .into_iter()
                    .map(|(name, _)| name)
                    .collect()
            };
            work.push(Work {
                name,
                positions,
                blocks,
                outputs,
            });
        }
        if work.is_empty() {
            return Ok(Plan::Now(None));
        }
        let later: Vec<String> = work.iter().flat_map(|work| work.outputs.clone()).collect();
        Ok(Plan::Later {
            outline: Exported::of(&outline, &later, self.engine)?,
            work,
            unneeded: self.unneeded(&selected)?,
        })
    }

    fn outline_of_eofs(&self, diagnostic: &Diagnostic, array: &DataArray) -> Result<Dataset> {
        let (grid, modes) = (horizontal_dims(array)?, self.request.keywords.get("modes")?);
        let len = EOF_SAMPLE.max(modes.unwrap_or(0));
        // The cells of a sample may all lack an area, where those of the whole do not.
        outline::of(diagnostic, array, &grid, len)
            .or_else(|_| outline::of(diagnostic, array, &[], 0))
    }

    /// Where a reduction takes space and time alike, the steps that come before it turns to the other.
    fn first_stage(
        &self,
        diagnostic: &Diagnostic,
        array: &DataArray,
        free: &[String],
    ) -> Result<Option<usize>> {
        let words = &self.request.keywords;
        if !matches!(diagnostic, Diagnostic::Reduce(_))
            || !free.is_empty()
            || words.text("limit").is_some()
        {
            return Ok(None);
        }
        let in_time = |(key, _): &(String, String)| {
            array
                .dim_of(key)
                .is_ok_and(|dim| Some(dim.as_str()) == time_dim(array))
        };
        let steps: Vec<bool> = words.pairs("by")?.iter().map(in_time).collect();
        let Some(turn) = steps.iter().position(|&step| step != steps[0]) else {
            return Ok(None);
        };
        let early = reduction(self.request, self.engine, ..turn)?.independent_dims(array);
        Ok(early.filter(|dims| !dims.is_empty()).map(|_| turn))
    }

    /// The stored positions that `array` reads. Along `free` they are in its order, one for each of its own.
    fn positions(&self, array: &DataArray, free: &[String]) -> Result<Vec<Vec<usize>>> {
        let (stored, probe) = (
            self.request.table.raw.variable(array.name())?,
            &self.probes[array.name()],
        );
        let corner = Region::whole(&vec![1; array.dims().len()]);
        let along = |(axis, dim): (usize, &String)| {
            let line = match array.axis(dim) {
                Some(own) => corner.with_axis(own, 0..array.shape()[own]),
                None => corner.clone(),
            };
            let regions = probe.record(array, &line)?;
            let read = regions.iter().flat_map(|region| region.axes()[axis].iter());
            if !free.contains(dim) {
                return Ok(read.collect::<BTreeSet<_>>().into_iter().collect());
            }
            let positions: Vec<usize> = read.take(line.len()).collect();
            if positions.len() < line.len() {
                bail!(
                    Unsupported,
                    "`{}` cannot be cut along `{dim}`; load it first",
                    array.name()
                );
            }
            Ok(positions)
        };
        stored.dims().iter().enumerate().map(along).collect()
    }

    fn blocks(
        &self,
        diagnostic: &Diagnostic,
        array: &DataArray,
        free: &[String],
    ) -> Result<HashMap<String, Vec<usize>>> {
        let given = self.request.keywords.pairs::<usize>("blocks")?;
        let cuts = if matches!(diagnostic, Diagnostic::Select) && given.is_empty() {
            array.chunks()
        } else {
            let mut engine = self.engine.clone().threads(self.workers);
            for (key, len) in given {
                let stored = self
                    .request
                    .table
                    .raw
                    .variables()
                    .any(|own| own.has_dim(&key));
                engine = engine.blocks(if stored { key } else { array.dim_of(&key)? }, len);
            }
            let whole: Vec<&String> = array
                .dims()
                .iter()
                .filter(|dim| !free.contains(dim))
                .collect();
            engine.partition(array, &whole)?
        };
        let lengths = |cut: &Chunks| cut.ranges().map(|block| block.len()).collect();
        let cut = array
            .dims()
            .iter()
            .zip(&cuts)
            .filter(|(dim, _)| free.contains(dim));
        Ok(cut.map(|(dim, cut)| (dim.clone(), lengths(cut))).collect())
    }

    fn unneeded(&self, selected: &Dataset) -> Result<Vec<String>> {
        let names = RefCell::new(Vec::new());
        cf::decode(&self.request.table.raw, |array| {
            if selected
                .variables()
                .all(|own| own.coord(array.name()).is_none())
            {
                names.borrow_mut().push(array.name().to_owned());
            }
            false
        })?;
        Ok(names.into_inner())
    }
}

/// The dimensions along which `diagnostic` takes each position by itself. `None` if it cannot be put off.
fn free_dims(diagnostic: &Diagnostic, array: &DataArray) -> Result<Option<Vec<String>>> {
    let all_but = |tied: &[String]| {
        array
            .dims()
            .iter()
            .filter(|dim| !tied.contains(dim))
            .cloned()
            .collect()
    };
    Ok(match diagnostic {
        Diagnostic::Select => Some(all_but(&[])),
        Diagnostic::Mean(_) | Diagnostic::Spread(_) => Some(all_but(&horizontal_dims(array)?)),
        Diagnostic::TrendMap(_) => time_dim(array).map(|time| all_but(&[time.to_owned()])),
        Diagnostic::Reduce(reduction) => reduction.independent_dims(array),
        Diagnostic::Spectrum(spectra) if spectra.by_wavenumber || spectra.other.is_some() => None,
        _ => Some(Vec::new()),
    })
}
