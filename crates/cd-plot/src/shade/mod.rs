//! Colouring a field, on a map or in a section.

mod cells;
mod key;
pub(crate) mod stipple;

use cd_array::{Result, bail};

pub(crate) use self::cells::Cells;
use self::key::MISSING;
pub(crate) use self::key::{Bar, Key, Note, Swatch};
use crate::classes::ColourScale;
use crate::colormap::Rgb;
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
                |value: &f64| !drawable(*value).is_nan() && (!options.log_colours || *value > 0.0);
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
        if options.log_colours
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

/// The colour of each cell.
pub(crate) struct Shading {
    /// 0 for a missing cell, else one more than its class on the scale.
    pub(crate) classes: Vec<u8>,
    /// By entry of `classes`.
    pub(crate) colours: Vec<Rgb>,
}

impl Shading {
    pub(crate) fn new(values: &[f64], scale: Option<&ColourScale>) -> Self {
        let class = |&value: &f64| match scale {
            Some(scale) if !value.is_nan() => scale.class(value) as u8 + 1,
            _ => 0,
        };
        let colours = scale.iter().flat_map(|scale| scale.colours.iter().copied());
        Self {
            classes: values.iter().map(class).collect(),
            colours: [MISSING].into_iter().chain(colours).collect(),
        }
    }

    pub(crate) fn colour(&self, cell: usize) -> Rgb {
        self.colours[usize::from(self.classes[cell])]
    }
}

/// Whether a value of a mask counts as set.
pub(crate) fn is_flag(value: f64) -> bool {
    value != 0.0 && !value.is_nan()
}
