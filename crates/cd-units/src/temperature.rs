//! Whether a temperature is a point on its scale or a difference.

use cd_array::Attributes;

use crate::measure::Dimension;
use crate::unit::Unit;

/// What the temperature in a unit stands for: the values of CF's `units_metadata`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Temperature {
    /// A point on its scale: 1 °C is 274.15 K.
    OnScale,
    /// A difference, such as an anomaly or a spread: 1 °C is 1 K.
    Difference,
    /// It could be either, as for an energy divided by a heat capacity.
    Unknown,
}

/// Parts of names that mark a difference.
const SIGNS: [&str; 8] = [
    "anom",
    "differen",
    "departure",
    "spread",
    "standard error",
    "standard deviation",
    ": range",
    "temperature range",
];

impl Temperature {
    /// What a unit stands for where nothing else is known.
    pub(crate) fn usual_for(unit: &Unit) -> Self {
        match unit.measure.dimension {
            Dimension::TEMPERATURE => Self::OnScale,
            Dimension::WARMING_RATE | Dimension::LAPSE_RATE => Self::Difference,
            _ => Self::Unknown,
        }
    }

    /// By `units_metadata`, or else, with a note, by what the variable is called.
    pub(crate) fn of(name: &str, attrs: &Attributes, unit: &Unit) -> Self {
        let declared = attrs.text("units_metadata").unwrap_or_default();
        if declared.contains("difference") {
            Self::Difference
        } else if declared.contains("on_scale") {
            Self::OnScale
        } else if unit.is_temperature() && is_called_a_difference(name, attrs) {
            Self::Difference
        } else if declared.contains("temperature") {
            Self::Unknown
        } else {
            Self::usual_for(unit)
        }
    }

    pub(crate) fn declare(self, attrs: &mut Attributes) {
        let text = match self {
            Self::OnScale => "temperature: on_scale",
            Self::Difference => "temperature: difference",
            Self::Unknown => "temperature: unknown",
        };
        attrs.set("units_metadata", text);
    }
}

/// Whether the variable's names or cell methods mark a difference. If so, a note tells.
pub(crate) fn is_called_a_difference(name: &str, attrs: &Attributes) -> bool {
    let labels = ["standard_name", "long_name", "cell_methods"].map(|name| attrs.text(name));
    let marked = labels.into_iter().flatten().chain([name]).any(|label| {
        let label = label.to_lowercase().replace('_', " ");
        SIGNS.iter().any(|sign| label.contains(sign))
    });
    if marked {
        log::warn!(
            "`{name}` is labelled as an anomaly or a spread, so it converts without an offset"
        );
    }
    marked
}
