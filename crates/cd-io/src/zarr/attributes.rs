//! Attributes to and from JSON, which has neither NaN nor number types.

use cd_array::{Attribute, Attributes, DType};
use serde_json::{Map, Value, json};

/// A JSON number, or one of the words that stand for those that JSON lacks.
pub(super) fn number(value: &Value) -> Option<f64> {
    match value.as_str() {
        Some("NaN") => Some(f64::NAN),
        Some("Infinity") => Some(f64::INFINITY),
        Some("-Infinity") => Some(f64::NEG_INFINITY),
        _ => value.as_f64(),
    }
}

/// Whole numbers stay whole, since a valid range in floats means something else on packed data.
pub(super) fn from_json(object: &Map<String, Value>) -> Attributes {
    fn all<T>(items: &[Value], read: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
        items.iter().map(read).collect()
    }
    let convert = |value: &Value| {
        let items = value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice);
        let small = |item: &Value| i32::try_from(item.as_i64()?).ok();
        let text = |item: &Value| item.as_str().map(str::to_owned);
        (all(items, small).map(Attribute::from))
            .or_else(|| all(items, Value::as_i64).map(Attribute::from))
            .or_else(|| all(items, Value::as_u64).map(Attribute::from))
            .or_else(|| all(items, number).map(Attribute::from))
            .or_else(|| all(items, text).map(Attribute::from))
            .unwrap_or_else(|| value.to_string().into())
    };
    let present = object
        .iter()
        .filter(|(_, value)| !value.is_null() && **value != json!([]));
    present
        .map(|(name, value)| (name, convert(value)))
        .collect()
}

/// A float as Zarr spells it.
pub(super) fn float(value: f64) -> Value {
    match value {
        f64::INFINITY => json!("Infinity"),
        f64::NEG_INFINITY => json!("-Infinity"),
        _ if value.is_nan() => json!("NaN"),
        _ => json!(value),
    }
}

pub(super) fn to_json(attrs: &Attributes) -> Map<String, Value> {
    let each = attrs.iter().map(|(name, attribute)| {
        let texts = attribute.values().texts();
        let mut items: Vec<Value> = match attribute.dtype() {
            DType::Text => texts.map(Value::from).collect(),
            DType::F32 | DType::F64 => attribute.numbers().into_iter().map(float).collect(),
            _ => texts.filter_map(|text| text.parse().ok()).collect(),
        };
        let value = match items.len() {
            1 => items.remove(0),
            _ => items.into(),
        };
        (name.to_owned(), value)
    });
    each.collect()
}
