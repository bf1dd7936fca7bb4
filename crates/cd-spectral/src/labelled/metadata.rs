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
    let known = Unit::parse("1").and_then(|one| {
        let times =
            |all: Unit, &(text, power): &(&str, i32)| all.times(&Unit::parse(text)?.powi(power)?);
        factors.iter().try_fold(one, times)
    });
    if let Ok(unit) = known {
        return unit.to_string();
    }
    let written = factors.iter().filter(|(text, _)| *text != "1");
    let terms = written.map(|&(text, power)| match power {
        1 => format!("({text})"),
        _ => format!("({text})^{power}"),
    });
    terms.collect::<Vec<_>>().join(" ")
}
