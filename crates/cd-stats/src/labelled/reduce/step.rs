//! One step of a reduction: its dimensions, and how much of each cell lies within its limits.

use cd_array::{Coordinate, DataArray, ErrorKind, Reducer, Result, Variable, bail};
use cd_cf::internal::{AxisCells, AxisKind};
use cd_cf::{Axes, CfVariable, Keys};

use super::context::Context;
use super::{Limit, Mode};

/// The key for both horizontal dimensions, on any grid.
pub(super) const AREA: &str = "area";

pub(super) struct Step {
    pub(super) mode: Mode,
    pub(super) axes: Vec<AxisCells>,
    /// Those of the dimensions that are horizontal.
    pub(super) horizontal: Vec<String>,
    /// Whether those are all that the grid has.
    pub(super) covers_area: bool,
    /// For each limit, the share of each cell that lies within it.
    pub(super) shares: Vec<Variable>,
    /// The middle of the arc to which a limit confines the longitudes.
    pub(super) middle: Option<f64>,
}

/// Which of true longitude and latitude `key` means, on a grid that does not run along them.
pub(super) fn oblique_axis(array: &DataArray, key: &str) -> Option<AxisKind> {
    let axes = Axes::of(array);
    let kind = match key {
        _ if array.has_dim(key) => return None,
        _ if ["lon", "longitude"].contains(&key) || axes.longitude() == Some(key) => {
            AxisKind::Longitude
        }
        _ if ["lat", "latitude"].contains(&key) || axes.latitude() == Some(key) => {
            AxisKind::Latitude
        }
        _ => return None,
    };
    let is_oblique =
        cd_cf::Grid::of(array).is_ok_and(|grid| grid.kind() != cd_cf::GridKind::Rectilinear);
    // The positions of a ship vary with time, and span no grid.
    (is_oblique && cd_cf::internal::horizontal_dims(array).is_ok_and(|dims| !dims.is_empty()))
        .then_some(kind)
}

/// The dimensions that `key` means.
pub(super) fn dims_of(array: &DataArray, key: &str) -> Result<Vec<String>> {
    if key == AREA && !array.has_dim(key) {
        return match cd_cf::internal::horizontal_dims(array)? {
            none if none.is_empty() => bail!(
                MissingAxis,
                "`{}` has no horizontal dimensions: it is {}",
                array.name(),
                array.sizes()
            ),
            dims => Ok(dims),
        };
    }
    if oblique_axis(array, key).is_some() {
        bail!(
            Unsupported,
            "`{key}` follows no dimension of this grid; take `{AREA}`, the grid's own `X` or `Y`, or the plain `avg` of longitude"
        );
    }
    Ok(vec![array.dim_of(key)?])
}

impl Step {
    pub(super) fn new(array: &DataArray, dims: &[String], mode: &Mode) -> Result<Self> {
        if dims.len() > 1 && !mode.spans_dims() {
            bail!(
                InvalidArgument,
                "`{mode}` works along one dimension, not over {}",
                dims.join(" and ")
            );
        }
        // Dimensions without any sign of a grid are taken for one elsewhere, but have no areas.
        let grid = cd_cf::Grid::of(array).map(|grid| grid.dims().to_vec());
        let has_areas = array.cf().describe().keys().contains(&AREA);
        let all = if grid.is_ok() || has_areas {
            cd_cf::internal::horizontal_dims(array)?
        } else {
            Vec::new()
        };
        let horizontal: Vec<String> = dims
            .iter()
            .filter(|dim| all.contains(dim))
            .cloned()
            .collect();
        Ok(Self {
            mode: mode.clone(),
            axes: dims
                .iter()
                .map(|dim| AxisCells::of(array, dim))
                .collect::<Result<_>>()?,
            covers_area: !all.is_empty()
                && horizontal.len() == all.len()
                && (all.len() > 1 || AxisCells::of(array, &all[0])?.kind() == AxisKind::Other),
            horizontal,
            shares: Vec::new(),
            middle: None,
        })
    }

    pub(super) fn dims(&self) -> Vec<String> {
        self.axes.iter().map(|axis| axis.dim().to_owned()).collect()
    }

