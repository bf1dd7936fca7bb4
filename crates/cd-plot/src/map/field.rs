//! The values of a map and the outlines of their cells.

use cd_array::ndarray::Array2;
use cd_array::{DataArray, Result, bail};
use cd_cf::{Grid, GridKind, Positions};

use crate::geometry::{Point, Rect};
use crate::label::Label;
use crate::quantity::Quantity;

/// Cells that leave a gap narrower than this, in degrees, circle the globe.
const CLOSED_GAP: f64 = 0.5;

pub(crate) struct Field {
    pub(crate) label: Label,
    pub(crate) quantity: Quantity,
    /// In the order of the grid's cells.
    pub(crate) values: Vec<f64>,
    /// The longitudes and latitudes that the cells cover; 360 wide if they circle the globe.
    pub(crate) extent: Rect,
    grid: Grid,
    centres: Positions<Vec<f64>>,
    corners: Positions<Array2<f64>>,
}

impl Field {
    pub(crate) fn of(array: &DataArray) -> Result<Self> {
        let grid = Grid::of(array)?;
        let mut field = Self {
            label: Label::of(array.name(), array),
            quantity: Quantity::of(array),
            values: cell_values(array, &grid)?,
            extent: Rect::around([]),
            centres: grid.centres()?,
            corners: grid
                .corners()
                .map_err(|error| error.context("cannot draw a map"))?,
            grid,
        };
        let Some(extent) = field.find_extent() else {
            bail!(
                EmptySelection,
                "cannot draw a map of `{}`: none of its cells has a position",
                array.name()
            );
        };
        field.extent = extent;
        Ok(field)
    }

    /// Whether each cell is flagged in `flags`, which must be on the same grid.
    pub(crate) fn flags(&self, flags: &DataArray) -> Result<Vec<bool>> {
        let (own, given) = (self.grid.dims(), flags.dims());
        let others = given.iter().filter(|dim| !own.contains(dim));
        let order: Vec<&String> = others
            .chain(own.iter().filter(|dim| given.contains(dim)))
            .collect();
        let flags = flags.transpose(&order)?;
        let grid = Grid::of(&flags)?;
        let centres = grid.centres()?;
        let same = |a: &[f64], b: &[f64]| {
            a.iter()
                .zip(b)
                .all(|(a, b)| (a - b).abs() < 1e-4 || a.is_nan() && b.is_nan())
        };
        if grid.shape() != self.grid.shape()
            || !same(&centres.lat, &self.centres.lat)
            || !same(&centres.lon, &self.centres.lon)
        {
            bail!(
                Mismatch,
                "cannot stipple with `{}`: its cells are not those of the map",
                flags.name()
            );
        }
        Ok(cell_values(&flags, &grid)?
            .into_iter()
            .map(crate::shade::is_flag)
            .collect())
    }

    pub(crate) fn centre(&self, cell: usize) -> Point {
        [self.centres.lon[cell], self.centres.lat[cell]]
    }

    /// Replaces `outline` by a cell's polygon in the plane of longitude and latitude.
    pub(crate) fn outline(&self, cell: usize, outline: &mut Vec<Point>) {
        outline.clear();
        let (lons, lats) = (self.corners.lon.row(cell), self.corners.lat.row(cell));
        // Meshes pad the cells that have fewer corners with missing values.
        let corners = lons
            .iter()
            .zip(lats)
            .filter(|(lon, lat)| lon.abs() < 1e6 && lat.abs() < 90.001);
        outline.extend(corners.map(|(&lon, &lat)| [lon, lat.clamp(-90.0, 90.0)]));
        if outline.len() < 3 {
            return outline.clear();
        }
        if self.grid.kind() == GridKind::Rectilinear {
            return;
        }
        let near = |lon: f64, other: f64| lon - 360.0 * ((lon - other) / 360.0).round();
        for i in 1..outline.len() {
            outline[i][0] = near(outline[i][0], outline[i - 1][0]);
        }
        // A cell around a pole comes back to its start a whole turn further on.
        let [start, lat] = outline[0];
        let end = near(start, outline[outline.len() - 1][0]);
        if end != start {
            let pole = 90_f64.copysign(lat);
            outline.extend([[end, lat], [end, pole], [start, pole]]);
        }
    }

    /// The arc of longitude that leaves out the widest gap between cells, in whatever order they are.
    fn find_extent(&self) -> Option<Rect> {
        let (mut outline, mut arcs, mut lats) = (Vec::new(), Vec::new(), [90.0_f64, -90.0_f64]);
        for cell in 0..self.values.len() {
            self.outline(cell, &mut outline);
            let bounds = Rect::around(outline.iter().copied());
            if bounds.width() > 0.0 && bounds.height() > 0.0 {
                let west = bounds.min[0].rem_euclid(360.0);
                arcs.push([west, west + bounds.width()]);
                lats = [lats[0].min(bounds.min[1]), lats[1].max(bounds.max[1])];
            }
        }
        arcs.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let mut reached = arcs.iter().map(|arc| arc[1]).reduce(f64::max)? - 360.0;
        let (mut west, mut gap) = (0.0, 0.0);
        for [start, end] in arcs {
            if start - reached > gap {
                (west, gap) = (start, start - reached);
            }
            reached = reached.max(end);
        }
        let [west, east] = if gap < CLOSED_GAP {
            [-180.0, 180.0]
        } else {
            [west, west + 360.0 - gap]
        };
        Some(Rect::new(west, lats[0], east, lats[1]))
    }
}

fn cell_values(array: &DataArray, grid: &Grid) -> Result<Vec<f64>> {
    let name = array.name();
    if array.is_empty() {
        bail!(
            EmptySelection,
            "cannot draw a map of `{name}`: it is empty ({})",
            array.sizes()
        );
    }
    let mut dims = array.dims().iter().zip(array.shape());
    if let Some((dim, size)) = dims.find(|(dim, size)| **size > 1 && !grid.dims().contains(dim)) {
        bail!(
            ExtraDimension,
            "cannot draw a map of `{name}`: it has {size} values along `{dim}`; select one, or average them"
        );
    }
    array.to_vec()
}
