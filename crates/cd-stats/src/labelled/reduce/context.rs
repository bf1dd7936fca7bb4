//! Other variables that a reduction draws on, brought onto the cells of the data.

use std::fmt;
use std::str::FromStr;

use cd_array::{DType, DataArray, Error, Result, bail, shared_positions};
use cd_cf::internal::VerticalAxis;
use cd_cf::{Axes, Cf, Selection, Surface, TimeAxis};

use super::{Mode, Reduction};
use cd_cf::sizes::is_nominal;

/// The potential vorticity of the dynamical tropopause, in PVU.
const DYNAMICAL_TROPOPAUSE: f64 = 2.0;

/// The cells that a [`Reduction`] keeps. It parses from `land`, `sea`, `trop` and `pv`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Mask {
    /// Land or sea.
    Surface(Surface),
    /// The air at or below the variable `tropopause`, on pressure levels.
    Troposphere,
    /// The air whose potential vorticity `pv` is within 2 PVU of zero.
    LowPotentialVorticity,
    /// Where this is neither zero nor missing.
    Field(Box<DataArray>),
}

impl From<DataArray> for Mask {
    fn from(field: DataArray) -> Self {
        Self::Field(Box::new(field))
    }
}

impl FromStr for Mask {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match (text.to_lowercase().as_str(), text.parse()) {
            ("trop", _) => Ok(Self::Troposphere),
            ("pv", _) => Ok(Self::LowPotentialVorticity),
            (_, Ok(surface)) => Ok(Self::Surface(surface)),
            _ => bail!(
                InvalidArgument,
                "`{text}` is not a mask; choose land, sea, trop or pv"
            ),
        }
    }
}

impl fmt::Display for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Surface(surface) => surface.fmt(f),
            Self::Troposphere => f.pad("trop"),
            Self::LowPotentialVorticity => f.pad("pv"),
            Self::Field(field) => f.pad(field.name()),
        }
    }
}

/// A reduction under way.
pub(super) struct Context<'a> {
    pub(super) options: &'a Reduction,
    /// The data before any step.
    pub(super) original: DataArray,
    /// The steps so far, by their dimensions.
    pub(super) done: Vec<(Vec<String>, Mode)>,
}

impl Context<'_> {
    /// The variable `name` on the cells of the data before any step.
    pub(super) fn variable(&self, name: &str) -> Result<DataArray> {
        // Cutting first spares a derivation the steps that were not selected. It may need all levels,
        // and the cells around the region.
        let mut dataset = self.options.dataset.try_map(|other| {
            Ok(cut_to(other, &self.original, false).unwrap_or_else(|_| other.clone()))
        })?;
        if dataset.get(self.original.name()).is_none() {
            dataset = dataset
                .variables()
                .chain([&self.original])
                .cloned()
                .collect();
        }
        cut_to(
            &self.options.chosen_registry().get(&dataset, name)?,
            &self.original,
            true,
        )
    }

    /// The variable `name` on the cells that `array` has by now.
    pub(super) fn parameter(&self, name: &str, array: &DataArray) -> Result<DataArray> {
        self.followed(self.variable(name)?, array)
    }

    /// `field` on the cells that `array` has by now.
    pub(super) fn fitted(&self, field: &DataArray, array: &DataArray) -> Result<DataArray> {
        match field.dims().iter().all(|dim| array.has_dim(dim)) {
            true => cut_to(field, array, true),
            false => self.followed(cut_to(field, &self.original, true)?, array),
        }
    }

    /// `field` through the steps so far: averaged where the data were summed up, and interpolated alike.
    fn followed(&self, mut field: DataArray, array: &DataArray) -> Result<DataArray> {
        for (dims, mode) in &self.done {
            let mode = match mode {
                Mode::Integral | Mode::Average => Mode::Average,
                Mode::Sum | Mode::Mean => Mode::Mean,
                Mode::At(_) => mode.clone(),
                _ => continue,
            };
            let own = dims.iter().filter(|dim| field.has_dim(dim));
            let steps = own.fold(self.options.bare(), |steps, dim| {
                steps.by(dim, mode.clone())
            });
            field = steps.run(&field)?;
        }
        if let Some(dim) = field
            .dims()
            .iter()
            .find(|dim| field.size(dim) != array.size(dim))
        {
            bail!(
                Mismatch,
                "`{}` varies along `{dim}`, which the data {} do not at this step",
                field.name(),
                array.sizes()
            );
        }
        Ok(field)
    }

    pub(super) fn masked(&self, mask: &Mask, array: &DataArray) -> Result<DataArray> {
        let keep = match mask {
            Mask::Surface(surface) => return array.select(&Selection::new().mask(*surface)),
            Mask::Field(field) => self.fitted(field, array)?.variable().clone(),
            Mask::LowPotentialVorticity => self
                .parameter("pv", array)?
                .convert_units("PVU")?
                .variable()
                .map(|pv| f64::from(pv.abs() < DYNAMICAL_TROPOPAUSE))?,
            Mask::Troposphere => {
                let levels = Axes::of(array)
                    .vertical()
                    .and_then(|name| array.coord(name))
                    .filter(|levels| !is_nominal(levels));
                let levels = levels.map(|levels| {
                    DataArray::from_variable("level", levels.variable().clone()).convert_units("Pa")
                });
                let Some(Ok(pressure)) = levels else {
                    bail!(
                        MissingAxis,
                        "the troposphere is found on pressure levels, and `{}` has none",
                        array.name()
                    );
                };
                self.parameter("tropopause", array)?
                    .convert_units("Pa")?
                    .unread()
                    .zip_with(&pressure, |top, pressure| f64::from(pressure >= top))?
            }
        };
        array.keep_where(&DataArray::from_variable("mask", keep))
    }
}