    /// The centres along the first axis. Longitudes are moved by whole turns into a limit's arc.
    pub(super) fn centres(&self) -> Vec<f64> {
        let turns = |centre: f64| {
            self.middle
                .map_or(0.0, |middle| ((middle - centre) / 360.0 - 0.5).ceil())
        };
        let centres = self.axes[0].centres().iter();
        centres
            .map(|&centre| centre + 360.0 * turns(centre))
            .collect()
    }

    /// Applies `limit` if its key lies along this step's dimensions, and says whether it does.
    pub(super) fn limit(
        &mut self,
        key: &str,
        limit: &Limit,
        array: &DataArray,
        context: &Context<'_>,
    ) -> Result<bool> {
        let dims = match array.dims_of(key) {
            Err(error) if error.kind() == ErrorKind::UnknownName => return Ok(false),
            dims => dims?,
        };
        if dims.is_empty() || !dims.iter().all(|dim| self.dims().contains(dim)) {
            return Ok(false);
        }
        let name = array.coord_of(key).ok();
        let axis = self.axes.iter().find(|axis| {
            dims == [axis.dim()]
                && name
                    .as_deref()
                    .is_none_or(|name| name == axis.name() || key == axis.dim())
        });
        let coord: Option<&Coordinate> =
            axis.map_or_else(|| array.coord(name.as_deref()?), AxisCells::coord);
        let (mut ends, mut ground) = (Vec::new(), None);
        for (end, open) in limit.ends.iter().zip([f64::NEG_INFINITY, f64::INFINITY]) {
            let place = end
                .as_ref()
                .map(|place| place.along(coord, open > 0.0, array, context))
                .transpose()?;
            if place.as_ref().is_some_and(is_surface_pressure) {
                ground = Some(ends.len());
            }
            ends.push(place.map_or(Variable::scalar(open), |place| place.variable().clone()));
        }
        match (ground, &limit.ends) {
            // Where the ground rises above the other end, no air lies between them.
            (Some(ground), [Some(_), Some(_)]) => {
                let top = |top: f64, ground: f64| if top > ground { ground } else { top };
                ends[1 - ground] = ends[1 - ground].unread().zip_with(&ends[ground], top)?;
            }
            (None, [Some(_), Some(_)]) if cross(&ends[0], &ends[1])? => log::warn!(
                "the ends of {limit} change their order from cell to cell, and what lies between them counts either way"
            ),
            _ => {}
        }
        let is_longitude = axis.map_or(name.as_deref() == Axes::of(array).longitude(), |axis| {
            axis.kind() == AxisKind::Longitude
        });
        let centres = match (axis, coord) {
            (Some(axis), _) => Variable::new([axis.dim()], axis.centres().to_vec())?,
            (None, Some(coord)) => coord.variable().clone(),
            (None, None) => return Ok(false),
        };
        // A period holds whole steps, as a selection of it does.
        let edges = axis
            .filter(|axis| self.mode.is_weighted() && axis.kind() != AxisKind::Time)
            .and_then(AxisCells::edges);
        // An area lies between two sines of latitude, and a length between two latitudes.
        let by_sine = axis.is_some_and(|axis| axis.kind() == AxisKind::Latitude)
            && (self.covers_area || !self.mode.integrates());
        let share = share(&centres, edges, &ends[0], &ends[1], is_longitude, by_sine)?;
        if ends.iter().all(|end| end.dims().is_empty())
            && !share.to_vec::<f64>()?.iter().any(|&share| share > 0.0)
        {
            let [low, high] = [f64::min, f64::max].map(|pick| {
                centres
                    .to_vec::<f64>()
                    .unwrap_or_default()
                    .into_iter()
                    .fold(f64::NAN, pick)
            });
            bail!(
                EmptySelection,
                "nothing lies within {limit}: `{key}` runs from {low} to {high}"
            );
        }
        if is_longitude && axis.is_some() {
            self.middle = arc(&ends[0], &ends[1]).map(|[west, width]| (west + width / 2.0) % 360.0);
        }
        self.shares.push(share);
        Ok(true)
    }

    /// The data with gaps outside the limits.
    pub(super) fn limited(&self, array: &DataArray) -> Result<DataArray> {
        let keep = |array: DataArray, share: &Variable| {
            array.keep_where(&DataArray::from_variable("share", share.clone()))
        };
        self.shares.iter().try_fold(array.clone(), keep)
    }

