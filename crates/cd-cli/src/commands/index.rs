//! `climdiag index`

use clap::Args;
use climate_diagnostics::cf::GeoRegion;
use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::Spells;
use climate_diagnostics::{Error, ErrorKind, Result};

use crate::options::{Input, Output};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Index {
    /// days-above, days-below, Rx1day, Rx5day, PRCPTOT, SDII, CDD, CWD, TXx, TNn, WSDI or CSDI
    name: String,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    method: Choices,
    #[command(flatten)]
    output: Output,
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
struct Choices {
    /// A value such as -20degC or 10mm, or a percentile such as p90 [default: 1mm for a wet day, p90 for WSDI, p10 for CSDI]
    #[arg(long, allow_hyphen_values = true, value_name = "VALUE|pN", value_parser = str::parse::<Threshold>)]
    threshold: Option<Threshold>,
    /// The base period of a percentile; it may lie outside --time [default: the selected dates]
    #[arg(long, allow_hyphen_values = true, value_name = "A..B", value_parser = str::parse::<TimeRange>)]
    base: Option<TimeRange>,
    /// The days around each date that give its percentile; 366 gives one for all dates [default: 5]
    #[arg(long, value_name = "DAYS")]
    window: Option<usize>,
    /// Whether a spell goes on over New Year [default: span for CDD and CWD, cut for WSDI and CSDI]
    #[arg(long, value_name = "cut|span")]
    spells: Option<Spells>,
    /// The most days that a year may lack [default: 15, or a season's share of that]
    #[arg(long, value_name = "DAYS")]
    max_missing: Option<usize>,
}

impl Index {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        if self.name.parse::<GeoRegion>().is_ok() {
            let message = format!(
                "`{0}` is a region, and these are indices of extremes; take its mean with \
                 `climdiag series --region {0}`, and then `climdiag anomaly` of that",
                self.name
            );
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        let (index, method): (ExtremeIndex, _) = (self.name.parse()?, &self.method);
        self.output.check(&self.input.paths(), None)?;
        let field = self.input.field(None)?;
        let mut options = ExtremeOptions::new()
            .base(self.input.base_all_year(method.base)?)
            .engine(engine.clone());
        options = method
            .threshold
            .iter()
            .cloned()
            .fold(options, ExtremeOptions::threshold);
        options = method
            .window
            .into_iter()
            .fold(options, ExtremeOptions::window);
        options = method
            .spells
            .into_iter()
            .fold(options, ExtremeOptions::spells);
        options = method
            .max_missing
            .into_iter()
            .fold(options, ExtremeOptions::max_missing);
        let yearly = field
            .array
            .extreme_index(index, &options)
            .map_err(|error| self.input.files.blame(error))?;
        let yearly = yearly.with_name(self.name.trim().replace('-', "_"));

        let mut summary = Summary::of(&format!("Index {index}"), field.array.name(), &yearly);
        summary
            .fact("index", yearly.name())
            .both(
                "meaning",
                yearly.attrs().text("long_name").unwrap_or_default(),
            )
            .field(&yearly, engine)?;
        self.output.write(
            yearly.clone().into(),
            || yearly.figure(),
            &field.attrs,
            engine,
            summary,
        )
    }
}
