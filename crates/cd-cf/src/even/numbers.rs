//! The places of a coordinate's numbers on an even axis.

use cd_array::{Coordinate, DType, Result, bail};

use super::{Spacing, Steps};
use crate::Axes;

impl Steps {
    pub(super) fn of_numbers(
        dim: &str,
        name: &str,
        coord: &Coordinate,
        axes: &Axes,
    ) -> Result<Self> {
        let longitude = axes.longitude() == Some(name);
        let mut values = coord.to_vec::<f64>()?;
        if longitude {
            values = along_the_arc(&values);
        }
        let mut sorted = values.clone();
        sorted.sort_by(f64::total_cmp);
        let mut widths: Vec<f64> = sorted.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let mut ordered = widths.clone();
        ordered.sort_by(f64::total_cmp);
        let usual = ordered[(ordered.len() - 1) / 2];
        widths
            .iter_mut()
            .for_each(|width| *width = (*width / usual).round());
        let (first, end) = (sorted[0], sorted[sorted.len() - 1]);
        let step = (end - first) / widths.iter().sum::<f64>();
        // Gaussian latitudes are even to about a hundredth of a step.
        let rounding = match coord.dtype() {
            DType::F32 => f64::from(f32::EPSILON) * first.abs().max(end.abs()) / step,
            _ => 0.0,
        };
        let exact = || values.iter().map(|value| (value - first) / step);
        let fits =
            |place: f64| place < 1e15 && (place - place.round()).abs() <= 0.02 + rounding.min(0.2);
        if !(widths.iter().all(|&width| width >= 1.0) && exact().all(fits)) {
            bail!(
                Unsupported,
                "the steps of `{dim}` are uneven, from {} to {}; interpolate to even ones first",
                ordered[0] as f32,
                ordered[ordered.len() - 1] as f32
            );
        }
        let units = match coord
            .attrs()
            .text("units")
            .filter(|units| !matches!(*units, "" | "1"))
        {
            _ if longitude || axes.latitude() == Some(name) => Some("degree"),
            units => units,
        };
        let spacing = Spacing::Coordinate {
            step,
            units: units.map(str::to_owned),
        };
        let mut steps = Self::new(
            dim,
            spacing,
            exact().map(|place| place.round() as usize).collect(),
        );
        steps.cyclic = longitude && (steps.len as f64 - 360.0 / step).abs() < 0.1;
        Ok(steps)
    }
}

/// Longitudes as degrees east of the end of their widest gap, so that no seam cuts them.
fn along_the_arc(lons: &[f64]) -> Vec<f64> {
    let mut circle: Vec<f64> = lons.iter().map(|lon| lon.rem_euclid(360.0)).collect();
    let east = circle.clone();
    circle.sort_by(f64::total_cmp);
    let before =
        |i: usize| (circle[i] - circle[(i + circle.len() - 1) % circle.len()]).rem_euclid(360.0);
    let widest = (0..circle.len()).max_by(|&a, &b| before(a).total_cmp(&before(b)));
    let widest = widest.unwrap_or(0);
    let own = (0..lons.len())
        .min_by(|&a, &b| lons[a].total_cmp(&lons[b]))
        .unwrap_or(0);
    // A whole circle starts where the file's does.
    let west = match before(widest) < 1.5 * 360.0 / lons.len() as f64 {
        true if before(circle.partition_point(|&lon| lon < east[own])) > 0.9 * before(widest) => {
            east[own]
        }
        _ => circle[widest],
    };
    east.iter()
        .map(|lon| (lon - west).rem_euclid(360.0))
        .collect()
}
