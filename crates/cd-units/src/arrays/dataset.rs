//! Several labelled arrays with units.

use std::fmt;

use cd_array::{DataArray, Dataset, Result, Rolling, bail};

use super::array::convert_coords;
use super::convert::unit_of;
use super::{QuantifiedArray, UnitMap};
use crate::algebra::UnitSystem;
use crate::quantity::ToQuantity;
use crate::registry::UnitRegistry;

/// A [`Dataset`] whose units are checked. It comes from [`Quantify`](crate::Quantify).
///
/// Variables without units that can be read, such as flags, are carried along as they are.
/// An operation along a dimension or coordinate applies to the variables that have it, and fails
/// if none has.
#[derive(Clone, Debug)]
pub struct QuantifiedDataset {
    pub(super) dataset: Dataset,
    pub(super) registry: UnitRegistry,
}

impl QuantifiedDataset {
    /// The variable `name`. Fails if there is none, or its units are absent or unknown.
    pub fn variable(&self, name: &str) -> Result<QuantifiedArray> {
        self.quantified(&self.dataset.variable(name)?)
    }

    /// Adds or replaces a variable. It fails as [`Dataset::with_variable`] does.
    pub fn with_variable(self, array: QuantifiedArray) -> Result<Self> {
        Ok(Self {
            dataset: self.dataset.with_variable(array.dequantify())?,
            ..self
        })
    }

    /// The numbers, with their names, coordinates and attributes.
    pub fn magnitude(&self) -> &Dataset {
        &self.dataset
    }

    /// The plain dataset, ready to be saved.
    pub fn dequantify(self) -> Dataset {
        self.dataset
    }

    /// [`QuantifiedArray::convert`] on the variables and coordinates that `units` names.
    #[doc(alias = "to")]
    pub fn convert(&self, units: impl Into<UnitMap>) -> Result<Self> {
        let units = units.into();
        units.check(self.dataset.variables())?;
        self.each(|array| {
            let array = convert_coords(array, &units, &self.registry)?;
            match units.of_values(array.name(), &self.registry)? {
                Some(target) => Ok(self.quantified(&array)?.convert_values(&target)?.array),
                None => Ok(array),
            }
        })
    }

    /// Converts each variable that has units to SI base units. The coordinates stay.
    pub fn to_base_units(&self) -> Result<Self> {
        self.to_system(UnitSystem::Si)
    }

    /// Converts each variable that has units to `system`. The coordinates stay.
    ///
    /// Fails if a variable's units cannot be read, since it would stay in another system.
    pub fn to_system(&self, system: UnitSystem) -> Result<Self> {
        self.each(|array| match array.attrs().text("units") {
            Some(_) => Ok(self.quantified(array)?.to_system(system)?.array),
            None => Ok(array.clone()),
        })
    }

    /// [`QuantifiedArray::fill`] on the variable `name`.
    pub fn fill(&self, name: &str, value: impl ToQuantity) -> Result<Self> {
        self.clone()
            .with_variable(self.variable(name)?.fill(value)?)
    }

    /// [`QuantifiedArray::rolling`] on each variable that has `dim`.
    pub fn rolling(&self, dim: &str, window: &Rolling) -> Result<Self> {
        self.along(dim, |array| match array.attrs().text("units") {
            Some(_) => Ok(self.quantified(array)?.rolling(dim, window)?.array),
            None => array.rolling(dim, window),
        })
    }

    /// Applies `change` to the variables that have the dimension or coordinate `name`.
    pub(super) fn along(
        &self,
        name: &str,
        change: impl Fn(&DataArray) -> Result<DataArray>,
    ) -> Result<Self> {
        let has = |array: &DataArray| {
            array.has_dim(name)
                || array
                    .coord(name)
                    .is_some_and(|coord| !coord.dims().is_empty())
        };
        if !self.dataset.variables().any(has) {
            bail!(
                UnknownName,
                "no variable of the dataset lies along `{name}`"
            );
        }
        self.each(|array| match has(array) {
            true => change(array).map_err(|error| error.context(array.name())),
            false => Ok(array.clone()),
        })
    }

    pub(super) fn each(&self, change: impl FnMut(&DataArray) -> Result<DataArray>) -> Result<Self> {
        Ok(Self {
            dataset: self.dataset.try_map(change)?,
            registry: self.registry.clone(),
        })
    }

    fn quantified(&self, array: &DataArray) -> Result<QuantifiedArray> {
        let unit = unit_of(array.name(), array)?;
        Ok(QuantifiedArray::labelled(
            array.clone(),
            unit,
            &self.registry,
        ))
    }
}

/// The summary of the dataset, with the units of each variable and coordinate.
impl fmt::Display for QuantifiedDataset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.dataset.fmt(f)
    }
}
