//! Filters and harmonics of plain arrays.

use cd_array::ErrorKind::{InvalidArgument, TooShort, Unsupported};
use cd_chunking::Engine;
use cd_spectral::*;
use ndarray::{Array1, Array3, Axis};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::{close, noise, refused};

const GAP: f64 = f64::NAN;

fn run(filter: Filter, values: &[f64]) -> Vec<f64> {
    filter.apply(values, Axis(0)).unwrap().to_vec()
}

fn sines(len: usize, parts: &[Wave]) -> Vec<f64> {
    waves(&Array1::range(0.0, len as f64, 1.0), parts)
        .unwrap()
        .to_vec()
}

#[test]
fn means_on_paper() {
    let values = [4.0, 8.0, 0.0, 4.0, 12.0];
    let mean = Filter::running_mean;
    close(&run(mean(2), &values), &[GAP, 5.0, 3.0, 5.0, GAP], 1e-14);
    close(
        &run(Filter::weighted_mean(3, Window::Triangle), &values),
        &[GAP, 5.0, 3.0, 5.0, GAP],
        1e-14,
    );
    close(
        &run(mean(2).direction(Direction::Both), &values),
        &[GAP, 5.0, 3.0, 5.0, GAP],
        1e-14,
    );
    close(
        &run(mean(2).direction(Direction::Causal), &values),
        &[GAP, 6.0, 4.0, 2.0, 8.0],
        1e-14,
    );
    close(
        &run(mean(2).repeated(2), &values),
        &[GAP, GAP, 4.0, GAP, GAP],
        1e-14,
    );
    close(
        &run(mean(2).ends(Ends::Odd), &values),
        &[4.0, 5.0, 3.0, 5.0, 12.0],
        1e-14,
    );
    close(
        &run(mean(2).complement(), &values),
        &[GAP, 3.0, -3.0, -1.0, GAP],
        1e-14,
    );
    let change = Filter::from_weights([1.0, -1.0]).direction(Direction::Causal);
    close(&run(change, &values), &[GAP, 4.0, -8.0, 4.0, 8.0], 0.0);
}

#[test]
fn a_gap_spoils_its_windows_unless_enough_is_left() {
    let values = [1.0, 2.0, 3.0, f64::INFINITY, 5.0, GAP, GAP];
    close(
        &run(Filter::running_mean(3), &values),
        &[GAP, 2.0, GAP, GAP, GAP, GAP, GAP],
        1e-14,
    );
    close(
        &run(Filter::running_mean(3).min_valid(0.6), &values),
        &[1.5, 2.0, 2.5, 4.0, GAP, GAP, GAP],
        1e-14,
    );
}

#[test]
fn a_recursive_filter_takes_the_pieces_between_gaps_apart() {
    let (filter, mut values) = (Filter::butterworth(Band::low(20)), noise(200, 0.5, 1));
    (values[80], values[98]) = (GAP, GAP);
    let pieces = [
        run(filter.clone(), &values[..80]),
        vec![GAP; 19],
        run(filter.clone(), &values[99..]),
    ];
    close(&run(filter, &values), &pieces.concat(), 0.0);
}

#[test]
fn each_wave_comes_out_as_the_response_says() {
    let filters = [
        Filter::running_mean(12),
        Filter::running_mean(5).direction(Direction::Causal),
        Filter::lanczos(Band::high(10)),
        Filter::lanczos(Band::between(6, 20)).direction(Direction::Both),
        Filter::from_weights([0.5, 0.2, -0.1]),
        Filter::butterworth(Band::between(6, 20)).repeated(2),
        Filter::butterworth_of_order(Band::low(10), 40),
        Filter::butterworth_of_order(Band::outside(6, 20), 5),
        Filter::lanczos(Band::outside(6, 20)),
        Filter::butterworth(Band::high(10)).direction(Direction::Causal),
    ];
    for (filter, period) in filters
        .iter()
        .flat_map(|filter| [4.0, 10.0, 24.0].map(|period| (filter, period)))
    {
        let design = filter.design().unwrap();
        let out = Wave::new(period)
            .amplitude(design.gain(1.0 / period))
            .phase(design.phase(1.0 / period));
        let filtered = run(
            filter.clone().ends(Ends::Cyclic),
            &sines(120, &[Wave::new(period)]),
        );
        close(&filtered, &sines(120, &[out]), 1e-8);
    }
}

