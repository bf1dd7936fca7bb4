//! Units against stored UDUNITS numbers, archive spellings and malformed text.

use cd_array::ErrorKind;
use cd_units::{Quantity, Unit, rate_units};
use proptest::prelude::*;

fn unit(text: &str) -> Unit {
    Unit::parse(text).unwrap()
}

fn convert(value: f64, source: &str, target: &str) -> f64 {
    unit(source)
        .conversion_to(&unit(target))
        .unwrap()
        .apply(value)
}

#[test]
fn conversions_equal_udunits() {
    for line in include_str!("data/udunits.tsv").lines() {
        let fields: Vec<&str> = line.split('\t').collect();
        assert!(!unit(fields[0]).respelled(), "{line}");
        assert_eq!(unit(&unit(fields[0]).to_string()), unit(fields[0]));
        for (value, want) in [(0.0, fields[2]), (3.0, fields[3])] {
            let (got, want) = (
                convert(value, fields[0], fields[1]),
                want.parse::<f64>().unwrap(),
            );
            assert!((got - want).abs() <= 1e-12 * want.abs(), "{line}: {got}");
        }
    }
}

#[test]
fn archive_spellings_become_cf_text() {
    for (written, text) in [
        ("Deg C", "degC"),
        ("DEG C", "degC"),
        ("degree C", "degC"),
        ("degrees Celsius", "degC"),
        ("degrees K", "K"),
        ("deg C per decade", "degC/(10 year)"),
        ("M/S", "m s-1"),
        ("G/KG", "g kg-1"),
        ("W/M**2", "W/m2"),
        ("KG/M2/S", "kg/m2/s"),
        ("MB", "mbar"),
        ("mb/day", "mbar/day"),
        ("hpa", "hPa"),
        ("PA", "Pa"),
        ("gpm", "m"),
        ("PSU", "1e-3"),
        ("(0 - 1)", "1"),
        ("m of water equivalent", "m"),
        ("W m⁻²", "W m-2"),
        ("m2s-1", "m2 s-1"),
        ("0.1 degC", "0.1 K @ 2731.5"),
    ] {
        assert_eq!(unit(written).to_string(), text);
        assert!(unit(written).respelled(), "{written}");
        assert!(!unit(text).respelled(), "{text}");
        assert_eq!(unit(written), unit(text));
    }
}

#[test]
fn round_factors_are_exact() {
    assert_eq!(convert(3.0, "kg m-2 s-1", "mm/day"), 259_200.0);
    assert_eq!(convert(3.0, "mm", "kg m-2"), 3.0);
    assert_eq!(convert(100.0, "degC", "degF"), 212.0);
    assert_eq!(convert(250.0, "0.1 degC", "degC"), 25.0);
}

#[test]
fn bare_letters_are_degrees_beside_a_temperature() {
    assert_eq!(convert(0.0, "C", "K"), 273.15);
    assert_eq!(convert(100.0, "C", "F"), 212.0);
    assert_eq!(convert(2.0, "C/year", "K/(10 year)"), 20.0);
    assert_eq!(convert(2.0, "C", "A s"), 2.0);
    assert!(
        unit("K")
            .conversion_to(&unit("C"))
            .unwrap()
            .assumes_degrees()
    );
    assert!(
        !unit("K")
            .conversion_to(&unit("degC"))
            .unwrap()
            .assumes_degrees()
    );
}

#[test]
fn unlike_units_are_refused_by_name() {
    for (source, target) in [
        ("K", "hPa"),
        ("kg m-3", "1"),
        ("kg", "m3"),
        ("kg m-2 s-1", "mm"),
    ] {
        let error = unit(source).conversion_to(&unit(target)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Units);
        assert!(
            error
                .to_string()
                .contains(&format!("{source:?} to {target:?}")),
            "{error}"
        );
    }
    assert!(!unit("kg m-2").is_convertible_to(&unit("mm")));
}

#[test]
fn errors_point_at_the_fault() {
    for (text, part) in [
        ("m s -1", "\"-1\" at character 5"),
        ("m2.5", "\".5\" at character 3"),
        ("kg/(m s", "\"(\" at character 4 is never closed"),
        ("m)", "\")\" at character 2"),
        ("m/", "ends too early"),
        ("m^", "needs a whole number"),
        ("m999", "too large a power"),
        ("0 m", "not a positive factor"),
        ("1e300 1e300", "out of range"),
        ("days since 1970-01-01", "a date"),
        (&"(".repeat(99), "nested too deeply"),
        (&"m ".repeat(999), "longer than"),
    ] {
        let error = Unit::parse(text).unwrap_err().to_string();
        assert!(error.contains(part), "{error}");
    }
}

#[test]
fn figures_get_typeset_units() {
    for (text, typeset) in [
        ("degrees_north", "°N"),
        ("m**2 s**-2", "m² s⁻²"),
        ("kg/(m2 s)", "kg m⁻² s⁻¹"),
        ("millibars", "mbar"),
        ("psu", "10⁻³"),
        ("1", "1"),
        ("1/s", "s⁻¹"),
        ("K/(10 km)", "K (10 km)⁻¹"),
        (&rate_units("M/S", "10 year"), "m s⁻¹ per decade"),
        (&rate_units("mm/day", "30 year"), "mm day⁻¹ per 30 years"),
        (&rate_units("", "10 year"), "per decade"),
    ] {
        assert_eq!(unit(text).to_unicode(), typeset);
    }
}

#[test]
fn quantities_split_number_from_unit() {
    let cold = Quantity::parse("-20degC").unwrap();
    assert_eq!(cold.to_string(), "-20 degC");
    assert!((cold.value_in(&unit("K")).unwrap() - 253.15).abs() < 1e-12);
    assert_eq!(Quantity::parse("5e2").unwrap(), Quantity::from(500.0));
    assert_eq!(Quantity::parse("2erg").unwrap().unit(), Some(&unit("erg")));
    for text in ["", "hPa", "1.2.3", "1-2", "1e999", "nan", "5 blobs"] {
        assert!(Quantity::parse(text).is_err(), "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_is_refused_or_survives_a_round_trip(
        text in r"(m|kg|degC|mb|percent|decade|C|°|2|0\.5|-1|²|⁻|\^|\*|\.|/|\(|\)|@| | per |é){0,7}"
    ) {
        if let Ok(parsed) = Unit::parse(&text) {
            prop_assert_eq!(&unit(&parsed.to_string()), &parsed);
            prop_assert!(!parsed.to_unicode().is_empty());
        }
    }
}
