//! To and from the quantities of `uom`, whose units are part of their types.

use std::any::TypeId;

use cd_array::{Result, bail};
use uom::si::marker::TemperatureKind;
use uom::si::{Dimension, SI};
use uom::typenum::Integer;

use crate::conversion::Conversion;
use crate::quantity::Quantity;
use crate::temperature::Temperature;
use crate::unit::Unit;
use crate::{constants, measure};

mod sealed {
    pub trait Sealed {
        /// Of mass, length, time, temperature, amount, current and luminous intensity.
        fn powers() -> [i32; 7];
        fn is_on_scale() -> bool;
        fn from_base(value: f64) -> Self;
        fn in_base(&self) -> f64;
    }
}

/// Any SI quantity of [`uom`] that holds an `f64`.
///
/// `ThermodynamicTemperature` is a point on the scale, and `TemperatureInterval` a difference.
pub trait TypedQuantity: sealed::Sealed {}

impl<D: Dimension<Kind: 'static> + ?Sized> TypedQuantity for uom::si::Quantity<D, SI<f64>, f64> {}

impl<D: Dimension<Kind: 'static> + ?Sized> sealed::Sealed for uom::si::Quantity<D, SI<f64>, f64> {
    fn powers() -> [i32; 7] {
        [
            D::M::I32,
            D::L::I32,
            D::T::I32,
            D::Th::I32,
            D::N::I32,
            D::I::I32,
            D::J::I32,
        ]
    }

    fn is_on_scale() -> bool {
        TypeId::of::<D::Kind>() == TypeId::of::<dyn TemperatureKind>()
    }

    fn from_base(value: f64) -> Self {
        constants::si(value)
    }

    fn in_base(&self) -> f64 {
        self.value
    }
}

/// The base units of `Q`, and what a temperature in them stands for.
pub(crate) fn unit_of<Q: TypedQuantity>() -> Result<(Unit, Temperature)> {
    let unit = Unit::parse(&measure::Dimension::new(Q::powers()).base_units())?;
    let temperature = match unit.is_temperature() && !Q::is_on_scale() {
        true => Temperature::Difference,
        false => Temperature::usual_for(&unit),
    };
    Ok((unit, temperature))
}

/// The conversion from `unit` to the base units of `Q`.
pub(crate) fn conversion<Q: TypedQuantity>(unit: &Unit, own: Temperature) -> Result<Conversion> {
    let (target, wanted) = unit_of::<Q>()?;
    let conversion = unit.noted_conversion_to(&target)?;
    if target.is_temperature() {
        match (own, wanted) {
            (Temperature::Difference, Temperature::OnScale) => {
                bail!(
                    Units,
                    "a difference in \"{unit}\" is a TemperatureInterval, not a ThermodynamicTemperature"
                )
            }
            (Temperature::OnScale, Temperature::Difference) => {
                bail!(
                    Units,
                    "a temperature in \"{unit}\" is a ThermodynamicTemperature, unless it is marked as a difference"
                )
            }
            _ => {}
        }
    }
    conversion.for_temperature(own, unit, &target)
}

impl Quantity {
    /// A `uom` quantity, in base units. Fails only for powers beyond 255.
    pub fn from_uom<Q: TypedQuantity>(quantity: &Q) -> Result<Self> {
        let (unit, temperature) = unit_of::<Q>()?;
        let plain = Self::new(quantity.in_base(), Some(unit));
        Ok(match temperature {
            Temperature::Difference => plain.difference(),
            _ => plain,
        })
    }

    /// This as a `uom` quantity. A number without a unit is dimensionless.
    ///
    /// Fails if `Q` measures something else, or takes a temperature for a difference or the reverse.
    ///
    /// ```
    /// use cd_units::Quantity;
    /// use cd_units::uom::si::{f64::Pressure, pressure::pascal};
    ///
    /// let level: Pressure = Quantity::parse("500 hPa")?.to_uom()?;
    /// assert_eq!(level.get::<pascal>(), 50_000.0);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn to_uom<Q: TypedQuantity>(&self) -> Result<Q> {
        let unit = self.unit_or_one()?;
        let conversion = conversion::<Q>(&unit, self.temperature(&unit))?;
        Ok(Q::from_base(conversion.apply(self.value())))
    }
}
