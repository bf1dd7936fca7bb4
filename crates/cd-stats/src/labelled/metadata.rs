//! The attributes of results.

use cd_array::{Attributes, DataArray};
use cd_units::Unit;

use crate::Per;

/// What a person would call the quantity in `array`.
pub(super) fn label(array: &DataArray) -> String {
    let known = cd_cf::CFVariable::of(array.name(), array);
    match known.long_name().split_at_checked(1) {
        Some((first, rest))
            if array.attrs().text("long_name").is_none() && known.long_name() != array.name() =>
        {
            first.to_uppercase() + rest
        }
        _ => known.long_name().to_owned(),
    }
}

/// Records a step of the work in `history`.
pub(super) fn record(array: &mut DataArray, step: &str) {
    array
        .attrs_mut()
        .append("history", "\n", &format!("climate-diagnostics: {step}"));
}

/// Records a reduction in `cell_methods` and `history`.
pub(super) fn record_method(array: &mut DataArray, method: &str, step: &str) {
    if !array
        .attrs()
        .text("cell_methods")
        .is_some_and(|methods| methods.ends_with(method))
    {
        array.attrs_mut().append("cell_methods", " ", method);
    }
    record(array, step);
}

/// Marks a temperature as a difference, which converts without an offset.
pub(super) fn mark_difference(array: &mut DataArray, own_units: Option<&str>) {
    if own_units
        .and_then(|units| Unit::parse(units).ok())
        .is_some_and(|unit| unit.is_temperature())
    {
        array
            .attrs_mut()
            .set("units_metadata", "temperature: difference");
    }
}

/// `array` as another quantity, which keeps only the record of where it came from.
pub(super) fn derived(
    array: DataArray,
    name: &str,
    long_name: &str,
    units: Option<&str>,
) -> DataArray {
    let mut array = array.with_name(name);
    let old = std::mem::replace(
        array.attrs_mut(),
        Attributes::from_iter([("long_name", long_name)]),
    );
    let kept = [("units", units), ("history", old.text("history"))];
    kept.into_iter()
        .filter_map(|(name, text)| Some((name, text?)))
        .for_each(|(n, t)| array.attrs_mut().set(n, t));
    array
}

/// The units of a slope of `array`, as UDUNITS reads them: it has no `decade`.
pub(super) fn slope_units(array: &DataArray, per: Per) -> String {
    let span = match per {
        Per::Day => "day".to_owned(),
        Per::Month => "month".to_owned(),
        Per::Year => "year".to_owned(),
        other => format!("{} year", other.years(365.25)),
    };
    cd_units::rate_units(array.attrs().text("units").unwrap_or_default(), &span)
}
