//! Physical variables by name, and how one is computed from others.

mod catalogue;
mod derive;
pub(crate) mod naming;
mod pattern;
mod variable;

use std::sync::OnceLock;

use cd_array::{Result, Variable, bail};
use cd_units::Unit;

pub use derive::Inputs;
pub use variable::CfVariable;

use crate::StandardNames;

/// Known [`CfVariable`]s, and the derivations and transformations that lead to them.
///
/// A registry is a value: clone the standard one to extend it.
///
/// ```
/// use cd_array::{DataArray, Dataset};
/// use cd_cf::{CfVariable, VariableRegistry};
///
/// let mut registry = VariableRegistry::standard().clone();
/// registry.define(CfVariable::new("ke").with_long_name("kinetic energy"))?;
/// registry.add_derivation("ke", |inputs| {
///     let (u, v) = (inputs.get_in("ua", "m s-1")?, inputs.get_in("va", "m s-1")?);
///     Ok(u.zip_with(&v, |u, v| (u * u + v * v) / 2.0)?.with_attr("units", "J kg-1"))
/// });
/// let winds = Dataset::new()
///     .with_variable(DataArray::new("UWND", ["n"], vec![3.0])?.with_attr("units", "m/s"))?
///     .with_variable(DataArray::new("VWND", ["n"], vec![400.0])?.with_attr("units", "cm/s"))?;
/// assert_eq!(registry.get(&winds, "ke")?.to_vec::<f64>()?, [12.5]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[doc(alias = "CFVariableRegistry", alias = "vreg")]
pub struct VariableRegistry {
    variables: Vec<CfVariable>,
    rules: Vec<derive::Rule>,
}

