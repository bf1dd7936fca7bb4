//! The span of time that a slope is reported per.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail};

/// The span of time that a slope is reported per.
///
/// ```
/// use cd_stats::Per;
///
/// assert_eq!("30years".parse::<Per>()?, Per::Years(30.0));
/// assert_eq!(Per::Years(30.0).to_string(), "30 years");
/// assert_eq!(Per::Day.years(360.0), 1.0 / 360.0);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Per {
    /// One day.
    Day,
    /// A twelfth of a year.
    Month,
    /// One year of the data's calendar.
    Year,
    /// Ten years.
    #[default]
    Decade,
    /// A positive number of years.
    Years(f64),
}

impl Per {
    /// The span in years, by which a slope per year is multiplied.
    pub fn years(self, days_per_year: f64) -> f64 {
        match self {
            Self::Day => 1.0 / days_per_year,
            Self::Month => 1.0 / 12.0,
            Self::Year => 1.0,
            Self::Decade => 10.0,
            Self::Years(years) => years,
        }
    }

    pub(super) fn is_valid(self) -> bool {
        !matches!(self, Self::Years(years) if !(years.is_finite() && years > 0.0))
    }
}

impl FromStr for Per {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_ascii_lowercase();
        let per = match lower.strip_suffix('s').unwrap_or(&lower) {
            "day" => Some(Self::Day),
            "month" => Some(Self::Month),
            "year" => Some(Self::Year),
            "decade" => Some(Self::Decade),
            other => (other.strip_suffix("year"))
                .and_then(|count| count.trim().parse().ok())
                .map(Self::Years),
        };
        match per {
            Some(per) if per.is_valid() => Ok(per),
            _ => bail!(
                InvalidArgument,
                "a slope cannot be given per '{text}'; choose day, month, year, decade \
                 or a number of years such as 30years"
            ),
        }
    }
}

impl fmt::Display for Per {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Day => f.pad("day"),
            Self::Month => f.pad("month"),
            Self::Year | Self::Years(1.0) => f.pad("year"),
            Self::Decade => f.pad("decade"),
            Self::Years(years) => f.pad(&format!("{years} years")),
        }
    }
}
