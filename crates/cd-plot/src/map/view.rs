//! The part of the globe that a map shows, and where it lands on the page.

use cd_array::{Result, bail};

use crate::canvas::Path;
use crate::geometry::{Point, Rect, between, edges};
use crate::options::Options;
use crate::projection::{Projection, Projector};

/// Curves are drawn as straight pieces of at most this many degrees.
const CURVE_STEP: f64 = 2.0;
const MAX_ASPECT: f64 = 6.0;
const WIDEST_FAN: f64 = 180.0;
const MERCATOR_LIMIT: f64 = 80.0;
/// A polar cap starts beyond the first latitude, and reaches the second.
const CAP: [f64; 2] = [40.0, 85.0];

#[derive(Clone)]
pub(crate) struct View {
    pub(crate) projector: Projector,
    /// The longitudes and latitudes on show.
    pub(crate) window: Rect,
    /// Those of the data. A [boxed](Self::box_in) view shows more.
    pub(crate) region: Rect,
    pub(crate) boxed: bool,
    /// The place of the map on the page.
    pub(crate) place: Rect,
    /// The same box in the units of the projection.
    bounds: Rect,
}

impl View {
    /// A view of `extent`, not yet [placed](Self::fit).
    pub(crate) fn new(extent: Rect, options: &Options) -> Result<Self> {
        let Rect {
            min: [west, south],
            max: [east, north],
        } = extent;
        let circles = extent.width() >= 360.0;
        let is_cap = |edge: f64, top: f64| circles && edge >= CAP[0] && top >= CAP[1];
        let projection = match options.projection {
            Some(chosen) => chosen,
            None if is_cap(south, north) => Projection::NorthPolar,
            None if is_cap(-north, -south) => Projection::SouthPolar,
            None => Projection::PlateCarree,
        };
        // A narrower sector of a polar view is drawn as a fan.
        let round = projection == Projection::Orthographic
            || projection.is_azimuthal() && extent.width() > WIDEST_FAN;
        let lon = match options.central_longitude {
            Some(lon) if circles || projection.is_azimuthal() => lon,
            _ if circles => 0.0,
            _ => extent.centre()[0],
        };
        let [west, east] = if circles || round {
            [lon - 180.0, lon + 180.0]
        } else {
            [west, east]
        };
        let lat = match extent.centre()[1] {
            _ if circles && south > 0.0 => 90.0,
            _ if circles && north < 0.0 => -90.0,
            _ if extent.height() > 150.0 => 20.0,
            middle => middle,
        };
        let [south, north] = match projection {
            Projection::Mercator => [south.max(-MERCATOR_LIMIT), north.min(MERCATOR_LIMIT)],
            Projection::NorthPolar if north > 0.0 => {
                [south.max(0.0), if round { 90.0 } else { north }]
            }
            Projection::SouthPolar if south < 0.0 => {
                [if round { -90.0 } else { south }, north.min(0.0)]
            }
            Projection::NorthPolar | Projection::SouthPolar => [0.0, 0.0],
            Projection::Orthographic => [-90.0, 90.0],
            Projection::LambertConformal
                if circles || (south + north).abs() < 10.0 || south.max(-north) < -30.0 =>
            {
                bail!(
                    Unsupported,
                    "the {projection} projection needs a region to one side of the equator; select one, or use robinson"
                )
            }
            _ => [south, north],
        };
        let window = Rect::new(west, south, east, north);
        if !(window.height() > 1e-6 && window.width() > 1e-6) {
            bail!(
                EmptySelection,
                "the {projection} projection shows none of the data, which span latitudes {:.1} to {:.1}",
                extent.min[1],
                extent.max[1]
            );
        }
        let unit = Rect::new(-1.0, -1.0, 1.0, 1.0);
        let mut view = Self {
            projector: Projector::new(projection, [lon, lat], &window),
            window,
            region: window,
            boxed: false,
            place: unit,
            bounds: unit,
        };
        view.bounds = Rect::around(view.projected_outline());
        Ok(view)
    }

    /// Shrinks a fan to the upright box around `positions`, which a regional model's grid nearly fills.
    pub(crate) fn box_in(&mut self, positions: impl Iterator<Item = Point>) {
        let shown = positions.filter(|position| self.shows(*position));
        let bounds =
            Rect::around(shown.map(|position| self.projector.project(self.in_window(position))));
        if self.is_fan() && bounds.width() > 0.0 && bounds.height() > 0.0 {
            let wider = self
                .region
                .grown(self.region.width().max(self.region.height()) / 2.0);
            let [lon, lat] = self.region.centre();
            let [south, north] = if lat > 0.0 {
                [-60.0, 90.0]
            } else {
                [-90.0, 60.0]
            };
            self.window = Rect::new(
                wider.min[0].max(lon - 179.0),
                wider.min[1].max(south),
                wider.max[0].min(lon + 179.0),
                wider.max[1].min(north),
            );
            (self.bounds, self.boxed) = (bounds, true);
        }
    }

    pub(crate) fn projection(&self) -> Projection {
        self.projector.projection
    }

