//! A line, or the decay of red noise, fitted at every cell.

use cd_array::{DataArray, Dataset, ErrorKind, Result, Variable, bail};
use cd_chunking::CoreDims;

use super::VariabilityOptions;
use super::labels::{named, over, product, units};
use super::lagged::within;
use super::steps::{Along, LAG, Measure, Steps};
use crate::labelled::metadata::mark_difference;
use crate::{autocorrelation, line_fit, red_noise_fit};

/// The dimension along which a kernel gives its numbers. No file can hold this name.
const PART: &str = "/part";

/// The result of [`Variability::red_noise_fit`](crate::Variability::red_noise_fit).
#[derive(Clone, Debug)]
pub struct RedNoiseFits {
    timescale: DataArray,
    stderr: DataArray,
    fitted: DataArray,
}

impl RedNoiseFits {
    pub(super) fn of(
        array: &DataArray,
        max_lag: usize,
        options: &VariabilityOptions,
    ) -> Result<Self> {
        let steps = Steps::of(array, options.key()?)?;
        let lags = within(&steps, &mut (0..=max_lag).map(|lag| lag as isize))?;
        let dims = [steps.even.dim.clone()];
        let core = CoreDims::new(&dims).gives([(PART, 2)]).in_f64();
        let parts = options.engine.apply(&[array], &core, || {
            |series: &[&[f64]], output: &mut [f64]| {
                let r = autocorrelation(&steps.spread(series[0]), lags.iter().copied())?;
                let fit = red_noise_fit(&r, steps.step)?;
                output.copy_from_slice(&[fit.timescale(), fit.stderr()]);
                Ok(())
            }
        })?;
        let (timescale, lag) = (parts.isel(PART, 0)?, steps.lag_coordinate(&lags)?);
        let fitted = lag
            .variable()
            .zip_with(&timescale.unread(), |lag, timescale| {
                (-lag / timescale).exp()
            })?;
        let field = |values, name, what, units| {
            over(array, &dims, values).map(|own| named(own, name, what, Some(units)))
        };
        Ok(Self {
            timescale: field(timescale, "timescale", "E-folding scale", &steps.units)?,
            stderr: field(
                parts.isel(PART, 1)?,
                "stderr",
                "Standard error of the e-folding scale",
                &steps.units,
            )?,
            fitted: field(fitted, "fitted", "Red-noise autocorrelation", "1")?
                .with_coord(LAG, lag)?,
        })
    }

    /// The e-folding scale, in the units of the lags. It is missing where nothing decays.
    pub fn timescale(&self) -> &DataArray {
        &self.timescale
    }

    /// Its [standard error](crate::RedNoiseFit::stderr).
    pub fn stderr(&self) -> &DataArray {
        &self.stderr
    }

    /// The fitted autocorrelation, along `lag`.
    pub fn fitted(&self) -> &DataArray {
        &self.fitted
    }

    /// All three, under the names of their methods.
    pub fn to_dataset(&self) -> Dataset {
        [&self.timescale, &self.stderr, &self.fitted]
            .into_iter()
            .cloned()
            .collect()
    }
}

/// The result of [`Variability::line_fit`](crate::Variability::line_fit): a [`LineFit`](crate::LineFit) for every cell.
#[derive(Clone, Debug)]
pub struct LineFits {
    slope: DataArray,
    intercept: DataArray,
    r: DataArray,
    p_value: DataArray,
    stderr: DataArray,
    line: DataArray,
}

impl LineFits {
    pub(super) fn of(array: &DataArray, options: &VariabilityOptions) -> Result<Self> {
        let Along { dim, measure } = Along::of(array, options.key()?)?;
        let (x, per) = match measure {
            Measure::Numbers { values, units } => (values, units),
            Measure::Dates(axis) => {
                let years = axis.elapsed_years();
                let earliest = years.iter().copied().fold(0.0, f64::min);
                (
                    years.iter().map(|year| year - earliest).collect(),
                    "year".to_owned(),
                )
            }
        };
        if x.len() < 3 {
            bail!(
                TooShort,
                "a line and its error need 3 values along `{dim}`, not {}",
                x.len()
            );
        }
        let dims = [dim];
        let core = CoreDims::new(&dims).gives([(PART, 5)]).in_f64();
        let parts = options.engine.apply(&[array], &core, || {
            |series: &[&[f64]], output: &mut [f64]| {
                match line_fit(&x, series[0]) {
                    Ok(fit) => output.copy_from_slice(&[
                        fit.slope(),
                        fit.intercept(),
                        fit.r(),
                        fit.p_value(),
                        fit.stderr(),
                    ]),
                    Err(error) if error.kind() == ErrorKind::TooShort => {}
                    Err(error) => return Err(error),
                }
                Ok(())
            }
        })?;
        let field = |part: usize, name, what, units| {
            over(array, &dims, parts.isel(PART, part)?).map(|own| named(own, name, what, units))
        };
        let rate = product(units(array), Some(&per), -1);
        let mut slope = field(0, "slope", "Slope", rate.as_deref())?;
        let mut intercept = field(1, "intercept", "Intercept", units(array))?;
        let mut stderr = field(4, "stderr", "Standard error of the slope", rate.as_deref())?;
        mark_difference(&mut slope, units(array));
        mark_difference(&mut stderr, units(array));
        let line = Variable::new(&dims, x.clone())?
            .zip_with(&slope.unread(), |x, slope| x * slope)?
            .zip_with(&intercept, |rise, intercept| intercept + rise)?
            .transpose(array.dims())?;
        let mut line = named(
            array.with_variable(line.with_metadata_of(array)),
            "line",
            "Linear fit",
            units(array),
        );
        if let Some(kind) = array.attrs().text("units_metadata") {
            line.attrs_mut().set("units_metadata", kind);
            intercept.attrs_mut().set("units_metadata", kind);
        }
        Ok(Self {
            slope,
            intercept,
            r: field(2, "r", "Correlation with the coordinate", Some("1"))?,
            p_value: field(3, "p_value", "P-value of the slope", Some("1"))?,
            stderr,
            line,
        })
    }

    /// The change per unit of the coordinate, or per year.
    pub fn slope(&self) -> &DataArray {
        &self.slope
    }

    /// The line's value where the coordinate is 0, or at the earliest date.
    pub fn intercept(&self) -> &DataArray {
        &self.intercept
    }

    /// Pearson's correlation with the coordinate.
    pub fn r(&self) -> &DataArray {
        &self.r
    }

    /// The two-sided p-value of the slope, were the points independent.
    pub fn p_value(&self) -> &DataArray {
        &self.p_value
    }

    /// The standard error of the slope, were the points independent.
    pub fn stderr(&self) -> &DataArray {
        &self.stderr
    }

    /// The line at every position, computed as it is read.
    pub fn line(&self) -> &DataArray {
        &self.line
    }

    /// All but the line, under the names of their methods.
    pub fn to_dataset(&self) -> Dataset {
        [
            &self.slope,
            &self.intercept,
            &self.r,
            &self.p_value,
            &self.stderr,
        ]
        .into_iter()
        .cloned()
        .collect()
    }
}
