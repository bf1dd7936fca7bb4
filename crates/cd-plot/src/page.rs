//! The size of a figure, and its heading.

use cd_array::{Result, bail};

use crate::canvas::{Anchor, Canvas, INK, MUTED_INK, NORMAL, SMALL};
use crate::geometry::Point;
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

    pub(crate) fn check(size: Option<[u32; 2]>) -> Result<()> {
        if let Some([width, height]) = size {
            let sides = (200..=10_000).contains(&width) && (150..=10_000).contains(&height);
            if !sides || width * height > 50_000_000 || width.max(height) > 10 * width.min(height) {
                bail!(
                    InvalidArgument,
                    "a figure cannot be {width} by {height} pixels: it takes 200 by 150 to 10000 a side, \
                     50 million in all, and no side over ten times the other"
                );
            }
        }
        Ok(())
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

/// A title and a subtitle.
pub(crate) struct Heading {
    title: Paragraph,
    subtitle: Paragraph,
    anchor: Anchor,
    space: f64,
}

impl Heading {
    /// Of a whole figure, centred.
    pub(crate) fn of_page(title: &str, subtitle: &str, room: f64) -> Self {
        Self {
            title: Paragraph::fit(title, TITLE_SIZE, room, 2),
            subtitle: Paragraph::fit(subtitle, NORMAL, room, 2),
            anchor: Anchor::Middle,
            space: 10.0,
        }
    }

    /// Of one of several panels, flush left.
    pub(crate) fn of_panel(title: &str, subtitle: &str, room: f64) -> Self {
        Self {
            title: Paragraph::fit(title, NORMAL + 1.0, room, 2),
            subtitle: Paragraph::fit(subtitle, SMALL, room, 2),
            anchor: Anchor::Start,
            space: 3.0,
        }
    }

    pub(crate) fn width(&self) -> f64 {
        self.title.width().max(self.subtitle.width())
    }

    /// With the space below it.
    pub(crate) fn height(&self) -> f64 {
        let text = self.title.height() + self.subtitle.height();
        if text > 0.0 { text + self.space } else { 0.0 }
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, [x, top]: Point) {
        canvas.paragraph(&self.title, [x, top], self.anchor, INK);
        let below = top + self.title.height() + 1.0;
        canvas.paragraph(&self.subtitle, [x, below], self.anchor, MUTED_INK);
    }
}
