//! The coordinates along one dimension, in ascending order.

use cd_array::{Coordinate, DataArray, Result, Variable, bail};
use cd_cf::internal::{AxisCells, AxisKind};
use cd_cf::{Keys, TimeAxis, TimeUnits};

/// Longitudes this close are the same, given that they may have been stored as `f32`.
const SAME_MERIDIAN: f64 = 720.0 * f32::EPSILON as f64;

/// A *position* counts values as they are stored, and a *place* as they ascend.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub(crate) dim: String,
    /// The coordinate of each place. Dates are seconds after the earliest.
    pub(crate) x: Vec<f64>,
    /// The position of each place.
    pub(crate) positions: Vec<usize>,
    /// The place of each position. A repeated meridian shares one.
    pub(crate) places: Vec<usize>,
    pub(crate) period: Option<f64>,
    /// The places before which steps of a regular time axis are absent.
    pub(crate) breaks: Vec<usize>,
    pub(crate) units: String,
    pub(crate) name: String,
    pub(crate) dates: Option<TimeAxis>,
}

impl Line {
    pub(crate) fn plain(dim: &str, labels: &[f64]) -> Result<Self> {
        Self::new(dim, labels, None)
    }

    fn new(dim: &str, labels: &[f64], same_within: Option<f64>) -> Result<Self> {
        if labels.iter().any(|label| !label.is_finite()) {
            bail!(Metadata, "some coordinates of `{dim}` are missing");
        }
        let mut order: Vec<usize> = (0..labels.len()).collect();
        order.sort_by(|&a, &b| labels[a].total_cmp(&labels[b]));
        let (mut x, mut positions) = (Vec::<f64>::new(), Vec::new());
        let mut places = vec![0; labels.len()];
        for position in order {
            let label = labels[position];
            match (x.last(), same_within) {
                (Some(last), Some(slack)) if label - last <= slack => {}
                (Some(&last), None) if label == last => {
                    bail!(Metadata, "two steps of `{dim}` have the same coordinate")
                }
                _ => {
                    x.push(label);
                    positions.push(position);
                }
            }
            places[position] = x.len() - 1;
        }
        if x.len() < 2 {
            bail!(
                Unsupported,
                "two or more values along `{dim}` are needed, but it has {}",
                x.len()
            );
        }
        let mut line = Self {
            dim: dim.to_owned(),
            x,
            positions,
            places,
            period: None,
            breaks: Vec::new(),
            units: "1".to_owned(),
            name: dim.to_owned(),
            dates: None,
        };
        // Higher derivatives would magnify the rounding of coordinates that were stored as `f32`.
        if labels.iter().all(|&label| f64::from(label as f32) == label) {
            line.x = line.evened(0.0).unwrap_or(line.x);
        }
        Ok(line)
    }

    /// The line of the dimension, coordinate or CF key `along`.
    pub(crate) fn of(array: &DataArray, along: &str) -> Result<Self> {
        let dim = array.dim_of(along)?;
        let cells = AxisCells::of(array, &dim)?;
        // A dimension may have a second coordinate, such as the height of each pressure level.
        let other = array
            .coord_of(along)
            .ok()
            .filter(|name| name != cells.name() && *name != dim);
        let (name, coord) = match (&other, cells.coord()) {
            (Some(name), _) => (name.as_str(), array.require_coord(name)?),
            (None, Some(coord)) => (cells.name(), coord),
            (None, None) => {
                log::warn!("`{dim}` has no coordinate, so its steps count as 1");
                return Self::plain(&dim, cells.centres());
            }
        };
        let units = coord.attrs().text("units").unwrap_or("1");
        let (line, units) = match cells.kind() {
            _ if TimeUnits::is_date(units) => {
                let dates = TimeAxis::from_coordinate(name, coord)?;
                (Self::of_dates(&dim, dates)?, "s")
            }
            AxisKind::Longitude if other.is_none() => (Self::of_longitudes(&cells)?, "degree"),
            AxisKind::Latitude if other.is_none() => {
                (Self::plain(&dim, cells.centres())?, "degree")
            }
            _ => (Self::plain(&dim, &coord.to_vec::<f64>()?)?, units),
        };
        Ok(Self {
            name: name.to_owned(),
            units: units.to_owned(),
            ..line
        })
    }

