//! `climdiag plot`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;

use super::units_of;
use crate::options::{Input, Output};
use crate::summary::Summary;

#[derive(Args)]
#[command(mut_arg("targets", |targets| targets.required(true)))]
#[command(mut_arg("level", |level| level.help("Levels, with units if you like (500hPa) [default: all]")))]
pub(crate) struct Plot {
    #[command(flatten)]
    input: Input,
    /// The dimension across the page: its name, or a key such as lat, time or Z
    #[arg(long, value_name = "DIM", help_heading = "Content")]
    x: Option<String>,
    /// The dimension up or down the page
    #[arg(long, value_name = "DIM", help_heading = "Content")]
    y: Option<String>,
    /// The dimension that has a panel for each of its values
    #[arg(long, value_name = "DIM", help_heading = "Content")]
    panels: Option<String>,
    #[command(flatten)]
    output: Output,
}

impl Plot {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(&self.input.files.inputs, None)?;
        let field = self.input.field(None)?;
        let array = &field.array;
        let mut options = self.x.iter().fold(PlotOptions::new(), PlotOptions::x);
        options = self.y.iter().fold(options, PlotOptions::y);
        options = self.panels.iter().fold(options, PlotOptions::panels);
        let figure =
            || Figure::plot_with(array, &options).map_err(|error| self.input.files.blame(error));

        let mut summary = Summary::of("Plot", array.name(), array);
        summary
            .fact("units", units_of(array))
            .row("size", array.sizes());
        self.output
            .write(array.clone().into(), figure, &field.attrs, engine, summary)
    }
}
