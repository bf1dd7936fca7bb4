//! The dimension of a series, and where its positions lie on an even axis.

use cd_array::{Coordinate, DType, DataArray, Result, Variable, bail};
use cd_cf::internal::DAY;
use cd_cf::{Axes, Cadence, Keys, TimeAxis, TimeUnits};

use crate::labelled::regular::{SPARSEST, require_distinct};

pub(super) const LAG: &str = "lag";
const HOUR: i64 = DAY / 24;
/// How far from its place a position may lie, in steps. Gaussian latitudes need a hundredth.
const UNEVENNESS: f64 = 0.02;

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
        if array.dtype() == DType::Text {
            bail!(Unsupported, "`{}` holds text, not numbers", array.name());
        }
        let axes = Axes::of(array);
        let key = match (key.or(axes.time()), array.dims()) {
            (Some(key), _) => key,
            (None, [only]) => only,
            _ if array.has_dim("time") => "time",
            _ => bail!(
                MissingAxis,
                "`{}` has no time axis: its dimensions are {}",
                array.name(),
                array.sizes()
            ),
        };
        let dim = array.dim_of(key)?;
        let named = array.coord_of(key).ok();
        let measuring = [named.as_deref(), axes.time()]
            .into_iter()
            .flatten()
            .find_map(|name| {
                let coord = array.coord(name)?;
                (coord.dims() == [dim.as_str()] && coord.dtype() != DType::Text)
                    .then_some((name, coord))
            });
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
                    Measure::Dates(TimeAxis::from_coordinate(name, coord)?.into())
                }
                _ if axes.longitude() == Some(name) => numbers(unbroken(coord.to_vec()?), "degree"),
                _ if axes.latitude() == Some(name) => numbers(coord.to_vec()?, "degree"),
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

/// An even, ascending axis, some of whose places may be empty.
pub(super) struct Steps {
    pub(super) dim: String,
    /// The place of each position of the dimension.
    pub(super) places: Vec<usize>,
    /// The number of places.
    pub(super) len: usize,
    pub(super) step: f64,
    pub(super) units: String,
}

impl Steps {
    pub(super) fn of(along: &Along) -> Result<Self> {
        let dim = &along.dim;
        let placed = match &along.measure {
            Measure::Dates(axis) if axis.len() > 1 => dated(axis)?,
            Measure::Numbers { values, units } if values.len() > 1 => {
                numbered(values).map(|(places, step)| (places, step, units.as_str()))
            }
            _ => bail!(
                TooShort,
                "a series is needed, but `{dim}` has fewer than two values"
            ),
        };
        let Some((places, step, units)) = placed else {
            bail!(
                Unsupported,
                "the steps of `{dim}` are uneven; average or interpolate to even ones first"
            );
        };
        let last = places.iter().copied().max().unwrap_or(0);
        if last / SPARSEST as usize > places.len() {
            bail!(
                Limit,
                "nearly all steps of `{dim}` are absent; select the part that has data"
            );
        }
        if last >= places.len() {
            log::warn!(
                "{} absent steps of `{dim}` keep their place as gaps",
                last + 1 - places.len()
            );
        }
        Ok(Self {
            dim: dim.clone(),
            places,
            len: last + 1,
            step,
            units: units.to_owned(),
        })
    }

    /// `values`, one for each position, in their places.
    pub(super) fn spread(&self, values: &[f64]) -> Vec<f64> {
        let mut series = vec![f64::NAN; self.len];
        self.places
            .iter()
            .zip(values)
            .for_each(|(&place, &value)| series[place] = value);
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

/// The place of each date, and the length of a step with its units. `None` if they are uneven.
fn dated(axis: &TimeAxis) -> Result<Option<(Vec<usize>, f64, &'static str)>> {
    require_distinct(axis)?;
    let mut instants = axis.instants().to_vec();
    instants.sort_unstable();
    let sorted = axis.with_instants(instants.clone());
    let (step, units) = match sorted.cadence() {
        Cadence::Months(months) if months % 12 == 0 => (months as f64 / 12.0, "year"),
        Cadence::Months(months) => (months as f64, "month"),
        Cadence::Fixed(step @ DAY..) => (step as f64 / DAY as f64, "day"),
        Cadence::Fixed(step) => (step as f64 / HOUR as f64, "hour"),
        _ => return Ok(None),
    };
    Ok(sorted.places().map(|places| {
        let place =
            |instant| places[instants.partition_point(|earlier| earlier < instant)] as usize;
        (axis.instants().iter().map(place).collect(), step, units)
    }))
}

/// The place of each label, and the length of a step. `None` if they are uneven.
fn numbered(values: &[f64]) -> Option<(Vec<usize>, f64)> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let mut widths: Vec<f64> = sorted.windows(2).map(|pair| pair[1] - pair[0]).collect();
    widths.sort_by(f64::total_cmp);
    let usual = widths[(widths.len() - 1) / 2];
    let count: f64 = widths.iter().map(|width| (width / usual).round()).sum();
    let step = (sorted[sorted.len() - 1] - sorted[0]) / count;
    let place = |value: &f64| {
        let place = (value - sorted[0]) / step;
        (widths[0] > 0.5 * step && (place - place.round()).abs() <= UNEVENNESS)
            .then_some(place.round() as usize)
    };
    Some((values.iter().map(place).collect::<Option<_>>()?, step))
}
