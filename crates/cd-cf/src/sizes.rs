//! The sizes of cells along one axis, which integrals and derived variables share.

use cd_array::{Coordinate, Result, bail};

use cd_units::Unit;
use cd_units::constants::{EARTH_RADIUS, STANDARD_GRAVITY};

use crate::internal::{AxisCells, DAY};
use crate::metadata::product;
use crate::{Cadence, Calendar, TimeAxis};

/// The width of each cell, in the units of its coordinate.
pub fn widths(axis: &AxisCells) -> Result<Vec<f64>> {
    let Some(edges) = axis.edges() else {
        bail!(
            Metadata,
            "the widths of the cells are not known: `{}` has no bounds, or too few labels with units",
            axis.name()
        );
    };
    Ok(edges.iter().map(|[low, high]| high - low).collect())
}

/// The metres that each cell spans on a great circle, from degrees.
pub fn arcs(axis: &AxisCells) -> Result<Vec<f64>> {
    let metres = |degrees: f64| degrees.to_radians() * EARTH_RADIUS.value;
    Ok(widths(axis)?.into_iter().map(metres).collect())
}

/// The kg m⁻² in layers of these `thicknesses`, whose `unit` is a pressure.
pub fn masses(thicknesses: &[f64], unit: &Unit) -> Result<Vec<f64>> {
    let pascals = unit.conversion_to(&Unit::parse("Pa")?)?.scale();
    let mass = |thickness: &f64| thickness * pascals / STANDARD_GRAVITY.value;
    Ok(thicknesses.iter().map(mass).collect())
}

/// The unit of `levels` if it is a pressure, be they [nominal](is_nominal) or not.
pub fn pressure_unit(levels: &Coordinate) -> Option<Unit> {
    let unit = Unit::parse(levels.attrs().text("units")?);
    unit.ok().filter(Unit::is_pressure)
}

/// Whether `levels` follow the ground, and are only labelled by the pressures that they would have
/// under a standard surface pressure.
pub fn is_nominal(levels: &Coordinate) -> bool {
    let text = |attribute| levels.attrs().text(attribute).unwrap_or_default();
    let names = format!("{} {}", text("standard_name"), text("long_name")).to_lowercase();
    // The last two are how GFDL's models describe `pfull` and `phalf`.
    let words = ["hybrid", "sigma", "ref full pressure", "ref half pressure"];
    pressure_unit(levels).is_some()
        && (words.iter().any(|word| names.contains(word)) || !text("formula_terms").is_empty())
}

/// The true length of each step in days. `None` where they are irregular and have no bounds.
pub fn durations(dates: &TimeAxis) -> Result<Option<Vec<f64>>> {
    let (calendar, weights) = (dates.calendar(), dates.durations());
    // Months keep their lengths as weights, however a season has thinned them.
    if dates.spans().is_some() || weights.iter().all(|days| (27.0..32.0).contains(days)) {
        return Ok(Some(weights));
    }
    Ok(match (dates.cadence(), dates.season()) {
        (Cadence::Fixed(step), _) => Some(vec![step as f64 / DAY as f64; dates.len()]),
        (_, Some(season)) => bail!(
            Metadata,
            "`{}` has no bounds, so the durations of its steps in {season} are not known",
            dates.name()
        ),
        (Cadence::Months(step), _) => {
            let days = |month: i64| {
                let first = match step % 12 {
                    0 => month - month.rem_euclid(12),
                    _ => month - step / 2,
                };
                (calendar.month_start(first + step) - calendar.month_start(first)) as f64
                    / DAY as f64
            };
            Some(dates.month_numbers().into_iter().map(days).collect())
        }
        _ => None,
    })
}

/// The unit of time that `units` are a rate of, or else seconds, and how many of it make a day.
///
/// A year is the calendar's own. `None` for a rate per month, by which archives mean each month's amount.
pub fn time_of_rate(units: &str, calendar: Calendar) -> Option<(&'static str, f64)> {
    let times: [(&[&str], Option<f64>); 5] = [
        (&["s"], Some(86_400.0)),
        (&["h", "hr", "hour"], Some(24.0)),
        (&["d", "day"], Some(1.0)),
        (&["year", "yr", "a"], Some(calendar.days_per_year().recip())),
        (&["month", "mon"], None),
    ];
    let spellings = times
        .into_iter()
        .flat_map(|(names, per_day)| names.iter().map(move |&name| (name, per_day)));
    let (name, per_day) = spellings
        .filter(|(name, _)| Unit::parse(name).is_ok())
        .min_by_key(|(name, _)| product(&[(units, 1), (name, 1)]).len())?;
    Some((name, per_day?))
}
