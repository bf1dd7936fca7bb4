//! Time units and two values in them: the units survive being written, and the dates exist.

#![no_main]

use cd_array::{Coordinate, Variable};
use cd_cf::{TimeAxis, TimeUnits};
use cd_fuzz::CALENDARS;

libfuzzer_sys::fuzz_target!(init: cd_fuzz::format_notes(), |text: &str| {
    let mut parts = text.split('|');
    let written = parts.next().unwrap_or_default();
    let values = [0.0, 1.5].map(|usual| parts.next().and_then(|v| v.parse().ok()).unwrap_or(usual));
    for calendar in CALENDARS {
        let Ok(units) = TimeUnits::parse(written, calendar) else { continue };
        assert!(TimeUnits::is_date(written));
        let again = TimeUnits::parse(&units.to_string(), calendar).unwrap();
        assert_eq!(again.date(0.0).ok(), units.date(0.0).ok());
        for date in values.iter().flat_map(|&value| units.date(value)) {
            assert_eq!(calendar.date(calendar.instant(date).unwrap()), date);
        }
        let stored = Variable::new(["time"], values.to_vec()).unwrap();
        let stored = stored.with_attr("units", written).with_attr("calendar", calendar.to_string());
        if let Ok(axis) = TimeAxis::from_coordinate("time", &Coordinate::from(stored)) {
            let _ = (axis.cadence().to_string(), axis.durations(), axis.places());
            let _ = (axis.elapsed_years(), axis.month_numbers(), axis.season());
            axis.to_coordinate().unwrap();
        }
    }
});
