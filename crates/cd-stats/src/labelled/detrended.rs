//! Every cell less its trend.

use cd_array::{DataArray, Result};
use cd_chunking::{CoreDims, Engine};

use super::metadata::{as_departure, forget_ranges, label, record};
use super::periods::own_cadence;
use super::regular::Dated;
use super::year_part::{YearPart, ranked};

/// What is taken away with the trend.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DetrendOptions {
    keep_mean: bool,
    engine: Engine,
}

impl DetrendOptions {
    /// Takes away the whole line, on the default engine.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether each cell keeps its mean, and so loses only its slope.
    pub fn keep_mean(self, keep_mean: bool) -> Self {
        Self { keep_mean, ..self }
    }

    /// The threads, memory and callbacks with which the data are read.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }
}

pub(super) fn detrend(array: &DataArray, options: &DetrendOptions) -> Result<DataArray> {
    let Dated { array, axis, dim } = Dated::new(array)?;
    let (parts, mut phases) = ranked(&YearPart::fitting(own_cadence(&axis)).of_each(&axis));
    if axis.len() < 2 * parts.len() {
        log::warn!(
            "the steps do not cover the annual cycle twice, so it is not told apart from the trend"
        );
        phases.fill(0);
    }
    let years = axis.elapsed_years();
    let values = options
        .engine
        .apply(&[array.variable()], &CoreDims::new([&dim]), || {
            |series: &[&[f64]], level: &mut [f64]| {
                level.copy_from_slice(&crate::detrend(&years, series[0], &phases)?);
                if !options.keep_mean {
                    let valid = || level.iter().filter(|value| value.is_finite());
                    let mean = valid().sum::<f64>() / valid().count() as f64;
                    level.iter_mut().for_each(|value| *value -= mean);
                }
                Ok(())
            }
        })?;
    let mut result = array.with_variable(values.with_metadata_of(&array));
    forget_ranges(&mut result);
    if options.keep_mean {
        record(&mut result, "least-squares slope removed");
    } else {
        result = as_departure(result);
        record(&mut result, "least-squares line removed");
    }
    Ok(result.with_attr("long_name", format!("{}, detrended", label(&array))))
}
