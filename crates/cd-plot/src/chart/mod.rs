//! Line charts, in one panel or several.

mod axis;
mod date_ticks;
mod legend;
mod series;
mod stroke;

use cd_array::{DataArray, Result, bail};

use self::axis::{Axis, padded};
use self::legend::Legend;
use self::series::{Abscissa, MAX_LINES, Series};
pub use self::stroke::LineStyle;
use self::stroke::{COLOURS, Pen};
use crate::canvas::{Anchor, Canvas, INK, MARGIN, MUTED_INK, NORMAL, Path, SMALL};
use crate::geometry::Rect;
use crate::label::Label;
use crate::options::Options;
use crate::page::{Heading, Page};
use crate::text::Paragraph;

const WIDTH: f64 = 900.0;
const TICK: f64 = 4.0;
/// The room for the name above each of several panels.
const NAME_ROW: f64 = 24.0;
/// The room for the labels of the horizontal axis.
const LABEL_ROW: f64 = 22.0;

pub(crate) struct Chart {
    abscissa: Abscissa,
    panels: Vec<Panel>,
}

struct Panel {
    label: Label,
    lines: Vec<Series>,
}

impl Chart {
    /// A panel for each array.
    pub(crate) fn stacked(arrays: &[DataArray]) -> Result<Self> {
        let (mut abscissa, mut panels) = (None, Vec::new());
        if arrays.len() <= MAX_LINES {
            for (index, array) in arrays.iter().enumerate() {
                let lines = Series::of(array, index, &mut abscissa)?;
                panels.push(Panel {
                    label: Label::of(array.name(), array),
                    lines,
                });
            }
        }
        let Some(abscissa) = abscissa else {
            bail!(
                InvalidArgument,
                "a chart takes 1 to {MAX_LINES} arrays, not {}",
                arrays.len()
            );
        };
        Ok(Self { abscissa, panels })
    }

    /// One panel for all arrays.
    pub(crate) fn overlaid(arrays: &[DataArray]) -> Result<Self> {
        let Self { abscissa, panels } = Self::stacked(arrays)?;
        let (first, mut lines) = (panels[0].label.clone(), Vec::new());
        for Panel {
            label,
            lines: mut own,
        } in panels
        {
            if !label.same_units(&first) {
                bail!(
                    Mismatch,
                    "cannot draw {:?} in {:?} and {:?} in {:?} on one axis; convert one, or use panels",
                    first.name,
                    first.units,
                    label.name,
                    label.units
                );
            }
            if own.len() > 1 && arrays.len() > 1 {
                own.iter_mut()
                    .for_each(|line| line.name = format!("{}, {}", label.name, line.name));
            }
            lines.append(&mut own);
        }
        if lines.len() > MAX_LINES {
            bail!(
                ExtraDimension,
                "a chart can tell {MAX_LINES} lines apart, not {}",
                lines.len()
            );
        }
        Ok(Self {
            abscissa,
            panels: vec![Panel {
                label: first,
                lines,
            }],
        })
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, options: &Options) -> Page {
        let count = self.panels.len() as f64;
        let pens = self.pens(options);
        let entries = self.legend_entries(&pens);
        let page = match options.size {
            Some(pixels) => Page::of_pixels(
                pixels,
                [480.0, 220.0 + 70.0 * count + 6.0 * entries.len() as f64],
            ),
            None => Page::natural([WIDTH, (100.0 + 150.0 * count).max(440.0)]),
        };
        let [width, height] = page.size;
        let (heading, legend) = (Heading::new(options, width), Legend::new(&entries, width));
        heading.draw(canvas, MARGIN);
        legend.draw(canvas, height - MARGIN);

        let text_row = if matches!(self.abscissa, Abscissa::Plain(_)) {
            1.5 * NORMAL
        } else {
            0.0
        };
        let top = MARGIN + heading.height();
        let bottom = height - MARGIN - legend.height() - text_row - LABEL_ROW;
        let (pitch, name_row) = (
            (bottom - top) / count,
            if count > 1.0 { NAME_ROW } else { 0.0 },
        );
        let verticals = self.vertical_axes(options, pitch - name_row);
        let texts: Vec<_> = verticals
            .iter()
            .map(|axis| Paragraph::fit(&axis.text, NORMAL, pitch - name_row, 2))
            .collect();
        let left = MARGIN
            + texts.iter().map(Paragraph::height).fold(0.0, f64::max)
            + verticals.iter().map(Axis::widest_label).fold(0.0, f64::max)
            + 14.0;
        let right = width - MARGIN - 10.0;
        let extent = Rect::around(self.panels.iter().flat_map(Panel::points));
        let horizontal =
            Axis::horizontal(&self.abscissa, [extent.min[0], extent.max[0]], right - left);

        for (row, panel) in self.panels.iter().enumerate() {
            let place = Rect::new(
                left,
                top + row as f64 * pitch + name_row,
                right,
                top + (row + 1) as f64 * pitch,
            );
            panel.draw(canvas, place, [&horizontal, &verticals[row]], &pens[row]);
            canvas.upright_paragraph(&texts[row], [MARGIN, place.centre()[1]]);
            if count > 1.0 {
                let name = Paragraph::fit(&panel.label.name, NORMAL, place.width(), 1);
                canvas.paragraph(
                    &name,
                    [left, place.min[1] - name.height() - 1.0],
                    Anchor::Start,
                    INK,
                );
            }
        }
        for tick in &horizontal.ticks {
            let (x, half) = (
                left + horizontal.share(tick.value) * (right - left),
                crate::text::width(&tick.label, SMALL) / 2.0,
            );
            if x - half > 2.0 && x + half < width - 2.0 {
                canvas.text(&tick.label, [x, bottom + 14.0], SMALL, Anchor::Middle, INK);
            }
        }
        let text = Paragraph::fit(&horizontal.text, NORMAL, right - left, 1);
        canvas.paragraph(
            &text,
            [left.midpoint(right), bottom + LABEL_ROW + 2.0],
            Anchor::Middle,
            INK,
        );
        page
    }

