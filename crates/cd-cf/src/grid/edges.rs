//! The edges of cells: from bounds, or halfway between centres.

use cd_array::{Coordinate, DataArray, Result, Values, Variable, bail};

use super::meridian::{SAME_MERIDIAN, eastward, round_the_circle};
use super::sphere::{self, Vector};
use super::{Grid, GridKind};
use crate::{Axes, hint};

/// The lower and upper edge of each cell. `None` for one value without bounds.
pub(crate) type Edges = Option<Vec<[f64; 2]>>;

/// The bounds of a one-dimensional coordinate, unless some are missing or miss their centre, or no
/// cell has a width.
fn given(coord: &Coordinate) -> Result<Edges> {
    let Some(bounds) = coord
        .bounds()
        .filter(|bounds| bounds.shape().last() == Some(&2))
    else {
        return Ok(None);
    };
    let ends = bounds.to_vec::<f64>()?;
    let pairs = ends.as_chunks::<2>().0;
    let holds = |(&[a, b], centre): (&[f64; 2], f64)| {
        let [west, east] = around([a, b], centre);
        let near = |low: f64, high: f64| {
            (centre - low.midpoint(high)).abs() <= 0.6 * (high - low).abs() + 1e-6 * centre.abs()
        };
        near(a, b)
            || (coord
                .attrs()
                .text("units")
                .is_none_or(|units| units.starts_with("deg"))
                && near(west, east))
    };
    let usable =
        pairs.iter().zip(coord.to_vec::<f64>()?).all(holds) && pairs.iter().any(|[a, b]| a != b);
    Ok(usable.then(|| pairs.to_vec()))
}

/// Edges halfway between neighbours, with the outer cells as wide outward as inward.
fn halfway(centres: &[f64]) -> Edges {
    let mut sorted: Vec<f64> = centres.iter().copied().filter(|x| x.is_finite()).collect();
    sorted.sort_by(f64::total_cmp);
    sorted.dedup();
    let last = sorted.len().checked_sub(1).filter(|&last| last > 0)?;
    let cell = |&x: &f64| {
        let at = sorted.partition_point(|&other| other < x).min(last);
        let below = sorted[at.max(1)] - sorted[at.max(1) - 1];
        let above = sorted[(at + 1).min(last)] - sorted[(at + 1).min(last) - 1];
        [x - below / 2.0, x + above / 2.0]
    };
    Some(centres.iter().map(cell).collect())
}

/// Edges along any straight coordinate.
pub(crate) fn plain(coord: &Coordinate) -> Result<Edges> {
    Ok(match given(coord)? {
        Some(pairs) => Some(pairs.iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect()),
        None => halfway(&coord.to_vec::<f64>()?),
    })
}

/// Edges of levels. Inferred ones do not pass zero, which is the top of the air or the sea.
pub(crate) fn vertical(coord: &Coordinate) -> Result<Edges> {
    let floor = given(coord)?.is_none() && coord.to_vec::<f64>()?.iter().all(|&level| level >= 0.0);
    let clip = |[low, high]: [f64; 2]| [if floor { low.max(0.0) } else { low }, high];
    Ok(plain(coord)?.map(|edges| edges.into_iter().map(clip).collect()))
}

/// Southern and northern edges, clipped at the poles.
pub(crate) fn latitude(coord: &Coordinate) -> Result<Edges> {
    if let Some(lat) = coord
        .to_vec::<f64>()?
        .into_iter()
        .find(|lat| lat.abs() > 90.001)
    {
        bail!(
            NoWeights,
            "the latitudes reach {lat}, so they are not degrees north"
        );
    }
    let clip = |pair: [f64; 2]| pair.map(|edge| edge.clamp(-90.0, 90.0));
    Ok(plain(coord)?.map(|edges| edges.into_iter().map(clip).collect()))
}

