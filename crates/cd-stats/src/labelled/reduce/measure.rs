//! The size of each cell along the dimensions of a step.

use cd_array::{DataArray, ErrorKind, Result, Variable, bail};
use cd_cf::internal::{AxisCells, AxisKind, DAY};
use cd_cf::{Cadence, Cf, TimeAxis};
use cd_units::Unit;
use cd_units::constants::{EARTH_RADIUS, STANDARD_GRAVITY};

use super::context::Context;
use super::step::Step;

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
            AxisKind::Longitude => zonal(axis, array)?,
            AxisKind::Latitude => along(
                axis,
                widths(axis, true)?
                    .iter()
                    .map(|width| width.to_radians() * EARTH_RADIUS.value)
                    .collect(),
                "m",
            )?,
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
    match axis.edges() {
        Some(edges) => Ok(edges.iter().map(|[low, high]| high - low).collect()),
        None if needed => bail!(
            NoWeights,
            "an integral needs the widths of the cells, and `{}` has no bounds, or too few labels with units; `sum` needs none",
            axis.name()
        ),
        None => Ok(vec![1.0; axis.centres().len()]),
    }
}

/// The length of each cell along its parallel: its area over its depth, so that the integrals
/// along longitude and then latitude make that over the area.
fn zonal(axis: &AxisCells, array: &DataArray) -> Result<Measure> {
    let axes = cd_cf::Axes::of(array);
    let Some(lat) = axes
        .y()
        .or(axes.latitude())
        .and_then(|name| array.coord(name))
    else {
        bail!(
            MissingAxis,
            "the length of a parallel needs its latitude, and `{}` has none",
            array.name()
        );
    };
    let row = lat
        .dims()
        .first()
        .map(|dim| AxisCells::of(array, dim))
        .transpose()?;
    let cosines = match row.as_ref().and_then(|row| Some((row.dim(), row.edges()?))) {
        Some((dim, edges)) => {
            let mean = |pair: &[f64; 2]| {
                (pair[1].to_radians().sin() - pair[0].to_radians().sin())
                    / (pair[1] - pair[0]).to_radians()
            };
            Variable::new([dim], edges.iter().map(mean).collect::<Vec<_>>())?
        }
        None => lat
            .cast(cd_array::DType::F64)?
            .map(|lat| lat.to_radians().cos())?,
    };
    let sizes = along(axis, widths(axis, true)?, "")?
        .sizes
        .zip_with(&cosines, |width, cosine| {
            width.to_radians() * cosine * EARTH_RADIUS.value
        })?;
    Ok(Measure {
        sizes,
        units: "m".to_owned(),
    })
}

/// The mass of each layer of air for each area, where its pressures are known, or else its thickness.
fn vertical(
    axis: &AxisCells,
    integrates: bool,
    array: &DataArray,
    context: &Context<'_>,
) -> Result<Measure> {
    let (thicknesses, unit) = (widths(axis, integrates)?, Unit::parse(units_of(axis)).ok());
    if let Some(unit) = unit.as_ref().filter(|unit| unit.is_pressure()) {
        let pascals = unit.conversion_to(&Unit::parse("Pa")?)?.scale();
        return along(
            axis,
            thicknesses
                .iter()
                .map(|thickness| thickness * pascals / STANDARD_GRAVITY.value)
                .collect(),
            "kg m-2",
        );
    }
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
        _ if unit.is_some_and(|unit| unit.is_length()) => {}
        _ => log::warn!(
            "no pressures are known on the levels `{}`, so they count by their thickness, not their mass",
            axis.name()
        ),
    }
    Ok(plain)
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
    let (calendar, day) = (dates.calendar(), DAY as f64);
    let days: Vec<f64> = match dates.cadence() {
        _ if dates.spans().is_some()
            || dates
                .season()
                .is_some_and(|_| !matches!(dates.cadence(), Cadence::Fixed(_))) =>
        {
            dates.durations()
        }
        Cadence::Months(step) => {
            let first = |month: i64| {
                month
                    - if step % 12 == 0 {
                        month.rem_euclid(12)
                    } else {
                        step / 2
                    }
            };
            dates
                .month_numbers()
                .into_iter()
                .map(first)
                .map(|month| {
                    (calendar.month_start(month + step) - calendar.month_start(month)) as f64 / day
                })
                .collect()
        }
        Cadence::Fixed(step) => vec![step as f64 / day; dates.len()],
        _ => {
            let step = units_of(axis).split_whitespace().next().unwrap_or_default();
            let scale = Unit::parse(step)?
                .conversion_to(&Unit::parse("day")?)?
                .scale();
            widths(axis, true)?
                .into_iter()
                .map(|width| width * scale)
                .collect()
        }
    };
    let own = array
        .attrs()
        .text("units")
        .and_then(|units| Unit::parse(units).ok());
    let product = |name: &&str| {
        Some(
            own.as_ref()?
                .times(&Unit::parse(name).ok()?)
                .ok()?
                .to_string()
                .len(),
        )
    };
    let name = ["s", "h", "d", "day", "hour", "year"]
        .into_iter()
        .min_by_key(product)
        .unwrap_or("s");
    let scale = Unit::parse("day")?
        .conversion_to(&Unit::parse(name)?)?
        .scale();
    along(
        axis,
        days.into_iter().map(|days| days * scale).collect(),
        name,
    )
}
