//! `climdiag detrend`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;

use crate::options::{Input, Output};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Detrend {
    #[command(flatten)]
    input: Input,
    /// Take away only the slope, so that each cell keeps its mean
    #[arg(long, help_heading = "Method")]
    keep_mean: bool,
    #[command(flatten)]
    output: Output,
}

impl Detrend {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(&self.input.paths(), None)?;
        let field = self.input.field(None)?;
        let options = DetrendOptions::new()
            .keep_mean(self.keep_mean)
            .engine(engine.clone());
        let level = field
            .array
            .detrend(&options)
            .map_err(|error| self.input.files.blame(error))?;

        let mut summary = Summary::of("Detrended values", level.name(), &level);
        summary
            .both("mean", if self.keep_mean { "kept" } else { "removed" })
            .field(&level, engine)?;
        self.output.write(
            level.clone().into(),
            || level.figure(),
            &field.attrs,
            engine,
            summary,
        )
    }
}
