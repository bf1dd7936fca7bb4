//! The lines of an array, and the axis along which they run.

use cd_array::{DataArray, ErrorKind, Result, bail};
use cd_cf::{Axes, Calendar, TimeAxis};

use super::stroke::COLOURS;
use crate::geometry::Point;
use crate::label::Label;
use crate::options::Options;
use crate::ticks::decimal;

/// One colour for each.
pub(crate) const MAX_LINES: usize = COLOURS.len();
/// A step in time that is this many times the usual one is a jump. Months differ by a tenth.
const JUMP: f64 = 1.75;

/// What the horizontal positions are.
#[derive(Clone)]
pub(crate) enum Abscissa {
    /// Instants of a calendar.
    Dates(Calendar),
    Plain(Label),
}

pub(crate) struct Series {
    pub(crate) name: String,
    /// Which of the figure's arrays it is from.
    pub(crate) array: usize,
    /// From left to right. A missing value is NaN.
    pub(crate) points: Vec<Point>,
    /// The longest step that is no jump.
    longest_step: f64,
}

impl Series {
    /// The lines of `array`, on the `shared` axis, which the first array sets.
    pub(crate) fn of(
        array: &DataArray,
        index: usize,
        shared: &mut Option<Abscissa>,
    ) -> Result<Vec<Self>> {
        let (name, sizes) = (array.name(), array.sizes());
        if array.is_empty() {
            bail!(
                EmptySelection,
                "cannot draw `{name}`: it is empty ({sizes})"
            );
        }
        let (along, time) = main_dimension(array)?;
        let across: Vec<&String> = array.dims().iter().filter(|dim| **dim != along).collect();
        let several: Vec<&&String> = across
            .iter()
            .filter(|dim| array.size(dim) != Some(1))
            .collect();
        let length = array.size(&along).unwrap_or(1);
        if several.len() > 1 || array.len() / length > MAX_LINES {
            bail!(
                ExtraDimension,
                "cannot draw `{name}` ({sizes}) as lines along `{along}`: at most one other dimension, \
                 of up to {MAX_LINES} values, can be shown; select or average the others"
            );
        }
        let positions = positions(array, &along, time.as_ref(), shared)?;
        let names = match several.first() {
            Some(dim) => line_names(array, dim)?,
            None => vec![Label::of(name, array).name],
        };
        let values = array
            .transpose(&[&across[..], &[&along]].concat())?
            .to_vec::<f64>()?;
        let drawable = |value: f64| {
            if value.abs() <= Options::LARGEST {
                value
            } else {
                f64::NAN
            }
        };
        let line = |(name, values): (String, &[f64])| {
            let points = positions
                .iter()
                .zip(values)
                .map(|(&x, &y)| [drawable(x), drawable(y)]);
            let mut points: Vec<Point> = points.filter(|point| !point[0].is_nan()).collect();
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let longest_step = if time.is_some() {
                JUMP * usual_step(&points)
            } else {
                f64::INFINITY
            };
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

    /// The unbroken stretches of the line.
    pub(crate) fn runs(&self, join_jumps: bool) -> impl Iterator<Item = &[Point]> {
        let joined = move |a: &Point, b: &Point| join_jumps || b[0] - a[0] <= self.longest_step;
        self.points
            .split(|point| point[1].is_nan())
            .flat_map(move |run| run.chunk_by(joined))
    }
}

/// The lower quartile of the steps: in a season of two months, half of them are jumps.
fn usual_step(points: &[Point]) -> f64 {
    let mut steps: Vec<f64> = points
        .windows(2)
        .map(|pair| pair[1][0] - pair[0][0])
        .filter(|step| *step > 0.0)
        .collect();
    steps.sort_unstable_by(f64::total_cmp);
    steps.get(steps.len() / 4).copied().unwrap_or(f64::INFINITY)
}

/// Time, unless it has one step and something else has more; else the longest dimension.
fn main_dimension(array: &DataArray) -> Result<(String, Option<TimeAxis>)> {
    let Some(longest) = array.dims().iter().max_by_key(|dim| array.size(dim)) else {
        bail!(
            MissingAxis,
            "cannot draw `{}` as a line: it is a single value",
            array.name()
        );
    };
    let record = Axes::of(array)
        .time()
        .and_then(|name| match array.coord(name)?.dims() {
            [dim] if array.size(dim) > Some(1) || array.len() == 1 => Some(dim.clone()),
            _ => None,
        });
    match record.map(|dim| (dim, TimeAxis::of(array))) {
        Some((dim, Ok(time))) => Ok((dim, Some(time))),
        Some((dim, Err(error))) if error.kind() == ErrorKind::MissingAxis => Ok((dim, None)),
        Some((_, Err(error))) => Err(error),
        None => Ok((longest.clone(), None)),
    }
}

fn positions(
    array: &DataArray,
    dim: &str,
    time: Option<&TimeAxis>,
    shared: &mut Option<Abscissa>,
) -> Result<Vec<f64>> {
    if let Some(time) = time {
        if let Abscissa::Dates(calendar) = *shared.get_or_insert(Abscissa::Dates(time.calendar())) {
            return Ok(time
                .instants()
                .iter()
                .map(|&instant| in_calendar(instant, time.calendar(), calendar))
                .collect());
        }
    } else {
        let numeric = array
            .coords()
            .filter(|(_, coord)| coord.dims() == [dim] && coord.dtype() != cd_array::DType::Text);
        let (label, values) = match numeric.min_by_key(|(name, _)| *name != dim) {
            Some((name, coord)) if Axes::of(array).longitude() == Some(name) => {
                (Label::of(name, coord), in_one_arc(coord.to_vec()?))
            }
            Some((name, coord)) => (Label::of(name, coord), coord.to_vec()?),
            None => (
                Label::named(format!("Position along {dim}")),
                (0..array.size(dim).unwrap_or(0))
                    .map(|i| i as f64)
                    .collect(),
            ),
        };
        if matches!(shared.get_or_insert(Abscissa::Plain(label.clone())), Abscissa::Plain(first) if first.same_units(&label))
        {
            return Ok(values);
        }
    }
    bail!(
        Mismatch,
        "cannot draw `{}` with the others: its axis `{dim}` has other units",
        array.name()
    )
}

/// Longitudes without the jump of a range over the meridian, such as 0..40 and 350..360.
fn in_one_arc(mut lons: Vec<f64>) -> Vec<f64> {
    let mut sorted: Vec<f64> = lons.iter().copied().filter(|lon| lon.is_finite()).collect();
    sorted.sort_by(f64::total_cmp);
    let gap = |pair: &[f64]| pair[1] - pair[0];
    if let Some(widest) = sorted.windows(2).max_by(|a, b| gap(a).total_cmp(&gap(b))) {
        let over_the_end = sorted[0] + 360.0 - sorted[sorted.len() - 1];
        if over_the_end > 0.0 && gap(widest) > JUMP * over_the_end {
            lons.iter_mut()
                .filter(|lon| **lon > widest[0])
                .for_each(|lon| *lon -= 360.0);
        }
    }
    lons
}

/// The instant that is as far through the same month of another calendar.
fn in_calendar(instant: i64, own: Calendar, other: Calendar) -> f64 {
    if own == other {
        return instant as f64;
    }
    let month = own.date(instant).month_number();
    let [[start, end], [other_start, other_end]] = [own, other]
        .map(|calendar| [month, month + 1].map(|month| calendar.month_start(month) as f64));
    other_start + (instant as f64 - start) / (end - start) * (other_end - other_start)
}

/// The legend's entry for each value along `dim`.
fn line_names(array: &DataArray, dim: &str) -> Result<Vec<String>> {
    let Some(coord) = array.coord(dim).filter(|coord| coord.dims() == [dim]) else {
        return Ok((0..array.size(dim).unwrap_or(0))
            .map(|index| format!("{dim} {index}"))
            .collect());
    };
    let units = Label::of(dim, coord).units;
    let name = |text: String| match text.parse().map(decimal) {
        Ok(number) if units.is_empty() => format!("{dim} {number}"),
        Ok(number) if units.starts_with('°') => format!("{number}{units}"),
        Ok(number) => format!("{number} {units}"),
        Err(_) => text,
    };
    Ok(coord.to_values()?.texts().map(name).collect())
}
