//! The size of each cell along the dimensions of a step.

use cd_array::{DataArray, ErrorKind, Result, Values, Variable, bail};
use cd_cf::internal::{AxisCells, AxisKind};
use cd_cf::{Cf, TimeAxis};
use cd_units::Unit;
use cd_units::constants::STANDARD_GRAVITY;

use super::Mode;
use super::context::Context;
use super::step::Step;
use cd_cf::sizes;

/// Sizes, and their units.
pub(super) struct Measure {
    pub(super) sizes: Variable,
    pub(super) units: String,
}

fn along(axis: &AxisCells, sizes: Vec<f64>, units: &str) -> Result<Measure> {
    Ok(Measure {
        sizes: Variable::new([axis.dim()], sizes)?,
        units: units.to_owned(),
    })
}

fn units_of(axis: &AxisCells) -> &str {
    axis.coord()
        .and_then(|coord| coord.attrs().text("units"))
        .unwrap_or("1")
}

/// The factors whose product is a cell's weight. Only for an integral are they true sizes.
pub(super) fn measures(
    step: &Step,
    array: &DataArray,
    context: &Context<'_>,
) -> Result<Vec<Measure>> {
    let (integrates, mut measures) = (step.mode.integrates(), Vec::new());
    let by_area = !step.horizontal.is_empty()
        && if integrates {
            step.covers_area
        } else {
            context.options.weighs_area
        };
    if by_area {
        for axis in step.axes.iter().filter(|axis| {
            integrates && matches!(axis.kind(), AxisKind::Longitude | AxisKind::Latitude)
        }) {
            widths(axis, true)?;
        }
        let areas = cd_cf::cell_areas(array)?;
        measures.push(Measure {
            units: areas.attrs().text("units").unwrap_or("1").to_owned(),
            sizes: areas.variable().clone(),
        });
    }
    for axis in &step.axes {
        let is_horizontal = step.horizontal.iter().any(|dim| dim == axis.dim());
        measures.push(match axis.kind() {
            _ if is_horizontal && (by_area || !integrates) => continue,
            AxisKind::Longitude => zonal(axis, array, context)?,
            AxisKind::Latitude => along(axis, sizes::arcs(axis)?, "m")?,
            AxisKind::Vertical => vertical(axis, integrates, array, context)?,
            AxisKind::Time if let Ok(dates) = TimeAxis::of(array) => match integrates {
                true => lengths_of_time(axis, &dates, array)?,
                false => along(axis, context.options.time_weights.of(&dates), "1")?,
            },
            _ => along(axis, widths(axis, integrates)?, units_of(axis))?,
        });
    }
    Ok(measures)
}

/// The width of each cell. Unknown ones are equal, unless they are `needed`.
fn widths(axis: &AxisCells, needed: bool) -> Result<Vec<f64>> {
    match sizes::widths(axis) {
        Err(_) if !needed => Ok(vec![1.0; axis.centres().len()]),
        widths => widths.map_err(|error| error.context("an integral needs sizes, unlike `sum`")),
    }
}

/// The length of each cell along its parallel: its area over its depth, so that the integrals
/// along longitude and then latitude make that over the area.
fn zonal(axis: &AxisCells, array: &DataArray, context: &Context<'_>) -> Result<Measure> {
    let axes = cd_cf::Axes::of(array);
    let Some((name, lat)) = axes
        .y()
        .or(axes.latitude())
        .and_then(|name| Some((name, array.coord(name)?)))
    else {
        bail!(
            MissingAxis,
            "the length of a parallel needs its latitude, and `{}` has none",
            array.name()
        );
    };
    let added_up = |(dims, mode): &(Vec<String>, Mode)| {
        let rows = context.original.coord(name);
        matches!(mode, Mode::Integral | Mode::Sum)
            && rows.is_some_and(|rows| dims.iter().any(|dim| rows.has_dim(dim)))
    };
    let methods = array.attrs().text("cell_methods").unwrap_or_default();
    let was_saved_so =
        lat.dims().is_empty() && format!(" {methods}").contains(&format!(" {name}: sum"));
    if was_saved_so || context.done.iter().any(added_up) {
        bail!(
            InvalidArgument,
            "each parallel has its own length, and `{name}` is added up already; integrate along longitude first"
        );
    }
    let edges = match (lat.dims(), lat.bounds()) {
        ([dim, ..], _) => AxisCells::of(array, dim)?.edges().map(<[_]>::to_vec),
        ([], Some(bounds)) => match bounds.to_vec::<f64>()?[..] {
            [a, b] if a != b => Some(vec![[a, b].map(|edge| edge.clamp(-90.0, 90.0))]),
            _ => None,
        },
        ([], None) => None,
    };
    let cosines = match edges.filter(|edges| edges.len() == lat.len()) {
        Some(edges) => {
            let mean = |pair: &[f64; 2]| {
                (pair[1].to_radians().sin() - pair[0].to_radians().sin())
                    / (pair[1] - pair[0]).to_radians()
            };
            let means = edges.iter().map(mean).collect();
            Variable::new(lat.dims(), Values::from_shape_vec(lat.shape(), means)?)?
        }
        None => lat
            .cast(cd_array::DType::F64)?
            .map(|lat| lat.to_radians().cos())?,
    };
    let mut lengths = along(axis, sizes::arcs(axis)?, "m")?;
    lengths.sizes = lengths
        .sizes
        .zip_with(&cosines, |arc, cosine| arc * cosine)?;
    Ok(lengths)
}

