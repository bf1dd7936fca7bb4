//! Horizontal grids: where the cells are, and how large.

pub(crate) mod area;
pub(crate) mod edges;
pub(crate) mod holes;
pub(crate) mod meridian;
mod rotated;
pub(crate) mod sphere;

use cd_array::ndarray::{Array2, ArrayD};
use cd_array::{Coordinate, DataArray, Result, Variable, bail};

pub use area::{cell_areas, with_cell_areas};
pub use meridian::{eastward, without_repeated_meridian};
use rotated::Rotation;

use crate::Axes;

/// How the cells of a [`Grid`] are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GridKind {
    /// Latitude and longitude each have at most one dimension, of their own. Gaussian grids too.
    Rectilinear,
    /// Rectilinear about a displaced pole.
    Rotated,
    /// Latitude and longitude vary along the same two dimensions.
    Curvilinear,
    /// Cells or stations along one dimension.
    Unstructured,
}

impl std::fmt::Display for GridKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// True latitudes and longitudes in degrees, in arrays of one shape.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Positions<A> {
    /// Degrees north.
    pub lat: A,
    /// Degrees east, in the convention of the data.
    pub lon: A,
}

/// The horizontal grid of an array.
///
/// Cells are numbered in row-major order over [`dims`](Self::dims), which keep the array's order.
#[derive(Clone, Debug)]
pub struct Grid {
    kind: GridKind,
    dims: Vec<String>,
    shape: Vec<usize>,
    /// Latitude and longitude; on a rotated grid, the grid's own. A zonal mean lacks one.
    north: Option<Coordinate>,
    east: Option<Coordinate>,
    rotation: Option<Rotation>,
}

impl Grid {
    /// Finds the grid of `array`. Fails if it has neither latitude nor longitude.
    pub fn of(array: &DataArray) -> Result<Self> {
        let axes = Axes::of(array);
        let coord = |name: Option<&str>| name.and_then(|name| array.coord(name)).cloned();
        let (y, x) = (coord(axes.y()), coord(axes.x()));
        let rotation = Rotation::of(array).filter(|_| y.is_some() && x.is_some());
        let (north, east) = match rotation {
            Some(_) => (y, x),
            None => (coord(axes.latitude()), coord(axes.longitude())),
        };
        if north.is_none() && east.is_none() {
            let (name, sizes) = (array.name(), array.sizes());
            bail!(
                MissingAxis,
                "`{name}` has no latitude or longitude; its dimensions are {sizes}"
            );
        }
        let spans = |coord: &Option<Coordinate>, dim: &str| coord.iter().any(|c| c.has_dim(dim));
        let dims = array
            .dims()
            .iter()
            .filter(|dim| spans(&north, dim) || spans(&east, dim));
        let dims: Vec<String> = dims.cloned().collect();
        let rank = |coord: &Option<Coordinate>| coord.as_ref().map_or(0, |c| c.dims().len());
        let kind = match (rank(&north), rank(&east), dims.len()) {
            _ if rotation.is_some() => GridKind::Rotated,
            (1, 1, 1) => GridKind::Unstructured,
            (0 | 1, 0 | 1, _) => GridKind::Rectilinear,
            (2, 2, 2) => GridKind::Curvilinear,
            _ => bail!(
                Unsupported,
                "the latitude and longitude of `{}` vary along ({}), which is no horizontal grid; \
                 select one step of the extra dimension",
                array.name(),
                dims.join(", ")
            ),
        };
        let shape = dims.iter().filter_map(|dim| array.size(dim)).collect();
        Ok(Self {
            kind,
            dims,
            shape,
            north,
            east,
            rotation,
        })
    }

    /// The layout.
    pub fn kind(&self) -> GridKind {
        self.kind
    }

    /// The horizontal dimensions: two, one, or none for a single point.
    pub fn dims(&self) -> &[String] {
        &self.dims
    }

    /// The length of each horizontal dimension.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The true position of each cell's centre. A coordinate that the grid lacks is NaN.
    pub fn centres(&self) -> Result<Positions<Vec<f64>>> {
        let [lat, lon] = [&self.north, &self.east].map(|coord| match coord {
            Some(coord) => self.spread(coord),
            None => self.spread(&Variable::scalar(f64::NAN)),
        });
        let (mut lat, mut lon) = (lat?, lon?);
        self.unrotate(lat.iter_mut().zip(&mut lon));
        Ok(Positions { lat, lon })
    }

