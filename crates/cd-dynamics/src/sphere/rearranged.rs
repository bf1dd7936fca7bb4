//! A map rearranged, without changing any area, so that it is zonal and rises northward.
//!
//! Along each meridian the field is linear in μ = sin φ between rows. Flat cells would not do: they
//! make the activity of a wave that is smaller than a cell linear in its amplitude, not quadratic.
//! Areas are in units of μ, so that the whole sphere has 2.

/// A piece that rises by less than this share of the map's range counts as flat.
const FLAT: f64 = 1e-9;

/// A value, with the area in which the map is lower and the map's integral over that area.
#[derive(Clone, Copy, Default)]
pub(super) struct Contour {
    pub(super) value: f64,
    pub(super) area: f64,
    pub(super) integral: f64,
}

impl Contour {
    /// The contour that is `area` further on, where the value changes linearly to `value`.
    fn then(self, value: f64, area: f64) -> Self {
        Self {
            value,
            area: self.area + area,
            integral: self.integral + area * self.value.midpoint(value),
        }
    }
}

pub(super) struct Rearranged {
    /// Between these, the value is linear in the area.
    contours: Vec<Contour>,
    /// For each cell, the area in which the map is lower, and half that in which it is equal.
    pub(super) areas: Vec<f64>,
}

impl Rearranged {
    /// `map` has no gaps, its least value is 0, and its rows lie at `mu`.
    pub(super) fn new(map: &[f64], mu: &[f64], shares: &[f64]) -> Self {
        let (width, range) = (shares.len(), map.iter().copied().fold(0.0, f64::max));
        // At each cell's value, the change in the area per unit of value, and the area that is flat.
        let (mut bends, mut flats) = (vec![0.0; map.len()], vec![0.0; map.len()]);
        for south in 0..map.len() - width {
            let (row, north) = (south / width, south + width);
            let area = shares[south % width] * (mu[row + 1] - mu[row]);
            let rise = map[north] - map[south];
            if rise.abs() > FLAT * range {
                bends[south] += area / rise;
                bends[north] -= area / rise;
            } else {
                flats[south] += area;
            }
        }
        let mut order: Vec<(f64, usize)> = map.iter().copied().zip(0..).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut contours, mut areas) = (Vec::new(), vec![0.0; map.len()]);
        let (mut last, mut density) = (Contour::default(), 0.0_f64);
        for equal in order.chunk_by(|a, b| a.0 == b.0) {
            let value = equal[0].0;
            let below = last.then(value, density.max(0.0) * (value - last.value));
            last = below.then(value, equal.iter().map(|&(_, cell)| flats[cell]).sum());
            contours.push(below);
            contours.extend((last.area > below.area).then_some(last));
            for &(_, cell) in equal {
                areas[cell] = below.area.midpoint(last.area);
                density += bends[cell];
            }
        }
        Self { contours, areas }
    }

    /// The contour below which `area` lies.
    pub(super) fn enclosing(&self, area: f64) -> Contour {
        let next = self.contours.partition_point(|contour| contour.area < area);
        match (
            next.checked_sub(1).map(|i| self.contours[i]),
            self.contours.get(next),
        ) {
            (Some(low), Some(high)) => {
                let share = (area - low.area) / (high.area - low.area);
                low.then(
                    low.value + share * (high.value - low.value),
                    area - low.area,
                )
            }
            (end, _) => end.unwrap_or_default(),
        }
    }
}
