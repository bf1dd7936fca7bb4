//! Spectra of plain arrays, against theory.

use std::f64::consts::TAU;

use cd_array::ErrorKind::{Mismatch, TooShort, Unsupported};
use cd_spectral::*;
use ndarray::{Array1, Array2, ArrayD, Axis, s};

use crate::{close, noise, refused};

fn whole(len: usize) -> SpectrumOptions {
    SpectrumOptions::new()
        .segment(len)
        .window(Window::Boxcar)
        .scaling(Scaling::Variance)
}

fn field(rows: usize, columns: usize, lag_one: f64, seed: u64) -> Array2<f64> {
    Array2::from_shape_vec((rows, columns), noise(rows * columns, lag_one, seed)).unwrap()
}

fn share(flags: ArrayD<f64>) -> f64 {
    flags.mapv(|excess| f64::from(excess > 0.0)).mean().unwrap()
}

#[test]
fn parseval_holds_for_variance_and_covariance() {
    for len in [64, 45] {
        let [x, y] = [1, 2].map(|seed| Array1::from(noise(len, 0.4, seed)));
        let covariance = (&x * &y).mean().unwrap() - x.mean().unwrap() * y.mean().unwrap();
        let cross = cross_spectrum(&x, &y, Axis(0), &whole(len)).unwrap();
        let sums = [
            cross.power().sum(),
            cross.other_power().sum(),
            cross.cospectrum().sum(),
        ];
        close(&sums, &[x.var(0.0), y.var(0.0), covariance], 1e-12);
        assert!(cross.coherence().iter().all(|value| value.is_nan()));
    }
}

#[test]
fn no_window_changes_the_variance_on_average() {
    let white = field(40, 1024, 0.0, 3);
    for window in [
        Window::Boxcar,
        Window::Hann,
        Window::FlatTop,
        Window::Kaiser(9.0),
    ] {
        let options = SpectrumOptions::new()
            .window(window)
            .scaling(Scaling::Variance);
        close(
            &[spectrum(&white, Axis(1), &options).unwrap().power().sum() / 40.0],
            &[1.0],
            0.03,
        );
    }
}

#[test]
fn chance_passes_the_95_percent_lines_one_time_in_twenty() {
    for (lag_one, window) in [
        (0.0, Window::Hann),
        (0.7, Window::Hann),
        (0.5, Window::Boxcar),
    ] {
        let (red, options) = (
            field(200, 480, lag_one, 4),
            SpectrumOptions::new().window(window),
        );
        let spectrum = spectrum(&red, Axis(1), &options).unwrap();
        close(&[spectrum.lag_one().mean().unwrap()], &[lag_one], 0.02);
        close(
            &[share(spectrum.power() - spectrum.confidence())],
            &[0.05],
            0.01,
        );
        let cross = cross_spectrum(&red, &field(200, 480, lag_one, 5), Axis(1), &options).unwrap();
        let threshold = cross.coherence_threshold().view().insert_axis(Axis(1));
        close(&[share(cross.coherence() - &threshold)], &[0.05], 0.015);
    }
}

#[test]
fn the_phase_is_the_lead_of_the_second_series() {
    let steps = Array1::range(0.0, 96.0, 1.0);
    let [one, ahead] =
        [0.0, 30.0].map(|phase| waves(&steps, &[Wave::new(8).phase(phase)]).unwrap());
    let cross = cross_spectrum(&one, &ahead, Axis(0), &SpectrumOptions::new()).unwrap();
    close(
        &[cross.frequency()[2], cross.phase()[2], cross.coherence()[2]],
        &[0.125, 30.0, 1.0],
        1e-9,
    );
}

