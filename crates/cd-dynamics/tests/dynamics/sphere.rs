use cd_array::DataArray;
use cd_chunking::Engine;
use cd_dynamics::{Dynamics, Sphere, SphereOptions, great_circle_distance};
use ndarray::{Axis, array};

use crate::{error, map, on_grid, steps, units, values};

fn unit(accuracy: usize) -> SphereOptions {
    SphereOptions::new().radius(1.0).accuracy(accuracy)
}

/// With poles; north first and offset; an odd number of columns; a repeated meridian; and a box.
fn grids() -> [[Vec<f64>; 2]; 5] {
    [
        [steps(-90.0, 5.0, 37), steps(0.0, 5.0, 72)],
        [steps(87.5, -5.0, 36), steps(-177.5, 5.0, 72)],
        [steps(-90.0, 5.0, 37), steps(20.0, 4.8, 75)],
        [steps(90.0, -5.0, 37), steps(-180.0, 5.0, 73)],
        [
            steps(20.0, 2.5, 15),
            [steps(0.0, 2.5, 8), steps(340.0, 2.5, 8)].concat(),
        ],
    ]
}

/// Spherical harmonics of degree 3, whose Laplacian is -12 times themselves.
fn harmonic(lat: f64, lon: f64) -> f64 {
    let (z, r) = lat.sin_cos();
    (5.0 * z * z - 3.0) * z + (5.0 * z * z - 1.0) * r * lon.cos() + z * r * r * (2.0 * lon).sin()
}

#[test]
fn harmonics_are_eigenfunctions_of_the_laplacian_on_every_grid() {
    for [lat, lon] in grids() {
        let field = map(&lat, &lon, harmonic);
        // The largest error is that of tan φ ∂f/∂φ at 87.5°, where h² tan φ ∂³f/∂φ³ / 6 is about 1.
        for (accuracy, slack) in [(2, 1.2), (4, 2e-2), (8, 1e-5)] {
            let laplacian = Sphere::new(&lat, &lon)
                .options(unit(accuracy))
                .laplacian(&field)
                .unwrap();
            let error = error(&laplacian, &(-12.0 * &field));
            assert!(
                error < slack,
                "{accuracy} from {}, {}: {error}",
                lat[0],
                lon[0]
            );
        }
    }
}

#[test]
fn the_laplacian_converges_at_its_order_and_one_less_beside_a_pole() {
    for accuracy in [2, 4] {
        let [coarse, fine] = [36, 72].map(|rows| {
            let step = 180.0 / rows as f64;
            let (lat, lon) = (steps(-90.0, step, rows + 1), steps(0.0, step, 2 * rows));
            let field = map(&lat, &lon, harmonic);
            let off = Sphere::new(&lat, &lon)
                .options(unit(accuracy))
                .laplacian(&field)
                .unwrap()
                + 12.0 * field;
            [0, rows / 4, 1].map(|row| error(off.row(row), &vec![0.0; 2 * rows]))
        });
        let orders: Vec<f64> = coarse
            .iter()
            .zip(fine)
            .map(|(a, b)| (a / b).log2())
            .collect();
        let wanted = [0.0, 0.0, -1.0].map(|less| accuracy as f64 + less);
        assert!(error(&orders, &wanted) < 0.2, "{orders:?}");
    }
}

#[test]
fn flow_over_the_poles() {
    // The height along a tilted axis, its gradient, and solid-body rotation about that axis.
    let height = |lat: f64, lon: f64| 0.6 * lat.sin() + 0.8 * lat.cos() * lon.cos();
    for [lat, lon] in grids() {
        let sphere = Sphere::new(&lat, &lon).options(unit(6));
        let field = map(&lat, &lon, height);
        let east = map(&lat, &lon, |_, lon| -0.8 * lon.sin());
        let north = map(&lat, &lon, |lat, lon| {
            0.6 * lat.cos() - 0.8 * lat.sin() * lon.cos()
        });
        assert!(error(&sphere.eastward_gradient(&field).unwrap(), &east) < 1e-7);
        assert!(error(&sphere.northward_gradient(&field).unwrap(), &north) < 1e-7);
        assert!(error(&sphere.divergence(&east, &north).unwrap(), &(-2.0 * &field)) < 1e-6);
        let (u, v) = (north, -east);
        assert!(error(&sphere.vorticity(&u, &v).unwrap(), &(2.0 * &field)) < 1e-6);
        assert!(error(&sphere.divergence(&u, &v).unwrap(), &(0.0 * &field)) < 1e-6);
    }
}

