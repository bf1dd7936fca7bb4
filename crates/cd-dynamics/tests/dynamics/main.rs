//! The crate against analytic fields and MetPy.

mod calculus;
mod physics;
mod sphere;
mod waves;

use cd_array::{DataArray, Variable};
use ndarray::Array2;

/// `count` values, `step` apart.
fn steps(first: f64, step: f64, count: usize) -> Vec<f64> {
    (0..count).map(|i| first + step * i as f64).collect()
}

/// A function of latitude and longitude in radians, at coordinates in degrees.
fn map(lat: &[f64], lon: &[f64], function: impl Fn(f64, f64) -> f64) -> Array2<f64> {
    Array2::from_shape_fn((lat.len(), lon.len()), |(row, column)| {
        function(lat[row].to_radians(), lon[column].to_radians())
    })
}

fn with_axis(array: DataArray, dim: &str, labels: &[f64], units: &str) -> DataArray {
    let coord = Variable::new([dim], labels.to_vec()).unwrap();
    array
        .with_coord(dim, coord.with_attr("units", units))
        .unwrap()
}

fn on_grid(array: DataArray, lat: &[f64], lon: &[f64]) -> DataArray {
    with_axis(
        with_axis(array, "lat", lat, "degrees_north"),
        "lon",
        lon,
        "degrees_east",
    )
}

/// The largest difference. It is infinite if one side has a gap where the other has none.
fn error<'a>(
    actual: impl IntoIterator<Item = &'a f64>,
    expected: impl IntoIterator<Item = &'a f64>,
) -> f64 {
    let [actual, expected]: [Vec<&f64>; 2] =
        [actual.into_iter().collect(), expected.into_iter().collect()];
    assert_eq!(actual.len(), expected.len());
    let each = actual
        .into_iter()
        .zip(expected)
        .map(|(a, b)| match (a.is_nan(), b.is_nan()) {
            (false, false) => (a - b).abs(),
            (true, true) => 0.0,
            _ => f64::INFINITY,
        });
    each.fold(0.0, f64::max)
}

fn values(array: &DataArray) -> Vec<f64> {
    array.to_vec().unwrap()
}

fn units(array: &DataArray) -> &str {
    array.attrs().text("units").unwrap()
}
