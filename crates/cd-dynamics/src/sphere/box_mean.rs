//! The mean over a box.

use std::ops::RangeInclusive;

use cd_array::{DataArray, Result, Variable};
use cd_cf::internal::collapsed_in_space;
use cd_cf::{Cf, Selection, cell_areas, metadata};
use cd_chunking::CoreDims;

use super::SphereOptions;

pub(crate) fn box_mean(
    array: &DataArray,
    lat: RangeInclusive<f64>,
    lon: RangeInclusive<f64>,
    options: &SphereOptions,
) -> Result<DataArray> {
    let cells = array.select(&Selection::new().lat(lat).lon(lon))?;
    let areas = cell_areas(&cells)?;
    let inputs: [&Variable; 2] = [&cells, &areas];
    let means = options
        .engine
        .apply(&inputs, &CoreDims::new(areas.dims()).gives_one(), || {
            |inputs: &[&[f64]], output: &mut [f64]| {
                let valid = inputs[0]
                    .iter()
                    .zip(inputs[1])
                    .filter(|(value, area)| (*value * *area).is_finite());
                let (sum, total) = valid.fold((0.0, 0.0), |(sum, total), (value, area)| {
                    (sum + value * area, total + area)
                });
                output[0] = sum / total;
                Ok(())
            }
        })?;
    let mut means = collapsed_in_space(&cells, means.with_metadata_of(&cells))?;
    means.attrs_mut().remove("cell_measures");
    metadata::record_method(&mut means, "area: mean", "mean over a box");
    Ok(means)
}
