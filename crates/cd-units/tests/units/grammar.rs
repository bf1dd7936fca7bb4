//! Units against stored UDUNITS numbers, archive spellings and malformed text.

use cd_array::ErrorKind;
use cd_units::internal::rate_units;
use cd_units::{Quantity, Unit, UnitRegistry, UnitSystem};

use crate::unit;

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
fn canonical_units_of_the_standard_names_equal_udunits() {
    let rows: Vec<Vec<&str>> = include_str!("data/canonical.tsv")
        .lines()
        .map(|line| line.split('\t').collect())
        .collect();
    assert!(rows.len() > 100);
    for row in &rows {
        assert!(!unit(row[0]).respelled(), "{row:?}");
        for pair in row[1..].chunks(2) {
            let (got, want) = (
                convert(3.0, row[0], pair[0]),
                pair[1].parse::<f64>().unwrap(),
            );
            assert!(
                (got - want).abs() <= 1e-12 * want.abs(),
                "{} to {pair:?}: {got}",
                row[0]
            );
        }
        for other in &rows {
            let listed = row[3..].iter().step_by(2).any(|target| *target == other[0]);
            assert_eq!(
                unit(row[0]).is_convertible_to(&unit(other[0])),
                listed,
                "{} to {}",
                row[0],
                other[0]
            );
        }
        assert!(unit("dB").conversion_to(&unit(row[0])).is_err());
    }
    assert_eq!(convert(3.0, "dB", "decibel"), 3.0);
}

#[test]
fn dates_and_logarithms_are_no_plain_units() {
    let date = unit("days since 1970-01-01");
    assert!(date.is_date() && !date.is_time() && !unit("dB_SPL").is_pressure());
    assert_eq!(date, unit("24 h since 1970-01-01 01:00 +1"));
    assert_ne!(date, unit("days since 1970-01-02"));
    assert!(date.conversion_to(&unit("day")).is_err());
    assert!(date.times(&unit("m")).is_err() && unit("dBZ").powi(2).is_err());
    assert_eq!(convert(1000.0, "mm6 m-3", "dBZ"), 30.0);
    assert!(
        unit("dBZ")
            .conversion_to(&unit("m3"))
            .unwrap()
            .scale()
            .is_nan()
    );
    assert!(unit("dBZ").difference_conversion_to(&unit("m3")).is_err());
    assert!(
        Quantity::parse("-1 W")
            .unwrap()
            .convert(&unit("dBm"))
            .is_err()
    );
}

#[test]
fn products_gather_words_and_lose_origins() -> cd_array::Result<()> {
    for (result, text) in [
        (unit("degC/h").times(&unit("hours"))?, "K"),
        (unit("degF/day").times(&unit("day"))?, "degR"),
        (unit("K/(10 year)").times(&unit("year"))?, "0.1 K"),
        (unit("degree").times(&unit("K"))?, "degree.K"),
        (unit("km").per(&unit("km"))?, "1"),
        (unit("1/s").per(&unit("1/hPa"))?, "hPa s-1"),
        (unit("km2 h-2").sqrt()?, "km h-1"),
        (unit("J/g/10").sqrt()?, "10 m s-1"),
        (unit("degree/km").in_system(UnitSystem::Si)?, "rad m-1"),
        (
            unit("W m-2 K-1").in_system(UnitSystem::Imperial)?,
            "lb s-3 degR-1",
        ),
    ] {
        assert_eq!(result.to_string(), text);
    }
    assert!(unit("m").sqrt().is_err() && unit("m").powi(i32::MIN).is_err());
    Ok(())
}

#[test]
fn own_units_stay_in_their_registry_and_out_of_cf_text() -> cd_array::Result<()> {
    let own = UnitRegistry::standard()
        .with_unit("year", "360 day")?
        .with_unit("reaumur", "1.25 degC")?;
    assert_eq!(own.parse("kyears")?, unit("360000 day"));
    assert_eq!(
        own.parse("reaumur")?
            .conversion_to(&unit("degC"))?
            .apply(80.0),
        100.0
    );
    for text in [
        "m/year",
        "kyear-2",
        "reaumur",
        "reaumur/h",
        "years since 2000-01-01",
    ] {
        let parsed = own.parse(text)?;
        assert_eq!(unit(&parsed.to_string()), parsed);
    }
    assert!(Unit::parse("reaumur").is_err());
    for (name, definition) in [
        ("co2", "kg"),
        ("per", "m"),
        ("", "m"),
        ("echo", "dBZ"),
        ("loop", "loop"),
    ] {
        assert!(own.with_unit(name, definition).is_err(), "{name}");
    }
    Ok(())
}

#[test]
fn latex_escapes_and_raises() {
    for (text, latex) in [
        ("degC/(10 year)", r"\mathrm{{{}^{\circ}}C\ per\ decade}"),
        ("umol m-12", r"\mathrm{{\mu}mol\,m^{-12}}"),
        ("2.5e-6 %", r"\mathrm{2.5{\times}10^{-6}\,\%}"),
        ("dB_SPL", r"\mathrm{dB\_SPL}"),
    ] {
        assert_eq!(unit(text).to_latex(), latex);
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
        ("Sv", "sverdrup"),
        ("dbz", "dBZ"),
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
    for (given, celsius) in [
        ("-40 degF", -40.0),
        ("32 degF", 0.0),
        ("300 K", 26.85),
        ("1e-14 degC", 1e-14),
    ] {
        let converted = Quantity::parse(given).unwrap().convert(&unit("degC"));
        assert_eq!(converted.unwrap().value(), celsius);
    }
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
        ("m/(days since 1970-01-01)", "cannot be part of a product"),
        (
            "days since 1900-02-29",
            "\"1900-02-29\" at character 12 is not a date",
        ),
        ("days since 1582-10-10", "not a date"),
        ("days since 0-1-1", "not a date"),
        ("days since 2000-1-1 24:30", "not a date"),
        ("days since", "ends too early"),
        ("dBZ/day", "\"dBZ\" at character 1 is logarithmic"),
        ("lg(re 1 degC)", "its reference must be an amount"),
        ("lg(re)", "its reference must be an amount"),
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
    assert_eq!(Quantity::parse("2erg").unwrap().units(), Some(&unit("erg")));
    for text in ["", "hPa", "1.2.3", "1-2", "1e999", "nan", "5 blobs"] {
        assert!(Quantity::parse(text).is_err(), "{text}");
    }
}

#[test]
fn written_units_are_not_taken_for_others() {
    assert_eq!(unit("m percent").to_string(), "m %");
    for text in ["m perg", "2 perg", "m2 Perg s-1", "m Percent", "m per S"] {
        assert_eq!(unit(&unit(text).to_string()), unit(text), "{text}");
    }
}
