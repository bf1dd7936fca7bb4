//! Map projections of the unit sphere.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, SQRT_2};
use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, error};

use crate::geometry::{Point, Rect};

/// How a map flattens the globe. Its centre and extent follow the data.
///
/// ```
/// use cd_plot::Projection;
///
/// assert_eq!("north-polar".parse::<Projection>()?, Projection::NorthPolar);
/// assert_eq!("PlateCarree".parse::<Projection>()?, Projection::default());
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// Longitude and latitude as they are. A strip is stretched to no less than 1:6.
    #[default]
    PlateCarree,
    /// A compromise for the whole globe.
    Robinson,
    /// Equal areas, in an ellipse.
    Mollweide,
    /// Conformal, up to 80° of latitude.
    Mercator,
    /// One hemisphere, as seen from afar.
    Orthographic,
    /// Stereographic about the North Pole, as far as the equator.
    NorthPolar,
    /// Stereographic about the South Pole, as far as the equator.
    SouthPolar,
    /// A conformal cone, for regions in the middle latitudes.
    LambertConformal,
}

const NAMES: [(&str, Projection); 8] = [
    ("plate-carree", Projection::PlateCarree),
    ("robinson", Projection::Robinson),
    ("mollweide", Projection::Mollweide),
    ("mercator", Projection::Mercator),
    ("orthographic", Projection::Orthographic),
    ("north-polar", Projection::NorthPolar),
    ("south-polar", Projection::SouthPolar),
    ("lambert-conformal", Projection::LambertConformal),
];

impl FromStr for Projection {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let key = |name: &str| {
            name.to_lowercase()
                .replace(['-', '_', ' '], "")
                .replace('é', "e")
        };
        let wanted = match key(text).as_str() {
            "lambert" => key("lambert-conformal"),
            // Cartopy's names for the polar views.
            other => other.trim_end_matches("stereo").to_owned(),
        };
        let found = NAMES.iter().find(|(name, _)| key(name) == wanted);
        found.map(|(_, projection)| *projection).ok_or_else(|| {
            let names = NAMES.map(|(name, _)| name).join(", ");
            error!(
                InvalidArgument,
                "unknown projection {text:?}; choose from {names}"
            )
        })
    }
}

impl fmt::Display for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(
            NAMES
                .iter()
                .find(|(_, projection)| projection == self)
                .map_or("", |(name, _)| name),
        )
    }
}

impl Projection {
    /// Whether meridians and parallels are all straight, and square to the page.
    pub(crate) fn is_cylindrical(self) -> bool {
        matches!(self, Self::PlateCarree | Self::Mercator)
    }

    /// Whether the map is a disc, with no cut along a meridian.
    pub(crate) fn is_azimuthal(self) -> bool {
        matches!(
            self,
            Self::Orthographic | Self::NorthPolar | Self::SouthPolar
        )
    }
}

/// A projection with its parameters.
#[derive(Clone, Copy)]
pub(crate) struct Projector {
    pub(crate) projection: Projection,
    /// Longitude and latitude of the middle of the map.
    pub(crate) centre: Point,
    /// The cone constant of a conic projection.
    cone: f64,
}

impl Projector {
    /// A cone cuts the globe a sixth of the way in from either edge of `window`.
    pub(crate) fn new(projection: Projection, centre: Point, window: &Rect) -> Self {
        let [a, b] =
            [1.0, 5.0].map(|sixths| (window.min[1] + window.height() * sixths / 6.0).to_radians());
        let cone = (a.cos() / b.cos()).ln() / (stretch(b) / stretch(a)).ln();
        Self {
            projection,
            centre,
            cone,
        }
    }

    /// East and north on the map, from longitude and latitude in degrees.
    pub(crate) fn project(&self, [lon, lat]: Point) -> Point {
        let (lambda, phi) = ((lon - self.centre[0]).to_radians(), lat.to_radians());
        let polar = |radius: f64, angle: f64| [radius * angle.sin(), -radius * angle.cos()];
        match self.projection {
            Projection::PlateCarree => [lambda, phi],
            Projection::Mercator => [lambda, stretch(phi).ln()],
            Projection::Robinson => {
                let [length, height] = robinson(lat.abs());
                [0.8487 * length * lambda, 1.3523 * height.copysign(lat)]
            }
            Projection::Mollweide => {
                let theta = mollweide_angle(phi);
                [
                    2.0 * SQRT_2 / PI * lambda * theta.cos(),
                    SQRT_2 * theta.sin(),
                ]
            }
            Projection::NorthPolar => polar(2.0 * stretch(-phi), lambda),
            Projection::SouthPolar => polar(2.0 * stretch(phi), PI - lambda),
            Projection::LambertConformal => {
                let radius = stretch(-phi * self.cone.signum())
                    .abs()
                    .powf(self.cone.abs())
                    / self.cone;
                polar(radius, self.cone * lambda)
            }
            Projection::Orthographic => {
                let [x, y, depth] = self.facing([lon, lat]);
                // The far side is laid outside the disc, where the frame hides it.
                let outward = if depth < 0.0 {
                    (1.0 - depth) / x.hypot(y).max(1e-9)
                } else {
                    1.0
                };
                [x * outward, y * outward]
            }
        }
    }

