//! `climdiag correlate`

use std::collections::HashSet;
use std::ops::RangeInclusive;

use clap::Args;
use climate_diagnostics::array::Variable;
use climate_diagnostics::cf::internal::horizontal_dims;
use climate_diagnostics::prelude::*;
use climate_diagnostics::{Error, ErrorKind, Result};

use crate::options::{Index, Input, Output, Test};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Correlate {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    index: Index,
    /// By how many of its own steps the index leads; a range or a list gives each
    #[arg(
        long,
        value_name = "N|A..B|a,b,c",
        default_value = "0",
        allow_hyphen_values = true,
        help_heading = "Method"
    )]
    #[arg(value_delimiter = ',', value_parser = lags)]
    lag: Vec<RangeInclusive<isize>>,
    #[command(flatten)]
    test: Test,
    #[command(flatten)]
    output: Output,
}

fn lags(text: &str) -> Result<RangeInclusive<isize>, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    match [first, last].map(|end| end.trim().parse::<i16>()) {
        [Ok(first), Ok(last)] => Ok(first.min(last).into()..=first.max(last).into()),
        _ => Err("give whole numbers of steps, such as 3 or -12..12"),
    }
}

impl Correlate {
    /// Fails, before the work is done, if one figure cannot hold a map of `field` for each lag.
    fn check_picture(&self, field: &DataArray) -> Result<()> {
        let grid = horizontal_dims(field)?;
        let lags = self
            .lag
            .iter()
            .cloned()
            .flatten()
            .collect::<HashSet<_>>()
            .len();
        if lags == 1 || grid.len() < 2 || field.is_empty() {
            return Ok(());
        }
        let mut others = field.dims().iter().filter(|dim| !grid.contains(dim));
        let map = others.try_fold(field.clone(), |map, dim| map.isel(dim, 0))?;
        let maps = Variable::concat(&vec![map.variable().clone(); lags], "lag");
        match maps.and_then(|maps| Figure::plot(&map.with_variable(maps))) {
            Err(error) if error.kind() == ErrorKind::ExtraDimension => {
                let message = format!(
                    "one picture cannot hold maps at {lags} lags; list fewer, as in --lag -6,0,6, \
                     or save them all as .nc and choose from those with `climdiag plot`"
                );
                Err(Error::new(ErrorKind::InvalidArgument, message))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(&self.index.paths(&self.input), None)?;
        let (field, index) = (self.input.field(None)?, self.index.open(&self.input)?);
        if self.output.draws() {
            self.check_picture(&field.array)?;
        }
        let options = self
            .index
            .configure(self.test.options(engine))
            .lags(self.lag.iter().cloned().flatten());
        let found = field
            .array
            .correlate(&index, &options)
            .map_err(|error| self.input.files.blame(error))?;

        let mut summary = Summary::of(
            &format!("Correlation with {}", index.name()),
            field.array.name(),
            found.r(),
        );
        summary
            .quantity("n_valid", found.n_valid())?
            .quantity("n_effective", found.n_effective())?;
        summary
            .quantity("r", found.r())?
            .quantity("slope", found.slope())?;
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
