//! The global attributes of an output: where its data came from, and the command that made it.

use std::time::{SystemTime, UNIX_EPOCH};

use climate_diagnostics::array::{Attributes, Dataset};
use climate_diagnostics::cf::Calendar;

/// The input's attributes that stay true of anything computed from it.
const CREDITS: [&str; 10] = [
    "institution",
    "source",
    "references",
    "license",
    "licence",
    "source_id",
    "experiment_id",
    "variant_label",
    "acknowledgement",
    "history",
];

pub(crate) fn record(result: &mut Dataset, input: &Attributes, title: &str) {
    let attrs = result.attrs_mut();
    if attrs.get("title").is_none() {
        attrs.set("title", title);
    }
    for (name, value) in input.iter().filter(|(name, _)| CREDITS.contains(name)) {
        attrs.set(name, value.clone());
    }
    let calendar = Calendar::ProlepticGregorian;
    let seconds = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .map_or(0, |since| since.as_secs());
    let now = calendar.date(calendar.month_start(1970 * 12) + 1000 * seconds as i64);
    let words: Vec<String> = std::env::args_os()
        .skip(1)
        .map(|word| quoted(&word.to_string_lossy()))
        .collect();
    let version = env!("CARGO_PKG_VERSION");
    attrs.append(
        "history",
        "\n",
        &format!("{now:#}Z: climdiag {} (version {version})", words.join(" ")),
    );
}

/// A word as a shell would need it.
fn quoted(word: &str) -> String {
    let plain = !word.is_empty()
        && word
            .chars()
            .all(|c| c.is_alphanumeric() || "-_./,=:+".contains(c));
    if plain {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
