//! Decoding each group of a store in its own scope.

use cd_array::{DataArray, Dataset, Result};

/// The group of a variable, with its final slash, and the name within it.
fn split(path: &str) -> (&str, &str) {
    path.split_at(path.rfind('/').map_or(0, |slash| slash + 1))
}

/// As [`cd_cf::decode`], for variables called `group/name`. Each finds its coordinates in its own
/// group, or else in the nearest one above (CF 2.7.1).
pub(crate) fn decode(raw: &Dataset, wanted: impl Fn(&DataArray) -> bool) -> Result<Dataset> {
    let mut groups: Vec<&str> = raw.names().map(|path| split(path).0).chain([""]).collect();
    groups.sort_unstable();
    groups.dedup();
    let mut arrays = Vec::new();
    for &group in &groups {
        // Sorted, a group follows those above it, so its own variables replace theirs.
        let above = groups.iter().filter(|outer| group.starts_with(**outer));
        let visible = above.flat_map(|&outer| {
            let members = raw.variables().filter(move |a| split(a.name()).0 == outer);
            members.map(|array| array.clone().with_name(split(array.name()).1))
        });
        let mut scope: Dataset = visible.collect();
        scope.attrs_mut().clone_from(raw.attrs());
        let path = |array: &DataArray| format!("{group}{}", array.name());
        let decoded = cd_cf::decode(&scope, |array| raw.get(&path(array)).is_some_and(&wanted))?;
        arrays.extend(decoded.variables().map(|a| a.clone().with_name(path(a))));
    }
    let mut dataset: Dataset = arrays.into_iter().collect();
    dataset.attrs_mut().clone_from(raw.attrs());
    dataset.attrs_mut().remove("coordinates");
    Ok(dataset)
}
