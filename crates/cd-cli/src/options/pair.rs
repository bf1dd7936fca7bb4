//! A second input, and how it is set against the first.

use std::path::{Path, PathBuf};

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;

use super::area::Region;
use super::{Input, TimeWeighting};

#[derive(Args)]
#[command(next_help_heading = "Index")]
pub(crate) struct Index {
    /// The index: a series in any input format, or a field, whose area mean is taken
    #[arg(long, value_name = "INPUT")]
    with: PathBuf,
    /// Its variable [default: the only one]
    #[arg(long, value_name = "NAME")]
    with_var: Option<String>,
    /// The region of its area mean, such as nino34; --lat and --lon do not apply to it
    #[arg(long, value_name = "NAME|FILE")]
    with_region: Option<Region>,
    /// Its level [default: the first]
    #[arg(long, allow_hyphen_values = true, value_name = "RANGE", value_parser = str::parse::<Pick>)]
    with_level: Option<Pick>,
    /// Leave the annual cycle in both
    #[arg(long, help_heading = "Method")]
    keep_cycle: bool,
    /// Remove a linear trend from both
    #[arg(long, help_heading = "Method")]
    detrend: bool,
    /// Work on the data's own steps, where one mean a year would be taken
    #[arg(long, help_heading = "Method")]
    keep_steps: bool,
}

impl Index {
    /// The files of `input`, and those of the index.
    pub(crate) fn paths(&self, input: &Input) -> Vec<PathBuf> {
        let region = self
            .with_region
            .iter()
            .filter_map(Region::path)
            .map(Path::to_owned);
        input
            .paths()
            .into_iter()
            .chain([self.with.clone()])
            .chain(region)
            .collect()
    }

    /// The index over all its dates, since a lag reaches beyond the selected ones.
    pub(crate) fn open(&self, input: &Input) -> Result<DataArray> {
        let mut selection = self
            .with_level
            .iter()
            .cloned()
            .fold(Selection::new(), Selection::level);
        if let Some(region) = &self.with_region {
            selection = selection.region(region.domain(None)?);
        }
        let index = input.whole(&self.with, self.with_var.as_deref())?;
        index
            .select(&selection)
            .map_err(|error| error.context(self.with.display()))
    }

    pub(crate) fn configure(&self, options: PairOptions) -> PairOptions {
        options
            .keep_cycle(self.keep_cycle)
            .detrend(self.detrend)
            .keep_steps(self.keep_steps)
    }
}

#[derive(Args)]
pub(crate) struct Test {
    /// The false discovery rate of the field test
    #[arg(
        long,
        value_name = "RATE",
        default_value_t = 0.1,
        help_heading = "Method"
    )]
    pub(crate) fdr: f64,
    #[command(flatten)]
    weighting: TimeWeighting,
}

impl Test {
    pub(crate) fn options(&self, engine: &Engine) -> PairOptions {
        PairOptions::new()
            .fdr(self.fdr)
            .time_weights(self.weighting.time_weights)
            .engine(engine.clone())
    }
}
