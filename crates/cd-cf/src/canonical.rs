//! Completing attributes from the standard-name table.

use cd_array::{Attributes, Coordinate, DType, DataArray, Result, Variable};
use cd_units::Unit;

use crate::{Cf, StandardNames, TimeUnits, cell_methods};

/// An attribute that a standard-name table can supply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CanonicalAttribute {
    /// `units`
    Units,
    /// `grib`
    Grib,
    /// `amip`
    Amip,
    /// `description`
    Description,
}

/// The options of [`add_canonical_attributes`](crate::Accessor::add_canonical_attributes).
///
/// By default every absent attribute is added, from the embedded table.
#[derive(Clone, Debug, Default)]
pub struct CanonicalOptions<'a> {
    table: Option<&'a StandardNames>,
    overwrite: bool,
    skipped: Vec<CanonicalAttribute>,
}

impl<'a> CanonicalOptions<'a> {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the attributes from this table.
    #[must_use]
    pub fn table(self, table: &'a StandardNames) -> Self {
        Self {
            table: Some(table),
            ..self
        }
    }

    /// Replaces attributes that exist. Values are converted to the canonical units, so that they
    /// keep their meaning; where they cannot be, the label alone is replaced, with a note.
    #[must_use]
    #[doc(alias = "override")]
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Leaves this attribute alone.
    #[must_use]
    pub fn skip(mut self, attribute: CanonicalAttribute) -> Self {
        self.skipped.push(attribute);
        self
    }

    fn chosen_table(&self) -> &StandardNames {
        self.table.unwrap_or_else(|| StandardNames::embedded())
    }

    pub(crate) fn history(&self) -> String {
        format!(
            "climate-diagnostics: canonical attributes from version {} of the standard-name table",
            self.chosen_table().version()
        )
    }

    /// The attributes to give to a variable.
    fn additions(&self, variable: &Variable) -> Attributes {
        let attrs = variable.attrs();
        let mut words = attrs
            .text("standard_name")
            .unwrap_or_default()
            .split_whitespace();
        let Some(entry) = words.next().and_then(|name| self.chosen_table().get(name)) else {
            return Attributes::new();
        };
        let dated = attrs.get("calendar").is_some()
            || attrs.text("units").is_some_and(TimeUnits::is_date)
            || ["time", "forecast_reference_time", "reference_epoch"].contains(&entry.name());
        let squared = cell_methods::parse(attrs)
            .iter()
            .any(|step| ["variance", "sum_of_squares"].contains(&step.method));
        let units = match (words.next(), entry.canonical_units()) {
            _ if dated || variable.dtype() == DType::Text => None,
            (Some("status_flag"), _) | (_, None) => None,
            (Some("number_of_observations"), _) => Some("1".to_owned()),
            (_, Some(units)) if squared => Some(crate::metadata::product(&[(units, 2)])),
            (_, Some(units)) => Some(units.to_owned()),
        };
        let all = [
            (CanonicalAttribute::Units, "units", units.as_deref()),
            (CanonicalAttribute::Grib, "grib", entry.grib()),
            (CanonicalAttribute::Amip, "amip", entry.amip()),
            (
                CanonicalAttribute::Description,
                "description",
                entry.description(),
            ),
        ];
        let wanted = all.into_iter().filter(|(kind, name, _)| {
            !self.skipped.contains(kind) && (self.overwrite || attrs.text(name).is_none())
        });
        wanted
            .filter_map(|(_, name, value)| Some((name, value?)))
            .collect()
    }
}

/// `variable`, which is described by `like`, with the `additions`.
fn completed(
    name: &str,
    variable: &Variable,
    like: &Variable,
    additions: &Attributes,
) -> Result<Variable> {
    let mut variable = variable.clone();
    if let Some((own, units)) = like.attrs().text("units").zip(additions.text("units")) {
        let described = DataArray::from_variable(name, variable.clone().with_metadata_of(like));
        let alike = Unit::parse(own).and_then(|own| own.conversion_to(&Unit::parse(units)?));
        match alike {
            Ok(_) => {
                variable = described
                    .convert_units(units)?
                    .variable()
                    .clone()
                    .with_metadata_of(&variable)
            }
            Err(_) if own == units => {}
            Err(_) => log::warn!(
                "`{name}` is relabelled from `{own}` to `{units}`; its values are not converted"
            ),
        }
    }
    Ok(variable)
}

pub(crate) fn complete(array: &DataArray, options: &CanonicalOptions<'_>) -> Result<DataArray> {
    let add = |name: &str, attrs: &mut Attributes, additions: &Attributes| {
        if let (None, Some(units)) = (attrs.text("units"), additions.text("units")) {
            log::warn!("`{name}` has no units, and is taken to be in `{units}`");
        }
        for (attribute, value) in additions.iter() {
            log::info!("`{name}` gets {attribute} = {value}");
            attrs.set(attribute, value.clone());
        }
    };
    let additions = options.additions(array);
    let mut result = array.with_variable(completed(array.name(), array, array, &additions)?);
    add(array.name(), result.attrs_mut(), &additions);
    for (name, coord) in array.coords() {
        let additions = options.additions(coord);
        let mut coord: Coordinate =
            coord.try_map(|part| completed(name, part, coord, &additions))?;
        add(name, coord.attrs_mut(), &additions);
        result = result.with_coord(name, coord)?;
    }
    Ok(result)
}
