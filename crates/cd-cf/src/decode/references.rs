//! Which variables of a file describe which others.

use std::collections::HashSet;

use cd_array::{DataArray, Dataset, Variable};

use crate::axes::{EAST, NORTH, time_score};

/// The words of an attribute that lists variables.
pub(super) fn listed<'a>(array: &'a DataArray, attribute: &str) -> impl Iterator<Item = &'a str> {
    words(array.attrs().text(attribute))
}

/// Moves attributes that name other variables to the hints, since those may not be saved with it.
pub(super) fn keep_as_hints(variable: &mut Variable, attributes: &[&str]) {
    for &name in attributes {
        if let Some(value) = variable.attrs_mut().remove(name) {
            variable.hints_mut().set(name, value);
        }
    }
}

fn words(text: Option<&str>) -> impl Iterator<Item = &str> {
    text.unwrap_or_default()
        .split([' ', ',', '\n', '\t'])
        .filter(|word| !word.is_empty())
}

/// The variable that `cell_measures` gives for `area`.
pub(super) fn area_of(array: &DataArray) -> Option<&str> {
    let (_, rest) = array.attrs().text("cell_measures")?.split_once("area:")?;
    rest.split_whitespace().next()
}

/// The grid mapping, also in the form `name: x y`.
pub(super) fn grid_mapping_of(array: &DataArray) -> Option<&str> {
    listed(array, "grid_mapping")
        .next()
        .map(|name| name.trim_end_matches(':'))
}

/// The coordinates of `array`: those of its dimensions, those that it lists, and any latitude,
/// longitude or time that fits it where it would otherwise have none.
pub(super) fn coordinates_of<'a>(array: &DataArray, raw: &'a Dataset) -> Vec<&'a DataArray> {
    let fits = |other: &&DataArray| {
        other.name() != array.name() && other.dims().iter().all(|d| other.size(d) == array.size(d))
    };
    let of_dims = array
        .dims()
        .iter()
        .filter_map(|dim| raw.get(dim))
        .filter(|c| c.dims().len() == 1);
    let named = listed(array, "coordinates").chain(words(raw.attrs().text("coordinates")));
    let mut found: Vec<&DataArray> = of_dims
        .chain(named.filter_map(|name| raw.get(name)))
        .filter(fits)
        .collect();
    let tests: [fn(&DataArray) -> u8; 3] = [
        |c| NORTH.score(c.name(), c).saturating_sub(1),
        |c| EAST.score(c.name(), c).saturating_sub(1),
        |c| time_score(c.name(), c).saturating_sub(2),
    ];
    for score in tests {
        if found.iter().all(|coord| score(coord) == 0) && !array.dims().is_empty() {
            let candidates = raw
                .variables()
                .filter(fits)
                .filter(|coord| score(coord) > 0);
            found.extend(candidates.max_by_key(|coord| score(coord)));
        }
    }
    found
}

/// The names of the variables that only describe others.
pub(super) fn descriptive(raw: &Dataset) -> HashSet<&str> {
    let mut names = HashSet::new();
    for array in raw.variables() {
        names.extend(
            ["bounds", "climatology"]
                .iter()
                .filter_map(|name| array.attrs().text(name)),
        );
        names.extend(grid_mapping_of(array));
        if array.dims() == [array.name()] || array.attrs().get("grid_mapping_name").is_some() {
            names.insert(array.name());
        } else {
            names.extend(coordinates_of(array, raw).into_iter().map(DataArray::name));
        }
    }
    names
}

/// The names of the variables that can be analysed, but are not what the file is about.
pub(super) fn supporting(raw: &Dataset) -> HashSet<&str> {
    let mut names = HashSet::new();
    for array in raw.variables() {
        for attribute in ["cell_measures", "ancillary_variables", "formula_terms"] {
            names.extend(listed(array, attribute).filter(|&name| name != array.name()));
        }
        let lower = array.name().to_lowercase();
        if ["_bnds", "_bounds"]
            .iter()
            .any(|suffix| lower.ends_with(suffix))
        {
            names.insert(array.name());
        }
    }
    names
}
