//! The area of each cell.

use cd_array::{Coordinate, DataArray, Result, Values, Variable, bail};

use super::edges::{self, Edges};
use super::meridian::eastward;
use super::{Grid, GridKind, holes, horizontal_dims, sphere};
use crate::{Axes, hint};

/// The mean radius of the Earth in metres.
const RADIUS: f64 = cd_units::constants::EARTH_RADIUS.value;
/// Two grids are the same where their centres agree to this many degrees.
const SAME_PLACE: f64 = 1e-3;

/// The area of each cell of `array`, over its horizontal dimensions.
///
/// The first of these that exists is used: an area variable (from `cell_measures` or
/// [`with_cell_areas`], in its own units); the cell bounds; bounds halfway between the centres.
/// Computed areas are in m² on a sphere of 6371 km. Curvilinear and unstructured cells are
/// spherical polygons. Fails with [`NoWeights`](cd_array::ErrorKind::NoWeights) if none applies.
///
/// ```
/// use cd_array::{DataArray, ndarray::Array2};
///
/// let field = DataArray::new("x", ["lat", "lon"], Array2::<f32>::zeros((3, 2)))?
///     .with_axis("lat", vec![-90.0, 0.0, 90.0])?
///     .with_axis("lon", vec![0.0, 180.0])?;
/// let total: f64 = cd_cf::cell_areas(&field)?.to_vec::<f64>()?.iter().sum();
/// assert_eq!((total / 1e12).round(), 510.0);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn cell_areas(array: &DataArray) -> Result<DataArray> {
    let dims = horizontal_dims(array)?;
    let spans_grid = |coord: &Coordinate| {
        coord.dims().len() == dims.len() && dims.iter().all(|dim| coord.has_dim(dim))
    };
    if let Some((name, area)) = measure(array) {
        if spans_grid(area) {
            return Ok(array
                .with_variable(area.transpose(&dims)?)
                .without_coord(name)
                .with_name(name));
        }
        log::warn!("the area variable `{name}` does not fit the grid, and is passed over");
    }
    if let Some(name) = array.hints().text(hint::ABSENT_AREA) {
        log::warn!(
            "the area variable `{name}` is named but absent from its file; areas come from the grid"
        );
    }
    let Ok(grid) = Grid::of(array) else {
        bail!(
            NoWeights,
            "`{}` has no cell areas, and no latitude and longitude to find them from",
            array.name()
        );
    };
    let solid_angles = match grid.kind {
        GridKind::Rectilinear | GridKind::Rotated => boxes(&grid)?,
        GridKind::Curvilinear | GridKind::Unstructured => polygons(&grid)?,
    };
    let area = grid.variable(
        solid_angles
            .iter()
            .map(|angle| angle * RADIUS * RADIUS)
            .collect(),
    )?;
    let area = area
        .with_attr("standard_name", "cell_area")
        .with_attr("units", "m2");
    Ok(array.with_variable(area).with_name("cell_area"))
}

fn measure(array: &DataArray) -> Option<(&str, &Coordinate)> {
    array
        .coords()
        .find(|(_, coord)| coord.hints().text(hint::ROLE) == Some(hint::AREA))
}

fn boxes(grid: &Grid) -> Result<Vec<f64>> {
    let extents = |coord: &Option<Coordinate>,
                   edges: fn(&Coordinate) -> Result<Edges>,
                   extent: fn([f64; 2]) -> f64| {
        // One row or column of unknown width scales all cells alike.
        let Some((coord, Some(edges))) = coord.as_ref().zip(coord.as_ref().map(edges).transpose()?)
        else {
            return grid.spread(&Variable::scalar(1.0));
        };
        holes::note_stretched(coord, &edges)?;
        let extents =
            Values::from_shape_vec(coord.shape(), edges.into_iter().map(extent).collect());
        grid.spread(&Variable::new(coord.dims(), extents?)?)
    };
    let sines = |[south, north]: [f64; 2]| north.to_radians().sin() - south.to_radians().sin();
    let heights = extents(&grid.north, edges::latitude, sines)?;
    let widths = extents(&grid.east, edges::longitude, |[west, east]| {
        (east - west).to_radians()
    })?;
    Ok(heights
        .iter()
        .zip(widths)
        .map(|(height, width)| height * width)
        .collect())
}

