//! The EOFs of a labelled array.

use std::ops::Range;

use cd_array::{DType, DataArray, Dataset, ErrorKind, Result, Values, Variable, bail};
use cd_units::Unit;
use ndarray::{Array2, ArrayView2, Axis};

use super::cycle::Cycle;
use super::labels::{named, over, product, units};
use super::pairing::require_same_cells;
use super::space::{other_dims, steps_first, steps_with_values, weights, with_one_step};
use super::steps::Along;
use crate::eof::{Field, project};
use crate::labelled::metadata::mark_difference;
use crate::labelled::one_level;
use crate::{EofKind, EofModes, EofOptions};

const MODE: &str = "mode";

/// The result of [`Variability::eofs`](crate::Variability::eofs), along `mode`, which counts from 1.
///
/// [`EofModes`] says how each quantity is scaled.
#[derive(Clone, Debug)]
pub struct Eofs {
    /// What was analysed, and its dimension of steps.
    input: DataArray,
    dim: String,
    cycle: Cycle,
    options: EofOptions,
    modes: EofModes,
    pattern: DataArray,
    pc: DataArray,
    variance: DataArray,
    variance_fraction: DataArray,
    north_error: Option<DataArray>,
}

impl Eofs {
    pub(super) fn of(array: &DataArray, options: &EofOptions) -> Result<Self> {
        let array = one_level::prepare(array)?;
        // Empty steps take a pass to find, so they are sought only once they have spoilt every cell.
        match Self::of_all_steps(&array, options) {
            Err(error) if error.kind() == ErrorKind::EmptySelection => {
                let dim = Along::of(&array, options.along.as_deref())?.dim;
                let kept = steps_with_values(&array, &dim, &options.engine)?;
                match array.size(&dim).unwrap_or(0) - kept.len() {
                    _ if kept.is_empty() => bail!(
                        EmptySelection,
                        "every value of `{}` is missing",
                        array.name()
                    ),
                    0 => return Err(error),
                    empty => log::warn!("{empty} steps have no values, and are left out"),
                }
                Self::of_all_steps(&array.isel(&dim, kept)?, options)
            }
            result => result,
        }
    }

    fn of_all_steps(array: &DataArray, options: &EofOptions) -> Result<Self> {
        let along = Along::of(array, options.along.as_deref())?;
        let space = other_dims(array, &along.dim);
        if space.is_empty() {
            bail!(
                MissingAxis,
                "EOFs need a field, but `{}` is one series",
                array.name()
            );
        }
        if array.has_dim(MODE) {
            bail!(
                InvalidArgument,
                "the result needs a dimension `{MODE}`, but that name is taken"
            );
        }
        let cycle = Cycle::of(&along, options.keep_cycle)?;
        let field = Field {
            values: steps_first(array, &along.dim, &space)?,
            phases: cycle.phases.clone(),
            weights: weights(array, &along.dim, options.weights)?,
        };
        let modes = EofModes::of(&field, options)?;
        if modes.n_dropped() > 0 {
            log::warn!(
                "{} of {} cells have gaps or no values, and are left out",
                modes.n_dropped(),
                field.weights.len()
            );
        }

        let shape = [&[modes.variances().len()], &field.values.shape()[1..]].concat();
        let values = Values::from_shape_vec(&shape, modes.patterns().iter().copied().collect())?;
        let values = Variable::new([&[MODE.to_owned()], &space[..]].concat(), values)?;
        let pattern = over(array, std::slice::from_ref(&along.dim), values)?;
        let what = match options.kind {
            EofKind::Plain => "EOFs",
            EofKind::Varimax => "Rotated EOFs",
            EofKind::Teleconnections => "Teleconnections",
        };
        let mut pattern = numbered(named(pattern, "pattern", what, units(array)))?;
        if let Some(cells) = modes.base_cells() {
            pattern = with_base_cells(pattern, cells)?;
        }
        let by_mode = |values: &[f64], name, what, units| {
            let values = Variable::new([MODE], values.to_vec())?.with_metadata_of(array);
            numbered(named(array.with_variable(values), name, what, units))
        };
        let analysed = if options.standardize {
            Some("1")
        } else {
            units(array)
        };
        let squared = product(analysed, analysed, 1);
        let mut variance = by_mode(
            modes.variances(),
            "variance",
            "Explained variance",
            squared.as_deref(),
        )?;
        mark_difference(&mut pattern, units(array));
        mark_difference(&mut variance, analysed);
        let north = |errors| {
            by_mode(
                errors,
                "north_error",
                "Sampling error of the share in the variance",
                Some("1"),
            )
        };
        Ok(Self {
            pattern,
            pc: components(array, &along.dim, modes.pcs())?,
            variance,
            variance_fraction: by_mode(
                modes.variance_fractions(),
                "variance_fraction",
                "Share in the variance",
                Some("1"),
            )?,
            north_error: modes.north_errors().map(north).transpose()?,
            input: array.clone(),
            dim: along.dim,
            cycle,
            options: options.clone(),
            modes,
        })
    }

