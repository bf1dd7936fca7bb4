//! A chart with its pens and axes chosen.

use cd_array::{Result, bail};

use super::band::Ribbon;
use super::legend::{Legend, Sample};
use super::marks::Marks;
use super::stroke::{COLOURS, Pen};
use super::{Chart, LineStyle};
use crate::axis::{Dimension, Frame, Meaning, Ruler};
use crate::canvas::{Anchor, Canvas, INK, MUTED_INK, NORMAL};
use crate::geometry::{Point, Rect};
use crate::options::Options;
use crate::sheet::{Body, Slot};
use crate::text::Paragraph;

/// The room for the name above each of several frames.
const NAME_ROW: f64 = 24.0;

pub(crate) struct Plan<'a> {
    chart: &'a Chart,
    along: Ruler,
    /// The axis of the values and what is drawn, for each frame.
    rows: Vec<(Ruler, Marks<'a>)>,
    entries: Vec<(Sample, &'a str)>,
}

impl<'a> Plan<'a> {
    /// `heading` is all the text above the chart.
    pub(crate) fn new(chart: &'a Chart, options: &'a Options, heading: &str) -> Result<Self> {
        let [along, across] = if chart.upright { [1, 0] } else { [0, 1] };
        let logarithmic = [
            chart.along.is_logarithmic(options.logarithmic[along])?,
            options.logarithmic[across] == Some(true),
        ];
        let mut marks: Vec<Marks> = (chart.rows.iter().zip(pens(chart, options)))
            .map(|(row, pens)| {
                Marks::new(
                    &row.lines,
                    pens,
                    chart.upright,
                    logarithmic,
                    options.centred == Some(true),
                )
            })
            .collect();
        let mut entries = Vec::new();
        let several = marks.iter().filter(|marks| marks.lines.len() > 1);
        for (line, pen) in several.flat_map(|marks| marks.lines.iter().zip(&marks.pens)) {
            let entry = (Sample::Line(*pen), line.name.as_str());
            if !entries.contains(&entry) {
                entries.push(entry);
            }
        }
        for band in &options.bands {
            let sample = marks[0].add_ribbons(Ribbon::of(band, chart, options)?);
            entries.extend((!band.name.is_empty()).then_some((sample, band.name.as_str())));
        }

        let positions = marks.iter().flat_map(Marks::positions);
        let mut along = Ruler::new(&chart.along, positions, logarithmic[0], 0.015)?;
        along.reversed = chart.upright && chart.along.descends();
        let mut rows = Vec::new();
        for (row, marks) in chart.rows.iter().zip(marks) {
            let quantity = Dimension::new(Meaning::Plain, row.label.clone(), Vec::new());
            let mut ruler = Ruler::new(&quantity, marks.values(), logarithmic[1], 0.06)?;
            marks.stand_bars_on(&mut ruler);
            if let Some(range) = options.range.filter(|_| rows.is_empty()) {
                if ruler.logarithmic && range[0] <= 0.0 {
                    bail!(
                        InvalidArgument,
                        "the range of a logarithmic axis must start above zero"
                    );
                }
                ruler.limits = range;
            }
            // The name stands above a stacked frame, and in the legend where arrays share one.
            let titled = heading
                .to_lowercase()
                .contains(&row.label.name.to_lowercase());
            let shared = row.lines.iter().any(|line| line.array > 0);
            ruler.named = chart.rows.len() > 1
                || shared && !row.label.needs_name()
                || titled && !row.label.units.is_empty();
            rows.push((ruler, marks));
        }
        Ok(Self {
            chart,
            along,
            rows,
            entries,
        })
    }

    /// The horizontal and the vertical one.
    fn rulers(&self, row: usize) -> [&Ruler; 2] {
        let values = &self.rows[row].0;
        if self.chart.upright {
            [values, &self.along]
        } else {
            [&self.along, values]
        }
    }

    /// The height of a frame, and the space above it.
    fn frame_height(&self, [width, height]: Point) -> [f64; 2] {
        let above = if self.rows.len() > 1 {
            NAME_ROW
        } else {
            Frame::SPARE[1]
        };
        let below = Legend::new(&self.entries, width).height() + Frame::below(self.rulers(0)[0]);
        [
            ((height - below) / self.rows.len() as f64 - above).max(10.0),
            above,
        ]
    }
}

impl Body for Plan<'_> {
    fn width(&self) -> f64 {
        if self.chart.upright { 530.0 } else { 872.0 }
    }

    fn height(&self, width: f64) -> f64 {
        let legend = Legend::new(&self.entries, width).height();
        legend
            + match self.rows.len() {
                1 if self.chart.upright => width.min(480.0),
                1 => (0.41 * width).max(230.0),
                count => 20.0 + 150.0 * count as f64,
            }
    }

    fn least_height(&self) -> f64 {
        90.0 + 70.0 * self.rows.len() as f64 + 6.0 * self.entries.len() as f64
    }

    fn left(&self, size: Point) -> f64 {
        let [length, _] = self.frame_height(size);
        (0..self.rows.len())
            .map(|row| Frame::left_of(self.rulers(row)[1], length))
            .fold(0.0, f64::max)
    }

    fn draw(&self, canvas: &mut Canvas, slot: &Slot) -> Result<()> {
        let [width, height] = slot.size;
        Legend::new(&self.entries, width).draw(canvas, height);
        let [length, above] = self.frame_height(slot.size);
        for (row, (_, marks)) in self.rows.iter().enumerate() {
            let top = row as f64 * (length + above) + above;
            let place = Rect::new(slot.left, top, width - Frame::SPARE[0], top + length);
            let frame = Frame::new(place, self.rulers(row));
            let empty = marks.is_empty();
            frame.draw_grid(canvas, usize::from(!self.chart.upright));
            canvas.clipped(&frame.outline(), |canvas| marks.draw(canvas, &frame));
            let last = row + 1 == self.rows.len();
            frame.draw(
                canvas,
                if self.chart.upright {
                    [!empty, true]
                } else {
                    [last, !empty]
                },
            );
            if empty {
                canvas.text(
                    "Every value is missing",
                    place.centre(),
                    NORMAL,
                    Anchor::Middle,
                    MUTED_INK,
                );
            }
            if self.rows.len() > 1 {
                let name =
                    Paragraph::fit(&self.chart.rows[row].label.name, NORMAL, place.width(), 1);
                canvas.paragraph(
                    &name,
                    [slot.left, top - name.height() - 1.0],
                    Anchor::Start,
                    INK,
                );
            }
        }
        Ok(())
    }
}

/// The pen of each line of each frame. Among several lines, a name keeps its colour in every frame.
fn pens(chart: &Chart, options: &Options) -> Vec<Vec<Pen>> {
    let usual = if chart.is_categorical() {
        LineStyle::Bars
    } else {
        LineStyle::Normal
    };
    let mut coloured: Vec<&str> = Vec::new();
    let mut pens = Vec::new();
    for row in &chart.rows {
        let mut own = Vec::new();
        for line in &row.lines {
            let style = options
                .line_styles
                .get(line.array)
                .copied()
                .unwrap_or(usual);
            let known = coloured
                .iter()
                .position(|name| *name == line.name)
                .filter(|_| chart.rows.len() > 1);
            let colour = COLOURS[known.unwrap_or(coloured.len()) % COLOURS.len()];
            if row.lines.len() > 1 && known.is_none() && style != LineStyle::Faint {
                coloured.push(&line.name);
            }
            own.push(Pen::new(style, colour, line.points.len()));
        }
        pens.push(own);
    }
    pens
}
