//! The values at given places along a dimension.

use cd_array::{DataArray, Result, Variable, bail};
use cd_cf::internal::{AxisCells, AxisKind};
use cd_chunking::CoreDims;

use super::Place;
use super::context::Context;
use super::measure::breaks;
use super::place::with_shared_unit;

pub(super) fn at(
    array: &DataArray,
    axis: &AxisCells,
    places: &[Place],
    context: &Context<'_>,
) -> Result<DataArray> {
    let (dim, mut order) = (axis.dim(), axis.order());
    let mut labels: Vec<f64> = order.iter().map(|&cell| axis.centres()[cell]).collect();
    if axis.is_cyclic() {
        order.push(order[0]);
        labels.push(labels[0] + 360.0);
    }
    let (low, high) = (labels[0], labels[labels.len() - 1]);
    let is_longitude = axis.kind() == AxisKind::Longitude;
    // A label that was stored as `f32` is hit by the number that it stands for.
    let onto = move |place: f64| {
        let slack = f64::from(f32::EPSILON) * (high - low).min(low.abs().max(high.abs()));
        let place = if is_longitude && !(low..=high).contains(&place) {
            low - slack + (place - low + slack).rem_euclid(360.0)
        } else {
            place
        };
        (low - slack..=high + slack)
            .contains(&place)
            .then(|| place.clamp(low, high))
    };
    let sorted = array.unread().isel(dim, order)?;
    let resolve = |place: &Place| place.along(axis.coord(), false, array, context);
    let targets = with_shared_unit(places)
        .iter()
        .map(resolve)
        .collect::<Result<Vec<_>>>()?;

    if let [field] = &targets[..]
        && !field.dims().is_empty()
    {
        if field.has_dim(dim) {
            bail!(
                Mismatch,
                "`{}` varies along `{dim}`, so it is no place on it",
                field.name()
            );
        }
        let values = context.options.engine.apply(
            &[&sorted, field],
            &CoreDims::new([dim]).gives_one(),
            || {
                |inputs: &[&[f64]], output: &mut [f64]| {
                    if let Some(place) = onto(inputs[1][0]) {
                        let (above, values) =
                            (labels.partition_point(|&label| label < place), inputs[0]);
                        output[0] = match labels[above] == place {
                            true => values[above],
                            false => {
                                values[above - 1]
                                    + (values[above] - values[above - 1])
                                        * (place - labels[above - 1])
                                        / (labels[above] - labels[above - 1])
                            }
                        };
                    }
                    Ok(())
                }
            },
        )?;
        return Ok(array.with_variable(values));
    }
    if targets.is_empty() || targets.iter().any(|target| !target.dims().is_empty()) {
        bail!(
            InvalidArgument,
            "interpolation takes one variable, or one or more values"
        );
    }
    let mut asked = targets
        .iter()
        .map(|target| Ok(target.to_vec::<f64>()?[0]))
        .collect::<Result<Vec<f64>>>()?;
    if axis.kind() == AxisKind::Time {
        let resumed: Vec<f64> = breaks(array, axis)
            .iter()
            .map(|&cell| axis.centres()[cell])
            .collect();
        for (start, place) in asked.iter_mut().zip(with_shared_unit(places)) {
            // A day, a month or a year stands for the one step that it holds.
            let end = place
                .along(axis.coord(), true, array, context)?
                .to_vec::<f64>()?[0];
            let first = labels.partition_point(|label| label < start);
            match labels[first..].partition_point(|&label| label <= end) {
                0 if labels.get(first).is_some_and(|next| resumed.contains(next)) => {
                    log::warn!("{place} lies among absent steps, and is interpolated across them");
                }
                0 => {}
                1 => *start = labels[first],
                count => log::warn!(
                    "{place} holds {count} steps, and stands for its start; select it and take `avg` for their mean"
                ),
            }
        }
    }
    let inside = asked.iter().zip(places).map(|(&value, place)| {
        onto(value).ok_or_else(|| {
            cd_array::error!(
                EmptySelection,
                "{place} lies beyond `{}`, which runs from {low} to {high}",
                axis.name()
            )
        })
    });
    let inside = inside.collect::<Result<Vec<f64>>>()?;
    let values = DataArray::from_variable("", sorted)
        .with_axis(dim, labels)?
        .interp(dim, &inside)?;
    let stale = array.coords().filter(|(_, coord)| coord.has_dim(dim));
    let result = stale.fold(
        array.with_variable(values.variable().clone()),
        |result, (name, _)| result.without_coord(name),
    );
    let mut coord = Variable::new([dim], asked)?;
    axis.coord()
        .into_iter()
        .for_each(|own| coord.attrs_mut().clone_from(own.attrs()));
    coord.attrs_mut().remove("actual_range");
    result.with_coord(axis.name(), coord)?.squeeze(dim)
}
