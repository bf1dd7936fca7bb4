//! The names of the lines, in rows under the chart, where they can hide no data.

use super::stroke::{LineStyle, Pen};
use crate::canvas::{Anchor, Canvas, INK, Path, SMALL};
use crate::geometry::Rect;
use crate::text::Paragraph;

const SAMPLE: f64 = 28.0;
const TEXT_START: f64 = SAMPLE + 7.0;
const GAP: f64 = 20.0;
const ROW_HEIGHT: f64 = 18.0;
const MAX_ROWS: usize = 4;

/// What stands before a name.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sample {
    Line(Pen),
    Band(&'static str),
    Whisker,
}

impl Sample {
    fn draw(self, canvas: &mut Canvas, x: f64, y: f64) {
        let patch = Path::of_polygon(&Rect::new(x, y - 5.0, x + SAMPLE, y + 5.0).corners());
        let middle = x + SAMPLE / 2.0;
        match self {
            Self::Line(pen) => match pen.style {
                LineStyle::Bars => canvas.fill(&patch, pen.colour),
                LineStyle::Dots => pen.draw(canvas, &[vec![[middle, y]]]),
                _ => pen.draw(canvas, &[vec![[x, y], [x + SAMPLE, y]]]),
            },
            Self::Band(colour) => canvas.tint(&patch, colour),
            Self::Whisker => super::stroke::whisker(canvas, [middle, y - 6.0], [middle, y + 6.0]),
        }
    }
}

pub(crate) struct Legend {
    rows: Vec<Vec<(Sample, Paragraph)>>,
    width_in_all: f64,
}

impl Legend {
    pub(crate) fn new(entries: &[(Sample, &str)], width_in_all: f64) -> Self {
        let room = width_in_all + GAP;
        let widest = room / entries.len().div_ceil(MAX_ROWS).max(1) as f64 - TEXT_START - GAP;
        let (mut rows, mut used) = (Vec::<Vec<_>>::new(), 0.0);
        for &(sample, name) in entries {
            let name = Paragraph::fit(name, SMALL, widest, 1);
            used += width(&name);
            match rows.last_mut() {
                Some(row) if used <= room => row.push((sample, name)),
                _ => {
                    used = width(&name);
                    rows.push(vec![(sample, name)]);
                }
            }
        }
        Self { rows, width_in_all }
    }

    pub(crate) fn height(&self) -> f64 {
        ROW_HEIGHT * self.rows.len() as f64 + if self.rows.is_empty() { 0.0 } else { 6.0 }
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, bottom: f64) {
        for (rows_below, row) in self.rows.iter().rev().enumerate() {
            let y = bottom - (rows_below as f64 + 0.5) * ROW_HEIGHT;
            let mut x = (self.width_in_all + GAP
                - row.iter().map(|(_, name)| width(name)).sum::<f64>())
                / 2.0;
            for (sample, name) in row {
                sample.draw(canvas, x, y);
                canvas.paragraph(
                    name,
                    [x + TEXT_START, y - name.height() / 2.0],
                    Anchor::Start,
                    INK,
                );
                x += width(name);
            }
        }
    }
}

fn width(name: &Paragraph) -> f64 {
    TEXT_START + name.width() + GAP
}
