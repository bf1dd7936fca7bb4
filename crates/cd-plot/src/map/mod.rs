//! Maps of a field.

mod arrows;
mod coasts;
mod field;
mod graticule;
mod interpolate;
mod view;

use cd_array::Result;

use self::arrows::Arrows;
pub use self::arrows::speed;
pub(crate) use self::field::Field;
use self::graticule::Graticule;
use self::view::View;
use crate::canvas::{Canvas, INK, Path};
use crate::geometry::{Point, Rect};
use crate::options::Options;
use crate::projection::Projection;
use crate::shade::stipple::DOT_WIDTH;
use crate::shade::{Cells, FieldStyle, Layers, Note, Raster, Shaded};
use crate::sheet::{Body, Slot};

const MAX_HEIGHT: f64 = 500.0;
/// The room for longitudes under the map.
const LABEL_ROW: f64 = 24.0;

/// A map with its view chosen.
pub(crate) struct Plan<'a> {
    field: &'a Field,
    options: &'a Options,
    view: View,
    layers: Layers<'a>,
    /// Another field, for contour lines.
    contours: Option<Field>,
    arrows: Option<Arrows>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(field: &'a Field, options: &'a Options) -> Result<Self> {
        let style = options.style.unwrap_or(FieldStyle::Cells);
        let extent = if style == FieldStyle::Cells {
            field.extent
        } else {
            field.inner_extent()
        };
        let mut view = View::new(extent, options)?;
        if field.skewed {
            view.box_in(field.corners());
        }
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
        let contours = options
            .contours
            .as_ref()
            .map(|array| Field::of(&options.own_part(array)?));
        let arrows = options
            .arrows
            .as_ref()
            .map(|components| Arrows::new(components, options));
        Ok(Self {
            field,
            options,
            view,
            layers: Layers::new(shaded, style, |array| field.values_of(array))?,
            contours: contours.transpose()?,
            arrows: arrows.transpose()?,
        })
    }

    /// The room for labels on the left, on the right and above.
    fn margins(&self) -> [f64; 3] {
        let side = graticule::side_margin(&self.view.region);
        match self.view.projection() {
            _ if self.view.is_fan() && self.view.window.centre()[1] > 0.0 => [side, side, 12.0],
            _ if self.view.is_fan() || self.view.is_polar() => [side, side, 22.0],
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
        self.layers.shaded()
    }

    fn notes(&self) -> Vec<Note> {
        let mut notes = self.layers.notes();
        notes.extend(self.arrows.as_ref().map(Arrows::note));
        notes
    }

    fn draw(&self, canvas: &mut Canvas, slot: &Slot) -> Result<()> {
        let (field, view) = (self.field, self.placed(slot.size));
        let raster = Raster::new(view.place, slot.resolution);
        let (outline, graticule) = (view.frame(), Graticule::new(&view));
        let land = self.options.land_only.then(|| coasts::land(&view));
        let paint = |canvas: &mut Canvas| {
            self.layers.paint(
                canvas,
                slot.scale,
                |classes| cells(field, classes, &view, raster),
                || interpolate::surface(field, &view, raster),
                || cell_centres(field, &view),
            )
        };
        // Labels and arrows are left out where they do not belong, since clipping would cut them in two.
        let visible = std::cell::LazyCell::new(|| {
            let (mut on_land, mut visible) = (
                vec![land.is_none(); raster.len()],
                vec![false; raster.len()],
            );
            for ring in land.iter().flatten() {
                raster.scan(ring, |pixel, _| on_land[pixel] ^= true);
            }
            raster.scan(&outline, |pixel, _| visible[pixel] = on_land[pixel]);
            visible
        });
        let contoured = || {
            let mut surface =
                interpolate::surface(self.contours.as_ref().unwrap_or(field), &view, raster);
            let hidden = surface
                .values
                .iter_mut()
                .zip(&*visible)
                .filter(|(_, visible)| !**visible);
            hidden.for_each(|(value, _)| *value = f64::NAN);
            surface
        };
        let taken = graticule.draw_labels(&mut Canvas::default(), &view);
        let frame = Path::of_polygon(&outline);
        canvas.clipped(&frame, |canvas| -> Result<()> {
            match &land {
                Some(rings) => {
                    let mut path = Path::default();
                    rings.iter().for_each(|ring| path.polygon(ring));
                    canvas.clipped(&path, paint)?;
                }
                None => paint(canvas)?,
            }
            graticule.draw_lines(canvas, &view);
            coasts::draw(
                canvas,
                &view,
                self.options.borders,
                self.options.is_overlaid(),
            );
            self.layers
                .draw_lines(canvas, slot.scale, &taken, contoured)?;
            if let Some(arrows) = &self.arrows {
                arrows.draw(canvas, &view, |at| {
                    raster.pixel_at(at).is_some_and(|pixel| visible[pixel])
                });
            }
            Ok(())
        })?;
        canvas.stroke(&frame, INK, 1.0);
        graticule.draw_labels(canvas, &view);
        Ok(())
    }
}

fn cells(field: &Field, classes: &[u8], view: &View, raster: Raster) -> Cells {
    let (mut cells, mut outline) = (Cells::new(raster), Vec::new());
    for (cell, &class) in classes.iter().enumerate() {
        field.outline(cell, &mut outline);
        view.polygon(&outline, |piece| cells.add(cell, class, piece));
    }
    cells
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