#[test]
fn designs_halve_a_wave_at_their_cutoffs() {
    for design in [Filter::lanczos, Filter::butterworth] {
        let gains = |band| {
            let design = design(band).design().unwrap();
            [0.0, 1.0 / 30.0, 1.0 / 24.0, 1.0 / 20.0, 0.5].map(|frequency| design.gain(frequency))
        };
        close(
            &gains(Band::between(20, 30)),
            &[0.0, 0.5, 1.0, 0.5, 0.0],
            0.03,
        );
        let stop = gains(Band::outside(30, 20));
        close(&stop, &[1.0, 0.5, 0.0, 0.5, 1.0], 0.03);
        close(&stop[..1], &[1.0], 1e-12);
        let (low, high) = (gains(Band::low(24)), gains(Band::high(24)));
        close(
            &[low[0], high[0], low[2] + high[2]],
            &[1.0, 0.0, 1.0],
            1e-12,
        );
        close(&[low[2], low[4]], &[0.5, 0.0], 0.01);
    }
}

#[test]
fn missing_ends_hide_what_a_recursive_filter_had_to_guess() {
    let (filter, values) = (Filter::butterworth(Band::low(12)), noise(400, 0.5, 2));
    let whole = run(filter.clone(), &values);
    let part = run(filter.ends(Ends::Missing), &values[100..300]);
    let lost = part.iter().take_while(|value| value.is_nan()).count();
    assert!(
        (12..36).contains(&lost) && part[200 - lost].is_nan(),
        "{lost}"
    );
    close(
        &part[lost..200 - lost],
        &whole[100 + lost..300 - lost],
        0.02,
    );
}

#[test]
fn any_axis_and_any_budget_give_the_bits_of_each_series_alone() {
    let mut field = Array3::from_shape_vec((3, 90, 7), noise(1890, 0.3, 3)).unwrap();
    field[[1, 40, 2]] = GAP;
    field.slice_mut(ndarray::s![2, .., 5]).fill(GAP);
    for filter in [
        Filter::lanczos(Band::low(8)),
        Filter::butterworth(Band::high(8)),
    ] {
        let tight = filter
            .clone()
            .engine(Engine::new().threads(3).memory(20_000));
        let all = filter.apply(&field, Axis(1)).unwrap();
        close(&tight.apply(field.t(), Axis(1)).unwrap(), all.t(), 0.0);
        for (series, found) in field.lanes(Axis(1)).into_iter().zip(all.lanes(Axis(1))) {
            close(
                found,
                &filter.apply(series, Axis(0)).unwrap_or(series.to_owned()),
                0.0,
            );
        }
    }
}

#[test]
fn harmonics_are_kept_by_number_or_by_strength() {
    for len in [24, 25] {
        let wave = |number: f64, amplitude| {
            Wave::new(len as f64 / number)
                .amplitude(amplitude)
                .phase(90.0)
        };
        let parts = [wave(1.0, 1.0), wave(3.0, 4.0), wave(7.0, 2.0)];
        let raised = |parts: &[Wave]| Array1::from(sines(len, parts)) + 5.0;
        let keep = |harmonics: Harmonics| harmonics.apply(&raised(&parts), Axis(0)).unwrap();
        close(
            &keep(Harmonics::numbered(0..=3)),
            &raised(&parts[..2]),
            1e-12,
        );
        close(
            &keep(Harmonics::numbered(2..=12)),
            &sines(len, &parts[1..]),
            1e-12,
        );
        close(&keep(Harmonics::strongest(2)), &raised(&parts[1..]), 1e-12);
    }
    // The Nyquist wave has the larger term here, but the smaller variance.
    let values = [2.5, -1.0, -0.5, -1.0];
    close(
        &Harmonics::strongest(1).apply(&values, Axis(0)).unwrap(),
        &[1.5, 0.0, -1.5, 0.0],
        1e-15,
    );
    close(
        &Harmonics::strongest(1)
            .apply(&[1.0, GAP, 2.0], Axis(0))
            .unwrap(),
        &[GAP; 3],
        0.0,
    );
}

