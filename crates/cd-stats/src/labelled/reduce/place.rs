//! Places along a coordinate, and ranges between them.

use std::fmt;
use std::ops::{RangeFrom, RangeInclusive, RangeToInclusive};
use std::str::FromStr;

use cd_array::{Coordinate, DataArray, Error, Result, bail};
use cd_cf::{Cf, DateTime, TimeAxis, TimeUnits};
use cd_units::{Quantity, Unit};

use super::context::Context;
use cd_cf::sizes::is_nominal;

/// A place along a coordinate.
///
/// It converts from a number in the coordinate's units, a [`Quantity`] and an array, and parses from
/// `500hPa`, `30S`, `1985-06` and a name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Place {
    /// One value. On an axis of dates, a bare number is a year.
    Value(Quantity),
    /// A date, which may lack its day or its time. To interpolate, it stands for the step that it
    /// holds if there is just one, and else for its start.
    Date(String),
    /// A variable of the [dataset](super::Reduction::dataset), such as `tropopause` or `ps`.
    Parameter(String),
    /// A value for each cell.
    Field(Box<DataArray>),
}

impl Place {
    /// The place in the units of `coord`, as a scalar or on the dimensions of `array`.
    /// A partial date stands for its end if `is_end`, and else for its start.
    pub(super) fn along(
        &self,
        coord: Option<&Coordinate>,
        is_end: bool,
        array: &DataArray,
        context: &Context<'_>,
    ) -> Result<DataArray> {
        let units = coord.and_then(|coord| coord.attrs().text("units"));
        let dates = coord.and_then(|coord| TimeAxis::from_coordinate("time", coord).ok());
        if coord.is_some_and(is_nominal) {
            match self {
                Self::Value(_) => log::warn!(
                    "the levels are a model's own, so {self} is a place among their labels, and that pressure only under a standard surface pressure"
                ),
                Self::Date(_) => {}
                _ => bail!(
                    Unsupported,
                    "the levels are a model's own and only labelled as pressures, so `{self}` has no place among them; interpolate to pressure levels first"
                ),
            }
        }
        let scalar = |value: f64| {
            Ok(DataArray::from_variable(
                "place",
                cd_array::Variable::scalar(value),
            ))
        };
        let field = match (self, dates, units) {
            (Self::Value(value), ..) if value.value().is_nan() => {
                bail!(InvalidArgument, "NaN is no place")
            }
            (Self::Value(year), Some(axis), _) if year.units().is_none() => {
                return scalar(date(&year.value().to_string(), &axis, is_end)?);
            }
            (Self::Date(text), Some(axis), _) => return scalar(date(text, &axis, is_end)?),
            (Self::Date(text), None, _) => bail!(
                Mismatch,
                "`{text}` is a date, but the coordinate holds none"
            ),
            (Self::Value(value), ..) if value.units().is_none() => return scalar(value.value()),
            (Self::Value(value), _, Some(units)) => {
                return scalar(value.value_in(&Unit::parse(units)?)?);
            }
            (Self::Value(value), _, None) => {
                bail!(Units, "`{value}` has units, but the coordinate has none")
            }
            (Self::Parameter(name), ..) => context.parameter(name, array)?,
            (Self::Field(field), ..) => context.fitted(field, array)?,
        };
        match (units, field.attrs().text("units")) {
            (Some(units), Some(_)) => field
                .convert_units(units)
                .map_err(|error| error.context(self.to_string())),
            (Some(units), None) => {
                log::warn!("`{self}` has no units, so it is taken to be in {units}");
                Ok(field)
            }
            (None, _) => Ok(field),
        }
    }
}

/// A date in the units of `axis`.
fn date(text: &str, axis: &TimeAxis, is_end: bool) -> Result<f64> {
    let calendar = axis.calendar();
    let start: DateTime = TimeUnits::parse(&format!("days since {text}"), calendar)?.date(0.0)?;
    let months = |count: i64| calendar.month_start(start.month_number() + count) - 1;
    let instant = match text.trim_start_matches('-').split(['-', 'T', ' ']).count() {
        1 if is_end => months(12),
        2 if is_end => months(1),
        3 if is_end => calendar.instant(start)? + cd_cf::internal::DAY - 1,
        _ => calendar.instant(start)?,
    };
    Ok(axis
        .with_instants(vec![instant])
        .to_coordinate()?
        .to_vec::<f64>()?[0])
}

