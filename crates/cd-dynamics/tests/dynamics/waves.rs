use cd_dynamics::{Sphere, SphereOptions};
use ndarray::{Axis, s};

use crate::{error, map, steps};

fn unit(lat: &[f64], lon: &[f64]) -> Sphere {
    Sphere::new(lat, lon).options(SphereOptions::new().radius(1.0))
}

#[test]
fn a_zonal_field_has_no_activity() {
    for lat in [steps(-90.0, 5.0, 37), steps(87.5, -5.0, 18)] {
        let lon = steps(0.0, 10.0, 36);
        let (sphere, field) = (
            unit(&lat, &lon),
            map(&lat, &lon, |lat, _| 300.0 - lat.exp()),
        );
        assert!(
            error(
                &sphere.local_wave_activity(&field).unwrap(),
                &(0.0 * &field)
            ) < 1e-12
        );
        assert!(
            error(
                &sphere.zonal_wave_activity(&field).unwrap(),
                &vec![0.0; lat.len()]
            ) < 1e-12
        );
        assert!(error(&sphere.reference_state(&field).unwrap(), field.column(0)) < 1e-10);
        let own = map(&lat, &lon, |lat, _| lat.to_degrees());
        assert!(error(&sphere.equivalent_latitude(&field).unwrap(), &own) < 1e-4);
    }
}

#[test]
fn the_zonal_mean_of_local_activity_is_the_zonal_one() {
    let (lat, lon) = (steps(88.0, -4.0, 45), steps(-180.0, 5.0, 72));
    // Breaking waves with cut-off lows, and then the same in flat terraces.
    let rough = map(&lat, &lon, |lat, lon| {
        lat.sin() + 0.4 * lat.cos() * (5.0 * lon + 9.0 * lat).sin()
    });
    for field in [rough.mapv(|q| (4.0 * q).round()), rough] {
        let local = unit(&lat, &lon).local_wave_activity(&field).unwrap();
        let zonal = unit(&lat, &lon).zonal_wave_activity(&field).unwrap();
        assert!(zonal[22] > 0.01 && local.iter().all(|&activity| activity >= 0.0));
        assert!(error(&local.mean_axis(Axis(1)).unwrap(), &zonal) < 1e-10);
    }
}

#[test]
fn a_tilted_sphere_has_its_analytic_activity() {
    // Turning the sphere keeps areas, so Q = sin φ, and A = cos φ (1 - cos tilt) / 2.
    let (lat, lon, tilt) = (steps(-90.0, 2.0, 91), steps(0.0, 2.0, 180), 0.5_f64);
    let field = map(&lat, &lon, |lat, lon| {
        tilt.cos() * lat.sin() + tilt.sin() * lat.cos() * lon.cos()
    });
    let sphere = unit(&lat, &lon);
    let exact: Vec<f64> = lat
        .iter()
        .map(|lat| lat.to_radians().cos() * (1.0 - tilt.cos()) / 2.0)
        .collect();
    assert!(error(&sphere.zonal_wave_activity(&field).unwrap(), &exact) < 1e-4);
    let sines = sphere
        .equivalent_latitude(&field)
        .unwrap()
        .mapv(|lat| lat.to_radians().sin());
    assert!(error(&sines, &field) < 5e-4);
}

#[test]
fn a_wave_smaller_than_a_cell_has_the_activity_of_linear_theory() {
    // q'² / (2 dQ/dy), with a gradient of cos φ.
    let (lat, lon) = (steps(-90.0, 5.0, 37), steps(0.0, 5.0, 72));
    let field = map(&lat, &lon, |lat, lon| lat.sin() + 1e-3 * (3.0 * lon).cos());
    let exact = map(&lat, &lon, |lat, lon| {
        (1e-3 * (3.0 * lon).cos()).powi(2) / (2.0 * lat.cos())
    });
    let local = unit(&lat, &lon).local_wave_activity(&field).unwrap();
    assert!(error(local.slice(s![3..34, ..]), exact.slice(s![3..34, ..])) < 1e-12);
}

#[test]
fn a_gap_spoils_only_its_map_and_a_region_is_refused() {
    let (lat, lon) = (steps(-60.0, 30.0, 5), steps(0.0, 60.0, 6));
    let field = map(&lat, &lon, |lat, _| lat);
    let mut both = ndarray::stack![Axis(0), field, field];
    both[[0, 2, 2]] = f64::NAN;
    let activity = unit(&lat, &lon).zonal_wave_activity(&both).unwrap();
    assert!(error(&activity, [[f64::NAN; 5], [0.0; 5]].as_flattened()) < 1e-12);
    assert!(
        unit(&lat, &lon[..3])
            .equivalent_latitude(&field.slice(s![.., ..3]))
            .is_err()
    );
}
