//! The coordinates and attributes of a step's result.

use cd_array::{DataArray, Result, Variable};
use cd_cf::CfVariable;
use cd_cf::internal::{AxisCells, AxisKind};

use super::super::metadata::{mark_difference, product, record};
use super::step::{AREA, Step};
use super::{Mode, TRACK};

/// `values` with the coordinates of `array` that are left, and a scalar for each that went.
pub(super) fn with_coords(array: &DataArray, step: &Step, values: Variable) -> Result<DataArray> {
    let mut result = array.with_variable(values.clone());
    let gone = |axis: &&AxisCells| !values.has_dim(axis.dim());
    if step.covers_area
        && step
            .axes
            .iter()
            .any(|axis| axis.kind() == AxisKind::Other && gone(&axis))
    {
        result = cd_cf::internal::collapsed_in_space(array, values.clone())?;
    }
    for axis in step.axes.iter().filter(gone) {
        let kept = step.kept(axis)?;
        let dated = (axis.kind() == AxisKind::Time)
            .then(|| {
                cd_cf::internal::collapsed_in_time(
                    &array.isel(axis.dim(), kept.clone())?,
                    values.clone(),
                )
            })
            .transpose()?;
        let scalar = dated.and_then(|dated| dated.coord(axis.name()).cloned());
        if let Some(scalar) = scalar.or(axis.collapsed(&kept)?) {
            result = result.with_coord(axis.name(), scalar)?;
        }
    }
    match result.size(TRACK).filter(|_| !array.has_dim(TRACK)) {
        Some(count) => result.with_axis(TRACK, (1..=count as i32).collect::<Vec<_>>()),
        None => Ok(result),
    }
}

fn key_of(axis: &AxisCells) -> &str {
    match axis.kind() {
        AxisKind::Longitude => "longitude",
        AxisKind::Latitude => "latitude",
        AxisKind::Vertical => "vertical",
        AxisKind::Time => "time",
        _ => axis.name(),
    }
}

/// Gives `result` the attributes of `array` after `step`. An integral's units are times `factors`.
pub(super) fn describe(result: &mut DataArray, array: &DataArray, step: &Step, factors: &[String]) {
    let [_, method, comment] = step.mode.words();
    let in_area =
        |axis: &&AxisCells| step.covers_area && step.horizontal.iter().any(|dim| dim == axis.dim());
    let mut keys: Vec<(&str, &str)> = step
        .axes
        .iter()
        .map(|axis| {
            if in_area(&axis) {
                (AREA, AREA)
            } else {
                (key_of(axis), axis.name())
            }
        })
        .collect();
    keys.dedup();
    let before = CfVariable::of(array.name(), array);
    let word = if before.after("", comment) == before {
        method
    } else {
        comment
    };
    let after = keys
        .iter()
        .fold(before.clone(), |known, (key, _)| known.after(key, word));

    result.hints_mut().clone_from(array.hints());
    let (own_units, attrs) = (array.attrs().text("units"), result.attrs_mut());
    let computed_units = attrs.text("units").map(str::to_owned);
    attrs.clone_from(array.attrs());
    attrs.retain(|name| {
        !name.starts_with("flag_")
            && !name.ends_with("_range")
            && !name.starts_with("valid_")
            && name != "ancillary_variables"
    });
    if after.standard_name().is_none() && after != before {
        attrs.remove("standard_name");
    }
    let long_name = match &step.mode {
        Mode::At(places)
            if !matches!(
                places[..],
                [super::Place::Value(_) | super::Place::Date(_), ..]
            ) =>
        {
            format!("{} at {}", before.long_name(), step.mode)
        }
        _ => after.long_name().to_owned(),
    };
    attrs.set("long_name", long_name);
    let names: String = keys.iter().map(|(_, name)| format!("{name}: ")).collect();
    let comment = if comment.is_empty() {
        String::new()
    } else {
        format!(" ({comment})")
    };
    attrs.append("cell_methods", " ", &format!("{names}{method}{comment}"));

    let statistic = matches!(
        step.mode,
        Mode::Timescale | Mode::Autocorrelation | Mode::Histogram
    );
    if step.mode.locates() || statistic {
        attrs.retain(|name| !name.starts_with("units") && name != "positive");
        let place = step.axes[0]
            .coord()
            .filter(|_| !statistic)
            .into_iter()
            .flat_map(|coord| coord.attrs().iter());
        place
            .filter(|(name, _)| ["units", "calendar"].contains(name))
            .for_each(|(name, value)| attrs.set(name, value.clone()));
        computed_units
            .filter(|_| statistic)
            .into_iter()
            .for_each(|units| attrs.set("units", units));
    } else if let Some(own) = own_units.filter(|_| step.mode.integrates()) {
        attrs.set(
            "units",
            product(
                &[own]
                    .into_iter()
                    .chain(factors.iter().map(String::as_str))
                    .map(|units| (units, 1))
                    .collect::<Vec<_>>(),
            ),
        );
    }
    if step.mode.integrates()
        || matches!(
            step.mode,
            Mode::Anomaly | Mode::CumulativeAnomaly(_) | Mode::Sum
        )
    {
        mark_difference(result, own_units);
    }
    record(
        result,
        &format!("{} along {}", step.mode, step.dims().join(", ")),
    );
}