/// Western and eastern edges, near their centres, with the eastern the greater.
pub(crate) fn longitude(coord: &Coordinate) -> Result<Edges> {
    let lons = coord.to_vec::<f64>()?;
    if let Some(pairs) = given(coord)? {
        return Ok(Some(
            pairs
                .into_iter()
                .zip(lons)
                .map(|(pair, lon)| around(pair, lon))
                .collect(),
        ));
    }
    // Cut the circle where the data end: between the last and first longitude, unless a much
    // wider gap shows that a box over the meridian was stored as 0..40 and 350..360.
    let circle = round_the_circle(&lons);
    let Some(&(widest, gap)) = circle.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else {
        return Ok(None);
    };
    let low = lons.iter().copied().fold(f64::NAN, f64::min);
    let outside = 360.0 - (lons.iter().copied().fold(f64::NAN, f64::max) - low);
    let mut gaps: Vec<f64> = circle.iter().map(|&(_, gap)| gap).collect();
    gaps.sort_by(f64::total_cmp);
    let split = gap > 1.5 * outside.max(gaps[gaps.len().saturating_sub(2)]);
    let cut = lons[widest] + gap / 2.0;
    let unwrap = |&lon: &f64| {
        if split {
            (lon - cut).rem_euclid(360.0)
        } else {
            lon
        }
    };
    let unwrapped: Vec<f64> = lons.iter().map(unwrap).collect();
    let rewrap = |(i, pair): (usize, [f64; 2])| pair.map(|edge| edge + (lons[i] - unwrapped[i]));
    Ok(halfway(&unwrapped).map(|edges| edges.into_iter().enumerate().map(rewrap).collect()))
}

/// The arc between two bounds that holds `centre`, whatever their order and convention.
fn around([a, b]: [f64; 2], centre: f64) -> [f64; 2] {
    let short = eastward(a, b);
    let (mut west, mut width) = if short >= 0.0 {
        (a, short)
    } else {
        (b, -short)
    };
    let holds = (centre - west + SAME_MERIDIAN).rem_euclid(360.0) <= width + 2.0 * SAME_MERIDIAN;
    if (b - a).abs() >= 360.0 - SAME_MERIDIAN {
        (west, width) = (a.min(b), 360.0);
    } else if !holds && (b - a).abs() >= 180.0 && (a.min(b)..=a.max(b)).contains(&centre) {
        (west, width) = (a.min(b), (b - a).abs());
    }
    let turns = ((centre - west - width / 2.0) / 360.0).round();
    [west + 360.0 * turns, west + 360.0 * turns + width]
}

/// The latitude and longitude bounds of curvilinear or unstructured cells.
pub(super) fn polygon_bounds(lat: &Coordinate, lon: &Coordinate) -> Result<[Variable; 2]> {
    if let (Some(north), Some(east)) = (lat.bounds(), lon.bounds())
        && north.shape().last() == east.shape().last()
        && north.shape().last() >= Some(&3)
    {
        return Ok([north.clone(), east.clone()]);
    }
    let &[rows @ (2..), columns @ (2..)] = lat.shape() else {
        bail!(
            NoWeights,
            "the grid has no cell areas, no bounds, and no rows and columns to infer them from"
        );
    };
    let (lats, lons) = (
        lat.to_vec::<f64>()?,
        lon.transpose(lat.dims())?.to_vec::<f64>()?,
    );
    // Ocean models leave one constant in the blocks of land that they do not compute.
    let at =
        |row: usize, column: usize| (lats[row * columns + column], lons[row * columns + column]);
    let centre = |row: usize, column: usize| {
        let own = at(row, column);
        let twin = |(r, c): (usize, usize)| r < rows && c < columns && at(r, c) == own;
        let across = twin((row, column.wrapping_sub(1))) || twin((row, column + 1));
        let along = twin((row.wrapping_sub(1), column)) || twin((row + 1, column));
        if across && along {
            [f64::NAN; 3]
        } else {
            sphere::point(own.0, own.1)
        }
    };
    let by_rows: Vec<Vec<Vector>> = (0..rows)
        .map(|row| between((0..columns).map(|c| centre(row, c)).collect()))
        .collect();
    let mesh: Vec<Vec<Vector>> = (0..=columns)
        .map(|c| between(by_rows.iter().map(|row| row[c]).collect()))
        .collect();
    let corners: Vec<[f64; 2]> = (0..rows * columns)
        .flat_map(|cell| [(0, 0), (0, 1), (1, 1), (1, 0)].map(|step| (cell, step)))
        .map(
            |(cell, (down, right))| match centre(cell / columns, cell % columns) {
                blank if blank[0].is_nan() => blank,
                _ => mesh[cell % columns + right][cell / columns + down],
            },
        )
        .map(sphere::position)
        .collect();
    let [north, east] = [0, 1].map(|which| {
        inferred(
            lat,
            "vertices",
            corners.iter().map(|corner| corner[which]).collect(),
        )
    });
    Ok([north?, east?])
}