#[test]
fn bad_arguments_are_explained() {
    let values = noise(30, 0.0, 4);
    let apply = |filter: Filter| filter.apply(&values, Axis(0));
    refused(apply(Filter::lanczos(Band::low(2))), Unsupported, "Nyquist");
    refused(
        apply(Filter::lanczos(Band::low(20))),
        TooShort,
        "needs 41 steps, and there are 30",
    );
    refused(
        apply(Filter::lanczos(Band::low(1e300))),
        TooShort,
        "there are 30",
    );
    refused(
        apply(Filter::lanczos(Band::low(f64::NAN))),
        InvalidArgument,
        "above zero",
    );
    refused(
        apply(Filter::lanczos(Band::between(5, 5))),
        InvalidArgument,
        "no period",
    );
    refused(
        apply(Filter::lanczos(Band::low(Period::years(1.0)))),
        Unsupported,
        "number of steps",
    );
    refused(
        apply(Filter::lanczos(Band::high(5)).min_valid(0.5)),
        InvalidArgument,
        "negative weights",
    );
    refused(
        apply(Filter::butterworth_of_order(Band::low(5), 0)),
        InvalidArgument,
        "order",
    );
    refused(
        apply(Filter::butterworth_of_order(Band::low(5), 10)),
        TooShort,
        "needs 34 steps",
    );
    refused(
        apply(Filter::butterworth(Band::low(5)).direction(Direction::Centred)),
        InvalidArgument,
        "centred",
    );
    refused(
        apply(Filter::from_coefficients([1.0], [1.0, -2.1, 0.9])),
        InvalidArgument,
        "unstable",
    );
    refused(
        apply(Filter::from_weights([])),
        InvalidArgument,
        "coefficients",
    );
    refused(
        apply(Filter::weighted_mean(2, Window::Hann)),
        InvalidArgument,
        "no weight",
    );
    refused(
        Filter::running_mean(3).apply(&values, Axis(1)),
        InvalidArgument,
        "no axis 1",
    );
    refused(
        Filter::running_mean(3).apply(&[1.0, GAP, 2.0, 3.0], Axis(0)),
        TooShort,
        "without a gap",
    );
    refused(
        Harmonics::numbered(0..=16).apply(&values, Axis(0)),
        TooShort,
        "15 harmonics",
    );
    refused("kaiser".parse::<Window>(), InvalidArgument, "kaiser:BETA");
    refused("tukey:2".parse::<Window>(), InvalidArgument, "from 0 to 1");
    refused("soon".parse::<Period>(), InvalidArgument, "10years");
}

#[test]
fn any_period_is_refused_or_survives_being_written() {
    let pieces = [
        "1", "25", "0", ".", "-", "e308", "inf", " ", "y", "decades", "mo", "days", "km", "h", "é",
    ];
    let (mut random, mut read) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
    for case in 0..4000 {
        let text: String = (0..=case % 4)
            .map(|_| pieces[random.random_range(0..pieces.len())])
            .collect();
        if let Ok(period) = text.parse::<Period>() {
            assert_eq!(period.to_string().parse().ok(), Some(period), "{text}");
            read += 1;
        }
    }
    assert!(read > 100);
}
