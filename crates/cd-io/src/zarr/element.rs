//! The types that arrays are stored in, and how their bytes become values.

use cd_array::{DType, Result, Values, bail, error, with_number};
use serde_json::{Map, Value, json};
use zarrs::array::ArrayBytes;

use crate::ZarrVersion;

/// The numeric types, with their names in version 2 (less the byte order) and version 3.
pub(super) const NUMBERS: [(DType, &str, &str); 10] = [
    (DType::F32, "f4", "float32"),
    (DType::F64, "f8", "float64"),
    (DType::I8, "i1", "int8"),
    (DType::I16, "i2", "int16"),
    (DType::I32, "i4", "int32"),
    (DType::I64, "i8", "int64"),
    (DType::U8, "u1", "uint8"),
    (DType::U16, "u2", "uint16"),
    (DType::U32, "u4", "uint32"),
    (DType::U64, "u8", "uint64"),
];

/// How one value is stored.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Element {
    Number(DType),
    Bool,
    Half,
    /// NumPy's dates: 64-bit counts of this unit since 1970.
    Date(String),
    /// UTF-8 of any length.
    Text,
    /// UTF-32, padded to this many bytes.
    Wide(usize),
    /// Bytes, padded to this many.
    Narrow(usize),
}

impl Element {
    /// The type of an array, if a labelled array can hold it.
    pub(super) fn of(metadata: &Map<String, Value>, version: ZarrVersion) -> Option<Self> {
        match version {
            ZarrVersion::V2 => Self::from_numpy(metadata.get("dtype")?.as_str()?),
            ZarrVersion::V3 => Self::from_name(metadata.get("data_type")?),
        }
    }

    fn from_numpy(code: &str) -> Option<Self> {
        let code = code.strip_prefix(['<', '>', '|'])?;
        let width = |text: &str| text.parse::<usize>().ok().filter(|&width| width > 0);
        Some(match code.split_at_checked(1)? {
            ("b", "1") => Self::Bool,
            ("f", "2") => Self::Half,
            ("O", "") => Self::Text,
            ("U", count) => Self::Wide(width(count)?.checked_mul(4)?),
            ("S", count) => Self::Narrow(width(count)?),
            ("M", unit) => Self::date(unit.strip_prefix("8[")?.strip_suffix(']')?)?,
            _ => Self::Number(NUMBERS.iter().find(|known| known.1 == code)?.0),
        })
    }

    fn from_name(data_type: &Value) -> Option<Self> {
        let settings = &data_type["configuration"];
        let width = || {
            let width = usize::try_from(settings["length_bytes"].as_u64()?).ok();
            width.filter(|&width| width > 0)
        };
        Some(match data_type.as_str().or(data_type["name"].as_str())? {
            "bool" => Self::Bool,
            "float16" => Self::Half,
            "string" => Self::Text,
            "fixed_length_utf32" => Self::Wide(width()?),
            "null_terminated_bytes" => Self::Narrow(width()?),
            "numpy.datetime64" if settings["scale_factor"] == 1 => {
                Self::date(settings["unit"].as_str()?)?
            }
            name => Self::Number(NUMBERS.iter().find(|known| known.2 == name)?.0),
        })
    }

    fn date(unit: &str) -> Option<Self> {
        let step = match unit {
            "Y" => "years",
            "M" => "months",
            "D" => "days",
            "h" => "hours",
            "m" => "minutes",
            "s" => "seconds",
            "ms" => "milliseconds",
            "us" => "microseconds",
            "ns" => "nanoseconds",
            _ => return None,
        };
        Some(Self::Date(format!("{step} since 1970-01-01")))
    }

    /// Puts what `zarrs` does not know in terms that it does, which give the same bytes.
    pub(super) fn respell(&self, metadata: &mut Map<String, Value>, version: ZarrVersion) {
        if let Some(Value::Array(filters)) = metadata.get_mut("filters") {
            // Rounding happens in writing, and leaves nothing to undo.
            filters.retain(|filter| filter["id"] != "bitround");
        }
        if metadata.get("fill_value").is_none_or(Value::is_null) {
            // What zarr-python reads where a chunk is absent.
            let zero = match self {
                Self::Text | Self::Wide(_) => json!(""),
                Self::Bool => json!(false),
                _ => json!(0),
            };
            metadata.insert("fill_value".into(), zero);
        }
        let (numpy, name, fill) = match *self {
            Self::Narrow(width) => (
                format!("|V{width}"),
                format!("r{}", 8 * width),
                json!(vec![0_u8; width]),
            ),
            Self::Date(_) => {
                let code = metadata.get("dtype").and_then(Value::as_str);
                let order = code.and_then(|code| code.get(..1)).unwrap_or("<");
                // The fill may be spelt `NaT`, which is the least number.
                let fill = metadata.get("fill_value").and_then(Value::as_i64);
                (
                    format!("{order}i8"),
                    "int64".to_owned(),
                    json!(fill.unwrap_or(i64::MIN)),
                )
            }
            _ => return,
        };
        match version {
            ZarrVersion::V2 => metadata.insert("dtype".into(), numpy.into()),
            ZarrVersion::V3 => metadata.insert("data_type".into(), name.into()),
        };
        metadata.insert("fill_value".into(), fill);
    }

    /// The type of the values in memory.
    pub(super) fn dtype(&self) -> DType {
        match self {
            Self::Number(dtype) => *dtype,
            Self::Bool => DType::I8,
            Self::Half => DType::F32,
            Self::Date(_) => DType::I64,
            Self::Text | Self::Wide(_) | Self::Narrow(_) => DType::Text,
        }
    }

    /// The bytes of one value, stored or in memory, whichever is more.
    pub(super) fn size(&self) -> usize {
        match *self {
            Self::Wide(width) | Self::Narrow(width) => width.max(DType::Text.size()),
            _ => self.dtype().size(),
        }
    }

    /// The values of a decoded chunk, along one axis.
    pub(super) fn values(&self, bytes: ArrayBytes<'_>) -> Result<Values> {
        let unpadded = |text: &str| text.trim_end_matches('\0').to_owned();
        let bytes = match bytes {
            ArrayBytes::Fixed(bytes) => bytes,
            other => {
                let texts = other.into_variable().map_err(|e| error!(Corrupt, "{e}"))?;
                let each = texts.offsets().windows(2).map(|ends| {
                    let text = texts.bytes().get(ends[0]..ends[1]).unwrap_or_default();
                    String::from_utf8_lossy(text).into_owned()
                });
                return Ok(each.collect::<Vec<_>>().into());
            }
        };
        Ok(match *self {
            Self::Half => {
                let each = bytes.as_chunks().0.iter();
                let each = each.map(|&bits| half::f16::from_ne_bytes(bits).to_f32());
                each.collect::<Vec<_>>().into()
            }
            Self::Wide(width) => {
                let letter = |bits: &[u8; 4]| {
                    char::from_u32(u32::from_ne_bytes(*bits)).unwrap_or('\u{fffd}')
                };
                let text = |cell: &[u8]| cell.as_chunks().0.iter().map(letter).collect::<String>();
                let each = bytes.chunks(width).map(|cell| unpadded(&text(cell)));
                each.collect::<Vec<_>>().into()
            }
            Self::Narrow(width) => {
                let each = bytes.chunks(width).map(String::from_utf8_lossy);
                each.map(|text| unpadded(&text)).collect::<Vec<_>>().into()
            }
            _ => with_number!(self.dtype(),
                T => bytemuck::pod_collect_to_vec::<u8, T>(&bytes).into(),
                bail!(Corrupt, "text is stored without its lengths")),
        })
    }
}
