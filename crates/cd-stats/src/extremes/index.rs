//! The indices, their names and what they are computed from.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, error};

/// A yearly index of daily data, as the Expert Team on Climate Change Detection and Indices defines it.
///
/// A wet day has at least 1 mm. It parses from names such as `days-above` and `Rx5day`, in any case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExtremeIndex {
    /// The number of days strictly above a threshold.
    DaysAbove,
    /// The number of days strictly below a threshold.
    DaysBelow,
    /// The most precipitation in one day.
    Rx1day,
    /// The most precipitation in five consecutive days, the last of which lies in the year.
    Rx5day,
    /// The precipitation of all wet days.
    Prcptot,
    /// The mean precipitation of the wet days; missing if there are none.
    Sdii,
    /// The longest spell of dry days.
    Cdd,
    /// The longest spell of wet days.
    Cwd,
    /// The highest daily maximum temperature.
    Txx,
    /// The lowest daily minimum temperature.
    Tnn,
    /// The days in spells of six or more whose maximum exceeds the calendar day's 90th percentile.
    Wsdi,
    /// The days in spells of six or more whose minimum is under the calendar day's 10th percentile.
    Csdi,
}

/// The daily quantity behind an index.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Needs {
    Anything,
    Precipitation,
    Maximum,
    Minimum,
}

use ExtremeIndex::*;

const NAMES: [(ExtremeIndex, &str); 12] = [
    (DaysAbove, "days-above"),
    (DaysBelow, "days-below"),
    (Rx1day, "Rx1day"),
    (Rx5day, "Rx5day"),
    (Prcptot, "PRCPTOT"),
    (Sdii, "SDII"),
    (Cdd, "CDD"),
    (Cwd, "CWD"),
    (Txx, "TXx"),
    (Tnn, "TNn"),
    (Wsdi, "WSDI"),
    (Csdi, "CSDI"),
];

impl ExtremeIndex {
    pub(crate) fn needs(self) -> Needs {
        match self {
            DaysAbove | DaysBelow => Needs::Anything,
            Rx1day | Rx5day | Prcptot | Sdii | Cdd | Cwd => Needs::Precipitation,
            Txx | Wsdi => Needs::Maximum,
            Tnn | Csdi => Needs::Minimum,
        }
    }

    pub(crate) fn has_threshold(self) -> bool {
        !matches!(self, Rx1day | Rx5day | Txx | Tnn)
    }

    /// Whether a day with this value is one that the index counts.
    pub(crate) fn counts(self, value: f64, threshold: f64) -> bool {
        match self {
            DaysAbove | Wsdi => value > threshold,
            DaysBelow | Csdi | Cdd => value < threshold,
            _ => value >= threshold,
        }
    }
}

impl FromStr for ExtremeIndex {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wanted = text.trim().replace('_', "-");
        let found = NAMES
            .iter()
            .find(|(_, name)| name.eq_ignore_ascii_case(&wanted));
        found.map(|(index, _)| *index).ok_or_else(|| {
            let names = NAMES.map(|(_, name)| name).join(", ");
            error!(InvalidArgument, "`{text}` is no index; choose from {names}")
        })
    }
}

impl fmt::Display for ExtremeIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = NAMES.iter().find(|(index, _)| index == self);
        f.pad(found.map_or("", |(_, name)| name))
    }
}
