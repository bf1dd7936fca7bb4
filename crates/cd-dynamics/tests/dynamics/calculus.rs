use std::f64::consts::{FRAC_PI_2, TAU};

use cd_array::{DataArray, ErrorKind};
use cd_cf::{Cf, TimeAxis};
use cd_dynamics::{Derivative, DerivativeEnds, Dynamics, Integral, finite_difference_weights};
use ndarray::{Array1, Axis, array};

use crate::{error, steps, units, values, with_axis};

const GAP: f64 = f64::NAN;

/// The power of the step by which the largest error on a sine falls, between two grids.
fn observed_order(derivative: &Derivative, order: usize, grid: impl Fn(usize) -> Vec<f64>) -> f64 {
    let [coarse, fine] = [24, 48].map(|count| {
        let x = grid(count);
        let sine = Array1::from_iter(x.iter().map(|x| (x + 0.4).sin()));
        let at = derivative.coordinates(&x).unwrap();
        let exact: Vec<f64> = at
            .iter()
            .map(|x| (x + 0.4 + order as f64 * FRAC_PI_2).sin())
            .collect();
        error(&derivative.apply(&sine, Axis(0), &x).unwrap(), &exact)
    });
    (coarse / fine).log2()
}

#[test]
fn each_scheme_converges_at_its_order() {
    let ring = |count| steps(0.0, TAU / count as f64, count);
    let stretched = |count| ring(count).iter().map(|x| x + 0.3 * x.sin()).collect();
    for order in 1..=3 {
        for accuracy in [2, 4, 6, 8] {
            let even = Derivative::even(order).accuracy(accuracy);
            let uneven = Derivative::uneven(order).accuracy(accuracy);
            let centred = [
                observed_order(&even.clone().cyclic(true), order, ring),
                observed_order(&even.clone().ends(DerivativeEnds::Trimmed), order, ring),
                observed_order(&uneven.clone().period(TAU), order, stretched),
            ];

            let wanted = accuracy as f64;
            assert!(
                centred
                    .iter()
                    .all(|seen| (seen / wanted - 1.0).abs() < 0.05),
                "{order} {accuracy}: {centred:?}"
            );
        }
        for half in [
            Derivative::half_level(order),
            Derivative::half_level(order).period(TAU),
        ] {
            let seen = observed_order(&half, order, |count| stretched(4 * count));
            assert!((seen - 2.0).abs() < 0.1, "{order}: {seen}");
        }
    }
}

#[test]
fn one_sided_edges_keep_the_order() {
    // On x^(order + accuracy) the error is its leading term alone, so halving the steps shows the order.
    for (order, accuracy) in
        (1..=3).flat_map(|order| [2, 4, 6, 8].map(|accuracy| (order, accuracy)))
    {
        let (power, derivative) = (
            order + accuracy,
            Derivative::uneven(order).accuracy(accuracy),
        );
        let [coarse, fine] = [0.1, 0.05].map(|step| {
            let x: Vec<f64> = steps(0.0, 1.0, 12)
                .iter()
                .map(|i| 0.1 + step * (i + 0.3 * i.sin()))
                .collect();
            let y = Array1::from_iter(x.iter().map(|x| x.powi(power as i32)));
            let exact =
                (accuracy + 1..=power).product::<usize>() as f64 * x[0].powi(accuracy as i32);
            derivative.apply(&y, Axis(0), &x).unwrap()[0] - exact
        });
        let seen = (coarse / fine).log2();
        assert!(
            (seen - accuracy as f64).abs() < 1e-6,
            "{order} {accuracy}: {seen}"
        );
    }
}

#[test]
fn weights_are_those_of_the_tables() {
    let weights =
        |order| finite_difference_weights(&[-2.0, -1.0, 0.0, 1.0, 2.0], 0.0, order).unwrap();
    assert!(error(&weights(1), &[1.0, -8.0, 0.0, 8.0, -1.0].map(|w| w / 12.0)) < 1e-15);
    assert!(error(&weights(3), &[-0.5, 1.0, 0.0, -1.0, 0.5]) < 1e-15);
    assert!(finite_difference_weights(&[0.0, 0.0], 0.0, 1).is_err());
}

#[test]
fn any_axis_and_order_with_edges_and_gaps() {
    let columns = array![[16.0, 0.0], [9.0, 1.0], [4.0, 2.0], [1.0, 3.0], [0.0, GAP]];
    let slopes = Derivative::even(1)
        .apply_with_step(&columns, Axis(0), -1.0)
        .unwrap();
    let expected = array![
        [8.0, -1.0],
        [6.0, -1.0],
        [4.0, -1.0],
        [2.0, GAP],
        [0.0, GAP]
    ];
    assert!(error(&slopes, &expected) < 1e-12);
    let inner = Derivative::even(2)
        .ends(DerivativeEnds::Missing)
        .apply_with_step(&columns.t(), Axis(1), 1.0);
    assert!(error(inner.unwrap().row(0), &[GAP, 2.0, 2.0, 2.0, GAP]) < 1e-12);
    let hole = Derivative::even(1).apply_with_step(
        &array![0.0, 1.0, 2.0, GAP, 4.0, 5.0, 6.0],
        Axis(0),
        1.0,
    );
    assert!(error(&hole.unwrap(), &[1.0, 1.0, GAP, GAP, GAP, 1.0, 1.0]) < 1e-12);
}

