//! `climdiag resample`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;

use crate::options::{Input, Output, TimeWeighting};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Resample {
    #[command(flatten)]
    input: Input,
    /// day, month, season, year, or seasons of your own such as jjas or djfm/am/jjas/on
    #[arg(long, value_name = "PERIOD", help_heading = "Method")]
    to: Interval,
    /// mean, sum, min, max, or total: each rate times its duration, so that mm/day gives mm
    #[arg(long, default_value = "mean", help_heading = "Method")]
    stat: Aggregate,
    /// The share of a period's steps that must be there and valid
    #[arg(
        long,
        value_name = "SHARE",
        default_value_t = 1.0,
        help_heading = "Method"
    )]
    min_valid: f64,
    #[command(flatten)]
    weighting: TimeWeighting,
    #[command(flatten)]
    output: Output,
}

impl Resample {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(&self.input.paths(), None)?;
        let options = ResampleOptions::new()
            .aggregate(self.stat)
            .time_weights(self.weighting.weights())
            .min_valid(self.min_valid);
        let field = self
            .input
            .computed(None, self.stat == Aggregate::Total, |array| {
                array
                    .resample(&self.to, &options)
                    .map_err(|error| self.input.files.blame(error))
            })?;
        let mut result = field.array;
        // Left unread, the input would be read again for the summary and for each output.
        if result.len().saturating_mul(size_of::<f64>()) <= engine.budget().get() / 8 {
            result = result.with_variable(engine.load(&result)?);
        }

        let mut summary = Summary::of("Resampling", result.name(), &result);
        summary
            .both("to", self.to.to_string())
            .both("stat", self.stat.to_string())
            .row(
                "needs",
                format!("{}% of a period's steps", (100.0 * self.min_valid) as f32),
            )
            .fact("min_valid", self.min_valid)
            .field(&result, engine)?;
        self.output.write(
            result.clone().into(),
            || result.figure(),
            &field.attrs,
            engine,
            summary,
        )
    }
}
