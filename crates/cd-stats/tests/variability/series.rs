//! The kernels on one series.

use cd_array::ErrorKind;
use cd_stats::{
    Bins, RedNoise, autocorrelation, autocovariance, correlation, covariance, histogram,
    red_noise_fit,
};

use crate::{assert_close, stored};

const NAN: f64 = f64::NAN;

fn peer(name: &str) -> Vec<f64> {
    stored(include_str!("../fixtures/variability.json"), name)
}

#[test]
fn lagged_statistics_equal_those_of_statsmodels() {
    let (mut x, y) = (peer("x"), peer("y"));
    assert_close(
        &autocorrelation(&x, 0..=8).unwrap(),
        &peer("autocorrelation"),
        1e-12,
    );
    assert_close(
        &autocovariance(&x, 0..=8).unwrap(),
        &peer("autocovariance"),
        1e-12,
    );
    assert_close(
        &covariance(&x, &y, -8..=8).unwrap(),
        &peer("covariance"),
        1e-12,
    );
    let r = correlation(&x, &y, -8..=8).unwrap();
    assert_close(&r, &peer("correlation"), 1e-12);
    assert!(r.iter().all(|&other| other <= r[8 + 2]), "x leads by 2");
    peer("gaps").iter().for_each(|&gap| x[gap as usize] = NAN);
    assert_close(
        &autocovariance(&x, 0..=8).unwrap(),
        &peer("gappy_autocovariance"),
        1e-12,
    );
}

#[test]
fn gaps_at_the_ends_change_nothing() {
    let padded = [NAN, 1.0, -1.0, 1.0, -1.0, f64::INFINITY];
    assert_close(
        &autocorrelation(&padded, [0, 1, -2, 4]).unwrap(),
        &[1.0, -0.75, 0.5, NAN],
        0.0,
    );
}

#[test]
fn lags_without_an_answer_are_missing_or_refused() {
    assert_close(&autocorrelation(&[0.1; 7], 0..=1).unwrap(), &[NAN; 2], 0.0);
    assert_close(&autocovariance(&[NAN; 3], 0..=1).unwrap(), &[NAN; 2], 0.0);
    assert_close(
        &autocovariance(&[1.0, NAN, 3.0], 0..=1).unwrap(),
        &[1.0, NAN],
        0.0,
    );
    assert_eq!(
        autocorrelation(&[1.0, 2.0], [-2]).unwrap_err().kind(),
        ErrorKind::TooShort
    );
    assert_eq!(
        covariance(&[1.0], &[], [0]).unwrap_err().kind(),
        ErrorKind::Mismatch
    );
}

#[test]
fn the_timescale_equals_that_of_scipy() {
    let fit = red_noise_fit(&peer("autocorrelation"), 5.0).unwrap();
    assert_close(&[fit.timescale(), fit.stderr()], &peer("timescale"), 1e-4);
    let from_lag_one = red_noise_fit(&[1.0, (-0.25_f64).exp()], 2.0).unwrap();
    assert_close(
        &[from_lag_one.timescale(), from_lag_one.stderr()],
        &[8.0, NAN],
        1e-12,
    );
}

#[test]
fn what_does_not_decay_has_no_timescale() {
    for r in [
        &[1.0, -0.2][..],
        &[1.0, 1.0],
        &[1.0, -0.5, 0.1],
        &[1.0; 3],
        &[NAN; 3],
    ] {
        assert!(red_noise_fit(r, 1.0).unwrap().timescale().is_nan(), "{r:?}");
    }
    assert!(red_noise_fit(&[1.0], 1.0).is_err() && red_noise_fit(&[1.0, 0.5], 0.0).is_err());
}

#[test]
fn histograms_equal_those_of_numpy() {
    let counted = histogram(&peer("x"), &Bins::Count(7)).unwrap();
    assert_eq!(counted.edges(), peer("edges"));
    assert!(
        counted
            .counts()
            .iter()
            .map(|&count| count as f64)
            .eq(peer("counts"))
    );
    let open = Bins::Edges(vec![0.0, 1.0, f64::INFINITY]);
    assert_eq!(
        histogram(&[-1.0, 0.0, 1.0, 9.0, NAN], &open)
            .unwrap()
            .counts(),
        [1, 2]
    );
    assert_eq!(
        histogram(&[2.0], &Bins::Count(1)).unwrap().edges(),
        [1.5, 2.5]
    );
    for bins in [
        Bins::Count(0),
        Bins::Edges(vec![1.0]),
        Bins::Edges(vec![0.0, NAN]),
    ] {
        assert_eq!(
            histogram(&[1.0], &bins).unwrap_err().kind(),
            ErrorKind::InvalidArgument
        );
    }
}

#[test]
fn a_seed_gives_the_same_noise_in_every_release() {
    let samples = RedNoise::new(0.6).seed(7).samples(2, 2).unwrap();
    assert_close(
        samples.as_slice().unwrap(),
        &[
            1.725591232388,
            1.127438319939,
            -0.213879584928,
            -0.180956228361,
        ],
        1e-12,
    );
}

#[test]
fn red_noise_is_stationary_from_its_first_step() {
    let samples = RedNoise::new(0.9)
        .mean(5.0)
        .std(2.0)
        .samples(20_000, 3)
        .unwrap();
    let [first, last] = [0, 2].map(|step| samples.column(step));
    assert_close(
        &[first.mean().unwrap(), first.std(0.0), last.std(0.0)],
        &[5.0, 2.0, 2.0],
        0.05,
    );
    assert_close(
        &correlation(&first.to_vec(), &last.to_vec(), 0..=1).unwrap(),
        &[0.81, 0.0],
        0.02,
    );
    assert!(
        RedNoise::new(1.0).series(3).is_err() && RedNoise::new(0.0).series(usize::MAX).is_err()
    );
}
