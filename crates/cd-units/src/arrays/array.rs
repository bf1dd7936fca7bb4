//! A labelled array with a unit.

use std::fmt;

use cd_array::ndarray::{ArrayD, ArrayView, Dimension};
use cd_array::{DataArray, Reducer, Result, Rolling, bail};

use super::UnitMap;
use super::convert::{Change, convert_coord, unit_of};
use crate::algebra::UnitSystem;
use crate::quantity::ToQuantity;
use crate::registry::UnitRegistry;
use crate::temperature::Temperature;
use crate::typed::{self, TypedQuantity};
use crate::unit::Unit;

/// A [`DataArray`] whose unit is checked and carried through each operation.
///
/// It comes from [`Quantify`](crate::Quantify). An unread array stays unread.
///
/// ```
/// use cd_array::DataArray;
/// use cd_units::{Quantify, UnitMap};
///
/// let air = DataArray::new("air", ["level"], vec![15.0, -20.0])?
///     .with_axis("level", vec![1000.0, 500.0])?
///     .quantify_with(UnitMap::new().values("degC").with("level", "hPa"))?;
/// let cooling = (&air - &air.sel("level", "1 bar")?)?.convert("degF")?;
/// assert_eq!(cooling.magnitude().to_vec::<f64>()?, [0.0, -63.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
///
/// # Arithmetic
///
/// `+`, `-`, `*` and `/` take a reference on the left, and on the right another or anything that
/// is [`ToQuantity`]; a bare number is dimensionless. Dimensions match by name, and the right
/// side's coordinates are first converted to the units of the left's. A sum is in the left side's
/// unit, and fails if the sides measure different things. Dates and logarithmic units are refused.
///
/// | Temperatures | Result |
/// |---|---|
/// | on scale − on scale, difference ± difference | a difference |
/// | on scale ± difference, difference + on scale | on scale, in that side's unit |
/// | on scale + on scale, and products with one | only in a unit that starts at absolute zero |
/// | difference − on scale | an error |
#[derive(Clone, Debug)]
pub struct QuantifiedArray {
    /// Its attributes always state `unit`, and lead to `temperature`.
    pub(super) array: DataArray,
    pub(super) unit: Unit,
    pub(super) temperature: Temperature,
    pub(super) registry: UnitRegistry,
}

impl QuantifiedArray {
    /// From an array whose attributes state `unit` already.
    pub(super) fn labelled(mut array: DataArray, unit: Unit, registry: &UnitRegistry) -> Self {
        let temperature = Temperature::of(array.name(), array.attrs(), &unit);
        if unit.is_temperature() && temperature == Temperature::Difference {
            temperature.declare(array.attrs_mut());
        }
        Self {
            array,
            unit,
            temperature,
            registry: registry.clone(),
        }
    }

    /// New values, whose attributes do not yet state their unit.
    pub(super) fn derived(&self, array: DataArray, unit: Unit, temperature: Temperature) -> Self {
        let array = array.with_attr("units", unit.to_string());
        Self {
            unit,
            ..self.with_array(array)
        }
        .assume_temperature(temperature)
    }

    /// Other values of the same quantity, with its attributes.
    pub(super) fn with_array(&self, array: DataArray) -> Self {
        Self {
            array,
            unit: self.unit.clone(),
            temperature: self.temperature,
            registry: self.registry.clone(),
        }
    }

    /// An array of `uom` quantities, in base units. Fails unless `dims` names each axis.
    pub fn from_uom<Q: TypedQuantity, D: Dimension>(
        name: impl Into<String>,
        dims: impl IntoIterator<Item = impl Into<String>>,
        values: ArrayView<'_, Q, D>,
    ) -> Result<Self> {
        let (unit, temperature) = typed::unit_of::<Q>()?;
        let array = DataArray::new(name, dims, values.map(|quantity| quantity.in_base()))?;
        let array = array.with_attr("units", unit.to_string());
        Ok(Self {
            array,
            unit,
            temperature,
            registry: UnitRegistry::default(),
        }
        .assume_temperature(temperature))
    }

    /// Reads all values as `uom` quantities. It fails as [`Quantity::to_uom`](crate::Quantity::to_uom) does.
    pub fn to_uom<Q: TypedQuantity>(&self) -> Result<ArrayD<Q>> {
        let conversion = typed::conversion::<Q>(&self.unit, self.temperature)?;
        Ok(self
            .array
            .to_array::<f64>()?
            .mapv(|value| Q::from_base(conversion.apply(value))))
    }

    /// The unit of the values.
    pub fn units(&self) -> &Unit {
        &self.unit
    }

    /// The unit of the coordinate `name`. Fails if it has none that can be read.
    pub fn coord_units(&self, name: &str) -> Result<Unit> {
        unit_of(name, self.array.require_coord(name)?)
    }

    /// The numbers, with their name, dimensions, coordinates and attributes.
    pub fn magnitude(&self) -> &DataArray {
        &self.array
    }