/// The mass of each layer of air for each area, where its pressures are known, or else its thickness.
fn vertical(
    axis: &AxisCells,
    integrates: bool,
    array: &DataArray,
    context: &Context<'_>,
) -> Result<Measure> {
    let (thicknesses, unit) = (widths(axis, integrates)?, Unit::parse(units_of(axis)).ok());
    let by_labels = match axis.coord().and_then(sizes::pressure_unit) {
        Some(unit) => Some(along(axis, sizes::masses(&thicknesses, &unit)?, "kg m-2")?),
        None => None,
    };
    let by_labels = match by_labels {
        Some(masses) if !axis.coord().is_some_and(sizes::is_nominal) => return Ok(masses),
        nominal => nominal,
    };
    let plain = along(axis, thicknesses, units_of(axis))?;
    match context.parameter("air_pressure", array) {
        Ok(pressure) if pressure.size(axis.dim()) > Some(1) => {
            let pressure = pressure.convert_units("Pa")?;
            let slopes = pressure
                .with_variable(pressure.unread())
                .differentiate(axis.name())?;
            let sizes = slopes
                .variable()
                .zip_with(&plain.sizes, |slope, thickness| {
                    slope.abs() * thickness / STANDARD_GRAVITY.value
                })?;
            return Ok(Measure {
                sizes,
                units: "kg m-2".to_owned(),
            });
        }
        Err(error) if error.kind() != ErrorKind::UnknownName => return Err(error),
        _ if by_labels.is_some() => log::warn!(
            "`{}` holds model levels and no `air_pressure` is known on them, so their masses are those under a standard surface pressure, and too large over high ground",
            axis.name()
        ),
        _ if unit.is_some_and(|unit| unit.is_length()) => {}
        _ => log::warn!(
            "no pressures are known on the levels `{}`, so they count by their thickness, not their mass",
            axis.name()
        ),
    }
    Ok(by_labels.unwrap_or(plain))
}

/// How many steps are absent from the regular time axis that `step` runs along. A season lacks none.
pub(super) fn absent_steps(array: &DataArray, step: &Step) -> i64 {
    let along = |dates: &TimeAxis| step.axes.iter().any(|axis| dates.dim() == Some(axis.dim()));
    let dates = TimeAxis::of(array)
        .ok()
        .filter(|dates| along(dates) && dates.season().is_none());
    let places = dates.and_then(|dates| dates.places()).unwrap_or_default();
    places
        .last()
        .map_or(0, |last| last + 1 - places.len() as i64)
}

/// The true length of each step, in the unit of time that the data are a rate of, or else in seconds.
fn lengths_of_time(axis: &AxisCells, dates: &TimeAxis, array: &DataArray) -> Result<Measure> {
    let units = array.attrs().text("units").unwrap_or("1");
    let Some((time, per_day)) = sizes::time_of_rate(units, dates.calendar()) else {
        bail!(
            Unsupported,
            "`{}` is in {units}, which is an amount and no rate; take its `sum`",
            array.name()
        );
    };
    let days = match sizes::durations(dates)? {
        Some(days) => days,
        None => {
            let step = units_of(axis).split_whitespace().next().unwrap_or_default();
            let scale = Unit::parse(step)?
                .conversion_to(&Unit::parse("day")?)?
                .scale();
            let widths = widths(axis, true)?.into_iter();
            widths.map(|width| width * scale).collect()
        }
    };
    along(axis, days.iter().map(|days| days * per_day).collect(), time)
}

/// The cells of `axis` before which steps of a regular time axis are absent, as between two winters.
pub(super) fn breaks(array: &DataArray, axis: &AxisCells) -> Vec<usize> {
    let dates = TimeAxis::of(array).ok();
    let Some(dates) = dates.filter(|dates| dates.dim() == Some(axis.dim())) else {
        return Vec::new();
    };
    let order = axis.order();
    let sorted = order.iter().map(|&cell| dates.instants()[cell]).collect();
    let places = dates.with_instants(sorted).places().unwrap_or_default();
    let after_gaps = (1..places.len()).filter(|&step| places[step] - places[step - 1] > 1);
    after_gaps.map(|step| order[step]).collect()
}
