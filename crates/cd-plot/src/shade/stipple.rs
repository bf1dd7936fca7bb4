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
    for point in centres.unwrap_or_else(|| {
        dithered(cells.raster.place, |point| {
            cells.at(point).and_then(&colour_if_flagged).is_some()
        })
    }) {
        if let Some([red, green, blue]) = cells.at(point).and_then(&colour_if_flagged) {
            let luma = 0.299 * f64::from(red) + 0.587 * f64::from(green) + 0.114 * f64::from(blue);
            if luma < 85.0 { &mut white } else { &mut black }.dot(point);
        }
    }
    canvas.stroke(&black, "#000000", DOT_WIDTH);
    canvas.stroke(&white, "#ffffff", DOT_WIDTH);
}

/// Flagged points near those of a lattice, as many as the flagged area deserves.
///
/// Sampling at the lattice alone would miss cells smaller than its mesh, or make stripes of them solid.
/// So each mesh hands on to the next what its dot, or the lack of one, leaves over.
fn dithered(place: Rect, flagged: impl Fn(Point) -> bool) -> Vec<Point> {
    let mut offsets: Vec<Point> = (0..7 * 5)
        .map(|index| {
            [
                f64::from(index % 7 - 3) * SPACING[0] / 7.0,
                f64::from(index / 7 - 2) * SPACING[1] / 5.0,
            ]
        })
        .collect();
    offsets.sort_by(|a, b| a[0].hypot(a[1]).total_cmp(&b[0].hypot(b[1])));
    let (mut dots, mut owed) = (Vec::new(), 0.0);
    for [x, y] in lattice(place) {
        let mut inside = offsets
            .iter()
            .map(|[dx, dy]| [x + dx, y + dy])
            .filter(|point| flagged(*point));
        let Some(nearest) = inside.next() else {
            continue;
        };
        owed += (1 + inside.count()) as f64 / offsets.len() as f64;
        if owed >= 0.5 {
            owed -= 1.0;
            dots.push(nearest);
        }
    }
    dots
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thin_stripes_get_their_share_of_dots() {
        let place = Rect::new(0.0, 0.0, 600.0, 500.0);
        let all = dithered(place, |point| place.contains(point)).len() as f64;
        // One set of stripes runs along every row of the lattice, and the other misses them all.
        for stripe in [2.0..3.0, 0.0..1.0] {
            let flagged =
                |point: Point| place.contains(point) && stripe.contains(&(point[1] % 5.0));
            let dots = dithered(place, flagged);
            assert!(dots.iter().all(|dot| flagged(*dot)));
            assert!((dots.len() as f64 / all - 0.2).abs() < 0.01);
        }
    }
}