    /// The patterns, in the units of the data: the anomaly that goes with a component of 1.
    ///
    /// Teleconnections have coordinates such as `base_lat` that place their base cells.
    pub fn pattern(&self) -> &DataArray {
        &self.pattern
    }

    /// The principal components, of unit variance.
    pub fn pc(&self) -> &DataArray {
        &self.pc
    }

    /// The variance that each mode explains, as a mean over the area.
    pub fn variance(&self) -> &DataArray {
        &self.variance
    }

    /// Each mode's share of the whole variance.
    pub fn variance_fraction(&self) -> &DataArray {
        &self.variance_fraction
    }

    /// The [sampling error](EofModes::north_errors) of each share, for plain EOFs.
    pub fn north_error(&self) -> Option<&DataArray> {
        self.north_error.as_ref()
    }

    /// The same numbers as plain matrices, with the cells in row-major order.
    pub fn modes(&self) -> &EofModes {
        &self.modes
    }

    /// Whether a mean annual cycle was removed, rather than the mean alone.
    pub fn removed_cycle(&self) -> bool {
        self.cycle.len() > 1
    }

    /// The arrays, under the names of their methods.
    pub fn to_dataset(&self) -> Dataset {
        // The pattern's scalar time would clash with the axis of the components.
        let along = self
            .pc
            .coords()
            .filter(|(_, coord)| coord.has_dim(&self.dim));
        let pattern = along.fold(self.pattern.clone(), |pattern, (name, _)| {
            pattern.without_coord(name)
        });
        let all = [&pattern, &self.pc, &self.variance_fraction, &self.variance];
        all.into_iter().chain(&self.north_error).cloned().collect()
    }

    /// The components of `other`, less the mean or the mean cycle of the data that made the EOFs.
    ///
    /// Those data, which are read once more, give [`pc`](Self::pc). Fails as
    /// [`project_anomalies`](Self::project_anomalies) does, and for a part of the year that they lack.
    pub fn project(&self, other: &DataArray) -> Result<DataArray> {
        self.projected(other, true)
    }

    /// The components of `anomalies`, from which nothing is removed.
    ///
    /// A step is missing if it has a gap in a cell that the modes use, and a single map gives one
    /// number for each mode. Fails if the grid or the units differ from those of the EOFs.
    pub fn project_anomalies(&self, anomalies: &DataArray) -> Result<DataArray> {
        self.projected(anomalies, false)
    }

