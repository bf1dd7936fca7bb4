//! The units of an array.

use cd_array::Attributes;
use cd_units::Unit;
pub(crate) use cd_units::convert_units as convert;

use crate::TimeUnits;

/// Rewrites an archive's spelling of `units` as one that UDUNITS reads as it is meant.
pub(crate) fn respell(name: &str, attrs: &mut Attributes) {
    let Some(text) = attrs.text("units").filter(|text| !TimeUnits::is_date(text)) else {
        return;
    };
    let labels = [
        Some(name),
        attrs.text("standard_name"),
        attrs.text("long_name"),
    ];
    let temperature = labels
        .into_iter()
        .flatten()
        .map(str::to_lowercase)
        .any(|label| {
            label.contains("temp")
                || ["t", "tas", "sst", "air", "t2m", "tmax", "tmin"].contains(&&*label)
        });
    let spelling = match text {
        "C" | "F" if temperature => Some(format!("deg{text}")),
        _ => Unit::parse(text)
            .ok()
            .filter(Unit::respelled)
            .map(|unit| unit.to_string()),
    };
    if let Some(spelling) = spelling.filter(|spelling| spelling != text) {
        log::warn!("the units `{text}` are read as `{spelling}`");
        attrs.set("units", spelling);
    }
}