#[test]
fn segments_with_gaps_are_left_out_or_bridged() {
    let (mut values, options) = (noise(100, 0.5, 6), SpectrumOptions::new().segment(20));
    let of =
        |values: &[f64], options: &SpectrumOptions| spectrum(values, Axis(0), options).unwrap();
    values[45] = values[44].midpoint(values[46]);
    let complete = of(&values, &options);
    values[45] = f64::NAN;
    let gappy = of(&values, &options);
    let (before, after) = (of(&values[..40], &options), of(&values[50..], &options));
    close(
        gappy.power(),
        &((before.power() * 3.0 + after.power() * 4.0) / 7.0),
        1e-12,
    );
    close(gappy.segments(), &[7.0], 0.0);
    close(
        gappy.degrees_of_freedom(),
        &[14.0 / (1.0 + 2.0 / 36.0 * 5.0 / 7.0)],
        1e-12,
    );
    close(
        of(&values, &options.bridge(1)).power(),
        complete.power(),
        1e-12,
    );
}

#[test]
fn a_constant_has_no_power_and_an_empty_cell_is_missing() {
    let cells = Array2::from_shape_fn((2, 40), |(cell, _)| [273.15, f64::NAN][cell]);
    let spectrum = spectrum(&cells, Axis(1), &SpectrumOptions::new()).unwrap();
    for part in [spectrum.power(), spectrum.confidence()] {
        close(part, [[0.0; 5], [f64::NAN; 5]].as_flattened(), 0.0);
    }
}

#[test]
fn travelling_waves_lie_on_their_own_sides() {
    for ring in [12, 11] {
        let wave = |number: f64, cycles: f64, ahead: f64| {
            Array2::from_shape_fn((16, ring), |(t, x)| {
                (TAU * (number * x as f64 / ring as f64 - cycles * t as f64 / 16.0 - ahead)).cos()
            })
        };
        let both = wave(3.0, 2.0, 0.0) * 2.0 + wave(-1.0, 5.0, 0.0);
        let spectrum = wave_spectrum(&both, Axis(0), Axis(1), &whole(16)).unwrap();
        let zero = ring / 2;
        assert_eq!(spectrum.wavenumber()[zero + 3], 3);
        let mut wanted = Array2::zeros((8, 2 * zero + 1));
        (wanted[[1, zero + 3]], wanted[[4, zero - 1]]) = (2.0, 0.5);
        close(spectrum.power(), &wanted, 1e-12);

        let earlier = wave(3.0, 2.0, 0.125) + wave(-1.0, 5.0, 0.25);
        let cross =
            wave_cross_spectrum(both.t(), earlier.t(), Axis(1), Axis(0), &whole(16)).unwrap();
        close(
            &[cross.phase()[[1, zero + 3]], cross.phase()[[4, zero - 1]]],
            &[45.0, 90.0],
            1e-9,
        );
    }
}

#[test]
fn wavenumbers_add_up_to_the_zonal_mean_spectrum() {
    let (values, options) = (field(64, 10, 0.3, 7), SpectrumOptions::new());
    let by_cell = spectrum(&values, Axis(0), &options).unwrap();
    let by_wave = wave_spectrum(&values, Axis(0), Axis(1), &options).unwrap();
    close(
        &by_wave.power().sum_axis(Axis(1)),
        &by_cell.power().mean_axis(Axis(1)).unwrap(),
        1e-12,
    );
}

#[test]
fn bad_arguments_are_explained() {
    let (mut values, options) = (Array1::from(noise(30, 0.0, 8)), SpectrumOptions::new);
    refused(
        spectrum(&values, Axis(0), &options().segment(31)),
        TooShort,
        "only 30",
    );
    refused(
        spectrum(&values, Axis(0), &options().segment(3)),
        Unsupported,
        "4 steps",
    );
    refused(
        spectrum(values.slice(s![..15]), Axis(0), &options()),
        TooShort,
        "16 steps",
    );
    refused(
        cross_spectrum(&values, values.slice(s![1..]), Axis(0), &options()),
        Mismatch,
        "shapes",
    );
    values[15] = f64::NAN;
    refused(
        spectrum(&values, Axis(0), &options().segment(20)),
        TooShort,
        "every segment",
    );
}