impl FromStr for Place {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let angle = |ends: [char; 2], sign: f64| {
            Some(
                sign * text
                    .strip_suffix(ends)?
                    .trim_end_matches('°')
                    .parse::<f64>()
                    .ok()
                    .filter(|degrees| degrees.is_finite())?,
            )
        };
        let is_date = text.split_once('-').is_some_and(|(year, _)| {
            !year.is_empty() && year.bytes().all(|byte| byte.is_ascii_digit())
        });
        if text.starts_with(char::is_alphabetic)
            && text
                .chars()
                .all(|c| c.is_alphanumeric() || "_/-".contains(c))
        {
            Ok(Self::Parameter(text.to_owned()))
        } else if is_date {
            Ok(Self::Date(text.to_owned()))
        } else if let Some(degrees) = angle(['N', 'E'], 1.0).or(angle(['S', 'W'], -1.0)) {
            Ok(degrees.into())
        } else {
            Quantity::parse(text).map(Self::Value)
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => value.fmt(f),
            Self::Date(text) | Self::Parameter(text) => f.pad(text),
            Self::Field(field) => f.pad(field.name()),
        }
    }
}

impl From<f64> for Place {
    fn from(value: f64) -> Self {
        Self::Value(value.into())
    }
}

impl From<Quantity> for Place {
    fn from(value: Quantity) -> Self {
        Self::Value(value)
    }
}

impl From<DataArray> for Place {
    fn from(field: DataArray) -> Self {
        Self::Field(Box::new(field))
    }
}

/// The range of a coordinate within which a [`Mode`](super::Mode) works.
///
/// It converts from ranges of numbers, and parses from `A..B`, `A..` and `..B` with a [`Place`] at
/// each end. In `200..850hPa` one unit serves both. The order of two ends matters only for longitudes,
/// which run eastward.
#[derive(Clone, Debug)]
pub struct Limit {
    pub(super) ends: [Option<Place>; 2],
}

impl Limit {
    /// From `low` to `high`. An end that is `None` is open.
    pub fn new(low: Option<Place>, high: Option<Place>) -> Self {
        Self { ends: [low, high] }
    }
}

/// Gives the bare numbers among `places` the unit of the first that has one.
pub(super) fn with_shared_unit(places: &[Place]) -> Vec<Place> {
    let unit = places.iter().find_map(|place| {
        if let Place::Value(value) = place {
            value.units()
        } else {
            None
        }
    });
    let each = places.iter().map(|place| match place {
        Place::Value(bare) if bare.units().is_none() => {
            Quantity::new(bare.value(), unit.cloned()).into()
        }
        other => other.clone(),
    });
    each.collect()
}

impl FromStr for Limit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((low, high)) = text
            .split_once("..")
            .filter(|(_, high)| !high.starts_with('.'))
        else {
            bail!(
                InvalidArgument,
                "`{text}` is no range; write it as A..B, A.. or ..B"
            );
        };
        let end = |text: &str| {
            (!text.trim().is_empty())
                .then(|| text.parse::<Place>())
                .transpose()
        };
        Ok(match (end(low)?, end(high)?) {
            (Some(low), Some(high)) => {
                let mut both = with_shared_unit(&[low, high]).into_iter();
                Self::new(both.next(), both.next())
            }
            (low, high) => Self::new(low, high),
        })
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, high] = self
            .ends
            .each_ref()
            .map(|end| end.as_ref().map(Place::to_string).unwrap_or_default());
        f.pad(&format!("{low}..{high}"))
    }
}

impl From<RangeInclusive<f64>> for Limit {
    fn from(range: RangeInclusive<f64>) -> Self {
        Self::new(Some((*range.start()).into()), Some((*range.end()).into()))
    }
}

impl From<RangeFrom<f64>> for Limit {
    fn from(range: RangeFrom<f64>) -> Self {
        Self::new(Some(range.start.into()), None)
    }
}

impl From<RangeToInclusive<f64>> for Limit {
    fn from(range: RangeToInclusive<f64>) -> Self {
        Self::new(None, Some(range.end.into()))
    }
}
