//! From cells to a continuous field, on any grid.
//!
//! A cell has its value in its middle. A corner, and the middle of a side, have the mean of the cells
//! that meet there, gaps aside. On an even grid that is bilinear interpolation. Cells are found to meet
//! by where their corners are, which joins them over the date line, a pole or an ocean model's fold.

use std::collections::HashMap;
use std::hash::Hash;

use super::field::Field;
use super::view::View;
use crate::axis::span;
use crate::geometry::Point;
use crate::options::Options;
use crate::shade::{Raster, Surface};

/// The means at places that are known by a key.
struct Means<K> {
    places: HashMap<K, u32>,
    /// Sum and count.
    totals: Vec<[f64; 2]>,
}

impl<K: Hash + Eq> Means<K> {
    fn with_capacity(capacity: usize) -> Self {
        Self {
            places: HashMap::with_capacity(capacity),
            totals: Vec::with_capacity(capacity),
        }
    }

    /// Returns the number of the place.
    fn add(&mut self, key: K, value: f64) -> u32 {
        let place = *self.places.entry(key).or_insert_with(|| {
            self.totals.push([0.0; 2]);
            self.totals.len() as u32 - 1
        });
        let [sum, count] = &mut self.totals[place as usize];
        (*sum, *count) = (*sum + value, *count + 1.0);
        place
    }

    fn mean(&self, place: u32) -> f64 {
        let [sum, count] = self.totals[place as usize];
        sum / count
    }
}

pub(crate) fn surface(field: &Field, view: &View, raster: Raster) -> Surface {
    let values = || {
        field
            .values
            .iter()
            .map(|value| value.clamp(-Options::LARGEST, Options::LARGEST))
    };
    let count = field.values.len();
    let typical = (field.extent.width() * field.extent.height() / count as f64).sqrt();
    let steps = (100.0 / typical).ceil().clamp(1e3, 1e6);
    // The odd offset keeps round numbers away from where the rounding flips.
    let key = |[lon, lat]: Point| {
        let [lon, lat] = [if lat.abs() > 89.9999 { 0.0 } else { lon }, lat]
            .map(|angle| (angle * steps + 0.4142).floor() as i64);
        [lon.rem_euclid(360 * steps as i64) as i32, lat as i32]
    };
    let (mut corners, mut sides) = (Means::with_capacity(count), Means::with_capacity(2 * count));
    // For each corner of each cell with a value: its place, and that of the side which starts there.
    let (mut places, mut outline) = (Vec::<[u32; 2]>::new(), Vec::new());
    for (cell, value) in values().enumerate().filter(|(_, value)| !value.is_nan()) {
        field.outline(cell, &mut outline);
        let start = places.len();
        places.extend(
            outline
                .iter()
                .map(|corner| [corners.add(key(*corner), value), 0]),
        );
        let own = &mut places[start..];
        for index in 0..own.len() {
            let (a, b) = (own[index][0], own[(index + 1) % own.len()][0]);
            own[index][1] = sides.add([a.min(b), a.max(b)], value);
        }
    }

    let (mut surface, mut places, mut fan) =
        (Surface::new(raster), places.into_iter(), Fan::default());
    for (cell, value) in values().enumerate() {
        field.outline(cell, &mut outline);
        if value.is_nan() {
            view.polygon(&outline, |piece| {
                raster.scan(piece, |pixel, _| surface.set(pixel, value))
            });
            continue;
        }
        let own = places.by_ref().take(outline.len());
        fan.set_values(
            value,
            own.map(|[corner, side]| [corners.mean(corner), sides.mean(side)]),
        );
        view.shifted_polygon(&outline, |piece, shift| {
            fan.set_corners(
                outline
                    .iter()
                    .map(|[lon, lat]| view.to_page([lon + shift, lat.clamp(-89.9999, 89.9999)])),
            );
            raster.scan(piece, |pixel, point| {
                surface.set(pixel, fan.value_at(point))
            });
        });
    }
    surface
}

/// A cell on the page, as triangles from its middle to each side.
#[derive(Default)]
struct Fan {
    middle: Point,
    /// From the middle to each corner.
    spokes: Vec<Point>,
    value: f64,
    /// By how much each corner, and the side that starts there, exceed `value`.
    excess: Vec<[f64; 2]>,
    limits: [f64; 2],
}

