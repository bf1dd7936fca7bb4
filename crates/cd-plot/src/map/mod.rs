//! Maps of a field.

mod coasts;
mod field;
mod graticule;
mod view;

use cd_array::Result;

pub(crate) use self::field::Field;
use self::graticule::Graticule;
use self::view::View;
use crate::canvas::{Canvas, INK};
use crate::geometry::{Point, Rect};
use crate::options::Options;
use crate::projection::Projection;
use crate::shade::stipple::{self, DOT_WIDTH};
use crate::shade::{Cells, Note, Shaded, Shading};
use crate::sheet::{Body, Slot};

const MAX_HEIGHT: f64 = 500.0;
/// The room for longitudes under the map.
const LABEL_ROW: f64 = 24.0;

/// A map with its view chosen.
pub(crate) struct Plan<'a> {
    field: &'a Field,
    options: &'a Options,
    view: View,
    shaded: Shaded<'a>,
    flags: Option<Vec<bool>>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(field: &'a Field, options: &'a Options) -> Result<Self> {
        let flags = options
            .stipple
            .as_ref()
            .map(|flags| field.flags(&options.own_part(flags)?));
        let view = View::new(field.extent, options)?;
        let shows = |cell: &usize| {
            let [lon, lat] = field.centre(*cell);
            view.shows([lon, lat]) && (!options.land_only || cd_cf::is_land(lat, lon))
        };
        let shaded = Shaded {
            label: &field.label,
            quantity: field.quantity,
            options,
            values: &field.values,
            shown: (0..field.values.len())
                .filter(shows)
                .map(|cell| field.values[cell])
                .collect(),
        };
        Ok(Self {
            field,
            options,
            view,
            shaded,
            flags: flags.transpose()?,
        })
    }

    /// The room for labels on the left, on the right and above.
    fn margins(&self) -> [f64; 3] {
        let side = graticule::side_margin(&self.view.window);
        match self.view.projection() {
            Projection::NorthPolar | Projection::SouthPolar => [side, side, 22.0],
            Projection::LambertConformal => [side, side, 12.0],
            Projection::Orthographic => [4.0; 3],
            _ => [side, 14.0, 4.0],
        }
    }

    /// The view, as large as `size` allows.
    fn placed(&self, [width, height]: Point) -> View {
        let ([left, right, above], mut view) = (self.margins(), self.view.clone());
        let room = (height - above - LABEL_ROW).max(10.0);
        let across = (width - left - right).min(room * view.aspect());
        let middle = (width / 2.0).max(left + across / 2.0);
        view.fit(
            [middle, above + (room - across / view.aspect()) / 2.0],
            across,
        );
        view
    }
}

impl Body for Plan<'_> {
    fn width(&self) -> f64 {
        let [left, right, _] = self.margins();
        (MAX_HEIGHT * self.view.aspect() + left + right).clamp(572.0, 872.0)
    }

    fn height(&self, width: f64) -> f64 {
        self.greatest_height(width)
            .min(MAX_HEIGHT + self.margins()[2] + LABEL_ROW)
    }

    fn greatest_height(&self, width: f64) -> f64 {
        let [left, right, above] = self.margins();
        (width - left - right) / self.view.aspect() + above + LABEL_ROW
    }

    fn left(&self, size: Point) -> f64 {
        self.placed(size).place.min[0]
    }

    fn shaded(&self) -> Option<&Shaded<'_>> {
        Some(&self.shaded)
    }

    fn notes(&self) -> Vec<Note> {
        self.shaded.notes(self.flags.as_deref())
    }

    fn draw(&self, canvas: &mut Canvas, slot: &Slot) -> Result<()> {
        let (field, view) = (self.field, self.placed(slot.size));
        let shading = Shading::new(&field.values, slot.scale);
        let (mut cells, mut outline) = (Cells::new(view.place, slot.resolution), Vec::new());
        for (cell, &class) in shading.classes.iter().enumerate() {
            field.outline(cell, &mut outline);
            view.polygon(&outline, |piece| cells.add(cell, class, piece));
        }
        let draw_data = |canvas: &mut Canvas| -> Result<()> {
            cells.draw(canvas, &shading.classes, &shading.colours)?;
            if let Some(flags) = &self.flags {
                stipple::draw(canvas, &cells, cell_centres(field, &view), |cell| {
                    flags[cell].then(|| shading.colour(cell))
                });
            }
            Ok(())
        };
        let (frame, graticule) = (view.frame(), Graticule::new(&view));
        canvas.clipped(&frame, |canvas| -> Result<()> {
            match self.options.land_only {
                true => canvas.clipped(&coasts::land(&view), draw_data)?,
                false => draw_data(canvas)?,
            }
            graticule.draw_lines(canvas, &view);
            coasts::draw(canvas, &view, self.options.borders);
            Ok(())
        })?;
        canvas.stroke(&frame, INK, 1.0);
        graticule.draw_labels(canvas, &view);
        Ok(())
    }
}

/// One dot a cell, where cells are about as far apart as dots should be: a lattice would beat
/// against them.
fn cell_centres(field: &Field, view: &View) -> Option<Vec<Point>> {
    let area = view.place.width() * view.place.height() / field.values.len() as f64;
    if !view.projection().is_cylindrical() || !(4.0..12.0).contains(&area.sqrt()) {
        return None;
    }
    let (mut centres, mut outline) = (Vec::new(), Vec::new());
    for cell in 0..field.values.len() {
        field.outline(cell, &mut outline);
        view.polygon(&outline, |piece| {
            let bounds = Rect::around(piece.iter().copied());
            centres
                .extend((bounds.width().min(bounds.height()) > DOT_WIDTH).then(|| bounds.centre()));
        });
    }
    // Cells too small for a dot would pass for unflagged ones.
    (centres.len() * 10 >= field.values.len() * 9).then_some(centres)
}
