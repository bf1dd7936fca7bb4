//! Colouring a field, on a map or in a section.

pub(crate) mod arrows;
mod cells;
mod isolines;
mod key;
mod layers;
mod raster;
pub(crate) mod stipple;
mod surface;
mod trace;

use cd_array::{Result, bail};

pub(crate) use self::cells::Cells;
use self::key::ARROW_LENGTH;
pub(crate) use self::key::{Bar, Key, Note, Swatch};
pub use self::layers::FieldStyle;
pub(crate) use self::layers::Layers;
pub(crate) use self::raster::Raster;
pub(crate) use self::surface::Surface;
use crate::classes::ColourScale;

use crate::label::Label;
use crate::options::{Options, drawable};
use crate::quantity::Quantity;

/// The values that a panel colours.
pub(crate) struct Shaded<'a> {
    pub(crate) label: &'a Label,
    pub(crate) quantity: Quantity,
    pub(crate) options: &'a Options,
    pub(crate) values: &'a [f64],
    /// Those of the cells on show.
    pub(crate) shown: Vec<f64>,
}

impl Shaded<'_> {
    pub(crate) fn shares_scale_with(&self, other: &Self) -> bool {
        self.label.same_units(other.label)
            && self.quantity == other.quantity
            && self.options.same_colours(other.options)
    }

    /// One scale for all of `fields`; `None` if they have no value.
    pub(crate) fn scale(fields: &[&Self]) -> Result<Option<ColourScale>> {
        let Self {
            options,
            quantity,
            label,
            ..
        } = fields[0];
        let scale = |values: &mut dyn Iterator<Item = &f64>| {
            let usable =
                |value: &f64| !drawable(*value).is_nan() && (!options.log_levels || *value > 0.0);
            ColourScale::new(
                &mut values.copied().filter(usable).collect::<Vec<_>>(),
                options,
                *quantity,
            )
        };
        let all = || fields.iter().flat_map(|field| field.values);
        // Cells show in part even if their centres do not, so only the whole field can be called constant.
        let scale = scale(&mut fields.iter().flat_map(|field| &field.shown))
            .filter(|scale| !scale.is_constant())
            .or_else(|| scale(&mut all()));
        if options.log_levels
            && scale.as_ref().is_none_or(ColourScale::is_constant)
            && all().any(|value| *value <= 0.0)
        {
            bail!(
                Unsupported,
                "cannot colour {:?} logarithmically: too few of its values are above zero",
                label.name
            );
        }
        Ok(scale)
    }

    /// The colour bar of `fields`, with an arrow at each end that their values pass.
    pub(crate) fn bar<'s>(
        fields: &[&Self],
        scale: &'s ColourScale,
        heading: &str,
        room: f64,
    ) -> Bar<'s> {
        let ends = crate::axis::span(fields.iter().flat_map(|field| field.values).copied());
        let arrows = [
            scale.class(ends[0]) == 0,
            scale.class(ends[1]) == scale.edges.len(),
        ];
        // Different quantities in the same units have only those in common.
        let label = fields[0].label;
        let alike = fields.iter().all(|field| field.label.name == label.name);
        Bar::new(
            scale,
            arrows,
            label,
            if alike { heading } else { &label.name },
            room,
        )
    }

    /// What grey and dots mean, where there are any.
    pub(crate) fn notes(&self, flags: Option<&[bool]>) -> Vec<Note> {
        let mut notes = Vec::new();
        let missing = |text: &str| Note {
            swatch: Swatch::Missing,
            text: text.into(),
        };
        if self.values.iter().all(|value| value.is_nan()) {
            notes.push(missing("Every value is missing"));
        } else if self.shown.iter().any(|value| value.is_nan()) {
            notes.push(missing("No data"));
        }
        if let (Some(array), Some(flags)) = (&self.options.stipple, flags) {
            let mut text = (self.options.stipple_caption.clone())
                .unwrap_or_else(|| Label::of(array.name(), array).name);
            if !text.is_empty() && !flags.contains(&true) {
                text.push_str(": no cells");
            }
            notes.push(Note {
                swatch: Swatch::Dots,
                text,
            });
        }
        notes
    }
}
