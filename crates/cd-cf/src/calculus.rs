//! The metadata of plain reductions and derivatives.

use cd_array::{Attributes, DataArray, Reducer, Result, bail};
use cd_units::Unit;

use crate::metadata::{mark_difference, product};
use crate::{CfVariable, Sign, TimeUnits};

fn unit_of(attrs: &Attributes) -> Option<Unit> {
    Unit::parse(attrs.text("units")?).ok()
}

/// The statistic over those of `dims` that `array` has.
pub(crate) fn reduce(array: &DataArray, dims: &[String], reducer: Reducer) -> Result<DataArray> {
    let dims: Vec<&String> = dims.iter().filter(|dim| array.has_dim(dim)).collect();
    if dims.is_empty() {
        return Ok(array.clone());
    }
    let mut reduced = array.reduced(&dims, reducer)?;
    let attrs = reduced.attrs_mut();
    attrs.clone_from(array.attrs());
    attrs.retain(|name| !name.starts_with("flag_") && name != "actual_range");
    let names: String = dims.iter().map(|dim| format!("{dim}: ")).collect();
    attrs.append("cell_methods", " ", &format!("{names}{reducer}"));

    if let (Reducer::Variance, Some(units)) = (reducer, array.attrs().text("units")) {
        attrs.set("units", product(&[(units, 2)]));
    }
    if matches!(reducer, Reducer::Variance | Reducer::Std) {
        mark_difference(&mut reduced, array.attrs().text("units"));
    }
    Ok(reduced)
}

pub(crate) fn differentiate(array: &DataArray, name: &str, sign: Sign) -> Result<DataArray> {
    let along = array.require_coord(name)?.attrs();
    let mut slopes = array.differentiate(name)?;
    let positive = along.text("positive").map(str::to_lowercase);
    let turned = match (sign, positive.as_deref()) {
        (Sign::AlongCoordinate, _) | (_, Some("up")) => false,
        (_, Some("down")) => true,
        _ if unit_of(along).is_some_and(|unit| unit.is_pressure()) => true,
        _ => bail!(
            Metadata,
            "which way is up along `{name}` is not known; give it the attribute `positive`, as `up` or `down`"
        ),
    };
    if turned {
        slopes = (-&slopes)?;
    }
    let (own, way) = (
        CfVariable::of(array.name(), array),
        if sign == Sign::Upward { "upward " } else { "" },
    );
    let attrs = slopes.attrs_mut();
    attrs.set(
        "long_name",
        format!("{way}derivative of {} along {name}", own.long_name()),
    );
    let per = match along.text("units") {
        Some(dates) if TimeUnits::is_date(dates) => dates.split_whitespace().next(),
        Some(angle) if angle.starts_with("degrees_") => Some("degree"),
        other => other,
    };
    if let Some(units) = array.attrs().text("units") {
        attrs.set(
            "units",
            per.map_or(units.to_owned(), |per| {
                cd_units::internal::rate_units(units, per)
            }),
        );
    }
    mark_difference(&mut slopes, array.attrs().text("units"));
    Ok(slopes)
}
