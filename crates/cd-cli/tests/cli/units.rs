//! `climdiag units`

use std::path::Path;

use crate::{run, summary};

#[test]
fn values_convert_with_or_without_an_offset() {
    for (arguments, printed) in [
        ("-40 degF degC", "-40 degC\n"),
        ("-1e-3 km m", "-1 m\n"),
        ("300 K degC", "26.85 degC\n"),
        ("32 degF degC", "0 degC\n"),
        ("--difference -2 K degF", "-3.6 degF\n"),
        ("1 nm m", "1e-9 m\n"),
    ] {
        let done = run(Path::new("."), &format!("units {arguments}"));
        assert_eq!(done, (0, printed.to_owned(), String::new()));
    }
}

#[test]
fn json_holds_the_value_the_units_and_what_was_assumed() {
    let facts = summary(Path::new("."), "units 3 kg/m2/s mm/day");
    assert_eq!(facts["value"], 259_200.0);
    assert_eq!(facts["units"], "mm/day");
    assert!(
        facts["notes"].to_string().contains("1000 kg m-3"),
        "{facts}"
    );
}

#[test]
fn slips_are_wrong_usage() {
    for (arguments, cause) in [
        ("1 K hPa", "different things"),
        ("1 kg/blob g", "at character 4"),
        ("nan K K", "give a number"),
        ("0 W dBm", "no finite value"),
    ] {
        let (status, out, error) = run(Path::new("."), &format!("units {arguments}"));
        assert_eq!((status, out.as_str()), (2, ""));
        assert!(
            error.contains(cause) && !error.contains("--assume-units"),
            "{error}"
        );
    }
}
