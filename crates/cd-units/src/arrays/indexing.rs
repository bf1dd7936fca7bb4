//! Selecting, interpolating, moving and filling along coordinates, with labels in any unit.

use cd_array::{DataArray, Index, Label, Result, bail};

use super::convert::{convert_coord, unit_of};
use super::{QuantifiedArray, QuantifiedDataset};
use crate::quantity::{Quantity, ToQuantity};
use crate::registry::UnitRegistry;
use crate::temperature::Temperature;

fn quantities(
    labels: impl IntoIterator<Item = impl ToQuantity>,
    registry: &UnitRegistry,
) -> Result<Vec<Quantity>> {
    labels
        .into_iter()
        .map(|label| label.to_quantity(registry))
        .collect()
}

/// `labels` in the units of the coordinate `name`.
fn numbers(array: &DataArray, name: &str, labels: &[Quantity]) -> Result<Vec<f64>> {
    let coord = array.require_coord(name)?;
    if labels.iter().all(|label| label.units().is_none()) {
        return Ok(labels.iter().map(Quantity::value).collect());
    }
    let (unit, own) = (unit_of(name, coord)?, coord.to_vec::<f64>()?);
    let origin = (unit.measure.origin / unit.measure.scale).abs();
    let number = |label: &Quantity| {
        if label.units().is_none() {
            bail!(
                InvalidArgument,
                "{label} has no unit, but other labels for `{name}` have; give all or none"
            );
        }
        let temperature = |unit: &_| Temperature::of(name, coord.attrs(), unit);
        let number = label
            .value_beside(coord, &unit, temperature)
            .map_err(|error| error.context(name))?;
        // Converting rounds, which must not make a label miss its place.
        let same = |own: &&f64| (*own - number).abs() <= 8.0 * f64::EPSILON * (own.abs() + origin);
        Ok(own.iter().find(same).copied().unwrap_or(number))
    };
    labels.iter().map(number).collect()
}

/// `array` with each coordinate that `model` has too in the units that it has there.
pub(super) fn with_coord_units_of(array: &DataArray, model: &DataArray) -> Result<DataArray> {
    array
        .coords()
        .try_fold(array.clone(), |result, (name, own)| {
            let Some(theirs) = model
                .coord(name)
                .filter(|theirs| theirs.attrs().text("units") != own.attrs().text("units"))
            else {
                return Ok(result);
            };
            match (unit_of(name, own), unit_of(name, theirs)) {
                (Ok(from), Ok(to)) if from.is_convertible_to(&to) => {
                    let mut converted = convert_coord(name, own, &to)?;
                    converted
                        .attrs_mut()
                        .set("units", theirs.attrs().text("units").unwrap_or_default());
                    result.with_coord(name, converted)
                }
                // Comparing the two coordinates will tell how they differ.
                _ => Ok(result),
            }
        })
}

impl QuantifiedArray {
    fn along(&self, _name: &str, change: impl Fn(&DataArray) -> Result<DataArray>) -> Result<Self> {
        self.each(change)
    }

    fn each(&self, change: impl Fn(&DataArray) -> Result<DataArray>) -> Result<Self> {
        Ok(self.with_array(change(&self.array)?))
    }
}

