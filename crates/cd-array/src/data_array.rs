//! A named variable with its coordinates.

use indexmap::IndexMap;

use crate::{Attribute, Attributes, Coordinate, Index, Result, Values, Variable, bail, error};

/// A named [`Variable`] with coordinates. It dereferences to the variable for its shape,
/// attributes and values. Clones share the values.
#[derive(Clone, Debug)]
pub struct DataArray {
    name: String,
    variable: Variable,
    coords: IndexMap<String, Coordinate>,
}

impl DataArray {
    /// Values in memory, from an ndarray array or a `Vec`, with a name for each dimension.
    pub fn new(
        name: impl Into<String>,
        dims: impl IntoIterator<Item = impl Into<String>>,
        values: impl Into<Values>,
    ) -> Result<Self> {
        Ok(Self::from_variable(name, Variable::new(dims, values)?))
    }

    /// A variable, in memory or unread, with no coordinates yet.
    pub fn from_variable(name: impl Into<String>, variable: Variable) -> Self {
        Self {
            name: name.into(),
            variable,
            coords: IndexMap::new(),
        }
    }

    /// The array's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The array under another name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..self
        }
    }

    /// The values, dimensions and attributes, without the coordinates.
    pub fn variable(&self) -> &Variable {
        &self.variable
    }

    /// Another variable under this name, with those of the coordinates that fit its dimensions.
    #[must_use]
    pub fn with_variable(&self, variable: Variable) -> Self {
        let mut coords = self.coords.clone();
        coords.retain(|_, coord| fits(coord, &variable));
        Self {
            name: self.name.clone(),
            variable,
            coords,
        }
    }

    /// The attributes, to change.
    pub fn attrs_mut(&mut self) -> &mut Attributes {
        self.variable.attrs_mut()
    }

    /// The hints, to change.
    #[doc(hidden)]
    pub fn hints_mut(&mut self) -> &mut Attributes {
        self.variable.hints_mut()
    }

    /// Adds or replaces an attribute.
    #[must_use]
    pub fn with_attr(mut self, name: impl Into<String>, value: impl Into<Attribute>) -> Self {
        self.attrs_mut().set(name, value);
        self
    }

    /// The coordinates by name.
    pub fn coords(&self) -> impl Iterator<Item = (&str, &Coordinate)> {
        self.coords
            .iter()
            .map(|(name, coord)| (name.as_str(), coord))
    }

    /// The coordinate called `name`.
    pub fn coord(&self, name: &str) -> Option<&Coordinate> {
        self.coords.get(name)
    }

    /// As [`coord`](Self::coord), with an error that lists the coordinates.
    pub fn require_coord(&self, name: &str) -> Result<&Coordinate> {
        self.coord(name).ok_or_else(|| {
            let known: Vec<&str> = self.coords().map(|(name, _)| name).collect();
            let known = if known.is_empty() {
                "none".to_owned()
            } else {
                known.join(", ")
            };
            error!(
                UnknownName,
                "`{}` has no coordinate `{name}`; it has {known}", self.name
            )
        })
    }

    /// Adds or replaces a coordinate. Fails unless the array has its dimensions, at its lengths.
    pub fn with_coord(
        mut self,
        name: impl Into<String>,
        coord: impl Into<Coordinate>,
    ) -> Result<Self> {
        let (name, coord) = (name.into(), coord.into());
        if !fits(&coord, &self.variable) {
            let (theirs, own) = (coord.sizes(), self.sizes());
            bail!(
                Mismatch,
                "the coordinate `{name}` {theirs} does not fit `{}` {own}",
                self.name
            );
        }
        self.coords.insert(name, coord);
        Ok(self)
    }

    /// Labels the dimension `dim` with a coordinate of the same name.
    pub fn with_axis(self, dim: &str, labels: impl Into<Values>) -> Result<Self> {
        self.with_coord(dim, Variable::new([dim], labels)?)
    }

    /// The array without the coordinate `name`.
    #[must_use]
    pub fn without_coord(mut self, name: &str) -> Self {
        self.coords.shift_remove(name);
        self
    }

    /// Selects by position: a `usize` drops the dimension, a range or a list keeps it.
    ///
    /// An unread array stays unread. Fails if the dimension or a position does not exist.
    pub fn isel(&self, dim: &str, index: impl Into<Index>) -> Result<Self> {
        let index = index.into();
        let variable = self.variable.isel(dim, index.clone())?;
        self.rebuilt(variable, |coord| coord.isel(dim, index.clone()))
    }

    /// Drops the dimension `dim` if its length is 1; its coordinates become scalars.
    pub fn squeeze(&self, dim: &str) -> Result<Self> {
        if self.size(dim) == Some(1) {
            self.isel(dim, 0)
        } else {
            Ok(self.clone())
        }
    }

    /// Puts the dimensions in the order `dims`, which must name each of them once.
    pub fn transpose(&self, dims: &[impl AsRef<str>]) -> Result<Self> {
        Ok(self.with_variable(self.variable.transpose(dims)?))
    }

    /// Renames a dimension, a coordinate, or both if they share the name.
    pub fn rename(&self, from: &str, to: &str) -> Result<Self> {
        if !self.has_dim(from) {
            self.require_coord(from)?;
        }
        if from != to && self.coords.contains_key(from) && self.coords.contains_key(to) {
            bail!(
                InvalidArgument,
                "`{}` already has a coordinate `{to}`",
                self.name
            );
        }
        let rename = |variable: &Variable| variable.rename_dim(from, to);
        let mut renamed = self.rebuilt(rename(self)?, |coord| coord.try_map(rename))?;
        if let Some((place, _, coord)) = renamed.coords.shift_remove_full(from) {
            renamed.coords.shift_insert(place, to.to_owned(), coord);
        }
        Ok(renamed)
    }

    /// The array with its values and coordinates in memory.
    pub fn load(&self) -> Result<Self> {
        self.rebuilt(self.variable.load()?, |coord| coord.try_map(Variable::load))
    }

    fn rebuilt(
        &self,
        variable: Variable,
        change: impl Fn(&Coordinate) -> Result<Coordinate>,
    ) -> Result<Self> {
        let coords = self
            .coords
            .iter()
            .map(|(name, coord)| Ok((name.clone(), change(coord)?)));
        Ok(Self {
            name: self.name.clone(),
            variable,
            coords: coords.collect::<Result<_>>()?,
        })
    }
}

fn fits(coord: &Coordinate, variable: &Variable) -> bool {
    coord
        .dims()
        .iter()
        .all(|dim| coord.size(dim) == variable.size(dim))
}

impl std::ops::Deref for DataArray {
    type Target = Variable;

    fn deref(&self) -> &Variable {
        &self.variable
    }
}
