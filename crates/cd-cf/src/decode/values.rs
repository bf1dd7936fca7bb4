//! From stored numbers to physical ones: signedness, missing values and packing.

use cd_array::{Attribute, Attributes, DType, Number, Result, Values, Variable, with_number};

use crate::hint;

/// Attributes that describe the stored numbers, and would be wrong of the decoded ones.
const STORAGE: [&str; 12] = [
    "_FillValue",
    "missing_value",
    "_Unsigned",
    "scale_factor",
    "add_offset",
    "valid_range",
    "valid_min",
    "valid_max",
    "actual_range",
    "unpacked_valid_range",
    "least_significant_digit",
    "_ChunkSizes",
];

/// What a variable is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Data,
    /// A coordinate: whole numbers stay whole, and a valid range, often stale, does not apply.
    Labels,
}

/// The rule for one variable. All limits and markers are stored values.
#[derive(Clone)]
struct Decoder {
    /// What to add to a negative value that is meant as unsigned; else 0.
    wrap: f64,
    markers: Vec<f64>,
    low: f64,
    high: f64,
    scale: f64,
    offset: f64,
}

pub(super) fn decode(raw: &Variable, usage: Use) -> Result<Variable> {
    let (attrs, stored) = (raw.attrs(), raw.dtype());
    let decoder = Decoder::new(attrs, stored, usage);
    let packed = decoder.scale != 1.0 || decoder.offset != 0.0;
    let flags = attrs.get("flag_meanings").is_some() || stored.size() == 1;
    let marked = [
        "_FillValue",
        "missing_value",
        "valid_range",
        "valid_min",
        "valid_max",
    ];
    let unmarked = marked.iter().all(|name| attrs.get(name).is_none());
    let whole = !stored.is_float() && !packed && decoder.wrap == 0.0;
    let mut decoded =
        if stored == DType::Text || (whole && (usage == Use::Labels || (flags && unmarked))) {
            raw.clone()
        } else {
            let double = |name| {
                attrs
                    .get(name)
                    .is_some_and(|value| value.dtype() != DType::F32)
            };
            let fine = packed && (double("scale_factor") || double("add_offset"));
            let single = stored == DType::F32 || (stored.size() <= 2 && !fine);
            let dtype = if single { DType::F32 } else { DType::F64 };
            raw.map_blocks(dtype, move |values| decoder.apply(values, dtype))?
        };
    decoded.attrs_mut().retain(|name| !STORAGE.contains(&name));
    let how = if packed { ", packed" } else { "" };
    decoded
        .hints_mut()
        .set(hint::STORED_TYPE, format!("{stored}{how}"));
    Ok(decoded)
}

impl Decoder {
    fn new(attrs: &Attributes, stored: DType, usage: Use) -> Self {
        let unsigned = attrs
            .text("_Unsigned")
            .is_some_and(|text| text.eq_ignore_ascii_case("true"));
        let meant = match stored {
            DType::I8 if unsigned => DType::U8,
            DType::I16 if unsigned => DType::U16,
            DType::I32 if unsigned => DType::U32,
            DType::I64 if unsigned => DType::U64,
            other => other,
        };
        let mut decoder = Self {
            wrap: if meant == stored {
                0.0
            } else {
                256_f64.powi(stored.size() as i32)
            },
            markers: Vec::new(),
            low: f64::NEG_INFINITY,
            high: f64::INFINITY,
            // No writer means a scale of zero, which would erase the data.
            scale: attrs
                .number("scale_factor")
                .filter(|x| x.is_normal())
                .unwrap_or(1.0),
            offset: attrs
                .number("add_offset")
                .filter(|x| x.is_finite())
                .unwrap_or(0.0),
        };
        let named = ["_FillValue", "missing_value"]
            .into_iter()
            .filter_map(|name| attrs.get(name));
        let markers = named.flat_map(|marker| decoder.as_stored(marker, meant));
        let default = default_fill(meant).filter(|_| attrs.get("_FillValue").is_none());
        decoder.markers = markers.chain(default).collect();
        decoder.markers.dedup();
        if usage == Use::Data {
            decoder.limit(attrs, stored);
        }
        decoder
    }

    fn unwrapped(&self, value: f64) -> f64 {
        if value < 0.0 && value >= -self.wrap / 2.0 {
            value + self.wrap
        } else {
            value
        }
    }

