//! Operations on arrays and datasets that take CF keys.

use cd_array::{DataArray, Dataset, Index, Label, Reducer, Result, bail};

use super::{Among, Associated, Description, KeyKind, Keys, guess, rename};
use crate::{CanonicalOptions, Flags, calculus, canonical};

/// An array or a dataset whose operations take [keys](Keys) wherever they take names.
///
/// On a dataset, an operation applies to the arrays that have its dimension or coordinate.
/// An unread array stays unread.
#[derive(Clone, Copy, Debug)]
#[doc(alias = "CFAccessor")]
pub struct Accessor<'a, T>(pub(super) &'a T);

/// Which way a derivative counts as positive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sign {
    /// The way in which the coordinate grows.
    #[default]
    AlongCoordinate,
    /// Upward: the sign is turned for pressure, depth and whatever else has `positive = down`.
    #[doc(alias = "positive_upward")]
    Upward,
}

impl<T: Keys> Accessor<'_, T> {
    /// The axes, coordinates, measures, standard names, roles, grid mappings and bounds.
    pub fn describe(&self) -> Description {
        Description::of(&self.0.arrays())
    }

    /// The variable or the coordinate that `key` means. A coordinate comes with those of the
    /// others that lie along its dimensions.
    pub fn get(&self, key: &str) -> Result<DataArray> {
        let (name, arrays) = (self.0.name_of(key)?, self.0.arrays());
        let as_array = |array: &&DataArray| {
            let labelled = array
                .with_variable(array.coord(&name)?.variable().clone())
                .with_name(&name);
            Some(if labelled.has_dim(&name) {
                labelled
            } else {
                labelled.without_coord(&name)
            })
        };
        let own = arrays
            .iter()
            .find(|array| array.name() == name)
            .map(|&array| array.clone());
        own.or_else(|| arrays.iter().find_map(as_array))
            .ok_or_else(|| cd_array::error!(UnknownName, "there is no `{name}`"))
    }

    /// The names that the variable or coordinate `key` refers to.
    #[doc(alias = "get_associated_variable_names")]
    pub fn associated(&self, key: &str) -> Result<Associated> {
        Associated::of(&self.0.arrays(), &self.0.name_of(key)?)
    }

    fn along(&self, dim: &str, change: impl Fn(&DataArray) -> Result<DataArray>) -> Result<T> {
        self.0.map_arrays(|array| {
            if array.has_dim(dim) {
                change(array)
            } else {
                Ok(array.clone())
            }
        })
    }

    fn by_coord(
        &self,
        key: &str,
        change: impl Fn(&DataArray, &str) -> Result<DataArray>,
    ) -> Result<T> {
        let name = self.0.coord_of(key)?;
        self.0.map_arrays(|array| {
            array
                .coord(&name)
                .map_or(Ok(array.clone()), |_| change(array, &name))
        })
    }

    /// The dimensions of all `keys`, each once.
    fn dims(&self, keys: &[impl AsRef<str>]) -> Result<Vec<String>> {
        let mut dims: Vec<String> = Vec::new();
        for key in keys.iter().map(AsRef::as_ref) {
            let own = self.0.dims_of(key)?;
            if own.is_empty() {
                self.0.dim_of(key)?;
            }
            own.into_iter().for_each(|dim| {
                if !dims.contains(&dim) {
                    dims.push(dim)
                }
            });
        }
        Ok(dims)
    }

    /// [`DataArray::isel`] by key.
    pub fn isel(&self, key: &str, index: impl Into<Index>) -> Result<T> {
        let (dim, index) = (self.0.dim_of(key)?, index.into());
        self.along(&dim, |array| array.isel(&dim, index.clone()))
    }

    /// [`DataArray::sel`] by key. For dates, units and arcs of longitude, see [`Selection`](crate::Selection).
    pub fn sel(&self, key: &str, label: impl Into<Label>) -> Result<T> {
        let label = label.into();
        self.by_coord(key, |array, name| array.sel(name, label.clone()))
    }

    /// [`DataArray::drop_sel`] by key.
    pub fn drop_sel(&self, key: &str, label: impl Into<Label>) -> Result<T> {
        let label = label.into();
        self.by_coord(key, |array, name| array.drop_sel(name, label.clone()))
    }

    /// Puts the dimensions of `keys` first, in that order.
    pub fn transpose(&self, keys: &[impl AsRef<str>]) -> Result<T> {
        let first = self.dims(keys)?;
        self.0.map_arrays(|array| {
            let mut order = array.dims().to_vec();
            order.sort_by_key(|dim| {
                first
                    .iter()
                    .position(|own| own == dim)
                    .unwrap_or(first.len())
            });
            array.transpose(&order)
        })
    }

    /// [`DataArray::reduced`] by key, which keeps the units and records the step in `cell_methods`.
    ///
    /// Every value counts alike. Means weighted by area, mass or duration are `cd-stats`' work.
    pub fn reduced(&self, keys: &[impl AsRef<str>], reducer: Reducer) -> Result<T> {
        let dims = self.dims(keys)?;
        self.0
            .map_arrays(|array| calculus::reduce(array, &dims, reducer))
    }

    /// [`DataArray::stack`] by key. Fails if an array has only some of the dimensions.
    pub fn stack(&self, keys: &[impl AsRef<str>], name: &str) -> Result<T> {
        let dims = self.dims(keys)?;
        self.0.map_arrays(|array| {
            match dims.is_empty() || dims.iter().any(|dim| array.has_dim(dim)) {
                true => array
                    .stack(&dims, name)
                    .map_err(|error| error.context(array.name())),
                false => Ok(array.clone()),
            }
        })
    }

    /// [`DataArray::differentiate`] by key, in the data's units over the coordinate's.
    ///
    /// Fails for [`Sign::Upward`] unless the coordinate has a `positive` attribute or is a pressure.
    pub fn differentiate(&self, key: &str, sign: Sign) -> Result<T> {
        self.by_coord(key, |array, name| {
            calculus::differentiate(array, name, sign)
        })
    }

    /// Renames the variable, coordinate or dimension `key`, and the references to it.
    pub fn rename(&self, key: &str, to: &str) -> Result<T> {
        let is_dim = self.0.arrays().iter().any(|array| array.has_dim(key));
        let from = if is_dim {
            key.to_owned()
        } else {
            self.0.name_of(key)?
        };
        self.renamed(&[(from, to.to_owned())].into())
    }

    fn renamed(&self, renames: &rename::Renames) -> Result<T> {
        rename::check(&self.0.arrays(), renames)?;
        self.0.map_arrays(|array| rename::apply(array, renames))
    }

    /// Takes over the names of `other`, wherever a key means one thing on each side.
    ///
    /// The kinds of key in `skip` are not matched, and an ambiguous one is passed over with a note.
    /// Fails if a name is taken by something else.
    pub fn rename_like(&self, other: &impl Keys, skip: &[KeyKind]) -> Result<T> {
        let theirs = other.arrays();
        let renamed = self.renamed(&rename::like(&self.0.arrays(), &theirs, skip))?;
        match skip.contains(&KeyKind::Bounds) {
            true => Ok(renamed),
            false => renamed.map_arrays(|array| rename::bounds_like(array, &theirs)),
        }
    }

    /// Gives `axis`, `standard_name` and `units` to the coordinates whose names or values tell what
    /// they are. No attribute is overwritten. Each addition is logged at the level `info`.
    #[doc(alias = "guess_coord_axis")]
    pub fn guess_axes(&self) -> Result<T> {
        self.0.map_arrays(guess::guess)
    }

    /// Gives the variables and coordinates that have standard names their attributes from a
    /// standard-name table, and says so in `history`. Dates never get units.
    pub fn add_canonical_attributes(&self, options: &CanonicalOptions<'_>) -> Result<T> {
        let mut completed = self
            .0
            .map_arrays(|array| canonical::complete(array, options))?;
        completed
            .own_attrs()
            .append("history", "\n", &options.history());
        Ok(completed)
    }
}