    /// The pen of each line of each panel. Among several lines, a name keeps its colour in every panel.
    fn pens(&self, options: &Options) -> Vec<Vec<Pen>> {
        let style = |line: &Series| {
            options
                .line_styles
                .get(line.array)
                .copied()
                .unwrap_or_default()
        };
        let mut coloured: Vec<&str> = Vec::new();
        let mut pens = Vec::new();
        for panel in &self.panels {
            let mut own = Vec::new();
            for line in &panel.lines {
                let known = coloured
                    .iter()
                    .position(|name| *name == line.name)
                    .filter(|_| self.panels.len() > 1);
                let colour = COLOURS[known.unwrap_or(coloured.len()) % COLOURS.len()];
                if panel.lines.len() > 1 && known.is_none() && style(line) != LineStyle::Faint {
                    coloured.push(&line.name);
                }
                own.push(Pen::new(style(line), colour, line.points.len()));
            }
            pens.push(own);
        }
        pens
    }

    fn legend_entries(&self, pens: &[Vec<Pen>]) -> Vec<(Pen, &str)> {
        let mut entries = Vec::new();
        for (panel, pens) in self
            .panels
            .iter()
            .zip(pens)
            .filter(|(panel, _)| panel.lines.len() > 1)
        {
            for (line, &pen) in panel.lines.iter().zip(pens) {
                if !entries.contains(&(pen, line.name.as_str())) {
                    entries.push((pen, line.name.as_str()));
                }
            }
        }
        entries
    }

    fn vertical_axes(&self, options: &Options, length: f64) -> Vec<Axis> {
        let axis = |(row, panel): (usize, &Panel)| {
            let extent = Rect::around(panel.points());
            let limits = options
                .range
                .filter(|_| row == 0)
                .unwrap_or(padded([extent.min[1], extent.max[1]], 0.06));
            // The name stands above a stacked panel, and in the legend where arrays share one.
            let named = self.panels.len() > 1 || panel.lines.iter().any(|line| line.array > 0);
            Axis::vertical(
                &panel.label,
                if named {
                    &panel.label.name
                } else {
                    &options.title
                },
                limits,
                length,
            )
        };
        self.panels.iter().enumerate().map(axis).collect()
    }
}

impl Panel {
    fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        self.lines
            .iter()
            .flat_map(|line| line.points.iter().copied())
    }

    fn draw(
        &self,
        canvas: &mut Canvas,
        place: Rect,
        [horizontal, vertical]: [&Axis; 2],
        pens: &[Pen],
    ) {
        let Rect {
            min: [left, top],
            max: [right, bottom],
        } = place;
        let x = |value: f64| left + horizontal.share(value) * place.width();
        let y = |value: f64| bottom - vertical.share(value).clamp(-1e3, 1e3) * place.height();
        let empty = self.points().all(|point| point[1].is_nan());

        let (mut grid, mut zero, mut frame) = (
            Path::default(),
            Path::default(),
            Path::of_polygon(&place.corners()),
        );
        for x in horizontal.ticks.iter().map(|tick| x(tick.value)) {
            grid.line(&[[x, top], [x, bottom]]);
            frame.line(&[[x, bottom], [x, bottom + TICK]]);
        }
        for tick in vertical.ticks.iter().filter(|_| !empty) {
            let y = y(tick.value);
            if tick.value == 0.0 {
                &mut zero
            } else {
                &mut grid
            }
            .line(&[[left, y], [right, y]]);
            frame.line(&[[left - TICK, y], [left, y]]);
            canvas.text(&tick.label, [left - TICK - 3.0, y], SMALL, Anchor::End, INK);
        }
        canvas.stroke(&grid, "#e6e6e6", 0.7);
        canvas.stroke(&zero, "#909090", 0.7);
        canvas.clipped(&Path::of_polygon(&place.corners()), |canvas| {
            for (line, pen) in self.lines.iter().zip(pens) {
                let runs = line.runs(pen.joins_jumps());
                let runs: Vec<Vec<_>> = runs
                    .map(|run| run.iter().map(|at| [x(at[0]), y(at[1])]).collect())
                    .collect();
                pen.draw(canvas, &runs);
            }
        });
        canvas.stroke(&frame, INK, 0.9);
        if empty {
            canvas.text(
                "Every value is missing",
                place.centre(),
                NORMAL,
                Anchor::Middle,
                MUTED_INK,
            );
        }
    }
}