/// The points halfway between `points`, and half a step beyond each end or missing point.
fn between(points: Vec<Vector>) -> Vec<Vector> {
    let known = |i: usize| points.get(i).copied().filter(|point| point[0].is_finite());
    let edge = |i: usize| match [i.wrapping_sub(2), i.wrapping_sub(1), i, i + 1].map(known) {
        [_, Some(a), Some(b), _] => sphere::combine(0.5, a, 0.5, b),
        [Some(inner), Some(end), ..] | [.., Some(end), Some(inner)] => {
            sphere::combine(1.5, end, -0.5, inner)
        }
        _ => [f64::NAN; 3],
    };
    (0..=points.len()).map(edge).collect()
}

fn inferred(coord: &Coordinate, vertex_dim: &str, ends: Vec<f64>) -> Result<Variable> {
    let shape = [coord.shape(), &[ends.len() / coord.len().max(1)]].concat();
    let dims = coord.dims().iter().map(String::as_str).chain([vertex_dim]);
    let mut bounds = Variable::new(dims, Values::from_shape_vec(&shape, ends)?)?;
    bounds.hints_mut().set(hint::INFERRED, 1_u8);
    Ok(bounds)
}

/// The array with bounds on the coordinate `name`, if it had no usable ones and `edges` finds some.
pub(crate) fn attach(
    array: DataArray,
    name: &str,
    edges: fn(&Coordinate) -> Result<Edges>,
) -> Result<DataArray> {
    let coord = array.require_coord(name)?.clone();
    if coord.dims().len() != 1 || given(&coord)?.is_some() {
        return Ok(array);
    }
    // Coordinates that allow no edges stop only the work that needs them, when it asks again.
    let Ok(Some(mut pairs)) = edges(&coord) else {
        return Ok(array);
    };
    if coord.bounds().is_some() {
        log::warn!(
            "the bounds of `{name}` are missing, empty or miss their centres; edges halfway between centres are used"
        );
    }
    // CF orders each pair of bounds as the coordinate runs.
    if pairs
        .first()
        .zip(pairs.get(1))
        .is_some_and(|(first, second)| second[0] < first[0])
    {
        pairs.iter_mut().for_each(|pair| pair.reverse());
    }
    let bounds = inferred(&coord, "bnds", pairs.into_flattened())?;
    array.with_coord(name, coord.with_bounds(bounds)?)
}

/// Gives a rectilinear or rotated grid bounds, so that a cell keeps its area in any selection.
pub(crate) fn with_row_and_column_bounds(mut array: DataArray) -> Result<DataArray> {
    let axes = Axes::of(&array);
    let (north, east) = match Grid::of(&array).map(|grid| grid.kind()) {
        Ok(GridKind::Rectilinear) => (axes.latitude(), axes.longitude()),
        Ok(GridKind::Rotated) => (axes.y(), axes.x()),
        _ => (None, None),
    };
    if let Some(name) = north {
        array = attach(array, name, latitude)?;
    }
    east.map_or(Ok(array.clone()), |name| attach(array, name, longitude))
}

/// As [`with_row_and_column_bounds`], and on curvilinear grids too, which takes a read.
pub(crate) fn with_cell_bounds(array: DataArray) -> Result<DataArray> {
    let axes = Axes::of(&array);
    let curvilinear = Grid::of(&array).is_ok_and(|grid| grid.kind() == GridKind::Curvilinear);
    let (true, Some(north), Some(east)) = (curvilinear, axes.latitude(), axes.longitude()) else {
        return with_row_and_column_bounds(array);
    };
    let (lat, lon) = (
        array.require_coord(north)?.clone(),
        array.require_coord(east)?.clone(),
    );
    if lat.dims() != lon.dims() || lat.shape().iter().any(|&len| len < 2) {
        return Ok(array);
    }
    let [lat_bounds, lon_bounds] = polygon_bounds(&lat, &lon)?;
    array
        .with_coord(north, lat.with_bounds(lat_bounds)?)?
        .with_coord(east, lon.with_bounds(lon_bounds)?)
}
