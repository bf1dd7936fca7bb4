//! The dimension of a series, and where its positions lie on an even axis.

use cd_array::{Coordinate, DataArray, Result, Variable};
use cd_cf::internal::{self, DAY, Spacing, series_axis};
use cd_cf::{Axes, Cadence, TimeAxis, TimeUnits};

pub(super) const LAG: &str = "lag";
const HOUR: i64 = DAY / 24;

/// A dimension, and what measures it.
pub(crate) struct Along {
    pub(super) dim: String,
    pub(super) measure: Measure,
}

pub(super) enum Measure {
    Dates(Box<TimeAxis>),
    /// The labels of a coordinate, or else the positions.
    Numbers {
        values: Vec<f64>,
        units: String,
    },
}

impl Along {
    /// The dimension that `key` means: by default time, or else the only one.
    pub(crate) fn of(array: &DataArray, key: Option<&str>) -> Result<Self> {
        let axes = Axes::of(array);
        let (dim, measuring) = series_axis(array, key)?;
        let numbers = |values, units: &str| Measure::Numbers {
            values,
            units: units.to_owned(),
        };
        let measure = match measuring {
            None => numbers(
                (0..array.size(&dim).unwrap_or(0))
                    .map(|place| place as f64)
                    .collect(),
                "1",
            ),
            Some((name, coord)) => match coord.attrs().text("units") {
                Some(units) if TimeUnits::is_date(units) => {
                    Measure::Dates(TimeAxis::from_coordinate(&name, coord)?.into())
                }
                _ if axes.longitude() == Some(&name) => {
                    numbers(unbroken(coord.to_vec()?), "degree")
                }
                _ if axes.latitude() == Some(&name) => numbers(coord.to_vec()?, "degree"),
                units => numbers(coord.to_vec()?, units.unwrap_or("1")),
            },
        };
        Ok(Self { dim, measure })
    }
}

/// Longitudes without a jump of 360 degrees.
fn unbroken(mut lons: Vec<f64>) -> Vec<f64> {
    for place in 1..lons.len() {
        lons[place] -= 360.0 * ((lons[place] - lons[place - 1]) / 360.0).round();
    }
    lons
}

/// An even axis, and the length of its step in the units that lags are given in.
pub(super) struct Steps {
    pub(super) even: internal::Steps,
    pub(super) step: f64,
    pub(super) units: String,
}

impl Steps {
    pub(super) fn of(array: &DataArray, key: Option<&str>) -> Result<Self> {
        let even = internal::Steps::with_season_gaps(array, key)?;
        let (step, units) = match &even.spacing {
            Spacing::Dates {
                cadence: Cadence::Months(months),
                ..
            } if months % 12 != 0 => (*months as f64, "month"),
            Spacing::Dates {
                cadence: Cadence::Fixed(step @ DAY..),
                ..
            } => (*step as f64 / DAY as f64, "day"),
            Spacing::Dates {
                cadence: Cadence::Fixed(step),
                ..
            } => (*step as f64 / HOUR as f64, "hour"),
            other => (other.step(), other.units().unwrap_or("1")),
        };
        let units = units.to_owned();
        Ok(Self { even, step, units })
    }

    /// `values`, one for each position, in their places.
    pub(super) fn spread(&self, values: &[f64]) -> Vec<f64> {
        let mut series = Vec::new();
        self.even.spread(values, &mut series);
        series
    }

    pub(super) fn lag_coordinate(&self, lags: &[isize]) -> Result<Coordinate> {
        let lags: Vec<f64> = lags.iter().map(|&lag| lag as f64 * self.step).collect();
        Ok(Variable::new([LAG], lags)?
            .with_attr("long_name", "Lag")
            .with_attr("units", self.units.as_str())
            .into())
    }
}
