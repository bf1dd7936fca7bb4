//! Telling data from the pages that servers send in their place.

use std::path::Path;

use crate::{csv_in, signature};

const BINARY: [&str; 12] = [
    "nc", "nc4", "cdf", "h5", "he5", "hdf", "grb", "grb2", "grib", "grib2", "zip", "gz",
];
const TAGS: [&str; 7] = [
    "<!doctype html",
    "<html",
    "<head",
    "<body",
    "<form",
    "<script",
    "<meta ",
];

/// Whether a reply that begins with `start` is a web page. Its label alone does not say, since
/// servers call tables HTML and pages NetCDF.
pub(super) fn is_web_page(start: &[u8], content_type: Option<&str>) -> bool {
    let text = csv_in::lenient(start).to_lowercase();
    let is_markup = (text.trim_start_matches('\u{feff}').trim_start()).starts_with('<');
    let has_tags = TAGS.iter().any(|tag| text.contains(tag));
    let is_labelled = content_type.is_some_and(|label| label.to_lowercase().contains("html"));
    is_markup && (has_tags || is_labelled) || is_labelled && has_tags && csv_in::is_text(start)
}

/// Whether `start` is text, though `path` is named for a binary format.
pub(super) fn is_misplaced_text(start: &[u8], path: &Path) -> bool {
    signature::has_extension(path, &BINARY) && csv_in::is_text(start)
}

/// Whether the file is NetCDF-4, and shorter than its own header says.
pub(super) fn is_cut_off(file: &Path, length: u64) -> bool {
    let claimed = match signature::identify(file) {
        Ok(signature::Container::Hdf5 { length }) => length,
        _ => None,
    };
    claimed.is_some_and(|claimed| claimed > length)
}
