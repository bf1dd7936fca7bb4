//! The attributes of results.

use cd_array::DataArray;
use cd_units::Unit;

/// What a person would call the quantity in `array`.
pub(super) fn label(array: &DataArray) -> String {
    let attrs = array.attrs();
    let standard = || {
        attrs
            .text("standard_name")
            .map(|name| name.replace('_', " "))
    };
    attrs
        .text("long_name")
        .map(str::to_owned)
        .or_else(standard)
        .unwrap_or(array.name().to_owned())
}

/// Records a step of the work in `history`.
pub(super) fn record(array: &mut DataArray, step: &str) {
    array
        .attrs_mut()
        .append("history", "\n", &format!("climate-diagnostics: {step}"));
}

pub(super) fn units(array: &DataArray) -> &str {
    array.attrs().text("units").unwrap_or("1")
}

/// Marks a temperature as a difference, which converts without an offset.
pub(super) fn mark_difference(array: &mut DataArray, own_units: &str) {
    if Unit::parse(own_units).is_ok_and(|unit| unit.is_temperature()) {
        array
            .attrs_mut()
            .set("units_metadata", "temperature: difference");
    }
}

/// The product of units, each to a power, as CF text. Text that is no unit is carried as it is.
pub(super) fn product(factors: &[(&str, i32)]) -> String {
    let mut merged: Vec<(String, i32)> = Vec::new();
    for &(text, power) in factors
        .iter()
        .filter(|(text, _)| !matches!(text.trim(), "" | "1"))
    {
        let text = Unit::parse(text).map_or(text.to_owned(), |unit| unit.to_string());
        match merged.iter_mut().find(|(known, _)| *known == text) {
            Some((_, sum)) => *sum += power,
            None => merged.push((text, power)),
        }
    }
    let term = |(text, power): &(String, i32)| {
        let power = if *power == 1 {
            String::new()
        } else {
            power.to_string()
        };
        match text.chars().all(char::is_alphabetic) {
            true => format!("{text}{power}"),
            false => format!("({text}){power}"),
        }
    };
    let text = merged.iter().map(term).collect::<Vec<_>>().join(" ");
    Unit::parse(&text).map_or(text, |unit| unit.to_string())
}
