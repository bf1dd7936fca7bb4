//! Points and polygons on the unit sphere.

pub(crate) type Vector = [f64; 3];

/// The point at a latitude and longitude in degrees.
pub(crate) fn point(lat: f64, lon: f64) -> Vector {
    let ((z, radius), (sin, cos)) = (lat.to_radians().sin_cos(), lon.to_radians().sin_cos());
    [radius * cos, radius * sin, z]
}

/// The latitude and longitude in degrees towards which a vector of any length points.
pub(crate) fn position([x, y, z]: Vector) -> [f64; 2] {
    [z.atan2(x.hypot(y)).to_degrees(), y.atan2(x).to_degrees()]
}

/// `p * a + q * b`.
pub(crate) fn combine(p: f64, a: Vector, q: f64, b: Vector) -> Vector {
    [0, 1, 2].map(|i| p * a[i] + q * b[i])
}

/// The straight distance between two points, which orders them as the great circle does.
pub(crate) fn chord(a: Vector, b: Vector) -> f64 {
    let between = combine(1.0, a, -1.0, b);
    dot(between, between).sqrt()
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The solid angle of a polygon with great-circle sides, as a fan of signed triangles
/// (Van Oosterom and Strackee 1983).
pub(crate) fn polygon_area(corners: &[Vector]) -> f64 {
    let Some((&a, rest)) = corners.split_first() else {
        return 0.0;
    };
    let triangle = |pair: &[Vector]| {
        let (b, c) = (pair[0], pair[1]);
        // Sides rather than positions keep the digits of a small cell.
        let (u, v) = (combine(1.0, b, -1.0, a), combine(1.0, c, -1.0, a));
        let normal = [
            u[1] * v[2] - u[2] * v[1],
            u[2] * v[0] - u[0] * v[2],
            u[0] * v[1] - u[1] * v[0],
        ];
        2.0 * dot(a, normal).atan2(1.0 + dot(a, b) + dot(b, c) + dot(c, a))
    };
    rest.windows(2).map(triangle).sum::<f64>().abs()
}
