//! The `rotated_latitude_longitude` grid mapping.

use cd_array::DataArray;

use super::sphere;

/// Where a rotated grid's north pole lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rotation {
    pole_lat: f64,
    pole_lon: f64,
    /// The grid's longitude at the true north pole.
    north_grid_lon: f64,
}

impl Rotation {
    pub(super) fn of(array: &DataArray) -> Option<Self> {
        array.coords().find_map(|(_, coord)| {
            let attrs = coord.attrs();
            Some(Self {
                pole_lat: attrs.number("grid_north_pole_latitude")?,
                pole_lon: attrs.number("grid_north_pole_longitude")?,
                north_grid_lon: attrs.number("north_pole_grid_longitude").unwrap_or(0.0),
            })
        })
    }

    /// The true latitude and longitude (from -180 to 180) of a point of the grid.
    pub(super) fn true_position(&self, lat: f64, lon: f64) -> [f64; 2] {
        let [x, y, z] = sphere::point(lat, lon - self.north_grid_lon);
        let (sin, cos) = self.pole_lat.to_radians().sin_cos();
        let [lat, lon] = sphere::position([cos * z - sin * x, -y, cos * x + sin * z]);
        [lat, (lon + self.pole_lon + 180.0).rem_euclid(360.0) - 180.0]
    }
}
