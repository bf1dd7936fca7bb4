//! Maps of a field.

mod cells;
mod coasts;
mod field;
mod graticule;
mod key;
mod stipple;
mod view;

use cd_array::Result;

use self::cells::Cells;
pub(crate) use self::field::Field;
use self::graticule::Graticule;
use self::key::{Bar, Key, MISSING, Swatch};
use self::view::View;
use crate::canvas::{Canvas, INK, MARGIN};
use crate::colormap::Rgb;
use crate::label::Label;
use crate::levels::ColourScale;
use crate::options::Options;
use crate::page::{Heading, Page};
use crate::projection::Projection;

const MAX_HEIGHT: f64 = 500.0;
/// The room for longitudes under the map.
const LABEL_ROW: f64 = 34.0;

pub(crate) fn draw(field: &Field, canvas: &mut Canvas, options: &Options) -> Result<Page> {
    let flags = options
        .stipple
        .as_ref()
        .map(|flags| field.flags(flags))
        .transpose()?;
    let mut view = View::new(field.extent, options)?;
    let shading = Shading::new(field, &view, options);

    let fixed = options
        .size
        .map(|pixels| Page::of_pixels(pixels, [460.0, 400.0]));
    let sides = 2.0 * (MARGIN + graticule::side_margin(&view.window));
    let width = fixed.map_or(
        (MAX_HEIGHT * view.aspect() + sides)
            .clamp(600.0, 900.0)
            .ceil(),
        |page| page.size[0],
    );
    let heading = Heading::new(options, width);
    let key = shading.key(field, flags.as_deref(), options, width);
    let label_room = match view.projection() {
        Projection::NorthPolar | Projection::SouthPolar => 22.0,
        Projection::LambertConformal => 12.0,
        _ => 2.0,
    };
    let above = heading.height() + label_room;
    let around = 2.0 * MARGIN + above + LABEL_ROW + key.height();
    let room = fixed.map_or(MAX_HEIGHT, |page| page.size[1] - around);
    let map_width = (width - sides).min(room * view.aspect());
    let height = around + map_width / view.aspect();
    let page = fixed.unwrap_or(Page::natural([width, height]));

    let top = MARGIN + (page.size[1] - height) / 2.0;
    view.fit([width / 2.0, top + above], map_width);
    heading.draw(canvas, top);
    key.draw(canvas, view.place.max[1] + LABEL_ROW);

    let cells = Cells::new(field, &shading.classes, &view, page.resolution.max(2.0));
    let draw_data = |canvas: &mut Canvas| -> Result<()> {
        cells.draw(canvas, &shading.classes, &shading.colours)?;
        if let Some(flags) = &flags {
            let colour = |cell: usize| {
                flags[cell].then(|| shading.colours[usize::from(shading.classes[cell])])
            };
            stipple::draw(canvas, field, &cells, &view, colour);
        }
        Ok(())
    };
    let (frame, graticule) = (view.frame(), Graticule::new(&view));
    canvas.clipped(&frame, |canvas| -> Result<()> {
        match options.land_only {
            true => canvas.clipped(&coasts::land(&view), draw_data)?,
            false => draw_data(canvas)?,
        }
        graticule.draw_lines(canvas, &view);
        coasts::draw(canvas, &view, options.borders);
        Ok(())
    })?;
    canvas.stroke(&frame, INK, 1.0);
    graticule.draw_labels(canvas, &view);
    Ok(page)
}

/// The colour of each cell.
struct Shading {
    /// `None` if no cell has a value.
    scale: Option<ColourScale>,
    /// 0 for a missing cell, else one more than its class on the scale.
    classes: Vec<u8>,
    /// By entry of `classes`.
    colours: Vec<Rgb>,
    /// Whether any cell on show is missing.
    gaps: bool,
}

impl Shading {
    fn new(field: &Field, view: &View, options: &Options) -> Self {
        let shows = |&(cell, _): &(usize, &f64)| {
            let [lon, lat] = field.centre(cell);
            view.shows([lon, lat]) && (!options.land_only || cd_cf::is_land(lat, lon))
        };
        let mut shown: Vec<f64> = field
            .values
            .iter()
            .enumerate()
            .filter(shows)
            .map(|(_, value)| *value)
            .collect();
        let gaps = shown.iter().any(|value| value.is_nan());
        let drawable = |value: &f64| value.abs() <= Options::LARGEST;
        shown.retain(drawable);
        // Cells show in part even if their centres do not, so only the whole field can be called constant.
        let scale = ColourScale::new(&mut shown, options)
            .filter(|scale| !scale.is_constant())
            .or_else(|| {
                ColourScale::new(
                    &mut field
                        .values
                        .iter()
                        .copied()
                        .filter(drawable)
                        .collect::<Vec<_>>(),
                    options,
                )
            });
        let class = |&value: &f64| match &scale {
            Some(scale) if !value.is_nan() => scale.class(value) as u8 + 1,
            _ => 0,
        };
        let colours = scale.iter().flat_map(|scale| scale.colours.iter().copied());
        Self {
            classes: field.values.iter().map(class).collect(),
            colours: [MISSING].into_iter().chain(colours).collect(),
            scale,
            gaps,
        }
    }

    fn key(
        &self,
        field: &Field,
        flags: Option<&[bool]>,
        options: &Options,
        page_width: f64,
    ) -> Key<'_> {
        let bar = self.scale.as_ref().map(|scale| {
            let arrows =
                [1, self.colours.len() - 1].map(|class| self.classes.contains(&(class as u8)));
            Bar::new(scale, arrows, &field.label, &options.title, page_width)
        });
        let mut notes = Vec::new();
        if self.scale.is_none() {
            notes.push((Swatch::Missing, "Every value is missing".into()));
        } else if self.gaps {
            notes.push((Swatch::Missing, "No data".into()));
        }
        if let (Some(array), Some(flags)) = (&options.stipple, flags) {
            let mut caption = options
                .stipple_caption
                .clone()
                .unwrap_or_else(|| Label::of(array.name(), array).name);
            if !caption.is_empty() && !flags.contains(&true) {
                caption.push_str(": no cells");
            }
            notes.push((Swatch::Dots, caption));
        }
        Key::new(bar, notes, page_width)
    }
}
