//! The units of columns that give them neither in their heading nor below it.
//!
//! Stations are often archived in tenths, which would otherwise pass for whole degrees.

use cd_array::Attributes;
use cd_units::Unit;

use super::heading;
use super::table::Table;

/// The elements of GHCN-Daily that its station files hold in tenths, and their whole units.
const GHCN_TENTHS: [(&str, &str); 6] = [
    ("TMAX", "degC"),
    ("TMIN", "degC"),
    ("TAVG", "degC"),
    ("TOBS", "degC"),
    ("PRCP", "mm"),
    ("AWND", "m/s"),
];

/// Quantities after which a length is the height or depth of the instrument.
const NO_LENGTHS: [&str; 4] = ["temperat", "speed", "humidity", "moisture"];

/// Gives the column `name` the meaning and units that a line above the table states, as in
/// `17-21 TG : mean temperature in 0.1 °C`, and turns its `values` into whole units, unless units are assumed for them.
pub(super) fn apply(
    table: &Table<'_>,
    name: &str,
    attrs: &mut Attributes,
    values: &mut [f64],
    has_assumed_units: bool,
) {
    if attrs.get("units").is_some() {
        return;
    }
    let Some(entry) = table.preamble.iter().find_map(|line| entry(line, name)) else {
        return warn_of_tenths(table, name, values);
    };
    let entry = entry.replace("&#176;", "°").replace('º', "°");
    // KNMI's code for a trace of rain or sunshine.
    if (entry.contains("-1 for <") || entry.contains("-1 voor <")) && values.contains(&-1.0) {
        log::warn!("-1 in `{name}` stands for too little to measure, and is read as 0");
        values
            .iter_mut()
            .filter(|value| **value == -1.0)
            .for_each(|value| *value = 0.0);
    }
    // Of an entry in two languages, the one whose units are known counts.
    match entry.split(" / ").find_map(measure) {
        Some((meaning, parts, units)) => {
            let stated = format!(
                "`{name}` is in {} {units} by the lines above the table",
                1.0 / parts
            );
            if parts > 1.0 && has_assumed_units {
                log::warn!(
                    "{stated}, but the assumed units apply to its numbers as they are written"
                );
            } else if parts > 1.0 {
                log::warn!("{stated}, and is read in {units}");
                values.iter_mut().for_each(|value| *value /= parts);
            }
            attrs.set("long_name", meaning);
            heading::set_units(attrs, &entry, &units);
        }
        None if entry.contains("0.1") || entry.contains("0.01") || entry.contains("tenths") => {
            log::warn!("`{name}` is read as it stands, though it is described as: {entry}");
        }
        None => {}
    }
}

/// What `line` says of `name`, if it has the form `NAME : text` or `NAME = text`.
fn entry<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    let (label, text) = line.split_once([':', '='])?;
    // The columns of a fixed-width format may come first.
    let label = label.trim_start_matches(|c: char| c.is_ascii_digit() || " -".contains(c));
    (label.trim_end() == name).then(|| text.trim())
}

/// The meaning, the number of parts to a unit, and the unit, of `rain in 0.1 mm` or `rain (in mm)`.
fn measure(entry: &str) -> Option<(&str, f64, String)> {
    let (meaning, rest) = entry.rsplit_once("(in ").or(entry.rsplit_once(" in "))?;
    let rest = rest.trim_start_matches('(').split([')', '(', ';']).next()?;
    let (parts, units) = match rest.trim().split_once(' ') {
        Some(("0.01", units)) => (100.0, units),
        Some(("0.1", units)) => (10.0, units),
        Some(("1", units)) => (1.0, units),
        // `in 2 m` is a height.
        Some((number, _)) if number.parse::<f64>().is_ok() => return None,
        _ => (1.0, rest),
    };
    let units = match units.trim() {
        "°C" | "C" | "degrees Celsius" => "degC".to_owned(),
        "Hours" => "hours".to_owned(),
        units => heading::units(units)?.to_owned(),
    };
    let is_place = Unit::parse(&units).is_ok_and(|unit| unit.is_length())
        && NO_LENGTHS
            .iter()
            .any(|word| meaning.to_lowercase().contains(word));
    (!is_place).then_some((meaning.trim(), parts, units))
}

/// GHCN-Daily has the same headings over tenths of °C and over whole °F, so neither is assumed.
fn warn_of_tenths(table: &Table<'_>, name: &str, values: &[f64]) {
    let headed = |word: &str| {
        table
            .headings
            .iter()
            .any(|heading| heading.eq_ignore_ascii_case(word))
    };
    let whole = |value: &f64| value.is_nan() || value.fract() == 0.0;
    if let Some((_, units)) = GHCN_TENTHS
        .iter()
        .find(|(element, _)| element.eq_ignore_ascii_case(name))
        && headed("STATION")
        && headed("DATE")
        && values.iter().all(whole)
    {
        log::warn!(
            "`{name}` is in whole numbers; if this is a station file of GHCN-Daily, its units \
             are `0.1 {units}`"
        );
    }
}
