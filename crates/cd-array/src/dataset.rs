//! Several labelled arrays under one set of attributes.

use indexmap::IndexMap;

use crate::{Attribute, Attributes, DataArray, Index, Label, Result, bail, error};

/// Labelled arrays by name, with global attributes.
///
/// Each array carries its own coordinates, so a height or a grid that belongs to one variable
/// never ends up on another.
#[derive(Clone, Debug, Default)]
pub struct Dataset {
    arrays: IndexMap<String, DataArray>,
    attrs: Attributes,
}

impl Dataset {
    /// An empty dataset.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an array, or replaces the one of its name.
    ///
    /// Fails if it disagrees with another array on a dimension or coordinate that they share.
    /// Collecting from an iterator makes no such check, and [`check`](Self::check) makes it later.
    pub fn with_variable(mut self, array: DataArray) -> Result<Self> {
        self.variables()
            .filter(|own| own.name() != array.name())
            .try_for_each(|own| agree(own, &array))?;
        self.arrays.insert(array.name().to_owned(), array);
        Ok(self)
    }

    /// Fails if two arrays disagree on a dimension or coordinate that they share.
    pub fn check(&self) -> Result<()> {
        self.variables().enumerate().try_for_each(|(count, array)| {
            self.variables()
                .take(count)
                .try_for_each(|earlier| agree(earlier, array))
        })
    }

    /// The array called `name`. The error lists the names that exist.
    pub fn variable(&self, name: &str) -> Result<DataArray> {
        self.get(name).cloned().ok_or_else(|| {
            let names = self.names().collect::<Vec<_>>().join(", ");
            error!(
                UnknownName,
                "there is no variable `{name}`; choose from: {names}"
            )
        })
    }

    /// The array called `name`, if there is one.
    pub fn get(&self, name: &str) -> Option<&DataArray> {
        self.arrays.get(name)
    }

    /// The arrays in order.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &DataArray> {
        self.arrays.values()
    }

    /// The names of the arrays in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.arrays.keys().map(String::as_str)
    }

    /// Takes an array out.
    pub fn remove(&mut self, name: &str) -> Option<DataArray> {
        self.arrays.shift_remove(name)
    }

    /// The global attributes.
    pub fn attrs(&self) -> &Attributes {
        &self.attrs
    }

    /// The global attributes, to change.
    pub fn attrs_mut(&mut self) -> &mut Attributes {
        &mut self.attrs
    }

    /// Adds or replaces a global attribute.
    #[must_use]
    pub fn with_attr(mut self, name: impl Into<String>, value: impl Into<Attribute>) -> Self {
        self.attrs.set(name, value);
        self
    }

    /// Applies `change` to every array, and keeps the global attributes.
    pub fn try_map(&self, change: impl FnMut(&DataArray) -> Result<DataArray>) -> Result<Self> {
        let changed: Self = self.variables().map(change).collect::<Result<_>>()?;
        Ok(Self {
            attrs: self.attrs.clone(),
            ..changed
        })
    }

    /// [`DataArray::isel`] on each array that has `dim`. Fails if none has.
    pub fn isel(&self, dim: &str, index: impl Into<Index>) -> Result<Self> {
        let index = index.into();
        self.narrow(dim, |array| {
            array.has_dim(dim).then(|| array.isel(dim, index.clone()))
        })
    }

    /// [`DataArray::sel`] on each array that has the coordinate `name`. Fails if none has.
    pub fn sel(&self, name: &str, label: impl Into<Label>) -> Result<Self> {
        let label = label.into();
        self.narrow(name, |array| {
            array.coord(name).map(|_| array.sel(name, label.clone()))
        })
    }

    /// [`DataArray::drop_sel`] on each array that has the coordinate `name`. Fails if none has.
    pub fn drop_sel(&self, name: &str, label: impl Into<Label>) -> Result<Self> {
        let label = label.into();
        self.narrow(name, |array| {
            array
                .coord(name)
                .map(|_| array.drop_sel(name, label.clone()))
        })
    }

    /// The dataset with all values in memory.
    pub fn load(&self) -> Result<Self> {
        self.try_map(DataArray::load)
    }

    /// [`DataArray::concat`] on each array of the first part, which all parts must hold.
    ///
    /// An array without `dim` is taken from the first part, where other arrays have that dimension.
    pub fn concat(parts: &[Self], dim: &str) -> Result<Self> {
        let Some(first) = parts.first() else {
            bail!(InvalidArgument, "there is nothing to join along `{dim}`");
        };
        if let Some(name) = parts
            .iter()
            .flat_map(Self::names)
            .find(|n| first.get(n).is_none())
        {
            bail!(Mismatch, "only some of the parts hold `{name}`");
        }
        let exists = first.variables().any(|array| array.has_dim(dim));
        first.try_map(|array| {
            if exists && !array.has_dim(dim) {
                return Ok(array.clone());
            }
            let pieces = parts.iter().map(|part| part.variable(array.name()));
            DataArray::concat(&pieces.collect::<Result<Vec<_>>>()?, dim)
        })
    }

    fn narrow(
        &self,
        name: &str,
        select: impl Fn(&DataArray) -> Option<Result<DataArray>>,
    ) -> Result<Self> {
        let mut found = false;
        let narrowed = self.try_map(|array| {
            select(array)
                .inspect(|_| found = true)
                .unwrap_or_else(|| Ok(array.clone()))
        })?;
        if !found {
            bail!(UnknownName, "no variable of the dataset has `{name}`");
        }
        Ok(narrowed)
    }
}

fn agree(a: &DataArray, b: &DataArray) -> Result<()> {
    let names = || format!("`{}` and `{}`", a.name(), b.name());
    if let Some(dim) = a
        .dims()
        .iter()
        .find(|dim| b.has_dim(dim) && a.size(dim) != b.size(dim))
    {
        bail!(Mismatch, "{} differ in the length of `{dim}`", names());
    }
    for (name, own) in a.coords() {
        if let Some(difference) = b
            .coord(name)
            .map_or(Ok(None), |other| own.difference(other))?
        {
            bail!(Mismatch, "{} differ in `{name}`: {difference}", names());
        }
    }
    Ok(())
}

impl FromIterator<DataArray> for Dataset {
    fn from_iter<I: IntoIterator<Item = DataArray>>(arrays: I) -> Self {
        let arrays = arrays
            .into_iter()
            .map(|array| (array.name().to_owned(), array));
        Self {
            arrays: arrays.collect(),
            attrs: Attributes::new(),
        }
    }
}

impl From<DataArray> for Dataset {
    fn from(array: DataArray) -> Self {
        Self::from_iter([array])
    }
}
