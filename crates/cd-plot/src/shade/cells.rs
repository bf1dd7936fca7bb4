//! Painting the cells of a field.

use cd_array::Result;

use super::raster::{CLEAR, Raster};
use crate::canvas::{Canvas, Path};
use crate::colormap::{Rgb, hex};
use crate::geometry::{Point, Rect, edges};

/// With more shapes than this, an image is smaller and quicker to show.
const MAX_SHAPES: usize = 40_000;
const NO_CELL: u32 = u32::MAX;

/// The cells on the page: as pixels, and as shapes too if those are few enough.
pub(crate) struct Cells {
    pub(crate) raster: Raster,
    /// The cell at each pixel, row by row.
    pixels: Vec<u32>,
    /// Polygons with their class.
    shapes: Option<Vec<(u8, Vec<Point>)>>,
}

impl Cells {
    pub(crate) fn new(raster: Raster) -> Self {
        Self {
            raster,
            pixels: vec![NO_CELL; raster.len()],
            shapes: Some(Vec::new()),
        }
    }

    /// Adds a piece of a cell. Class 0, missing, yields to the others.
    pub(crate) fn add(&mut self, cell: usize, class: u8, piece: &[Point]) {
        self.raster.scan(piece, |pixel, _| {
            if class != 0 || self.pixels[pixel] == NO_CELL {
                self.pixels[pixel] = cell as u32;
            }
        });
        self.keep_shape(class, piece);
    }

    fn keep_shape(&mut self, class: u8, polygon: &[Point]) {
        let Some(shapes) = &mut self.shapes else {
            return;
        };
        let bounds = Rect::around(polygon.iter().copied());
        if !bounds.overlaps(&self.raster.place) {
            return;
        }
        if let Some((_, last)) = shapes.last_mut().filter(|(last, _)| *last == class)
            && let Some(joined) = join_boxes(last, polygon)
        {
            *last = joined.corners().to_vec();
            return;
        }
        // Overlapping shapes of one path would cancel if they wound opposite ways.
        let mut polygon = polygon.to_vec();
        if edges(&polygon)
            .map(|(a, b)| a[0] * b[1] - a[1] * b[0])
            .sum::<f64>()
            < 0.0
        {
            polygon.reverse();
        }
        shapes.push((class, polygon));
        if shapes.len() > MAX_SHAPES {
            self.shapes = None;
        }
    }

    /// The cell that shows at a point of the page.
    pub(crate) fn at(&self, point: Point) -> Option<usize> {
        let cell = self.pixels[self.raster.pixel_at(point)?];
        (cell != NO_CELL).then_some(cell as usize)
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, classes: &[u8], colours: &[Rgb]) -> Result<()> {
        if let Some(shapes) = &self.shapes {
            let mut paths = vec![Path::default(); colours.len()];
            for (class, polygon) in shapes {
                paths[usize::from(*class)].polygon(polygon);
            }
            for (path, &colour) in paths.iter().zip(colours) {
                canvas.fill_tiles(path, &hex(colour));
            }
            return Ok(());
        }
        let class = |cell: &u32| classes.get(*cell as usize).copied().unwrap_or(CLEAR);
        self.raster.draw(
            canvas,
            &self.pixels.iter().map(class).collect::<Vec<_>>(),
            colours,
        )
    }
}

/// The box that two polygons make, if they are upright boxes that share a whole side.
fn join_boxes(a: &[Point], b: &[Point]) -> Option<Rect> {
    let as_box = |polygon: &[Point]| {
        let upright =
            polygon.len() == 4 && edges(polygon).all(|(a, b)| a[0] == b[0] || a[1] == b[1]);
        upright.then(|| Rect::around(polygon.iter().copied()))
    };
    let (a, b) = (as_box(a)?, as_box(b)?);
    let aligned = |i: usize| a.min[i] == b.min[i] && a.max[i] == b.max[i];
    let touching =
        |i: usize| (a.max[i] - b.min[i]).abs() < 1e-3 || (b.max[i] - a.min[i]).abs() < 1e-3;
    (aligned(0) && touching(1) || aligned(1) && touching(0))
        .then(|| Rect::around([a.min, a.max, b.min, b.max]))
}