impl VariableRegistry {
    /// A registry that knows nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The usual variables of the atmosphere and the ocean under their CMIP names, with those of
    /// ERA5 and NCEP as aliases. It has no derivations; `cd-dynamics` adds the physical ones.
    pub fn standard() -> &'static Self {
        static STANDARD: OnceLock<VariableRegistry> = OnceLock::new();
        STANDARD.get_or_init(|| {
            let mut registry = Self::new();
            catalogue::variables()
                .into_iter()
                .for_each(|variable| registry.add(variable));
            registry
        })
    }

    /// Adds a variable, which takes its short name, symbol and units from its first parent where it
    /// has none. Fails if a parent is unknown, the units cannot be parsed, or a name or alias is taken.
    pub fn define(&mut self, mut variable: CfVariable) -> Result<()> {
        for name in [&variable.name].into_iter().chain(&variable.aliases) {
            self.check_free(name)?;
        }
        for parent in &mut variable.parents {
            *parent = self.variable(parent)?.name.clone();
        }
        variable.standard_units().map(Unit::parse).transpose()?;
        self.add(variable);
        Ok(())
    }

    fn check_free(&self, name: &str) -> Result<()> {
        match self.by_name(name) {
            Some(taken) => bail!(
                InvalidArgument,
                "`{name}` already stands for {}",
                taken.long_name()
            ),
            None if name.is_empty() => bail!(InvalidArgument, "a variable needs a name"),
            None => Ok(()),
        }
    }

    fn add(&mut self, mut variable: CfVariable) {
        if let Some(parent) = variable
            .parents
            .first()
            .and_then(|parent| self.by_name(parent))
        {
            variable
                .short_name
                .get_or_insert_with(|| parent.short_name().to_owned());
            variable.symbol = variable.symbol.or(parent.symbol.clone());
            variable.standard_units = variable.standard_units.or(parent.standard_units.clone());
        }
        self.variables.push(variable);
    }

    /// Lets `alias` stand for the variable `name`. Fails if that is unknown, or the alias is taken.
    pub fn add_alias(&mut self, name: &str, alias: &str) -> Result<()> {
        self.check_free(alias)?;
        let name = self.variable(name)?.name.clone();
        self.variables
            .iter_mut()
            .filter(|own| own.name == name)
            .for_each(|own| own.aliases.push(alias.to_owned()));
        Ok(())
    }

    fn by_name(&self, name: &str) -> Option<&CfVariable> {
        self.variables.iter().find(|own| {
            [&own.name]
                .into_iter()
                .chain(&own.aliases)
                .any(|own| own.eq_ignore_ascii_case(name))
        })
    }

    fn by_standard_name(&self, name: &str) -> Option<&CfVariable> {
        let exact = self
            .variables
            .iter()
            .find(|own| own.standard_name() == Some(name));
        // The table is only loaded for what could be an alias in it.
        exact.or_else(|| {
            let name = Some(name).filter(|name| name.contains('_'))?;
            let entry = StandardNames::embedded().get(name)?;
            self.variables
                .iter()
                .find(|own| own.standard_name() == Some(entry.name()))
        })
    }

    fn find(&self, name: &str) -> Option<&CfVariable> {
        self.by_name(name).or_else(|| self.by_standard_name(name))
    }

    /// The variable with this name or alias, in any letter case, or else with this standard name.
    pub fn variable(&self, name: &str) -> Result<&CfVariable> {
        self.find(name).ok_or_else(|| {
            let names: Vec<&str> = self.variables().map(CfVariable::name).collect();
            cd_array::error!(
                UnknownName,
                "no variable `{name}` is defined; choose from: {}",
                names.join(", ")
            )
        })
    }

    /// The variables in the order in which they were defined.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &CfVariable> {
        self.variables.iter()
    }

    /// The variables that have `group` as a parent.
    pub fn children(&self, group: &str) -> impl Iterator<Item = &CfVariable> {
        let group = self.find(group).map(|group| &group.name);
        self.variables()
            .filter(move |own| group.is_some_and(|group| own.parents.contains(group)))
    }

    /// Whether the variable `name` is `group`, or descends from it.
    pub fn is_within(&self, name: &str, group: &str) -> bool {
        let (Some(own), Some(group)) = (self.find(name), self.find(group)) else {
            return false;
        };
        own.name == group.name
            || own
                .parents
                .iter()
                .any(|parent| self.is_within(parent, &group.name))
    }

    /// The known variable that an array or coordinate holds.
    ///
    /// A standard name decides. Without one the name counts, unless the units contradict it: a `t`
    /// in seconds is no temperature.
    pub fn identify(&self, name: &str, variable: &Variable) -> Option<&CfVariable> {
        let named = self.by_name(crate::decode::groups::split(name).1);
        let Some(standard) = variable.attrs().text("standard_name") else {
            let own = variable
                .attrs()
                .text("units")
                .and_then(|units| Unit::parse(units).ok());
            let usual = named?
                .standard_units()
                .and_then(|units| Unit::parse(units).ok());
            return named.filter(|_| {
                own.zip(usual)
                    .is_none_or(|(own, usual)| own.conversion_to(&usual).is_ok())
            });
        };
        let general = self.by_standard_name(standard)?;
        named
            .filter(|named| named.standard_name == general.standard_name)
            .or(Some(general))
    }

    /// What an array or coordinate is called: the known variable that it holds, if any, with its own
    /// `long_name` where it has one. Otherwise the long name follows its `cell_methods`, as
    /// `zonal-mean zonal wind` does.
    pub fn describe(&self, name: &str, variable: &Variable) -> CfVariable {
        let (attrs, standard) = (variable.attrs(), variable.attrs().text("standard_name"));
        // A name alone is too little to label a figure by.
        let vouched = standard.is_some() || attrs.text("units").is_some();
        let known = self
            .identify(name, variable)
            .filter(|_| vouched)
            .cloned()
            .unwrap_or_else(|| CfVariable {
                long_name: standard.map(|standard| standard.replace('_', " ")),
                standard_name: standard.map(str::to_owned),
                ..CfVariable::new(name)
            });
        match attrs
            .text("long_name")
            .filter(|&own| own != name || known.long_name.is_none())
        {
            Some(own) => known.with_long_name(own),
            None => naming::after_cell_methods(known, variable),
        }
    }
}
