//! What the targets share.

use std::hint::black_box;

use cd_cf::Calendar;

pub const CALENDARS: [Calendar; 6] = [
    Calendar::Standard,
    Calendar::ProlepticGregorian,
    Calendar::Julian,
    Calendar::NoLeap,
    Calendar::AllLeap,
    Calendar::Day360,
];

struct Notes;

impl log::Log for Notes {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, note: &log::Record<'_>) {
        black_box(note.args().to_string());
    }

    fn flush(&self) {}
}

/// Has notes formatted and dropped. Without a logger, the code that words them would never run.
pub fn format_notes() {
    log::set_logger(&Notes).expect("there is no other logger");
    log::set_max_level(log::LevelFilter::Warn);
}
