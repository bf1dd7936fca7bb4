use cd_array::ErrorKind;
use pulp::Arch;

use super::*;
use crate::lanes::instruction_sets;
use crate::synthetic::{Random, distance};

fn random_options(random: &mut Random, period: usize) -> StlOptions {
    let (seasonal, trend) = (
        random.pick(&[5, 7, 13, 35]),
        (period + 2 + random.below(30)) | 1,
    );
    let mut options = StlOptions::new()
        .seasonal_window(seasonal)
        .trend_window(trend);
    if random.chance(0.4) {
        options = (options.seasonal_degree(random.below(2)))
            .trend_degree(random.below(2))
            .low_pass_degree(random.below(2));
    }
    if random.chance(0.4) {
        options = (options.seasonal_jump(1 + random.below(3)))
            .trend_jump(1 + random.below(trend / 2))
            .low_pass_jump(1 + random.below(2));
    }
    options
        .inner_passes(1 + random.below(2))
        .outer_passes(random.below(4))
}

#[track_caller]
fn assert_equals_plain(values: &[f64], settings: Settings, tolerance: f64) {
    let expected = plain::decompose(values, &settings);
    for arch in instruction_sets() {
        let (found, _) = arch.dispatch(OneSeries(&Plan::new(settings, values.len()), values));
        let apart = distance(&found.trend, &expected.trend)
            .max(distance(&found.seasonal, &expected.seasonal))
            .max(distance(&found.weights, &expected.weights));
        assert!(
            apart < tolerance,
            "{apart:e} apart on {} steps, {arch:?}, {settings:?}",
            values.len()
        );
    }
}

#[test]
fn equals_the_plain_form_for_any_options_and_gaps() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let period = random.pick(&[2, 3, 4, 7, 12, 25]);
        let (steps, gaps) = (
            6 * period + random.below(200),
            random.pick(&[0.0, 0.03, 0.3]),
        );
        let values = random.climate(steps, period, gaps);
        let settings = random_options(&mut random, period)
            .settings(period, 7)
            .unwrap();
        assert_equals_plain(&values, settings, 1e-7);
    }
}

#[test]
fn equals_the_plain_form_with_the_defaults() {
    let settings = StlOptions::new().settings(12, 7).unwrap();
    for (seed, gaps) in (0..).zip([0.0, 0.0, 0.01, 0.05, 0.2, 0.45]) {
        assert_equals_plain(&Random::new(seed).climate(480, 12, gaps), settings, 1e-7);
    }
    for steps in 24..50 {
        let settings = Settings {
            outer_passes: 0,
            ..settings
        };
        assert_equals_plain(&Random::new(0).climate(steps, 12, 0.0), settings, 1e-10);
    }
}

#[test]
fn equals_the_plain_form_with_long_gaps_and_thin_phases() {
    let settings = StlOptions::new().outer_passes(3).settings(12, 7).unwrap();
    let patterns: [fn(usize) -> bool; 5] = [
        |step| step < 100,
        |step| step > 250,
        |step| (100..220).contains(&step),
        |step| step % 12 < 3 || step % 12 == 11,
        |step| step % 12 == 5 && step > 30,
    ];
    for is_gap in patterns {
        let mut values = Random::new(2).climate(365, 12, 0.02);
        (0..values.len())
            .filter(|&step| is_gap(step))
            .for_each(|step| values[step] = f64::NAN);
        assert_equals_plain(&values, settings, 1e-7);
    }
}

#[test]
fn equals_the_plain_form_where_whole_windows_lose_their_weight() {
    let mut values = Random::new(3).climate(480, 12, 0.1);
    for step in (0..480).filter(|step| step % 12 == 4 || (100..150).contains(step)) {
        values[step] += 300.0 * [1.0, -1.0][(step + step / 12) % 2];
    }
    let settings = StlOptions::new().outer_passes(3).settings(12, 7).unwrap();
    let weights = plain::decompose(
        &values,
        &Settings {
            outer_passes: 1,
            ..settings
        },
    )
    .weights;
    assert!(
        weights
            .windows(23)
            .any(|window| window.iter().all(|&weight| weight == 0.0))
    );
    assert_equals_plain(&values, settings, 1e-6);
}

#[test]
fn equals_the_plain_form_with_wide_windows() {
    let mut random = Random::new(4);
    let daily = StlOptions::new().outer_passes(1).settings(365, 7).unwrap();
    assert_equals_plain(&random.climate(3000, 365, 0.0), daily, 1e-9);
    assert_equals_plain(&random.climate(3000, 365, 0.4), daily, 1e-8);

    let wide = StlOptions::new().inner_passes(1).outer_passes(0);
    for window in [1501, usize::MAX] {
        let settings = wide.clone().trend_window(window).settings(12, 7).unwrap();
        assert_equals_plain(&random.climate(1600, 12, 0.0), settings, 1e-9);
    }
}

