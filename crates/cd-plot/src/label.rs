//! What a figure calls an array and its units.

use cd_array::Variable;
use cd_units::Unit;

#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub(crate) name: String,
    /// Typeset; empty for a pure number.
    pub(crate) units: String,
    unit: Option<Unit>,
}

impl Label {
    pub(crate) fn of(name: &str, variable: &Variable) -> Self {
        let attrs = variable.attrs();
        let known = cd_cf::CfVariable::of(name, variable);
        let described = Some(known.long_name().to_owned())
            .filter(|long_name| long_name != name || known.standard_name().is_some());
        let written = attrs.text("units").unwrap_or("");
        let unit = Unit::parse(written).ok();
        let units = unit
            .as_ref()
            .map_or_else(|| written.to_owned(), Unit::to_unicode);
        Self {
            name: described.map_or_else(|| name.to_owned(), capitalised),
            units: if units == "1" { String::new() } else { units },
            unit,
        }
    }

    pub(crate) fn named(name: String) -> Self {
        Self {
            name,
            units: String::new(),
            unit: None,
        }
    }

    /// Whether values with either label may share an axis.
    pub(crate) fn same_units(&self, other: &Self) -> bool {
        self.unit == other.unit && (self.unit.is_some() || self.units == other.units)
    }

    /// Whether the units alone, such as `year` or `°`, would make an axis look like a coordinate.
    pub(crate) fn needs_name(&self) -> bool {
        self.units == "°" || self.unit.as_ref().is_some_and(Unit::is_time)
    }

    /// The text of an axis in `units`. It leaves out a name that `heading` already gives.
    pub(crate) fn axis_text(&self, units: &str, heading: &str) -> String {
        match units {
            _ if heading.to_lowercase().contains(&self.name.to_lowercase()) => units.into(),
            "" => self.name.clone(),
            _ => format!("{} ({units})", self.name),
        }
    }
}

/// Starts a phrase with a capital, unless its first word may be a symbol, such as `pH` or `u`.
fn capitalised(mut text: String) -> String {
    let first = text.split([' ', '-']).next().unwrap_or("");
    if first.len() > 2 && first.bytes().all(|byte| byte.is_ascii_lowercase()) {
        text[..1].make_ascii_uppercase();
    }
    text
}
