//! The attributes of results.

use cd_array::DataArray;
pub(super) use cd_cf::metadata::{
    as_departure, derived, forget_ranges, label, label_in_a_phrase, mark_difference, product,
    record, record_method,
};

use crate::Per;

/// The units of a slope of `array`, as UDUNITS reads them: it has no `decade`.
pub(super) fn slope_units(array: &DataArray, per: Per) -> String {
    let span = match per {
        Per::Day => "day".to_owned(),
        Per::Month => "month".to_owned(),
        Per::Year => "year".to_owned(),
        other => format!("{} year", other.years(365.25)),
    };
    cd_units::internal::rate_units(array.attrs().text("units").unwrap_or_default(), &span)
}
