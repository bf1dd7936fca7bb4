//! A field against any two of its dimensions: Hovmöller diagrams, vertical sections, spectra.

mod arrows;
mod interpolate;
mod strips;

use cd_array::{DataArray, Result, bail};

use self::arrows::Arrows;
use self::strips::Strips;
use crate::axis::{Dimension, Frame, Meaning};
use crate::canvas::Canvas;
use crate::geometry::{Point, Rect};
use crate::label::Label;
use crate::options::Options;
use crate::quantity::Quantity;
use crate::shade::{Cells, FieldStyle, Layers, Note, Raster, Shaded};
use crate::sheet::{Body, Slot};

pub(crate) struct Section {
    label: Label,
    quantity: Quantity,
    /// The horizontal and the vertical one.
    dims: [String; 2],
    dimensions: [Dimension; 2],
    /// Row by row.
    values: Vec<f64>,
}

impl Section {
    pub(crate) fn of(array: &DataArray, [x, y]: [&str; 2]) -> Result<Self> {
        let others = array
            .dims()
            .iter()
            .map(String::as_str)
            .filter(|dim| ![x, y].contains(dim));
        let order: Vec<&str> = others.chain([y, x]).collect();
        if array.size(x).zip(array.size(y)).map(|(x, y)| x * y) != Some(array.len()) {
            bail!(
                Mismatch,
                "cannot draw `{}` {} against `{x}` and `{y}`: it must vary along both and no others",
                array.name(),
                array.sizes()
            );
        }
        Ok(Self {
            label: Label::of(array.name(), array),
            quantity: Quantity::of(array),
            dims: [x, y].map(str::to_owned),
            dimensions: [Dimension::of(array, x)?, Dimension::of(array, y)?],
            values: array.transpose(&order)?.to_vec()?,
        })
    }

    /// The values of another array on the same cells.
    fn values_of(&self, overlay: &DataArray) -> Result<Vec<f64>> {
        let other = Self::of(overlay, self.dims.each_ref().map(String::as_str))?;
        let same = |(a, b): (&Dimension, &Dimension)| {
            let close = |(a, b): (&f64, &f64)| {
                (a - b).abs() <= (1e-6 * a.abs()).min(1e3) || a.is_nan() && b.is_nan()
            };
            a.meaning == b.meaning
                && a.positions.len() == b.positions.len()
                && a.positions.iter().zip(&b.positions).all(close)
        };
        if !self.dimensions.iter().zip(&other.dimensions).all(same) {
            bail!(
                Mismatch,
                "cannot draw `{}` over the section: their coordinates differ",
                overlay.name()
            );
        }
        Ok(other.values)
    }
}

/// A section with its axes chosen.
pub(crate) struct Plan<'a> {
    section: &'a Section,
    /// The columns and the rows.
    strips: [Strips; 2],
    layers: Layers<'a>,
    /// Another field, for contour lines.
    contours: Option<Vec<f64>>,
    arrows: Option<Arrows>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(section: &'a Section, options: &'a Options) -> Result<Self> {
        let arrows = options
            .arrows
            .as_ref()
            .map(|components| Arrows::new(section, components, options));
        let layered = section.dimensions.iter().any(Dimension::is_vertical);
        let named = section
            .dimensions
            .iter()
            .any(|dimension| matches!(dimension.meaning, Meaning::Names(_)));
        let style = options.style.unwrap_or(if layered && !named {
            FieldStyle::Filled
        } else {
            FieldStyle::Cells
        });
        let [columns, rows] = [0, 1].map(|axis| {
            Strips::new(
                &section.dimensions[axis],
                options.logarithmic[axis],
                axis == 1,
                style != FieldStyle::Cells,
            )
        });
        let strips = [columns?, rows?];
        let width = section.dimensions[0].positions.len();
        let cells = strips[1].all.iter().flat_map(|row| {
            strips[0]
                .all
                .iter()
                .map(move |column| row.index * width + column.index)
        });
        let shaded = Shaded {
            label: &section.label,
            quantity: section.quantity,
            options,
            values: &section.values,
            shown: cells.map(|cell| section.values[cell]).collect(),
        };
        let contours = options
            .contours
            .as_ref()
            .map(|array| section.values_of(&options.own_part(array)?));
        Ok(Self {
            section,
            layers: Layers::new(shaded, style, |array| section.values_of(array))?,
            strips,
            contours: contours.transpose()?,
            arrows: arrows.transpose()?,
        })
    }

    fn cells(&self, classes: &[u8], frame: &Frame, raster: Raster) -> Cells {
        let ([columns, rows], mut cells) = (&self.strips, Cells::new(raster));
        let sides: Vec<[f64; 2]> = columns
            .all
            .iter()
            .map(|column| column.edges.map(|edge| frame.x(edge)))
            .collect();
        for row in &rows.all {
            let [from, to] = row.edges.map(|edge| frame.y(edge));
            for (column, [left, right]) in columns.all.iter().zip(&sides) {
                let cell = row.index * columns.length + column.index;
                cells.add(
                    cell,
                    classes[cell],
                    &Rect::around([[*left, from], [*right, to]]).corners(),
                );
            }
        }
        cells
    }

    fn frame_height(&self, height: f64) -> f64 {
        (height - Frame::SPARE[1] - Frame::below(&self.strips[0].ruler)).max(10.0)
    }

    /// Whether time runs down the page.
    fn is_tall(&self) -> bool {
        self.section.dimensions[1].is_time()
    }
}

impl Body for Plan<'_> {
    fn width(&self) -> f64 {
        if self.is_tall() { 620.0 } else { 772.0 }
    }

    fn height(&self, width: f64) -> f64 {
        (width * if self.is_tall() { 0.9 } else { 0.52 }).clamp(250.0, 560.0)
    }

    fn left(&self, [_, height]: Point) -> f64 {
        Frame::left_of(&self.strips[1].ruler, self.frame_height(height))
    }

    fn shaded(&self) -> Option<&Shaded<'_>> {
        self.layers.shaded()
    }

    fn notes(&self) -> Vec<Note> {
        let mut notes = self.layers.notes();
        notes.extend(self.arrows.as_ref().map(Arrows::note));
        notes
    }

    fn draw(&self, canvas: &mut Canvas, slot: &Slot) -> Result<()> {
        let ([width, height], [right, top], [columns, rows]) =
            (slot.size, Frame::SPARE, &self.strips);
        let place = Rect::new(
            slot.left,
            top,
            width - right,
            top + self.frame_height(height),
        );
        let frame = Frame::new(place, [&columns.ruler, &rows.ruler]);
        let (raster, own) = (Raster::new(place, slot.resolution), &self.section.values);
        let surface = |values: &[f64]| interpolate::surface(values, &self.strips, &frame, raster);
        canvas.clipped(&frame.outline(), |canvas| {
            let cells = |classes: &[u8]| self.cells(classes, &frame, raster);
            self.layers
                .paint(canvas, slot.scale, cells, || surface(own), || None)?;
            self.layers.draw_lines(canvas, slot.scale, &[], || {
                surface(self.contours.as_ref().unwrap_or(own))
            })?;
            if let Some(arrows) = &self.arrows {
                arrows.draw(canvas, self.section, &self.strips, &frame);
            }
            Ok(())
        })?;
        frame.draw(canvas, [true; 2]);
        Ok(())
    }
}
