//! `climdiag decompose`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;

use super::units_of;
use crate::options::{Input, Output, Stl, Weighting};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Decompose {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    weighting: Weighting,
    #[command(flatten)]
    stl: Stl,
    #[command(flatten)]
    output: Output,
}

impl Decompose {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output
            .check(&self.input.paths(), self.weighting.file())?;
        let field = self.input.field(self.weighting.file())?;
        let mean = field.array.spatial_mean(&self.weighting.options(engine));
        let parts = mean.and_then(|mean| mean.decompose(&self.stl.options()));
        let parts = parts.map_err(|error| self.input.files.blame(error))?;

        let (fit, units) = (parts.fit(), units_of(parts.observed()));
        let mut summary = Summary::of("STL decomposition", field.array.name(), parts.observed());
        summary
            .fact("units", units)
            .steps(parts.observed())
            .both("period", fit.period());
        summary
            .both("seasonal_window", fit.seasonal_window())
            .both("trend_window", fit.trend_window());
        let data = parts.to_dataset();
        for part in data.variables() {
            summary.range(part.name(), &part.to_vec()?, units);
        }
        self.output
            .write(data, || parts.figure(), &field.attrs, engine, summary)
    }
}
