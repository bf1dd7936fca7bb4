//! `climdiag map`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;

use super::units_of;
use crate::options::{Input, Output, TimeWeighting};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Map {
    #[command(flatten)]
    input: Input,
    /// mean, std, min, max, sum, median, or a percentile such as p95
    #[arg(long, default_value = "mean", help_heading = "Method")]
    stat: Stat,
    #[command(flatten)]
    weighting: TimeWeighting,
    #[command(flatten)]
    output: Output,
}

impl Map {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(&self.input.paths(), None)?;
        let field = self.input.field(None)?;
        let map = field
            .array
            .time_stat(self.stat, &self.weighting.options(engine));
        let map = map.map_err(|error| self.input.files.blame(error))?;

        let mut summary = Summary::of(&format!("Time {}", self.stat), map.name(), &map);
        summary
            .fact("units", units_of(&map))
            .steps(&field.array)
            .values(&map, engine)?;
        self.output.write(
            map.clone().into(),
            || map.figure(),
            &field.attrs,
            engine,
            summary,
        )
    }
}
