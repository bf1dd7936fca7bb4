//! The sizes of cells.

use cd_array::{DataArray, Result, Variable, bail, error};
use cd_cf::internal::{AxisCells, AxisKind, VerticalAxis};
use cd_cf::sizes;
use cd_cf::{Cf, Grid, Inputs, TimeAxis, cell_areas, data_variables, metadata};
use cd_chunking::Engine;

use crate::labelled::of_cells;

/// The variable whose cells are meant: of those that have `what`, the first with the most dimensions.
fn template(
    inputs: &Inputs<'_>,
    what: &str,
    has: impl Fn(&DataArray) -> bool,
) -> Result<DataArray> {
    let mut fitting = data_variables(inputs.dataset());
    fitting.retain(|array| has(array));
    let Some(&chosen) = fitting.iter().rev().max_by_key(|array| array.dims().len()) else {
        bail!(MissingAxis, "no variable has {what}");
    };
    if fitting
        .iter()
        .any(|other| other.dims().iter().any(|dim| !chosen.has_dim(dim)))
    {
        log::warn!(
            "the variables differ in their dimensions, and the cells are those of `{}`",
            chosen.name()
        );
    }
    Ok(chosen.clone())
}

pub(super) fn gridded(inputs: &Inputs<'_>) -> Result<DataArray> {
    template(inputs, "latitudes and longitudes", |array| {
        Grid::of(array).is_ok()
    })
}

fn layered(inputs: &Inputs<'_>) -> Result<DataArray> {
    template(inputs, "levels", |array| VerticalAxis::of(array).is_some())
}

fn measure(array: &DataArray, sizes: Variable, long_name: &str, units: &str) -> DataArray {
    metadata::derived(of_cells(array, sizes), array.name(), long_name, Some(units))
}

/// The cells along the axis of this kind.
fn axis(array: &DataArray, kind: AxisKind) -> Result<AxisCells> {
    let all = array
        .dims()
        .iter()
        .map(|dim| AxisCells::of(array, dim))
        .collect::<Result<Vec<_>>>()?;
    all.into_iter()
        .find(|axis| axis.kind() == kind)
        .ok_or_else(|| {
            let what = format!("{kind:?}").to_lowercase();
            error!(
                MissingAxis,
                "`{}` has no {what} dimension; it has {}",
                array.name(),
                array.sizes()
            )
        })
}

fn depths(array: &DataArray) -> Result<Variable> {
    let rows = axis(array, AxisKind::Latitude)?;
    Variable::new([rows.dim()], sizes::arcs(&rows)?)
}

fn areas(array: &DataArray) -> Result<Variable> {
    Ok(cell_areas(array)?.convert_units("m2")?.variable().clone())
}

/// Pressure thickness over gravity.
fn heights(array: &DataArray) -> Result<Variable> {
    let levels = axis(array, AxisKind::Vertical)?;
    let coord = levels.coord().filter(|coord| !sizes::is_nominal(coord));
    let Some(unit) = coord.and_then(sizes::pressure_unit) else {
        bail!(
            Unsupported,
            "the mass of a layer needs pressure levels, and those of `{}` are not",
            array.name()
        );
    };
    Variable::new(
        [levels.dim()],
        sizes::masses(&sizes::widths(&levels)?, &unit)?,
    )
}

/// The area over the depth, so that the two multiply to the area even on a pole.
pub(super) fn width(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let array = gridded(inputs)?;
    sizes::widths(&axis(&array, AxisKind::Longitude)?)?;
    let widths = areas(&array)?.zip_with(&depths(&array)?, |area, depth| area / depth)?;
    Ok(measure(&array, widths, "Zonal width of the cell", "m"))
}

pub(super) fn depth(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let array = gridded(inputs)?;
    Ok(measure(
        &array,
        depths(&array)?,
        "Meridional depth of the cell",
        "m",
    ))
}

pub(super) fn area(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let array = gridded(inputs)?;
    Ok(measure(&array, areas(&array)?, "Cell area", "m2"))
}

pub(super) fn height(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let array = layered(inputs)?;
    Ok(measure(
        &array,
        heights(&array)?,
        "Mass of the layer per area",
        "kg m-2",
    ))
}

pub(super) fn mass(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let array = layered(inputs)?;
    let masses = heights(&array)?
        .unread()
        .zip_with(&areas(&array)?, |height, area| height * area)?;
    Ok(measure(&array, masses, "Cell mass", "kg"))
}

pub(super) fn volume(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let array = layered(inputs)?;
    let levels = axis(&array, AxisKind::Vertical)?;
    let units = levels.coord().and_then(|coord| coord.attrs().text("units"));
    let thicknesses = DataArray::new(levels.name(), [levels.dim()], sizes::widths(&levels)?)?;
    let metres = thicknesses
        .with_attr("units", units.unwrap_or("1"))
        .convert_units("m");
    let metres =
        metres.map_err(|error| error.context("a volume needs heights or depths as levels"))?;
    let volumes = metres
        .unread()
        .zip_with(&areas(&array)?, |height, area| height * area)?;
    Ok(measure(&array, volumes, "Cell volume", "m3"))
}

pub(super) fn duration(inputs: &Inputs<'_>, _: &Engine) -> Result<DataArray> {
    let array = template(inputs, "dates", |array| {
        TimeAxis::of(array).is_ok_and(|dates| dates.dim().is_some())
    })?;
    let dates = TimeAxis::of(&array)?;
    let Some(days) = sizes::durations(&dates)? else {
        bail!(
            Metadata,
            "`{}` has no bounds, and its steps are not whole months or of one length, so their durations are not known",
            dates.name()
        );
    };
    let days = Variable::new(dates.dim(), days)?;
    Ok(measure(&array, days, "Duration of the step", "day"))
}
