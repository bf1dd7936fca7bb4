//! Meridians and parallels, and their labels.

use super::view::View;
use crate::axis::{degree_step, latitude, longitude};
use crate::canvas::{Anchor, Canvas, INK, Path, SMALL};
use crate::geometry::{Point, Rect, between};
use crate::projection::Projection;
use crate::text;
use crate::ticks::multiples;

const TICK: f64 = 4.0;
/// The size of labels that stand on the data.
const INLINE: f64 = 10.0;

pub(crate) struct Graticule {
    meridians: Vec<f64>,
    parallels: Vec<f64>,
}

impl Graticule {
    pub(crate) fn new(view: &View) -> Self {
        let window = view.window;
        let round = view.is_polar() || view.projection() == Projection::Orthographic;
        let lon_step = match round {
            true => 30.0,
            false => degree_step(view.region.width(), view.place.width() / 75.0),
        };
        let lat_step = match view.projection() {
            Projection::Orthographic => 30.0,
            _ if round => degree_step(view.region.height(), 4.0),
            _ => degree_step(view.region.height(), view.place.height() / 55.0).min(30.0),
        };
        let mut meridians = multiples(window.min[0], window.max[0], lon_step);
        // On a disc both ends of the window are one line, which drawn twice looks like a seam.
        meridians.retain(|lon| *lon < window.max[0] || !round);
        Self {
            meridians,
            parallels: multiples(window.min[1], window.max[1], lat_step),
        }
    }

    pub(crate) fn draw_lines(&self, canvas: &mut Canvas, view: &View) {
        let Rect {
            min: [west, south],
            max: [east, north],
        } = view.window;
        let mut path = Path::default();
        for &lon in &self.meridians {
            view.line(&[[lon, south], [lon, north]], &mut path);
        }
        for &lat in &self.parallels {
            view.line(&[[west, lat], [east, lat]], &mut path);
        }
        canvas.stroke(&path, "#808080", 0.3);
    }

    /// Returns the places that they take.
    pub(crate) fn draw_labels(&self, canvas: &mut Canvas, view: &View) -> Vec<Rect> {
        let mut labels = Labels {
            canvas,
            view,
            taken: Vec::new(),
        };
        let Rect {
            min: [west, south],
            max: [east, north],
        } = view.window;
        let [lon0, lat0] = view.projector.centre;
        // From the equator outwards, so that labels which give way do so on both sides alike.
        let mut parallels = self.parallels.clone();
        parallels.retain(|lat| lat.abs() < 90.0 || view.projection().is_cylindrical());
        parallels.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        let meridians = self.meridians.iter().copied();
        let between_meridians = (lon0 / 30.0).floor() * 30.0 + 15.0;
        match view.projection() {
            _ if view.boxed => {
                parallels
                    .iter()
                    .for_each(|&lat| labels.at_edge(&latitude(lat), [[west, lat], [lon0, lat]], 0));
                meridians.for_each(|lon| {
                    labels.at_edge(&longitude(lon), [[lon, south], [lon, north]], 1)
                });
            }
            _ if view.is_polar() => {
                let northern = view.projection() == Projection::NorthPolar;
                let (rim, turn) = if northern {
                    (south, -1.0)
                } else {
                    (north, 1.0)
                };
                meridians.for_each(|lon| labels.outside(&longitude(lon), [lon, rim], [-turn, 0.0]));
                for lat in parallels
                    .into_iter()
                    .filter(|lat| (lat - rim).abs() * view.scale() > 12.0)
                {
                    labels.inline(&latitude(lat), [between_meridians + 150.0, lat]);
                }
            }
            Projection::Orthographic => {
                let lat = (lat0 / 90.0).round() * 45.0 - if lat0.abs() < 45.0 { 15.0 } else { 0.0 };
                parallels.iter().for_each(|&lat| {
                    // Among longitudes, a second "0°" would be ambiguous.
                    let label = if lat == 0.0 {
                        "Eq".into()
                    } else {
                        latitude(lat)
                    };
                    labels.inline(&label, [between_meridians - 30.0, lat]);
                });
                meridians.for_each(|lon| labels.inline(&longitude(lon), [lon, lat]));
            }
            _ => {
                parallels
                    .iter()
                    .for_each(|&lat| labels.outside(&latitude(lat), [west, lat], [0.0, -1.0]));
                let length =
                    |lat: f64| (view.to_page([east, lat])[0] - view.to_page([west, lat])[0]).abs();
                let on_top = view.is_fan() && length(north) > length(south);
                for lon in meridians {
                    if on_top {
                        labels.outside(&longitude(lon), [lon, north], [-1.0, 0.0]);
                    } else if view.is_fan() || length(south) > 0.25 * view.place.width() {
                        labels.outside(&longitude(lon), [lon, south], [1.0, 0.0]);
                    } else if lon > west && lon < east {
                        labels.inline(&longitude(lon), [lon, south + 0.42 * (north - south)]);
                    }
                }
            }
        }
        labels.taken
    }
}

