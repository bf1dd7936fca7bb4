//! The coordinates of a result that was reduced over space or time.

use cd_array::{Coordinate, DataArray, Result, Variable};

use crate::describe::season;
use crate::grid::{edges, meridian};
use crate::{Axes, Grid, GridKind, Season, TimeAxis, hint};

/// On a scalar coordinate: the outermost centres that were reduced over.
pub(crate) const REDUCED_RANGE: &str = "reduced_range";
/// On a scalar time coordinate: the season that was reduced over, which its bounds cannot show.
pub(crate) const REDUCED_SEASON: &str = "reduced_season";

/// The least and the greatest of the values that are not missing.
pub(crate) fn span(values: &[f64]) -> [f64; 2] {
    [f64::min, f64::max].map(|pick| values.iter().copied().fold(f64::NAN, pick))
}

/// A scalar like `coord` in the middle of `centres`, with bounds that also hold `edges`.
pub(crate) fn scalar_over(coord: &Variable, centres: &[f64], edges: &[f64]) -> Result<Coordinate> {
    let ([low, high], outer) = (span(centres), span(&[centres, edges].concat()));
    let mut scalar = Variable::scalar(low.midpoint(high)).with_metadata_of(coord);
    scalar.attrs_mut().remove("axis");
    scalar.hints_mut().remove(hint::LEVELS);
    scalar.hints_mut().set(hint::EXTENT, vec![low, high]);
    if low < high {
        scalar.attrs_mut().set(REDUCED_RANGE, vec![low, high]);
    }
    match outer {
        [low, high] if low < high => {
            Coordinate::from(scalar).with_bounds(Variable::new(["bnds"], vec![low, high])?)
        }
        _ => Ok(scalar.into()),
    }
}

/// Labels `reduced`, a statistic of `array` over its horizontal dimensions.
///
/// Latitude and longitude become scalar coordinates whose bounds give the region.
pub fn collapsed_in_space(array: &DataArray, reduced: Variable) -> Result<DataArray> {
    let mut result = array.with_variable(reduced);
    for (name, _) in array
        .coords()
        .filter(|(_, coord)| coord.hints().get(hint::ROLE).is_some())
    {
        result = result.without_coord(name);
    }
    let (axes, Ok(grid)) = (Axes::of(array), Grid::of(array)) else {
        return Ok(result);
    };
    let own = |name: Option<&str>| array.coord(name?);
    let (lat, lon) = (own(axes.latitude()), own(axes.longitude()));
    let [lats, lons, lat_edges, lon_edges] = match grid.kind() {
        GridKind::Rectilinear => {
            let centres = |coord: Option<&Coordinate>| coord.map_or(Ok(Vec::new()), |c| c.to_vec());
            let south_north = lat
                .and_then(|lat| edges::latitude(lat).ok()?)
                .unwrap_or_default();
            let west_east = lon
                .and_then(|lon| edges::longitude(lon).ok()?)
                .unwrap_or_default();
            [
                centres(lat)?,
                centres(lon)?,
                south_north.into_flattened(),
                west_east.into_flattened(),
            ]
        }
        _ => {
            let centres = grid.centres()?;
            let boxed = array
                .hints()
                .get(hint::EXTENT)
                .map(|extent| extent.numbers());
            match boxed.as_deref() {
                Some(&[south, north, west, east]) => [
                    vec![south, north],
                    vec![west, west.midpoint(east), east],
                    vec![],
                    vec![],
                ],
                _ => [centres.lat, centres.lon, vec![], vec![]],
            }
        }
    };
    let (lons, lon_edges) = unbroken(lons, &lon_edges);
    for (name, direction, centres, edges) in [
        (axes.latitude(), &crate::axes::NORTH, lats, lat_edges),
        (axes.longitude(), &crate::axes::EAST, lons, lon_edges),
    ] {
        let name = name.unwrap_or(direction.standard_name);
        if result.coord(name).is_none() && span(&centres)[0].is_finite() {
            let like = Variable::scalar(0.0)
                .with_attr("standard_name", direction.standard_name)
                .with_attr("units", direction.units);
            result = result.with_coord(name, scalar_over(&like, &centres, &edges)?)?;
        }
    }
    result.hints_mut().remove(hint::EXTENT);
    Ok(result)
}

/// Longitudes, and the two edges of each, moved by whole turns so that they form one arc.
fn unbroken(lons: Vec<f64>, edges: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let Some([west, east]) = meridian::arc(&lons).filter(|[west, east]| west > east) else {
        return (lons, edges.to_vec());
    };
    let shift = |lon: f64| {
        if lon > west.midpoint(east) {
            -360.0
        } else {
            0.0
        }
    };
    let edges = edges
        .iter()
        .enumerate()
        .map(|(i, edge)| edge + shift(lons[i / 2]))
        .collect();
    (lons.iter().map(|&lon| lon + shift(lon)).collect(), edges)
}

/// Labels `reduced`, a statistic of `array` over time.
///
/// Time becomes a scalar coordinate whose bounds give the period.
pub fn collapsed_in_time(array: &DataArray, reduced: Variable) -> Result<DataArray> {
    let result = array.with_variable(reduced);
    let Ok(axis) = TimeAxis::of(array) else {
        return Ok(result);
    };
    let time = axis.to_coordinate()?;
    let edges = time.bounds().map_or(Ok(Vec::new()), Variable::to_vec)?;
    let mut scalar = scalar_over(&time, &time.to_vec()?, &edges)?;
    scalar.hints_mut().remove(hint::EXTENT);
    scalar.attrs_mut().remove(REDUCED_RANGE);
    if let Some(season) = season(&axis).filter(|&season| season != Season::ANNUAL) {
        scalar.attrs_mut().set(REDUCED_SEASON, season.to_string());
    }
    scalar
        .hints_mut()
        .set(hint::PERIOD, crate::describe::period(&axis));
    result.with_coord(axis.name(), scalar)
}
