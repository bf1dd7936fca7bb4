//! The zonal mean on a grid whose rows are no parallels.

use cd_array::{Coordinate, DataArray, Result, Values, Variable, bail};
use cd_cf::{CfVariable, Grid};
use cd_chunking::CoreDims;

use super::super::metadata::record_method;
use super::Reduction;

/// The widths of bands to choose from, in degrees.
const WIDTHS: [f64; 10] = [0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0];

/// The area mean in bands of latitude, each with the cells whose centres lie in it.
pub(super) fn zonal_mean(array: &DataArray, options: &Reduction) -> Result<DataArray> {
    let grid = Grid::of(array)?;
    let lats = grid.centres()?.lat;
    let [south, north] = [f64::min, f64::max].map(|pick| lats.iter().copied().fold(f64::NAN, pick));
    if !(south >= -90.001 && north <= 90.001) {
        bail!(
            Metadata,
            "the latitudes of `{}` run from {south} to {north}",
            array.name()
        );
    }
    // Two rows of a square grid, so that few bands are left empty.
    let least = 2.0 * (north - south) / (lats.len() as f64).sqrt();
    let width = WIDTHS
        .into_iter()
        .find(|&width| width >= least)
        .unwrap_or(WIDTHS[WIDTHS.len() - 1]);
    let number = |lat: f64| (lat.clamp(-90.0, 90.0 - width / 2.0) / width).floor();
    let (first, count) = (number(south), (number(north) - number(south)) as usize + 1);
    log::warn!(
        "the grid is {}, so the zonal mean is taken in bands of {width}° of latitude",
        grid.kind()
    );

    let areas = match options.weighs_area {
        true => cd_cf::cell_areas(array)?
            .transpose(grid.dims())?
            .to_vec::<f64>()?,
        false => vec![1.0; lats.len()],
    };
    let placed = (0..lats.len()).filter(|&cell| lats[cell].is_finite() && areas[cell] > 0.0);
    let bands: Vec<(usize, usize)> = placed
        .map(|cell| (cell, (number(lats[cell]) - first) as usize))
        .collect();
    let means = options.engine.apply(
        &[array],
        &CoreDims::new(grid.dims()).gives([("lat", count)]).in_f64(),
        || {
            |inputs: &[&[f64]], output: &mut [f64]| {
                let mut sums = vec![[0.0; 2]; count];
                for &(cell, band) in bands
                    .iter()
                    .filter(|(cell, _)| inputs[0][*cell].is_finite())
                {
                    sums[band] = [
                        sums[band][0] + areas[cell] * inputs[0][cell],
                        sums[band][1] + areas[cell],
                    ];
                }
                output
                    .iter_mut()
                    .zip(sums)
                    .for_each(|(mean, [sum, area])| *mean = sum / area);
                Ok(())
            }
        },
    )?;

    let at = |band: usize, offset: f64| (first + band as f64 + offset) * width;
    let centres = Variable::new(
        ["lat"],
        (0..count).map(|band| at(band, 0.5)).collect::<Vec<_>>(),
    )?;
    let edges = Values::from_shape_vec(
        &[count, 2],
        (0..count)
            .flat_map(|band| [at(band, 0.0), at(band, 1.0)])
            .collect(),
    )?;
    let lat = Coordinate::from(
        centres
            .with_attr("standard_name", "latitude")
            .with_attr("units", "degrees_north"),
    );
    let mut result = cd_cf::internal::collapsed_in_space(array, means.with_metadata_of(array))?;
    if let Some(old) = cd_cf::Axes::of(&result).latitude() {
        result = result.without_coord(old);
    }
    let long_name = CfVariable::of(array.name(), array).after("longitude", "mean");
    result = result
        .with_coord(
            "lat",
            lat.with_bounds(Variable::new(["lat", "bnds"], edges)?)?,
        )?
        .with_attr("long_name", long_name.long_name());
    record_method(
        &mut result,
        "longitude: mean",
        &format!("mean in bands of {width} degrees of latitude"),
    );
    Ok(result)
}
