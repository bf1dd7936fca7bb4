//! Where an array may be cut, so that its parts can be reduced apart.

use cd_array::{DataArray, Variable};

use super::{Mode, Reduction, step};
use crate::Bins;

impl Reduction {
    /// The dimensions along which `array` may be cut: the reductions of the parts, joined, are the
    /// reduction of the whole.
    ///
    /// `None` where the shape of the result depends on the values, as with tracks and with a histogram
    /// without edges, and where other variables are drawn on.
    #[doc(hidden)]
    pub fn independent_dims(&self, array: &DataArray) -> Option<Vec<String>> {
        let by_values = |(_, mode): &(String, Mode)| match mode {
            Mode::Min | Mode::Max | Mode::ArgMin | Mode::ArgMax | Mode::ArgZero => true,
            Mode::Histogram => !matches!(self.bins, Some(Bins::Edges(_))),
            _ => false,
        };
        // A scalar has no levels whose mass could be wanted, so only named variables count for it.
        let names_others = self.needs_dataset(&DataArray::from_variable("", Variable::scalar(0)));
        let has_others = self.dataset.names().any(|name| name != array.name());
        if names_others
            || (has_others && self.needs_dataset(array))
            || self.steps.iter().any(by_values)
        {
            return None;
        }
        let grid = cd_cf::internal::horizontal_dims(array).unwrap_or_default();
        let mut tied = Vec::new();
        for (key, _) in &self.steps {
            // A key that fails here follows no dimension of the grid, or comes from an earlier step.
            let dims = step::dims_of(array, key).unwrap_or_else(|_| grid.clone());
            if dims.iter().any(|dim| grid.contains(dim)) {
                tied.extend(grid.iter().cloned());
            }
            tied.extend(dims);
        }
        let free = array.dims().iter().filter(|dim| !tied.contains(dim));
        Some(free.cloned().collect())
    }
}
