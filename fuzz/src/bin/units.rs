//! A unit, and after a `|` another: each survives being written and read, as does their product.

#![no_main]

use cd_units::{Quantity, Unit, UnitSystem};

fn survives(unit: &Unit) {
    let text = unit.to_string();
    match Unit::parse(&text) {
        Ok(again) => assert_eq!(&again, unit),
        // Spelling a unit out can take it over the limits of the parser.
        Err(_) if text.len() > 256 || text.matches('(').count() > 16 => {}
        Err(error) => panic!("{error}"),
    }
    let latex = unit.to_latex();
    assert_eq!(latex.matches('{').count(), latex.matches('}').count());
}

libfuzzer_sys::fuzz_target!(init: cd_fuzz::format_notes(), |text: &str| {
    let (first, second) = text.split_once('|').unwrap_or((text, "K"));
    if let Ok(quantity) = Quantity::parse(first) {
        assert!(quantity.value().is_finite());
    }
    let Ok(first) = Unit::parse(first) else { return };
    survives(&first);
    let _ = (first.sqrt(), first.powi(-3), first.in_system(UnitSystem::Cgs));
    let Ok(second) = Unit::parse(second) else { return };
    let _ = (first.conversion_to(&second), first.per(&second));
    if let Ok(product) = first.times(&second) {
        survives(&product);
    }
});
