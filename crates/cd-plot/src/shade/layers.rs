//! What a map and a section have in common: colours, dots and contour lines.

use std::str::FromStr;

use cd_array::{DataArray, Error, Result, bail};

use super::isolines::Isolines;
use super::key::MISSING;
use super::{Cells, Note, Shaded, Surface, stipple};
use crate::canvas::Canvas;
use crate::classes::ColourScale;
use crate::colormap::Rgb;
use crate::geometry::{Point, Rect};
use crate::label::Label;

/// How a field is drawn.
///
/// ```
/// use cd_plot::FieldStyle;
///
/// assert_eq!("contourf".parse::<FieldStyle>()?, FieldStyle::Filled);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldStyle {
    /// One colour for each cell, with nothing interpolated.
    #[doc(alias = "pcolormesh")]
    Cells,
    /// Filled contours.
    #[doc(alias = "contourf")]
    Filled,
    /// Labelled contour lines, without colours.
    #[doc(alias = "contour")]
    Lines,
}

impl FromStr for FieldStyle {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.trim().to_lowercase().as_str() {
            "cells" | "pcolormesh" => Self::Cells,
            "filled" | "contourf" => Self::Filled,
            "lines" | "contour" => Self::Lines,
            _ => bail!(
                InvalidArgument,
                "unknown style {text:?}; choose from cells, filled, lines"
            ),
        })
    }
}

pub(crate) struct Layers<'a> {
    shaded: Shaded<'a>,
    style: FieldStyle,
    flags: Option<Vec<bool>>,
    /// Unless there are none, or they follow the colour bar.
    isolines: Option<Isolines>,
}

impl<'a> Layers<'a> {
    /// `on_cells` gives the value of another array at each cell.
    pub(crate) fn new(
        shaded: Shaded<'a>,
        style: FieldStyle,
        on_cells: impl Fn(&DataArray) -> Result<Vec<f64>>,
    ) -> Result<Self> {
        let options = shaded.options;
        let mut flags = None;
        if let Some(array) = &options.stipple {
            let values = on_cells(&options.own_part(array)?)?;
            flags = Some(
                values
                    .into_iter()
                    .map(|value| value != 0.0 && !value.is_nan())
                    .collect(),
            );
        }
        let classes = options.contour_levels.as_ref();
        let isolines = match (&options.contours, style) {
            (Some(array), FieldStyle::Lines) => bail!(
                InvalidArgument,
                "the contours of `{}` could not be told from the field's own; draw the field in colours",
                array.name()
            ),
            // From all of the array, so that every panel has the same levels.
            (Some(array), _) => Some(Isolines::new(
                &array.to_vec()?,
                classes,
                &Label::of(array.name(), array),
            )),
            (None, FieldStyle::Lines) => Some(Isolines::new(
                &shaded.shown,
                classes.or(options.levels.as_ref()),
                shaded.label,
            )),
            (None, _) => {
                classes.map(|classes| Isolines::new(&shaded.shown, Some(classes), shaded.label))
            }
        };
        Ok(Self {
            shaded,
            style,
            flags,
            isolines,
        })
    }

    /// What has colours.
    pub(crate) fn shaded(&self) -> Option<&Shaded<'a>> {
        (self.style != FieldStyle::Lines).then_some(&self.shaded)
    }

    pub(crate) fn notes(&self) -> Vec<Note> {
        let mut notes = self.shaded.notes(self.flags.as_deref());
        notes.extend(self.isolines.as_ref().and_then(|lines| lines.note.clone()));
        notes
    }

    /// Draws the colours, the gaps and the dots, which go on `centres` if there are any.
    ///
    /// `cells` lays out the cells, given their classes, and `surface` interpolates between them.
    pub(crate) fn paint(
        &self,
        canvas: &mut Canvas,
        scale: Option<&ColourScale>,
        cells: impl FnOnce(&[u8]) -> Cells,
        surface: impl FnOnce() -> Surface,
        centres: impl FnOnce() -> Option<Vec<Point>>,
    ) -> Result<()> {
        // 0 for a missing cell, else one more than its class on the scale.
        let class = |&value: &f64| match scale {
            _ if value.is_nan() => 0,
            Some(scale) => scale.class(value) as u8 + 1,
            None => u8::from(self.style == FieldStyle::Lines),
        };
        let classes: Vec<u8> = self.shaded.values.iter().map(class).collect();
        let mut colours: Vec<Rgb> = vec![MISSING];
        colours.extend(scale.map_or(&[[u8::MAX; 3]][..], |scale| &scale.colours));
        let as_cells =
            self.style == FieldStyle::Cells || scale.is_some_and(ColourScale::is_constant);
        let cells = (as_cells || self.flags.is_some()).then(|| cells(&classes));
        match (&cells, self.style) {
            (Some(cells), _) if as_cells => cells.draw(canvas, &classes, &colours)?,
            (_, FieldStyle::Lines) if !classes.contains(&0) => {}
            _ => surface().fill(canvas, scale, &colours)?,
        }
        if let (Some(cells), Some(flags)) = (&cells, &self.flags) {
            stipple::draw(canvas, cells, centres(), |cell| {
                flags[cell].then(|| colours[usize::from(classes[cell])])
            });
        }
        Ok(())
    }

    /// Draws the contour lines of `surface`, if any were asked for, with labels that keep off `taken`.
    pub(crate) fn draw_lines(
        &self,
        canvas: &mut Canvas,
        scale: Option<&ColourScale>,
        taken: &[Rect],
        surface: impl FnOnce() -> Surface,
    ) -> Result<()> {
        let edged = scale.filter(|scale| self.shaded.options.contour_lines && !scale.is_constant());
        let edged = edged.map(Isolines::at_edges);
        match self.isolines.as_ref().or(edged.as_ref()) {
            Some(isolines) => isolines.draw(canvas, &surface(), taken),
            None => Ok(()),
        }
    }
}
