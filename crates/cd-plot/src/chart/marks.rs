//! What is drawn inside one frame of a chart.

use super::band::Ribbon;
use super::legend::Sample;
use super::series::{Series, runs};
use super::stroke::{LineStyle, Pen, whisker};
use crate::axis::{Frame, Ruler, span, steps};
use crate::canvas::{Canvas, Path};
use crate::geometry::{Point, Rect};

/// The share of a step that its bars fill.
const BAR_FILL: f64 = 0.8;
/// The colours of bars below and above zero.
const SIGNS: [&str; 2] = ["#2166ac", "#b2182b"];

pub(crate) struct Marks<'a> {
    pub(crate) lines: &'a [Series],
    pub(crate) pens: Vec<Pen>,
    /// Each with the line that it belongs to.
    ribbons: Vec<(usize, Ribbon)>,
    upright: bool,
    /// Of the positions and of the values.
    logarithmic: [bool; 2],
    /// Whether a lone series of bars is coloured by sign.
    signed: bool,
    /// The lines that are drawn as bars, and the least step between their positions.
    bars: Vec<usize>,
    step: f64,
}

impl<'a> Marks<'a> {
    pub(crate) fn new(
        lines: &'a [Series],
        pens: Vec<Pen>,
        upright: bool,
        logarithmic: [bool; 2],
        centred: bool,
    ) -> Self {
        let bars: Vec<usize> = (0..lines.len())
            .filter(|line| pens[*line].style == LineStyle::Bars)
            .collect();
        let least_step = |line: &usize| {
            let positions: Vec<f64> = lines[*line].points.iter().map(|point| point[0]).collect();
            steps(&positions).first().copied()
        };
        let step = bars
            .iter()
            .filter_map(least_step)
            .reduce(f64::min)
            .unwrap_or(1.0);
        let signed = centred && lines.len() == 1;
        Self {
            lines,
            pens,
            ribbons: Vec::new(),
            upright,
            logarithmic,
            signed,
            bars,
            step,
        }
    }

    /// Gives each ribbon to the next line that is not faint, and returns what a legend shows for them.
    pub(crate) fn add_ribbons(&mut self, ribbons: Vec<Ribbon>) -> Sample {
        let mut owners: Vec<usize> = (0..self.lines.len()).collect();
        owners.retain(|line| self.pens[*line].style != LineStyle::Faint);
        let owner = |index: usize| owners.get(index).or(owners.last()).copied().unwrap_or(0);
        let (first, several) = (self.ribbons.len(), ribbons.len() > 1);
        self.ribbons.extend((first..).map(owner).zip(ribbons));
        match self.pens[owner(first)] {
            pen if matches!(pen.style, LineStyle::Bars | LineStyle::Dots) => Sample::Whisker,
            _ if several => Sample::Band("#555555"),
            pen => Sample::Band(pen.colour),
        }
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        let limits = self.ribbons.iter().flat_map(|(_, ribbon)| &ribbon.points);
        let limits = limits.flat_map(|&[position, low, high]| [[position, low], [position, high]]);
        let points = self
            .lines
            .iter()
            .flat_map(|line| line.points.iter().copied());
        points.chain(limits)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.points().all(|point| point[1].is_nan())
    }

    /// All that the axis of positions must hold.
    pub(crate) fn positions(&self) -> impl Iterator<Item = f64> {
        let half = if self.bars.is_empty() {
            0.0
        } else {
            self.step / 2.0
        };
        let shown = self
            .points()
            .filter(|point| !self.logarithmic[0] || point[0] > 0.0);
        shown.flat_map(move |point| [point[0] - half, point[0] + half])
    }

    /// All that the axis of values must hold.
    pub(crate) fn values(&self) -> impl Iterator<Item = f64> {
        let shown = self
            .points()
            .filter(|point| !self.logarithmic[0] || point[0] > 0.0);
        shown
            .map(|point| point[1])
            .chain(self.bars.first().map(|_| 0.0))
    }

    /// Ends an axis at zero where all bars point the same way.
    pub(crate) fn stand_bars_on(&self, ruler: &mut Ruler) {
        if !self.bars.is_empty() && !ruler.logarithmic {
            match span(self.values()) {
                [0.0, _] => ruler.limits[0] = 0.0,
                [_, 0.0] => ruler.limits[1] = 0.0,
                _ => {}
            }
        }
    }

    /// How far the middle of a line's bars is from their positions, and half their width.
    fn bar_place(&self, line: usize) -> [f64; 2] {
        let count = self.bars.len() as f64;
        let width = BAR_FILL * self.step / count;
        let rank = self.bars.iter().position(|bar| *bar == line);
        rank.map_or([0.0; 2], |rank| {
            [(rank as f64 - (count - 1.0) / 2.0) * width, width / 2.0]
        })
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, frame: &Frame) {
        let place = |position: f64, value: f64| match self.upright {
            true => [frame.x(value), frame.y(position)],
            false => [frame.x(position), frame.y(value)],
        };
        let fits = |axis: usize, value: f64| !self.logarithmic[axis] || value > 0.0;
        let shown = |point: &Point| fits(0, point[0]) && fits(1, point[1]);
        for &line in &self.bars {
            let ([shift, half], mut paths) =
                (self.bar_place(line), [Path::default(), Path::default()]);
            for &[at, value] in runs(&self.lines[line].points, f64::INFINITY, shown).flatten() {
                let bar = Rect::around([
                    place(at + shift - half, 0.0),
                    place(at + shift + half, value),
                ]);
                paths[usize::from(value > 0.0)].polygon(&bar.corners());
            }
            for (path, sign) in paths.iter().zip(SIGNS) {
                canvas.fill(
                    path,
                    if self.signed {
                        sign
                    } else {
                        self.pens[line].colour
                    },
                );
            }
        }
        for (line, ribbon) in &self.ribbons {
            let (pen, [shift, _]) = (self.pens[*line], self.bar_place(*line));
            let longest_step = if pen.joins_jumps() {
                f64::INFINITY
            } else {
                ribbon.longest_step
            };
            let mut path = Path::default();
            for run in runs(&ribbon.points, longest_step, |point| fits(0, point[0])) {
                if run.len() == 1 || matches!(pen.style, LineStyle::Bars | LineStyle::Dots) {
                    for [at, low, high] in run {
                        whisker(canvas, place(at + shift, *low), place(at + shift, *high));
                    }
                } else {
                    let lower = run.iter().map(|point| place(point[0], point[1]));
                    let upper = run.iter().rev().map(|point| place(point[0], point[2]));
                    path.polygon(&lower.chain(upper).collect::<Vec<_>>());
                }
            }
            canvas.tint(&path, pen.colour);
        }
        for (line, pen) in self
            .lines
            .iter()
            .zip(&self.pens)
            .filter(|(_, pen)| pen.style != LineStyle::Bars)
        {
            let longest_step = if pen.joins_jumps() {
                f64::INFINITY
            } else {
                line.longest_step
            };
            let on_page = |run: &[Point]| run.iter().map(|at| place(at[0], at[1])).collect();
            pen.draw(
                canvas,
                &runs(&line.points, longest_step, shown)
                    .map(on_page)
                    .collect::<Vec<_>>(),
            );
        }
    }
}