#[test]
fn axes_and_the_budget_change_nothing() {
    let [lat, lon] = &grids()[1];
    let (field, sphere) = (map(lat, lon, harmonic), Sphere::new(lat, lon));
    let stack = ndarray::stack![Axis(1), field.t(), field.t()];
    let small = SphereOptions::new().engine(Engine::new().threads(1).memory(1_000_000));
    let turned = sphere
        .clone()
        .axes(Axis(2), Axis(0))
        .options(small)
        .laplacian(&stack)
        .unwrap();
    assert_eq!(
        turned.index_axis(Axis(1), 1).t(),
        sphere.laplacian(&field).unwrap()
    );
}

#[test]
fn padding_turns_a_wind_over_the_pole() {
    let rows = array![[1.0, 2.0, 3.0, 4.0], [5.0, 6.0, 7.0, 8.0]];
    let field = on_grid(
        DataArray::new("x", ["lat", "lon"], rows).unwrap(),
        &[45.0, -45.0],
        &steps(0.0, 90.0, 4),
    );
    let padded = field.padded(1, 1, &SphereOptions::new()).unwrap();
    assert_eq!(
        values(&padded)[..12],
        [2.0, 3.0, 4.0, 1.0, 2.0, 3.0, 4.0, 1.0, 2.0, 3.0, 4.0, 1.0]
    );
    let labels = |name| padded.coord(name).unwrap().to_vec::<f64>().unwrap();
    assert_eq!(
        (labels("lat"), labels("lon")),
        (steps(135.0, -90.0, 4), steps(-90.0, 90.0, 6))
    );
    let wind = field.clone().with_name("uwnd").with_attr("units", "m/s");
    assert_eq!(
        values(&wind.padded(1, 0, &SphereOptions::new()).unwrap())[12..],
        [-7.0, -8.0, -5.0, -6.0]
    );
    assert!(
        field
            .isel("lon", 0..2)
            .unwrap()
            .padded(0, 1, &SphereOptions::new())
            .is_err()
    );
}

#[test]
fn labels_gaps_and_a_pole_in_a_region() {
    let (lat, lon) = (steps(60.0, 5.0, 7), steps(0.0, 5.0, 9));
    let mut heights = map(&lat, &lon, harmonic);
    heights[[3, 4]] = f64::NAN;
    let field = on_grid(
        DataArray::new("h", ["lat", "lon"], heights)
            .unwrap()
            .with_attr("units", "K"),
        &lat,
        &lon,
    );
    let gaps = |array: &DataArray| values(array).iter().filter(|value| value.is_nan()).count();
    let options = SphereOptions::new();
    let (north, east) = (
        field.northward_gradient(&options).unwrap(),
        field.eastward_gradient(&options).unwrap(),
    );
    assert_eq!((gaps(&north), gaps(&east), units(&north)), (3, 3, "K m-1"));
    // The gap, its four neighbours, the edge whose one-sided difference reaches it, and the pole.
    assert_eq!(gaps(&field.laplacian(&options).unwrap()), 6 + 9);
    assert!(field.isel("lon", 0).unwrap().laplacian(&options).is_err());
    let shifted = on_grid(field.clone(), &lat, &steps(2.5, 5.0, 9));
    assert!(
        field
            .vorticity(&shifted, &options)
            .unwrap_err()
            .to_string()
            .contains("differ in `lon`")
    );
}

#[test]
fn box_means_and_distances() {
    let (lat, lon) = (steps(-75.0, 30.0, 6), steps(0.0, 90.0, 4));
    let mut field = map(&lat, &lon, |lat, _| f64::from(lat > 0.5));
    field.column_mut(1).fill(f64::NAN);
    // Half of a hemisphere lies poleward of 30°.
    let mean = Sphere::new(&lat, &lon)
        .box_mean(&field, 0.0..=90.0, -100.0..=100.0)
        .unwrap();
    assert!(error(&mean, &[0.5]) < 1e-12);

    let degree = 6_371_000.0_f64.to_radians();
    assert!((great_circle_distance(10.0, 20.0, -10.0, 200.0) / degree - 180.0).abs() < 1e-12);
    assert!((great_circle_distance(0.0, 0.0, 45.0, 45.0) / degree - 60.0).abs() < 1e-12);
    assert!((great_circle_distance(0.0, 0.0, 0.0, 1e-9) / degree / 1e-9 - 1.0).abs() < 1e-12);
    let field = on_grid(
        DataArray::new("x", ["lat", "lon"], field).unwrap(),
        &lat,
        &lon,
    );
    let distances = field
        .distance_from(90.0, 0.0, &SphereOptions::new())
        .unwrap();
    assert!((values(&distances)[5] / degree - 135.0).abs() < 1e-12);
}