    /// Whether the map is a whole disc about a pole.
    pub(crate) fn is_polar(&self) -> bool {
        matches!(
            self.projection(),
            Projection::NorthPolar | Projection::SouthPolar
        ) && self.window.width() > 359.0
    }

    /// Whether the parallels are arcs that do not close.
    pub(crate) fn is_fan(&self) -> bool {
        use Projection::{LambertConformal, NorthPolar, SouthPolar};
        matches!(
            self.projection(),
            LambertConformal | NorthPolar | SouthPolar
        ) && !self.is_polar()
            && !self.boxed
    }

    /// Width over height. A strip in plate carrée is stretched until its cells can be seen.
    pub(crate) fn aspect(&self) -> f64 {
        let aspect = self.bounds.width() / self.bounds.height();
        match self.projection() {
            Projection::PlateCarree => aspect.clamp(1.0 / MAX_ASPECT, MAX_ASPECT),
            _ => aspect,
        }
    }

    /// Places the map at the given width, with the middle of its top edge at `top`.
    pub(crate) fn fit(&mut self, [x, y]: Point, width: f64) {
        self.place = Rect::new(
            x - width / 2.0,
            y,
            x + width / 2.0,
            y + width / self.aspect(),
        );
    }

    pub(crate) fn to_page(&self, position: Point) -> Point {
        self.placed(self.projector.project(position))
    }

    fn placed(&self, [x, y]: Point) -> Point {
        let (place, bounds) = (self.place, self.bounds);
        [
            place.min[0] + (x - bounds.min[0]) / bounds.width() * place.width(),
            place.min[1] + (bounds.max[1] - y) / bounds.height() * place.height(),
        ]
    }

    /// Page units per degree of latitude in the middle of the map.
    pub(crate) fn scale(&self) -> f64 {
        match self.projection() {
            Projection::Orthographic => self.place.height() / 2.0 * 1_f64.to_radians(),
            _ if self.is_polar() => self.place.height() / 2.0 / self.window.height(),
            _ if self.boxed => self.place.height() / self.region.height(),
            _ => self.place.height() / self.window.height(),
        }
    }

    /// The position with its longitude in the turn that starts at the window.
    fn in_window(&self, [lon, lat]: Point) -> Point {
        [
            self.window.min[0] + (lon - self.window.min[0] + 1e-9).rem_euclid(360.0) - 1e-9,
            lat,
        ]
    }

    /// Whether a position, in any longitude convention, is on the map.
    pub(crate) fn shows(&self, position: Point) -> bool {
        self.window.grown(1e-6).contains(self.in_window(position))
            && (self.projection() != Projection::Orthographic
                || self.projector.facing(position)[2] >= 0.0)
    }

    /// Where such a position is on the page, if it is on the map.
    pub(crate) fn locate(&self, position: Point) -> Option<Point> {
        self.shows(position)
            .then(|| self.to_page(self.in_window(position)))
    }

    /// The way on the page, of length 1, in which a flow at `position` moves.
    pub(crate) fn direction(&self, position: Point, [east, north]: Point) -> Point {
        // At a pole, east and north are those just beside it on the same meridian.
        let [lon, lat] = self.in_window([position[0], position[1].clamp(-89.9, 89.9)]);
        let step = 1e-4 / east.hypot(north);
        let from = self.to_page([lon, lat]);
        let to = self.to_page([
            lon + step * east / lat.to_radians().cos(),
            lat + step * north,
        ]);
        let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
        [dx, dy].map(|part| part / dx.hypot(dy))
    }

    fn projected_outline(&self) -> Vec<Point> {
        let radius = match self.projection() {
            Projection::Orthographic => 1.0,
            _ if self.is_polar() => {
                let radius = |corner| self.projector.project(corner)[1].abs();
                radius(self.window.min).max(radius(self.window.max))
            }
            _ => {
                let along =
                    |(a, b)| (0..180).map(move |step| between(a, b, f64::from(step) / 180.0));
                return edges(&self.window.corners())
                    .flat_map(along)
                    .map(|at| self.projector.project(at))
                    .collect();
            }
        };
        (0..360)
            .map(|angle| f64::from(angle).to_radians())
            .map(|a| [radius * a.cos(), radius * a.sin()])
            .collect()
    }

    /// The edge of the map.
    pub(crate) fn frame(&self) -> Vec<Point> {
        if self.projection().is_cylindrical() || self.boxed {
            return self.place.corners().to_vec();
        }
        self.projected_outline()
            .into_iter()
            .map(|at| self.placed(at))
            .collect()
    }

