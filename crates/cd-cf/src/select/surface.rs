//! Selection of land or sea.

use std::fmt;
use std::str::FromStr;

use cd_array::{DataArray, Error, Result, bail};

use crate::{Grid, hint, is_land};

/// Land or sea, by where a cell's centre lies on the built-in coastline ([`is_land`]).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Surface {
    /// Land.
    Land,
    /// Everything else.
    Sea,
}

impl Surface {
    pub(super) fn select(self, array: &DataArray) -> Result<DataArray> {
        let grid = Grid::of(array)?;
        let centres = grid.centres()?;
        let keep = centres.lat.iter().zip(&centres.lon).map(|(&lat, &lon)| {
            let placed = lat.is_finite() && lon.is_finite();
            f32::from(placed && is_land(lat, lon) == (self == Self::Land))
        });
        let keep: Vec<f32> = keep.collect();
        if !keep.contains(&1.0) {
            bail!(
                EmptySelection,
                "no cell of `{}` has its centre on {self}",
                array.name()
            );
        }
        let mut masked = super::masked(array, &grid.variable(keep)?)?;
        masked
            .hints_mut()
            .append(hint::SURFACE, ", ", &self.to_string());
        Ok(masked)
    }
}

impl FromStr for Surface {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_lowercase().as_str() {
            "land" => Ok(Self::Land),
            "sea" | "ocean" => Ok(Self::Sea),
            _ => bail!(
                InvalidArgument,
                "`{text}` is not a mask; choose land or sea"
            ),
        }
    }
}

impl fmt::Display for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Land { "land" } else { "sea" })
    }
}
