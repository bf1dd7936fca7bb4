//! The modes that describe a series' variability.

use cd_array::{DataArray, Result};

use super::step::Step;
use super::{Mode, Reduction};
use crate::{Bins, Variability, VariabilityOptions};

const BINS: usize = 20;

/// `array` has gaps outside the step's limits.
pub(super) fn reduce(array: &DataArray, step: &Step, options: &Reduction) -> Result<DataArray> {
    let (axis, kept) = (&step.axes[0], step.kept(&step.axes[0])?);
    let (steps, array) = (kept.len(), array.isel(axis.dim(), kept)?);
    let along = VariabilityOptions::new()
        .along(axis.dim())
        .engine(options.engine.clone());
    let result = match step.mode {
        Mode::Autocorrelation => array.autocorrelation(
            0..=options
                .max_lag
                .unwrap_or(steps / 4)
                .min(isize::MAX as usize) as isize,
            &along,
        )?,
        Mode::Timescale => array
            .red_noise_fit(options.max_lag.unwrap_or(1), &along)?
            .timescale()
            .clone(),
        _ => array.histogram(options.bins.as_ref().unwrap_or(&Bins::Count(BINS)), &along)?,
    };
    Ok(result.with_name(array.name()))
}
