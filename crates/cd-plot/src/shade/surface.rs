//! A field interpolated to the pixels of the page, and its filled contours.

use cd_array::Result;

use super::raster::{CLEAR, Raster};
use super::trace;
use crate::canvas::{Canvas, Path};
use crate::classes::ColourScale;
use crate::colormap::{Rgb, hex};
use crate::geometry::Point;

/// How far a contour may stray from its course, in page units.
pub(crate) const TOLERANCE: f64 = 0.12;
/// The same for an outline of pixels, whose steps it smooths away.
const OUTLINE_TOLERANCE: f64 = 0.35;
/// With more contours than these, an image is smaller and quicker to show.
const MAX_CROSSINGS: usize = 500_000;
const MAX_BYTES: usize = 900_000;

pub(crate) struct Surface {
    pub(crate) raster: Raster,
    /// NaN in a missing cell and outside the grid.
    pub(crate) values: Vec<f64>,
    /// Whether each pixel is in a cell.
    covered: Vec<bool>,
}

impl Surface {
    pub(crate) fn new(raster: Raster) -> Self {
        Self {
            raster,
            values: vec![f64::NAN; raster.len()],
            covered: vec![false; raster.len()],
        }
    }

    /// A missing value yields to another.
    pub(crate) fn set(&mut self, pixel: usize, value: f64) {
        self.covered[pixel] = true;
        if !value.is_nan() {
            self.values[pixel] = value;
        }
    }

    pub(crate) fn at(&self, point: Point) -> f64 {
        self.raster
            .pixel_at(point)
            .map_or(f64::NAN, |pixel| self.values[pixel])
    }

    /// Draws filled contours. `colours` are those of a gap and then of the classes of `scale`.
    pub(crate) fn fill(
        &self,
        canvas: &mut Canvas,
        scale: Option<&ColourScale>,
        colours: &[Rgb],
    ) -> Result<()> {
        let Some(scale) = scale else {
            self.fill_gaps(canvas, colours[0]);
            return Ok(());
        };
        let levels = scale.thresholds();
        let class = |(value, &covered): (&f64, &bool)| match covered {
            false => CLEAR,
            true if value.is_nan() => 0,
            true => levels.partition_point(|level| level <= value) as u8 + 1,
        };
        let classes: Vec<u8> = self.values.iter().zip(&self.covered).map(class).collect();
        let crossings = |offset: usize| -> usize {
            let pairs = classes.iter().zip(classes.iter().skip(offset));
            pairs
                .filter(|(a, b)| **a != CLEAR && **b != CLEAR)
                .map(|(a, b)| usize::from(a.abs_diff(*b)))
                .sum()
        };
        if crossings(1) + crossings(self.raster.size[0]) > MAX_CROSSINGS {
            return self.raster.draw(canvas, &classes, colours);
        }
        // Each colour is painted over all the lower ones, so that no hairline shows between two.
        let spread = self.spread();
        let layers = trace::rings(&self.raster, |pixel| spread[pixel], &levels);
        let layers: Vec<Path> = layers
            .iter()
            .map(|rings| path_of(rings, TOLERANCE))
            .collect();
        if layers.iter().map(Path::bytes).sum::<usize>() > MAX_BYTES {
            return self.raster.draw(canvas, &classes, colours);
        }
        let lowest = classes
            .iter()
            .copied()
            .filter(|class| *class != 0)
            .min()
            .map_or(0, usize::from);
        canvas.clipped(&self.outline(|pixel| self.covered[pixel]), |canvas| {
            if let Some(&colour) = colours.get(lowest) {
                canvas.fill(
                    &Path::of_polygon(&self.raster.place.corners()),
                    &hex(colour),
                );
            }
            for (layer, &colour) in layers
                .iter()
                .zip(&colours[2..])
                .skip(lowest.saturating_sub(1))
            {
                canvas.fill(layer, &hex(colour));
            }
        });
        self.fill_gaps(canvas, colours[0]);
        Ok(())
    }

    pub(crate) fn fill_gaps(&self, canvas: &mut Canvas, colour: Rgb) {
        let is_gap = |pixel: usize| self.covered[pixel] && self.values[pixel].is_nan();
        if (0..self.raster.len()).any(is_gap) {
            canvas.fill(&self.outline(is_gap), &hex(colour));
        }
    }

    fn outline(&self, inside: impl Fn(usize) -> bool) -> Path {
        let rings = trace::rings(
            &self.raster,
            |pixel| if inside(pixel) { 1.0 } else { 0.0 },
            &[0.5],
        );
        path_of(&rings[0], OUTLINE_TOLERANCE)
    }

    /// The values, carried two pixels beyond their edge, where an outline will cut them off cleanly.
    fn spread(&self) -> Vec<f64> {
        let (mut values, columns) = (self.values.clone(), self.raster.size[0]);
        for _ in 0..2 {
            let neighbour = |pixel: usize| {
                let near = [
                    pixel.wrapping_sub(columns),
                    pixel + columns,
                    pixel.wrapping_sub(1),
                    pixel + 1,
                ];
                let value = near
                    .into_iter()
                    .filter_map(|other| values.get(other))
                    .find(|value| !value.is_nan());
                Some((pixel, *value?))
            };
            let rim: Vec<_> = (0..values.len())
                .filter(|pixel| values[*pixel].is_nan())
                .filter_map(neighbour)
                .collect();
            rim.into_iter()
                .for_each(|(pixel, value)| values[pixel] = value);
        }
        values
    }
}

fn path_of(rings: &[Vec<Point>], tolerance: f64) -> Path {
    let mut path = Path::default();
    for ring in rings {
        // A speck would be simplified to nothing.
        let points = trace::simplified(
            ring,
            if ring.len() < 24 {
                tolerance.min(TOLERANCE)
            } else {
                tolerance
            },
        );
        if points.len() > 3 {
            path.polygon(&points[1..]);
        }
    }
    path
}
