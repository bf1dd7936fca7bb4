//! From units as attributes to units that are checked.

use cd_array::{Attributes, Coordinate, DataArray, Dataset, Result, bail};

use super::{QuantifiedArray, QuantifiedDataset};
use crate::registry::UnitRegistry;
use crate::unit::Unit;

/// A [`Unit`], or text that is read by the registry of the array that it is used with.
#[derive(Clone, Debug)]
pub struct UnitOrText(Given);

#[derive(Clone, Debug)]
enum Given {
    Unit(Box<Unit>),
    Text(String),
}

impl From<&str> for UnitOrText {
    fn from(text: &str) -> Self {
        Self(Given::Text(text.into()))
    }
}

impl From<Unit> for UnitOrText {
    fn from(unit: Unit) -> Self {
        Self(Given::Unit(Box::new(unit)))
    }
}

impl From<&Unit> for UnitOrText {
    fn from(unit: &Unit) -> Self {
        unit.clone().into()
    }
}

/// Units for an array's values, and for variables and coordinates by name.
///
/// One unit or text converts into a map for the values alone.
#[derive(Clone, Debug, Default)]
pub struct UnitMap {
    /// No name stands for the values. A later entry wins.
    entries: Vec<(Option<String>, UnitOrText)>,
}

impl UnitMap {
    /// A map that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the unit of a single array's values.
    #[must_use]
    pub fn values(mut self, unit: impl Into<UnitOrText>) -> Self {
        self.entries.push((None, unit.into()));
        self
    }

    /// Sets the unit of the variable or coordinate `name`.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, unit: impl Into<UnitOrText>) -> Self {
        self.entries.push((Some(name.into()), unit.into()));
        self
    }

    pub(super) fn of_values(&self, name: &str, registry: &UnitRegistry) -> Result<Option<Unit>> {
        self.find(registry, |own| own.is_none_or(|own| own == name))
    }

    pub(super) fn of_coord(&self, name: &str, registry: &UnitRegistry) -> Result<Option<Unit>> {
        self.find(registry, |own| own == Some(name))
    }

    fn find(
        &self,
        registry: &UnitRegistry,
        fits: impl Fn(Option<&str>) -> bool,
    ) -> Result<Option<Unit>> {
        let entry = self.entries.iter().rfind(|(name, _)| fits(name.as_deref()));
        let unit = entry.map(|(_, unit)| match &unit.0 {
            Given::Unit(unit) => Ok(Unit::clone(unit)),
            Given::Text(text) => registry.parse(text),
        });
        unit.transpose()
    }

    /// Fails if a name is none of `arrays` or their coordinates, since a slip would go unseen.
    pub(super) fn check<'a>(
        &self,
        arrays: impl ExactSizeIterator<Item = &'a DataArray>,
    ) -> Result<()> {
        let single = arrays.len() == 1;
        let names =
            |array: &'a DataArray| array.coords().map(|(name, _)| name).chain([array.name()]);
        let mut known: Vec<&str> = arrays.flat_map(names).collect();
        known.sort_unstable();
        known.dedup();
        let choices = known.join(", ");
        for (name, _) in &self.entries {
            match name.as_deref() {
                None if !single => bail!(
                    InvalidArgument,
                    "name the variable that each unit is for: {choices}"
                ),
                Some(name) if !known.contains(&name) => {
                    bail!(
                        UnknownName,
                        "there is no variable or coordinate `{name}`; choose from: {choices}"
                    )
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl<U: Into<UnitOrText>> From<U> for UnitMap {
    fn from(unit: U) -> Self {
        Self::new().values(unit)
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for cd_array::DataArray {}
    impl Sealed for cd_array::Dataset {}
}

/// Turns the `units` attributes of an array or a dataset into checked units. No value is read.
pub trait Quantify: sealed::Sealed {
    /// [`QuantifiedArray`] or [`QuantifiedDataset`].
    type Quantified;

    /// Takes the units from the attributes.
    ///
    /// Fails if those of a single array are absent or unknown. Coordinates, and the variables of a
    /// dataset, may do without until their units are needed.
    fn quantify(&self) -> Result<Self::Quantified> {
        self.quantify_with(UnitMap::new())
    }

    /// Takes `units` in place of the attributes, and leaves the numbers as they are.
    ///
    /// Fails also if one of `units` cannot be read, or is for a name that does not exist.
    fn quantify_with(&self, units: impl Into<UnitMap>) -> Result<Self::Quantified> {
        self.quantify_in(UnitRegistry::standard(), units)
    }

    /// As [`quantify_with`](Self::quantify_with), reading all text, now and later, by `registry`.
    fn quantify_in(
        &self,
        registry: &UnitRegistry,
        units: impl Into<UnitMap>,
    ) -> Result<Self::Quantified>;
}

impl Quantify for DataArray {
    type Quantified = QuantifiedArray;

    fn quantify_in(
        &self,
        registry: &UnitRegistry,
        units: impl Into<UnitMap>,
    ) -> Result<QuantifiedArray> {
        let units = units.into();
        units.check([self].into_iter())?;
        let (array, unit) = labelled(self, &units, registry)?;
        let unit = unit.map_or_else(|| super::convert::unit_of(self.name(), &array), Ok)?;
        Ok(QuantifiedArray::labelled(array, unit, registry))
    }
}

impl Quantify for Dataset {
    type Quantified = QuantifiedDataset;

    fn quantify_in(
        &self,
        registry: &UnitRegistry,
        units: impl Into<UnitMap>,
    ) -> Result<QuantifiedDataset> {
        let units = units.into();
        units.check(self.variables())?;
        Ok(QuantifiedDataset {
            dataset: self.try_map(|array| Ok(labelled(array, &units, registry)?.0))?,
            registry: registry.clone(),
        })
    }
}

/// `array` with all its units as text that the standard registry reads, and the unit of its values.
fn labelled(
    array: &DataArray,
    units: &UnitMap,
    registry: &UnitRegistry,
) -> Result<(DataArray, Option<Unit>)> {
    let mut result = array.clone();
    let given = units.of_values(array.name(), registry)?;
    let unit = label(result.attrs_mut(), given, registry);
    for (name, coord) in array.coords() {
        let mut labels = Coordinate::from(coord.variable().clone());
        let unit = label(
            labels.attrs_mut(),
            units.of_coord(name, registry)?,
            registry,
        );
        if let Some(mut bounds) = coord.bounds().cloned() {
            if bounds.attrs().get("units").is_some() {
                label(bounds.attrs_mut(), unit, registry);
            }
            labels = labels.with_bounds(bounds)?;
        }
        result = result.with_coord(name, labels)?;
    }
    Ok((result, unit))
}

/// Writes the `given` unit, or respells the one that is there. Text that cannot be read stays.
fn label(attrs: &mut Attributes, given: Option<Unit>, registry: &UnitRegistry) -> Option<Unit> {
    if let Some(unit) = &given {
        attrs.set("units", unit.to_string());
        return given;
    }
    let text = attrs.text("units")?;
    let unit = registry.parse(text).ok()?;
    if unit.respelled() {
        log::warn!("the units `{text}` are read as `{unit}`");
        attrs.set("units", unit.to_string());
    }
    Some(unit)
}
