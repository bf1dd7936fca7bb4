//! Physical units known only at run time: parse, convert and format them, and carry them on arrays.
//!
//! A [`Unit`] is read from the UDUNITS grammar that CF files use, or from one of the spellings
//! that climate archives use instead (`Deg C`, `M/S`, `mb`). Two units give a [`Conversion`].
//!
//! ```
//! use cd_units::Unit;
//!
//! let (celsius, kelvin) = (Unit::parse("Deg C")?, Unit::parse("K")?);
//! assert_eq!(celsius.to_string(), "degC");
//! assert_eq!(celsius.conversion_to(&kelvin)?.apply(0.0), 273.15);
//! assert_eq!(celsius.difference_conversion_to(&kelvin)?.apply(2.0), 2.0);
//! assert_eq!(Unit::parse("W/m**2")?.to_unicode(), "W m⁻²");
//! # Ok::<(), cd_array::Error>(())
//! ```
//!
//! [`Quantify`] turns the `units` attributes of a labelled array or dataset into checked units,
//! which follow it through arithmetic, selection and interpolation: see [`QuantifiedArray`].
//! A [`Quantity`] is one value. Both convert to and from [`uom`], in which the [`constants`] are
//! given. A [`UnitRegistry`] holds your own units.
//!
//! Values are those of UDUNITS. Its `year` is the tropical year of 365.242198781 days and its
//! `month` a twelfth of that, so neither steps through a calendar. Angles are dimensionless.

#![forbid(unsafe_code)]

mod algebra;
mod arrays;
pub mod constants;
mod conversion;
mod definitions;
mod epoch;
mod expression;
mod grammar;
mod latex;
mod logarithm;
mod measure;
mod quantity;
mod rate;
mod registry;
mod spellings;
mod temperature;
pub mod testing;
mod typed;
mod unit;

// The layers in this crate's signatures, for programs that depend on it alone.
pub use cd_array;

pub use algebra::UnitSystem;
pub use arrays::{
    QuantifiedArray, QuantifiedDataset, Quantify, UnitMap, UnitOrText, convert_units,
};
pub use conversion::Conversion;
pub use quantity::{Quantity, ToQuantity};
pub use registry::UnitRegistry;
pub use temperature::Temperature;
pub use typed::TypedQuantity;
pub use unit::Unit;
pub use uom;

/// What the other crates of this workspace need, which depend on this one's exact version.
/// It is no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::rate::rate_units;
}
