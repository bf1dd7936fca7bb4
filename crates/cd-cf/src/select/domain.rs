//! Named boxes, and polygons.

use std::str::FromStr;

use cd_array::{DataArray, Error, Result, bail};

use super::{Pick, horizontal};
use crate::grid::edges;
use crate::internal::without_repeated_meridian;
use crate::{Grid, hint};

/// Each name with its southern, northern, western and eastern edge.
const BOXES: [(&str, [f64; 4]); 21] = [
    ("global", [-90.0, 90.0, 0.0, 360.0]),
    ("northern-hemisphere", [0.0, 90.0, 0.0, 360.0]),
    ("southern-hemisphere", [-90.0, 0.0, 0.0, 360.0]),
    ("arctic", [60.0, 90.0, 0.0, 360.0]),
    ("northern-midlatitudes", [30.0, 60.0, 0.0, 360.0]),
    ("tropics", [-23.5, 23.5, 0.0, 360.0]),
    ("southern-midlatitudes", [-60.0, -30.0, 0.0, 360.0]),
    ("antarctic", [-90.0, -60.0, 0.0, 360.0]),
    ("nino12", [-10.0, 0.0, -90.0, -80.0]),
    ("nino3", [-5.0, 5.0, -150.0, -90.0]),
    ("nino34", [-5.0, 5.0, -170.0, -120.0]),
    ("nino4", [-5.0, 5.0, 160.0, -150.0]),
    ("iod-west", [-10.0, 10.0, 50.0, 70.0]),
    ("iod-east", [-10.0, 0.0, 90.0, 110.0]),
    ("atl3", [-3.0, 3.0, -20.0, 0.0]),
    ("north-atlantic", [0.0, 60.0, -80.0, 0.0]),
    ("europe", [35.0, 72.0, -25.0, 45.0]),
    ("mediterranean", [30.0, 45.0, -10.0, 40.0]),
    ("sahel", [10.0, 20.0, -20.0, 40.0]),
    ("conus", [24.0, 50.0, -125.0, -66.0]),
    ("australia", [-45.0, -10.0, 110.0, 155.0]),
];

/// A closed line of longitudes and latitudes.
pub(super) type Ring = Vec<[f64; 2]>;

/// A part of the globe to [select](crate::Selection::region): a named box, or polygons.
///
/// A name parses in any letter case and with any punctuation, as `Niño 3.4` does.
///
/// ```
/// use cd_array::{DataArray, ndarray::array};
/// use cd_cf::{Cf, Selection};
///
/// let sst = DataArray::new("sst", ["lat", "lon"], array![[29.0, 27.0], [26.0, 25.0]])?
///     .with_axis("lat", vec![0.0, 20.0])?
///     .with_axis("lon", vec![170.0, 220.0])?;
/// let inside = sst.select(&Selection::new().region("Niño 3.4".parse()?))?;
/// assert_eq!(inside.to_vec::<f64>()?, [27.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct GeoRegion {
    name: String,
    shape: Shape,
}

#[derive(Clone, Debug, PartialEq)]
enum Shape {
    Box([f64; 4]),
    /// Each is an outline and then its holes.
    Polygons(Vec<Vec<Ring>>),
}

impl GeoRegion {
    /// The names of the built-in boxes.
    pub fn names() -> impl Iterator<Item = &'static str> {
        BOXES.iter().map(|(name, _)| *name)
    }

    /// The polygons of a GeoJSON text: all of them, or those of the features whose `id` or any
    /// property is `feature`.
    ///
    /// Edges are straight in longitude and latitude, as GeoJSON defines them, but never run more than
    /// half-way round unless they follow a parallel from -180 to 180. Fails if the text is not GeoJSON in
    /// degrees, or holds no such polygon.
    pub fn from_geojson(text: &str, feature: Option<&str>) -> Result<Self> {
        let polygons = super::geojson::polygons(text, feature)?;
        Ok(Self {
            name: feature.unwrap_or("polygon").to_owned(),
            shape: Shape::Polygons(polygons),
        })
    }

    /// The box's name, or the feature's.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn select(&self, array: DataArray) -> Result<DataArray> {
        let polygons = match self.shape {
            Shape::Polygons(ref polygons) => polygons,
            Shape::Box([south, north, west, east]) => {
                let lon = (east - west != 360.0).then(|| Pick::from(west..=east));
                let across = lon
                    .as_ref()
                    .map(|lon| format!(" and longitudes {lon}"))
                    .unwrap_or_default();
                log::warn!("`{}` is latitudes {south}..{north}{across}", self.name);
                return horizontal::select(array, Some(&(south..=north).into()), lon.as_ref());
            }
        };
        let array = edges::with_cell_bounds(without_repeated_meridian(&array)?)?;
        let grid = Grid::of(&array)?;
        let centres = grid.centres()?;
        let mut inside = vec![false; centres.lat.len()];
        for rings in polygons {
            let [[west, east], [south, north]] = [0, 1].map(|axis| {
                crate::collapse::span(&rings[0].iter().map(|point| point[axis]).collect::<Vec<_>>())
            });
            for (cell, inside) in inside
                .iter_mut()
                .enumerate()
                .filter(|(cell, _)| (south..=north).contains(&centres.lat[*cell]))
            {
                let point = [
                    west + (centres.lon[cell] - west).rem_euclid(360.0),
                    centres.lat[cell],
                ];
                *inside |= point[0] <= east
                    && holds(&rings[0], point, true)
                    && !rings[1..].iter().any(|hole| holds(hole, point, false));
            }
        }
        let chosen: Vec<usize> = (0..inside.len()).filter(|&cell| inside[cell]).collect();
        if chosen.is_empty() {
            bail!(
                EmptySelection,
                "no cell has its centre within `{}`; the data cover {}",
                self.name,
                crate::internal::describe_selection(&array)
            );
        }
        let mut narrowed = horizontal::narrow(&array, &grid, &centres, &chosen)?;
        narrowed.hints_mut().append(hint::SURFACE, ", ", &self.name);
        Ok(narrowed)
    }
}

/// Whether `ring` encloses a point, by the edges that a line east of it crosses. A point on an edge
/// gives `on_edge`, so that a polygon includes its ends as a range does.
fn holds(ring: &Ring, [x, y]: [f64; 2], on_edge: bool) -> bool {
    let mut inside = false;
    for pair in ring.windows(2) {
        let ([x0, y0], [x1, y1]) = (pair[0], pair[1]);
        let side = (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0);
        if side == 0.0 && (x - x0) * (x - x1) <= 0.0 && (y - y0) * (y - y1) <= 0.0 {
            return on_edge;
        }
        inside ^= (y0 > y) != (y1 > y) && (side > 0.0) == (y1 > y0);
    }
    inside
}

impl FromStr for GeoRegion {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bare = |text: &str| {
            text.to_lowercase()
                .replace('ñ', "n")
                .replace(|c: char| !c.is_alphanumeric(), "")
        };
        let wanted = match bare(text).as_str() {
            "nh" => "northernhemisphere".to_owned(),
            "sh" => "southernhemisphere".to_owned(),
            other => other.to_owned(),
        };
        match BOXES.iter().find(|(name, _)| bare(name) == wanted) {
            Some(&(name, edges)) => Ok(Self {
                name: name.to_owned(),
                shape: Shape::Box(edges),
            }),
            None => bail!(
                InvalidArgument,
                "there is no region `{text}`; choose from: {}",
                Self::names().collect::<Vec<_>>().join(", ")
            ),
        }
    }
}
