//! The positions along a dimension of an array, and what they mean.

use cd_array::{Coordinate, DType, DataArray, ErrorKind, Result, Variable, bail};
use cd_cf::{Axes, Calendar, Cf, TimeAxis};

use super::date_ticks::{MONTHS, date_names};
use crate::label::Label;
use crate::options::drawable;
use crate::ticks::decimal;

/// A step in time that is this many times the usual one is a jump. Months differ by a tenth.
const JUMP: f64 = 1.75;
/// Pressures that differ by this factor reach the stratosphere, which a linear axis would squash.
const DEEP: f64 = 30.0;

/// What the numbers on an axis stand for.
#[derive(Clone, PartialEq)]
pub(crate) enum Meaning {
    Plain,
    /// Instants. Those of a mean annual `cycle` belong to no year.
    Dates {
        calendar: Calendar,
        cycle: bool,
    },
    /// 1 for January.
    Months,
    Longitude,
    Latitude,
    /// In hectopascals.
    Pressure,
    Depth,
    Height,
    /// Positions in this list.
    Names(Vec<String>),
}

#[derive(Clone)]
pub(crate) struct Dimension {
    pub(crate) meaning: Meaning,
    pub(crate) label: Label,
    /// In the order of the array. NaN where there is none.
    pub(crate) positions: Vec<f64>,
}

impl Dimension {
    pub(crate) fn of(array: &DataArray, dim: &str) -> Result<Self> {
        let axes = Axes::of(array);
        let along = |name: &str| array.coord(name).filter(|coord| coord.dims() == [dim]);
        if axes.time().and_then(along).is_some() {
            match TimeAxis::of(array) {
                Ok(time) => {
                    // The seasons of a climatology are better known by name than by their middle months.
                    let seasons = along("season").filter(|coord| {
                        coord.dtype() == DType::Text && time.climatology_extent().is_some()
                    });
                    let mut dimension = Self::of_time(&time);
                    if let Some(seasons) = seasons {
                        dimension.meaning = Meaning::Names(seasons.to_values()?.texts().collect());
                        dimension.positions = (0..time.len()).map(|index| index as f64).collect();
                    }
                    return Ok(dimension);
                }
                Err(error) if error.kind() == ErrorKind::MissingAxis => {}
                Err(error) => return Err(error),
            }
        }
        let coords = array.coords().filter(|(_, coord)| coord.dims() == [dim]);
        let count = array.size(dim).unwrap_or(0);
        let counted = || (0..count).map(|index| index as f64).collect();
        let Some((name, coord)) = coords.min_by_key(|(name, _)| *name != dim) else {
            let label = Label::named(format!("Position along {dim}"));
            return Ok(Self::new(Meaning::Plain, label, counted()));
        };
        let label = Label::of(name, coord);
        if coord.dtype() == DType::Text {
            let names = coord.to_values()?.texts().collect();
            return Ok(Self::new(Meaning::Names(names), label, counted()));
        }
        let values: Vec<f64> = coord.to_vec()?.into_iter().map(drawable).collect();
        let is_month = |value: &f64| value.fract() == 0.0 && (1.0..=12.0).contains(value);
        Ok(match Some(name) {
            own if own == axes.longitude() => {
                Self::new(Meaning::Longitude, label, in_one_arc(values))
            }
            own if own == axes.latitude() => Self::new(Meaning::Latitude, label, values),
            own if own == axes.vertical() => Self::of_levels(name, coord, values),
            Some("month") if values.iter().all(is_month) => {
                Self::new(Meaning::Months, label, values)
            }
            _ => Self::new(Meaning::Plain, label, values),
        })
    }

    pub(crate) fn new(meaning: Meaning, label: Label, positions: Vec<f64>) -> Self {
        Self {
            meaning,
            label,
            positions,
        }
    }

    fn of_time(time: &TimeAxis) -> Self {
        let (label, cycle) = (
            Label::named("Time".into()),
            time.climatology_extent().is_some() || time.dates().iter().all(|date| date.year() == 0),
        );
        let months: Vec<f64> = time
            .dates()
            .iter()
            .map(|date| date.month().into())
            .collect();
        if cycle && months.is_sorted_by(|a, b| a < b) {
            return Self::new(Meaning::Months, label, months);
        }
        let instants = time.instants().iter().map(|&instant| instant as f64);
        let calendar = time.calendar();
        Self::new(
            Meaning::Dates { calendar, cycle },
            label,
            instants.collect(),
        )
    }

    fn of_levels(name: &str, coord: &Coordinate, values: Vec<f64>) -> Self {
        let levels = DataArray::from_variable(name, coord.variable().clone());
        let pressure = (coord.attrs().text("units"))
            .and_then(|_| levels.convert_units("hPa").ok()?.to_vec().ok());
        if let Some(pressure) = pressure {
            let named = Variable::scalar(0.0).with_attr("units", "hPa");
            return Self::new(Meaning::Pressure, Label::of("Pressure", &named), pressure);
        }
        let label = Label::of(name, coord);
        let down = match coord.attrs().text("positive") {
            Some(direction) => direction.eq_ignore_ascii_case("down"),
            None => label.name.to_lowercase().contains("depth"),
        };
        Self::new(
            if down {
                Meaning::Depth
            } else {
                Meaning::Height
            },
            label,
            values,
        )
    }

