//! A map with its rows from south to north and its columns eastward, and its rows beyond the poles.

use cd_array::{DataArray, Result, bail};
use cd_cf::{Axes, Grid, GridKind};
use cd_chunking::CoreDims;

use crate::calculus::{Line, Stencil, finite};

/// A row this many degrees from a pole is on it.
const ON_THE_POLE: f64 = 1e-3;

pub(super) struct Mesh {
    pub(super) lat: Line,
    pub(super) lon: Line,
    /// The share of the circle that each column stands for, if they go round it.
    pub(super) shares: Vec<f64>,
}

/// The rows of a map that is continued over the poles.
pub(super) struct Halo {
    /// Their latitudes, which pass 90°.
    pub(super) lat: Vec<f64>,
    /// How many lie beyond the South Pole.
    pub(super) south: usize,
    /// The row of the map that each shows.
    rows: Vec<usize>,
    /// The value half a turn from each column.
    opposite: Vec<Stencil>,
}

impl Mesh {
    pub(super) fn of(array: &DataArray) -> Result<Self> {
        let (grid, axes) = (Grid::of(array)?, Axes::of(array));
        if grid.kind() != GridKind::Rectilinear {
            bail!(
                Unsupported,
                "rows of latitude and columns of longitude are needed, but the grid of `{}` is {}; regrid it first",
                array.name(),
                grid.kind()
            );
        }
        let (Some(lat), Some(lon), 2) = (axes.latitude(), axes.longitude(), grid.dims().len())
        else {
            bail!(
                MissingAxis,
                "both latitude and longitude are needed as dimensions, but `{}` has {}",
                array.name(),
                array.sizes()
            );
        };
        let (lat, lon) = (Line::of(array, lat)?, Line::of(array, lon)?);
        let share = |i: isize| (lon.at(i + 1) - lon.at(i - 1)) / 720.0;
        Ok(Self {
            shares: (0..lon.len() as isize).map(share).collect(),
            lat,
            lon,
        })
    }

    pub(super) fn core(&self) -> CoreDims {
        CoreDims::new([&self.lat.dim, &self.lon.dim])
    }

    pub(super) fn is_cyclic(&self) -> bool {
        self.lon.period.is_some()
    }

    pub(super) fn is_pole(&self, row: usize) -> bool {
        self.lat.x[row].abs() > 90.0 - ON_THE_POLE
    }

    /// Whether the rows surround the South and the North Pole, within one step.
    pub(super) fn reaches_poles(&self) -> [bool; 2] {
        let (lat, last) = (&self.lat.x, self.lat.len() - 1);
        [[-lat[0], -lat[1]], [lat[last], lat[last - 1]]]
            .map(|[outer, inner]| self.is_cyclic() && 90.0 - outer <= 1.01 * (outer - inner))
    }

    /// A stored map in the order of the mesh.
    pub(super) fn gather(&self, stored: &[f64]) -> Vec<f64> {
        let mut map = Vec::with_capacity(stored.len());
        for row in &self.lat.positions {
            let row = &stored[row * self.lon.places.len()..];
            map.extend(self.lon.positions.iter().map(|&column| finite(row[column])));
        }
        map
    }

    /// Fills a stored map from the value at each row and column of the mesh.
    pub(super) fn scatter(&self, stored: &mut [f64], value: impl Fn(usize, usize) -> f64) {
        for (slots, &row) in stored
            .chunks_mut(self.lon.places.len())
            .zip(&self.lat.places)
        {
            for (slot, &column) in slots.iter_mut().zip(&self.lon.places) {
                *slot = value(row, column);
            }
        }
    }

    /// Up to `depth` more rows beyond each pole that the mesh reaches.
    pub(super) fn halo(&self, depth: usize, accuracy: usize) -> Result<Halo> {
        let (len, [south, north]) = (self.lat.len(), self.reaches_poles());
        let beyond = |reached: bool, rows: &mut dyn Iterator<Item = usize>| -> Vec<usize> {
            let depth = if reached { depth } else { 0 };
            rows.filter(|&row| !self.is_pole(row)).take(depth).collect()
        };
        let mut south = beyond(south, &mut (0..len));
        south.reverse();
        let north = beyond(north, &mut (0..len).rev());
        let lat = (south.iter().map(|&row| -180.0 - self.lat.x[row]))
            .chain(self.lat.x.iter().copied())
            .chain(north.iter().map(|&row| 180.0 - self.lat.x[row]));
        let columns = if self.is_cyclic() { self.lon.len() } else { 0 };
        Ok(Halo {
            lat: lat.collect(),
            south: south.len(),
            rows: south.iter().copied().chain(0..len).chain(north).collect(),
            opposite: (0..columns)
                .map(|column| self.opposite(column, accuracy))
                .collect::<Result<_>>()?,
        })
    }

    fn opposite(&self, column: usize, accuracy: usize) -> Result<Stencil> {
        let lon = &self.lon;
        let at = lon.x[0] + (lon.x[column] - lon.x[0] + 180.0) % 360.0;
        let east = lon.x.partition_point(|&x| x < at) as isize;
        let step = lon.at(east) - lon.at(east - 1);
        let meets = |place: &isize| (lon.at(*place) - at).abs() < 1e-3 * step;
        match [east - 1, east].into_iter().find(meets) {
            Some(place) => Ok(Stencil(vec![(lon.wrap(place), 1.0)])),
            // An odd number of columns has none there. Second derivatives cost two orders.
            None => Stencil::over(lon, east - 1 - accuracy as isize / 2, accuracy + 2, at, 0),
        }
    }

    /// A stored map in the order of the mesh, with the rows of `halo`.
    pub(super) fn continued(&self, stored: &[f64], halo: &Halo, component: bool) -> Vec<f64> {
        let (map, width) = (self.gather(stored), self.lon.len());
        let sign = if component { -1.0 } else { 1.0 };
        let mut all = Vec::with_capacity(halo.rows.len() * width);
        for (place, row) in halo.rows.iter().enumerate() {
            let row = &map[row * width..][..width];
            match (halo.south..halo.south + self.lat.len()).contains(&place) {
                true => all.extend_from_slice(row),
                false => all.extend(halo.opposite.iter().map(|across| sign * across.sum(row))),
            }
        }
        all
    }
}
