//! What a selection of levels or of a season asks for, for the other crates of this workspace.
//!
//! It is no part of the stable interface: others use `resample` and `reduce`. Each function leaves an unread array unread.

use cd_array::{DataArray, Result};
use cd_cf::{Cadence, Season, TimeAxis};

use super::one_level;
use super::regular::Dated;
use super::resample::{PartMonths, TimeWeights};

/// `array` averaged over a selected range of levels, by layer thickness. Other levels are kept.
///
/// Dimensions of length 1 that are neither time nor horizontal are dropped.
pub fn with_layer_mean(array: &DataArray) -> Result<DataArray> {
    one_level::keeping_levels(array)
}

/// As [`with_layer_mean`], at the first level, with a note, where none was selected.
pub fn at_one_level(array: &DataArray) -> Result<DataArray> {
    one_level::prepare(array)
}

/// `array` with one mean a year, with a note, if it holds one season of several years.
///
/// Incomplete seasons are dropped, and a missing month spoils its season. Any other array, and
/// a climatology, is returned as it is.
pub fn with_season_means(array: &DataArray, weights: TimeWeights) -> Result<DataArray> {
    let recurring = TimeAxis::of(array).ok().and_then(|axis| {
        let (season, dates) = (axis.season()?, axis.extent()?);
        let [first, last] =
            [dates.start(), dates.end()].map(|date| season.year_of(date.month_number()));
        (season != Season::ANNUAL && first < last && !axis.is_climatology()).then_some(season)
    });
    let Some(season) = recurring else {
        return Ok(array.clone());
    };
    let dated = Dated::new(array)?;
    let monthly = match dated.axis.cadence() {
        Cadence::Months(12..) => return Ok(array.clone()),
        Cadence::Months(_) => dated,
        _ => dated.by_month(weights, PartMonths::Drop)?,
    };
    Ok(monthly.by_season(season, weights)?.array)
}