    /// The same positions on the axis of `first`, whose list of names may grow.
    pub(crate) fn positions_on(self, first: &mut Self, array: &str) -> Result<Vec<f64>> {
        match (&self.meaning, &mut first.meaning) {
            (Meaning::Dates { calendar: own, .. }, Meaning::Dates { calendar, .. }) => {
                let moved = |instant: &f64| in_calendar(*instant as i64, *own, *calendar);
                Ok(self.positions.iter().map(moved).collect())
            }
            (own, shared) if own == shared && self.label.same_units(&first.label) => {
                Ok(self.positions)
            }
            (Meaning::Names(own), Meaning::Names(names)) => {
                let place = |name: &String| {
                    names
                        .iter()
                        .position(|known| known == name)
                        .unwrap_or_else(|| {
                            names.push(name.clone());
                            names.len() - 1
                        }) as f64
                };
                Ok(own.iter().map(place).collect())
            }
            _ => bail!(
                Mismatch,
                "cannot draw `{array}` with the others: it runs along {:?}, and they along {:?} or in other units",
                self.label.name,
                first.label.name
            ),
        }
    }

    pub(crate) fn is_vertical(&self) -> bool {
        matches!(
            self.meaning,
            Meaning::Pressure | Meaning::Depth | Meaning::Height
        )
    }

    pub(crate) fn is_time(&self) -> bool {
        matches!(self.meaning, Meaning::Dates { .. } | Meaning::Months)
    }

    /// Whether it runs down the page when it is upright.
    pub(crate) fn descends(&self) -> bool {
        self.is_time()
            || matches!(
                self.meaning,
                Meaning::Pressure | Meaning::Depth | Meaning::Names(_)
            )
    }

    /// Whether its axis is logarithmic, given what was `asked` for.
    pub(crate) fn is_logarithmic(&self, asked: Option<bool>) -> Result<bool> {
        let numeric = self.is_vertical() || self.meaning == Meaning::Plain;
        if asked == Some(true) && !numeric {
            bail!(
                InvalidArgument,
                "the axis of {:?} cannot be logarithmic",
                self.label.name
            );
        }
        let [low, high] = super::span(self.positions.iter().copied());
        Ok(asked.unwrap_or(self.meaning == Meaning::Pressure && low > 0.0 && high >= DEEP * low))
    }

    /// The longest step between `positions` that is no jump in time.
    pub(crate) fn longest_step(&self, positions: &[f64]) -> f64 {
        match self.meaning {
            // The lower quartile: in a season of two months, half of the steps are jumps.
            Meaning::Dates { .. } => {
                let steps = steps(positions);
                steps
                    .get(steps.len() / 4)
                    .map_or(f64::INFINITY, |step| JUMP * step)
            }
            Meaning::Months if steps(positions).first() == Some(&1.0) => JUMP,
            _ => f64::INFINITY,
        }
    }

    /// What a legend or a panel's title calls each position along `dim`.
    pub(crate) fn names(&self, dim: &str) -> Vec<String> {
        if let Meaning::Dates { calendar, cycle } = self.meaning {
            return date_names(calendar, cycle, &self.positions);
        }
        let units = &self.label.units;
        let least = steps(&self.positions).first().copied().unwrap_or(1.0);
        let degrees = |angle: f64| {
            if least < 0.02 {
                angle
            } else {
                (angle * 100.0).round() / 100.0
            }
        };
        let name = |&position: &f64| {
            let number = format!("{position:.5e}").parse().map_or(position, decimal);
            match &self.meaning {
                Meaning::Names(names) => names[position as usize].clone(),
                Meaning::Months => MONTHS[position as usize - 1].into(),

                Meaning::Longitude => super::longitude(degrees(number)),
                Meaning::Latitude => super::latitude(degrees(number)),
                _ if units.is_empty() => format!("{dim} {number}"),
                _ => format!("{number} {units}"),
            }
        };
        self.positions.iter().map(name).collect()
    }
}

/// The distances between neighbouring `positions`, the shortest first.
pub(crate) fn steps(positions: &[f64]) -> Vec<f64> {
    let mut sorted = positions.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let mut steps: Vec<f64> = sorted.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.retain(|step| *step > 0.0);
    steps.sort_unstable_by(f64::total_cmp);
    steps
}

/// Longitudes without the jump of a range over the meridian, such as 0..40 and 350..360.
fn in_one_arc(mut lons: Vec<f64>) -> Vec<f64> {
    let mut sorted: Vec<f64> = lons.iter().copied().filter(|lon| lon.is_finite()).collect();
    sorted.sort_by(f64::total_cmp);
    let gap = |pair: &[f64]| pair[1] - pair[0];
    if let Some(widest) = sorted.windows(2).max_by(|a, b| gap(a).total_cmp(&gap(b))) {
        let over_the_end = sorted[0] + 360.0 - sorted[sorted.len() - 1];
        if over_the_end > 0.0 && gap(widest) > JUMP * over_the_end {
            lons.iter_mut()
                .filter(|lon| **lon > widest[0])
                .for_each(|lon| *lon -= 360.0);
        }
    }
    lons
}

/// The instant that is as far through the same month of another calendar.
fn in_calendar(instant: i64, own: Calendar, other: Calendar) -> f64 {
    if own == other {
        return instant as f64;
    }
    let month = own.date(instant).month_number();
    let [[start, end], [other_start, other_end]] = [own, other]
        .map(|calendar| [month, month + 1].map(|month| calendar.month_start(month) as f64));
    other_start + (instant as f64 - start) / (end - start) * (other_end - other_start)
}
