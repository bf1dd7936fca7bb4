//! What stands under a map: the colour bar, and the meaning of grey and of dots.

use super::stipple::DOT_WIDTH;
use crate::canvas::{Anchor, Canvas, INK, MARGIN, NORMAL, Path, SMALL};
use crate::colormap::{Rgb, hex};
use crate::geometry::{Point, Rect};
use crate::label::Label;
use crate::levels::ColourScale;
use crate::text::{self, Paragraph};
use crate::ticks::Scale;

/// Darker than the middle of any diverging colour map, so that a gap never passes for zero.
pub(crate) const MISSING: Rgb = [170, 170, 170];

const BAR_HEIGHT: f64 = 14.0;
const TICK_ROW: f64 = 22.0;
const SWATCH: Point = [20.0, 12.0];
const SWATCH_ROOM: f64 = SWATCH[0] + 6.0;
const NOTE_GAP: f64 = 24.0;

pub(crate) enum Swatch {
    Missing,
    Dots,
}

pub(crate) struct Key<'a> {
    bar: Option<Bar<'a>>,
    notes: Vec<(Swatch, Paragraph)>,
    page_width: f64,
}

pub(crate) struct Bar<'a> {
    scale: &'a ColourScale,
    /// Whether values pass the low and the high end.
    arrows: [bool; 2],
    numbers: Scale,
    caption: Paragraph,
}

impl<'a> Bar<'a> {
    pub(crate) fn new(
        scale: &'a ColourScale,
        arrows: [bool; 2],
        label: &Label,
        title: &str,
        page_width: f64,
    ) -> Self {
        let numbers = Scale::of(&scale.edges[usize::from(scale.is_constant())..]);
        let caption = label.axis_text(&numbers.units(&label.units), title);
        Self {
            scale,
            arrows,
            numbers,
            caption: Paragraph::fit(&caption, NORMAL, page_width - 2.0 * MARGIN, 2),
        }
    }

    fn height(&self) -> f64 {
        BAR_HEIGHT + TICK_ROW + self.caption.height()
    }

    fn draw(&self, canvas: &mut Canvas, page_width: f64, top: f64) {
        let (colours, classes) = (&self.scale.colours, self.scale.edges.len() - 1);
        let length = if self.scale.is_constant() {
            60.0
        } else {
            (0.74 * page_width).min(600.0)
        };
        let (left, right, bottom) = (
            (page_width - length) / 2.0,
            (page_width + length) / 2.0,
            top + BAR_HEIGHT,
        );
        let edge = |index: usize| left + length * index as f64 / classes as f64;
        for class in 0..classes {
            let tile = Rect::new(edge(class), top, edge(class + 1), bottom);
            canvas.fill_tiles(&Path::of_polygon(&tile.corners()), &hex(colours[class + 1]));
        }
        let mut outline = Vec::new();
        for (arrow, x, reach, class, [from, to]) in [
            (self.arrows[0], left, -18.0, 0, [bottom, top]),
            (self.arrows[1], right, 18.0, classes + 1, [top, bottom]),
        ] {
            let end = [
                [x, from],
                [if arrow { x + reach } else { x }, top + BAR_HEIGHT / 2.0],
                [x, to],
            ];
            canvas.fill_tiles(&Path::of_polygon(&end), &hex(colours[class]));
            outline.extend(end);
        }
        canvas.stroke(&Path::of_polygon(&outline), INK, 0.8);

        let (ticks, label_y) = (&self.numbers.ticks, bottom + 13.0);
        if let [only] = ticks.as_slice() {
            let label = format!("{} everywhere", only.label);
            canvas.text(
                &label,
                [page_width / 2.0, label_y],
                SMALL,
                Anchor::Middle,
                INK,
            );
        } else {
            let widest = ticks
                .iter()
                .map(|tick| text::width(&tick.label, SMALL))
                .fold(0.0, f64::max);
            let stride = ((widest + 10.0) / (length / classes as f64)).ceil() as usize;
            let start = self.first_labelled(stride);
            let mut marks = Path::default();
            for (index, tick) in ticks.iter().enumerate().skip(start).step_by(stride) {
                marks.line(&[[edge(index), bottom], [edge(index), bottom + 4.0]]);
                canvas.text(
                    &tick.label,
                    [edge(index), label_y],
                    SMALL,
                    Anchor::Middle,
                    INK,
                );
            }
            canvas.stroke(&marks, INK, 0.8);
        }
        canvas.paragraph(
            &self.caption,
            [page_width / 2.0, bottom + TICK_ROW],
            Anchor::Middle,
            INK,
        );
    }

    /// Where to start so that zero is labelled, or would be if the bar went on to it.
    fn first_labelled(&self, stride: usize) -> usize {
        let edges = &self.scale.edges;
        let zero = edges.iter().position(|edge| *edge == 0.0);
        let beyond = || {
            (-edges[0] / (edges[1] - edges[0]))
                .round()
                .rem_euclid(stride as f64) as usize
        };
        Some(zero.unwrap_or_else(beyond) % stride)
            .filter(|start| start + stride < edges.len())
            .unwrap_or(0)
    }
}

impl<'a> Key<'a> {
    pub(crate) fn new(bar: Option<Bar<'a>>, notes: Vec<(Swatch, String)>, page_width: f64) -> Self {
        let mut room = page_width - 2.0 * MARGIN;
        let fit = |(swatch, note): (Swatch, String)| {
            let paragraph = Paragraph::fit(&note, SMALL, room - SWATCH_ROOM, 2);
            room -= SWATCH_ROOM + paragraph.width() + NOTE_GAP;
            (swatch, paragraph)
        };
        let notes = notes
            .into_iter()
            .map(fit)
            .filter(|(_, note)| !note.lines.is_empty())
            .collect();
        Self {
            bar,
            notes,
            page_width,
        }
    }

    pub(crate) fn height(&self) -> f64 {
        let notes = self
            .notes
            .iter()
            .map(|(_, note)| note.height() + 8.0)
            .fold(0.0, f64::max);
        self.bar.as_ref().map_or(0.0, Bar::height) + notes
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, mut top: f64) {
        if let Some(bar) = &self.bar {
            bar.draw(canvas, self.page_width, top);
            top += bar.height();
        }
        top += 8.0;
        let width = |note: &Paragraph| SWATCH_ROOM + note.width() + NOTE_GAP;
        let total: f64 = self.notes.iter().map(|(_, note)| width(note)).sum();
        let mut x = (self.page_width - total + NOTE_GAP) / 2.0;
        for (swatch, note) in &self.notes {
            let y = top + (note.line_height() - SWATCH[1]) / 2.0;
            let frame = Path::of_polygon(&Rect::new(x, y, x + SWATCH[0], y + SWATCH[1]).corners());
            match swatch {
                Swatch::Missing => canvas.fill(&frame, &hex(MISSING)),
                Swatch::Dots => {
                    let mut dots = Path::default();
                    for [dx, dy] in [
                        [4.0, 3.5],
                        [10.0, 3.5],
                        [16.0, 3.5],
                        [7.0, 8.5],
                        [13.0, 8.5],
                    ] {
                        dots.dot([x + dx, y + dy]);
                    }
                    canvas.stroke(&dots, "#000000", DOT_WIDTH);
                }
            }
            canvas.stroke(&frame, INK, 0.6);
            canvas.paragraph(note, [x + SWATCH_ROOM, top], Anchor::Start, INK);
            x += width(note);
        }
    }
}
