//! `climdiag compare`

use std::path::PathBuf;

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::Regridding;

use crate::options::{Input, Output, Test};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Compare {
    #[command(flatten)]
    input: Input,
    /// The field to take from the first, in the same selection
    #[arg(long, value_name = "INPUT", help_heading = "Reference")]
    with: PathBuf,
    /// Its variable [default: the one named as the first's, or the only one]
    #[arg(long, value_name = "NAME", help_heading = "Reference")]
    with_var: Option<String>,
    /// How it is put on the first's grid
    #[arg(
        long,
        value_name = "conservative|bilinear",
        default_value = "conservative",
        help_heading = "Reference"
    )]
    regrid: Regridding,
    #[command(flatten)]
    test: Test,
    #[command(flatten)]
    output: Output,
}

impl Compare {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(&self.input.paths(), Some(&self.with))?;
        let field = self.input.field(None)?;
        let reference = match &self.with_var {
            Some(name) => self.input.whole(&self.with, Some(name))?,
            None => self
                .input
                .whole(&self.with, Some(field.array.name()))
                .or_else(|_| self.input.whole(&self.with, None))?,
        };
        let selected = self
            .input
            .subset()
            .for_reference(&reference)
            .and_then(|subset| subset.apply(&reference));
        let reference = selected.map_err(|error| error.context(self.with.display()))?;
        let found = field.array.compare(
            &reference,
            &self.test.options(engine).regridding(self.regrid),
        );
        let found = found.map_err(|error| self.input.files.blame(error))?;

        let mut summary = Summary::of("Comparison", field.array.name(), found.difference());
        summary.both(
            "reference",
            format!("{} of {}", reference.name(), self.with.display()),
        );
        for result in [
            found.bias(),
            found.pattern_rmse(),
            found.pattern_correlation(),
            found.difference(),
            found.rmse(),
            found.r(),
        ] {
            summary.quantity(result.name(), result)?;
        }
        summary.significance(found.p_value(), found.significant(), self.test.fdr)?;
        self.output.write(
            found.to_dataset(),
            || found.figure(),
            &field.attrs,
            engine,
            summary,
        )
    }
}
