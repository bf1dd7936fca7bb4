//! Decoding coordinates and their bounds.

use cd_array::{Coordinate, DataArray, Dataset, Result, Variable};

use super::values::{self, Use};
use crate::axes::{Direction, EAST, NORTH, vertical_score};
use crate::{Axes, TimeAxis, TimeUnits, convert, hint};

/// A raw variable as a coordinate. One along at most one dimension is read; a larger one is not.
pub(super) fn decode(raw: &DataArray, file: &Dataset) -> Result<Coordinate> {
    let name = raw.name();
    let settle = |variable: &Variable| {
        let decoded = values::decode(variable, Use::Labels)?;
        if raw.dims().len() > 1 {
            Ok(decoded)
        } else {
            decoded.load()
        }
    };
    let mut labels = settle(raw)?;
    super::references::keep_as_hints(&mut labels, &["bounds", "formula_terms"]);
    let mut coord = Coordinate::from(labels);
    let structural = [
        "climatology",
        "coordinates",
        "cell_measures",
        "grid_mapping",
    ];
    coord.attrs_mut().retain(|name| !structural.contains(&name));
    convert::respell(name, coord.attrs_mut());
    let climatology = raw
        .attrs()
        .text("climatology")
        .filter(|name| file.get(name).is_some());
    if climatology.is_some() {
        coord.hints_mut().set(hint::CLIMATOLOGY, 1_u8);
    }
    let Some(wanted) = climatology.or(raw.attrs().text("bounds")) else {
        return Ok(coord);
    };
    match file.get(wanted).map(|bounds| shaped_for(bounds, raw)) {
        Some(Some(bounds)) => return coord.with_bounds(settle(&bounds)?),
        Some(None) => log::warn!("the bounds `{wanted}` do not fit `{name}`, and are passed over"),
        None => log::warn!("the bounds `{wanted}` are named but absent, and are passed over"),
    }
    Ok(coord)
}

/// Bounds with the vertices last, and without the time dimension that merging tools add to them.
fn shaped_for(bounds: &Variable, coord: &Variable) -> Option<Variable> {
    let extra: Vec<&String> = bounds
        .dims()
        .iter()
        .filter(|dim| !coord.has_dim(dim))
        .collect();
    let (vertices, spurious) = extra.split_last()?;
    let once = spurious
        .iter()
        .try_fold(bounds.clone(), |bounds, dim| bounds.isel(dim, 0))
        .ok()?;
    let shaped = once
        .transpose(&[coord.dims(), &[(*vertices).clone()]].concat())
        .ok()?;
    (shaped.shape().starts_with(coord.shape()) && shaped.size(vertices) >= Some(2))
        .then_some(shaped)
}

/// The array with its latitude and longitude in degrees, and labelled as CF asks.
pub(super) fn with_plain_positions(mut array: DataArray) -> Result<DataArray> {
    // Levels that are known only by the name of their dimension are counted from 0.
    for (dim, &len) in array
        .dims()
        .to_vec()
        .iter()
        .zip(array.shape().to_vec().iter())
    {
        let labelled = array
            .coords()
            .any(|(name, coord)| name == dim || coord.dims() == [dim.as_str()]);
        if !labelled && len > 1 && vertical_score(dim, &Variable::scalar(0)) > 0 {
            array = array.with_axis(dim, (0..len as i32).collect::<Vec<_>>())?;
        }
    }
    let axes = Axes::of(&array);
    for (name, direction) in [(axes.latitude(), &NORTH), (axes.longitude(), &EAST)] {
        if let Some(name) = name {
            let coord = in_degrees(&unmoving(array.require_coord(name)?)?, direction)?;
            array = array.with_coord(name, coord)?;
        }
    }
    Ok(array)
}

