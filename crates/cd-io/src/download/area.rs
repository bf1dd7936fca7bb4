//! The box of latitudes and longitudes that a request asks for.

use std::ops::RangeInclusive;

use cd_array::{Result, bail};

#[derive(Clone, Debug, Default)]
pub(super) struct Area {
    pub(super) lat: Option<RangeInclusive<f64>>,
    pub(super) lon: Option<RangeInclusive<f64>>,
}

/// Degrees, with longitudes from -180 to 180. `west` exceeds `east` across the date line.
#[derive(Debug, PartialEq)]
pub(super) struct Edges {
    pub(super) south: f64,
    pub(super) north: f64,
    pub(super) west: f64,
    pub(super) east: f64,
}

impl Area {
    /// The edges, unless there are no limits.
    pub(super) fn edges(&self) -> Result<Option<Edges>> {
        if self.lat.is_none() && self.lon.is_none() {
            return Ok(None);
        }
        let (a, b) = self.lat.clone().map_or((-90.0, 90.0), |it| it.into_inner());
        let (west, east) = (self.lon.clone()).map_or((-180.0, 180.0), |it| it.into_inner());
        if !(a.abs() <= 90.0 && b.abs() <= 90.0) {
            bail!(
                InvalidArgument,
                "latitudes run from -90 to 90, not {a}..{b}"
            );
        }
        if !(west.abs() <= 360.0 && east.abs() <= 360.0) {
            bail!(
                InvalidArgument,
                "longitudes run from -360 to 360, not {west}..{east}"
            );
        }
        let wrapped = |lon: f64| match lon.abs() > 180.0 {
            true => lon - 360.0_f64.copysign(lon),
            false => lon,
        };
        let (west, east) = match east - west >= 360.0 {
            true => (-180.0, 180.0),
            false => (wrapped(west), wrapped(east)),
        };
        Ok(Some(Edges {
            south: a.min(b),
            north: a.max(b),
            west,
            east,
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn longitudes_are_wrapped() {
        let edges = |lon| {
            let lon = Some(lon);
            let edges = Area { lat: None, lon }.edges().ok()??;
            Some((edges.west, edges.east))
        };
        assert_eq!(edges(0.0..=360.0), Some((-180.0, 180.0)));
        assert_eq!(edges(160.0..=200.0), Some((160.0, -160.0)));
        assert_eq!(edges(350.0..=10.0), Some((-10.0, 10.0)));
        assert_eq!(edges(f64::NAN..=10.0), None);
    }
}
