//! Computing a variable that the data do not hold.

use std::fmt;
use std::sync::Arc;

use cd_array::{DataArray, Dataset, Error, ErrorKind, Result, bail, error};

use super::{VariableRegistry, pattern};
use crate::{Cf, Keys};

/// A chain of more steps than this comes from a pattern that never ends.
const LONGEST_CHAIN: usize = 16;

type Compute = dyn Fn(&Inputs<'_>) -> Result<DataArray> + Send + Sync;

#[derive(Clone)]
pub(super) struct Rule {
    target: String,
    compute: Arc<Compute>,
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rule").field(&self.target).finish()
    }
}

/// What a derivation can draw on.
#[derive(Debug)]
pub struct Inputs<'a> {
    registry: &'a VariableRegistry,
    dataset: &'a Dataset,
    /// The variables that are being derived, the one asked for first.
    chain: Vec<String>,
    captures: Vec<String>,
}

impl Inputs<'_> {
    /// Another variable, found or derived as by [`VariableRegistry::get`].
    pub fn get(&self, name: &str) -> Result<DataArray> {
        self.registry.resolve(self.dataset, name, &self.chain)
    }

    /// As [`get`](Self::get), converted to `units`.
    pub fn get_in(&self, name: &str, units: &str) -> Result<DataArray> {
        self.get(name)?
            .convert_units(units)
            .map_err(|error| error.context(name))
    }

    /// What each `*` of the pattern stands for.
    pub fn captures(&self) -> &[String] {
        &self.captures
    }

    /// The data as they were given.
    pub fn dataset(&self) -> &Dataset {
        self.dataset
    }
}

