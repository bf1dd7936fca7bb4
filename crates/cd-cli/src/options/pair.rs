//! A second input, and how it is set against the first.

use std::path::{Path, PathBuf};

use clap::Args;
use climate_diagnostics::cf::internal::{VerticalAxis, horizontal_dims, time_dim};
use climate_diagnostics::prelude::*;
use climate_diagnostics::{Error, ErrorKind, Result};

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
        let selected = index.select(&selection);
        selected
            .and_then(one_member)
            .map_err(|error| error.context(self.with.display()))
    }

    pub(crate) fn configure(&self, options: PairOptions) -> PairOptions {
        options
            .keep_cycle(self.keep_cycle)
            .detrend(self.detrend)
            .keep_steps(self.keep_steps)
    }
}

/// Fails if a second input has a dimension beside time, level and the grid, which no option selects from.
pub(crate) fn one_member(array: DataArray) -> Result<DataArray> {
    let (grid, levels) = (horizontal_dims(&array)?, VerticalAxis::of(&array));
    let Some(time) = time_dim(&array) else {
        return Ok(array);
    };
    let extra = array.dims().iter().zip(array.shape()).find(|&(dim, &len)| {
        let vertical = levels.as_ref().is_some_and(|levels| levels.dim() == dim);
        len > 1 && *dim != time && !grid.contains(dim) && !vertical
    });
    let Some((dim, len)) = extra else {
        return Ok(array);
    };
    let message = format!(
        "one series is needed, but `{}` has {len} along `{dim}`; save one first, with \
         `climdiag convert --sel {dim}=VALUE`",
        array.name()
    );
    Err(Error::new(ErrorKind::Mismatch, message))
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
