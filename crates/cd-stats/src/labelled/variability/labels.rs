//! The units and coordinates of results.

use cd_array::{DataArray, Result, Variable};
use cd_units::Unit;

use crate::labelled::metadata::{derived, label_in_a_phrase, record};

pub(super) fn units(array: &DataArray) -> Option<&str> {
    array.attrs().text("units")
}

/// `one` times `other` to a `power`. Text that is no unit is carried as it is.
pub(super) fn product(one: Option<&str>, other: Option<&str>, power: i32) -> Option<String> {
    let (one, other) = (one?, other?);
    let parsed = || Unit::parse(one)?.times(&Unit::parse(other)?.powi(power)?);
    Some(match (parsed(), power) {
        (Ok(unit), _) => unit.to_string(),
        (_, 1) => format!("({one}) ({other})"),
        _ => format!("({one}) ({other}){power}"),
    })
}

/// `values`, a statistic of `array` over `dims`, with the coordinates that still hold.
pub(super) fn over(array: &DataArray, dims: &[String], values: Variable) -> Result<DataArray> {
    let values = values.with_metadata_of(array);
    match cd_cf::internal::time_dim(array).is_some_and(|time| dims.iter().any(|dim| dim == time)) {
        true => cd_cf::internal::collapsed_in_time(array, values),
        false => Ok(array.with_variable(values)),
    }
}

/// `result` under `name`, as `what` of the quantity that it was computed from.
pub(super) fn named(result: DataArray, name: &str, what: &str, units: Option<&str>) -> DataArray {
    let long_name = format!("{what} of {}", label_in_a_phrase(&result));
    let mut result = derived(result, name, &long_name, units);
    record(&mut result, &long_name);
    result
}
