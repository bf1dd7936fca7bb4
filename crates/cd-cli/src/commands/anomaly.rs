//! `climdiag anomaly`

use clap::Args;
use climate_diagnostics::prelude::*;
use climate_diagnostics::{Result, anomaly_figure};

use crate::options::{Input, Output, TimeWeighting};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Anomaly {
    #[command(flatten)]
    input: Input,
    /// The base period, such as 1991..2020; it may lie outside --time [default: the selected dates]
    #[arg(long, allow_hyphen_values = true, value_name = "A..B", value_parser = str::parse::<TimeRange>, help_heading = "Method")]
    base: Option<TimeRange>,
    /// Take one mean for each day, month, season or year [default: as fine as the steps]
    #[arg(long, value_name = "PART", help_heading = "Method")]
    by: Option<Interval>,
    #[command(flatten)]
    weighting: TimeWeighting,
    #[command(flatten)]
    output: Output,
}

impl Anomaly {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(&self.input.paths(), None)?;
        let field = self.input.field(None)?;
        let mut options = AnomalyOptions::new()
            .time_weights(self.weighting.weights())
            .engine(engine.clone());
        if let Some(period) = self.base {
            options = options.base(self.input.base(period)?);
        }
        let options = self.by.iter().cloned().fold(options, AnomalyOptions::by);
        let anomalies = field
            .array
            .anomaly(&options)
            .map_err(|error| self.input.files.blame(error))?;

        let mut summary = Summary::of("Anomalies", anomalies.name(), &anomalies);
        summary
            .both(
                "base",
                anomalies.attrs().text("base_period").unwrap_or_default(),
            )
            .field(&anomalies, engine)?;
        self.output.write(
            anomalies.clone().into(),
            || anomaly_figure(&anomalies),
            &field.attrs,
            engine,
            summary,
        )
    }
}
