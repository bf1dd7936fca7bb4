//! Windows, filters and spectra against SciPy, against theory, and on labelled arrays.

mod filters;
mod labelled;
mod scipy;
mod spectra;

use std::f64::consts::TAU;

use cd_array::{ErrorKind, Result};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Both are equally long, have the same gaps, and differ by no more than `tolerance`.
#[track_caller]
fn close<'a>(
    found: impl IntoIterator<Item = &'a f64>,
    wanted: impl IntoIterator<Item = &'a f64>,
    tolerance: f64,
) {
    let (found, wanted): (Vec<_>, Vec<_>) =
        (found.into_iter().collect(), wanted.into_iter().collect());
    assert_eq!(found.len(), wanted.len());
    for (place, (a, b)) in found.into_iter().zip(wanted).enumerate() {
        assert!(
            (a - b).abs() <= tolerance || a.is_nan() && b.is_nan(),
            "at {place}: {a} against {b}"
        );
    }
}

#[track_caller]
fn refused<T>(result: Result<T>, kind: ErrorKind, words: &str) {
    let error = result.err().expect("an error");
    assert!(
        error.kind() == kind && error.to_string().contains(words),
        "{error:?}"
    );
}

/// Seeded AR(1) noise.
fn noise(len: usize, lag_one: f64, seed: u64) -> Vec<f64> {
    let (mut random, mut value) = (Xoshiro256PlusPlus::seed_from_u64(seed), 0.0);
    let next = |_| {
        let [radius, angle]: [f64; 2] = [random.random(), random.random()];
        value = lag_one * value + (-2.0 * (1.0 - radius).ln()).sqrt() * (TAU * angle).cos();
        value
    };
    (0..len).map(next).collect()
}
