use std::f64::consts::TAU;

use cd_array::ErrorKind;
use ndarray::Array2;

use super::*;
use crate::StlOptions;
use crate::lanes::instruction_sets;
use crate::stl::plain;
use crate::synthetic::{Random, block, distance};

fn years(steps: usize, period: usize) -> Vec<f64> {
    (0..steps).map(|step| step as f64 / period as f64).collect()
}

fn every_estimator() -> [TrendOptions; 4] {
    let monthly = || TrendOptions::new().period(12);
    [
        monthly(),
        monthly().robust(false),
        monthly().method(TrendMethod::Ols),
        TrendOptions::new().method(TrendMethod::Sen).period(1),
    ]
}

fn kernel(steps: usize, options: &TrendOptions) -> TrendKernel {
    TrendKernel::new(&years(steps, 12), options.given_period().unwrap(), options).unwrap()
}

fn numbers(cell: &CellTrend) -> [f64; 6] {
    [
        cell.slope,
        cell.ols_slope,
        cell.stderr,
        cell.p_value,
        cell.n_effective,
        cell.n_valid as f64,
    ]
}

/// Complete, holed, seasonal, empty and constant cells, mixed.
fn mixed_cells(steps: usize, cells: usize) -> Vec<Vec<f64>> {
    let mut random = Random::new(7);
    let cell = |_| {
        let gaps = random.pick(&[0.0, 0.0, 0.0, 0.05, 0.3, 0.8, 1.0]);
        let mut values = random.climate(steps, 12, gaps);
        match random.below(8) {
            0 => values.fill(271.35),
            1 => values[..40].fill(f64::NAN),
            2 => values
                .chunks_mut(12)
                .for_each(|year| year[0] = f64::INFINITY),
            _ => {}
        }
        values
    };
    (0..cells).map(cell).collect()
}

#[test]
fn a_cell_does_not_depend_on_its_neighbours() {
    let series = mixed_cells(130, 43);
    for options in every_estimator() {
        for arch in instruction_sets() {
            let mut kernel = kernel(130, &options);
            kernel.arch = arch;
            for (cell, own) in kernel.fit_cells(&block(&series), 43).iter().zip(&series) {
                assert_eq!(
                    distance(&numbers(cell), &numbers(&kernel.fit_cells(own, 1)[0])),
                    0.0
                );
            }
            assert!(kernel.fit_cells(&[], 0).is_empty());
        }
    }
}

#[test]
fn instruction_sets_agree() {
    let values = block(&mixed_cells(130, 20));
    for options in every_estimator() {
        let mut kernel = kernel(130, &options);
        let best = kernel.fit_cells(&values, 20);
        for arch in instruction_sets() {
            kernel.arch = arch;
            for (found, expected) in kernel.fit_cells(&values, 20).iter().zip(&best) {
                assert!(
                    distance(&numbers(found), &numbers(expected)) < 1e-9,
                    "{found:?} {expected:?}"
                );
            }
        }
    }
}

#[test]
fn stl_slopes_equal_a_line_through_the_plain_trend() {
    let series = mixed_cells(200, 30);
    for robust in [true, false] {
        let options = TrendOptions::new().period(12).robust(robust);
        let cells = kernel(200, &options).fit_cells(&block(&series), 30);
        for (cell, own) in cells
            .iter()
            .zip(&series)
            .filter(|(cell, _)| cell.n_valid >= 100)
        {
            let component = plain::decompose(own, &options.stl_settings(12).unwrap()).trend;
            let expected = line_fit(&years(200, 12), &component).unwrap().slope();
            assert!(
                (cell.slope - expected).abs() < 1e-9,
                "{cell:?}, not {expected}"
            );
        }
    }
}

#[test]
fn columns_equal_single_series_and_are_missing_where_those_fail() {
    let (series, years) = (mixed_cells(72, 140), years(72, 12));
    let by_cell = Array2::from_shape_vec((140, 72), series.concat()).unwrap();
    for options in every_estimator() {
        let columns = column_trends(&years, by_cell.t(), &options).unwrap();
        let (slopes, p_values, counts) = (columns.slope(), columns.p_value(), columns.n_valid());
        for (cell, own) in series.iter().enumerate() {
            assert_eq!(
                counts[cell],
                own.iter().filter(|value| value.is_finite()).count()
            );
            match trend(&years, own, &options) {
                Ok(fit) => assert_eq!((fit.slope(), fit.p_value()), (slopes[cell], p_values[cell])),
                Err(error) => {
                    assert_eq!(error.kind(), ErrorKind::TooShort);
                    assert!(counts[cell] < 36 && slopes[cell].is_nan() && p_values[cell].is_nan());
                }
            }
        }
    }
}

