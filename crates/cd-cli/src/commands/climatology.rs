//! `climdiag climatology`

use clap::Args;
use climate_diagnostics::prelude::*;
use climate_diagnostics::{Result, climatology_figure};

use super::units_of;
use crate::options::{Input, Output, TimeWeighting};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Climatology {
    #[command(flatten)]
    input: Input,
    /// day, month, season, or seasons of your own such as djfm/am/jjas/on
    #[arg(
        long,
        value_name = "PART",
        default_value = "month",
        help_heading = "Method"
    )]
    by: Interval,
    #[command(flatten)]
    weighting: TimeWeighting,
    #[command(flatten)]
    output: Output,
}

impl Climatology {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(&self.input.paths(), None)?;
        let field = self.input.field(None)?;
        let options = ClimatologyOptions::new()
            .by(self.by.clone())
            .time_weights(self.weighting.weights())
            .engine(engine.clone());
        let cycle = field.array.climatology(&options);
        let cycle = cycle.map_err(|error| self.input.files.blame(error))?;

        let mut summary = Summary::of("Mean annual cycle", cycle.name(), &cycle);
        summary
            .fact("units", units_of(&cycle))
            .steps(&field.array)
            .values(&cycle, engine)?;
        self.output.write(
            cycle.clone().into(),
            || climatology_figure(&cycle),
            &field.attrs,
            engine,
            summary,
        )
    }
}
