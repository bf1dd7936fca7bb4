//! Named colour maps.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, error};
use colorous::Gradient;

/// Red, green and blue.
pub(crate) type Rgb = [u8; 3];

enum Ramp {
    Gradient(Gradient),
    Backwards(Gradient),
    Stops(&'static [Rgb]),
}

/// Moreland's cool-to-warm map at equal steps.
const COOLWARM: &[Rgb] = &[
    [59, 76, 192],
    [98, 130, 234],
    [141, 176, 254],
    [184, 208, 249],
    [221, 221, 221],
    [245, 196, 173],
    [244, 154, 123],
    [222, 96, 77],
    [180, 4, 38],
];

/// Names and directions are matplotlib's.
const RAMPS: &[(&str, Ramp)] = &[
    ("viridis", Ramp::Gradient(colorous::VIRIDIS)),
    ("RdBu", Ramp::Gradient(colorous::RED_BLUE)),
    ("coolwarm", Ramp::Stops(COOLWARM)),
    ("BrBG", Ramp::Gradient(colorous::BROWN_GREEN)),
    ("PuOr", Ramp::Backwards(colorous::PURPLE_ORANGE)),
    ("PiYG", Ramp::Gradient(colorous::PINK_GREEN)),
    ("PRGn", Ramp::Gradient(colorous::PURPLE_GREEN)),
    ("RdYlBu", Ramp::Gradient(colorous::RED_YELLOW_BLUE)),
    ("Spectral", Ramp::Gradient(colorous::SPECTRAL)),
    ("magma", Ramp::Gradient(colorous::MAGMA)),
    ("inferno", Ramp::Gradient(colorous::INFERNO)),
    ("plasma", Ramp::Gradient(colorous::PLASMA)),
    ("cividis", Ramp::Gradient(colorous::CIVIDIS)),
    ("Blues", Ramp::Gradient(colorous::BLUES)),
    ("Greens", Ramp::Gradient(colorous::GREENS)),
    ("Reds", Ramp::Gradient(colorous::REDS)),
    ("YlGnBu", Ramp::Gradient(colorous::YELLOW_GREEN_BLUE)),
    ("YlOrRd", Ramp::Gradient(colorous::YELLOW_ORANGE_RED)),
];

/// A colour map, parsed from its matplotlib name in any letter case. The ending `_r` reverses it.
///
/// ```
/// use cd_plot::Colormap;
///
/// assert_eq!("rdbu_r".parse::<Colormap>()?, Colormap::BLUE_RED);
/// assert!("jet".parse::<Colormap>().unwrap_err().to_string().contains("viridis"));
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Colormap {
    index: usize,
    reversed: bool,
}

impl Colormap {
    /// `viridis`, the default for data of no special kind.
    pub const VIRIDIS: Self = Self {
        index: 0,
        reversed: false,
    };
    /// `RdBu_r`, the default of a map that is centred on zero.
    pub const BLUE_RED: Self = Self {
        index: 1,
        reversed: true,
    };

    /// `BrBG`, from dry to wet.
    pub(crate) const BROWN_GREEN: Self = Self {
        index: 3,
        reversed: false,
    };
    /// `YlGnBu`, for amounts of water.
    pub(crate) const YELLOW_BLUE: Self = Self {
        index: 16,
        reversed: false,
    };
    /// `YlOrRd`, for temperatures under dark lines.
    pub(crate) const YELLOW_RED: Self = Self {
        index: 17,
        reversed: false,
    };
    /// `plasma`, for temperatures.
    pub(crate) const PLASMA: Self = Self {
        index: 11,
        reversed: false,
    };

    /// The colour at `position`, from 0 to 1.
    pub(crate) fn at(&self, position: f64) -> Rgb {
        let position = if self.reversed {
            1.0 - position
        } else {
            position
        }
        .clamp(0.0, 1.0);
        match &RAMPS[self.index].1 {
            Ramp::Gradient(gradient) => gradient.eval_continuous(position).into_array(),
            Ramp::Backwards(gradient) => gradient.eval_continuous(1.0 - position).into_array(),
            Ramp::Stops(stops) => {
                let place = position * (stops.len() - 1) as f64;
                let below = (place as usize).min(stops.len() - 2);
                [0, 1, 2].map(|channel| {
                    let [a, b] = [below, below + 1].map(|stop| f64::from(stops[stop][channel]));
                    (a + (place - below as f64) * (b - a)).round() as u8
                })
            }
        }
    }
}

pub(crate) fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

impl FromStr for Colormap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_lowercase();
        let name = lower.strip_suffix("_r").unwrap_or(&lower);
        let index = RAMPS
            .iter()
            .position(|(known, _)| known.eq_ignore_ascii_case(name));
        index
            .map(|index| Self {
                index,
                reversed: name != lower,
            })
            .ok_or_else(|| {
                let names: Vec<&str> = RAMPS.iter().map(|(name, _)| *name).collect();
                let names = names.join(", ");
                error!(
                    InvalidArgument,
                    "unknown colour map {text:?}; choose from {names}, and add _r to reverse one"
                )
            })
    }
}

impl fmt::Display for Colormap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            RAMPS[self.index].0,
            if self.reversed { "_r" } else { "" }
        )
    }
}

impl fmt::Debug for Colormap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Colormap({self})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn maps_run_the_way_that_matplotlibs_do() {
        let starts: [Rgb; RAMPS.len()] = [
            [68, 1, 84],
            [103, 0, 31],
            [59, 76, 192],
            [84, 48, 5],
            [127, 59, 8],
            [142, 1, 82],
            [64, 0, 75],
            [165, 0, 38],
            [158, 1, 66],
            [0, 0, 4],
            [0, 0, 4],
            [13, 8, 135],
            [0, 34, 78],
            [247, 251, 255],
            [247, 252, 245],
            [255, 245, 240],
            [255, 255, 217],
            [255, 255, 204],
        ];
        for ((name, _), want) in RAMPS.iter().zip(starts) {
            let got = name.parse::<Colormap>().unwrap().at(0.0);
            assert!(
                got.iter().zip(want).all(|(a, b)| a.abs_diff(b) <= 3),
                "{name}: {got:?}"
            );
            assert_eq!(
                format!("{name}_r").parse::<Colormap>().unwrap().at(1.0),
                got
            );
        }
    }
}
