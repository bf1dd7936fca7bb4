//! A curve fitted at every cell.

use std::sync::atomic::{AtomicUsize, Ordering};

use cd_array::{DataArray, Dataset, ErrorKind, Result, Variable, bail};
use cd_cf::Keys;
use cd_chunking::{CoreDims, Engine};

use super::metadata;
use crate::{Curve, curve_fit};

/// The options of [`Statistics::curve_fit`](crate::Statistics::curve_fit).
#[derive(Clone, Debug, Default)]
pub struct CurveOptions {
    pooled: Vec<String>,
    engine: Engine,
}

impl CurveOptions {
    /// The defaults: one fit for each position along the other dimensions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes one fit of all values along this dimension too, such as an ensemble's members.
    #[must_use]
    #[doc(alias = "reduce_dims")]
    pub fn pool(mut self, key: impl Into<String>) -> Self {
        self.pooled.push(key.into());
        self
    }

    /// The threads and the memory to use.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }
}

/// The parameters of a curve at every cell, along the text coordinate `parameter`.
#[derive(Clone, Debug)]
pub struct CurveFits {
    parameters: DataArray,
    stderr: DataArray,
    covariance: DataArray,
}

const PARAMETER: &str = "parameter";

impl CurveFits {
    pub(super) fn of(
        array: &DataArray,
        keys: &[&str],
        curve: &Curve,
        options: &CurveOptions,
    ) -> Result<Self> {
        curve.check()?;
        let mut dims: Vec<String> = Vec::new();
        for key in keys
            .iter()
            .copied()
            .chain(options.pooled.iter().map(String::as_str))
        {
            dims.extend(
                array
                    .dims_of(key)?
                    .into_iter()
                    .filter(|dim| !dims.contains(dim))
                    .collect::<Vec<_>>(),
            );
        }
        if dims.is_empty() {
            bail!(MissingAxis, "a curve needs a coordinate that varies");
        }
        let zeros = dims.iter().try_fold(Variable::scalar(0.0), |all, dim| {
            all.zip_with(
                &Variable::new([dim], vec![0.0; array.size(dim).unwrap_or(0)])?,
                |zero, _| zero,
            )
        })?;
        let spread = |key: &&str| {
            zeros
                .zip_with(array.require_coord(&array.coord_of(key)?)?, |_, label| {
                    label
                })?
                .to_vec::<f64>()
        };
        let coordinates = keys.iter().map(spread).collect::<Result<Vec<_>>>()?;
        let coordinates: Vec<&[f64]> = coordinates.iter().map(Vec::as_slice).collect();

        let (names, other) = (curve.names(), format!("other_{PARAMETER}"));
        let count = names.len();
        // Each parameter's row holds its covariances, and then its value.
        let core = CoreDims::new(&dims)
            .gives([(PARAMETER, count), (&other, count + 1)])
            .in_f64();
        let (fitted, failed) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let rows = options.engine.apply(&[array], &core, || {
            |inputs: &[&[f64]], output: &mut [f64]| {
                match curve_fit(&coordinates, inputs[0], curve) {
                    Ok(fit) => {
                        fitted.fetch_add(1, Ordering::Relaxed);
                        for (own, row) in output.chunks_mut(count + 1).enumerate() {
                            row.iter_mut()
                                .zip(fit.covariance().row(own))
                                .for_each(|(slot, &value)| *slot = value);
                            row[count] = fit.parameters()[own];
                        }
                    }
                    Err(error) if error.kind() == ErrorKind::TooShort => {}
                    Err(_) => _ = failed.fetch_add(1, Ordering::Relaxed),
                }
                Ok(())
            }
        })?;
        match (fitted.into_inner(), failed.into_inner()) {
            (0, 0) => bail!(
                TooShort,
                "no cell of `{}` has enough valid values for the curve",
                array.name()
            ),
            (0, _) => bail!(
                Unsupported,
                "the fit settles in no cell; give other first guesses or bounds"
            ),
            (_, 0) => {}
            (_, failed) => {
                log::warn!("the fit does not settle in {failed} cells, which are missing")
            }
        }

        let field = |name: &str, what: &str, values: Variable| {
            let long_name = format!("{what} of a curve fitted to {}", metadata::label(array));
            metadata::derived(
                array.with_variable(values.with_metadata_of(array)),
                name,
                &long_name,
                None,
            )
            .with_axis(PARAMETER, names.clone())
        };
        let variances = (0..count).map(|own| rows.isel(&other, own)?.isel(PARAMETER, own..own + 1));
        let stderr =
            Variable::concat(&variances.collect::<Result<Vec<_>>>()?, PARAMETER)?.map(f64::sqrt)?;
        Ok(Self {
            parameters: field("parameters", "Parameters", rows.isel(&other, count)?)?,
            stderr: field("stderr", "Standard errors of the parameters", stderr)?,
            covariance: field(
                "covariance",
                "Covariance of the parameters",
                rows.isel(&other, 0..count)?,
            )?
            .with_axis(&other, names.clone())?,
        })
    }

    /// The values that fit best.
    pub fn parameters(&self) -> &DataArray {
        &self.parameters
    }

    /// Their standard errors, for independent residuals.
    pub fn stderr(&self) -> &DataArray {
        &self.stderr
    }

    /// Their [covariance](crate::CurveFit::covariance), along `parameter` and `other_parameter`.
    pub fn covariance(&self) -> &DataArray {
        &self.covariance
    }

    /// All three, under the names of their methods.
    pub fn to_dataset(&self) -> Dataset {
        [&self.parameters, &self.stderr, &self.covariance]
            .into_iter()
            .cloned()
            .collect()
    }
}
