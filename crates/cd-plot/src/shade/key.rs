//! What stands under a field: the colour bar, and the meaning of grey, dots, lines and arrows.

use super::stipple::DOT_WIDTH;
use crate::canvas::{Anchor, Canvas, INK, NORMAL, Path, SMALL};
use crate::classes::ColourScale;
use crate::colormap::{Rgb, hex};
use crate::geometry::{Point, Rect};
use crate::label::Label;
use crate::text::{self, Paragraph};
use crate::ticks::Scale;

/// Darker than the middle of any diverging colour map, so that a gap never passes for zero.
pub(crate) const MISSING: Rgb = [170, 170, 170];

const BAR_HEIGHT: f64 = 14.0;
const TICK_ROW: f64 = 22.0;
/// Of the arrow in the key, which sets the scale of those on the map.
pub(crate) const ARROW_LENGTH: f64 = 22.0;
const SWATCH: Point = [ARROW_LENGTH, 12.0];
const SWATCH_ROOM: f64 = SWATCH[0] + 6.0;
const NOTE_GAP: f64 = 24.0;
/// The space above the bar, and above each row of notes.
const ABOVE: f64 = 10.0;
const NOTE_SPACE: f64 = 6.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Swatch {
    Missing,
    Dots,
    Line,
    Arrow,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Note {
    pub(crate) swatch: Swatch,
    pub(crate) text: String,
}

pub(crate) struct Key<'a> {
    bar: Option<Bar<'a>>,
    /// Row by row.
    notes: Vec<Vec<(Swatch, Paragraph)>>,
    room: f64,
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
        room: f64,
    ) -> Self {
        let numbers = scale.numbers();
        let caption = label.axis_text(&numbers.units(&label.units), title);
        Self {
            scale,
            arrows,
            numbers,
            caption: Paragraph::fit(&caption, NORMAL, room, 2),
        }
    }

    fn height(&self) -> f64 {
        BAR_HEIGHT + TICK_ROW + self.caption.height()
    }

    fn draw(&self, canvas: &mut Canvas, room: f64, top: f64) {
        let (colours, classes) = (&self.scale.colours, self.scale.edges.len() - 1);
        let length = if self.scale.is_constant() {
            60.0
        } else {
            (0.76 * room).min(600.0)
        };
        let (left, right, bottom) = (
            (room - length) / 2.0,
            (room + length) / 2.0,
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
            canvas.text(&label, [room / 2.0, label_y], SMALL, Anchor::Middle, INK);
        } else {
            let widest = ticks
                .iter()
                .map(|tick| text::width(&tick.label, SMALL))
                .fold(0.0, f64::max);
            let stride = ((widest + 10.0) / (length / classes as f64)).ceil() as usize;
            let start = self.scale.first_of_every(stride);
            let mut marks = Path::default();
            let kept = self.scale.numbers().thinned(start, stride);
            for (index, tick) in (start..).step_by(stride).zip(&kept.ticks) {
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
            [room / 2.0, bottom + TICK_ROW],
            Anchor::Middle,
            INK,
        );
    }
}

impl<'a> Key<'a> {
    pub(crate) fn new(bar: Option<Bar<'a>>, notes: &[Note], room: f64) -> Self {
        let (mut rows, mut used) = (Vec::<Vec<_>>::new(), 0.0);
        for Note { swatch, text } in notes.iter().filter(|note| !note.text.trim().is_empty()) {
            let text = Paragraph::fit(text, SMALL, room - SWATCH_ROOM, 2);
            used += note_width(&text);
            match rows.last_mut() {
                Some(row) if used <= room + NOTE_GAP => row.push((*swatch, text)),
                _ => {
                    used = note_width(&text);
                    rows.push(vec![(*swatch, text)]);
                }
            }
        }
        Self {
            bar,
            notes: rows,
            room,
        }
    }

    pub(crate) fn height(&self) -> f64 {
        let notes: f64 = self.notes.iter().map(|row| row_height(row)).sum();
        self.bar.as_ref().map_or(0.0, |bar| ABOVE + bar.height()) + notes
    }

    /// Draws downwards from the origin.
    pub(crate) fn draw(&self, canvas: &mut Canvas) {
        let mut top = 0.0;
        if let Some(bar) = &self.bar {
            bar.draw(canvas, self.room, ABOVE);
            top += ABOVE + bar.height();
        }
        for row in &self.notes {
            let total: f64 = row.iter().map(|(_, text)| note_width(text)).sum();
            let mut x = (self.room - total + NOTE_GAP) / 2.0;
            for (swatch, text) in row {
                swatch.draw(
                    canvas,
                    [x, top + NOTE_SPACE + (text.line_height() - SWATCH[1]) / 2.0],
                );
                canvas.paragraph(
                    text,
                    [x + SWATCH_ROOM, top + NOTE_SPACE],
                    Anchor::Start,
                    INK,
                );
                x += note_width(text);
            }
            top += row_height(row);
        }
    }
}

fn note_width(text: &Paragraph) -> f64 {
    SWATCH_ROOM + text.width() + NOTE_GAP
}

fn row_height(row: &[(Swatch, Paragraph)]) -> f64 {
    NOTE_SPACE
        + row
            .iter()
            .map(|(_, text)| text.height())
            .fold(0.0, f64::max)
}

impl Swatch {
    fn draw(self, canvas: &mut Canvas, [x, y]: Point) {
        let frame = Path::of_polygon(&Rect::new(x, y, x + SWATCH[0], y + SWATCH[1]).corners());
        let across = [x, x + SWATCH[0]].map(|x| [x, y + SWATCH[1] / 2.0]);
        match self {
            Self::Line => return canvas.stroke(&Path::of_line(&across), INK, 0.75),
            Self::Arrow => {
                let mut arrow = Path::default();
                arrow.arrow(across[0], across[1]);
                return canvas.stroke(&arrow, INK, 0.9);
            }
            Self::Missing => canvas.fill(&frame, &hex(MISSING)),
            Self::Dots => {
                let mut dots = Path::default();
                for [dx, dy] in [
                    [4.0, 3.5],
                    [10.0, 3.5],
                    [16.0, 3.5],
                    [7.0, 8.5],
                    [13.0, 8.5],
                ] {
                    dots.dot([x + dx + 1.0, y + dy]);
                }
                canvas.stroke(&dots, "#000000", DOT_WIDTH);
            }
        }
        canvas.stroke(&frame, INK, 0.6);
    }
}
