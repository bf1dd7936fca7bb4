//! The length of one step.

use crate::Cadence;

/// The length of one step of an even axis.
#[derive(Clone, Debug)]
pub enum Spacing {
    /// An axis without a coordinate.
    Unlabelled,
    /// An axis of dates.
    Dates {
        /// The usual step.
        cadence: Cadence,
        /// The mean step, in the calendar's years.
        years: f64,
        /// The length of such a year.
        days_per_year: f64,
    },
    /// An axis of other numbers.
    Coordinate {
        /// The step, in `units`.
        step: f64,
        /// Those of the coordinate, or `degree` for a latitude or a longitude.
        units: Option<String>,
    },
}

impl Spacing {
    /// The length of a step in the [`units`](Self::units).
    pub fn step(&self) -> f64 {
        match self {
            Self::Unlabelled => 1.0,
            Self::Dates { years, .. } => *years,
            Self::Coordinate { step, .. } => *step,
        }
    }

    /// What frequencies are counted per.
    pub fn units(&self) -> Option<&str> {
        match self {
            Self::Unlabelled => None,
            Self::Dates { .. } => Some("year"),
            Self::Coordinate { units, .. } => units.as_deref(),
        }
    }
}
