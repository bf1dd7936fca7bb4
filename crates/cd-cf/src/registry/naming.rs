//! Names that follow the cell methods.

use cd_array::Variable;

use super::CfVariable;
use crate::axes::{EAST, NORTH, time_score, vertical_score};
use crate::cell_methods;

pub(super) fn after(variable: &CfVariable, along: &str, method: &str) -> CfVariable {
    let (way, place) = match along {
        "longitude" => ("zonal", along),
        "latitude" => ("meridional", along),
        "vertical" => (along, "level"),
        other => (other, other),
    };
    // `{}` stands for the old name, and the flag says whether it is still the same quantity.
    let (form, same) = match method {
        "mean" | "median" => (format!("{way}-{method} {{}}"), true),
        "minimum" | "maximum" => (format!("{way} {method} of {{}}"), true),
        "cumulative mean" => (format!("cumulative {way}-mean {{}}"), true),
        "cumulative integral" => (format!("cumulative {way} integral of {{}}"), false),
        "cumulative anomaly" => (format!("{{}} less its cumulative {way} mean"), false),
        "anomaly" => (format!("{{}} less its {way} mean"), false),
        "sum" | "integral" | "variance" | "range" | "standard_deviation" => {
            (format!("{way} {} of {{}}", method.replace('_', " ")), false)
        }
        "argmin" => (format!("{place} of minimum {{}}"), false),
        "argmax" => (format!("{place} of maximum {{}}"), false),
        "argzero" => (format!("{place} of zero {{}}"), false),
        "centroid" => (format!("centroid {place} of {{}}"), false),
        "timescale" => ("e-folding time of {}".to_owned(), false),
        "autocorrelation" | "histogram" => (format!("{method} of {{}}"), false),
        _ => return variable.clone(),
    };
    let (before, behind) = form.rsplit_once("{}").unwrap_or_default();
    let long_name = format!("{before}{}{behind}", in_a_phrase(variable.long_name()));
    match same {
        true => variable.clone().with_long_name(long_name),
        false => CfVariable::new(variable.name()).with_long_name(long_name),
    }
}

/// A name without the capitals that only mark it as a title. `SST` keeps its own.
pub(crate) fn in_a_phrase(name: &str) -> String {
    let is_titled = |word: &str| {
        word.len() > 2
            && word
                .trim_end_matches(',')
                .split('-')
                .all(|part| part.chars().skip(1).all(char::is_lowercase))
    };
    let words: Vec<&str> = name.split(' ').collect();
    if words.len() > 1 && !name.contains(char::is_lowercase) {
        let each = words.iter().map(|word| {
            if word.len() > 3 {
                word.to_lowercase()
            } else {
                (*word).to_owned()
            }
        });
        return each.collect::<Vec<_>>().join(" ");
    }
    // What follows a comma was often added to a title, as `, anomaly` is.
    let clause = words.iter().position(|word| word.ends_with(','));
    let clause = clause.map_or(words.len(), |last| last + 1);
    let titled = |words: &[&str]| {
        words
            .iter()
            .all(|word| word.len() < 4 || word.starts_with(char::is_uppercase))
    };
    let reach = [words.len(), clause]
        .into_iter()
        .find(|&end| titled(&words[..end]));
    let each = words.iter().enumerate().map(|(place, &word)| {
        match is_titled(word) && place < reach.unwrap_or(1) {
            true => word.to_lowercase(),
            false => word.to_owned(),
        }
    });
    each.collect::<Vec<_>>().join(" ")
}

/// The key that the name of a dimension suggests, or else that name.
fn key_of(name: &str) -> &str {
    let bare = Variable::scalar(0);
    match name {
        _ if NORTH.score(name, &bare) > 0 => "latitude",
        _ if EAST.score(name, &bare) > 0 => "longitude",
        _ if time_score(name, &bare) > 0 => "time",
        _ if vertical_score(name, &bare) > 0 => "vertical",
        other => other,
    }
}

/// `known` after those cell methods of `variable` that made it something else. A mean over a
/// dimension that is still there only says how each cell was sampled.
pub(super) fn after_cell_methods(known: CfVariable, variable: &Variable) -> CfVariable {
    let kept: Vec<&str> = variable.dims().iter().map(|dim| key_of(dim)).collect();
    let has_area = kept.iter().any(|key| !["time", "vertical"].contains(key));
    let mut done: Vec<(&str, &str)> = Vec::new();
    for step in cell_methods::parse(variable.attrs()) {
        let mut keys: Vec<&str> = step.names.iter().map(|name| key_of(name)).collect();
        if keys.contains(&"latitude") && keys.contains(&"longitude") {
            keys.retain(|key| !["latitude", "longitude"].contains(key));
            keys.push("area");
        }
        // CF has no words for an integral or an anomaly, so the comment gives them.
        let commented = after(&known, "", step.comment) != known;
        let remains = |key: &str| kept.contains(&key) || (key == "area" && has_area);
        for key in keys.into_iter().filter(|key| commented || !remains(key)) {
            let pair = (key, if commented { step.comment } else { step.method });
            if !done.contains(&pair) {
                done.push(pair);
            }
        }
    }
    done.into_iter()
        .fold(known, |known, (key, method)| after(&known, key, method))
}

#[cfg(test)]
mod tests {
    use super::in_a_phrase;

    #[test]
    fn a_title_loses_its_capitals_whatever_was_added_to_it() {
        assert_eq!(
            in_a_phrase("Sea Surface Temperature, anomaly from Reynolds"),
            "sea surface temperature, anomaly from Reynolds"
        );
        assert_eq!(in_a_phrase("Pressure near Darwin"), "pressure near Darwin");
    }
}