impl Fan {
    fn set_values(&mut self, value: f64, rim: impl Iterator<Item = [f64; 2]>) {
        self.value = value;
        self.excess.clear();
        self.excess
            .extend(rim.map(|pair| pair.map(|own| own - value)));
        self.limits = span(self.excess.as_flattened().iter().copied().chain([0.0]));
    }

    fn set_corners(&mut self, corners: impl Iterator<Item = Point>) {
        self.spokes.clear();
        self.spokes.extend(corners);
        let [x, y] = [0, 1].map(|i| {
            self.spokes.iter().map(|corner| corner[i]).sum::<f64>() / self.spokes.len() as f64
        });
        self.spokes
            .iter_mut()
            .for_each(|spoke| *spoke = [spoke[0] - x, spoke[1] - y]);
        self.middle = [x, y];
    }

    fn value_at(&self, point: Point) -> f64 {
        let (x, y, count) = (
            point[0] - self.middle[0],
            point[1] - self.middle[1],
            self.spokes.len(),
        );
        for side in 0..count {
            let next = (side + 1) % count;
            let (p, q) = (self.spokes[side], self.spokes[next]);
            let area = p[0] * q[1] - p[1] * q[0];
            let (a, b) = ((x * q[1] - y * q[0]) / area, (p[0] * y - p[1] * x) / area);
            if area.abs() > 1e-12 && a >= -1e-9 && b >= -1e-9 {
                // Bilinear in the quarter between the middle, the nearer corner and its two sides.
                let (corner, other) = if a > b {
                    (side, (side + count - 1) % count)
                } else {
                    (next, next)
                };
                let (outward, along) = (a + b, (a - b).abs());
                let (facing, beside) = (self.excess[side][1], self.excess[other][1]);
                let twist = self.excess[corner][0] - facing - beside;
                let excess = outward * facing + along * beside + outward * along * twist;
                return self.value + excess.max(self.limits[0]).min(self.limits[1]);
            }
        }
        self.value
    }
}

#[cfg(test)]
mod tests {
    use cd_array::DataArray;
    use cd_array::ndarray::Array2;

    use super::*;
    use crate::Projection;

    fn interpolated(
        lons: Vec<f64>,
        projection: Projection,
        value: impl Fn(f64, f64) -> f64,
    ) -> (View, Surface) {
        let lats: Vec<f64> = (0..18).map(|row| f64::from(row) * 10.0 - 85.0).collect();
        let values =
            Array2::from_shape_fn((lats.len(), lons.len()), |(j, i)| value(lons[i], lats[j]));
        let array = DataArray::new("x", ["lat", "lon"], values).unwrap();
        let field = Field::of(
            &array
                .with_axis("lat", lats)
                .unwrap()
                .with_axis("lon", lons)
                .unwrap(),
        )
        .unwrap();
        let mut view = View::new(
            field.extent,
            &Options {
                projection: Some(projection),
                ..Options::default()
            },
        )
        .unwrap();
        view.fit([200.0, 0.0], 400.0);
        let surface = surface(&field, &view, Raster::new(view.place, 1.0));
        (view, surface)
    }

    #[test]
    fn a_bilinear_field_is_reproduced() {
        let value = |lon: f64, lat: f64| lon * lat + 3.0 * lon;
        let (view, surface) = interpolated(
            (0..18).map(|i| f64::from(i) * 10.0 + 5.0).collect(),
            Projection::PlateCarree,
            value,
        );
        let inner = [[5.0, -75.0], [175.0, -75.0], [175.0, 75.0], [5.0, 75.0]]
            .map(|corner| view.to_page(corner));
        let mut visited = 0;
        surface.raster.scan(&inner, |pixel, [x, y]| {
            assert!((surface.values[pixel] - value(0.45 * x, 90.0 - 0.45 * y)).abs() < 1e-6);
            visited += 1;
        });
        assert!(visited > 100_000);
    }

    #[test]
    fn nothing_jumps_at_the_seam_or_the_pole() {
        let value = |lon: f64, lat: f64| lon.to_radians().sin() * lat.to_radians().cos();
        for projection in [
            Projection::PlateCarree,
            Projection::Robinson,
            Projection::NorthPolar,
        ] {
            let (_, surface) = interpolated(
                (0..36).map(|i| f64::from(i) * 10.0).collect(),
                projection,
                value,
            );
            let steps = surface
                .values
                .chunks(400)
                .flat_map(|row| row.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
            // Neighbouring cells differ by up to 0.17.
            assert!(span(steps)[1] < 0.03, "{projection}");
        }
    }
}
