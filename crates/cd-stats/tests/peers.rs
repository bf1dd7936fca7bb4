//! The kernels against numbers from statsmodels and SciPy, which `fixtures/kernels.py` stored.

use cd_stats::{Method, StlOptions, TrendOptions, fdr_threshold, stl, trend};
use serde_json::Value;

fn cases(group: &str) -> Vec<Value> {
    let all: Value = serde_json::from_str(include_str!("fixtures/kernels.json")).unwrap();
    all[group].as_array().unwrap().clone()
}

fn floats(list: &Value) -> Vec<f64> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|value| value.as_f64().unwrap_or(f64::NAN))
        .collect()
}

fn count(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn years(case: &Value) -> Vec<f64> {
    let day = |step: usize| (step as f64 * 365.25 / count(&case["period"]) as f64).floor();
    (0..floats(&case["values"]).len())
        .map(|step| day(step) / 365.25)
        .collect()
}

fn stl_options(case: &Value) -> StlOptions {
    let period = StlOptions::new().period(count(&case["period"]));
    let given = case["options"].as_object().unwrap();
    given
        .iter()
        .fold(period, |options, (name, value)| match name.as_str() {
            "robust" => options.robust(value.as_bool().unwrap()),
            "seasonal" => options.seasonal(count(value)),
            "trend" => options.trend(count(value)),
            "low_pass" => options.low_pass(count(value)),
            "seasonal_deg" => options.seasonal_degree(count(value)),
            "trend_deg" => options.trend_degree(count(value)),
            "low_pass_deg" => options.low_pass_degree(count(value)),
            "seasonal_jump" => options.seasonal_jump(count(value)),
            "trend_jump" => options.trend_jump(count(value)),
            "low_pass_jump" => options.low_pass_jump(count(value)),
            "inner_iter" => options.inner_passes(count(value)),
            "outer_iter" => options.outer_passes(count(value)),
            _ => panic!("unknown option {name}"),
        })
}

#[track_caller]
fn assert_matches(index: usize, expected: &Value, found: &[(&str, f64)], tolerance: f64) {
    for &(name, found) in found {
        let expected = expected[name].as_f64().unwrap();
        assert!(
            (found - expected).abs() <= tolerance * expected.abs() + f64::MIN_POSITIVE,
            "case {index}: {name} is {found}, not {expected}"
        );
    }
}

#[test]
fn components_equal_those_of_statsmodels() {
    for (index, case) in cases("stl").iter().enumerate() {
        let fit = stl(&floats(&case["values"]), &stl_options(case)).unwrap();
        for (name, found) in [
            ("trend", fit.trend()),
            ("seasonal", fit.seasonal()),
            ("weights", fit.weights()),
        ] {
            for (step, expected) in floats(&case["steps"]).into_iter().zip(floats(&case[name])) {
                let found = found[step as usize];
                assert!(
                    (found - expected).abs() < 1e-9,
                    "case {index}: {name}[{step}] is {found}, not {expected}"
                );
            }
        }
    }
}

#[test]
fn stl_slopes_equal_a_regression_on_the_trend_of_statsmodels() {
    for (index, case) in cases("stl").iter().enumerate() {
        let options = TrendOptions::new().stl(stl_options(case));
        let fit = trend(&years(case), &floats(&case["values"]), &options).unwrap();
        let line = fit.component_fit();
        let found = [
            ("slope", fit.slope()),
            ("intercept", fit.intercept()),
            ("slope", line.slope()),
            ("rvalue", line.r()),
        ];
        assert_matches(index, &case["line"], &found, 1e-9);
        // SciPy takes both from 1 − r², which has no digits left where the trend is a line.
        if line.r_squared() < 0.9999 {
            let found = [("stderr", line.stderr()), ("pvalue", line.p_value())];
            assert_matches(index, &case["line"], &found, 1e-7);
        }
    }
}

#[test]
fn least_squares_and_theil_sen_equal_statsmodels_and_scipy() {
    for method in [Method::Ols, Method::Sen] {
        for (index, case) in cases(&method.to_string()).iter().enumerate() {
            let options = TrendOptions::new()
                .method(method)
                .period(count(&case["period"]));
            let fit = trend(&years(case), &floats(&case["values"]), &options).unwrap();
            let found = [
                ("slope", fit.slope()),
                ("intercept", fit.intercept()),
                ("stderr", fit.stderr()),
                ("p_value", fit.p_value()),
                ("n_effective", fit.n_effective()),
            ];
            assert_matches(index, case, &found, 1e-9);
        }
    }
}

#[test]
fn false_discovery_thresholds_equal_scipy() {
    for case in cases("fdr") {
        let threshold = fdr_threshold(&floats(&case["values"]), case["rate"].as_f64().unwrap());
        assert_eq!(threshold.unwrap(), case["threshold"].as_f64());
    }
}
