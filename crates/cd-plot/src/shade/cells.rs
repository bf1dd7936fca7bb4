//! Painting the cells of a field.

use cd_array::Result;

use crate::canvas::{Canvas, Path};
use crate::colormap::{Rgb, hex};
use crate::geometry::{Point, Rect, edges};
use crate::output;

/// With more shapes than this, an image is smaller and quicker to show.
const MAX_SHAPES: usize = 40_000;
const NO_CELL: u32 = u32::MAX;

/// The cells on the page: as pixels, and as shapes too if those are few enough.
pub(crate) struct Cells {
    pub(crate) place: Rect,
    size: [usize; 2],
    /// The cell at each pixel, row by row.
    pixels: Vec<u32>,
    /// Polygons with their class.
    shapes: Option<Vec<(u8, Vec<Point>)>>,
    /// Scratch space.
    crossings: Vec<f64>,
}

impl Cells {
    pub(crate) fn new(place: Rect, resolution: f64) -> Self {
        let size = [place.width(), place.height()]
            .map(|side| ((side * resolution).round() as usize).max(1));
        Self {
            place,
            size,
            pixels: vec![NO_CELL; size[0] * size[1]],
            shapes: Some(Vec::new()),
            crossings: Vec::new(),
        }
    }

    /// Adds a piece of a cell. Class 0, missing, yields to the others.
    pub(crate) fn add(&mut self, cell: usize, class: u8, piece: &[Point]) {
        let mut crossings = std::mem::take(&mut self.crossings);
        self.scan(piece, &mut crossings, |pixel| {
            if class != 0 || *pixel == NO_CELL {
                *pixel = cell as u32;
            }
        });
        self.crossings = crossings;
        self.keep_shape(class, piece);
    }

    /// Visits the pixels whose centres are in a polygon, so that neighbours share none and skip none.
    fn scan(
        &mut self,
        polygon: &[Point],
        crossings: &mut Vec<f64>,
        mut visit: impl FnMut(&mut u32),
    ) {
        let step = [
            self.place.width() / self.size[0] as f64,
            self.place.height() / self.size[1] as f64,
        ];
        let (origin, size) = (self.place.min, self.size);
        let first_from = |value: f64, axis: usize| {
            (((value - origin[axis]) / step[axis] - 0.5).ceil() as usize).min(size[axis])
        };
        let bounds = Rect::around(polygon.iter().copied());
        for row in first_from(bounds.min[1], 1)..first_from(bounds.max[1], 1) {
            let y = origin[1] + (row as f64 + 0.5) * step[1];
            crossings.clear();
            for (a, b) in edges(polygon).filter(|(a, b)| (a[1] <= y) != (b[1] <= y)) {
                let (a, b) = if a[1] < b[1] { (a, b) } else { (b, a) };
                crossings.push(a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]));
            }
            crossings.sort_by(f64::total_cmp);
            let pixels = &mut self.pixels[row * size[0]..];
            for pair in crossings.chunks_exact(2) {
                (first_from(pair[0], 0)..first_from(pair[1], 0))
                    .for_each(|column| visit(&mut pixels[column]));
            }
        }
    }

    fn keep_shape(&mut self, class: u8, polygon: &[Point]) {
        let Some(shapes) = &mut self.shapes else {
            return;
        };
        let bounds = Rect::around(polygon.iter().copied());
        if !bounds.overlaps(&self.place) {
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
        let [column, row] = [0, 1].map(|i| {
            let share = (point[i] - self.place.min[i]) / (self.place.max[i] - self.place.min[i]);
            ((share * self.size[i] as f64) as usize).min(self.size[i] - 1)
        });
        let cell = self.pixels[row * self.size[0] + column];
        (cell != NO_CELL && self.place.contains(point)).then_some(cell as usize)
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
        let mut image = output::blank_image(self.size[0] as u32, self.size[1] as u32)?;
        for (pixel, &cell) in image.data_mut().chunks_exact_mut(4).zip(&self.pixels) {
            if let Some(&class) = classes.get(cell as usize) {
                let [red, green, blue] = colours[usize::from(class)];
                pixel.copy_from_slice(&[red, green, blue, u8::MAX]);
            }
        }
        canvas.image(self.place, &output::encode_png(&image)?);
        Ok(())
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
