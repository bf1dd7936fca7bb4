//! The private parsers, for the targets in `fuzz/`. No ordinary build has this module.

use cd_array::{Dataset, Result};

use crate::{CsvOptions, csv_in};

pub use crate::netcdf::fuzzing::{chunk, classic_header};

/// Every variable of the table in `bytes`, undecoded.
pub fn table(bytes: &[u8], options: &CsvOptions) -> Result<Dataset> {
    csv_in::parse(bytes.to_vec(), options, |_| true)
}
