//! Longitudes on the circle.

use cd_array::{DataArray, Result};

use crate::Axes;

/// Longitudes this close are the same, given that they may have been stored as `f32`.
pub(crate) const SAME_MERIDIAN: f64 = 720.0 * f32::EPSILON as f64;

/// The signed distance eastward from `from` to `to`, the short way round.
pub fn eastward(from: f64, to: f64) -> f64 {
    (to - from + 180.0).rem_euclid(360.0) - 180.0
}

/// The positions of `lons` in order round the circle from 0°, with the gap east of each.
pub(crate) fn round_the_circle(lons: &[f64]) -> Vec<(usize, f64)> {
    let place = |i: usize| (lons[i] + SAME_MERIDIAN).rem_euclid(360.0);
    let mut order: Vec<usize> = (0..lons.len()).filter(|&i| lons[i].is_finite()).collect();
    order.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
    let next = |k: usize| {
        order
            .get(k + 1)
            .map_or(place(order[0]) + 360.0, |&i| place(i))
    };
    (0..order.len())
        .map(|k| (order[k], next(k) - place(order[k])))
        .collect()
}

/// The western and eastern end of the shortest arc that holds all `lons`, as they are written.
/// `None` if they go round the globe.
pub(crate) fn arc(lons: &[f64]) -> Option<[f64; 2]> {
    let circle = round_the_circle(lons);
    let widest = (0..circle.len()).max_by(|&a, &b| circle[a].1.total_cmp(&circle[b].1))?;
    let (east, gap) = circle[widest];
    let others = circle
        .iter()
        .filter(|&&(i, _)| i != east)
        .map(|&(_, gap)| gap);
    (gap > 1.5 * others.fold(0.0, f64::max) && gap > 2.0)
        .then(|| [lons[circle[(widest + 1) % circle.len()].0], lons[east]])
}

/// The array without the columns that repeat an earlier longitude, such as 360° after 0°.
pub fn without_repeated_meridian(array: &DataArray) -> Result<DataArray> {
    let axes = Axes::of(array);
    let coord = |name: Option<&str>| array.coord(name?);
    let Some(lon) = coord(axes.longitude()) else {
        return Ok(array.clone());
    };
    let [dim] = lon.dims() else {
        return Ok(array.clone());
    };
    if coord(axes.latitude()).is_some_and(|lat| lat.has_dim(dim)) {
        return Ok(array.clone());
    }
    let lons = lon.to_vec::<f64>()?;
    let mut repeated = vec![false; lons.len()];
    for pair in round_the_circle(&lons).windows(2) {
        let ((a, gap), (b, _)) = (pair[0], pair[1]);
        if gap <= SAME_MERIDIAN && (lons[a] - lons[b]).abs() > 180.0 {
            repeated[a.max(b)] = true;
            log::warn!(
                "longitude {} repeats {} and counts once",
                lons[a.max(b)],
                lons[a.min(b)]
            );
        }
    }
    array.isel(
        dim,
        (0..lons.len())
            .filter(|&i| !repeated[i])
            .collect::<Vec<_>>(),
    )
}
