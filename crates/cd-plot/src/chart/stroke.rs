//! How one line is drawn.

use crate::canvas::{Canvas, INK, Path};
use crate::geometry::Point;

/// The part that a line plays in a chart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineStyle {
    /// Solid, in the next colour.
    #[default]
    Normal,
    /// Thin and grey, for data behind a summary of them.
    Faint,
    /// Dashed, in the next colour, for a fit. It runs on across jumps in time.
    Dashed,
    /// A dot at each value, in the next colour.
    Dots,
    /// A bar from zero to each value, in the next colour. The bars of several series stand side by side.
    Bars,
}

/// Six of Okabe and Ito's colours for readers with colour blindness, then six darker or duller ones.
pub(crate) const COLOURS: [&str; 12] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255",
    "#999933", "#332288", "#8c510a", "#777777",
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Pen {
    pub(crate) style: LineStyle,
    pub(crate) colour: &'static str,
    width: f64,
}

impl Pen {
    /// In `colour`, unless the line is faint. Lines of many points are thinner.
    pub(crate) fn new(style: LineStyle, colour: &'static str, points: usize) -> Self {
        let (colour, width) = match style {
            LineStyle::Faint => ("#a0a0a0", 0.9),
            LineStyle::Normal if points > 1000 => (colour, 1.0),
            _ => (colour, 1.6),
        };
        Self {
            style,
            colour,
            width,
        }
    }

    pub(crate) fn joins_jumps(&self) -> bool {
        self.style == LineStyle::Dashed
    }

    /// Draws each run of points as a line, or as a dot if it is too short to see.
    pub(crate) fn draw(&self, canvas: &mut Canvas, runs: &[Vec<Point>]) {
        let (mut lines, mut dots) = (Path::default(), Path::default());
        for run in runs {
            let Some(&[x, y]) = run.first() else { continue };
            if self.style == LineStyle::Dots {
                run.iter().for_each(|point| dots.dot(*point));
            } else if run
                .iter()
                .all(|point| (point[0] - x).hypot(point[1] - y) < 0.5)
            {
                dots.dot([x, y]);
            } else {
                lines.line(&thinned(run));
            }
        }
        match self.style {
            LineStyle::Dashed => canvas.dash(&lines, self.colour, self.width, [6.0, 5.0]),
            _ => canvas.stroke(&lines, self.colour, self.width),
        }
        canvas.stroke(&dots, self.colour, self.width + 2.2);
    }
}

/// An error bar from `a` to `b`, which are level or one above the other.
pub(crate) fn whisker(canvas: &mut Canvas, a: Point, b: Point) {
    let [dx, dy] = if a[0] == b[0] { [3.0, 0.0] } else { [0.0, 3.0] };
    let mut path = Path::of_line(&[a, b]);
    for [x, y] in [a, b] {
        path.line(&[[x - dx, y - dy], [x + dx, y + dy]]);
    }
    canvas.stroke(&path, INK, 1.0);
}

/// The first, lowest, highest and last point of each sliver of the page, which look like them all.
fn thinned(run: &[Point]) -> Vec<Point> {
    let sliver = |point: &Point| (point[0] * 4.0).floor();
    let mut kept = Vec::new();
    for points in run.chunk_by(|a, b| sliver(a) == sliver(b)) {
        let by_height = |a: &usize, b: &usize| points[*a][1].total_cmp(&points[*b][1]);
        let all = 0..points.len();
        let mut chosen = [
            Some(0),
            all.clone().min_by(by_height),
            all.clone().max_by(by_height),
            all.last(),
        ];
        chosen.sort_unstable();
        kept.extend(chosen.into_iter().flatten().map(|index| points[index]));
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_lone_extreme() {
        let run: Vec<Point> = (0..100_000)
            .map(|i| [f64::from(i) / 1e3, f64::from(i == 54_321)])
            .collect();
        let kept = thinned(&run);
        assert!(kept.len() <= 1600 && kept.contains(&run[54_321]));
    }
}
