//! `climdiag units`

use clap::Args;
use climate_diagnostics::units::{Quantity, Unit};
use climate_diagnostics::{Error, ErrorKind, Result};

use crate::summary::Summary;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Units {
    /// The number to convert
    #[arg(allow_hyphen_values = true, value_parser = finite)]
    value: f64,
    /// Its units, such as "kg m-2 s-1"
    from: Unit,
    /// The units to convert to
    to: Unit,
    /// The value is a difference, such as an anomaly or a spread, and takes no offset
    #[arg(long)]
    difference: bool,
}

const EXAMPLES: &str = r#"Examples:
  climdiag units -40 degF degC
  climdiag units 1.5 K degF --difference
  climdiag units 3e-5 "kg m-2 s-1" mm/day"#;

fn finite(text: &str) -> Result<f64, &'static str> {
    let value = text.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or("give a number, and its units as the next argument")
}

impl Units {
    pub(super) fn run(&self) -> Result<Summary> {
        let mut given = Quantity::new(self.value, Some(self.from.clone()));
        if self.difference {
            given = given.difference();
        }
        // No file is involved, so units that do not fit are wrong usage.
        let converted = (given.convert(&self.to))
            .map_err(|error| Error::new(ErrorKind::InvalidArgument, error.to_string()))?;
        let (value, units) = (converted.value(), converted.units().unwrap_or(&self.to));
        let mut summary = Summary::new(match value.abs() {
            0.0 | 1e-4..1e15 => format!("{value} {units}"),
            _ => format!("{value:e} {units}"),
        });
        summary
            .fact("value", value)
            .fact("units", units.to_string());
        Ok(summary)
    }
}
