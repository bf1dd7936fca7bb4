//! `climdiag rolling`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;
use climate_diagnostics::spectral::Direction;
use climate_diagnostics::stats::preparation::{with_layer_mean, with_season_means};

use crate::options::{Input, Output, TimeWeighting};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Rolling {
    #[command(flatten)]
    input: Input,
    /// The length of the window, such as 5years, 30days or a number of steps
    #[arg(
        long,
        visible_alias = "width",
        value_name = "LENGTH",
        help_heading = "Method"
    )]
    window: Period,
    /// End the window at its step, instead of centring it
    #[arg(long, help_heading = "Method")]
    trailing: bool,
    /// Skip gaps and the ends as long as this share of the window is left [default: 1]
    #[arg(long, value_name = "SHARE", help_heading = "Method")]
    min_valid: Option<f64>,
    #[command(flatten)]
    weighting: TimeWeighting,
    #[command(flatten)]
    output: Output,
}

impl Rolling {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        let blame = |error| self.input.files.blame(error);
        self.output.check(&self.input.paths(), None)?;
        let field = self.input.field(None)?;
        let array = with_layer_mean(&field.array)
            .and_then(|array| with_season_means(&array, self.weighting.weights()))
            .map_err(blame)?;
        let mut filter = Filter::running_mean(self.window.clone()).engine(engine.clone());
        if self.trailing {
            filter = filter.direction(Direction::Causal);
        }
        let filter = self.min_valid.into_iter().fold(filter, Filter::min_valid);
        let means = array.filter(&filter).map_err(blame)?;

        let mut summary = Summary::of("Running mean", means.name(), &means);
        summary
            .both("window", self.window.to_string())
            .both("placed", if self.trailing { "trailing" } else { "centred" })
            .field(&means, engine)?;
        self.output.write(
            means.clone().into(),
            || means.figure(),
            &field.attrs,
            engine,
            summary,
        )
    }
}
