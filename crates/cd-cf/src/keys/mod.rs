//! Reaching dimensions and variables by what they mean, whatever a file calls them.

mod accessor;
pub(crate) mod associated;
mod description;
mod guess;
mod rename;

use cd_array::{DataArray, Dataset, Result, bail};

pub use accessor::{Accessor, Sign};
pub use associated::Associated;
pub use description::{Description, KeyKind};

pub(crate) mod sealed {
    use cd_array::{Attributes, DataArray, Dataset, Result};

    /// What an array and a dataset have in common.
    pub trait Arrays: Clone {
        fn arrays(&self) -> Vec<&DataArray>;
        fn map_arrays(&self, change: impl FnMut(&DataArray) -> Result<DataArray>) -> Result<Self>;
        fn own_attrs(&mut self) -> &mut Attributes;
    }

    impl Arrays for DataArray {
        fn arrays(&self) -> Vec<&DataArray> {
            vec![self]
        }
        fn map_arrays(
            &self,
            mut change: impl FnMut(&DataArray) -> Result<DataArray>,
        ) -> Result<Self> {
            change(self)
        }
        fn own_attrs(&mut self) -> &mut Attributes {
            self.attrs_mut()
        }
    }

    impl Arrays for Dataset {
        fn arrays(&self) -> Vec<&DataArray> {
            self.variables().collect()
        }
        fn map_arrays(&self, change: impl FnMut(&DataArray) -> Result<DataArray>) -> Result<Self> {
            self.try_map(change)
        }
        fn own_attrs(&mut self) -> &mut Attributes {
            self.attrs_mut()
        }
    }
}

/// CF keys in place of names, on arrays and datasets.
///
/// A key is an axis (`X`, `Y`, `Z`, `T`), a coordinate (`longitude`, `latitude`, `vertical`, `time`,
/// or for short `lon`, `lat`, `level`), a cell measure, a role, or a standard name. A real name always
/// means itself. A key that fits several is an error that lists them.
///
/// ```
/// use cd_array::{DataArray, Label, Variable};
/// use cd_cf::Keys;
///
/// let levels = Variable::new(["k"], vec![850.0, 500.0])?.with_attr("units", "hPa");
/// let air = DataArray::new("air", ["k"], vec![280.0, 255.0])?.with_coord("p", levels)?;
/// assert_eq!((air.name_of("vertical")?, air.dim_of("Z")?), ("p".into(), "k".into()));
/// assert_eq!(air.cf().sel("Z", Label::Exact(500.0))?.to_vec::<f64>()?, [255.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub trait Keys: sealed::Arrays {
    /// Operations that take keys, and those that read or complete the metadata.
    fn cf(&self) -> Accessor<'_, Self> {
        Accessor(self)
    }

    /// The name of the one variable or coordinate that `key` means.
    fn name_of(&self, key: &str) -> Result<String> {
        one(key, names(&self.arrays(), key, Among::All)?)
    }

    /// The name of the one coordinate that `key` means.
    fn coord_of(&self, key: &str) -> Result<String> {
        one(key, names(&self.arrays(), key, Among::Coordinates)?)
    }

    /// The dimension `key`, or else those of the coordinate that it means: two for the latitude of
    /// a curvilinear grid, and none for a scalar. Coordinates on the same dimensions are no ambiguity.
    fn dims_of(&self, key: &str) -> Result<Vec<String>> {
        let arrays = self.arrays();
        if arrays.iter().any(|array| array.has_dim(key)) {
            return Ok(vec![key.to_owned()]);
        }
        let names = match names(&arrays, key, Among::Coordinates) {
            Ok(names) => names,
            // Ocean models leave the dimensions of a curvilinear grid without coordinates.
            Err(error) => {
                let bare = key.to_lowercase();
                let known =
                    ["X", "Y"].contains(&key) && arrays.iter().any(|array| array.has_dim(&bare));
                return if known { Ok(vec![bare]) } else { Err(error) };
            }
        };
        let coords = names
            .iter()
            .filter_map(|name| arrays.iter().find_map(|array| array.coord(name)));
        let mut spans: Vec<&[String]> = coords
            .map(|coord| coord.dims())
            .filter(|dims| !dims.is_empty())
            .collect();
        spans.dedup();
        if spans.len() > 1 {
            one(key, names)?;
        }
        Ok(spans.concat())
    }

    /// As [`dims_of`](Self::dims_of), where there must be exactly one.
    fn dim_of(&self, key: &str) -> Result<String> {
        match self.dims_of(key)? {
            dims if dims.is_empty() => bail!(
                MissingAxis,
                "`{key}` has a single value here, and is no dimension"
            ),
            dims => one(key, dims),
        }
    }
}

impl Keys for DataArray {}
impl Keys for Dataset {}

#[derive(Clone, Copy, PartialEq)]
enum Among {
    All,
    Coordinates,
}

fn one(key: &str, mut names: Vec<String>) -> Result<String> {
    if names.len() != 1 {
        bail!(
            Ambiguous,
            "`{key}` could be any of {}; name one",
            names.join(", ")
        );
    }
    Ok(names.remove(0))
}

/// The names that `key` could mean, of which there is at least one.
fn names(arrays: &[&DataArray], key: &str, among: Among) -> Result<Vec<String>> {
    let exists = |name: &str| {
        let named = |array: &&DataArray| {
            array.coord(name).is_some() || (among == Among::All && array.name() == name)
        };
        arrays.iter().any(named)
    };
    if exists(key) {
        return Ok(vec![key.to_owned()]);
    }
    let description = Description::of(arrays);
    let meant = |key: &str| -> Vec<String> {
        description
            .names(key)
            .into_iter()
            .filter(|name| exists(name))
            .map(str::to_owned)
            .collect()
    };
    let found = meant(key);
    if found.is_empty() {
        let mut choices: Vec<&str> = arrays
            .iter()
            .flat_map(|array| array.dims())
            .map(String::as_str)
            .collect();
        choices.extend(
            arrays
                .iter()
                .map(|array| array.name())
                .filter(|name| exists(name)),
        );
        choices.extend(
            arrays
                .iter()
                .flat_map(|array| array.coords())
                .map(|(name, _)| name),
        );
        choices.extend(
            description
                .keys()
                .into_iter()
                .filter(|key| !meant(key).is_empty()),
        );
        let mut seen = std::collections::HashSet::new();
        choices.retain(|choice| *choice != key && seen.insert(*choice));
        bail!(
            UnknownName,
            "nothing here is called or means `{key}`; choose from: {}",
            choices.join(", ")
        );
    }
    Ok(found)
}