    /// The cells of `axis` that fixed limits leave.
    pub(super) fn kept(&self, axis: &AxisCells) -> Result<Vec<usize>> {
        let mut kept: Vec<usize> = (0..axis.centres().len()).collect();
        for share in self
            .shares
            .iter()
            .filter(|share| share.dims() == [axis.dim()])
        {
            let share = share.to_vec::<f64>()?;
            kept.retain(|&cell| share[cell] > 0.0);
        }
        Ok(kept)
    }
}

fn is_surface_pressure(place: &DataArray) -> bool {
    CfVariable::of(place.name(), place).standard_name() == Some("surface_air_pressure")
}

/// Whether each of two ends is the higher one somewhere.
fn cross(one: &Variable, other: &Variable) -> Result<bool> {
    if one.dims().is_empty() && other.dims().is_empty() {
        return Ok(false);
    }
    let apart = DataArray::from_variable("", one.unread().zip_with(other, |a, b| a - b)?);
    let extreme = |reducer| Result::Ok(apart.reduced(apart.dims(), reducer)?.to_vec::<f64>()?[0]);
    Ok(extreme(Reducer::Min)? < 0.0 && extreme(Reducer::Max)? > 0.0)
}

/// The western end and the width of the arc between two longitudes, if both are fixed.
fn arc(west: &Variable, east: &Variable) -> Option<[f64; 2]> {
    let fixed = |end: &Variable| {
        let value = end
            .dims()
            .is_empty()
            .then(|| end.to_vec::<f64>().ok()?.pop());
        value.flatten().filter(|end| end.is_finite())
    };
    let (west, east) = (fixed(west)?, fixed(east)?);
    Some(match east - west {
        360.0.. => [west, 360.0],
        width => [west, width.rem_euclid(360.0)],
    })
}

/// The share of each cell between two ends: by its `edges`, or else all or nothing by its centre.
fn share(
    centres: &Variable,
    edges: Option<&[[f64; 2]]>,
    low: &Variable,
    high: &Variable,
    is_longitude: bool,
    by_sine: bool,
) -> Result<Variable> {
    let measure = move |place: f64| {
        if by_sine {
            place.clamp(-90.0, 90.0).to_radians().sin()
        } else {
            place
        }
    };
    let (labels, edges) = (centres.to_vec::<f64>()?, edges.map(<[_]>::to_vec));
    let numbers = cd_array::Values::from_shape_vec(
        centres.shape(),
        (0..labels.len()).map(|cell| cell as f64).collect(),
    )?;
    let (numbers, by_edges) = (
        Variable::new(centres.dims(), numbers)?.unread(),
        edges.is_some(),
    );
    let single = centres.dtype() == cd_array::DType::F32
        || labels.iter().all(|&label| f64::from(label as f32) == label);
    // How much of a cell lies below a place. A centre on that place, to rounding, gives a half.
    let below =
        std::sync::Arc::new(
            move |cell: f64, place: f64| match (&edges, labels[cell as usize]) {
                (_, centre) if place.is_nan() || centre.is_nan() => f64::NAN,
                (Some(edges), _) => {
                    let [from, to] = edges[cell as usize].map(measure);
                    ((measure(place) - from) / (to - from)).clamp(0.0, 1.0)
                }
                (None, centre)
                    if centre == place
                        || (single && centre as f32 == place as f32 && centre.fract() != 0.0) =>
                {
                    0.5
                }
                (None, centre) => f64::from(centre < place),
            },
        );
    let between = |low: &Variable, high: &Variable| {
        let [low, high] = [low, high].map(|end| {
            let below = below.clone();
            numbers.zip_with(end, move |cell, place| below(cell, place))
        });
        low?.zip_with(&high?, move |low, high| match by_edges {
            true => (high - low).abs(),
            false => f64::from((low - 0.5) * (high - 0.5) <= 0.0),
        })
    };
    let Some([west, width]) = arc(low, high).filter(|_| is_longitude) else {
        return between(low, high);
    };
    let mut turns = (-2..=2).map(|turn| west.rem_euclid(360.0) + 360.0 * f64::from(turn));
    turns.try_fold(Variable::scalar(0.0), |all, west| {
        between(&Variable::scalar(west), &Variable::scalar(west + width))?
            .zip_with(&all, |a, b| (a + b).min(1.0))
    })
}
