//! The variables that another one refers to.

use cd_array::{Coordinate, DataArray, Result, Variable, bail};

use crate::hint;

/// The names that a variable refers to, by the attribute that does so.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Associated {
    /// Quality flags, errors and counts.
    pub ancillary_variables: Vec<String>,
    /// The bounds of a coordinate.
    pub bounds: Vec<String>,
    /// Cell areas and volumes.
    pub cell_measures: Vec<String>,
    /// The coordinates other than those of the dimensions.
    pub coordinates: Vec<String>,
    /// The map projection or rotation.
    pub grid_mapping: Vec<String>,
    /// The grid topology of the SGRID conventions.
    pub grid: Vec<String>,
    /// Those of the names above that are not there, such as an area that is kept in another file.
    pub absent: Vec<String>,
}

/// An attribute that refers to variables. Decoding moves most of them to the hints.
pub(crate) fn reference<'a>(variable: &'a Variable, attribute: &str) -> &'a str {
    let text = variable.attrs().text(attribute);
    text.or(variable.hints().text(attribute))
        .unwrap_or_default()
}

/// The pairs of an attribute such as `area: areacello volume: volcello`.
pub(crate) fn pairs(text: &str) -> Vec<(&str, &str)> {
    let parts: Vec<&str> = text.split(':').collect();
    let each = parts.windows(2).map(|pair| {
        pair[0]
            .split_whitespace()
            .last()
            .zip(pair[1].split_whitespace().next())
    });
    each.flatten().collect()
}

fn with_role<'a>(array: &'a DataArray, role: &'a str) -> impl Iterator<Item = &'a str> {
    let coords = array
        .coords()
        .filter(move |(_, coord)| coord.hints().text(hint::ROLE) == Some(role));
    coords.map(|(name, _)| name)
}

/// Each cell measure of `array` with the name of its variable.
pub(super) fn measures(array: &DataArray) -> Vec<(&str, &str)> {
    let mut measures: Vec<(&str, &str)> = with_role(array, hint::AREA)
        .map(|name| ("area", name))
        .collect();
    let attached = !measures.is_empty();
    measures.extend(
        pairs(reference(array, "cell_measures"))
            .into_iter()
            .filter(|(measure, _)| !(attached && *measure == "area")),
    );
    measures
}

pub(super) fn grid_mappings(array: &DataArray) -> Vec<&str> {
    let attached: Vec<&str> = with_role(array, hint::GRID_MAPPING).collect();
    match reference(array, "grid_mapping") {
        _ if !attached.is_empty() => attached,
        text if text.contains(':') => pairs(text).into_iter().map(|(name, _)| name).collect(),
        text => text.split_whitespace().collect(),
    }
}

/// The name that the bounds of a coordinate had in their file, or else will have in one.
pub(super) fn bounds_name(name: &str, coord: &Coordinate) -> Option<String> {
    let bounds = coord
        .bounds()
        .filter(|bounds| bounds.hints().get(hint::INFERRED).is_none());
    bounds.map(|_| {
        coord
            .hints()
            .text("bounds")
            .map_or_else(|| format!("{name}_bnds"), str::to_owned)
    })
}

impl Associated {
    pub(super) fn of(arrays: &[&DataArray], name: &str) -> Result<Self> {
        let words = |variable: &Variable, attribute| {
            reference(variable, attribute)
                .split_whitespace()
                .map(str::to_owned)
                .collect::<Vec<_>>()
        };
        let mut found = Self::default();
        let variable: &Variable =
            if let Some(array) = arrays.iter().find(|array| array.name() == name) {
                let auxiliary = array.coords().filter(|(own, coord)| {
                    coord.dims() != [*own] && coord.hints().get(hint::ROLE).is_none()
                });
                found.coordinates = auxiliary.map(|(own, _)| own.to_owned()).collect();
                found.cell_measures = measures(array)
                    .into_iter()
                    .map(|(_, own)| own.to_owned())
                    .collect();
                found.grid_mapping = grid_mappings(array)
                    .into_iter()
                    .map(str::to_owned)
                    .collect();
                array
            } else if let Some(coord) = arrays.iter().find_map(|array| array.coord(name)) {
                found.bounds.extend(bounds_name(name, coord));
                if found.bounds.is_empty() {
                    found.bounds = words(coord, "bounds");
                    found.absent.clone_from(&found.bounds);
                }
                coord
            } else {
                bail!(UnknownName, "there is no variable or coordinate `{name}`");
            };
        found.ancillary_variables = words(variable, "ancillary_variables");
        found.grid = words(variable, "grid");
        let held = |name: &&String| {
            arrays
                .iter()
                .any(|array| array.name() == *name || array.coord(name).is_some())
        };
        let named = [
            &found.ancillary_variables,
            &found.cell_measures,
            &found.grid_mapping,
            &found.grid,
        ];
        let absent: Vec<String> = named
            .into_iter()
            .flatten()
            .filter(|name| !held(name))
            .cloned()
            .collect();
        found.absent.extend(absent);
        Ok(found)
    }
}