    /// The true position of each cell's corners, one row a cell, in order round the cell.
    ///
    /// They come from bounds, or else lie halfway between centres. On a rectilinear grid they are
    /// south-west, south-east, north-east, north-west, and the eastern longitude is the greater.
    /// Fails for points without bounds.
    pub fn corners(&self) -> Result<Positions<Array2<f64>>> {
        let (Some(north), Some(east)) = (&self.north, &self.east) else {
            bail!(
                MissingAxis,
                "the corners of cells need both latitude and longitude"
            );
        };
        if matches!(self.kind, GridKind::Curvilinear | GridKind::Unstructured) {
            let [lat, lon] = edges::polygon_bounds(north, east)?.map(|bounds| self.rows(&bounds));
            return Ok(Positions {
                lat: lat?,
                lon: lon?,
            });
        }
        let (Some(rows), Some(columns)) = (edges::latitude(north)?, edges::longitude(east)?) else {
            bail!(
                NoWeights,
                "a single latitude or longitude without bounds has no extent"
            );
        };
        let corners = |coord: &Coordinate, edges: Vec<[f64; 2]>, ends: [usize; 4]| {
            let order = self.spread(&numbered(coord)?)?;
            let corner = |(cell, corner): (usize, usize)| edges[order[cell] as usize][ends[corner]];
            Result::<_>::Ok(Array2::from_shape_fn((order.len(), 4), corner))
        };
        let mut lat = corners(north, rows, [0, 0, 1, 1])?;
        let mut lon = corners(east, columns, [0, 1, 1, 0])?;
        self.unrotate(lat.iter_mut().zip(&mut lon));
        Ok(Positions { lat, lon })
    }

    /// A variable over the grid's dimensions, from one value a cell.
    pub(crate) fn variable<T: cd_array::Element>(&self, cells: Vec<T>) -> Result<Variable> {
        Variable::new(
            &self.dims,
            cd_array::Values::from_shape_vec(&self.shape, cells)?,
        )
    }

    /// The value at each cell of a variable that spans some of the grid's dimensions.
    fn spread(&self, variable: &Variable) -> Result<Vec<f64>> {
        let cells = Variable::new(&self.dims, ArrayD::<f64>::zeros(self.shape.as_slice()))?;
        cells.zip_with(variable, |_, value| value)?.to_vec()
    }

    /// Bounds as one row a cell.
    fn rows(&self, bounds: &Variable) -> Result<Array2<f64>> {
        let vertices = &bounds.dims()[self.dims.len()..];
        let values = bounds
            .transpose(&[&self.dims, vertices].concat())?
            .to_vec::<f64>()?;
        let count = bounds.shape()[self.dims.len()];
        let cells = self.shape.iter().product();
        Ok(Array2::from_shape_fn((cells, count), |(cell, vertex)| {
            values[cell * count + vertex]
        }))
    }

    fn unrotate<'a>(&self, points: impl Iterator<Item = (&'a mut f64, &'a mut f64)>) {
        if let Some(rotation) = &self.rotation {
            points.for_each(|(lat, lon)| [*lat, *lon] = rotation.true_position(*lat, *lon));
        }
    }
}

/// The position of each value along a coordinate.
fn numbered(coord: &Coordinate) -> Result<Variable> {
    let positions = (0..coord.len()).map(|i| i as f64).collect();
    Variable::new(
        coord.dims(),
        cd_array::Values::from_shape_vec(coord.shape(), positions)?,
    )
}

/// The dimensions over which a spatial mean runs, in the array's order.
///
/// They are those of latitude and longitude, else of the grid's own x and y. An array with neither
/// has none, unless it has two dimensions besides time and level that carry no coordinate.
pub fn horizontal_dims(array: &DataArray) -> Result<Vec<String>> {
    let axes = Axes::of(array);
    let along = |names: &[Option<&str>], dim: &str| {
        names
            .iter()
            .filter_map(|name| array.coord((*name)?))
            .any(|coord| coord.has_dim(dim))
    };
    let placed = axes.latitude().is_some() || axes.longitude().is_some();
    let mut dims: Vec<String> = match placed {
        true => Grid::of(array)?.dims,
        false => array
            .dims()
            .iter()
            .filter(|d| along(&[axes.y(), axes.x()], d))
            .cloned()
            .collect(),
    };
    if !placed && dims.is_empty() {
        let bare = |dim: &&String| {
            array
                .coords()
                .all(|(_, coord)| coord.dims() != [dim.as_str()])
        };
        let bare: Vec<String> = array.dims().iter().filter(bare).cloned().collect();
        dims = bare
            .last_chunk::<2>()
            .map_or(Vec::new(), |last| last.to_vec());
    }
    // A ship's position varies with time, and is not averaged over.
    dims.retain(|dim| !along(&[axes.time()], dim));
    Ok(dims)
}
