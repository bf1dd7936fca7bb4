//! Masks and land fractions that come with the data.

use cd_array::{DataArray, Result, Variable, bail};

use super::Surface;
use crate::grid::area::onto_grid;
use crate::internal::{AxisCells, horizontal_dims};
use crate::{Axes, Grid, GridKind, hint};

pub(crate) fn masked(
    array: &DataArray,
    mask: &DataArray,
    surface: Option<Surface>,
) -> Result<DataArray> {
    let (mut mask, horizontal) = (mask.clone(), horizontal_dims(mask)?);
    for dim in mask
        .dims()
        .to_vec()
        .iter()
        .filter(|dim| !horizontal.contains(dim))
    {
        if mask.size(dim) > Some(1) {
            log::warn!(
                "the mask `{}` varies along `{dim}`, and its first step is used",
                mask.name()
            );
        }
        mask = mask.isel(dim, 0)?;
    }
    let mask = mask.load()?;
    let (values, attrs) = (mask.to_vec::<f64>()?, mask.attrs());
    let present = || values.iter().copied().filter(|value| value.is_finite());
    let (is_share, most) = (
        present().any(|value| value.fract() != 0.0),
        present().fold(0.0, f64::max),
    );
    let in_percent =
        matches!(attrs.text("units"), Some("%" | "percent")) || is_share || most == 100.0;
    if is_share && (most > 100.001 || present().any(|value| value < -0.001)) {
        bail!(
            Unsupported,
            "`{}` is no mask: it holds neither whole numbers nor fractions",
            mask.name()
        );
    }
    // Some files label fractions as percentages, so the values decide.
    let half = if in_percent && most > 1.001 {
        50.0
    } else {
        0.5
    };
    let rule = if in_percent {
        format!("{half} or more")
    } else {
        "not zero".to_owned()
    };
    let of_sea = matches!(
        attrs.text("standard_name"),
        Some("sea_area_fraction" | "sea_binary_mask")
    ) || ["sftof", "tmask", "tmaskutil", "wet", "ocnfrac"]
        .contains(&&*mask.name().to_lowercase());
    let inverted = surface.is_some_and(|surface| (surface == Surface::Sea) != of_sea);
    log::warn!(
        "cells are {} where `{}` is {rule}",
        if inverted { "left out" } else { "kept" },
        mask.name()
    );

    let keep = mask.with_variable(
        mask.variable()
            .map(move |value| f64::from((value.abs() >= half) != inverted))?,
    );
    let keep = match onto_grid(&keep, array) {
        Err(_)
            if Grid::of(&keep).is_ok_and(|grid| {
                grid.kind() == GridKind::Rectilinear && grid.dims().len() == 2
            }) =>
        {
            sampled(&keep, array)?
        }
        fitted => fitted?,
    };
    if !keep.to_vec::<f64>()?.contains(&1.0) {
        bail!(
            EmptySelection,
            "the mask `{}` keeps no cell of `{}`",
            mask.name(),
            array.name()
        );
    }
    let mut masked = super::masked(array, &keep.cast(cd_array::DType::F32)?)?;
    masked.hints_mut().append(
        hint::SURFACE,
        ", ",
        &surface.map_or(mask.name().to_owned(), |surface| surface.to_string()),
    );
    Ok(masked)
}

/// The value of the rectilinear `mask` under the centre of each cell of `array`; 0 beyond it.
fn sampled(mask: &DataArray, array: &DataArray) -> Result<Variable> {
    log::warn!(
        "the mask `{}` is on another grid, and is read at the centre of each cell",
        mask.name()
    );
    let (axes, grid) = (Axes::of(mask), Grid::of(array)?);
    let along = |name: Option<&str>| {
        AxisCells::of(
            mask,
            &mask.require_coord(name.unwrap_or_default())?.dims()[0],
        )
    };
    let (rows, columns) = (along(axes.latitude())?, along(axes.longitude())?);
    let values = mask
        .transpose(&[rows.dim(), columns.dim()])?
        .to_vec::<f64>()?;
    let (row, column, centres) = (rows.locator(), columns.locator(), grid.centres()?);
    let each = centres.lat.iter().zip(&centres.lon).map(|(&lat, &lon)| {
        row(lat).zip(column(lon)).map_or(0.0, |(row, column)| {
            values[row * columns.centres().len() + column]
        })
    });
    grid.variable(each.collect())
}