impl Accessor<'_, DataArray> {
    /// The array without the coordinate that `key` means.
    pub fn drop(&self, key: &str) -> Result<DataArray> {
        Ok(self.0.clone().without_coord(&self.0.coord_of(key)?))
    }

    /// The meanings of a variable of flags. Fails unless it has `flag_meanings`, with as many
    /// `flag_values`, `flag_masks` or both.
    pub fn flags(&self) -> Result<Flags> {
        Flags::of(self.0)
    }
}

impl Accessor<'_, Dataset> {
    /// The dataset without the variable or coordinate that `key` means.
    pub fn drop(&self, key: &str) -> Result<Dataset> {
        let name = self.0.name_of(key)?;
        let mut rest = self
            .0
            .try_map(|array| Ok(array.clone().without_coord(&name)))?;
        rest.remove(&name);
        Ok(rest)
    }

    /// The dataset without the arrays that lie along the dimension `key`.
    pub fn drop_dim(&self, key: &str) -> Result<Dataset> {
        let (dim, mut rest) = (self.0.dim_of(key)?, self.0.clone());
        self.0
            .variables()
            .filter(|array| array.has_dim(&dim))
            .for_each(|array| _ = rest.remove(array.name()));
        Ok(rest)
    }

    /// Every variable that answers to any of `keys`, with the variables that those refer to.
    pub fn subset(&self, keys: &[impl AsRef<str>]) -> Result<Dataset> {
        let arrays: Vec<&DataArray> = self.0.variables().collect();
        let mut wanted = Vec::new();
        for key in keys.iter().map(AsRef::as_ref) {
            let mut names = super::names(&arrays, key, Among::All)?;
            names.retain(|name| self.0.get(name).is_some());
            if names.is_empty() {
                bail!(
                    UnknownName,
                    "`{key}` is a coordinate, and comes with the variables that have it"
                );
            }
            for name in names {
                let others = Associated::of(&arrays, &name)?;
                wanted.extend(
                    [
                        vec![name],
                        others.ancillary_variables,
                        others.cell_measures,
                        others.grid,
                    ]
                    .concat(),
                );
            }
        }
        let mut rest = self.0.clone();
        self.0
            .names()
            .filter(|name| !wanted.iter().any(|own| own == name))
            .for_each(|name| _ = rest.remove(name));
        Ok(rest)
    }
}
