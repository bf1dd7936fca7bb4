//! The pixels over a part of the page.

use cd_array::{Result, error};

use crate::canvas::Canvas;
use crate::colormap::Rgb;
use crate::geometry::{Point, Rect, edges};

/// The class of a pixel that stays transparent.
pub(crate) const CLEAR: u8 = u8::MAX;

/// Pixels are numbered row by row.
#[derive(Clone, Copy)]
pub(crate) struct Raster {
    pub(crate) place: Rect,
    pub(crate) size: [usize; 2],
    step: Point,
}

impl Raster {
    pub(crate) fn new(place: Rect, resolution: f64) -> Self {
        let sides = [place.width(), place.height()];
        let size = sides.map(|side| ((side * resolution).round() as usize).max(1));
        Self {
            place,
            size,
            step: [0, 1].map(|axis| sides[axis] / size[axis] as f64),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.size[0] * self.size[1]
    }

    /// Where the middles of the pixels at `index` along `axis` are on the page.
    pub(crate) fn middle(&self, axis: usize, index: f64) -> f64 {
        self.place.min[axis] + (index + 0.5) * self.step[axis]
    }

    pub(crate) fn pixel_at(&self, point: Point) -> Option<usize> {
        let index = |axis: usize| {
            (((point[axis] - self.place.min[axis]) / self.step[axis]) as usize)
                .min(self.size[axis] - 1)
        };
        self.place
            .contains(point)
            .then(|| index(1) * self.size[0] + index(0))
    }

    /// Visits the pixels whose middles are in a polygon, so that neighbours share none and skip none.
    pub(crate) fn scan(&self, polygon: &[Point], mut visit: impl FnMut(usize, Point)) {
        let first_from = |value: f64, axis: usize| {
            (((value - self.place.min[axis]) / self.step[axis] - 0.5).ceil() as usize)
                .min(self.size[axis])
        };
        let (bounds, mut crossings) = (Rect::around(polygon.iter().copied()), Vec::new());
        for row in first_from(bounds.min[1], 1)..first_from(bounds.max[1], 1) {
            let y = self.middle(1, row as f64);
            crossings.clear();
            for (a, b) in edges(polygon).filter(|(a, b)| (a[1] <= y) != (b[1] <= y)) {
                let (a, b) = if a[1] < b[1] { (a, b) } else { (b, a) };
                crossings.push(a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]));
            }
            crossings.sort_by(f64::total_cmp);
            for pair in crossings.chunks_exact(2) {
                for column in first_from(pair[0], 0)..first_from(pair[1], 0) {
                    visit(
                        row * self.size[0] + column,
                        [self.middle(0, column as f64), y],
                    );
                }
            }
        }
    }

    /// Draws an image with the colour of its class at each pixel.
    pub(crate) fn draw(&self, canvas: &mut Canvas, classes: &[u8], colours: &[Rgb]) -> Result<()> {
        let mut palette = colours.to_vec();
        palette.resize(usize::from(CLEAR) + 1, [u8::MAX; 3]);
        let opacity: Vec<u8> = (0..=CLEAR)
            .map(|class| if class == CLEAR { 0 } else { u8::MAX })
            .collect();
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0] as u32, self.size[1] as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(palette.as_flattened());
        encoder.set_trns(opacity);
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(classes)?;
            writer.finish()
        });
        written.map_err(|cause| error!(Io, "cannot encode the field as an image: {cause}"))?;
        canvas.image(self.place, &bytes);
        Ok(())
    }
}
