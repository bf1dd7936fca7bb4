//! The figures of mean cycles and of the departures from them.

use cd_array::{DataArray, Result};
use cd_plot::Figure;
use cd_stats::{SpatialOptions, Statistics};

use crate::ToFigure;

/// More steps than this leave no room for a bar each.
const MOST_BARS: usize = 400;

/// A map of each season, where a climatology has seasons and one level. Otherwise its usual [figure](ToFigure).
pub fn climatology_figure(cycle: &DataArray) -> Result<Figure> {
    let has_maps = cd_cf::internal::horizontal_dims(cycle)?.len() == 2 && cycle.dims().len() == 3;
    if has_maps && cycle.coord("season").is_some() {
        return Figure::plot(cycle);
    }
    cycle.figure()
}

/// The area mean of `anomalies` as bars coloured by their sign, or as a line if the steps are many.
/// A single step is a map about zero. Fails as [`ToFigure::figure`] does.
pub fn anomaly_figure(anomalies: &DataArray) -> Result<Figure> {
    let steps = cd_cf::internal::time_coord(anomalies).map_or(1, |time| time.len());
    let shown = match steps > 1 && !cd_cf::internal::horizontal_dims(anomalies)?.is_empty() {
        true => anomalies.spatial_mean(&SpatialOptions::new())?,
        false => anomalies.clone(),
    };
    let figure = match shown.dims().len() == 1 && (2..=MOST_BARS).contains(&steps) {
        true => Figure::bars(&shown)?,
        false => Figure::plot(&shown)?,
    };
    Ok(figure.centred(true))
}
