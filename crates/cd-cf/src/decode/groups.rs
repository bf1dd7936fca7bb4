//! Groups: a variable `a/b/rain` sees the variables of `a/b`, of `a` and of the root.

use cd_array::{DataArray, Dataset};

/// Attributes whose words may be paths to other variables.
const REFERENCES: [&str; 5] = [
    "coordinates",
    "bounds",
    "climatology",
    "cell_measures",
    "grid_mapping",
];

/// The group of a variable, with its final `/`, and its own name.
pub(crate) fn split(name: &str) -> (&str, &str) {
    name.split_at(name.rfind('/').map_or(0, |slash| slash + 1))
}

/// The groups of `raw` that hold variables, in order.
pub(super) fn groups(raw: &Dataset) -> Vec<&str> {
    let mut groups = Vec::new();
    for (group, _) in raw.names().map(split) {
        if !groups.contains(&group) {
            groups.push(group);
        }
    }
    groups
}

/// What the variables of `group` see, under plain names: the nearest variable of each name, and
/// those that they refer to by a path (CF section 2.7).
pub(super) fn scope(raw: &Dataset, group: &str) -> Dataset {
    let mut visible: Vec<&DataArray> = raw
        .variables()
        .filter(|a| group.starts_with(split(a.name()).0))
        .collect();
    visible.sort_by_key(|array| split(array.name()).0.len());
    let mut plain = Vec::new();
    let mut next = 0;
    while let Some(&array) = visible.get(next) {
        let (own_group, name) = split(array.name());
        let mut renamed = array.clone().with_name(name);
        for attribute in REFERENCES {
            let Some(text) = array.attrs().text(attribute) else {
                continue;
            };
            let words: Vec<&str> = text.split_whitespace().collect();
            // A plain name in a variable that was reached by a path means one beside it.
            for target in words
                .iter()
                .filter_map(|word| raw.get(&resolve(own_group, word)))
            {
                if visible.iter().all(|known| known.name() != target.name()) {
                    visible.push(target);
                }
            }
            renamed.attrs_mut().set(
                attribute,
                words
                    .iter()
                    .map(|word| split(word).1)
                    .collect::<Vec<_>>()
                    .join(" "),
            );
        }
        plain.push(renamed);
        next += 1;
    }
    let mut scope: Dataset = plain.into_iter().collect();
    scope.attrs_mut().clone_from(raw.attrs());
    scope
}

/// The full name that `path` has when it is written in `group`.
fn resolve(group: &str, path: &str) -> String {
    let start = if path.starts_with('/') { "" } else { group };
    let mut parts = Vec::new();
    for part in start.split('/').chain(path.split('/')) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
