//! Dots on the flagged cells.

use super::cells::Cells;
use crate::canvas::{Canvas, Path};
use crate::colormap::Rgb;
use crate::geometry::{Point, Rect};

pub(crate) const DOT_WIDTH: f64 = 1.6;
/// The distance between dots along a row of the lattice, and between its rows.
const SPACING: Point = [6.0, 5.0];

/// Draws dots at `centres` or on a lattice, white on dark cells.
/// `colour_if_flagged` gives the colour of a cell that gets them.
pub(crate) fn draw(
    canvas: &mut Canvas,
    cells: &Cells,
    centres: Option<Vec<Point>>,
    colour_if_flagged: impl Fn(usize) -> Option<Rgb>,
) {
    let (mut black, mut white) = (Path::default(), Path::default());
    for point in centres.unwrap_or_else(|| lattice(cells.place)) {
        if let Some([red, green, blue]) = cells.at(point).and_then(&colour_if_flagged) {
            let luma = 0.299 * f64::from(red) + 0.587 * f64::from(green) + 0.114 * f64::from(blue);
            if luma < 85.0 { &mut white } else { &mut black }.dot(point);
        }
    }
    canvas.stroke(&black, "#000000", DOT_WIDTH);
    canvas.stroke(&white, "#ffffff", DOT_WIDTH);
}

/// Staggered rows, whose density does not depend on the grid.
fn lattice(place: Rect) -> Vec<Point> {
    let (columns, rows) = (
        (place.width() / SPACING[0]) as usize,
        (place.height() / SPACING[1]) as usize,
    );
    let point = |column: usize, row: usize| {
        let stagger = if row.is_multiple_of(2) { 0.25 } else { 0.75 };
        [
            place.min[0] + (column as f64 + stagger) * SPACING[0],
            place.min[1] + (row as f64 + 0.5) * SPACING[1],
        ]
    };
    (0..=rows)
        .flat_map(|row| (0..=columns).map(move |column| point(column, row)))
        .collect()
}
