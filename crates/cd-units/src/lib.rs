//! Physical units known only at run time: parse, convert and format.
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
//! Values are those of UDUNITS. Its `year` is the tropical year of 365.242198781 days and its
//! `month` a twelfth of that, so neither steps through a calendar. Angles are dimensionless.

#![forbid(unsafe_code)]

pub mod constants;
mod conversion;
mod definitions;
mod expression;
mod grammar;
mod measure;
mod quantity;
mod rate;
mod registry;
mod spellings;
mod unit;

pub use conversion::Conversion;
pub use quantity::Quantity;
pub use rate::rate_units;
pub use registry::Registry;
pub use unit::Unit;
pub use uom;
