//! Equivalent latitude and finite-amplitude wave activity.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use cd_array::{DataArray, Result, bail};
use cd_cf::metadata;

use super::SphereOptions;
use super::mesh::Mesh;
use super::rearranged::Rearranged;
use crate::labelled::relabelled;

/// A map that correlates less than this with sin φ is no tracer of latitude.
const WEAKEST_CORRELATION: f64 = 0.5;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Diagnostic {
    EquivalentLatitude,
    Reference,
    Zonal,
    Local,
}

struct Band {
    mesh: Mesh,
    /// The sine of each row's latitude.
    mu: Vec<f64>,
    /// The radius over the cosine of each row's latitude; zero on the outermost, where no contour moves.
    lengths: Vec<f64>,
    gaps: AtomicBool,
    falls: AtomicBool,
    weak: AtomicBool,
}

/// The mean of the positive part of a line from `a` to `b`.
fn positive_part(a: f64, b: f64) -> f64 {
    match (a.min(b), a.max(b)) {
        (_, high) if high <= 0.0 => 0.0,
        (low, high) if low >= 0.0 => low.midpoint(high),
        (low, high) => high * high / (2.0 * (high - low)),
    }
}

impl Band {
    fn zonal_means(&self, map: &[f64], function: impl Fn(f64) -> f64) -> Vec<f64> {
        let mean = |row: &[f64]| {
            row.iter()
                .zip(&self.mesh.shares)
                .map(|(&q, share)| function(q) * share)
                .sum()
        };
        map.chunks(self.mesh.lon.len()).map(mean).collect()
    }

    /// The integral of a profile over μ, from the first row to each.
    fn cumulated(&self, profile: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0];
        for (row, mu) in self.mu.windows(2).enumerate() {
            sums.push(sums[row] + profile[row].midpoint(profile[row + 1]) * (mu[1] - mu[0]));
        }
        sums
    }

    /// The correlation by area of a map with μ.
    fn correlation(&self, map: &[f64]) -> f64 {
        let last = self.mu.len() - 1;
        let mean = |profile: &[f64]| self.cumulated(profile)[last] / (self.mu[last] - self.mu[0]);
        let (level, middle) = (mean(&self.zonal_means(map, |q| q)), mean(&self.mu));
        let times_mu = |profile: &[f64]| -> Vec<f64> {
            profile
                .iter()
                .zip(&self.mu)
                .map(|(value, mu)| value * (mu - middle))
                .collect()
        };
        let variance = mean(&self.zonal_means(map, |q| (q - level).powi(2)));
        mean(&times_mu(&self.zonal_means(map, |q| q - level)))
            / (variance * mean(&times_mu(&self.mu))).sqrt()
    }

    /// The local activity along `row`, whose reference value is `contour`. `ranges` are the least and
    /// the greatest value of each row.
    fn local(&self, map: &[f64], ranges: &[[f64; 2]], row: usize, contour: f64) -> Vec<f64> {
        let width = self.mesh.lon.len();
        let mut sums = vec![0.0; width];
        for (south, pair) in ranges.windows(2).enumerate() {
            // High values that lie south of the row count, and low ones north of it.
            let (sign, end) = if south < row { (1.0, 1) } else { (-1.0, 0) };
            if pair
                .iter()
                .all(|range| sign * (range[end] - contour) <= 0.0)
            {
                continue;
            }
            let weight = (self.mu[south + 1] - self.mu[south]) * self.lengths[row];
            let (below, above) = map[south * width..].split_at(width);
            for ((sum, a), b) in sums.iter_mut().zip(below).zip(above) {
                *sum += weight * positive_part(sign * (a - contour), sign * (b - contour));
            }
        }
        sums
    }

    fn diagnose(&self, diagnostic: Diagnostic, stored: &[f64], output: &mut [f64]) {
        let (mesh, mut map) = (&self.mesh, self.mesh.gather(stored));
        if map.iter().any(|value| value.is_nan()) {
            return self.gaps.store(true, Relaxed);
        }
        let correlation = self.correlation(&map);
        self.falls.fetch_or(correlation < 0.0, Relaxed);
        self.weak
            .fetch_or(correlation.abs() < WEAKEST_CORRELATION, Relaxed);
        let sign = if correlation < 0.0 { -1.0 } else { 1.0 };
        let least = map
            .iter()
            .map(|value| sign * value)
            .fold(f64::INFINITY, f64::min);
        map.iter_mut()
            .for_each(|value| *value = sign * *value - least);

        let (sorted, width) = (
            Rearranged::new(&map, &self.mu, &mesh.shares),
            mesh.lon.len(),
        );
        let contour = |row: usize| sorted.enclosing(self.mu[row] - self.mu[0]);
        let rows = output.iter_mut().zip(&mesh.lat.places);
        match diagnostic {
            Diagnostic::EquivalentLatitude => mesh.scatter(output, |row, column| {
                let mu = self.mu[0] + sorted.areas[row * width + column];
                mu.min(self.mu[self.mu.len() - 1]).asin().to_degrees()
            }),
            Diagnostic::Reference => {
                rows.for_each(|(slot, &row)| *slot = sign * (contour(row).value + least))
            }
            Diagnostic::Zonal => {
                let southward = self.cumulated(&self.zonal_means(&map, |q| q));
                rows.for_each(|(slot, &row)| {
                    *slot = (southward[row] - contour(row).integral).max(0.0) * self.lengths[row];
                });
            }
            Diagnostic::Local => {
                let range = |row: &[f64]| {
                    [f64::min, f64::max].map(|pick| row.iter().copied().fold(f64::NAN, pick))
                };
                let ranges: Vec<[f64; 2]> = map.chunks(width).map(range).collect();
                let local = |row| self.local(&map, &ranges, row, contour(row).value);
                let all: Vec<Vec<f64>> = (0..self.mu.len()).map(local).collect();
                mesh.scatter(output, |row, column| all[row][column]);
            }
        }
    }
}

