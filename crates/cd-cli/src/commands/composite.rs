//! `climdiag composite`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;

use crate::options::{Index, Input, Output, Test};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Composite {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    index: Index,
    /// By how many of its own steps the index leads
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        allow_negative_numbers = true,
        help_heading = "Method"
    )]
    lag: isize,
    /// The index is high or low beyond this many standard deviations
    #[arg(long, value_name = "N", default_value_t = 0.5, help_heading = "Method")]
    sigma: f64,
    /// The index is high at or above this value instead
    #[arg(
        long,
        value_name = "VALUE",
        allow_negative_numbers = true,
        help_heading = "Method"
    )]
    high: Option<f64>,
    /// The index is low at or below this value instead
    #[arg(
        long,
        value_name = "VALUE",
        allow_negative_numbers = true,
        help_heading = "Method"
    )]
    low: Option<f64>,
    #[command(flatten)]
    test: Test,
    #[command(flatten)]
    output: Output,
}

/// The `years`, or only their number where one has several steps.
fn listed(years: &[i64]) -> String {
    match years.windows(2).any(|pair| pair[0] == pair[1]) {
        true => format!("{} steps", years.len()),
        false => years
            .iter()
            .map(i64::to_string)
            .collect::<Vec<_>>()
            .join(", "),
    }
}

impl Composite {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(&self.index.paths(&self.input), None)?;
        let (field, index) = (self.input.field(None)?, self.index.open(&self.input)?);
        let mut options = self
            .index
            .configure(self.test.options(engine))
            .lags([self.lag])
            .sigma(self.sigma);
        options = self.high.into_iter().fold(options, PairOptions::high);
        options = self.low.into_iter().fold(options, PairOptions::low);
        let found = field
            .array
            .composite(&index, &options)
            .map_err(|error| self.input.files.blame(error))?;

        let mut summary = Summary::of(
            &format!("Composite on {}", index.name()),
            field.array.name(),
            found.difference(),
        );
        for (key, dates, years) in [
            ("high", found.high_dates(), found.high_years()),
            ("low", found.low_dates(), found.low_years()),
        ] {
            summary.row(key, listed(years)).fact(
                key,
                dates
                    .iter()
                    .map(|date| format!("{date:#}"))
                    .collect::<Vec<_>>(),
            );
        }
        summary
            .quantity("difference", found.difference())?
            .significance(found.p_value(), found.significant(), self.test.fdr)?;
        self.output.write(
            found.to_dataset(),
            || found.figure(),
            &field.attrs,
            engine,
            summary,
        )
    }
}
