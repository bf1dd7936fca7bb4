//! Coordinates and values as the text formats show them.

use cd_array::{Coordinate, Region, Result, Values, Variable};
use cd_cf::TimeAxis;
use cd_chunking::Engine;

/// A time coordinate's dates as ISO 8601 text, without the clock if all are at midnight.
pub(crate) fn dates(name: &str, coord: &Coordinate) -> Result<Option<Variable>> {
    let Ok(axis) = TimeAxis::from_coordinate(name, coord) else {
        return Ok(None);
    };
    let dates = axis.dates();
    let clock = dates.iter().any(|date| date.millisecond_of_day() != 0);
    let texts = dates.iter().map(|date| {
        if clock {
            format!("{date:#}")
        } else {
            date.to_string()
        }
    });
    let texts = Variable::new(
        coord.dims(),
        Values::from_shape_vec(coord.shape(), texts.collect())?,
    )?;
    let mut texts = texts
        .with_metadata_of(coord)
        .with_attr("calendar", axis.calendar().to_string());
    texts.attrs_mut().remove("units");
    Ok(Some(texts))
}

/// Boxes that cover `shape` in row-major order, each small enough to hold `columns` of as text.
pub(crate) fn row_major_pieces(shape: &[usize], columns: usize, engine: &Engine) -> Vec<Region> {
    let limit = (engine.budget().get() / (64 * columns.max(1))).clamp(1, 1 << 20);
    let strides = Region::strides(shape);
    let Some(axis) = strides.iter().position(|&stride| stride <= limit) else {
        return vec![Region::whole(shape)];
    };
    (0..=axis).fold(vec![Region::whole(shape)], |pieces, each| {
        let size = if each == axis {
            limit / strides[axis].max(1)
        } else {
            1
        };
        let cuts = || {
            (0..shape[each])
                .step_by(size)
                .map(|at| at..shape[each].min(at + size))
        };
        pieces
            .iter()
            .flat_map(|piece| cuts().map(|cut| piece.with_axis(each, cut)))
            .collect()
    })
}
