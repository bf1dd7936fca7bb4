//! What must hold for any unit.

use cd_units::{Unit, UnitSystem};
use proptest::prelude::*;

use crate::unit;

const FACTOR: &str = r"((k|m|h|µ|)(m|g|s|K|W|Pa|mol|Hz)|degC|degF|day|year|%|degree|PVU|DU|\(10 km\))(|2|-1|\^3|\*\*-2|²)";

fn products() -> impl Strategy<Value = Unit> {
    let pattern = format!(r"(|10 |0\.25 |1e-3 ){FACTOR}(( |\.|\*|/| per ){FACTOR}){{0,3}}");
    prop::string::string_regex(&pattern)
        .unwrap()
        .prop_map(|text| unit(&text))
}

fn factor(from: &Unit, to: &Unit) -> f64 {
    assert!(from.is_convertible_to(to), "{from} to {to}");
    from.difference_conversion_to(to).unwrap().scale()
}

#[test]
fn the_deepest_brackets_change_nothing() {
    let text = format!("{}{}K{}", "(".repeat(16), "1 ".repeat(100), ")".repeat(16));
    assert_eq!(unit(&text), unit("K"));
}

#[test]
fn an_infinite_number_is_refused_even_where_it_cancels() {
    for text in ["1e390^0", "m (1e390)0", "m (K @ -1e390)"] {
        let error = Unit::parse(text).unwrap_err();
        assert!(error.to_string().contains("out of range"), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_is_refused_or_survives_a_round_trip(
        text in r"(m|kg|degC|mb|percent|decade|C|°|2|0\.5|-1|²|⁻|\^|\*|\.|/|\(|\)|@| | per |é){0,7}",
        special in r"(lg\(re |2 ln\(re:|dBZ|day since |s@)(m|s|\)|1999|-2|-30|T| |:|7|\.|Z|é){0,6}",
    ) {
        for parsed in [text, special].iter().flat_map(|text| Unit::parse(text)) {
            prop_assert_eq!(&unit(&parsed.to_string()), &parsed);
            prop_assert!(!parsed.to_unicode().is_empty());
        }
    }

    #[test]
    fn text_is_stable_and_latex_is_balanced_ascii(own in products()) {
        let again = unit(&own.to_string());
        prop_assert_eq!(&again, &own);
        prop_assert!(!again.respelled());
        prop_assert_eq!(again.to_string(), own.to_string());
        let latex = own.to_latex();
        prop_assert!(latex.is_ascii());
prop_assert_eq!(latex.matches('{').count(), latex.matches('}').count());
    }

    #[test]
    fn products_and_roots_undo_each_other(a in products(), b in products()) {
        let product = a.times(&b)?;
        prop_assert_eq!(&unit(&product.to_string()), &product);
        prop_assert!((factor(&product.per(&b)?, &a) - 1.0).abs() < 1e-12);
        prop_assert!((factor(&a.powi(2)?.sqrt()?, &a) - 1.0).abs() < 1e-12);
    }

    #[test]
    fn every_system_leads_to_the_same_base_units(own in products()) {
        let base = own.in_system(UnitSystem::Si)?;
        for system in [UnitSystem::Cgs, UnitSystem::Imperial] {
            let other = own.in_system(system)?;
            let ratio = factor(&own, &other) * factor(&other, &base) / factor(&own, &base);
            prop_assert!((ratio - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn the_first_of_the_next_month_is_a_month_away(year in 1583..3000, month in 1..=12_usize) {
        let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days = [31, 28 + i32::from(leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
        let this = unit(&format!("days since {year}-{month}-1"));
        let next = unit(&format!("days since {}-{}-1", year + i32::from(month == 12), month % 12 + 1));
        prop_assert_eq!(next.conversion_to(&this)?.offset(), f64::from(days));
    }
}
