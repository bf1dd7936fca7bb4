//! `climdiag regrid`

use std::path::PathBuf;

use clap::Args;
use climate_diagnostics::cf::Grid;
use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::{Regridding, regular_grid};
use climate_diagnostics::{Error, ErrorKind, Result};

use super::units_of;
use crate::options::{Input, Output};
use crate::summary::Summary;

#[derive(Args)]
#[command(mut_arg("level", |level| level.help("Levels, with units if you like (500hPa) [default: all]")))]
pub(crate) struct Regrid {
    #[command(flatten)]
    input: Input,
    /// A file on the new grid, or the size in degrees of the cells of a global one
    #[arg(long, value_name = "INPUT|DEGREES", help_heading = "Method")]
    to: PathBuf,
    /// conservative keeps the area integral, and suits fluxes and coarser grids
    #[arg(
        long,
        value_name = "conservative|bilinear",
        default_value = "conservative",
        help_heading = "Method"
    )]
    method: Regridding,
    #[command(flatten)]
    output: Output,
}

impl Regrid {
    fn degrees(&self) -> Option<f64> {
        self.to.to_str()?.parse().ok()
    }

    fn grid(&self) -> Result<DataArray> {
        if let Some(degrees) = self.degrees() {
            return regular_grid(degrees);
        }
        let file = open(&self.to)?;
        let gridded = file
            .variables()
            .find(|array| Grid::of(array).is_ok_and(|grid| grid.dims().len() > 1));
        gridded.cloned().ok_or_else(|| {
            Error::new(ErrorKind::MissingAxis, "no variable has a grid").context(self.to.display())
        })
    }

    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(
            &self.input.paths(),
            self.degrees().is_none().then_some(&self.to),
        )?;
        // The new cells at the edge of a region draw on old ones beyond it.
        let (field, subset) = (self.input.around_region()?, self.input.subset());
        let grid = subset.horizontal().apply(&self.grid()?)?;
        let result = field
            .array
            .regrid(
                &grid,
                &RegridOptions::new()
                    .method(self.method)
                    .engine(engine.clone()),
            )
            .and_then(|result| subset.horizontal().apply(&result));
        let result = result.map_err(|error| self.input.files.blame(error))?;

        let mut summary = Summary::of(
            &format!("Regridding ({})", self.method),
            result.name(),
            &result,
        );
        summary
            .fact("units", units_of(&result))
            .values(&result, engine)?;
        self.output.write(
            result.clone().into(),
            || result.figure(),
            &field.attrs,
            engine,
            summary,
        )
    }
}
