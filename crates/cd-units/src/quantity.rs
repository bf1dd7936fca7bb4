//! A number with an optional unit, as users type it.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail};

use crate::grammar::number_length;
use crate::unit::Unit;

/// A value such as `500hPa`. Without a unit, it is in the unit of whatever it is compared with.
///
/// ```
/// use cd_units::{Quantity, Unit};
///
/// let pascal = Unit::parse("Pa")?;
/// assert_eq!(Quantity::parse("500hPa")?.value_in(&pascal)?, 50_000.0);
/// assert_eq!(Quantity::parse("500")?.value_in(&pascal)?, 500.0);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    value: f64,
    unit: Option<Unit>,
}

impl Quantity {
    /// `value` in `unit`.
    pub fn new(value: f64, unit: Option<Unit>) -> Self {
        Self { value, unit }
    }

    /// Reads a finite number and the unit after it, if any.
    ///
    /// # Errors
    ///
    /// [`InvalidArgument`](cd_array::ErrorKind::InvalidArgument) without a number, and those of [`Unit::parse`].
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        let (number, rest) = text.split_at(number_length(text));
        let value = number.parse().ok().filter(|value: &f64| value.is_finite());
        // `1.2.3` is a slip, not 1.2 in units of 0.3.
        let Some(value) = value.filter(|_| number_length(rest) == 0) else {
            bail!(
                InvalidArgument,
                "{text:?} is not a number with an optional unit, such as 500 or 500hPa"
            );
        };
        let unit = (!rest.is_empty()).then(|| Unit::parse(rest)).transpose()?;
        Ok(Self { value, unit })
    }

    /// The number as it was given.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The unit, if one was given.
    pub fn unit(&self) -> Option<&Unit> {
        self.unit.as_ref()
    }

    /// The value in `target`. It fails as [`Unit::conversion_to`] does.
    pub fn value_in(&self, target: &Unit) -> Result<f64> {
        match &self.unit {
            Some(unit) => Ok(unit.conversion_to(target)?.apply(self.value)),
            None => Ok(self.value),
        }
    }
}

impl From<f64> for Quantity {
    fn from(value: f64) -> Self {
        Self::new(value, None)
    }
}

impl FromStr for Quantity {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.unit {
            Some(unit) => write!(f, "{} {unit}", self.value),
            None => write!(f, "{}", self.value),
        }
    }
}
