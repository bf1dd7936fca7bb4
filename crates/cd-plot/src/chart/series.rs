//! The lines of an array.

use cd_array::{DataArray, Result, bail};
use cd_cf::Axes;

use super::stroke::COLOURS;
use crate::axis::Dimension;
use crate::geometry::Point;
use crate::label::Label;
use crate::options::drawable;

/// One colour for each.
pub(crate) const MAX_LINES: usize = COLOURS.len();

pub(crate) struct Series {
    pub(crate) name: String,
    /// Which of the figure's arrays it is from.
    pub(crate) array: usize,
    /// Position and value, by rising position. A missing value is NaN.
    pub(crate) points: Vec<Point>,
    /// The longest step that is no jump.
    pub(crate) longest_step: f64,
}

impl Series {
    /// The lines of `array`, along `dim` if it has that, on the `shared` axis, which the first array sets.
    pub(crate) fn of(
        array: &DataArray,
        index: usize,
        dim: Option<&str>,
        shared: &mut Option<Dimension>,
    ) -> Result<Vec<Self>> {
        let (name, sizes) = (array.name(), array.sizes());
        if array.is_empty() {
            bail!(EmptySelection, "cannot draw `{name}`: it is empty {sizes}");
        }
        let along = dim
            .filter(|dim| array.has_dim(dim))
            .map_or_else(|| main_dimension(array), Ok)?;
        let across: Vec<&str> = array
            .dims()
            .iter()
            .map(String::as_str)
            .filter(|dim| *dim != along)
            .collect();
        let several: Vec<&&str> = across
            .iter()
            .filter(|dim| array.size(dim) != Some(1))
            .collect();
        let length = array.size(along).unwrap_or(1);
        if several.len() > 1 || array.len() / length > MAX_LINES {
            bail!(
                ExtraDimension,
                "cannot draw `{name}` {sizes} as lines along `{along}`: at most one other dimension, \
                 of up to {MAX_LINES} values, can be shown; select or average the others"
            );
        }
        let own = Dimension::of(array, along)?;
        let shared = shared.get_or_insert_with(|| own.clone());
        let positions = own.positions_on(shared, name)?;
        let longest_step = shared.longest_step(&positions);
        let names = match several.first() {
            Some(dim) => Dimension::of(array, dim)?.names(dim),
            None => vec![Label::of(name, array).name],
        };
        let values = array
            .transpose(&[&across[..], &[along]].concat())?
            .to_vec::<f64>()?;
        let line = |(name, values): (String, &[f64])| {
            let points = positions
                .iter()
                .zip(values)
                .map(|(&x, &y)| [x, drawable(y)]);
            let mut points: Vec<Point> = points.filter(|point| !point[0].is_nan()).collect();
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            Self {
                name,
                array: index,
                points,
                longest_step,
            }
        };
        Ok(names
            .into_iter()
            .zip(values.chunks(length))
            .map(line)
            .collect())
    }
}

/// The unbroken stretches of a line or band, whose points start with their position.
pub(crate) fn runs<const N: usize>(
    points: &[[f64; N]],
    longest_step: f64,
    shown: impl Fn(&[f64; N]) -> bool,
) -> impl Iterator<Item = &[[f64; N]]> {
    points
        .split(move |point| point.iter().any(|value| value.is_nan()) || !shown(point))
        .flat_map(move |run| run.chunk_by(move |a, b| b[0] - a[0] <= longest_step))
}

/// Time, unless it has one step and something else has more; else the longest dimension.
pub(crate) fn main_dimension(array: &DataArray) -> Result<&str> {
    let Some(longest) = array.dims().iter().max_by_key(|dim| array.size(dim)) else {
        bail!(
            MissingAxis,
            "cannot draw `{}`: it is a single value",
            array.name()
        );
    };
    let record = Axes::of(array)
        .time()
        .and_then(|name| match array.coord(name)?.dims() {
            [dim] if array.size(dim) > Some(1) || array.len() == 1 => Some(dim),
            _ => None,
        });
    Ok(record.unwrap_or(longest))
}
