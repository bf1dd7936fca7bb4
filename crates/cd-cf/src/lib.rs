//! What the metadata of climate data mean, by the [CF conventions](https://cfconventions.org).
//!
//! [`decode`] turns the raw variables of a file into labelled arrays with NaN for missing values.
//! [`Axes`], [`TimeAxis`] and [`Grid`] read an array's place in space and time,
//! [`Cf::select`] narrows it without reading, and [`encode`] prepares it for a file again.
//! [`Keys`] reaches dimensions and variables by what they mean, and a [`VariableRegistry`] names
//! physical variables and derives one from others.
//!
//! ```
//! use cd_array::DataArray;
//! use cd_cf::{Cf, Selection};
//!
//! let ring = DataArray::new("x", ["lon"], vec![1.0, 2.0, 3.0, 4.0])?
//!     .with_axis("lon", vec![0.0, 90.0, 180.0, 270.0])?;
//! let over_greenwich = ring.select(&Selection::new().lon(-100.0..=10.0))?;
//! assert_eq!(over_greenwich.to_vec::<f64>()?, [1.0, 4.0]);
//! # Ok::<(), cd_array::Error>(())
//! ```
//!
//! Whatever is assumed on the caller's behalf is reported as a warning through the `log` facade.

#![forbid(unsafe_code)]

mod axes;
mod calculus;
mod canonical;
mod cell_methods;
mod cells;
mod cf;
mod collapse;
mod convert;
mod decode;
mod describe;
mod encode;
mod even;
mod flags;
mod geography;
mod grid;
#[doc(hidden)]
pub mod hint;
mod join;
mod keys;
mod levels;
#[doc(hidden)]
pub mod metadata;
mod overlap;
mod registry;
mod select;
#[doc(hidden)]
pub mod sizes;
mod standard_names;
mod time;
mod variables;

// The layers in this crate's signatures, for programs that depend on it alone.
pub use {cd_array, cd_units};

pub use axes::Axes;
pub use canonical::{CanonicalAttribute, CanonicalOptions};
pub use cf::Cf;
pub use decode::decode;
pub use encode::encode;
pub use flags::Flags;
pub use geography::is_land;
pub use grid::{Grid, GridKind, Positions, cell_areas, with_cell_areas};
pub use join::join_by_time;
pub use keys::{Accessor, Associated, Description, KeyKind, Keys, Sign};
pub use overlap::Overlap;
pub use registry::{CfVariable, Inputs, VariableRegistry};
pub use select::{GeoRegion, Pick, Selection, Surface};
pub use standard_names::{StandardName, StandardNames};
pub use time::{Cadence, Calendar, DateField, DateTime, Season, TimeAxis, TimeRange, TimeUnits};
pub use variables::{data_variables, find_variable};

/// What the other crates of this workspace need, which depend on this one's exact version.
/// It is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::axes::{time_coord, time_dim};
    pub use crate::cells::{AxisCells, AxisKind};
    pub use crate::collapse::{collapsed_in_space, collapsed_in_time};
    pub use crate::describe::describe_selection;
    pub use crate::even::{Spacing, Steps, series_axis};
    pub use crate::geography::{Outlines, Position};
    pub use crate::grid::{eastward, horizontal_dims, without_repeated_meridian};
    pub use crate::levels::{LevelChoice, VerticalAxis};
    pub use crate::time::{DAY, month_of_year};
    pub use crate::variables::answers_to;
}
