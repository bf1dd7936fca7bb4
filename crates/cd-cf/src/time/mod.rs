//! Dates in every CF calendar, and time axes.

mod axis;
mod building;
mod cadence;
mod calendar;
mod climatology;
mod date;
mod fields;
mod range;
mod season;
mod steps;
mod units;
mod yearly;

pub use axis::TimeAxis;
pub use cadence::Cadence;
pub use calendar::Calendar;
pub use date::{DateTime, month_of_year};
pub use fields::DateField;
pub use range::TimeRange;
pub use season::Season;
pub use units::TimeUnits;

/// Milliseconds in a day. Instants count milliseconds, which spans 292 million years.
pub const DAY: i64 = 86_400_000;
