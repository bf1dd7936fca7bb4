//! Renaming variables, with the references to them.

use std::collections::BTreeMap;

use cd_array::{DataArray, Result, bail};

use super::{Description, KeyKind};

/// Old names with their new ones.
pub(super) type Renames = BTreeMap<String, String>;

/// The renames that give `own` the names that `theirs` has for the same things.
pub(super) fn like(own: &[&DataArray], theirs: &[&DataArray], skip: &[KeyKind]) -> Renames {
    let (ours, others) = (Description::of(own), Description::of(theirs));
    let mut pairs: Vec<(&String, &String)> = Vec::new();
    for &kind in KeyKind::ALL
        .iter()
        .filter(|&kind| !skip.contains(kind) && *kind != KeyKind::Bounds)
    {
        for (key, names) in ours.entries(kind) {
            match (names, others.entries(kind).find(|(other, _)| *other == key)) {
                ([from], Some((_, [to]))) => pairs.push((from, to)),
                (_, Some((_, targets))) if names != targets => {
                    log::warn!(
                        "`{key}` is {} here and {} there, so nothing is renamed by it",
                        names.join(" or "),
                        targets.join(" or ")
                    );
                }
                _ => {}
            }
        }
    }
    let is_sure = |(from, to): &&(&String, &String)| {
        let sure = pairs.iter().all(|(a, b)| (a == from) == (b == to));
        if !sure {
            log::warn!("`{from}` is not renamed to `{to}`, since other keys pair them otherwise");
        }
        sure
    };
    pairs
        .iter()
        .filter(|(from, to)| from != to)
        .filter(is_sure)
        .map(|&(from, to)| (from.clone(), to.clone()))
        .collect()
}

/// Fails if a new name is taken by something that keeps it.
pub(super) fn check(arrays: &[&DataArray], renames: &Renames) -> Result<()> {
    for (from, to) in renames.iter().filter(|(_, to)| !renames.contains_key(*to)) {
        // A coordinate may take the name of the dimension that it labels.
        let labels = |array: &DataArray| {
            array
                .coord(from)
                .is_none_or(|coord| coord.dims() == [to.as_str()])
                && !array.has_dim(from)
                && array.name() != from
        };
        if arrays.iter().any(|array| {
            array.name() == to || array.coord(to).is_some() || (array.has_dim(to) && !labels(array))
        }) {
            bail!(
                Mismatch,
                "`{from}` cannot be renamed to `{to}`, because that name is taken"
            );
        }
    }
    Ok(())
}

/// Applies all `renames` at once, so that two names may change places.
pub(super) fn apply(array: &DataArray, renames: &Renames) -> Result<DataArray> {
    let held: Vec<_> = renames
        .iter()
        .filter(|(from, _)| array.has_dim(from) || array.coord(from).is_some())
        .collect();
    let interim = |name: &str| format!("\0{name}");
    let mut renamed = held.iter().try_fold(array.clone(), |array, (from, _)| {
        array.rename(from, &interim(from))
    })?;
    renamed = held.iter().try_fold(renamed, |array, (from, to)| {
        array.rename(&interim(from), to)
    })?;
    let follow = |attrs: &mut cd_array::Attributes| {
        for attribute in [
            "ancillary_variables",
            "cell_measures",
            "cell_methods",
            "formula_terms",
            "grid",
            "grid_mapping",
        ] {
            let Some(text) = attrs.text(attribute) else {
                continue;
            };
            // In cell methods the names stand before the colons, and elsewhere after them.
            let suffix = if attribute == "cell_methods" { ":" } else { "" };
            let word = |word: &str| {
                word.strip_suffix(suffix)
                    .and_then(|name| renames.get(name))
                    .map_or(word.to_owned(), |to| format!("{to}{suffix}"))
            };
            let text = text
                .split_whitespace()
                .map(word)
                .collect::<Vec<_>>()
                .join(" ");
            attrs.set(attribute, text);
        }
    };
    follow(renamed.attrs_mut());
    follow(renamed.hints_mut());
    for (name, coord) in renamed.clone().coords() {
        let mut coord = coord.clone();
        follow(coord.hints_mut());
        renamed = renamed.with_coord(name, coord)?;
    }
    Ok(renamed.with_name(
        renames
            .get(array.name())
            .map_or(array.name(), String::as_str),
    ))
}

/// `array` with its bounds, and their dimension of vertices, called as in `theirs`.
pub(super) fn bounds_like(array: &DataArray, theirs: &[&DataArray]) -> Result<DataArray> {
    array
        .coords()
        .try_fold(array.clone(), |array, (name, coord)| {
            let other = theirs.iter().find_map(|other| other.coord(name));
            let (Some(own), Some(other), Some(like)) = (
                coord.bounds(),
                other,
                other.and_then(|other| other.bounds()),
            ) else {
                return Ok(array);
            };
            let [from, to] = [own, like].map(|bounds| &bounds.dims()[bounds.dims().len() - 1]);
            let mut coord = coord.clone().with_bounds(own.rename_dim(from, to)?)?;
            super::associated::bounds_name(name, other)
                .into_iter()
                .for_each(|called| coord.hints_mut().set("bounds", called));
            array.with_coord(name, coord)
        })
}
