//! What a physical variable is called, and in which units it is usually given.

use cd_array::{DataArray, Result, Variable, bail};

use super::{VariableRegistry, naming};
use crate::Cf;

/// The names, symbol and usual units of a physical variable.
///
/// What is not set is taken from the first parent when the variable is
/// [defined](VariableRegistry::define).
///
/// ```
/// use cd_cf::VariableRegistry;
///
/// let wind = VariableRegistry::standard().variable("ua")?;
/// assert_eq!((wind.long_name(), wind.standard_units()), ("zonal wind", Some("m s-1")));
/// let jet = wind.after("longitude", "mean").after("latitude", "argmax");
/// assert_eq!(jet.long_name(), "latitude of maximum zonal-mean zonal wind");
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CfVariable {
    pub(super) name: String,
    pub(super) long_name: Option<String>,
    pub(super) short_name: Option<String>,
    pub(super) standard_name: Option<String>,
    pub(super) symbol: Option<String>,
    pub(super) standard_units: Option<String>,
    pub(super) aliases: Vec<String>,
    pub(super) parents: Vec<String>,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $setter:ident => $field:ident;)+) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $setter(self, text: impl Into<String>) -> Self {
            Self { $field: Some(text.into()), ..self }
        }
    )+};
}

impl CfVariable {
    /// A variable of which only the name is known.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    /// [`VariableRegistry::describe`] in the standard registry.
    pub fn of(name: &str, variable: &Variable) -> Self {
        VariableRegistry::standard().describe(name, variable)
    }

    setters! {
        /// Sets the full name, such as `zonal wind`.
        with_long_name => long_name;
        /// Sets the name that serves a whole group, such as `wind`.
        with_short_name => short_name;
        /// Sets the name in CF's table.
        with_standard_name => standard_name;
        /// Sets the symbol in formulas, such as `θ`.
        with_symbol => symbol;
        /// Sets the units in which it is usually shown.
        with_standard_units => standard_units;
    }

    /// Adds another name by which it is found.
    #[must_use]
    pub fn with_alias(mut self, alias: impl Into<String>) -> Self {
        self.aliases.push(alias.into());
        self
    }

    /// Makes it a member of the group `parent`, which is a variable too.
    #[must_use]
    pub fn with_parent(mut self, parent: impl Into<String>) -> Self {
        self.parents.push(parent.into());
        self
    }

    /// The name under which it is defined.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The full name, or else the name.
    pub fn long_name(&self) -> &str {
        self.long_name.as_deref().unwrap_or(&self.name)
    }

    /// The name for an axis that several variables share, or else the full name.
    pub fn short_name(&self) -> &str {
        self.short_name.as_deref().unwrap_or(self.long_name())
    }

    /// The name in CF's table.
    pub fn standard_name(&self) -> Option<&str> {
        self.standard_name.as_deref()
    }

    /// The symbol in formulas.
    pub fn symbol(&self) -> Option<&str> {
        self.symbol.as_deref()
    }

    /// The units in which it is usually shown.
    pub fn standard_units(&self) -> Option<&str> {
        self.standard_units.as_deref()
    }

    /// The other names by which it is found.
    pub fn aliases(&self) -> &[String] {
        &self.aliases
    }

    /// The groups that it belongs to directly.
    pub fn parents(&self) -> &[String] {
        &self.parents
    }

    /// The variable that is left after `method` was applied along `along`.
    ///
    /// `along` is `longitude`, `latitude`, `area`, `vertical`, `time` or the name of any other
    /// dimension. `method` is one of CF's cell methods, or `integral`, `anomaly`, `cumulative
    /// integral`, `cumulative mean`, `cumulative anomaly`, `argmin`, `argmax`, `argzero`, `centroid`,
    /// `timescale`, `autocorrelation` or `histogram`. Any other changes nothing. Where the result is
    /// another quantity, the standard name, symbol and units go.
    #[must_use]
    pub fn after(&self, along: &str, method: &str) -> Self {
        naming::after(self, along, method)
    }

    /// `array` in the standard units. Fails if there are none, or the array's do not convert.
    pub fn to_standard_units(&self, array: &DataArray) -> Result<DataArray> {
        match self.standard_units() {
            Some(units) => array.convert_units(units),
            None => bail!(Units, "`{}` has no standard units", self.name),
        }
    }

    /// `array` with this long name and standard name, where it has none of its own.
    pub fn annotate(&self, array: &DataArray) -> DataArray {
        let names = [
            ("long_name", &self.long_name),
            ("standard_name", &self.standard_name),
        ];
        let absent = names
            .into_iter()
            .filter(|(attribute, _)| array.attrs().text(attribute).is_none());
        absent
            .filter_map(|(attribute, text)| Some((attribute, text.as_deref()?)))
            .fold(array.clone(), |array, (attribute, text)| {
                array.with_attr(attribute, text)
            })
    }
}
