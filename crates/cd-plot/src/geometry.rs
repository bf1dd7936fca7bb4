//! Points, rectangles and clipping in a plane.

/// `x` and `y` on the page, or longitude and latitude.
pub(crate) type Point = [f64; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rect {
    pub(crate) min: Point,
    pub(crate) max: Point,
}

impl Rect {
    pub(crate) fn new(x0: f64, y0: f64, x1: f64, y1: f64) -> Self {
        Self {
            min: [x0, y0],
            max: [x1, y1],
        }
    }

    pub(crate) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let mut rect = Self {
            min: [f64::INFINITY; 2],
            max: [f64::NEG_INFINITY; 2],
        };
        for [x, y] in points {
            rect.min = [rect.min[0].min(x), rect.min[1].min(y)];
            rect.max = [rect.max[0].max(x), rect.max[1].max(y)];
        }
        rect
    }

    pub(crate) fn width(&self) -> f64 {
        self.max[0] - self.min[0]
    }

    pub(crate) fn height(&self) -> f64 {
        self.max[1] - self.min[1]
    }

    pub(crate) fn centre(&self) -> Point {
        between(self.min, self.max, 0.5)
    }

    pub(crate) fn corners(&self) -> [Point; 4] {
        [
            self.min,
            [self.max[0], self.min[1]],
            self.max,
            [self.min[0], self.max[1]],
        ]
    }

    pub(crate) fn grown(&self, margin: f64) -> Self {
        Self {
            min: self.min.map(|v| v - margin),
            max: self.max.map(|v| v + margin),
        }
    }

    pub(crate) fn contains(&self, point: Point) -> bool {
        (0..2).all(|i| (self.min[i]..=self.max[i]).contains(&point[i]))
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|i| self.min[i] < other.max[i] && other.min[i] < self.max[i])
    }

    /// Keeps the part of a polygon that is inside (Sutherland and Hodgman 1974).
    pub(crate) fn clip_polygon(&self, polygon: &mut Vec<Point>) {
        for axis in 0..2 {
            for (limit, sign) in [(self.min[axis], 1.0), (self.max[axis], -1.0)] {
                let inside = |point: &Point| sign * (point[axis] - limit) >= 0.0;
                if polygon.iter().all(inside) {
                    continue;
                }
                let mut kept = Vec::new();
                for (a, b) in edges(polygon) {
                    if inside(&a) {
                        kept.push(a);
                    }
                    if inside(&a) != inside(&b) {
                        let mut crossing = between(a, b, (limit - a[axis]) / (b[axis] - a[axis]));
                        crossing[axis] = limit;
                        kept.push(crossing);
                    }
                }
                *polygon = kept;
            }
        }
    }

    /// The part of a segment that is inside. An end that is inside is returned unchanged.
    pub(crate) fn clip_segment(&self, a: Point, b: Point) -> Option<[Point; 2]> {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for axis in 0..2 {
            let step = b[axis] - a[axis];
            let [low, high] = [self.min, self.max].map(|corner| corner[axis] - a[axis]);
            if step != 0.0 {
                enter = enter.max((low / step).min(high / step));
                leave = leave.min((low / step).max(high / step));
            } else if low > 0.0 || high < 0.0 {
                return None;
            }
        }
        (enter < leave).then(|| {
            [
                between(a, b, enter),
                if leave == 1.0 {
                    b
                } else {
                    between(a, b, leave)
                },
            ]
        })
    }
}

pub(crate) fn between(a: Point, b: Point, fraction: f64) -> Point {
    [0, 1].map(|i| a[i] + fraction * (b[i] - a[i]))
}

/// The sides of a polygon, the closing one included.
pub(crate) fn edges(polygon: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    polygon
        .iter()
        .copied()
        .zip(polygon.iter().skip(1).chain(polygon.first()).copied())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clipping_keeps_the_inside() {
        let square = Rect::new(0.0, 0.0, 2.0, 2.0);
        let mut polygon = Rect::new(1.0, -1.0, 3.0, 1.0).corners().to_vec();
        square.clip_polygon(&mut polygon);
        assert_eq!(Rect::around(polygon), Rect::new(1.0, 0.0, 2.0, 1.0));
        assert_eq!(
            square.clip_segment([-2.0, 1.0], [6.0, 1.0]),
            Some([[0.0, 1.0], [2.0, 1.0]])
        );
        assert_eq!(square.clip_segment([-2.0, 3.0], [6.0, 3.0]), None);
    }
}