/// `field` at the labels of `array`, along those dimensions that both know.
fn cut_to(field: &DataArray, array: &DataArray, in_space_too: bool) -> Result<DataArray> {
    let mut spared = cd_cf::internal::horizontal_dims(field).unwrap_or_default();
    spared.extend(VerticalAxis::of(field).map(|levels| levels.dim().to_owned()));
    spared.retain(|_| !in_space_too);
    let mut cut = field.clone();
    for (name, own) in field
        .coords()
        .filter(|(_, own)| !spared.iter().any(|dim| own.has_dim(dim)))
    {
        let ([dim], Some(wanted)) = (own.dims(), array.coord(name)) else {
            continue;
        };
        if wanted.dims().len() > 1
            || cut.size(dim) != own.size(dim)
            || cut.require_coord(name)?.difference(wanted)?.is_none()
        {
            continue;
        }
        let axes = [own, wanted].map(|coord| TimeAxis::from_coordinate(name, coord).ok());
        let units = [own, wanted].map(|coord| coord.attrs().text("units"));
        let have = match (axes, units) {
            _ if own.dtype() == DType::Text || wanted.dtype() == DType::Text => None,
            ([Some(own), Some(wanted)], _) => {
                Some(own.in_units_of(&wanted)?.to_coordinate()?.to_vec::<f64>()?)
            }
            (_, [Some(from), Some(to)]) if from != to => Some(
                DataArray::from_variable(name, own.variable().clone())
                    .convert_units(to)?
                    .to_vec()?,
            ),
            _ => Some(own.to_vec::<f64>()?),
        };
        let positions: Vec<usize> = match have {
            Some(have) => shared_positions(&[&wanted.to_vec::<f64>()?, &have]).swap_remove(1),
            None => {
                let have: Vec<String> = own.to_values()?.texts().collect();
                wanted
                    .to_values()?
                    .texts()
                    .filter_map(|label| have.iter().position(|own| *own == label))
                    .collect()
            }
        };
        if positions.len() != wanted.len() {
            bail!(
                Mismatch,
                "`{}` lacks some of the `{name}` of `{}`",
                field.name(),
                array.name()
            );
        }
        cut = match wanted.dims() {
            [] => cut.isel(dim, positions[0])?,
            _ => cut.isel(dim, positions)?,
        };
    }
    Ok(cut)
}
