//! The kernels against numbers from statsmodels and SciPy, which `fixtures/kernels.py` stored.

use cd_array::{DataArray, ndarray::Array2};
use cd_stats::{
    Curve, CurveOptions, Parameter, Statistics, StlOptions, TrendMethod, TrendOptions,
    fdr_threshold, stl, trend,
};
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
            "seasonal" => options.seasonal_window(count(value)),
            "trend" => options.trend_window(count(value)),
            "low_pass" => options.low_pass_window(count(value)),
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
    for method in [TrendMethod::Ols, TrendMethod::Sen] {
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

#[test]
fn bounded_curves_equal_scipy() {
    for case in cases("curve") {
        let longest = case["longest"].as_f64().unwrap();
        let parameters = [
            Parameter::new("size"),
            Parameter::new("life").start(5.0).bounds(1.0..=longest),
            Parameter::new("period").bounds(5.0..=15.0),
        ];
        let wave = Curve::new(parameters, |t, p| {
            p[0] * (-t[0] / p[1]).exp() * (std::f64::consts::TAU * t[0] / p[2]).cos()
        });
        let values = floats(&case["values"]);
        let cells = Array2::from_shape_fn((40, 2), |(step, cell)| [values[step], f64::NAN][cell]);
        let array = DataArray::new("x", ["time", "cell"], cells)
            .unwrap()
            .with_axis("time", (0..40).collect::<Vec<i32>>())
            .unwrap();
        let fits = array
            .curve_fit(&["T"], &wave, &CurveOptions::new())
            .unwrap();
        let at = |field: &DataArray, cell: usize| {
            field.isel("cell", cell).unwrap().to_vec::<f64>().unwrap()
        };
        approx::assert_relative_eq!(
            &at(fits.parameters(), 0)[..],
            &floats(&case["parameters"])[..],
            max_relative = 1e-5
        );
        assert!(at(fits.parameters(), 1).iter().all(|value| value.is_nan()));
        if longest > 14.0 {
            let covariance = floats(&case["covariance"]);
            approx::assert_relative_eq!(
                &at(fits.covariance(), 0)[..],
                &covariance[..],
                max_relative = 1e-3
            );
            approx::assert_relative_eq!(
                at(fits.stderr(), 0)[1],
                covariance[4].sqrt(),
                max_relative = 1e-4
            );
        } else {
            assert!(
                at(fits.stderr(), 0)[1].is_nan(),
                "a parameter on its bound has no error"
            );
        }
        let pooled = array
            .curve_fit(&["time"], &wave, &CurveOptions::new().pool("cell"))
            .unwrap();
        assert_eq!(
            pooled.parameters().to_vec::<f64>().unwrap(),
            at(fits.parameters(), 0)
        );
    }
}
