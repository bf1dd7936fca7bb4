//! Lengths along an axis, in its steps or in a unit.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail, error};
use cd_cf::internal::Spacing;
use cd_units::{Quantity, Unit};

/// A length along an axis: the period of a wave, or the width of a window.
///
/// A plain number counts steps. On a time axis, a year is the calendar's own (365.25 days in the
/// real ones) and a month is a twelfth of it. On any other, a unit is converted to the coordinate's.
///
/// ```
/// use cd_spectral::Period;
///
/// assert_eq!("10years".parse::<Period>()?, Period::years(10.0));
/// assert_eq!("24".parse::<Period>()?, Period::steps(24.0));
/// assert_eq!("500km".parse::<Period>()?.to_string(), "500 km");
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    count: f64,
    measure: Measure,
}

#[derive(Clone, Debug, PartialEq)]
enum Measure {
    Steps,
    Years,
    Months,
    Days,
    Other(Box<Unit>),
}

impl Period {
    /// A number of steps, which need not be whole.
    pub fn steps(count: f64) -> Self {
        Self {
            count,
            measure: Measure::Steps,
        }
    }

    /// A number of the calendar's years.
    pub fn years(count: f64) -> Self {
        Self {
            count,
            measure: Measure::Years,
        }
    }

    /// A number of twelfths of the calendar's year.
    pub fn months(count: f64) -> Self {
        Self {
            count,
            measure: Measure::Months,
        }
    }

    /// A number of days.
    pub fn days(count: f64) -> Self {
        Self {
            count,
            measure: Measure::Days,
        }
    }

    fn check(&self) -> Result<()> {
        if !(self.count > 0.0 && self.count.is_finite()) {
            bail!(
                InvalidArgument,
                "a period must be above zero, and {self} is not"
            );
        }
        Ok(())
    }

    pub(crate) fn in_steps(&self, spacing: &Spacing) -> Result<f64> {
        self.check()?;
        let steps = match (&self.measure, spacing) {
            (Measure::Steps, _) => self.count,
            (Measure::Years, Spacing::Dates { years, .. }) => self.count / years,
            (Measure::Months, Spacing::Dates { years, .. }) => self.count / (12.0 * years),
            (
                _,
                Spacing::Dates {
                    years,
                    days_per_year,
                    ..
                },
            ) => self.in_units("day")? / (years * days_per_year),
            (
                _,
                Spacing::Coordinate {
                    step,
                    units: Some(units),
                },
            ) => self.in_units(units)? / step,
            _ => bail!(
                Unsupported,
                "the axis has no units to measure {self} in; give a number of steps"
            ),
        };
        // Ten years of monthly steps are 120, not a rounding error more.
        let whole = (steps - steps.round()).abs() < 1e-9 * steps;
        Ok(if whole { steps.round() } else { steps })
    }

    fn in_units(&self, units: &str) -> Result<f64> {
        let own = match &self.measure {
            Measure::Other(unit) => (**unit).clone(),
            _ => Unit::parse(self.noun())?,
        };
        let fitting = Unit::parse(units)
            .ok()
            .filter(|to| own.is_convertible_to(to));
        let to = fitting.ok_or_else(|| {
            error!(
                Unsupported,
                "{self} is no length along an axis in `{units}`; give a fitting unit, or a number of steps"
            )
        })?;
        Ok(own.difference_conversion_to(&to)?.apply(self.count))
    }

    fn noun(&self) -> &'static str {
        match self.measure {
            Measure::Years => "year",
            Measure::Months => "month",
            Measure::Days => "day",
            _ => "step",
        }
    }
}

/// What to add to the error for a period that the steps are too long for.
pub(crate) fn advice(spacing: &Spacing) -> &'static str {
    match spacing {
        Spacing::Dates { years, .. } if *years == 1.0 => {
            "; there is one step a year, so if these are the means of a season, filter all months and select the season from the result"
        }
        _ => "",
    }
}

impl From<f64> for Period {
    fn from(steps: f64) -> Self {
        Self::steps(steps)
    }
}

impl From<usize> for Period {
    fn from(steps: usize) -> Self {
        Self::steps(steps as f64)
    }
}

impl From<i32> for Period {
    fn from(steps: i32) -> Self {
        Self::steps(steps.into())
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.measure {
            Measure::Other(unit) => write!(f, "{} {unit}", self.count),
            _ if self.count == 1.0 => write!(f, "1 {}", self.noun()),
            _ => write!(f, "{} {}s", self.count, self.noun()),
        }
    }
}

impl FromStr for Period {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let number = text.trim_end_matches(char::is_alphabetic);
        let word = text[number.len()..].to_lowercase();
        let period = match (number.trim().parse::<f64>(), word.as_str()) {
            (Ok(count), "" | "step" | "steps") => Self::steps(count),
            (Ok(count), "y" | "yr" | "yrs" | "year" | "years") => Self::years(count),
            (Ok(count), "decade" | "decades") => Self::years(10.0 * count),
            (Ok(count), "mo" | "mon" | "month" | "months") => Self::months(count),
            (Ok(count), "d" | "day" | "days") => Self::days(count),
            _ => match Quantity::parse(text).map(|q| (q.value(), q.units().cloned())) {
                Ok((count, Some(unit))) => Self {
                    count,
                    measure: Measure::Other(Box::new(unit)),
                },
                _ => bail!(
                    InvalidArgument,
                    "`{text}` is no period; write it as 10years, 18months, 90days, 500km or a number of steps"
                ),
            },
        };
        period.check().map(|()| period)
    }
}