    /// Calls `visit` with each box that together cover the map, moved by whole turns to meet `shape`,
    /// and with the degrees that move it back.
    fn for_each_window(&self, shape: Rect, mut visit: impl FnMut(Rect, f64)) {
        let mut turn = |window: Rect| {
            let first = ((shape.min[0] - window.max[0]) / 360.0).ceil();
            for shift in (0..4).map(|turns| (first + f64::from(turns)) * 360.0) {
                let moved = Rect::new(
                    window.min[0] + shift,
                    window.min[1],
                    window.max[0] + shift,
                    window.max[1],
                );
                if moved.overlaps(&shape.grown(1e-9)) {
                    visit(moved, -shift);
                }
            }
        };
        if self.projection() != Projection::Orthographic {
            return turn(self.window);
        }
        // The near half and what shows beyond the pole. Neither comes close to the antipode,
        // around which a shape would turn inside out.
        let [lon, lat] = self.projector.centre;
        turn(Rect::new(
            lon - 90.0,
            (lat - 90.0).max(-90.0),
            lon + 90.0,
            (lat + 90.0).min(90.0),
        ));
        let [south, north] = if lat > 0.0 {
            [90.0 - lat, 90.0]
        } else {
            [-90.0, -90.0 - lat]
        };
        turn(Rect::new(lon + 90.0, south, lon + 270.0, north));
    }

    /// Calls `visit` with each piece on the page of a polygon in longitude and latitude.
    pub(crate) fn polygon(&self, polygon: &[Point], mut visit: impl FnMut(&[Point])) {
        self.shifted_polygon(polygon, |piece, _| visit(piece));
    }

    /// As [`polygon`](Self::polygon), with the degrees by which each piece was moved east.
    pub(crate) fn shifted_polygon(&self, polygon: &[Point], mut visit: impl FnMut(&[Point], f64)) {
        self.for_each_window(Rect::around(polygon.iter().copied()), |window, shift| {
            let mut inside = polygon.to_vec();
            window.clip_polygon(&mut inside);
            let mut piece = Vec::with_capacity(inside.len());
            for (a, b) in edges(&inside) {
                self.extend_curve(&mut piece, [a, b], shift);
            }
            if piece.len() >= 3 {
                visit(&piece, shift);
            }
        });
    }

    /// Adds to `path` what shows of a line in longitude and latitude.
    pub(crate) fn line(&self, line: &[Point], path: &mut Path) {
        self.for_each_window(Rect::around(line.iter().copied()), |window, shift| {
            let (mut piece, mut end) = (Vec::new(), None);
            for [a, b] in line
                .windows(2)
                .filter_map(|pair| window.clip_segment(pair[0], pair[1]))
            {
                if end != Some(a) {
                    path.line(&piece);
                    piece = vec![self.to_page([a[0] + shift, a[1]])];
                }
                self.extend_curve(&mut piece, [a, b], shift);
                end = Some(b);
            }
            path.line(&piece);
        });
    }

    /// Adds the way from `a`, left out, to `b`.
    fn extend_curve(&self, piece: &mut Vec<Point>, [a, b]: [Point; 2], shift: f64) {
        let length = (a[0] - b[0]).abs().max((a[1] - b[1]).abs());
        let step = CURVE_STEP.min(self.region.height().max(self.region.width()) / 40.0);
        let count = if self.projection().is_cylindrical() {
            1.0
        } else {
            (length / step - 1e-6).ceil()
        };
        let inner = (1..count as usize).map(|index| between(a, b, index as f64 / count));
        piece.extend(
            inner
                .chain([b])
                .map(|[lon, lat]| self.to_page([lon + shift, lat])),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn view(projection: Projection, extent: Rect) -> View {
        let mut view = View::new(
            extent,
            &Options {
                projection: Some(projection),
                ..Options::default()
            },
        )
        .unwrap();
        view.fit([200.0, 0.0], 400.0);
        view
    }

    #[test]
    fn the_projection_turns_a_flow() {
        let half = 0.5_f64.sqrt();
        // The page's y runs down. At 60°N a degree of longitude is half as long as one of latitude.
        for (projection, position, flow, want) in [
            (Projection::NorthPolar, [0.0, 60.0], [1.0, 0.0], [1.0, 0.0]),
            (
                Projection::NorthPolar,
                [90.0, 60.0],
                [1.0, 0.0],
                [0.0, -1.0],
            ),
            (
                Projection::NorthPolar,
                [270.0, 90.0],
                [0.0, 1.0],
                [1.0, 0.0],
            ),
            (
                Projection::SouthPolar,
                [90.0, -60.0],
                [1.0, 0.0],
                [0.0, 1.0],
            ),
            (
                Projection::Mercator,
                [200.0, 60.0],
                [3.0, 3.0],
                [half, -half],
            ),
            (
                Projection::PlateCarree,
                [0.0, 60.0],
                [1.0, 2.0],
                [half, -half],
            ),
        ] {
            let [x, y] =
                view(projection, Rect::new(-180.0, -90.0, 180.0, 90.0)).direction(position, flow);
            assert!(
                (x - want[0]).hypot(y - want[1]) < 1e-3,
                "{projection} {position:?}: {x} {y}"
            );
        }
    }

    #[test]
    fn a_polar_view_follows_a_sector() {
        let sector = Rect::new(280.0, 55.0, 350.0, 85.0);
        assert_eq!(view(Projection::NorthPolar, sector).window, sector);
    }
}
