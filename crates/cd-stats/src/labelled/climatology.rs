//! The mean annual cycle.

use cd_array::{DataArray, Result, Values, Variable, bail};
use cd_cf::Cadence;

use super::metadata::record;
use super::regular::Dated;
use super::running::Mean;
use super::time_stat::{TimeOptions, require_values};

pub(super) fn monthly(array: &DataArray, options: &TimeOptions) -> Result<DataArray> {
    let dated = Dated::new(array)?;
    let (array, axis, dim) = (&dated.array, &dated.axis, &dated.dim);
    if let cadence @ Cadence::Months(12..) = axis.cadence()
        && axis.season().is_none()
    {
        bail!(
            Unsupported,
            "the steps are {cadence}, so they have no annual cycle; take their mean instead"
        );
    }
    let numbers = axis.month_numbers();
    let of_month = |month: i64| {
        numbers
            .iter()
            .copied()
            .filter(move |number| number.rem_euclid(12) == month)
    };
    let months: Vec<i64> = (0..12)
        .filter(|&month| of_month(month).next().is_some())
        .collect();
    if months.len() < 12 {
        log::warn!("the steps fall in only {} months of the year", months.len());
    }
    let groups: Vec<usize> = numbers
        .iter()
        .map(|n| months.partition_point(|&month| month < n.rem_euclid(12)))
        .collect();
    let mean = Mean {
        weights: &options.weights.of(axis),
        divides: true,
    };
    let values = options.engine.accumulate(array, dim, &groups, &mean)?;
    require_values(array, &values)?;

    let grid = array.variable().isel(dim, 0)?;
    let values = Values::from_shape_vec(&[&[months.len()], grid.shape()].concat(), values)?;
    let values =
        Variable::new([dim].into_iter().chain(grid.dims()), values)?.transpose(array.dims())?;

    // CF dates a climatology within one year, and bounds each month by its first and last use.
    let start = |number: i64| axis.calendar().month_start(number);
    let year = months
        .iter()
        .filter_map(|&month| of_month(month).min())
        .map(|n| n.div_euclid(12))
        .max()
        .unwrap_or(0);
    let middles = months
        .iter()
        .map(|month| start(12 * year + month).midpoint(start(12 * year + month + 1)));
    let spans = months.iter().filter_map(|&month| {
        Some([
            start(of_month(month).min()?),
            start(of_month(month).max()? + 1),
        ])
    });
    let cycle = axis.with_climatology(middles.collect(), spans.collect());
    let labels = Variable::new(
        [dim],
        months
            .iter()
            .map(|&month| month as i32 + 1)
            .collect::<Vec<_>>(),
    )?;
    let mut result = dated
        .with_steps(values.with_metadata_of(array), cycle)?
        .array;
    if axis.name() != "month" && !result.has_dim("month") {
        result = result.with_coord("month", labels.with_attr("long_name", "Month of the year"))?;
    }
    let name = axis.name();
    let within = array.attrs().text("cell_methods").unwrap_or_default();
    let methods = within.replace(&format!("{name}: mean"), "");
    // A note in brackets belonged to a method that the new one replaces.
    let methods = if methods.trim_start().starts_with('(') {
        methods.split_once(')').map_or("", |(_, rest)| rest)
    } else {
        &methods
    };
    let methods = format!(
        "{} {name}: mean within years {name}: mean over years",
        methods.trim_end()
    );
    record(&mut result, "mean annual cycle, by month");
    Ok(result.with_attr("cell_methods", methods.trim_start()))
}
