//! Arrows for a field of vectors.

use std::collections::BTreeSet;

use cd_array::{DataArray, Result, bail};

use cd_cf::Cf;

use super::field::Field;
use super::view::View;
use crate::canvas::Canvas;
use crate::geometry::Point;
use crate::label::Label;
use crate::options::{Options, drawable};
use crate::shade::arrows::{self, Reference, SPACING};
use crate::shade::{Cells, Note, Raster};

/// The length of each vector, to colour the map under its [arrows](crate::Figure::arrows).
///
/// It is missing where either component is. Fails if their units or coordinates differ.
///
/// ```
/// use cd_array::DataArray;
///
/// let part = |value: f64| DataArray::new("wind", ["x"], vec![value]);
/// assert_eq!(cd_plot::internal::speed(&part(3.0)?, &part(-4.0)?)?.to_vec::<f64>()?, [5.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn speed(eastward: &DataArray, northward: &DataArray) -> Result<DataArray> {
    let [u, v] = [eastward, northward].map(|array| Label::of(array.name(), array));
    if !u.same_units(&v) {
        bail!(
            Mismatch,
            "the components of a vector must have the same units, not {:?} and {:?}",
            u.units,
            v.units
        );
    }
    let mut speed = eastward.zip_with(northward, f64::hypot)?.with_name("speed");
    speed.attrs_mut().retain(|_| false);
    let is_speed = eastward.convert_units("m s-1").is_ok();
    let name = match u.name.to_lowercase() {
        _ if !is_speed => "Magnitude",
        name if name.contains("wind") => "Wind speed",
        _ => "Speed",
    };
    let units = eastward.attrs().text("units").into_iter();
    Ok(
        units.fold(speed.with_attr("long_name", name), |speed, units| {
            speed.with_attr("units", units)
        }),
    )
}

pub(crate) struct Arrows {
    /// The grid, with the first component.
    field: Field,
    /// Eastward and northward.
    vectors: Vec<Point>,
    reference: Reference,
}

impl Arrows {
    pub(crate) fn new([first, second]: &[DataArray; 2], options: &Options) -> Result<Self> {
        let field = Field::of(&options.own_part(first)?)?;
        let others = field.values_of(&options.own_part(second)?)?;
        let mut vectors: Vec<Point> = field
            .values
            .iter()
            .zip(others)
            .map(|(u, v)| [*u, v].map(drawable))
            .collect();
        let standard = first.attrs().text("standard_name").unwrap_or("");
        if standard.contains("grid_eastward") || standard.split('_').any(|word| word == "x") {
            for (cell, [u, v]) in vectors.iter_mut().enumerate() {
                let Some([cos, sin]) = field.x_direction(cell) else {
                    bail!(
                        Unsupported,
                        "`{}` runs along the rows of an irregular grid; arrows need eastward and northward components",
                        first.name()
                    );
                };
                (*u, *v) = (*u * cos - *v * sin, *u * sin + *v * cos);
            }
        }
        // From all of the arrays, so that every panel has the same scale.
        let reference = Reference::of(speed(first, second)?.to_vec()?);
        Ok(Self {
            field,
            vectors,
            reference,
        })
    }

    pub(crate) fn note(&self) -> Note {
        arrows::note(&self.vectors, self.reference.text(&self.field.label.units))
    }

    /// Draws arrows about their middles, where those are `visible`.
    pub(crate) fn draw(&self, canvas: &mut Canvas, view: &View, visible: impl Fn(Point) -> bool) {
        let arrow = |(cell, at): (usize, Point)| {
            let [u, v] = self.vectors[cell];
            let half = self.reference.half_length(u.hypot(v));
            let direction = view.direction(self.field.centre(cell), [u, v]);
            [at, direction.map(|part| part * half)]
        };
        let places = self.places(view).into_iter();
        arrows::draw(canvas, places.filter(|(_, at)| visible(*at)).map(arrow));
    }

    /// The cell under each point of a lattice. Where cells are as large as its mesh, their centres.
    fn places(&self, view: &View) -> Vec<(usize, Point)> {
        let classes: Vec<u8> = self
            .vectors
            .iter()
            .map(|[u, v]| u8::from(!u.is_nan() && !v.is_nan()))
            .collect();
        let cells: Cells = super::cells(&self.field, &classes, view, Raster::new(view.place, 1.0));
        let (lattice, mut places) = (Raster::new(view.place, 1.0 / SPACING), Vec::new());
        lattice.scan(&view.place.corners(), |_, at| {
            places.extend(cells.at(at).map(|cell| (cell, at)))
        });
        let distinct: BTreeSet<usize> = places.iter().map(|(cell, _)| *cell).collect();
        if 10 * distinct.len() < 9 * places.len() {
            places = distinct
                .into_iter()
                .filter_map(|cell| Some((cell, view.locate(self.field.centre(cell))?)))
                .collect();
        }
        places.retain(|(cell, _)| classes[*cell] != 0);
        places
    }
}
