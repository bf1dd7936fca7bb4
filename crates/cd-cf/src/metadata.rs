//! The attributes of results, as every crate that computes some writes them.

use cd_array::{Attributes, DataArray};
use cd_units::Unit;

/// What a person would call the quantity in `array`.
pub fn label(array: &DataArray) -> String {
    let known = crate::CfVariable::of(array.name(), array);
    match known.long_name().split_at_checked(1) {
        Some((first, rest))
            if array.attrs().text("long_name").is_none() && known.long_name() != array.name() =>
        {
            first.to_uppercase() + rest
        }
        _ => known.long_name().to_owned(),
    }
}

/// As [`label`], without the capitals of a title, to stand within a longer name.
pub fn label_in_a_phrase(array: &DataArray) -> String {
    crate::registry::naming::in_a_phrase(&label(array))
}

/// Records a step of the work in `history`.
pub fn record(array: &mut DataArray, step: &str) {
    array
        .attrs_mut()
        .append("history", "\n", &format!("climate-diagnostics: {step}"));
}

/// Records a reduction in `cell_methods` and `history`.
pub fn record_method(array: &mut DataArray, method: &str, step: &str) {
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
pub fn mark_difference(array: &mut DataArray, own_units: Option<&str>) {
    if own_units
        .and_then(|units| Unit::parse(units).ok())
        .is_some_and(|unit| unit.is_temperature())
    {
        array
            .attrs_mut()
            .set("units_metadata", "temperature: difference");
    }
}

/// Removes the attributes that state the range of values which have since changed.
pub fn forget_ranges(array: &mut DataArray) {
    let ranges = ["actual_range", "valid_range", "valid_min", "valid_max"];
    array.attrs_mut().retain(|name| !ranges.contains(&name));
}

/// `array` labelled as having lost its mean: a difference, which its standard name does not describe.
pub fn as_departure(mut array: DataArray) -> DataArray {
    forget_ranges(&mut array);
    array.attrs_mut().remove("standard_name");
    let own = units(&array).to_owned();
    mark_difference(&mut array, Some(&own));
    array
}

/// `array` as another quantity, which keeps only the record of where it came from.
pub fn derived(array: DataArray, name: &str, long_name: &str, units: Option<&str>) -> DataArray {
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

/// The units of `array`, or 1.
pub fn units(array: &DataArray) -> &str {
    array.attrs().text("units").unwrap_or("1")
}

/// The product of units, each to a power, as CF text. Text that is no unit is carried as it is.
pub fn product(factors: &[(&str, i32)]) -> String {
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
