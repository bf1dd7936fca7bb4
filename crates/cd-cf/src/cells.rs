//! The cells along one dimension.

use cd_array::{Coordinate, DType, DataArray, Result};

use crate::collapse::{scalar_over, span};
use crate::grid::{edges, holes, meridian};
use crate::{Axes, Grid, GridKind, hint};

/// What a dimension runs along.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AxisKind {
    /// Longitude, or that of a rotated grid.
    Longitude,
    /// Latitude, or that of a rotated grid.
    Latitude,
    /// Pressure, height, depth or model level.
    Vertical,
    /// Time, with or without dates.
    Time,
    /// Anything else.
    Other,
}

/// The centres and edges of the cells along one dimension, in the order of the data.
///
/// ```
/// use cd_array::DataArray;
///
/// let row = DataArray::new("x", ["lon"], vec![1.0; 3])?.with_axis("lon", vec![0.0, 10.0, 350.0])?;
/// let cells = cd_cf::internal::AxisCells::of(&row, "lon")?;
/// assert_eq!((cells.centres(), cells.order()), (&[0.0, 10.0, -10.0][..], vec![2, 0, 1]));
/// assert_eq!(cells.edges().map(|edges| edges[2]), Some([-15.0, -5.0]));
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AxisCells {
    dim: String,
    coord: Option<(String, Coordinate)>,
    kind: AxisKind,
    centres: Vec<f64>,
    edges: Option<Vec<[f64; 2]>>,
    cyclic: bool,
}

impl AxisCells {
    /// Reads the coordinate of the dimension `dim`. Without a numeric one, cells are counted from 0.
    pub fn of(array: &DataArray, dim: &str) -> Result<Self> {
        let (len, axes) = (array.shape()[array.require_axis(dim)?], Axes::of(array));
        let (east, north) = match Grid::of(array).map(|grid| grid.kind()) {
            Ok(GridKind::Rectilinear) => (axes.longitude(), axes.latitude()),
            Ok(GridKind::Rotated) => (axes.x(), axes.y()),
            _ => (None, None),
        };
        let candidates = [
            (east, AxisKind::Longitude),
            (north, AxisKind::Latitude),
            (axes.vertical(), AxisKind::Vertical),
            (axes.time(), AxisKind::Time),
            (Some(dim), AxisKind::Other),
        ];
        let found = candidates.into_iter().find_map(|(name, kind)| {
            let coord = array
                .coord(name?)
                .filter(|coord| coord.dims() == [dim] && coord.dtype() != DType::Text)?;
            Some((name?.to_owned(), coord.clone(), kind))
        });
        let Some((name, coord, kind)) = found else {
            return Ok(Self {
                dim: dim.to_owned(),
                coord: None,
                kind: AxisKind::Other,
                centres: (0..len).map(|i| i as f64).collect(),
                edges: None,
                cyclic: false,
            });
        };
        let mut centres = coord.to_vec::<f64>()?;
        let mut edges = match kind {
            AxisKind::Longitude => edges::longitude(&coord)?,
            AxisKind::Latitude => edges::latitude(&coord)?,
            AxisKind::Vertical => edges::vertical(&coord)?,
            // Numbers without units only name things, as those of an ensemble's members do.
            AxisKind::Other
                if coord.bounds().is_none()
                    && coord.attrs().text("units").is_none_or(|units| units == "1") =>
            {
                None
            }
            _ => edges::plain(&coord)?,
        };
        let arc = (kind == AxisKind::Longitude).then(|| meridian::arc(&centres));
        if let Some(Some([west, east])) =
            arc.filter(|arc| arc.is_some_and(|[west, east]| west > east))
        {
            for (cell, centre) in centres
                .iter_mut()
                .enumerate()
                .filter(|(_, centre)| **centre > west.midpoint(east))
            {
                *centre -= 360.0;
                edges
                    .iter_mut()
                    .for_each(|edges| edges[cell] = edges[cell].map(|edge| edge - 360.0));
            }
        }
        // A fine grid can lack less of the circle than `arc` notices.
        let [low, high] = span(&centres);
        let cyclic = arc == Some(None)
            && len > 2
            && 360.0 - (high - low) < 1.5 * (high - low) / (len - 1) as f64;
        Ok(Self {
            dim: dim.to_owned(),
            coord: Some((name, coord)),
            kind,
            centres,
            edges,
            cyclic,
        })
    }

    /// The dimension.
    pub fn dim(&self) -> &str {
        &self.dim
    }

    /// The name of the coordinate, or else of the dimension.
    pub fn name(&self) -> &str {
        self.coord.as_ref().map_or(&self.dim, |(name, _)| name)
    }

    /// The coordinate as it is stored.
    pub fn coord(&self) -> Option<&Coordinate> {
        self.coord.as_ref().map(|(_, coord)| coord)
    }

    /// What the dimension runs along.
    pub fn kind(&self) -> AxisKind {
        self.kind
    }

    /// The centres in the coordinate's units. Longitudes are moved by whole turns to form one arc.
    pub fn centres(&self) -> &[f64] {
        &self.centres
    }

    /// The lower and upper edge of each cell: its bounds, else halfway between centres.
    /// `None` for a single cell without bounds, and for labels without units.
    pub fn edges(&self) -> Option<&[[f64; 2]]> {
        self.edges.as_deref()
    }

    /// Whether the cells go round the globe.
    pub fn is_cyclic(&self) -> bool {
        self.cyclic
    }

    /// The positions of the cells, from the lowest centre to the highest.
    pub fn order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.centres.len()).collect();
        order.sort_by(|&a, &b| self.centres[a].total_cmp(&self.centres[b]));
        order
    }

    /// The centres on either side of each hole, such as lies between two regions of one grid.
    pub fn holes(&self) -> Vec<[f64; 2]> {
        let cell = |at: usize| Some((self.centres[at], self.edges()?[at]));
        let order = self.order();
        let pairs = order
            .windows(2)
            .filter_map(|pair| Some([cell(pair[0])?, cell(pair[1])?]));
        pairs
            .filter(|&cells| holes::lies_between(cells))
            .map(|cells| cells.map(|(centre, _)| centre))
            .collect()
    }

    /// What finds the cell whose edges hold a place, in any convention for longitudes.
    pub(crate) fn locator(&self) -> impl Fn(f64) -> Option<usize> {
        let order = self.order();
        move |place| {
            let edges = self.edges()?;
            let start = edges[*order.first()?][0];
            let place = if self.kind == AxisKind::Longitude {
                start + (place - start).rem_euclid(360.0)
            } else {
                place
            };
            let cell = *order.get(order.partition_point(|&cell| edges[cell][1] < place))?;
            (edges[cell][0] <= place).then_some(cell)
        }
    }

    /// The scalar coordinate of a statistic over the cells that are `kept`, with their extent as bounds.
    pub fn collapsed(&self, kept: &[usize]) -> Result<Option<Coordinate>> {
        let centres: Vec<f64> = kept
            .iter()
            .filter_map(|&cell| self.centres.get(cell).copied())
            .collect();
        let edges: Vec<f64> = kept
            .iter()
            .filter_map(|&cell| self.edges.as_ref()?.get(cell).copied())
            .flatten()
            .collect();
        let Some(coord) = self.coord().filter(|_| !centres.is_empty()) else {
            return Ok(None);
        };
        let mut scalar = scalar_over(coord, &centres, &edges)?;
        scalar.hints_mut().remove(hint::CLIMATOLOGY);
        Ok(Some(scalar))
    }
}