#[test]
fn bad_arguments_are_errors() {
    let (y, x) = (array![1.0, 2.0, 4.0], [0.0, 1.0, 3.0]);
    let fails = |derivative: Derivative, x: &[f64]| {
        derivative.apply(&y, Axis(0), x).unwrap_err().to_string()
    };
    assert!(fails(Derivative::even(1), &x).contains("uneven, from 1 to 2"));
    assert!(fails(Derivative::uneven(1).cyclic(true), &x).contains("period"));
    assert!(fails(Derivative::uneven(1).period(3.0), &x).contains("must exceed"));
    assert!(fails(Derivative::uneven(3), &x).contains("needs 5 values"));
    assert!(fails(Derivative::uneven(0), &x).contains("from 1 to 8"));
    assert!(fails(Derivative::uneven(1).accuracy(3), &x).contains("2, 4, 6 or 8"));
    assert!(fails(Derivative::uneven(1), &[0.0, 1.0, 1.0]).contains("same coordinate"));
    assert!(fails(Derivative::uneven(1), &x[..2]).contains("2 coordinates"));
    assert_eq!(
        Integral::new().apply(&y, Axis(1), &x).unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
}

#[test]
fn the_integral_has_a_direction_and_stops_at_a_gap() {
    let (y, x) = (array![2.0, 2.0, GAP, 1.0], [3.0, 2.0, 1.0, 0.0]);
    assert_eq!(
        error(
            &Integral::new().apply(&y, Axis(0), &x).unwrap(),
            &[0.0, -2.0, GAP, GAP]
        ),
        0.0
    );
    let backward = Integral::new()
        .backward(true)
        .apply(&array![3.0, 2.0, 1.0, 0.0], Axis(0), &x);
    assert_eq!(backward.unwrap(), array![4.5, 2.0, 0.5, 0.0]);
}

fn dated(days: &[f64], series: Vec<f64>, own: &str) -> DataArray {
    let array = DataArray::new("x", ["time"], series)
        .unwrap()
        .with_attr("units", own);
    with_axis(array, "time", days, "days since 2001-01-01")
}

#[test]
fn dates_are_real_time() {
    let days = [0.0, 31.0, 59.0, 90.0];
    let warming = dated(&days, days.to_vec(), "degC");
    assert!(warming.derivative("T", &Derivative::even(1)).is_err());
    let rate = warming.derivative("T", &Derivative::half_level(1)).unwrap();
    assert!(error(&values(&rate.convert_units("K/day").unwrap()), &[1.0; 3]) < 1e-12);
    assert_eq!(
        TimeAxis::of(&rate).unwrap().dates()[1].to_string(),
        "2001-02-15"
    );

    let rain = dated(&days, vec![2.0; 4], "mm/day")
        .cumulative_integral("time", &Integral::new())
        .unwrap();
    assert_eq!(
        (values(&rain), units(&rain)),
        (vec![0.0, 62.0, 118.0, 180.0], "mm")
    );
}

#[test]
fn no_difference_spans_absent_steps() {
    let days = [0.0, 1.0, 2.0, 3.0, 100.0, 101.0, 102.0];
    let series = dated(&days, days.map(|day| day * 86400.0).to_vec(), "m");
    let speeds = series.derivative("time", &Derivative::uneven(1)).unwrap();
    assert!(error(&values(&speeds), &[1.0, 1.0, 1.0, GAP, GAP, 1.0, 1.0]) < 1e-12);
    assert_eq!(units(&speeds), "m s-1");
}

#[test]
fn longitudes_wrap_and_a_box_may_cross_the_seam() {
    let along = |lon: &[f64], row: Vec<f64>| {
        let array = with_axis(
            DataArray::new("x", ["lon"], row).unwrap(),
            "lon",
            lon,
            "degrees_east",
        );
        values(&array.derivative("X", &Derivative::even(1)).unwrap())
    };
    let ring = along(&steps(0.0, 90.0, 5), vec![0.0, 90.0, 0.0, -90.0, 0.0]);
    assert!(error(&ring, &[1.0, 0.0, -1.0, 0.0, 1.0]) < 1e-12);
    let seam = along(&[0.0, 10.0, 340.0, 350.0], vec![0.0, 100.0, 400.0, 100.0]);
    assert!(error(&seam, &[0.0, 20.0, -40.0, -20.0]) < 1e-12);
}
