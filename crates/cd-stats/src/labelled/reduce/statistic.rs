//! The modes that describe a series' variability.

use cd_array::{DataArray, Result, bail};

use super::Reduction;
use super::step::Step;

pub(super) fn reduce(_: &DataArray, step: &Step, options: &Reduction) -> Result<DataArray> {
    let _ = (&options.bins, options.max_lag);
    bail!(Unsupported, "`{}` is not available yet", step.mode)
}