/// A position without the leading time dimension that WRF gives it, unless the grid moves.
fn unmoving(coord: &Coordinate) -> Result<Coordinate> {
    if let ([dim, _, _], Some(last)) = (
        coord.dims(),
        coord.shape().first().and_then(|len| len.checked_sub(1)),
    ) {
        let first = coord.isel(dim, 0)?;
        if first.difference(&coord.isel(dim, last)?)?.is_none() {
            return Ok(first);
        }
    }
    Ok(coord.clone())
}

fn in_degrees(coord: &Coordinate, direction: &Direction) -> Result<Coordinate> {
    let mut coord = match coord.attrs().text("units") {
        Some(units) if units.to_lowercase().starts_with("rad") => coord.try_map(|variable| {
            let mut degrees = variable.map(f64::to_degrees)?;
            degrees.attrs_mut().remove("units");
            Ok(degrees)
        })?,
        _ => coord.clone(),
    };
    coord.attrs_mut().set("units", direction.units);
    coord
        .attrs_mut()
        .set("standard_name", direction.standard_name);
    Ok(coord)
}

/// The array with its steps dated, in units that every reader takes alike.
pub(super) fn with_plain_time(mut array: DataArray) -> Result<DataArray> {
    let axes = Axes::of(&array);
    let Some(name) = axes.time() else {
        return Ok(array);
    };
    let mut coord = array.require_coord(name)?.clone();
    if !coord.attrs().text("units").is_some_and(TimeUnits::is_date) {
        let Some(dated) = super::digits::dated(name, &coord)? else {
            return Ok(array);
        };
        array = array.with_coord(name, dated.clone())?;
        coord = dated;
    }
    let stamps = coord.to_vec::<f64>()?;
    let dated: Vec<usize> = (0..stamps.len()).filter(|&i| !stamps[i].is_nan()).collect();
    if let ([dim], undated @ 1..) = (coord.dims(), stamps.len() - dated.len()) {
        log::warn!("{undated} steps of `{name}` have no date, and are left out");
        array = array.isel(dim, dated)?;
    }
    let coord = array.require_coord(name)?;
    let axis = match TimeAxis::from_coordinate(name, coord) {
        Ok(axis) => axis,
        Err(error) => {
            log::warn!("`{name}` stays a plain coordinate: {error}");
            return Ok(array);
        }
    };
    report_assumptions(name, coord, &axis)?;
    let mut plain = axis.steadied().to_coordinate()?;
    if plain.attrs().text("standard_name").is_none() {
        plain.attrs_mut().set("standard_name", "time");
    }
    // NEMO labels its time dimension with zeros, which would hide the dates from other tools.
    let bare = |dim: &&String| {
        *dim != name
            && array
                .coord(dim)
                .is_some_and(|own| own.attrs().text("units").is_none())
    };
    match plain.dims().iter().find(bare).cloned() {
        Some(dim) => array.without_coord(name).with_coord(dim, plain),
        None => array.with_coord(name, plain),
    }
}

fn report_assumptions(name: &str, coord: &Coordinate, axis: &TimeAxis) -> Result<()> {
    if axis.units().steps_by_months() {
        log::warn!(
            "`{name}` is in `{}`, which is read as calendar months",
            axis.units()
        );
    }
    if axis.calendar().has_leap_years() && axis.extent().is_some_and(|d| d.start().year() == 0) {
        log::warn!("`{name}` is in year 0, which marks a climatology");
    }
    if coord.bounds().is_none() || axis.climatology_extent().is_some() {
        return Ok(());
    }
    let stamped = TimeAxis::from_coordinate(name, &coord.variable().clone().into())?;
    match axis
        .spans()
        .filter(|spans| spans.iter().all(|[start, end]| start < end))
    {
        None => log::warn!("bounds of `{name}` that are empty or miss their step are passed over"),
        Some(spans)
            if spans
                .iter()
                .zip(stamped.instants())
                .any(|(span, &t)| span[1] == t) =>
        {
            log::warn!(
                "`{name}` is stamped at the end of each step; steps are dated at their middle"
            )
        }
        Some(_) => {}
    }
    Ok(())
}