    /// The values of `marker` that `dtype` can hold, as they compare in that type.
    fn as_stored(&self, marker: &Attribute, dtype: DType) -> Vec<f64> {
        let forms = |value: f64| match dtype {
            DType::F32 => vec![f64::from(value as f32)],
            // A marker of 1e20 in single precision may be written either way in double data.
            DType::F64 if marker.dtype() == DType::F32 => {
                vec![value, (value as f32).to_string().parse().unwrap_or(value)]
            }
            DType::F64 => vec![value],
            _ => vec![self.unwrapped(value)],
        };
        marker
            .numbers()
            .into_iter()
            .flat_map(forms)
            .filter(|value| !value.is_nan())
            .collect()
    }

    fn limit(&mut self, attrs: &Attributes, stored: DType) {
        let packed = self.scale != 1.0 || self.offset != 0.0;
        for (name, index, is_upper) in [
            ("valid_range", 0, false),
            ("valid_range", 1, true),
            ("valid_min", 0, false),
            ("valid_max", 0, true),
        ] {
            let Some(attribute) = attrs.get(name) else {
                continue;
            };
            let numbers = attribute.numbers();
            let Some(&value) = numbers.get(index).filter(|value| !value.is_nan()) else {
                continue;
            };
            let physical = packed && !stored.is_float() && attribute.dtype().is_float();
            let limit = match stored {
                _ if physical => ((value - self.offset) / self.scale).round(),
                DType::F32 => f64::from(value as f32),
                _ => self.unwrapped(value),
            };
            if is_upper != (physical && self.scale < 0.0) {
                self.high = self.high.min(limit);
            } else {
                self.low = self.low.max(limit);
            }
        }
        if self.low >= self.high {
            log::warn!("a valid range that holds no values is passed over");
            (self.low, self.high) = (f64::NEG_INFINITY, f64::INFINITY);
        }
    }

    fn apply(&self, values: Values, dtype: DType) -> Result<Values> {
        match values {
            Values::F32(mut array) if self.scale == 1.0 && self.offset == 0.0 => {
                // The common case: in place, in one pass that the compiler vectorises.
                let (low, high) = (
                    (self.low as f32).max(f32::MIN),
                    (self.high as f32).min(f32::MAX),
                );
                for pass in 0..self.markers.len().div_ceil(2).max(1) {
                    let [a, b] = self.pair(pass).map(|marker| marker as f32);
                    let keep = |x: f32| (x != a) & (x != b) & (x >= low) & (x <= high);
                    array.mapv_inplace(|x| if keep(x) { x } else { f32::NAN });
                }
                Ok(array.into())
            }
            other => with_number!(other.dtype(), T => self.unpack::<T>(other, dtype), Ok(other)),
        }
    }

    /// Two markers, or NaN (which equals nothing) where they run out.
    fn pair(&self, pass: usize) -> [f64; 2] {
        [0, 1].map(|i| self.markers.get(2 * pass + i).copied().unwrap_or(f64::NAN))
    }

    fn unpack<T: Number>(&self, values: Values, dtype: DType) -> Result<Values> {
        let ([a, b], more) = (self.pair(0), self.markers.get(2..).unwrap_or_default());
        let (low, high) = (self.low.max(f64::MIN), self.high.min(f64::MAX));
        let physical = |stored: T| {
            let x: f64 = stored.as_f64();
            let x = if x < 0.0 { x + self.wrap } else { x };
            let keep = (x != a) & (x != b) & (x >= low) & (x <= high) && !more.contains(&x);
            if keep {
                x * self.scale + self.offset
            } else {
                f64::NAN
            }
        };
        let stored = values.into_array::<T>()?;
        Ok(match dtype {
            DType::F32 => stored.mapv(|x| physical(x) as f32).into(),
            _ => stored.mapv(physical).into(),
        })
    }
}

/// What netCDF leaves where nothing was written. Bytes use all their values.
fn default_fill(dtype: DType) -> Option<f64> {
    Some(match dtype {
        DType::F32 | DType::F64 => 9.969_209_968_386_869e36,
        DType::I16 => -32_767.0,
        DType::I32 => -2_147_483_647.0,
        DType::I64 => (i64::MIN + 2) as f64,
        DType::U16 => u16::MAX.into(),
        DType::U32 => u32::MAX.into(),
        DType::U64 => (u64::MAX - 1) as f64,
        _ => return None,
    })
}