/// Places labels, leaving out any that would touch an earlier one.
struct Labels<'a> {
    canvas: &'a mut Canvas,
    view: &'a View,
    taken: Vec<Rect>,
}

impl Labels<'_> {
    /// Beside the frame, which runs through `position` in the direction `along` with the map on its left.
    fn outside(&mut self, label: &str, position: Point, along: Point) {
        let [before, at, after] = [-1e-4, 0.0, 1e-4].map(|step| {
            self.view.to_page([
                position[0] + step * along[0],
                (position[1] + step * along[1]).clamp(-90.0, 90.0),
            ])
        });
        let (dx, dy) = (after[0] - before[0], after[1] - before[1]);
        let normal = [-dy / dx.hypot(dy), dx / dx.hypot(dy)];
        self.beside(label, at, normal);
    }

    /// Where a line from `a` to `b` crosses the left edge of a box (`axis` 0) or its bottom (1).
    fn at_edge(&mut self, label: &str, [a, b]: [Point; 2], axis: usize) {
        let place = self.view.place;
        let edge = [place.min[0], place.max[1]][axis];
        let points: Vec<Point> = (0..=200)
            .map(|step| self.view.to_page(between(a, b, f64::from(step) / 200.0)))
            .collect();
        let crossing = |pair: &[Point]| {
            let share = (edge - pair[0][axis]) / (pair[1][axis] - pair[0][axis]);
            let at = between(pair[0], pair[1], share);
            ((0.0..=1.0).contains(&share) && place.grown(1e-6).contains(at)).then_some(at)
        };
        if let Some(at) = points.windows(2).rev().find_map(crossing) {
            self.beside(label, at, [[-1.0, 0.0], [0.0, 1.0]][axis]);
        }
    }

    /// Off the frame from `at`, along the outward `normal`.
    fn beside(&mut self, label: &str, at: Point, normal: Point) {
        let half = [text::width(label, SMALL) / 2.0, SMALL / 2.0];
        let centre = [0, 1].map(|i| {
            at[i] + normal[i] * (TICK + 3.0) + (1.5 * normal[i]).clamp(-1.0, 1.0) * half[i]
        });
        if self.claim(centre, half) {
            self.canvas.text(label, centre, SMALL, Anchor::Middle, INK);
            if self.view.projection().is_cylindrical() || self.view.boxed {
                self.canvas.stroke(
                    &Path::of_line(&[at, [0, 1].map(|i| at[i] + TICK * normal[i])]),
                    INK,
                    0.8,
                );
            }
        }
    }

    /// On the map itself.
    fn inline(&mut self, label: &str, position: Point) {
        let at_limb = self.view.projection() == Projection::Orthographic
            && self.view.projector.facing(position)[2] < 0.4;
        let centre = self.view.to_page(position);
        let half = [text::width(label, INLINE) / 2.0 + 1.5, INLINE / 2.0 + 1.0];
        if !at_limb && self.claim(centre, half) {
            let [x, y] = centre;
            self.canvas.veil(Rect::new(
                x - half[0],
                y - half[1],
                x + half[0],
                y + half[1],
            ));
            self.canvas.text(label, centre, INLINE, Anchor::Middle, INK);
        }
    }

    fn claim(&mut self, [x, y]: Point, [half_width, half_height]: Point) -> bool {
        let place = Rect::new(
            x - half_width - 3.0,
            y - half_height,
            x + half_width + 3.0,
            y + half_height,
        );
        let free = x.is_finite()
            && y.is_finite()
            && !self.taken.iter().any(|other| other.overlaps(&place));
        self.taken.extend(free.then_some(place));
        free
    }
}

/// The width that labels need beside a map of `window`.
pub(crate) fn side_margin(window: &Rect) -> f64 {
    let decimals = (0.7 - window.width().min(window.height()).log10())
        .ceil()
        .clamp(0.0, 6.0);
    text::width("150°W", SMALL) + 6.0 + decimals * text::width("0", SMALL)
}
