//! The kind of data, as far as it decides their colours.

use cd_array::DataArray;

use crate::Colormap;

/// Values straddle zero if the lesser side reaches this share of the greater.
const LOPSIDED: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quantity {
    /// Not a difference of temperatures, so that the zero of its scale means little.
    Temperature,
    /// Precipitation, humidity and the like.
    Water,
    Other,
}

impl Quantity {
    pub(crate) fn of(array: &DataArray) -> Self {
        let text = |name| array.attrs().text(name).unwrap_or("");
        let words = [
            array.name(),
            text("standard_name"),
            text("long_name"),
            text("units_metadata"),
        ];
        let words = words.join(" ").to_lowercase();
        let mentions = |parts: &[&str]| parts.iter().any(|part| words.contains(part));
        let derived = [
            "anomal",
            "differen",
            "trend",
            "tendency",
            "bias",
            "change",
            "eof",
            "minus",
            "regress",
            "correlat",
            "deviation",
        ];
        if mentions(&[
            "precip",
            "rain",
            "humidity",
            "moisture",
            "runoff",
            "water_vapor",
        ]) {
            Self::Water
        } else if mentions(&["temperature"]) && !mentions(&derived) {
            Self::Temperature
        } else {
            Self::Other
        }
    }

    /// Whether values between these limits are best shown by their sign.
    pub(crate) fn diverges(self, low: f64, high: f64) -> bool {
        let share = if self == Self::Temperature {
            0.5
        } else {
            LOPSIDED
        };
        (-low).min(high) > share * (-low).max(high)
    }

    /// Under lines or arrows, which are dark, a map that starts `pale` takes the place of the usual one.
    pub(crate) fn colormap(self, centred: bool, pale: bool) -> Colormap {
        match (self, centred) {
            (Self::Water, true) => Colormap::BROWN_GREEN,
            (Self::Water, false) => Colormap::YELLOW_BLUE,
            (_, true) => Colormap::BLUE_RED,
            (Self::Temperature, false) if pale => Colormap::YELLOW_RED,
            (Self::Other, false) if pale => Colormap::YELLOW_BLUE,
            (Self::Temperature, false) => Colormap::PLASMA,
            (Self::Other, false) => Colormap::VIRIDIS,
        }
    }
}
