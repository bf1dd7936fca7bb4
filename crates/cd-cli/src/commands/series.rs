//! `climdiag series`

use clap::{Args, ValueEnum};
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;

use super::units_of;
use crate::options::{Input, Output, Weighting};
use crate::summary::Summary;

#[derive(Clone, Copy, ValueEnum)]
enum Stat {
    Mean,
    Std,
}

#[derive(Args)]
pub(crate) struct Series {
    #[command(flatten)]
    input: Input,
    /// The statistic over the cells of each step
    #[arg(long, default_value = "mean", help_heading = "Method")]
    stat: Stat,
    #[command(flatten)]
    weighting: Weighting,
    #[command(flatten)]
    output: Output,
}

impl Series {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output
            .check(&self.input.paths(), self.weighting.file())?;
        let (field, options) = (
            self.input.field(self.weighting.file())?,
            self.weighting.options(engine),
        );
        let (what, series) = match self.stat {
            Stat::Mean => ("Spatial mean", field.array.spatial_mean(&options)),
            Stat::Std => (
                "Spatial standard deviation",
                field.array.spatial_std(&options),
            ),
        };
        let series = series.map_err(|error| self.input.files.blame(error))?;

        let (values, units) = (series.to_vec::<f64>()?, units_of(&series));
        let valid: Vec<f64> = values
            .iter()
            .copied()
            .filter(|value| value.is_finite())
            .collect();
        let mut summary = Summary::of(what, series.name(), &series);
        summary
            .fact("units", units)
            .steps(&series)
            .both("missing", values.len() - valid.len());
        summary.number(
            "mean",
            valid.iter().sum::<f64>() / valid.len() as f64,
            units,
        );
        summary.range("range", &values, units);
        if series.dims().len() > 1 {
            summary.row(
                "result",
                format!("{}; the figures above are over all of it", series.sizes()),
            );
        }
        self.output.write(
            series.clone().into(),
            || Figure::line(&series),
            &field.attrs,
            engine,
            summary,
        )
    }
}
