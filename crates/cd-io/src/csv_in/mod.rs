//! Time series in tables of text, as people save station data and climate indices.
//!
//! The bytes become text, the text rows, and the rows a table with a header. Its columns are then
//! told apart into those that give the time and those that hold values.

mod axis;
mod column;
mod date;
mod decimal_year;
mod frame;
mod heading;
mod layout;
mod legend;
mod markers;
mod number;
mod options;
mod quality;
mod remarks;
mod rows;
mod series;
mod stamp;
mod table;
mod text;

pub use options::{CsvOptions, DateOrder, DecimalMark};
#[cfg(fuzzing)]
pub(crate) use series::parse;
pub(crate) use series::read;
pub(crate) use text::{is_text, lenient};
