//! Anomalies, resampling, detrending, running means and indices.

use super::{run, samples, summary};

#[test]
fn a_base_period_outside_the_selected_dates_is_still_used() {
    let folder = samples();
    let of = |words: &str| summary(folder.path(), words);
    let point = "navy_winds.nc --lat 0 --lon 180";
    of(&format!("anomaly {point} --base 1970..1987 -o all.nc"));
    let alone = of(&format!("anomaly {point} --base 1970..1987 --time 1991-03"));
    assert_eq!(alone["range"], of("map all.nc --time 1991-03")["range"]);
    assert_eq!(alone["base"], "1982..1987");
    assert!(alone["notes"].to_string().contains("cover only 1982-01"));
    let covered = of(&format!("anomaly {point} --base 1982..1992 --season jja"));
    assert!(!covered["notes"].to_string().contains("cover only"));
}

#[test]
fn detrended_years_have_no_trend_and_a_running_mean_loses_its_ends() {
    let folder = samples();
    let of = |words: &str| summary(folder.path(), words);
    let winters =
        of("resample navy_winds.nc --lat 0 --lon 180 --to season --season ndjfm -o winters.nc");
    assert_eq!(winters["steps"], 10);
    of("detrend winters.nc -o level.nc");
    let slope = |file: &str| {
        of(&format!("trend {file}"))["slope"]
            .as_f64()
            .unwrap()
            .abs()
    };
    assert!(slope("level.nc") < 1e-9 && slope("winters.nc") > 1e-3);
    assert_eq!(of("rolling winters.nc --window 5years")["missing"], 4);
}

#[test]
fn an_index_takes_a_negative_threshold_and_refuses_what_it_cannot_use() {
    let folder = samples();
    let rows = (1..=12).flat_map(|month| {
        (1..=30).map(move |day| format!("2001-{month:02}-{day:02},{}\n", 240 + day))
    });
    std::fs::write(
        folder.path().join("air.csv"),
        format!("date,air\n{}", rows.collect::<String>()),
    )
    .unwrap();
    let input = "air.csv --calendar 360_day --assume-units K";
    let cold = summary(
        folder.path(),
        &format!("index days-below {input} --threshold -20degC"),
    );
    assert_eq!(
        (&cold["index"], &cold["range"]["max"]),
        (&"days_below".into(), &156.0.into())
    );
    for (words, status, cause) in [
        (format!("index days-below {input}"), 2, "needs a threshold"),
        (format!("index frost {input}"), 2, "Rx5day"),
        (format!("index TXx {input} --base 2001"), 2, "percentile"),
        (
            "index days-above navy_winds.nc --threshold 5".to_owned(),
            1,
            "monthly",
        ),
    ] {
        let (got, _, error) = run(folder.path(), &words);
        assert!(got == status && error.contains(cause), "{words}: {error}");
    }
}

#[test]
fn a_total_takes_the_units_of_the_rate_or_of_the_amount() {
    let folder = tempfile::tempdir().unwrap();
    let rows = (1..=30).map(|day| format!("2001-04-{day:02},0.0001\n"));
    std::fs::write(
        folder.path().join("rain.csv"),
        format!("date,rain\n{}", rows.collect::<String>()),
    )
    .unwrap();
    for (work, units) in [
        ("resample --to month --stat total", "mm/day"),
        ("resample --to month --stat total", "mm"),
        ("reduce --by time=int", "mm"),
    ] {
        let words = format!("{work} rain.csv --assume-units kg/m2/s --units {units}");
        let total = summary(folder.path(), &words);
        let value = total["range"]["max"].as_f64().or(total["value"].as_f64());
        assert!((value.unwrap() - 259.2).abs() < 1e-9, "{total}");
    }
}
