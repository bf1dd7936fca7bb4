//! What to keep of one coordinate.

use std::fmt;
use std::ops::{RangeFrom, RangeInclusive, RangeToInclusive};
use std::str::FromStr;

use cd_array::{Error, Result, Variable, bail};
use cd_units::{Quantity, Unit};

/// A range of a coordinate, one value, or a list of values.
///
/// It converts from `f64`, `a..=b`, `a..`, `..=b` and `Vec<f64>`, and parses from `A..B`, `A..`,
/// `..B`, `A` and `a,b,c`. Values may carry units (`500hPa`); without, they are in the
/// coordinate's. In a range such as `200..850hPa` one unit serves both ends.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pick {
    /// The cells whose centres lie in the range, ends included.
    Range(Option<Quantity>, Option<Quantity>),
    /// The nearest cell; the lower on a tie.
    Nearest(Quantity),
    /// The nearest cell to each.
    Each(Vec<Quantity>),
}

/// A [`Pick`] in the units of its coordinate.
pub(super) enum Numbers {
    Range(Option<f64>, Option<f64>),
    Points(Vec<f64>),
}

impl Pick {
    /// Parses latitudes, which may also be written as `30S..60N`.
    pub fn latitudes(text: &str) -> Result<Self> {
        Self::parse(text, |value| hemisphere(value, ['N', 'S']))
    }

    /// Parses longitudes, which may also be written as `170W..120W`.
    pub fn longitudes(text: &str) -> Result<Self> {
        Self::parse(text, |value| hemisphere(value, ['E', 'W']))
    }

    fn parse(text: &str, value: impl Fn(&str) -> Result<Quantity>) -> Result<Self> {
        let value = |text: &str| value(text.trim());
        let end = |text: &str| (!text.trim().is_empty()).then(|| value(text)).transpose();
        let pick = match text.split_once("..") {
            Some((_, last)) if last.starts_with('.') => {
                bail!(
                    InvalidArgument,
                    "`{text}` is ambiguous; write a range as A..B"
                )
            }
            Some((first, last)) => Self::Range(end(first)?, end(last)?),
            None if text.contains(',') => {
                Self::Each(text.split(',').map(value).collect::<Result<_>>()?)
            }
            None => Self::Nearest(value(text)?),
        };
        Ok(pick)
    }

    fn values(&self) -> Vec<&Quantity> {
        match self {
            Self::Range(first, last) => first.iter().chain(last).collect(),
            Self::Nearest(value) => vec![value],
            Self::Each(values) => values.iter().collect(),
        }
    }

    /// Whether the values have no units, and would all be pressures of the air in hPa.
    pub(super) fn may_mean_hectopascals(&self) -> bool {
        let values = self.values();
        let fits = |value: &&Quantity| value.units().is_none() && value.value() <= 1100.0;
        !values.is_empty() && values.iter().all(fits)
    }

    pub(super) fn in_units_of(&self, coord: &Variable) -> Result<Numbers> {
        self.in_units(coord.attrs().text("units"))
    }

    pub(super) fn in_units(&self, units: Option<&str>) -> Result<Numbers> {
        let shared = self.values().into_iter().find_map(Quantity::units);
        let number = |value: &Quantity| match (value.units().or(shared), units) {
            _ if value.value().is_nan() => bail!(InvalidArgument, "NaN cannot be selected"),
            (None, _) => Ok(value.value()),
            (Some(from), Some(to)) => {
                Ok(from.conversion_to(&Unit::parse(to)?)?.apply(value.value()))
            }
            (Some(_), None) => bail!(Units, "`{self}` has units, but the coordinate has none"),
        };
        let end = |end: &Option<Quantity>| {
            Result::<_>::Ok(
                end.as_ref()
                    .map(number)
                    .transpose()?
                    .filter(|x| x.is_finite()),
            )
        };
        Ok(match self {
            Self::Range(first, last) => Numbers::Range(end(first)?, end(last)?),
            _ => Numbers::Points(
                self.values()
                    .into_iter()
                    .map(number)
                    .collect::<Result<_>>()?,
            ),
        })
    }
}

fn hemisphere(text: &str, [positive, negative]: [char; 2]) -> Result<Quantity> {
    let upper = text.to_uppercase();
    let sign = if upper.ends_with(negative) { -1.0 } else { 1.0 };
    let number = upper.strip_suffix([positive, negative]).unwrap_or(&upper);
    match number.trim_end_matches(['°', ' ']).parse::<f64>() {
        Ok(degrees) if degrees.is_finite() => Ok((sign * degrees).into()),
        _ => bail!(
            InvalidArgument,
            "`{text}` is not an angle such as 30, -12.5 or 40{negative}"
        ),
    }
}

impl FromStr for Pick {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, Quantity::parse)
    }
}

impl fmt::Display for Pick {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end =
            |end: &Option<Quantity>| end.as_ref().map(ToString::to_string).unwrap_or_default();
        match self {
            Self::Range(first, last) => write!(f, "{}..{}", end(first), end(last)),
            _ => f.write_str(
                &self
                    .values()
                    .iter()
                    .map(|v| v.to_string())
                    .collect::<Vec<_>>()
                    .join(","),
            ),
        }
    }
}

impl From<f64> for Pick {
    fn from(value: f64) -> Self {
        Self::Nearest(value.into())
    }
}

impl From<Quantity> for Pick {
    fn from(value: Quantity) -> Self {
        Self::Nearest(value)
    }
}

impl From<Vec<f64>> for Pick {
    fn from(values: Vec<f64>) -> Self {
        Self::Each(values.into_iter().map(Quantity::from).collect())
    }
}

impl From<RangeInclusive<f64>> for Pick {
    fn from(range: RangeInclusive<f64>) -> Self {
        Self::Range(Some((*range.start()).into()), Some((*range.end()).into()))
    }
}

impl From<RangeFrom<f64>> for Pick {
    fn from(range: RangeFrom<f64>) -> Self {
        Self::Range(Some(range.start.into()), None)
    }
}

impl From<RangeToInclusive<f64>> for Pick {
    fn from(range: RangeToInclusive<f64>) -> Self {
        Self::Range(None, Some(range.end.into()))
    }
}
