//! Land, coasts and borders on the page.

use cd_cf::{Outlines, Position};

use super::view::View;
use crate::canvas::{Canvas, INK, Path};
use crate::geometry::Point;

/// From this many page units per degree, the coarse outlines look angular.
const FINE_SCALE: f64 = 4.5;

fn outlines(view: &View) -> &'static Outlines {
    if view.scale() > FINE_SCALE {
        Outlines::fine()
    } else {
        Outlines::coarse()
    }
}

fn points(line: &[Position]) -> Vec<Point> {
    line.iter()
        .map(|position| [position.lon, position.lat])
        .collect()
}

pub(crate) fn land(view: &View) -> Path {
    let mut path = Path::default();
    for ring in outlines(view).land() {
        view.polygon(&points(ring), |piece| path.polygon(piece));
    }
    path
}

pub(crate) fn draw(canvas: &mut Canvas, view: &View, with_borders: bool) {
    let (mut coasts, mut borders) = (Path::default(), Path::default());
    for border in outlines(view).borders().filter(|_| with_borders) {
        view.line(&points(border), &mut borders);
    }
    for coast in outlines(view).coasts() {
        view.line(&points(coast), &mut coasts);
    }
    canvas.stroke(&borders, "#444444", 0.4);
    canvas.glow(&coasts, 1.7);
    canvas.stroke(&coasts, INK, 0.7);
}