pub(crate) fn diagnose(
    array: &DataArray,
    diagnostic: Diagnostic,
    options: &SphereOptions,
) -> Result<DataArray> {
    let (mesh, radius, name) = (Mesh::of(array)?, options.checked_radius()?, array.name());
    if !mesh.is_cyclic() {
        bail!(
            Unsupported,
            "equivalent latitudes need longitudes that go round the globe, and those of `{name}` do not"
        );
    }
    let length = |(row, lat): (usize, &f64)| match row == 0 || row == mesh.lat.len() - 1 {
        true => 0.0,
        false => radius / lat.to_radians().cos(),
    };
    let band = Band {
        mu: mesh
            .lat
            .x
            .iter()
            .map(|lat| lat.to_radians().sin())
            .collect(),
        lengths: mesh.lat.x.iter().enumerate().map(length).collect(),
        mesh,
        gaps: false.into(),
        falls: false.into(),
        weak: false.into(),
    };
    let (core, lat) = (band.mesh.core(), &band.mesh.lat);
    let core = match diagnostic {
        Diagnostic::Reference | Diagnostic::Zonal => core.gives([(&lat.dim, lat.places.len())]),
        _ => core,
    };
    let values = options.engine.apply(&[array], &core, || {
        |inputs: &[&[f64]], output: &mut [f64]| {
            band.diagnose(diagnostic, inputs[0], output);
            Ok(())
        }
    })?;
    if band.gaps.load(Relaxed) {
        log::warn!(
            "the maps of `{name}` that have gaps have no equivalent latitudes, and are missing"
        );
    }
    if band.weak.load(Relaxed) {
        log::warn!(
            "some maps of `{name}` neither rise nor fall steadily with latitude, so their equivalent latitudes mean little; if it peaks in the tropics, take one hemisphere of it first"
        );
    } else if band.falls.load(Relaxed) {
        log::warn!(
            "where `{name}` falls northward, its lowest values are taken to belong furthest north"
        );
    }
    let own = metadata::units(array);
    let (what, units): (_, &[_]) = match diagnostic {
        Diagnostic::EquivalentLatitude => ("Equivalent latitude", &[("degree", 1)]),
        Diagnostic::Reference => ("Zonal reference state", &[(own, 1)]),
        Diagnostic::Zonal => ("Wave activity", &[(own, 1), ("m", 1)]),
        Diagnostic::Local => ("Local wave activity", &[(own, 1), ("m", 1)]),
    };
    let long_name = format!("{what} of {}", metadata::label_in_a_phrase(array));
    if diagnostic == Diagnostic::Reference {
        let mut profile = array.with_variable(values.with_metadata_of(array));
        profile.attrs_mut().remove("cell_measures");
        return Ok(profile.with_attr("long_name", long_name));
    }
    Ok(relabelled(array, values, &long_name, units))
}
