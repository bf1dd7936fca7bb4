//! Which stored value marks a gap.
//!
//! In version 2, an array's `fill_value` is its `_FillValue`. In version 3 it only says what an
//! absent chunk holds, and `_FillValue` is an attribute, in base64 if it is a float.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use cd_array::{Attribute, Attributes, DType, Result, bail};
use serde_json::Value;

use super::attributes::number;
use super::element::Element;
use crate::ZarrVersion;

pub(super) const FILL: &str = "_FillValue";
const MARKERS: [&str; 2] = [FILL, "missing_value"];

/// A float `_FillValue` as version 3 spells it.
pub(super) fn encoded(value: f64) -> String {
    STANDARD.encode(value.to_le_bytes())
}

fn decoded(text: &str) -> Option<f64> {
    let bytes = STANDARD.decode(text).ok()?;
    let single = || Some(f32::from_le_bytes(bytes[..].try_into().ok()?).into());
    bytes[..]
        .try_into()
        .ok()
        .map(f64::from_le_bytes)
        .or_else(single)
}

/// Gives `attrs` the markers that a NetCDF variable with the same meaning would have.
pub(super) fn declare(
    attrs: &mut Attributes,
    fill_value: &Value,
    element: &Element,
    version: ZarrVersion,
) -> Result<()> {
    if *element == Element::Bool || element.dtype() == DType::Text {
        attrs.remove(FILL);
        return Ok(());
    }
    for name in MARKERS {
        let spelt = attrs.get(name).filter(|marker| marker.numbers().is_empty());
        if let Some(text) = spelt.and_then(Attribute::text) {
            match decoded(text) {
                Some(value) => attrs.set(name, value),
                None if name == FILL => bail!(Corrupt, "its {FILL} `{text}` is not a number"),
                None => {}
            }
        }
    }
    if let (ZarrVersion::V2, Some(fill)) = (version, number(fill_value)) {
        let declared = attrs.get(FILL).map(Attribute::numbers).unwrap_or_default();
        attrs.set(FILL, [vec![fill], declared].concat());
    }
    for name in MARKERS {
        let Some(markers) = attrs.get(name).map(Attribute::numbers) else {
            continue;
        };
        let singles: Vec<f32> = markers.iter().map(|&marker| marker as f32).collect();
        if *element == Element::Half {
            let stored = |&marker| half::f16::from_f64(marker).to_f32();
            attrs.set(name, markers.iter().map(stored).collect::<Vec<_>>());
        } else if singles.iter().map(|&x| f64::from(x)).eq(markers) {
            // JSON has widened it. As a single, it also matches data that hold its short form.
            attrs.set(name, singles);
        }
    }
    Ok(())
}

/// Whether `value` is read as missing.
pub(super) fn is_marker(attrs: &Attributes, value: f64) -> bool {
    let declared = MARKERS.iter().filter_map(|name| attrs.get(name));
    !value.is_finite()
        || declared
            .flat_map(Attribute::numbers)
            .any(|marker| marker as f32 == value as f32)
}
