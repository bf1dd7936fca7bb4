//! The size of a figure, and its heading.

use crate::canvas::{Anchor, Canvas, INK, MARGIN, MUTED_INK, NORMAL};
use crate::geometry::Point;
use crate::options::Options;
use crate::text::Paragraph;

const TITLE_SIZE: f64 = 17.0;

/// Layout is in page units, in which text has one size whatever the number of pixels.
#[derive(Clone, Copy)]
pub(crate) struct Page {
    pub(crate) size: Point,
    /// Pixels of the PNG per unit.
    pub(crate) resolution: f64,
    /// The size at which the SVG is displayed.
    pub(crate) svg_pixels: [u32; 2],
}

impl Page {
    /// A page of the figure's own choosing, with a PNG sharp enough for print.
    pub(crate) fn natural(size: Point) -> Self {
        let size = size.map(f64::ceil);
        Self {
            size,
            resolution: 2.0,
            svg_pixels: size.map(|side| side as u32),
        }
    }

    /// A page of so many pixels, which is at least `least` in units.
    pub(crate) fn of_pixels(pixels: [u32; 2], least: Point) -> Self {
        let [width, height] = pixels.map(f64::from);
        let by_area = (width * height / (900.0 * 600.0)).sqrt().max(0.9);
        let resolution = by_area.min(width / least[0]).min(height / least[1]);
        Self {
            size: [width / resolution, height / resolution],
            resolution,
            svg_pixels: pixels,
        }
    }

    pub(crate) fn png_pixels(&self) -> [u32; 2] {
        self.size
            .map(|side| (side * self.resolution).round() as u32)
    }
}

/// The title and subtitle.
pub(crate) struct Heading {
    title: Paragraph,
    subtitle: Paragraph,
    middle: f64,
}

impl Heading {
    pub(crate) fn new(options: &Options, page_width: f64) -> Self {
        let room = page_width - 2.0 * MARGIN;
        Self {
            title: Paragraph::fit(&options.title, TITLE_SIZE, room, 2),
            subtitle: Paragraph::fit(&options.subtitle, NORMAL, room, 2),
            middle: page_width / 2.0,
        }
    }

    /// With the space below it.
    pub(crate) fn height(&self) -> f64 {
        self.title.height() + self.subtitle.height() + 12.0
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, top: f64) {
        canvas.paragraph(&self.title, [self.middle, top], Anchor::Middle, INK);
        let below = top + self.title.height() + 2.0;
        canvas.paragraph(
            &self.subtitle,
            [self.middle, below],
            Anchor::Middle,
            MUTED_INK,
        );
    }
}
