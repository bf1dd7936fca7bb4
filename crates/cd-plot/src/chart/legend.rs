//! The names of the lines, in rows under the chart, where they can hide no data.

use super::stroke::Pen;
use crate::canvas::{Anchor, Canvas, INK, MARGIN, SMALL};
use crate::text::Paragraph;

const SAMPLE: f64 = 28.0;
const TEXT_START: f64 = SAMPLE + 7.0;
const GAP: f64 = 20.0;
const ROW_HEIGHT: f64 = 18.0;
const MAX_ROWS: usize = 4;

pub(crate) struct Legend {
    rows: Vec<Vec<(Pen, Paragraph)>>,
    page_width: f64,
}

impl Legend {
    pub(crate) fn new(entries: &[(Pen, &str)], page_width: f64) -> Self {
        let room = page_width - 2.0 * MARGIN + GAP;
        let widest = room / entries.len().div_ceil(MAX_ROWS).max(1) as f64 - TEXT_START - GAP;
        let (mut rows, mut used) = (Vec::<Vec<_>>::new(), 0.0);
        for &(pen, name) in entries {
            let name = Paragraph::fit(name, SMALL, widest, 1);
            used += width(&name);
            match rows.last_mut() {
                Some(row) if used <= room => row.push((pen, name)),
                _ => {
                    used = width(&name);
                    rows.push(vec![(pen, name)]);
                }
            }
        }
        Self { rows, page_width }
    }

    pub(crate) fn height(&self) -> f64 {
        ROW_HEIGHT * self.rows.len() as f64 + if self.rows.is_empty() { 0.0 } else { 6.0 }
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, bottom: f64) {
        for (rows_below, row) in self.rows.iter().rev().enumerate() {
            let y = bottom - (rows_below as f64 + 0.5) * ROW_HEIGHT;
            let mut x = (self.page_width + GAP
                - row.iter().map(|(_, name)| width(name)).sum::<f64>())
                / 2.0;
            for (pen, name) in row {
                pen.draw(canvas, &[vec![[x, y], [x + SAMPLE, y]]]);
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
