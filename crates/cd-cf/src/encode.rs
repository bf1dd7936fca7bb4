//! From labelled arrays to the flat variables of a CF file.

use std::collections::HashMap;

use cd_array::{Attribute, Coordinate, DType, DataArray, Dataset, Result, Variable, bail};

use crate::axes::{EAST, NORTH};
use crate::decode::groups;
use crate::keys::associated::{pairs, reference};
use crate::{Axes, Grid, GridKind, hint};

/// The variables that a CF file needs to hold `dataset`, each without coordinates: the reverse of
/// [`decode`](crate::decode), without packing. Values stay unread.
///
/// Coordinates, bounds, areas and grid mappings become variables that attributes point to, NaN is
/// declared as the fill value, and the arrays' `history` joins the global one.
/// Fails if two arrays disagree on a dimension or coordinate.
pub fn encode(dataset: &Dataset) -> Result<Dataset> {
    dataset.check()?;
    let dataset = &dataset.try_map(with_true_positions)?;
    let mut sizes: HashMap<String, usize> = HashMap::new();
    for array in dataset.variables() {
        sizes.extend(
            array
                .dims()
                .iter()
                .cloned()
                .zip(array.shape().iter().copied()),
        );
    }
    let mut flat: Vec<DataArray> = Vec::new();
    for (name, coord) in dataset.variables().flat_map(DataArray::coords) {
        if dataset.get(name).is_some() && coord.hints().get(hint::ROLE).is_none() {
            bail!(
                Mismatch,
                "`{name}` names both a variable and a coordinate; rename one"
            );
        }
        if dataset.get(name).is_none() && flat.iter().all(|array| array.name() != name) {
            flat.extend(coordinate(name, &with_formula(coord, dataset), &mut sizes)?);
        }
    }
    let mut attrs = dataset.attrs().clone();
    for array in dataset.variables() {
        let mut data = data_variable(array, dataset);
        let own = data.attrs_mut().remove("history");
        for line in own
            .as_ref()
            .and_then(Attribute::text)
            .unwrap_or_default()
            .lines()
        {
            if !attrs
                .text("history")
                .is_some_and(|history| history.lines().any(|l| l == line))
            {
                attrs.append("history", "\n", line);
            }
        }
        flat.push(data);
    }
    attrs.set("Conventions", "CF-1.11");
    let mut encoded: Dataset = flat.into_iter().collect();
    *encoded.attrs_mut() = attrs;
    Ok(encoded)
}

/// CF asks a rotated grid for its true latitudes and longitudes too.
fn with_true_positions(array: &DataArray) -> Result<DataArray> {
    let grid = Grid::of(array)
        .ok()
        .filter(|grid| grid.kind() == GridKind::Rotated);
    let taken = Axes::of(array).latitude().is_some()
        || ["lat", "lon"]
            .iter()
            .any(|name| array.coord(name).is_some());
    let Some(grid) = grid.filter(|_| !taken) else {
        return Ok(array.clone());
    };
    let centres = grid.centres()?;
    let mut each = [("lat", centres.lat, &NORTH), ("lon", centres.lon, &EAST)].into_iter();
    each.try_fold(array.clone(), |array, (name, values, direction)| {
        let labels = grid
            .variable(values)?
            .with_attr("standard_name", direction.standard_name);
        array.with_coord(name, labels.with_attr("units", direction.units))
    })
}

/// A parametric level keeps its formula where all the terms are saved too.
fn with_formula(coord: &Coordinate, dataset: &Dataset) -> Coordinate {
    let (mut coord, terms) = (coord.clone(), reference(coord, "formula_terms"));
    let held = |name: &str| {
        dataset
            .variables()
            .any(|array| array.name() == name || array.coord(name).is_some())
    };
    coord.attrs_mut().remove("formula_terms");
    if !terms.is_empty() && pairs(terms).iter().all(|(_, name)| held(name)) {
        coord.attrs_mut().set("formula_terms", terms);
    }
    coord
}

fn with_fill(variable: Variable) -> Variable {
    match variable.dtype() {
        DType::F32 => variable.with_attr("_FillValue", f32::NAN),
        DType::F64 => variable.with_attr("_FillValue", f64::NAN),
        _ => variable,
    }
}

fn coordinate(
    name: &str,
    coord: &Coordinate,
    sizes: &mut HashMap<String, usize>,
) -> Result<Vec<DataArray>> {
    let mut labels = coord.variable().clone();
    if coord.hints().text(hint::ROLE) == Some(hint::AREA) {
        labels = with_fill(labels);
    }
    let Some(bounds) = coord.bounds() else {
        return Ok(vec![DataArray::from_variable(name, labels)]);
    };
    let (vertices, count) = (
        &bounds.dims()[coord.dims().len()],
        bounds.shape()[coord.dims().len()],
    );
    let free = sizes.get(vertices).is_none_or(|&size| size == count);
    let dim = if free {
        vertices.clone()
    } else {
        format!("{vertices}{count}")
    };
    let mut bounds = bounds.rename_dim(vertices, &dim)?;
    sizes.insert(dim, count);
    // Bounds inherit their meaning from the coordinate.
    bounds.attrs_mut().retain(|_| false);
    let bounds = DataArray::from_variable(format!("{name}_bnds"), bounds);
    let link = if coord.hints().get(hint::CLIMATOLOGY).is_some() {
        "climatology"
    } else {
        "bounds"
    };
    Ok(vec![
        DataArray::from_variable(name, labels.with_attr(link, bounds.name())),
        bounds,
    ])
}

fn data_variable(array: &DataArray, dataset: &Dataset) -> DataArray {
    // A variable from a group goes by its own name, where no other has that.
    let own = groups::split(array.name()).1;
    let shared = dataset
        .names()
        .filter(|name| groups::split(name).1 == own)
        .count()
        > 1;
    let name = if shared {
        array.name().replace('/', "_")
    } else {
        own.to_owned()
    };
    let mut data = DataArray::from_variable(name, with_fill(array.variable().clone()));
    let attrs = data.attrs_mut();
    attrs.retain(|name| !["coordinates", "cell_measures", "grid_mapping"].contains(&name));
    if let Some(surface) = array.hints().text(hint::SURFACE) {
        attrs.set(crate::describe::MASKED_TO, surface);
    }
    let ancillary = attrs.remove("ancillary_variables");
    for name in ancillary
        .as_ref()
        .and_then(Attribute::text)
        .unwrap_or_default()
        .split_whitespace()
    {
        if dataset.get(name).is_some() {
            attrs.append("ancillary_variables", " ", name);
        }
    }
    for (name, coord) in array.coords() {
        match coord.hints().text(hint::ROLE) {
            Some(hint::AREA) => attrs.set("cell_measures", format!("area: {name}")),
            Some(hint::GRID_MAPPING) => attrs.set("grid_mapping", name),
            _ if coord.dims() == [name] => {}
            _ => attrs.append("coordinates", " ", name),
        }
    }
    for (measure, name) in pairs(reference(array, "cell_measures")) {
        if measure != "area" && dataset.get(name).is_some() {
            attrs.append("cell_measures", " ", &format!("{measure}: {name}"));
        }
    }
    data
}