#[test]
fn constants_and_pure_cycles_have_no_trend() {
    let years = years(480, 12);
    for options in every_estimator() {
        let amplitude = if options.given_period() == Some(1) {
            0.0
        } else {
            8.0
        };
        for (level, amplitude) in [(0.0, 0.0), (0.1, 0.0), (0.0, amplitude), (280.1, amplitude)] {
            let mut values: Vec<f64> = years
                .iter()
                .map(|year| level + amplitude * (TAU * year).sin())
                .collect();
            for gap in [None, Some(77)] {
                gap.into_iter().for_each(|step| values[step] = f64::NAN);
                let fit = trend(&years, &values, &options).unwrap();
                assert_eq!(
                    (fit.slope(), fit.ols_slope(), fit.stderr(), fit.p_value()),
                    (0.0, 0.0, 0.0, 1.0)
                );
                assert_eq!(
                    (fit.component_fit().slope(), fit.component_fit().p_value()),
                    (0.0, 1.0)
                );
                assert!((fit.intercept() - level).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn gaps_and_unobserved_seasons_leave_a_clean_slope_alone() {
    let (years, mut random) = (years(132, 12), Random::new(8));
    let mut values: Vec<f64> = years
        .iter()
        .map(|year| 280.0 + 0.03 * year + 8.0 * (TAU * year).sin())
        .collect();
    for step in (12..132).filter(|step| step % 12 < 4 || random.chance(0.05)) {
        values[step] = f64::NAN;
    }
    for options in &every_estimator()[..3] {
        let fit = trend(&years, &values, options).unwrap();
        assert!((fit.slope() - 0.03).abs() < 1e-10 && fit.p_value() < 1e-12);
    }
}

#[test]
fn the_size_of_the_values_and_the_origin_of_time_do_not_matter() {
    let (years, values) = (years(120, 12), Random::new(9).climate(120, 12, 0.05));
    let late: Vec<f64> = years.iter().map(|year| year + 1980.0).collect();
    for options in every_estimator() {
        let fit = trend(&years, &values, &options).unwrap();
        for factor in [2f64.powi(-900), -1.0, 2f64.powi(900)] {
            let scaled: Vec<f64> = values.iter().map(|value| value * factor).collect();
            let other = trend(&late, &scaled, &options).unwrap();
            assert!((other.slope() / factor - fit.slope()).abs() < 1e-10);
            assert!((other.line()[60] / factor - fit.line()[60]).abs() < 1e-8);
            assert!((other.p_value() - fit.p_value()).abs() < 1e-9);
        }
    }
}

#[test]
fn only_cells_with_long_gaps_are_marked_as_extrapolated() {
    let mut series = vec![Random::new(11).climate(480, 12, 0.0); 5];
    for (own, gap) in series
        .iter_mut()
        .zip([0..23, 0..24, 100..146, 100..147, 456..480])
    {
        own[gap].fill(f64::NAN);
    }
    let cells = kernel(480, &TrendOptions::new().period(12)).fit_cells(&block(&series), 5);
    let marks: Vec<bool> = cells.iter().map(|cell| cell.extrapolated).collect();
    assert_eq!(marks, [false, true, false, true, true]);
}

#[test]
fn least_squares_on_paper() {
    // Each phase rises by 2 and by 4 in a year; the residuals are ½, −½, −½, ½.
    let options = TrendOptions::new().method(TrendMethod::Ols).period(2);
    let fit = trend(&[0.0, 0.5, 1.0, 1.5], &[0.0, 10.0, 2.0, 14.0], &options).unwrap();
    assert_eq!(
        (fit.slope(), fit.stderr(), fit.n_effective()),
        (3.0, 1.0, 3.0)
    );
    assert!((fit.p_value() - (1.0 - 4.0 * 3f64.atan() / TAU)).abs() < 1e-12);
    assert_eq!(fit.component(), [4.75, 5.25, 6.75, 9.25]);
    assert_eq!(fit.line(), [4.25, 5.75, 7.25, 8.75]);
}

#[test]
fn mann_kendall_with_ties_on_paper() {
    // 11 pairs rise, 2 fall and 2 are tied: the score is 9, its variance (6·5·17 − 2·2·1·9) / 18.
    let values = [1.0, 2.0, 1.0, 3.0, 2.0, 4.0];
    let fit = trend(
        &years(6, 1),
        &values,
        &TrendOptions::new().method(TrendMethod::Sen),
    )
    .unwrap();
    let z = (9.0 - 1.0) / (474.0f64 / 18.0).sqrt();
    assert!((fit.p_value() - statrs::function::erf::erfc(z / 2f64.sqrt())).abs() < 1e-12);
    assert_eq!(
        (fit.slope(), fit.intercept(), fit.n_effective()),
        (0.5, 0.75, 6.0)
    );
    assert_eq!(fit.component(), values);
}

#[test]
fn about_one_trendless_red_series_in_twenty_is_significant() {
    let monthly = TrendOptions::new().period(12).robust(false);
    let annual = TrendOptions::new().period(1).method(TrendMethod::Sen);
    let cases = [
        (&monthly, 480, 0.0),
        (&monthly, 480, 0.5),
        (&monthly, 480, 0.9),
        (&annual, 100, 0.0),
        (&annual, 100, 0.4),
    ];
    for (options, steps, lag1) in cases {
        let mut random = Random::new(10);
        let series: Vec<_> = (0..2000).map(|_| random.red_noise(steps, lag1)).collect();
        let cells = kernel(steps, options).fit_cells(&block(&series), 2000);
        let rate = cells.iter().filter(|cell| cell.p_value < 0.05).count() as f64 / 2000.0;
        assert!(
            (0.03..0.08).contains(&rate),
            "{rate} of {steps} steps at lag-1 {lag1}"
        );
    }
}

#[test]
fn the_share_of_valid_steps_is_a_lower_bound() {
    let mut values = vec![f64::NAN; 100];
    values[..7].copy_from_slice(&years(7, 1));
    let fit = |share| {
        trend(
            &years(100, 1),
            &values,
            &TrendOptions::new().min_valid(share),
        )
    };
    assert_eq!(fit(0.07).unwrap().n_valid(), 7);
    assert_eq!(fit(0.071).unwrap_err().kind(), ErrorKind::TooShort);
}

#[test]
fn bad_input_gets_a_typed_error() {
    let kind = |years: &[f64], steps, options: TrendOptions| {
        trend(years, &vec![1.0; steps], &options)
            .unwrap_err()
            .kind()
    };
    let new = TrendOptions::new;
    assert_eq!(kind(&years(5, 1), 4, new()), ErrorKind::Mismatch);
    assert_eq!(kind(&[], 0, new()), ErrorKind::TooShort);
    assert_eq!(
        kind(&years(23, 12), 23, new().period(12)),
        ErrorKind::TooShort
    );
    assert_eq!(
        kind(&years(23, 12), 23, new().period(usize::MAX)),
        ErrorKind::TooShort
    );
    assert_eq!(
        kind(&years(5001, 1), 5001, new().method(TrendMethod::Sen)),
        ErrorKind::Limit
    );
    for times in [
        [0.0, 1.0, 1.0],
        [2.0, 1.0, 0.0],
        [0.0, f64::NAN, 2.0],
        [0.0, 1.0, f64::INFINITY],
    ] {
        assert_eq!(kind(&times, 3, new()), ErrorKind::InvalidArgument);
    }
    for options in [
        new().period(0),
        new().period(12).method(TrendMethod::Sen),
        new().period(12).stl(StlOptions::new().seasonal_window(4)),
        new().min_valid(f64::NAN),
        new().fdr(1.0),
        new().per(Per::Years(0.0)),
    ] {
        assert_eq!(
            kind(&years(48, 12), 48, options),
            ErrorKind::InvalidArgument
        );
    }
    assert!(line_fit(&[1.0; 3], &[1.0, 2.0, 3.0]).is_err());
    assert!(fdr_threshold(&[1.5], 0.1).is_err());
    assert_eq!(fdr_threshold(&[f64::NAN], 0.1).unwrap(), None);
}

#[test]
fn sparse_and_extreme_series_never_panic() {
    for seed in 0..400 {
        let mut random = Random::new(seed);
        let (period, gaps) = (random.pick(&[1, 2, 3, 12]), random.pick(&[0.0, 0.5, 0.9]));
        let steps = random.below(90);
        let mut values = random.climate(steps, period, gaps);
        let extremes = random.chance(0.5);
        for value in &mut values {
            if extremes && random.chance(0.3) {
                *value = random.pick(&[f64::MAX, f64::MIN, 0.0, 5e-324, f64::INFINITY]);
            }
        }
        let stl = StlOptions::new().seasonal_window(random.pick(&[3, 7, usize::MAX]));
        let method = random.pick(&[
            TrendMethod::Stl,
            TrendMethod::Stl,
            TrendMethod::Ols,
            TrendMethod::Sen,
        ]);
        let options = TrendOptions::new()
            .method(method)
            .period(period)
            .min_valid(0.0)
            .stl(stl);
        if let (Ok(fit), false) = (trend(&years(steps, period), &values, &options), extremes) {
            assert!(
                fit.slope().is_finite() && (0.0..=1.0).contains(&fit.p_value()),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_trend_options_win_over_those_of_stl_in_any_order() {
    let stl = || StlOptions::new().period(4).robust(true);
    let options = TrendOptions::new().robust(false).period(12).stl(stl());
    assert_eq!(
        (options.is_robust(), options.given_period()),
        (false, Some(12))
    );
    let options = TrendOptions::new().stl(stl());
    assert_eq!(
        (options.is_robust(), options.given_period()),
        (true, Some(4))
    );
}

#[test]
fn names_read_back_and_errors_list_the_choices() {
    for per in [
        Per::Day,
        Per::Month,
        Per::Year,
        Per::Decade,
        Per::Years(2.5),
    ] {
        assert_eq!(per.to_string().parse::<Per>().unwrap(), per);
    }
    for text in [
        "week", "", "0years", "-3years", "infyears", "nanyears", "30",
    ] {
        assert!(
            text.parse::<Per>()
                .unwrap_err()
                .to_string()
                .contains("decade")
        );
    }
    assert!(
        "loess"
            .parse::<TrendMethod>()
            .unwrap_err()
            .to_string()
            .contains("stl, ols or sen")
    );
}
