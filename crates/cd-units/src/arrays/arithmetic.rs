//! Arithmetic that carries units. [`QuantifiedArray`] gives the rules.

use std::ops::{Add, Div, Mul, Neg, Sub};

use cd_array::{DataArray, Result, Variable, bail};

use super::QuantifiedArray;
use super::indexing::with_coord_units_of;
use crate::quantity::ToQuantity;
use crate::temperature::Temperature::{Difference, OnScale, Unknown};

impl QuantifiedArray {
    /// A whole power of the values and their unit.
    pub fn powi(&self, power: i32) -> Result<Self> {
        self.require_true_zero()?;
        let unit = self.unit.powi(power)?;
        Ok(self.derived(
            self.array.map(move |value| value.powi(power))?,
            unit,
            self.temperature,
        ))
    }

    /// The square root of the values and their unit. It fails as [`Unit::sqrt`](crate::Unit::sqrt) does.
    pub fn sqrt(&self) -> Result<Self> {
        self.require_true_zero()?;
        let unit = self.unit.sqrt()?;
        Ok(self.derived(self.array.map(f64::sqrt)?, unit, self.temperature))
    }

    /// Fails where a multiple of the values would depend on where their scale starts.
    pub(super) fn require_true_zero(&self) -> Result<()> {
        if self.unit.measure.origin != 0.0 && self.temperature != Difference {
            let (name, unit) = (self.array.name(), &self.unit);
            bail!(
                Units,
                "`{name}` is in \"{unit}\", whose zero is arbitrary, so its sums and products mean nothing; convert it to base units, or mark it as a difference"
            );
        }
        Ok(())
    }

    fn scalar(&self, value: impl ToQuantity) -> Result<Self> {
        let value = value.to_quantity(&self.registry)?;
        let array = DataArray::from_variable(value.to_string(), Variable::scalar(value.value()));
        let unit = value.unit_or_one()?;
        let temperature = value.temperature(&unit);
        Ok(self.derived(array, unit, temperature))
    }

    fn zip(
        &self,
        other: &Self,
        function: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Result<DataArray> {
        // One number must not widen single precision, as a second array would.
        if other.array.dims().is_empty()
            && other.array.is_loaded()
            && other.array.coords().next().is_none()
        {
            let number = other.array.to_vec::<f64>()?[0];
            return self.array.map(move |value| function(value, number));
        }
        self.array
            .zip_with(&with_coord_units_of(&other.array, &self.array)?, function)
    }

    /// This plus `sign` times `other`.
    fn sum(&self, other: &Self, sign: f64) -> Result<Self> {
        let (a, b) = (self.array.name(), other.array.name());
        let (left, right) = (&self.unit, &other.unit);
        if !left.is_linear() || !right.is_linear() {
            bail!(
                Units,
                "`{a}` in \"{left}\" and `{b}` in \"{right}\" cannot be added or subtracted: dates and logarithmic units take no arithmetic"
            );
        }
        if !left.is_convertible_to(right) {
            bail!(
                Units,
                "`{a}` in \"{left}\" and `{b}` in \"{right}\" cannot be added or subtracted: they measure different things"
            );
        }
        let shifted = [left, right].iter().any(|unit| unit.measure.origin != 0.0);
        let (own, theirs) = (self.temperature, other.temperature);
        let temperature = match (own, theirs) {
            (_, Difference) => own,
            (OnScale, OnScale) if sign < 0.0 => Difference,
            // A compound unit such as `K m s-1` has no scale to fall off.
            _ if !shifted && !left.is_temperature() && own != theirs => Unknown,
            (Difference, OnScale) if sign < 0.0 => {
                bail!(
                    Units,
                    "the temperature `{b}` cannot be subtracted from the difference `{a}`; if it is a difference too, mark it as one"
                )
            }
            (Difference, OnScale) => {
                let scale = left.difference_conversion_to(right)?.scale();
                return Ok(self.derived(
                    self.zip(other, move |x, y| x * scale + y)?,
                    right.clone(),
                    OnScale,
                ));
            }
            _ => {
                self.require_true_zero()?;
                other.require_true_zero()?;
                if own == theirs { own } else { Unknown }
            }
        };
        let conversion = match (own, theirs) {
            (OnScale, OnScale) => right.conversion_to(left)?,
            _ => right.difference_conversion_to(left)?,
        };
        let values = self.zip(other, move |x, y| x + sign * conversion.apply(y))?;
        // What may lie on the scale must not be labelled with a zero that it does not count from.
        let unit = if own == Difference && temperature == Unknown {
            left.powi(1)?
        } else {
            left.clone()
        };
        Ok(self.derived(values, unit, temperature))
    }

    fn product(&self, other: &Self, divides: bool) -> Result<Self> {
        self.require_true_zero()?;
        other.require_true_zero()?;
        let (unit, values) = match divides {
            true => (self.unit.per(&other.unit)?, self.zip(other, f64::div)?),
            false => (self.unit.times(&other.unit)?, self.zip(other, f64::mul)?),
        };
        // A pure number leaves the unit as it was written.
        let scaled = other.unit.is_dimensionless()
            && other.unit.measure.scale == 1.0
            && !other.unit.mentions(&["rad", "sr"]);
        let unit = if scaled { self.unit.clone() } else { unit };
        let temperature = match (self.temperature(), other.temperature()) {
            (Some(own), Some(theirs)) if own != theirs => Unknown,
            (own, theirs) => own.or(theirs).unwrap_or(Unknown),
        };
        Ok(self.derived(values, unit, temperature))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operation:ident $argument:literal;)+) => {$(
        impl $trait<&QuantifiedArray> for &QuantifiedArray {
            type Output = Result<QuantifiedArray>;

            fn $method(self, other: &QuantifiedArray) -> Self::Output {
                self.$operation(other, $argument)
            }
        }

        impl<Q: ToQuantity> $trait<Q> for &QuantifiedArray {
            type Output = Result<QuantifiedArray>;

            fn $method(self, other: Q) -> Self::Output {
                self.$operation(&self.scalar(other)?, $argument)
            }
        }
    )+};
}

operators! {
    Add add sum 1.0;
    Sub sub sum -1.0;
    Mul mul product false;
    Div div product true;
}

impl Neg for &QuantifiedArray {
    type Output = Result<QuantifiedArray>;

    fn neg(self) -> Self::Output {
        self * -1.0
    }
}
