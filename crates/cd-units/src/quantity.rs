//! A number with an optional unit, as users type it.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, Variable, bail};

use crate::arrays::check_calendar;
use crate::grammar::number_length;
use crate::registry::UnitRegistry;
use crate::temperature::Temperature;
use crate::typed::TypedQuantity;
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
    is_difference: bool,
}

impl Quantity {
    /// `value` in `unit`.
    pub fn new(value: f64, unit: Option<Unit>) -> Self {
        Self {
            value,
            unit,
            is_difference: false,
        }
    }

    /// Marks the value as a difference, which converts without an offset.
    #[must_use]
    pub fn difference(self) -> Self {
        Self {
            is_difference: true,
            ..self
        }
    }

    /// Whether the value is marked as a difference.
    pub fn is_difference(&self) -> bool {
        self.is_difference
    }

    /// Reads a finite number and the unit after it, if any.
    ///
    /// # Errors
    ///
    /// [`InvalidArgument`](cd_array::ErrorKind::InvalidArgument) without a number, and those of [`Unit::parse`].
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_in(UnitRegistry::standard(), text)
    }

    fn parse_in(registry: &UnitRegistry, text: &str) -> Result<Self> {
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
        let unit = (!rest.is_empty())
            .then(|| registry.parse(rest))
            .transpose()?;
        Ok(Self::new(value, unit))
    }

    /// The number as it was given.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The unit, if one was given.
    pub fn units(&self) -> Option<&Unit> {
        self.unit.as_ref()
    }

    /// The value in `target`. It fails as [`Unit::conversion_to`] does.
    pub fn value_in(&self, target: &Unit) -> Result<f64> {
        match &self.unit {
            Some(unit) if self.is_difference => {
                Ok(unit.difference_conversion_to(target)?.apply(self.value))
            }
            Some(unit) => Ok(unit.conversion_to(target)?.apply(self.value)),
            None => Ok(self.value),
        }
    }

    /// The quantity in `target`, with a note for whatever that assumes.
    ///
    /// It fails as [`Unit::conversion_to`] does, and if a finite value has no finite counterpart.
    ///
    /// ```
    /// use cd_units::{Quantity, Unit};
    ///
    /// let warming = Quantity::parse("2 K")?.difference();
    /// assert_eq!(warming.convert(&Unit::parse("degF")?)?.to_string(), "3.6 degF");
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn convert(&self, target: &Unit) -> Result<Self> {
        let own = self.unit.as_ref().unwrap_or(target);
        let conversion = own.noted_conversion_to(target)?;
        let mut value = self.value_in(target)?;
        if self.value.is_finite() && !value.is_finite() {
            bail!(Units, "{self} has no finite value in \"{target}\"");
        }
        if conversion.is_linear() && !self.is_difference && !own.is_date() {
            // The offset is itself the difference of two origins, and carries their rounding.
            let [from, to] = [own.understood_beside(target), target.understood_beside(own)]
                .map(|unit| unit.measure);
            let origins = (from.origin.abs().max(to.origin.abs()) / to.scale).abs();
            value = without_offset_noise(
                value,
                if conversion.offset() == 0.0 {
                    0.0
                } else {
                    origins
                },
            );
        }
        let unit = Some(target.understood_beside(own).clone());
        Ok(Self {
            value,
            unit,
            is_difference: self.is_difference,
        })
    }

    /// The value among those of `variable`, which are in `unit` and stand for `temperature`.
    pub(crate) fn value_beside(
        &self,
        variable: &Variable,
        unit: &Unit,
        temperature: impl FnOnce(&Unit) -> Temperature,
    ) -> Result<f64> {
        let Some(own) = &self.unit else {
            return Ok(self.value);
        };
        check_calendar(variable.attrs(), own, unit)?;
        let mut conversion = own.noted_conversion_to(unit)?;
        if unit.is_temperature() {
            let temperature = temperature(unit);
            if self.is_difference && temperature == Temperature::OnScale {
                bail!(Units, "{self} is a difference, but a temperature is needed");
            }
            conversion =
                conversion.for_temperature(temperature, own.understood_beside(unit), unit)?;
        }
        Ok(conversion.apply(self.value))
    }

    pub(crate) fn unit_or_one(&self) -> Result<Unit> {
        self.unit.clone().map_or_else(|| Unit::parse("1"), Ok)
    }

    pub(crate) fn temperature(&self, unit: &Unit) -> Temperature {
        match self.is_difference {
            true => Temperature::Difference,
            false => Temperature::usual_for(unit),
        }
    }
}

/// The short decimal that `value` misses only because `offset` was added: 300 K is 26.85 °C.
fn without_offset_noise(value: f64, offset: f64) -> f64 {
    let doubt = 2.0 * f64::EPSILON * (value.abs() + offset.abs());
    let shorter = (0..12).filter_map(|digits| format!("{value:.digits$e}").parse().ok());
    [0.0]
        .into_iter()
        .chain(shorter)
        .find(|short: &f64| (short - value).abs() <= doubt)
        .unwrap_or(value)
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for f64 {}
    impl Sealed for &str {}
    impl Sealed for super::Quantity {}
    impl Sealed for &super::Quantity {}
    impl<Q: super::TypedQuantity> Sealed for Q {}
}

/// What may stand for one value: a [`Quantity`], text such as `"500 hPa"`, a `uom` quantity, or a
/// bare number.
pub trait ToQuantity: sealed::Sealed {
    /// The quantity, with text read by `registry`. It fails as [`Quantity::parse`] does.
    fn to_quantity(&self, registry: &UnitRegistry) -> Result<Quantity>;
}

impl ToQuantity for f64 {
    fn to_quantity(&self, _: &UnitRegistry) -> Result<Quantity> {
        Ok((*self).into())
    }
}

impl ToQuantity for &str {
    fn to_quantity(&self, registry: &UnitRegistry) -> Result<Quantity> {
        Quantity::parse_in(registry, self)
    }
}

impl ToQuantity for Quantity {
    fn to_quantity(&self, _: &UnitRegistry) -> Result<Quantity> {
        Ok(self.clone())
    }
}

impl ToQuantity for &Quantity {
    fn to_quantity(&self, _: &UnitRegistry) -> Result<Quantity> {
        Ok(Quantity::clone(self))
    }
}

impl<Q: TypedQuantity> ToQuantity for Q {
    fn to_quantity(&self, _: &UnitRegistry) -> Result<Quantity> {
        Quantity::from_uom(self)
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