    fn projected(&self, other: &DataArray, less_mean: bool) -> Result<DataArray> {
        let (space, engine) = (other_dims(&self.input, &self.dim), &self.options.engine);
        let mut other = one_level::prepare(other)?;
        let single = other.dims().len() == space.len() && !other.has_dim(&self.dim);
        if single {
            other = with_one_step(&other, &self.dim)?;
        }
        let steps: Vec<&String> = other
            .dims()
            .iter()
            .filter(|dim| !space.contains(dim))
            .collect();
        let ([dim], true) = (
            &steps[..],
            space
                .iter()
                .all(|dim| other.size(dim) == self.input.size(dim)),
        ) else {
            bail!(
                Mismatch,
                "the EOFs are of {}, which does not fit {}",
                self.input.sizes(),
                other.sizes()
            );
        };
        require_same_cells(&self.input, &other, &self.dim)?;
        if let (Some(own), Some(theirs)) = (units(&self.input), units(&other))
            && own != theirs
            && !matches!((Unit::parse(own), Unit::parse(theirs)), (Ok(a), Ok(b)) if a == b)
        {
            bail!(
                Units,
                "the EOFs are in {own}, but `{}` is in {theirs}; convert it first",
                other.name()
            );
        }
        let mut pcs = project(&self.modes, &steps_first(&other, dim, &space)?, engine)?;
        if less_mean {
            let phases = self.cycle.phases_of(&Along::of(&other, Some(dim))?)?;
            // Projection is linear, so the means can be taken from the components instead.
            let raw = project(
                &self.modes,
                &steps_first(&self.input, &self.dim, &space)?,
                engine,
            )?;
            let mut means = Array2::zeros((raw.nrows(), self.cycle.len()));
            for (step, &phase) in self.cycle.phases.iter().enumerate() {
                means
                    .column_mut(phase)
                    .assign(&(&raw.column(step) - &self.modes.pcs().column(step)));
            }
            pcs -= &means.select(Axis(1), &phases);
        }
        let pcs = components(&other, dim, pcs.view())?;
        if single { pcs.isel(dim, 0) } else { Ok(pcs) }
    }

    /// The anomalies that the first `modes` explain, computed as they are read.
    ///
    /// Fails with `InvalidArgument` for no modes, or more than there are.
    pub fn reconstruct(&self, modes: usize) -> Result<DataArray> {
        self.modes.require(modes)?;
        let term = |mode: usize| {
            let [pc, pattern] = [&self.pc, &self.pattern].map(|own| own.unread().isel(MODE, mode));
            pc?.zip_with(&pattern?, |pc, pattern| pc * pattern)
        };
        let values = sum(0..modes, &term)?
            .transpose(self.input.dims())?
            .with_metadata_of(&self.input);
        let what = format!("Modes 1 to {modes}");
        let mut result = named(
            self.input.with_variable(values),
            self.input.name(),
            &what,
            units(&self.input),
        );
        mark_difference(&mut result, units(&self.input));
        Ok(result)
    }
}

/// Adds by halves, so that many unread terms do not nest deeply.
fn sum(terms: Range<usize>, term: &dyn Fn(usize) -> Result<Variable>) -> Result<Variable> {
    let middle = terms.start.midpoint(terms.end);
    match terms.len() {
        1 => term(terms.start),
        _ => sum(terms.start..middle, term)?.zip_with(&sum(middle..terms.end, term)?, |a, b| a + b),
    }
}

fn numbered(array: DataArray) -> Result<DataArray> {
    let numbers: Vec<i32> = (1..).take(array.size(MODE).unwrap_or(0)).collect();
    array.with_coord(
        MODE,
        Variable::new([MODE], numbers)?.with_attr("long_name", "Mode"),
    )
}

/// `pcs`, by mode and step, on the steps of `array`.
fn components(array: &DataArray, dim: &str, pcs: ArrayView2<'_, f64>) -> Result<DataArray> {
    let values = Variable::new([dim, MODE], pcs.t().as_standard_layout().into_owned())?
        .with_metadata_of(array);
    numbered(named(
        array.with_variable(values),
        "pc",
        "Principal components",
        Some("1"),
    ))
}

/// Adds the label of each mode's base cell in every coordinate of the grid.
fn with_base_cells(mut pattern: DataArray, cells: &[usize]) -> Result<DataArray> {
    let map = pattern.isel(MODE, 0)?;
    for (name, coord) in map
        .coords()
        .filter(|(_, coord)| !coord.dims().is_empty() && coord.dtype() != DType::Text)
    {
        let labels = map
            .variable()
            .zip_with(coord, |_, label| label)?
            .to_vec::<f64>()?;
        let labels: Vec<f64> = cells.iter().map(|&cell| labels[cell]).collect();
        let mut labels =
            Variable::new([MODE], labels)?.with_attr("long_name", format!("Base cell's {name}"));
        if let Some(units) = coord.attrs().text("units") {
            // With units of latitude or longitude, it would be taken for an axis of the pattern.
            labels.attrs_mut().set(
                "units",
                if units.starts_with("degree") {
                    "degree"
                } else {
                    units
                },
            );
        }
        pattern = pattern.with_coord(format!("base_{name}"), labels)?;
    }
    Ok(pattern)
}
