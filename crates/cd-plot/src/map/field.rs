//! The values of a map and the outlines of their cells.

use cd_array::ndarray::Array2;
use cd_array::{DataArray, Result, bail};
use cd_cf::{Grid, GridKind, Positions};

use crate::axis::span;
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
    /// Whether the outline of the grid follows no meridians and parallels.
    pub(crate) skewed: bool,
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
            skewed: matches!(grid.kind(), GridKind::Rotated | GridKind::Curvilinear),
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
        if let Some(selected) = field.selected_box(array) {
            (field.extent, field.skewed) = (selected, false);
        }
        Ok(field)
    }

    /// The value at each cell of `other`, which must be on the same grid.
    pub(crate) fn values_of(&self, other: &DataArray) -> Result<Vec<f64>> {
        let (own, given) = (self.grid.dims(), other.dims());
        let others = given.iter().filter(|dim| !own.contains(dim));
        let order: Vec<&String> = others
            .chain(own.iter().filter(|dim| given.contains(dim)))
            .collect();
        let other = other.transpose(&order)?;
        let grid = Grid::of(&other)?;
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
                "cannot draw `{}` with the map: their cells differ",
                other.name()
            );
        }
        cell_values(&other, &grid)
    }

    /// The extent without the outer halves of the outermost cells, where a contour would be a guess.
    /// A pole stays on the map.
    pub(crate) fn inner_extent(&self) -> Rect {
        let (mut inner, west) = (self.extent, self.extent.min[0]);
        if self.grid.kind() != GridKind::Rectilinear {
            return inner;
        }
        let lons = span(
            self.centres
                .lon
                .iter()
                .map(|lon| west + (lon - west).rem_euclid(360.0)),
        );
        if inner.width() < 360.0 && lons[0] < lons[1] {
            [inner.min[0], inner.max[0]] = [lons[0], lons[1].min(inner.max[0])];
        }
        let [south, north] = span(self.centres.lat.iter().copied());
        let unless_polar = |edge: f64, centre: f64| {
            if edge.abs() > 89.0 || south == north {
                edge
            } else {
                centre
            }
        };
        [inner.min[1], inner.max[1]] = [
            unless_polar(inner.min[1], south),
            unless_polar(inner.max[1], north),
        ];
        inner
    }

    /// The eastward and northward parts of the grid's own x at a cell, where that is known.
    pub(crate) fn x_direction(&self, cell: usize) -> Option<Point> {
        match self.grid.kind() {
            GridKind::Rectilinear => Some([1.0, 0.0]),
            GridKind::Rotated => {
                let [lon, lat] = self.centre(cell).map(f64::to_radians);
                // The corners as seen from above the centre. Those at 1 and 2 lie towards greater x.
                let [a, b, c, d] = [0, 1, 2, 3].map(|corner| {
                    let turn = self.corners.lon[[cell, corner]].to_radians() - lon;
                    let (sin, cos) = self.corners.lat[[cell, corner]].to_radians().sin_cos();
                    [
                        cos * turn.sin(),
                        lat.cos() * sin - lat.sin() * cos * turn.cos(),
                    ]
                });
                let [east, north] = [0, 1].map(|i| b[i] + c[i] - a[i] - d[i]);
                Some([east, north].map(|part| part / east.hypot(north)))
            }
            _ => None,
        }
    }

    /// The box that was selected from a skewed grid, whose rows and columns reach beyond it.
    fn selected_box(&self, array: &DataArray) -> Option<Rect> {
        let hint = array
            .hints()
            .get(cd_cf::hint::EXTENT)
            .filter(|_| self.skewed)?;
        let [south, north, west, east] = hint.numbers().try_into().ok()?;
        let typical =
            (self.extent.width() * self.extent.height() / self.values.len() as f64).sqrt();
        let mut selected = Rect::new(west, south, east, north).grown(typical / 2.0);
        if selected.width() >= 360.0 {
            [selected.min[0], selected.max[0]] = [-180.0, 180.0];
        }
        [selected.min[1], selected.max[1]] =
            [selected.min[1].max(-90.0), selected.max[1].min(90.0)];
        let holds = |cell: usize| {
            let ([lon, lat], west) = (self.centre(cell), selected.min[0]);
            self.values[cell].is_nan()
                || selected.contains([west + (lon - west).rem_euclid(360.0), lat])
        };
        (0..self.values.len()).all(holds).then_some(selected)
    }

    /// The corners of all cells.
    pub(crate) fn corners(&self) -> impl Iterator<Item = Point> {
        self.corners
            .lon
            .iter()
            .zip(&self.corners.lat)
            .map(|(lon, lat)| [*lon, *lat])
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
            "cannot draw a map of `{name}`: it is empty {}",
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