impl VariableRegistry {
    /// Registers how to compute `target` from other variables.
    ///
    /// `target` is a name, or a pattern in which each `*` stands for any text. Of several ways to
    /// one target the latest is tried first, and the next where an input is missing.
    #[doc(alias = "register_derivation")]
    pub fn add_derivation(
        &mut self,
        target: &str,
        compute: impl Fn(&Inputs<'_>) -> Result<DataArray> + Send + Sync + 'static,
    ) {
        self.rules.push(Rule {
            target: target.to_owned(),
            compute: Arc::new(compute),
        });
    }

    /// Registers how to compute `target` from the one variable `source`.
    ///
    /// Both may be patterns, such as `*` and `*_squared`: each `*` of the source stands for what
    /// that of the target does.
    #[doc(alias = "register_transformation")]
    pub fn add_transformation(
        &mut self,
        source: &str,
        target: &str,
        compute: impl Fn(&DataArray) -> Result<DataArray> + Send + Sync + 'static,
    ) {
        let source = source.to_owned();
        self.add_derivation(target, move |inputs| {
            compute(&inputs.get(&pattern::filled(&source, inputs.captures()))?)
        });
    }

    /// The names and patterns that can be derived, in alphabetical order.
    pub fn derivable(&self) -> Vec<&str> {
        let mut targets: Vec<&str> = self.rules.iter().map(|rule| rule.target.as_str()).collect();
        targets.sort_unstable();
        targets.dedup();
        targets
    }

    /// The variable `name` of `dataset`, derived if need be.
    ///
    /// `name` is tried as a name or [CF key](Keys), then as a known variable that the data hold under
    /// another name, and then as the target of a derivation or transformation, which may call for
    /// others in turn. A derived array is called `name`. The error for a missing input or a cycle
    /// gives the chain that led to it.
    pub fn get(&self, dataset: &Dataset, name: &str) -> Result<DataArray> {
        self.resolve(dataset, name, &[])
    }

    /// As [`get`](Self::get), from one array and its coordinates.
    pub fn to_variable(&self, array: &DataArray, name: &str) -> Result<DataArray> {
        self.get(&array.clone().into(), name)
    }

    /// One name for all that mean the same variable.
    fn canonical<'a>(&'a self, name: &'a str) -> &'a str {
        self.find(name).map_or(name, |known| known.name())
    }

    fn resolve(&self, dataset: &Dataset, name: &str, chain: &[String]) -> Result<DataArray> {
        let path = || [chain, &[name.to_owned()]].concat();
        let needs = || {
            path()
                .iter()
                .map(|name| format!("`{name}`"))
                .collect::<Vec<_>>()
                .join(" needs ")
        };
        if let Some(held) = self.held(dataset, name).map_err(|error| {
            if chain.is_empty() {
                error
            } else {
                error.context(needs())
            }
        })? {
            return Ok(held);
        }
        if chain
            .iter()
            .any(|earlier| self.canonical(earlier) == self.canonical(name))
        {
            bail!(
                UnknownName,
                "{}: this is a cycle, and the data hold none of them",
                needs()
            );
        }
        if chain.len() >= LONGEST_CHAIN {
            bail!(Limit, "{}, and so on without end", needs());
        }
        let mut failures: Vec<Error> = Vec::new();
        for rule in self.rules.iter().rev() {
            let same = self.canonical(&rule.target) == self.canonical(name);
            let Some(captures) = pattern::captures(&rule.target, name).or(same.then(Vec::new))
            else {
                continue;
            };
            match (rule.compute)(&Inputs {
                registry: self,
                dataset,
                chain: path(),
                captures,
            }) {
                Ok(array) => {
                    return Ok(self
                        .find(name)
                        .map_or(array.clone(), |known| known.annotate(&array))
                        .with_name(name));
                }
                Err(error) if error.kind() == ErrorKind::UnknownName => failures.push(error),
                Err(error) => return Err(error),
            }
        }
        let held = dataset.names().collect::<Vec<_>>().join(", ");
        Err(match (&failures[..], &self.derivable()[..]) {
            ([], _) if !chain.is_empty() => error!(
                UnknownName,
                "{}, which the data ({held}) do not hold",
                needs()
            ),
            ([], []) => error!(
                UnknownName,
                "there is no variable `{name}`; choose from: {held}"
            ),
            ([], targets) => error!(
                UnknownName,
                "there is no variable `{name}`; the data hold {held}, and these can be derived: {}",
                targets.join(", ")
            ),
            _ => error!(
                UnknownName,
                "{}",
                failures
                    .iter()
                    .map(Error::to_string)
                    .collect::<Vec<_>>()
                    .join("; or ")
            ),
        })
    }

    /// The variable or coordinate that `name` means, if the data hold it.
    fn held(&self, dataset: &Dataset, name: &str) -> Result<Option<DataArray>> {
        match dataset.cf().get(name) {
            Err(error) if error.kind() == ErrorKind::UnknownName => {}
            found => return found.map(Some),
        }
        let Some(wanted) = self.find(name) else {
            return Ok(None);
        };
        let arrays = dataset
            .variables()
            .map(|array| (array.name(), array.variable()));
        let coords = dataset
            .variables()
            .flat_map(DataArray::coords)
            .map(|(name, coord)| (name, coord.variable()));
        let mut known: Vec<_> = arrays
            .chain(coords)
            .filter_map(|(name, variable)| Some((name, self.identify(name, variable)?)))
            .collect();
        // The variable itself comes before its kin: `ua` is `uas` only where there is nothing else.
        let is_general = wanted
            .standard_name()
            .is_some_and(|standard| self.by_standard_name(standard) == Some(wanted));
        let exact = known.iter().any(|(_, own)| *own == wanted);
        known.retain(|(_, own)| match exact {
            true => *own == wanted,
            false => {
                self.is_within(own.name(), wanted.name())
                    || (is_general && own.standard_name() == wanted.standard_name())
            }
        });
        let mut names: Vec<&str> = known.into_iter().map(|(name, _)| name).collect();
        names.sort_unstable();
        names.dedup();
        // A group may repeat the variables of the root.
        let root = names.clone();
        names.retain(|name| {
            name.rsplit_once('/')
                .is_none_or(|(_, own)| !root.contains(&own))
        });
        match names[..] {
            [] => Ok(None),
            [only] => dataset.cf().get(only).map(Some),
            _ => bail!(
                Ambiguous,
                "`{name}` could be any of {}; keep or name one",
                names.join(", ")
            ),
        }
    }
}
