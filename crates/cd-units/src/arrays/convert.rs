//! Converting the values of a variable that carries its units as attributes.

use cd_array::{Attributes, Coordinate, DType, DataArray, Result, Variable, bail};

use crate::conversion::Conversion;
use crate::temperature::{Temperature, is_called_a_difference};
use crate::unit::{Kind, Unit};

/// Attributes that hold numbers in the old units.
const RANGES: [&str; 4] = ["actual_range", "valid_range", "valid_min", "valid_max"];

/// Converts a plain array from its `units` attribute to `units`. An unread array stays unread.
///
/// A temperature takes no offset if `units_metadata` calls it a difference, or else, with a note,
/// if its names or cell methods do. Whatever else is assumed is a note too: water's density, the
/// length of a month, a bare `C`. Attributes that the conversion outdates are removed.
///
/// Fails if either unit is absent or unknown, or they measure different things.
///
/// ```
/// let rain = cd_array::DataArray::new("pr", ["x"], vec![0.5])?.with_attr("units", "kg m-2 s-1");
/// assert_eq!(cd_units::convert_units(&rain, "mm/day")?.to_vec::<f64>()?, [43_200.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn convert_units(array: &DataArray, units: &str) -> Result<DataArray> {
    let name = array.name();
    let Some(own) = array.attrs().text("units") else {
        bail!(Units, "`{name}` has no units to convert to `{units}` from");
    };
    if own == units {
        return Ok(array.clone());
    }
    let change = Change::new(
        name,
        array,
        &Unit::parse(own)?,
        &Unit::parse(units)?,
        |from| match Temperature::of(name, array.attrs(), from) {
            Temperature::Unknown => {
                log::warn!(
                    "`{name}` may be a difference, but is converted as a temperature on its scale"
                );
                Temperature::OnScale
            }
            known => known,
        },
    )?;
    Ok(array.with_variable(change.apply(array)?))
}

/// `coord` and its bounds in `target`.
pub(super) fn convert_coord(name: &str, coord: &Coordinate, target: &Unit) -> Result<Coordinate> {
    let temperature = |from: &Unit| Temperature::of(name, coord.attrs(), from);
    let change = Change::new(name, coord, &unit_of(name, coord)?, target, temperature);
    let change = change.map_err(|error| error.context(name))?;
    coord.try_map(|variable| change.apply(variable))
}

/// The unit in the attributes of the variable `name`.
pub(super) fn unit_of(name: &str, variable: &Variable) -> Result<Unit> {
    let Some(text) = variable.attrs().text("units") else {
        bail!(
            Units,
            "`{name}` has no units; give them when quantifying (\"1\" for a pure number)"
        );
    };
    Unit::parse(text).map_err(|error| error.context(name))
}

/// A conversion, with what it does to the attributes.
pub(super) struct Change {
    conversion: Conversion,
    target: Unit,
    is_difference: bool,
}

impl Change {
    /// `temperature` is asked only where the answer matters, since finding out may give a note.
    pub(super) fn new(
        name: &str,
        variable: &Variable,
        from: &Unit,
        to: &Unit,
        temperature: impl FnOnce(&Unit) -> Temperature,
    ) -> Result<Self> {
        let conversion = from.noted_conversion_to(to)?;
        check_calendar(variable.attrs(), from, to)?;
        let (from, to) = (from.understood_beside(to), to.understood_beside(from));
        let temperature = if conversion.offset() == 0.0 || from.is_date() {
            Temperature::OnScale
        } else if from.is_temperature() {
            temperature(from)
        } else if is_called_a_difference(name, variable.attrs()) {
            // A spread in decibels does not convert like a level either.
            Temperature::Difference
        } else {
            Temperature::OnScale
        };
        Ok(Self {
            conversion: conversion.for_temperature(temperature, from, to)?,
            target: to.clone(),
            is_difference: temperature == Temperature::Difference,
        })
    }

    pub(super) fn apply(&self, variable: &Variable) -> Result<Variable> {
        let conversion = self.conversion;
        let mut converted = variable.clone();
        if !conversion.is_identity() {
            if self.target.is_date() {
                // Single precision cannot count the seconds since a distant epoch.
                converted = converted.cast(DType::F64)?;
            }
            converted = match (
                conversion.is_linear(),
                conversion.scale(),
                conversion.offset(),
            ) {
                (true, scale, offset) => converted.map(move |value| value * scale + offset)?,
                _ => converted.map(move |value| conversion.apply(value))?,
            };
            converted.attrs_mut().retain(|name| !RANGES.contains(&name));
        }
        let attrs = converted.attrs_mut();
        // Bounds have no units of their own, as a rule.
        if attrs.get("units").is_some() {
            attrs.set("units", self.target.to_string());
            if self.is_difference && self.target.is_temperature() {
                Temperature::Difference.declare(attrs);
            }
        }
        // A standard name goes with one dimension.
        if conversion.assumes_water_density() || !conversion.is_linear() {
            attrs.remove("standard_name");
        }
        Ok(converted)
    }
}

/// Refuses to move a variable's dates where its calendar would count otherwise than UDUNITS.
pub(crate) fn check_calendar(attrs: &Attributes, from: &Unit, to: &Unit) -> Result<()> {
    let (Kind::Date(old), Kind::Date(new)) = (&from.kind, &to.kind) else {
        return Ok(());
    };
    if from == to {
        return Ok(());
    }
    if [from, to]
        .iter()
        .any(|unit| unit.mentions(&["month", "year", "yr"]))
    {
        bail!(
            Units,
            "cannot convert \"{from}\" to \"{to}\": the months and years of a time axis vary in length; decode its dates instead"
        );
    }
    let calendar = attrs.text("calendar").unwrap_or("standard").to_lowercase();
    let agrees = match calendar.as_str() {
        "standard" | "gregorian" => true,
        "proleptic_gregorian" if old.is_gregorian && new.is_gregorian => true,
        _ => old.seconds_after(new) == 0.0,
    };
    if !agrees {
        bail!(
            Units,
            "cannot convert \"{from}\" to \"{to}\" in the calendar {calendar}; keep the epoch, or decode the dates instead"
        );
    }
    Ok(())
}