macro_rules! indexing {
    ($($type:ty),+) => {$(
        /// Labels may be in any unit that converts to the coordinate's. Bare numbers are in the
        /// coordinate's own, which the result keeps.
        impl $type {
            /// Selects the label `label` of the coordinate `name`. The dimension goes.
            pub fn sel(&self, name: &str, label: impl ToQuantity) -> Result<Self> {
                self.with_labels(name, [label], |array, at| array.sel(name, at[0]))
            }

            /// Selects the nearest label, the lower on a tie. The dimension goes.
            pub fn sel_nearest(&self, name: &str, label: impl ToQuantity) -> Result<Self> {
                self.with_labels(name, [label], |array, at| array.sel(name, Label::Nearest(at[0])))
            }

            /// Selects the labels between two, in either order, ends included.
            pub fn sel_between<Q: ToQuantity>(&self, name: &str, from: Q, to: Q) -> Result<Self> {
                self.with_labels(name, [from, to], |array, at| array.sel(name, at[0]..=at[1]))
            }

            /// Selects each of `labels`, in this order. Fails if one does not exist.
            pub fn sel_each(&self, name: &str, labels: impl IntoIterator<Item = impl ToQuantity>) -> Result<Self> {
                self.with_labels(name, labels, |array, at| array.sel(name, at.to_vec()))
            }

            /// Leaves out each of `labels`. Fails if one does not exist.
            pub fn drop_sel(&self, name: &str, labels: impl IntoIterator<Item = impl ToQuantity>) -> Result<Self> {
                self.with_labels(name, labels, |array, at| array.drop_sel(name, at.to_vec()))
            }

            /// [`DataArray::interp`].
            pub fn interp(&self, name: &str, labels: impl IntoIterator<Item = impl ToQuantity>) -> Result<Self> {
                self.with_labels(name, labels, |array, at| array.interp(name, at))
            }

            /// [`DataArray::reindex`].
            pub fn reindex(&self, name: &str, labels: impl IntoIterator<Item = impl ToQuantity>) -> Result<Self> {
                self.with_labels(name, labels, |array, at| array.reindex(name, at))
            }

            /// [`DataArray::interp_like`]. The coordinates come out in the units of `other`'s.
            pub fn interp_like(&self, other: &QuantifiedArray) -> Result<Self> {
                self.each(|array| with_coord_units_of(array, &other.array)?.interp_like(&other.array))
            }

            /// [`DataArray::reindex_like`]. The coordinates come out in the units of `other`'s.
            pub fn reindex_like(&self, other: &QuantifiedArray) -> Result<Self> {
                self.each(|array| with_coord_units_of(array, &other.array)?.reindex_like(&other.array))
            }

            /// [`DataArray::isel`].
            pub fn isel(&self, dim: &str, index: impl Into<Index>) -> Result<Self> {
                let index = index.into();
                self.along(dim, |array| array.isel(dim, index.clone()))
            }

            /// [`DataArray::shift`].
            pub fn shift(&self, dim: &str, by: isize) -> Result<Self> {
                self.along(dim, |array| array.shift(dim, by))
            }

            /// [`DataArray::roll`].
            pub fn roll(&self, dim: &str, by: isize) -> Result<Self> {
                self.along(dim, |array| array.roll(dim, by))
            }

            /// [`DataArray::fill_forward`].
            pub fn fill_forward(&self, dim: &str, limit: Option<usize>) -> Result<Self> {
                self.along(dim, |array| array.fill_forward(dim, limit))
            }

            /// [`DataArray::fill_backward`].
            pub fn fill_backward(&self, dim: &str, limit: Option<usize>) -> Result<Self> {
                self.along(dim, |array| array.fill_backward(dim, limit))
            }

            /// [`DataArray::fill_by_interp`] across gaps of any width.
            pub fn fill_by_interp(&self, name: &str) -> Result<Self> {
                self.along(name, |array| array.fill_by_interp(name))
            }

            /// [`DataArray::fill_by_interp`] across gaps up to `widest`, such as `"3 days"` on a time axis.
            pub fn fill_by_interp_within(&self, name: &str, widest: impl ToQuantity) -> Result<Self> {
                let widest = widest.to_quantity(&self.registry)?.difference();
                self.along(name, |array| {
                    let width = match widest.units() {
                        Some(_) => widest.value_in(&unit_of(name, array.require_coord(name)?)?.step())?,
                        None => widest.value(),
                    };
                    array.fill_by_interp_within(name, width * (1.0 + 8.0 * f64::EPSILON))
                })
            }

            /// Reads the values into memory.
            pub fn load(&self) -> Result<Self> {
                self.each(DataArray::load)
            }

            fn with_labels(
                &self,
                name: &str,
                labels: impl IntoIterator<Item = impl ToQuantity>,
                change: impl Fn(&DataArray, &[f64]) -> Result<DataArray>,
            ) -> Result<Self> {
                let labels = quantities(labels, &self.registry)?;
                self.along(name, |array| change(array, &numbers(array, name, &labels)?))
            }
        }
    )+};
}

indexing!(QuantifiedArray, QuantifiedDataset);