fn polygons(grid: &Grid) -> Result<Vec<f64>> {
    let corners = grid.corners()?;
    let mut points = Vec::new();
    let cells = corners
        .lat
        .rows()
        .into_iter()
        .zip(corners.lon.rows())
        .map(|(lats, lons)| {
            // Cells with fewer corners than the most are padded with missing values.
            let present = lats
                .iter()
                .zip(lons)
                .filter(|(lat, lon)| lat.is_finite() && lon.is_finite());
            points.clear();
            points.extend(present.map(|(lat, lon)| sphere::point(lat.clamp(-90.0, 90.0), *lon)));
            if points.len() < 3 {
                f64::NAN
            } else {
                sphere::polygon_area(&points)
            }
        });
    Ok(cells.collect())
}

/// The array with `areas` (or any weights) as the measure of its cells, which follows selections.
///
/// The two may name their dimensions differently. On a rectilinear grid they may also order their
/// rows and columns differently, and `areas` may cover more. Fails if the grids differ.
pub fn with_cell_areas(array: &DataArray, areas: &DataArray) -> Result<DataArray> {
    let mut area = Coordinate::from(onto_grid(areas, array)?);
    area.hints_mut().set(hint::ROLE, hint::AREA);
    let bare = measure(array).map_or(array.clone(), |(name, _)| array.clone().without_coord(name));
    let taken = areas.name() == array.name() || bare.coord(areas.name()).is_some();
    bare.with_coord(if taken { "cell_area" } else { areas.name() }, area)
}

/// The values of `field` over the horizontal dimensions of `array`.
pub(crate) fn onto_grid(field: &DataArray, array: &DataArray) -> Result<Variable> {
    let dims = horizontal_dims(array)?;
    let mut field = field.clone();
    for dim in field.dims().to_vec() {
        if field.dims().len() > dims.len() {
            field = field.squeeze(&dim)?;
        }
    }
    let grids = Grid::of(&field).ok().zip(Grid::of(array).ok());
    let mut order = if dims.iter().all(|dim| field.has_dim(dim)) {
        &dims[..]
    } else {
        field.dims()
    }
    .to_vec();
    if grids
        .as_ref()
        .is_some_and(|(a, b)| [a.kind, b.kind] == [GridKind::Rectilinear; 2])
    {
        let (own, theirs) = (Axes::of(&field), Axes::of(array));
        for (own, theirs) in [
            (own.latitude(), theirs.latitude()),
            (own.longitude(), theirs.longitude()),
        ] {
            let (Some(own), Some(theirs)) = (own, theirs) else {
                continue;
            };
            let (have, want) = (
                field.require_coord(own)?.clone(),
                array.require_coord(theirs)?,
            );
            let ([dim], [target]) = (have.dims(), want.dims()) else {
                continue;
            };
            field = field.isel(dim, matching(&have.to_vec()?, &want.to_vec()?, theirs)?)?;
            if let Some(slot) = dims
                .iter()
                .position(|d| d == target)
                .and_then(|at| order.get_mut(at))
            {
                slot.clone_from(dim);
            }
        }
    }
    let shape: Vec<usize> = dims.iter().filter_map(|dim| array.size(dim)).collect();
    let field = match field.transpose(&order) {
        Ok(field) if field.shape() == shape => field,
        _ => bail!(
            Mismatch,
            "`{}` {} is not on the grid of `{}` {}",
            field.name(),
            field.sizes(),
            array.name(),
            array.sizes()
        ),
    };
    if let (Ok(own), Some((_, theirs))) = (Grid::of(&field), grids) {
        let (a, b) = (own.centres()?, theirs.centres()?);
        let apart = |i: usize| {
            sphere::chord(
                sphere::point(a.lat[i], a.lon[i]),
                sphere::point(b.lat[i], b.lon[i]),
            )
        };
        let count = a.lat.len().min(b.lat.len());
        // Ocean models blank the coordinates of land differently from file to file.
        if 2 * (0..count)
            .filter(|&i| apart(i).to_degrees() > SAME_PLACE)
            .count()
            > count
        {
            bail!(
                Mismatch,
                "`{}` has other latitudes and longitudes than `{}`",
                field.name(),
                array.name()
            );
        }
    }
    Ok(Variable::new(&dims, field.to_values()?)?.with_metadata_of(&field))
}

/// The position in `have` of each angle in `want`.
fn matching(have: &[f64], want: &[f64], name: &str) -> Result<Vec<usize>> {
    let find = |&angle: &f64| match have
        .iter()
        .position(|&x| eastward(x, angle).abs() <= SAME_PLACE)
    {
        Some(position) => Ok(position),
        None => bail!(Mismatch, "the grids differ: one has no `{name}` of {angle}"),
    };
    want.iter().map(find).collect()
}
