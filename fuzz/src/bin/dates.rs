//! Dates, alone and in ranges: one that is read is read alike once it has been written.

#![no_main]

use cd_cf::{Calendar, TimeRange};
use cd_fuzz::CALENDARS;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(calendar) = text.parse::<Calendar>() {
        assert_eq!(calendar.to_string().parse().ok(), Some(calendar));
    }
    let Ok(range) = text.parse::<TimeRange>() else {
        return;
    };
    range.to_string().parse::<TimeRange>().unwrap();
    for date in range.start().into_iter().chain(range.end()) {
        for written in [format!("{date}"), format!("{date:#}")] {
            assert_eq!(written.parse::<TimeRange>().unwrap().start(), Some(date));
        }
        for calendar in CALENDARS {
            assert!(range.contains(date, calendar));
            if let Ok(instant) = calendar.instant(date) {
                assert_eq!(calendar.date(instant), date);
            }
        }
    }
});
