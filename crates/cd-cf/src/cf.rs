//! The methods that this crate adds to labelled arrays.

use cd_array::{DataArray, Dataset, Result, bail};

use crate::{Grid, Selection, Surface, convert, data_variables, select};

mod sealed {
    pub trait Sealed {}
    impl Sealed for cd_array::DataArray {}
    impl Sealed for cd_array::Dataset {}
}

/// Selection and units by what the metadata mean. An unread array stays unread.
///
/// On a dataset, each part of a selection applies to the arrays that have its axis, and units apply
/// to the [`data_variables`].
pub trait Cf: sealed::Sealed + Sized {
    /// Keeps the region, levels and times of `selection`.
    ///
    /// Fails if the array lacks an axis that is asked for, or if nothing is left; the error then
    /// states the extent of the data.
    #[doc(alias = "select_process_data", alias = "filter_by_season")]
    fn select(&self, selection: &Selection) -> Result<Self>;

    /// Makes the cells that `mask` does not keep missing.
    ///
    /// A mask of whole numbers keeps the cells where it is not zero, and one of fractions or percentages
    /// those where it is at least a half. With a `surface`, the mask is taken to mark land, unless its
    /// name says sea, and that surface is kept. A rectilinear mask may be on another grid than the data,
    /// and is then read at each cell's centre. Fails if the grids differ otherwise, or no cell is kept.
    fn mask_with(&self, mask: &DataArray, surface: Option<Surface>) -> Result<Self>;

    /// Converts the values to `units`.
    ///
    /// Spreads, anomalies and slopes take no offset. They are known by `units_metadata`, or else,
    /// with a note, by their names and cell methods.
    /// Fails if either unit is absent or unknown, or they measure different things.
    fn convert_units(&self, units: &str) -> Result<Self>;

    /// Replaces a wrong or absent `units` label, and leaves the values as they are.
    fn assume_units(&self, units: &str) -> Self;
}

impl Cf for DataArray {
    fn mask_with(&self, mask: &DataArray, surface: Option<Surface>) -> Result<Self> {
        select::mask::masked(self, mask, surface)
    }

    fn select(&self, selection: &Selection) -> Result<Self> {
        selection.apply(self)
    }

    fn convert_units(&self, units: &str) -> Result<Self> {
        convert::convert(self, units)
    }

    fn assume_units(&self, units: &str) -> Self {
        let mut array = self.clone().with_attr("units", units);
        let name = array.name().to_owned();
        convert::respell(&name, array.attrs_mut());
        array
    }
}

impl Cf for Dataset {
    fn mask_with(&self, mask: &DataArray, surface: Option<Surface>) -> Result<Self> {
        let on_grid = |array: &DataArray| Grid::of(array).is_ok_and(|grid| !grid.dims().is_empty());
        if !self.variables().any(on_grid) {
            bail!(MissingAxis, "no variable has a grid to mask");
        }
        self.try_map(|array| {
            if on_grid(array) {
                array.mask_with(mask, surface)
            } else {
                Ok(array.clone())
            }
        })
    }

    fn select(&self, selection: &Selection) -> Result<Self> {
        selection.apply_to_all(self)
    }

    fn convert_units(&self, units: &str) -> Result<Self> {
        let main: Vec<&str> = data_variables(self)
            .into_iter()
            .map(DataArray::name)
            .collect();
        self.try_map(|array| match main.contains(&array.name()) {
            true => array
                .convert_units(units)
                .map_err(|error| error.context(array.name())),
            false => Ok(array.clone()),
        })
    }

    fn assume_units(&self, units: &str) -> Self {
        let relabelled = data_variables(self)
            .into_iter()
            .map(|array| array.assume_units(units));
        let mut dataset: Self = self.variables().cloned().chain(relabelled).collect();
        dataset.attrs_mut().clone_from(self.attrs());
        dataset
    }
}
