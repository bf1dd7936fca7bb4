//! Bringing an array to the one level that a diagnostic needs.

use cd_array::{DType, DataArray, Result, bail};
use cd_cf::internal::{LevelChoice, VerticalAxis};
use cd_chunking::SystemMemory;

use super::group_mean::{Gaps, group_mean};
use super::metadata::record_method;

/// The memory that weights, running sums and results may take for each cell.
const BYTES_PER_CELL: usize = 64;

/// As [`keeping_levels`], at the first level where none was selected.
pub(super) fn prepare(array: &DataArray) -> Result<DataArray> {
    let array = keeping_levels(array)?;
    match VerticalAxis::of(&array).filter(|levels| levels.choice() == LevelChoice::Unselected) {
        Some(levels) => {
            log::warn!(
                "no level was selected, so the first is used: {}",
                levels.describe(0)?
            );
            array.isel(levels.dim(), 0)
        }
        None => Ok(array),
    }
}

/// `array`, unread, averaged over a selected range of levels, with each meridian once, and without
/// the dimensions of length 1 that are neither time nor horizontal.
pub(super) fn keeping_levels(array: &DataArray) -> Result<DataArray> {
    if array.dtype() == DType::Text {
        bail!(Unsupported, "`{}` holds text, not numbers", array.name());
    }
    if array.is_empty() {
        bail!(
            EmptySelection,
            "`{}` holds no values: its dimensions are {}",
            array.name(),
            array.sizes()
        );
    }
    let mut array = cd_cf::internal::without_repeated_meridian(&super::markers::watched(array)?)?;
    let time = cd_cf::internal::time_coord(&array).cloned();
    let horizontal = cd_cf::internal::horizontal_dims(&array)?;
    for dim in array.dims().to_vec() {
        if !horizontal.contains(&dim) && !time.iter().any(|time| time.has_dim(&dim)) {
            array = array.squeeze(&dim)?;
        }
    }
    let cells = array.len() / time.map_or(1, |time| time.len());
    if cells > 1 << 24 && cells > SystemMemory::measure().total().get() / BYTES_PER_CELL {
        bail!(
            Limit,
            "one step of `{}` has {cells} cells, too many for the memory; select a part",
            array.name()
        );
    }
    match VerticalAxis::of(&array).filter(|levels| levels.choice() == LevelChoice::Layer) {
        Some(levels) => layer_mean(&array, &levels),
        None => Ok(array),
    }
}

fn layer_mean(array: &DataArray, levels: &VerticalAxis) -> Result<DataArray> {
    let thicknesses = levels.thicknesses()?;
    let all = std::iter::once(0..thicknesses.len()).collect();
    let mean =
        group_mean(array, levels.dim(), all, thicknesses, Gaps::Skip)?.isel(levels.dim(), 0)?;
    let mut mean = array
        .with_variable(mean)
        .with_coord(levels.name(), levels.collapsed()?)?;
    record_method(
        &mut mean,
        &format!("{}: mean", levels.name()),
        "mean over levels, by layer thickness",
    );
    Ok(mean)
}
