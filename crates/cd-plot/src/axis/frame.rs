//! A box with two axes.

use super::{Axis, Meaning, Ruler};
use crate::canvas::{Anchor, Canvas, INK, NORMAL, Path, SMALL};
use crate::geometry::{Point, Rect};
use crate::text::{self, Paragraph};

const TICK: f64 = 4.0;
/// The room for the labels of the horizontal axis.
const LABEL_ROW: f64 = 22.0;
/// How far a label may reach into the margin of the page.
const OVERHANG: f64 = 10.0;

pub(crate) struct Frame {
    pub(crate) place: Rect,
    x: Axis,
    y: Axis,
}

impl Frame {
    /// The space above a frame and to its right, for the labels at its corners.
    pub(crate) const SPARE: Point = [12.0, 4.0];

    pub(crate) fn new(place: Rect, [x, y]: [&Ruler; 2]) -> Self {
        Self {
            place,
            x: x.horizontal(place.width()),
            y: y.vertical(place.height()),
        }
    }

    /// The room that a vertical axis of this `length` needs on its left.
    pub(crate) fn left_of(ruler: &Ruler, length: f64) -> f64 {
        let axis = ruler.vertical(length);
        Paragraph::fit(&axis.text, NORMAL, length, 2).height() + widest_label(&axis) + 14.0
    }

    /// The room that a horizontal axis needs below it.
    pub(crate) fn below(ruler: &Ruler) -> f64 {
        LABEL_ROW
            + if ruler.ticks(2.0).text.is_empty() {
                0.0
            } else {
                1.5 * NORMAL
            }
    }

    pub(crate) fn x(&self, value: f64) -> f64 {
        self.place.min[0] + self.x.ruler.share(value) * self.place.width()
    }

    pub(crate) fn y(&self, value: f64) -> f64 {
        self.place.max[1] - self.y.ruler.share(value) * self.place.height()
    }

    pub(crate) fn outline(&self) -> Path {
        Path::of_polygon(&self.place.corners())
    }

    /// Pale lines at the ticks, and a darker one at the zero of the axis that has the `values`.
    pub(crate) fn draw_grid(&self, canvas: &mut Canvas, values: usize) {
        let Rect {
            min: [left, top],
            max: [right, bottom],
        } = self.place;
        let (mut grid, mut zero) = (Path::default(), Path::default());
        for (index, axis) in [&self.x, &self.y].into_iter().enumerate() {
            for tick in axis
                .ticks
                .iter()
                .filter(|_| !matches!(axis.ruler.meaning, Meaning::Names(_)))
            {
                let (x, y) = (self.x(tick.value), self.y(tick.value));
                let path = if index == values && tick.value == 0.0 {
                    &mut zero
                } else {
                    &mut grid
                };
                path.line(&[[[x, top], [x, bottom]], [[left, y], [right, y]]][index]);
            }
        }
        canvas.stroke(&grid, "#e6e6e6", 0.7);
        canvas.stroke(&zero, "#909090", 0.7);
    }

    /// Draws the box with its ticks, and the labels of those axes that are to be `labelled`.
    pub(crate) fn draw(&self, canvas: &mut Canvas, labelled: [bool; 2]) {
        let Rect {
            min: [left, _],
            max: [right, bottom],
        } = self.place;
        let marks = |axis: &Axis| -> Vec<[f64; 2]> {
            let major = axis.ticks.iter().map(|tick| [tick.value, TICK]);
            major
                .chain(axis.minor.iter().map(|value| [*value, TICK / 2.0]))
                .collect()
        };
        let mut path = self.outline();
        for [value, length] in marks(&self.x) {
            path.line(&[[self.x(value), bottom], [self.x(value), bottom + length]]);
        }
        for [value, length] in marks(&self.y) {
            path.line(&[[left - length, self.y(value)], [left, self.y(value)]]);
        }
        canvas.stroke(&path, INK, 0.9);
        let [middle, centre] = self.place.centre();
        if labelled[0] {
            for tick in &self.x.ticks {
                let (x, half) = (self.x(tick.value), text::width(&tick.label, SMALL) / 2.0);
                if x - half > -OVERHANG && x + half < right + Self::SPARE[0] + OVERHANG {
                    canvas.text(&tick.label, [x, bottom + 14.0], SMALL, Anchor::Middle, INK);
                }
            }
            let text = Paragraph::fit(&self.x.text, NORMAL, self.place.width(), 1);
            canvas.paragraph(
                &text,
                [middle, bottom + LABEL_ROW + 2.0],
                Anchor::Middle,
                INK,
            );
        }
        if labelled[1] {
            for tick in &self.y.ticks {
                canvas.text(
                    &tick.label,
                    [left - TICK - 3.0, self.y(tick.value)],
                    SMALL,
                    Anchor::End,
                    INK,
                );
            }
            let text = Paragraph::fit(&self.y.text, NORMAL, self.place.height(), 2);
            canvas.upright_paragraph(&text, [0.0, centre]);
        }
    }
}

fn widest_label(axis: &Axis) -> f64 {
    axis.ticks
        .iter()
        .map(|tick| text::width(&tick.label, SMALL))
        .fold(0.0, f64::max)
}