    /// The plain array, ready to be saved: its attributes hold all that quantifying it again needs.
    pub fn dequantify(self) -> DataArray {
        self.array
    }

    /// What the temperature in the unit stands for, if there is one in it.
    pub fn temperature(&self) -> Option<Temperature> {
        self.unit.involves_temperature().then_some(self.temperature)
    }

    /// Says what the temperature in the unit stands for, and leaves the numbers as they are.
    #[must_use]
    pub fn assume_temperature(mut self, temperature: Temperature) -> Self {
        if self.unit.involves_temperature() {
            self.temperature = temperature;
            temperature.declare(self.array.attrs_mut());
        }
        self
    }

    /// The array under another name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self {
            array: self.array.with_name(name),
            ..self
        }
    }

    /// Converts the values, coordinates, or both. Bounds follow their coordinate.
    ///
    /// It assumes and fails as [`convert_units`](crate::convert_units) does. It also fails rather
    /// than add an offset to a temperature that is [`Unknown`](Temperature::Unknown).
    #[doc(alias = "to")]
    pub fn convert(&self, units: impl Into<UnitMap>) -> Result<Self> {
        let units = units.into();
        units.check([&self.array].into_iter())?;
        let converted = self.with_array(convert_coords(&self.array, &units, &self.registry)?);
        match units.of_values(self.array.name(), &self.registry)? {
            Some(target) => converted.convert_values(&target),
            None => Ok(converted),
        }
    }

    pub(super) fn convert_values(&self, target: &Unit) -> Result<Self> {
        let name = self.array.name();
        // A bare `C` turns out to be a temperature only now.
        let understood = self.unit.understood_beside(target);
        let temperature = match understood.is_convertible_to(&self.unit) {
            true => self.temperature,
            false => Temperature::of(name, self.array.attrs(), understood),
        };
        let change = Change::new(name, &self.array, &self.unit, target, |_| temperature);
        let variable = change
            .map_err(|error| error.context(name))?
            .apply(&self.array)?;
        Ok(Self {
            unit: target.understood_beside(&self.unit).clone(),
            temperature,
            ..self.with_array(self.array.with_variable(variable))
        })
    }

    /// Converts the values to SI base units. The coordinates stay.
    pub fn to_base_units(&self) -> Result<Self> {
        self.to_system(UnitSystem::Si)
    }

    /// Converts the values to [`Unit::in_system`]. The coordinates stay.
    pub fn to_system(&self, system: UnitSystem) -> Result<Self> {
        self.convert_values(&self.unit.in_system(system)?)
    }

    /// Puts `value` in every gap. A bare number is in the array's unit, and a temperature is taken
    /// for a difference where the array is one.
    #[doc(alias = "fillna")]
    pub fn fill(&self, value: impl ToQuantity) -> Result<Self> {
        let value = value.to_quantity(&self.registry)?;
        let value = value.value_beside(&self.array, &self.unit, |_| self.temperature)?;
        Ok(self.with_array(self.array.fill(value)?))
    }

    /// [`DataArray::rolling`]. A standard deviation is a difference, a variance its square, and a sum of
    /// temperatures needs a unit that starts at absolute zero. Dates and logarithmic units have none of them.
    pub fn rolling(&self, dim: &str, window: &Rolling) -> Result<Self> {
        let temperature = match window.statistic() {
            Reducer::Mean | Reducer::Min | Reducer::Max => {
                let mut rolled = self.array.rolling(dim, window)?;
                rolled.attrs_mut().clone_from(self.array.attrs());
                return Ok(self.with_array(rolled));
            }
            _ if !self.unit.is_linear() => {
                bail!(
                    Units,
                    "values in \"{}\" have no sum or spread in that unit",
                    self.unit
                )
            }
            Reducer::Std => Temperature::Difference,
            Reducer::Variance => {
                let std = self.array.rolling(dim, window)?.map(f64::sqrt)?;
                return self
                    .derived(std, self.unit.clone(), Temperature::Difference)
                    .powi(2);
            }
            _ => self.require_true_zero().map(|()| self.temperature)?,
        };
        Ok(self.derived(
            self.array.rolling(dim, window)?,
            self.unit.clone(),
            temperature,
        ))
    }
}

/// `array` with those of its coordinates converted that `units` names.
pub(super) fn convert_coords(
    array: &DataArray,
    units: &UnitMap,
    registry: &UnitRegistry,
) -> Result<DataArray> {
    array
        .coords()
        .try_fold(array.clone(), |result, (name, coord)| {
            match units.of_coord(name, registry)? {
                Some(target) => result.with_coord(name, convert_coord(name, coord, &target)?),
                None => Ok(result),
            }
        })
}

/// The summary of the array, whose first line and coordinates show their units.
impl fmt::Display for QuantifiedArray {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.array.fmt(f)
    }
}
