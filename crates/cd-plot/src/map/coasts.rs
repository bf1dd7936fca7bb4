//! Land, coasts and borders on the page.

use cd_cf::internal::{Outlines, Position};

use super::view::View;
use crate::canvas::{Canvas, INK, Path};
use crate::geometry::Point;

/// From this many page units per degree, the coarse outlines look angular.
const FINE_SCALE: f64 = 4.5;

/// A map that spans fewer degrees than this has borders by default.
const REGION: f64 = 100.0;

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

/// Rings on the page. Land is inside an odd number of them.
pub(crate) fn land(view: &View) -> Vec<Vec<Point>> {
    let mut rings = Vec::new();
    for ring in outlines(view).land() {
        view.polygon(&points(ring), |piece| rings.push(piece.to_vec()));
    }
    rings
}

/// Coasts are `muted` under contour lines and arrows, so as not to be taken for them.
pub(crate) fn draw(canvas: &mut Canvas, view: &View, with_borders: Option<bool>, muted: bool) {
    let with_borders =
        with_borders.unwrap_or(view.region.width().max(view.region.height()) < REGION);
    let (mut coasts, mut borders) = (Path::default(), Path::default());
    for border in outlines(view).borders().filter(|_| with_borders) {
        view.line(&points(border), &mut borders);
    }
    for coast in outlines(view).coasts() {
        view.line(&points(coast), &mut coasts);
    }
    canvas.stroke(&borders, if muted { "#808080" } else { "#444444" }, 0.4);
    if !muted {
        canvas.glow(&coasts, 1.7);
    }
    canvas.stroke(&coasts, if muted { "#505050" } else { INK }, 0.7);
}
