//! The units of an array.

use cd_array::{Attributes, DataArray, Result, bail};
use cd_units::Unit;

use crate::TimeUnits;

pub(crate) fn convert(array: &DataArray, units: &str) -> Result<DataArray> {
    let name = array.name();
    let Some(own) = array.attrs().text("units") else {
        bail!(Units, "`{name}` has no units to convert to `{units}` from");
    };
    if own == units {
        return Ok(array.clone());
    }
    let (from, to) = (Unit::parse(own)?, Unit::parse(units)?);
    let mut conversion = from.conversion_to(&to)?;
    let difference = conversion.offset() != 0.0 && is_difference(array);
    if difference {
        conversion = from.difference_conversion_to(&to)?;
    }
    if own.contains("month") != units.contains("month") {
        log::warn!("a month is taken as 30.44 days in converting `{own}` to `{units}`");
    }
    if conversion.assumes_water_density() {
        log::warn!("`{own}` is converted to `{units}` as water of 1000 kg m-3");
    }
    if conversion.assumes_degrees() {
        log::warn!("`C` and `F` are read as degrees in converting `{own}` to `{units}`");
    }
    let (scale, offset) = (conversion.scale(), conversion.offset());
    let mut converted = match (scale, offset) {
        (1.0, 0.0) => array.clone(),
        _ => array.with_variable(array.variable().map(move |value| value * scale + offset)?),
    };
    if difference {
        converted
            .attrs_mut()
            .set("units_metadata", "temperature: difference");
    }
    // A standard name goes with one dimension.
    if conversion.assumes_water_density() {
        converted.attrs_mut().remove("standard_name");
    }
    Ok(converted.with_attr("units", to.understood_beside(&from).to_string()))
}

/// Whether a temperature is a difference: by `units_metadata`, or else by what it is called.
fn is_difference(array: &DataArray) -> bool {
    const SIGNS: [&str; 8] = [
        "anom",
        "differen",
        "departure",
        "spread",
        "standard error",
        "standard deviation",
        ": range",
        "temperature range",
    ];
    let attrs = array.attrs();
    if let Some(declared) = attrs
        .text("units_metadata")
        .filter(|text| !text.contains("unknown"))
    {
        return declared.contains("difference");
    }
    let labels = ["standard_name", "long_name", "cell_methods"].map(|name| attrs.text(name));
    let labels = labels
        .into_iter()
        .flatten()
        .chain([array.name()])
        .map(|label| label.to_lowercase().replace('_', " "));

    let text = labels.collect::<Vec<_>>().join(";");
    let sign = SIGNS.into_iter().find(|sign| text.contains(sign));
    sign.inspect(|_| {
        log::warn!(
            "`{}` is labelled as an anomaly or a spread, so it converts without an offset",
            array.name()
        )
    })
    .is_some()
}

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
