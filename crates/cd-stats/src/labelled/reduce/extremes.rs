//! The extremes and zeros along a dimension.

use std::collections::HashSet;

use cd_array::{DataArray, Reducer, Result, Variable, bail};
use cd_cf::Keys;
use cd_cf::internal::AxisCells;
use cd_chunking::{CoreDims, Engine};

use super::measure::breaks;
use super::step::Step;
use super::{Mode, Reduction, TRACK};
use crate::lines::link;
use crate::{Feature, Point, find_features};

/// The dimension of a point's place and value.
const PAIR: &str = "\0place and value";

/// The least or greatest value, or its label on the grid.
pub(super) fn global(array: &DataArray, step: &Step, engine: &Engine) -> Result<Variable> {
    let sign = if matches!(step.mode, Mode::AbsMin | Mode::AbsArgMin) {
        -1.0
    } else {
        1.0
    };
    let (core, axis) = (CoreDims::new(step.dims()).gives_one(), &step.axes[0]);
    if !step.mode.locates() {
        return engine.apply(&[array], &core, || {
            |inputs: &[&[f64]], output: &mut [f64]| {
                output[0] = sign
                    * inputs[0]
                        .iter()
                        .filter(|value| value.is_finite())
                        .map(|value| sign * value)
                        .fold(f64::NAN, f64::max);
                Ok(())
            }
        });
    }
    let (order, labels) = (
        axis.order(),
        axis.coord()
            .map_or(Ok(axis.centres().to_vec()), |coord| coord.to_vec())?,
    );
    engine.apply(&[array], &core.in_f64(), || {
        |inputs: &[&[f64]], output: &mut [f64]| {
            let valid = order
                .iter()
                .copied()
                .filter(|&cell| inputs[0][cell].is_finite());
            let best = valid.reduce(|best, cell| {
                if sign * inputs[0][cell] > sign * inputs[0][best] {
                    cell
                } else {
                    best
                }
            });
            output[0] = best.map_or(f64::NAN, |best| labels[best]);
            Ok(())
        }
    })
}

/// The points of one curve. A circle is searched over three turns, of which the middle one counts.
///
/// A gap is put before each of the cells in `breaks`.
fn finder<'a>(
    axis: &'a AxisCells,
    breaks: &[usize],
    feature: Feature,
) -> impl Fn(&[f64]) -> Result<Vec<Point>> + Sync + use<'a> {
    let (order, turns) = (axis.order(), if axis.is_cyclic() { -1..=1 } else { 0..=0 });
    let start = axis.centres()[order[0]];
    let breaks: HashSet<usize> = breaks.iter().copied().collect();
    let (mut cells, mut places) = (Vec::new(), Vec::<f64>::new());
    for turn in turns {
        for &cell in &order {
            let place = axis.centres()[cell] + 360.0 * f64::from(turn);
            if let Some(last) = places.last().filter(|_| breaks.contains(&cell)) {
                places.push(last.midpoint(place));
                cells.push(None);
            }
            places.push(place);
            cells.push(Some(cell));
        }
    }
    move |values| {
        let value = |cell: &Option<usize>| cell.map_or(f64::NAN, |cell| values[cell]);
        let curve: Vec<f64> = cells.iter().map(value).collect();
        let mut points = find_features(&places, &curve, feature)?;
        points.retain(|point| !axis.is_cyclic() || (start..start + 360.0).contains(&point.x));
        Ok(points)
    }
}

/// The local extremes or zeros, or their places, along `track`.
pub(super) fn local(array: &DataArray, step: &Step, options: &Reduction) -> Result<Variable> {
    let (axis, engine, core) = (
        &step.axes[0],
        &options.engine,
        CoreDims::new(step.dims()).in_f64(),
    );
    let points = finder(
        axis,
        &breaks(array, axis),
        match step.mode {
            Mode::Min | Mode::ArgMin => Feature::Minimum,
            Mode::Max | Mode::ArgMax => Feature::Maximum,
            _ => options.zeros.unwrap_or(Feature::Zero),
        },
    );
    let counts = engine.apply(&[array], &core.clone().gives_one(), || {
        |inputs: &[&[f64]], output: &mut [f64]| {
            points(inputs[0]).map(|found| output[0] = found.len() as f64)
        }
    })?;
    let most = greatest(&counts, counts.dims())?[0] as usize;
    if most == 0 {
        let why = match step.mode {
            Mode::ArgZero => "the values keep their sign",
            _ => "the ends of a curve do not count, as they do in `absmin` and `absmax`",
        };
        bail!(
            EmptySelection,
            "`{}` finds nothing along `{}`: {why}",
            step.mode,
            axis.name()
        );
    }
    let found = engine.apply(&[array], &core.gives([(PAIR, 2), (TRACK, most)]), || {
        |inputs: &[&[f64]], output: &mut [f64]| {
            for (track, point) in points(inputs[0])?.into_iter().enumerate() {
                (output[track], output[most + track]) = (point.x, point.y);
            }
            Ok(())
        }
    })?;

    const STEP: &str = "\0step";
    let along = match (&options.track_along, counts.dims()) {
        (Some(key), _) => Some(array.dim_of(key)?),
        (None, [only]) => Some(only.clone()),
        (None, dims) => cd_cf::internal::time_dim(array)
            .map(str::to_owned)
            .filter(|time| dims.contains(time)),
    };
    // With nothing to follow them along, the points of each cell are one step.
    let (found, dim) = match along {
        Some(dim) => (found, dim),
        None => (Variable::concat(&[found], STEP)?, STEP.to_owned()),
    };
    let tracking = if axis.is_cyclic() {
        options.tracks.clone().period(360.0)
    } else {
        options.tracks.clone()
    };
    let (steps, capacity) = (
        found.shape()[found.require_axis(&dim)?],
        tracking.capacity(most)?,
    );
    let core = CoreDims::new([PAIR, &dim, TRACK]).gives([(dim.as_str(), steps), (TRACK, capacity)]);
    let mut tracks = engine.apply(&[&found], &core, || {
        |inputs: &[&[f64]], output: &mut [f64]| {
            let (places, values) = inputs[0].split_at(steps * most);
            let wanted = if step.mode.locates() { places } else { values };
            let rows = link(places.chunks(most), capacity, &tracking)
                .into_iter()
                .zip(wanted.chunks(most));
            for (output, (row, wanted)) in output.chunks_mut(capacity).zip(rows) {
                output.iter_mut().zip(row).for_each(|(slot, point)| {
                    *slot = point.map_or(f64::NAN, |point| wanted[point])
                });
            }
            Ok(())
        }
    })?;
    if dim == STEP {
        tracks = tracks.isel(STEP, 0)?;
    }
    let others: Vec<String> = tracks
        .dims()
        .iter()
        .filter(|dim| *dim != TRACK)
        .cloned()
        .collect();
    let used = greatest(&tracks, &others)?
        .iter()
        .rposition(|value| !value.is_nan());
    tracks.isel(TRACK, 0..=used.unwrap_or(0))
}

fn greatest(variable: &Variable, dims: &[String]) -> Result<Vec<f64>> {
    DataArray::from_variable("", variable.clone())
        .reduced(dims, Reducer::Max)?
        .to_vec()
}