#[test]
fn the_adjoint_weighs_a_series_as_a_decomposition_would() {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for seed in 0..100 {
        let mut random = Random::new(seed);
        let period = random.pick(&[2, 3, 12, 25]);
        let steps = 2 * period + random.below(150);
        let options = random_options(&mut random, period).outer_passes(0);
        let settings = options
            .inner_passes(1 + random.below(5))
            .settings(period, 7)
            .unwrap();
        let (values, factors) = (random.red_noise(steps, 0.5), random.red_noise(steps, 0.0));
        let expected = dot(&factors, &plain::decompose(&values, &settings).trend);
        assert!((dot(&series_weights(&factors, &settings), &values) - expected).abs() < 1e-11);
    }
}

fn line_and_cycle(steps: usize) -> Vec<f64> {
    (0..steps)
        .map(|step| 0.25 * step as f64 + [3.0, -1.0, -4.0, 2.0][step % 4])
        .collect()
}

#[test]
fn a_line_and_a_cycle_are_told_apart_and_rounding_is_no_outlier() {
    let mut values = line_and_cycle(60);
    (values[0], values[17], values[18]) = (f64::NAN, f64::INFINITY, f64::NEG_INFINITY);
    let fit = stl(&values, &StlOptions::new().period(4)).unwrap();
    for (step, value) in values.iter().enumerate() {
        assert!((fit.trend()[step] - 0.25 * step as f64).abs() < 1e-12);
        assert_eq!(fit.weights()[step], f64::from(value.is_finite()));
        assert_eq!(fit.residual()[step].is_nan(), !value.is_finite());
    }
}

#[test]
fn a_thin_phase_is_left_out_without_bending_the_trend() {
    for kept in [0, 1, 3] {
        let mut values = line_and_cycle(80);
        for (cycle, value) in values.iter_mut().step_by(4).enumerate() {
            *value = if cycle < kept {
                50.0 * cycle as f64
            } else {
                f64::NAN
            };
        }
        let options = StlOptions::new().period(4).inner_passes(1).outer_passes(0);
        let fit = stl(&values, &options).unwrap();
        assert!(
            fit.trend()
                .windows(2)
                .all(|pair| (pair[1] - pair[0] - 0.25).abs() < 1e-12)
        );
        for step in 0..80 {
            assert_eq!(fit.seasonal()[step].is_nan(), step % 4 == 0);
            assert_eq!(fit.weights()[step] == 0.0, step % 4 == 0);
        }
    }
}

#[test]
fn caveats_name_what_the_gaps_did() {
    let plan = Plan::new(
        StlOptions::new().robust(false).settings(12, 7).unwrap(),
        480,
    );
    let caveats = |is_gap: fn(usize) -> bool| {
        let values: Vec<f64> = (0..480)
            .map(|step| if is_gap(step) { f64::NAN } else { 1.0 })
            .collect();
        let (_, caveats) = Arch::new().dispatch(OneSeries(&plan, &values));
        (caveats.thin_phases, caveats.long_gaps)
    };
    assert_eq!(caveats(|step| step % 7 == 0), (false, false));
    assert_eq!(caveats(|step| step % 12 < 4), (true, false));
    assert_eq!(caveats(|step| step < 60), (false, true));
    assert_eq!(caveats(|step| step % 12 == 0 && step < 300), (false, true));
}

#[test]
fn an_outlier_stays_out_of_the_robust_trend() {
    let clean = Random::new(5).red_noise(240, 0.0);
    let mut spoilt = clean.clone();
    spoilt[100] += 100.0;
    let shift = |robust| {
        let options = StlOptions::new().period(12).robust(robust);
        distance(
            stl(&clean, &options).unwrap().trend(),
            stl(&spoilt, &options).unwrap().trend(),
        )
    };
    assert!(shift(true) < 0.5 && shift(false) > 5.0);
}

#[test]
fn bad_options_are_refused() {
    let monthly = || StlOptions::new().period(12);
    for options in [
        StlOptions::new(),
        StlOptions::new().period(0),
        StlOptions::new().period(1),
        monthly().seasonal_window(1),
        monthly().seasonal_window(8),
        monthly().trend_window(11),
        monthly().low_pass_window(11),
        monthly().trend_degree(2),
        monthly().trend_jump(0),
        monthly().seasonal_window(7).seasonal_jump(5),
        monthly().inner_passes(0),
    ] {
        let error = stl(&[1.0; 48], &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument, "{options:?}");
    }
}

#[test]
fn a_short_series_is_told_how_many_steps_it_needs() {
    for values in [&[][..], &[1.0; 23], &[f64::NAN; 48]] {
        let error = stl(values, &StlOptions::new().period(12)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooShort);
        assert!(error.to_string().contains("24 steps"), "{error}");
    }
    assert!(stl(&[1.0; 48], &StlOptions::new().period(usize::MAX)).is_err());
}

#[test]
fn long_periods_jump_by_a_tenth_of_each_window() {
    let jumps = |period| {
        let settings = StlOptions::new().settings(period, 13).unwrap();
        [
            settings.seasonal.jump,
            settings.trend.jump,
            settings.low_pass.jump,
        ]
    };
    assert_eq!(jumps(24), [1, 1, 1]);
    assert_eq!(jumps(365), [2, 62, 37]);
}
