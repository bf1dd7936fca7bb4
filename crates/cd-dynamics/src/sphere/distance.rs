//! Great-circle distance.

use cd_array::{DataArray, Result, Values, Variable, bail};
use cd_cf::{Grid, metadata};
use cd_units::constants::EARTH_RADIUS;

use super::SphereOptions;

/// The distance in metres between two points on the Earth, given in degrees north and east.
///
/// It is the angle between them, from both its sine and its cosine, so it keeps its digits for near
/// and for opposite points alike. A missing coordinate, or a latitude beyond a pole, gives NaN.
///
/// ```
/// let quarter = cd_dynamics::great_circle_distance(0.0, 20.0, 90.0, 0.0);
/// assert_eq!((quarter / 1e3).round(), 10_008.0);
/// ```
#[doc(alias = "haversine")]
pub fn great_circle_distance(lat1: f64, lon1: f64, lat2: f64, lon2: f64) -> f64 {
    if lat1.abs().max(lat2.abs()) > 90.001 {
        return f64::NAN;
    }
    let [(sin1, cos1), (sin2, cos2), (sin, cos)] =
        [lat1, lat2, lon2 - lon1].map(|angle| angle.to_radians().sin_cos());
    let across = (cos2 * sin).hypot(cos1 * sin2 - sin1 * cos2 * cos);
    EARTH_RADIUS.value * across.atan2(sin1 * sin2 + cos1 * cos2 * cos)
}

/// A function of the true latitude and longitude of each cell, on any kind of grid.
pub(crate) fn at_centres(
    array: &DataArray,
    function: impl Fn(f64, f64) -> f64,
) -> Result<DataArray> {
    let grid = Grid::of(array)?;
    let at = grid.centres()?;
    if at.lat.iter().all(|lat| lat.is_nan()) {
        bail!(MissingAxis, "`{}` has no latitude", array.name());
    }
    let values = at
        .lat
        .iter()
        .zip(&at.lon)
        .map(|(&lat, &lon)| function(lat, lon));
    let values = Values::from_shape_vec(grid.shape(), values.collect())?;
    Ok(crate::labelled::of_cells(
        array,
        Variable::new(grid.dims(), values)?,
    ))
}

pub(crate) fn from_point(
    array: &DataArray,
    lat: f64,
    lon: f64,
    options: &SphereOptions,
) -> Result<DataArray> {
    if !(lat.abs() <= 90.0 && lon.is_finite()) {
        bail!(
            InvalidArgument,
            "latitude {lat} and longitude {lon} are no point on the globe"
        );
    }
    let scale = options.checked_radius()? / EARTH_RADIUS.value;
    let distances = at_centres(array, |north, east| {
        scale * great_circle_distance(lat, lon, north, east)
    })?;
    let long_name = format!("Distance from {lat}°N, {lon}°E");
    Ok(metadata::derived(
        distances,
        "distance",
        &long_name,
        Some("m"),
    ))
}