    /// A point on the sphere in axes that run right, up and towards a viewer above the centre.
    pub(crate) fn facing(&self, [lon, lat]: Point) -> [f64; 3] {
        let (sin_lon, cos_lon) = (lon - self.centre[0]).to_radians().sin_cos();
        let (sin_lat, cos_lat) = lat.to_radians().sin_cos();
        let (sin_tilt, cos_tilt) = self.centre[1].to_radians().sin_cos();
        [
            cos_lat * sin_lon,
            cos_tilt * sin_lat - sin_tilt * cos_lat * cos_lon,
            sin_tilt * sin_lat + cos_tilt * cos_lat * cos_lon,
        ]
    }
}

fn stretch(phi: f64) -> f64 {
    (FRAC_PI_4 + phi / 2.0).tan()
}

/// Solves 2θ + sin 2θ = π sin φ by Newton's method.
fn mollweide_angle(phi: f64) -> f64 {
    // In terms of π − 2θ the root is simple even at the pole, where the cubic term gives the start.
    let target = PI * (1.0 - phi.abs().sin());
    let mut rest = (6.0 * target).cbrt();
    if rest > 1e-3 {
        for _ in 0..4 {
            rest -= (rest - rest.sin() - target) / (1.0 - rest.cos());
        }
    }
    (FRAC_PI_2 - rest / 2.0).copysign(phi)
}

/// Robinson's length of a parallel and its distance from the equator, between his 5° entries.
fn robinson(lat: f64) -> [f64; 2] {
    const LENGTH: [f64; 19] = [
        1.0, 0.9986, 0.9954, 0.99, 0.9822, 0.973, 0.96, 0.9427, 0.9216, 0.8962, 0.8679, 0.835,
        0.7986, 0.7597, 0.7186, 0.6732, 0.6213, 0.5722, 0.5322,
    ];
    const HEIGHT: [f64; 19] = [
        0.0, 0.062, 0.124, 0.186, 0.248, 0.31, 0.372, 0.434, 0.4958, 0.5571, 0.6176, 0.6769,
        0.7346, 0.7903, 0.8435, 0.8936, 0.9394, 0.9761, 1.0,
    ];
    let row = ((lat / 5.0) as usize).min(17);
    let t = lat / 5.0 - row as f64;
    [&LENGTH, &HEIGHT].map(|table| {
        // A cubic with central slopes keeps the outline free of corners.
        let slope = |at: usize| {
            let (before, after) = (at.saturating_sub(1), (at + 1).min(18));
            (table[after] - table[before]) / (after - before) as f64
        };
        let rise = table[row + 1] - table[row];
        let bend = (1.0 - t) * (slope(row) - rise) - t * (slope(row + 1) - rise);
        table[row] + t * (rise + (1.0 - t) * bend)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The numbers are PROJ 9.5.1's for 70°E, 52°N or S, with `+R=1 +lon_0=10`, `+lat_0=40` for
    /// `ortho`, and standard parallels at 30° and 70° for `lcc`.
    #[test]
    fn positions_equal_proj() {
        let (north, south) = (
            Rect::new(0.0, 20.0, 90.0, 80.0),
            Rect::new(0.0, -80.0, 90.0, -20.0),
        );
        for (projection, lat, want, tolerance) in [
            (Projection::Robinson, 52.0, [0.760139, 0.867483], 2e-4),
            (Projection::Mollweide, 52.0, [0.696314, 0.953457], 1e-6),
            (Projection::Mercator, 52.0, [PI / 3.0, 1.066162], 1e-6),
            (Projection::Orthographic, 52.0, [0.533178, 0.405781], 1e-6),
            (Projection::NorthPolar, 52.0, [0.596393, -0.344328], 1e-6),
            (Projection::SouthPolar, -52.0, [0.596393, 0.344328], 1e-6),
        ] {
            let [x, y] = Projector::new(projection, [10.0, 40.0], &north).project([70.0, lat]);
            assert!(
                (x - want[0]).hypot(y - want[1]) < tolerance,
                "{projection}: {x} {y}"
            );
        }
        // The scale of a cone is arbitrary here, so compare in units of one radius.
        for (window, sign) in [(north, 1.0), (south, -1.0)] {
            let cone = Projector::new(Projection::LambertConformal, [10.0, 0.0], &window);
            let [x, y] = cone.project([70.0, sign * 52.0]);
            assert!(
                x > 0.0 && (y / x + sign * 0.503053 / 0.539387).abs() < 1e-5,
                "{x} {y}"
            );
        }
    }
}