    fn of_longitudes(cells: &AxisCells) -> Result<Self> {
        let west = cells.centres().iter().copied().fold(f64::NAN, f64::min);
        let wrapped = |&lon: &f64| match lon - west > 360.0 - SAME_MERIDIAN {
            true => (lon - 360.0).max(west),
            false => lon,
        };
        let lons: Vec<f64> = cells.centres().iter().map(wrapped).collect();
        Ok(Self {
            period: cells.is_cyclic().then_some(360.0),
            ..Self::new(cells.dim(), &lons, Some(SAME_MERIDIAN))?
        })
    }

    fn of_dates(dim: &str, dates: TimeAxis) -> Result<Self> {
        let mut instants = dates.instants().to_vec();
        let first = instants.iter().copied().min().unwrap_or(0);
        let seconds: Vec<f64> = instants.iter().map(|t| (t - first) as f64 / 1e3).collect();
        let line = Self::plain(dim, &seconds)?;
        instants.sort_unstable();
        let steps = dates.with_instants(instants).places().unwrap_or_default();
        let breaks: Vec<usize> = (1..steps.len())
            .filter(|&i| steps[i] - steps[i - 1] > 1)
            .collect();
        if !breaks.is_empty() {
            log::warn!("the absent steps of `{dim}` count as gaps");
        }
        Ok(Self {
            breaks,
            dates: Some(dates),
            ..line
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.x.len()
    }

    pub(crate) fn span(&self) -> f64 {
        self.x[self.len() - 1] - self.x[0]
    }

    pub(crate) fn descends(&self) -> bool {
        self.positions.is_sorted_by(|a, b| a > b)
    }

    /// Even coordinates, if these are that to within `share` of a step, or the rounding of `f32`.
    pub(crate) fn evened(&self, share: f64) -> Option<Vec<f64>> {
        let step = self.span() / (self.len() - 1) as f64;
        let largest = self.x[0].abs().max(self.x[self.len() - 1].abs());
        let slack = (f64::from(f32::EPSILON) * largest).clamp(share * step, 0.02 * step);
        let even: Vec<f64> = (0..self.len())
            .map(|place| self.x[0] + place as f64 * step)
            .collect();
        let fits = even
            .iter()
            .zip(&self.x)
            .all(|(a, b)| (a - b).abs() <= slack);
        fits.then_some(even)
    }

    /// A place beyond either end of a cyclic line, as one within it.
    pub(crate) fn wrap(&self, place: isize) -> usize {
        place.rem_euclid(self.len() as isize) as usize
    }

    /// The coordinate of a place, which may lie beyond the ends of a cyclic line.
    pub(crate) fn at(&self, place: isize) -> f64 {
        let turns = place.div_euclid(self.len() as isize) as f64;
        self.x[self.wrap(place)] + turns * self.period.unwrap_or(0.0)
    }

    /// A coordinate like that of `array` at other values of `x`, without bounds.
    pub(crate) fn coordinate(&self, array: &DataArray, x: Vec<f64>) -> Result<Coordinate> {
        if let Some(dates) = &self.dates {
            let first = dates.instants()[self.positions[0]];
            let instants = x.iter().map(|x| first + (x * 1e3).round() as i64);
            return dates.with_instants(instants.collect()).to_coordinate();
        }
        let mut labels = Variable::new([&self.dim], x)?;
        if let Some(own) = array.coord(&self.name) {
            labels.attrs_mut().clone_from(own.attrs());
            labels
                .attrs_mut()
                .retain(|name| !["bounds", "actual_range"].contains(&name));
        }
        Ok(labels.into())
    }

    /// `array` without the coordinates that run along this line.
    pub(crate) fn unlabelled(&self, array: &DataArray) -> DataArray {
        let along = array.coords().filter(|(_, own)| own.has_dim(&self.dim));
        along.fold(array.clone(), |array, (name, _)| array.without_coord(name))
    }
}
