//! Lagged statistics, histograms, red noise and EOFs.

mod fields;
mod matrices;
mod series;

/// The numbers under `name` in a fixture.
fn stored(fixture: &str, name: &str) -> Vec<f64> {
    let all: serde_json::Value = serde_json::from_str(fixture).unwrap();
    serde_json::from_value(all[name].clone()).unwrap()
}

/// Equal to within `tolerance`, and missing in the same places.
#[track_caller]
fn assert_close(found: &[f64], wanted: &[f64], tolerance: f64) {
    assert_eq!(found.len(), wanted.len());
    for (place, (a, b)) in found.iter().zip(wanted).enumerate() {
        assert!(
            (a - b).abs() <= tolerance || (a.is_nan() && b.is_nan()),
            "at {place}: {a} is not {b}"
        );
    }
}
