//! A table, after one byte of options: it is refused, or its steps run forward and hold no infinity.

#![no_main]

use cd_cf::TimeAxis;
use cd_fuzz::CALENDARS;
use cd_io::{CsvOptions, DateOrder, DecimalMark};

fn options(bits: u8) -> CsvOptions {
    let options = CsvOptions::new().infer_missing(bits & 0x80 == 0);
    let options = match bits & 3 {
        1 => options.date_order(DateOrder::DayFirst),
        2 => options.date_order(DateOrder::MonthFirst),
        3 => options.decimal_mark(DecimalMark::Comma).missing("-1"),
        _ => options,
    };
    match CALENDARS.get(usize::from(bits >> 2 & 15)) {
        Some(&calendar) => options.calendar(calendar),
        None => options,
    }
}

libfuzzer_sys::fuzz_target!(init: cd_fuzz::format_notes(), |bytes: &[u8]| {
    let [bits, bytes @ ..] = bytes else { return };
    let Ok(table) = cd_io::fuzzing::table(bytes, &options(*bits)) else { return };
    let table = cd_cf::decode(&table, |_| true).unwrap();
    for array in cd_cf::data_variables(&table) {
        assert!(TimeAxis::of(array).unwrap().instants().is_sorted());
        assert!(!array.to_vec::<f64>().unwrap().iter().any(|value| value.is_infinite()));
    }
});
