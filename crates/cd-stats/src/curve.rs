//! Non-linear least squares, by Levenberg and Marquardt's method with bounds (MPFIT).

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use cd_array::{Result, bail};
use ndarray::Array2;
use rmpfit::{MPConfig, MPError, MPFitter, MPMaxFev, MPPar, MPResult, MPSuccess};

const MOST_ITERATIONS: usize = 1000;

/// A parameter of a [`Curve`].
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    name: String,
    start: Option<f64>,
    bounds: RangeInclusive<f64>,
}

impl Parameter {
    /// A parameter without bounds.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            start: None,
            bounds: f64::NEG_INFINITY..=f64::INFINITY,
        }
    }

    /// The first guess. By default it is 1, or else 1 inside a single bound, or halfway between two.
    #[must_use]
    pub fn start(self, start: f64) -> Self {
        Self {
            start: Some(start),
            ..self
        }
    }

    /// The values that it may take. Either end may be infinite, and equal ends hold it fixed.
    #[must_use]
    pub fn bounds(self, bounds: RangeInclusive<f64>) -> Self {
        Self { bounds, ..self }
    }

    fn first_guess(&self) -> f64 {
        let (&low, &high) = (self.bounds.start(), self.bounds.end());
        self.start
            .unwrap_or(match (low.is_finite(), high.is_finite()) {
                (true, true) => low.midpoint(high),
                (true, false) => low + 1.0,
                (false, true) => high - 1.0,
                (false, false) => 1.0,
            })
    }

    fn limits(&self) -> MPPar {
        let (&low, &high) = (self.bounds.start(), self.bounds.end());
        match low == high {
            true => MPPar {
                fixed: true,
                ..MPPar::new()
            },
            false => MPPar {
                limited_low: low.is_finite(),
                limited_up: high.is_finite(),
                limit_low: low,
                limit_up: high,
                ..MPPar::new()
            },
        }
    }
}

type Function = dyn Fn(&[f64], &[f64]) -> f64 + Send + Sync;

/// A function to fit, with its parameters.
#[derive(Clone)]
pub struct Curve {
    function: Arc<Function>,
    parameters: Vec<Parameter>,
}

impl fmt::Debug for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Curve").field(&self.parameters).finish()
    }
}

impl Curve {
    /// `function` takes the coordinates of one point, and then the values of `parameters`.
    pub fn new(
        parameters: impl IntoIterator<Item = Parameter>,
        function: impl Fn(&[f64], &[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self {
            function: Arc::new(function),
            parameters: parameters.into_iter().collect(),
        }
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.parameters
            .iter()
            .map(|parameter| parameter.name.clone())
            .collect()
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self
            .parameters
            .iter()
            .all(|parameter| parameter.limits().fixed)
        {
            bail!(
                InvalidArgument,
                "a curve needs a parameter that is free to vary"
            );
        }
        let unsound = |own: &&Parameter| {
            !own.first_guess().is_finite() || !own.bounds.contains(&own.first_guess())
        };
        if let Some(own) = self.parameters.iter().find(unsound) {
            bail!(
                InvalidArgument,
                "`{}` starts at {}, which is not within {:?}",
                own.name,
                own.first_guess(),
                own.bounds
            );
        }
        Ok(())
    }
}

/// The result of [`curve_fit`], in the order of the curve's parameters.
#[derive(Clone, Debug)]
pub struct CurveFit {
    parameters: Vec<f64>,
    covariance: Array2<f64>,
    n_valid: usize,
}

impl CurveFit {
    /// The values that fit best.
    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// Their covariance, scaled by the variance of the residuals, which are taken as independent.
    ///
    /// It is missing for a parameter that is fixed, lies on a bound, or is not determined by the data.
    pub fn covariance(&self) -> &Array2<f64> {
        &self.covariance
    }

    /// The number of points that were fitted.
    pub fn n_valid(&self) -> usize {
        self.n_valid
    }
}

struct Problem<'a> {
    curve: &'a Curve,
    /// For each point, its coordinates and then its value.
    points: Vec<f64>,
    width: usize,
    limits: Vec<MPPar>,
    config: MPConfig,
}

impl MPFitter for Problem<'_> {
    fn eval(&mut self, parameters: &[f64], residuals: &mut [f64]) -> MPResult<()> {
        for (residual, point) in residuals.iter_mut().zip(self.points.chunks(self.width + 1)) {
            *residual = point[self.width] - (self.curve.function)(&point[..self.width], parameters);
        }
        Ok(())
    }

    fn number_of_points(&self) -> usize {
        self.points.len() / (self.width + 1)
    }

    fn config(&self) -> &MPConfig {
        &self.config
    }

    fn parameters(&self) -> &[MPPar] {
        &self.limits
    }
}

/// Fits `curve` to `values` by least squares. `coordinates` holds one slice for each variable of
/// the function. Points with a missing value or coordinate are left out.
///
/// Fails with `TooShort` for fewer points than free parameters, and with `Unsupported` if the search
/// does not settle or meets a value that is not finite. It finds the minimum nearest the first guess.
///
/// ```
/// use cd_stats::{Curve, Parameter, curve_fit};
///
/// let halving = Parameter::new("halving").bounds(0.1..=10.0);
/// let decay = Curve::new([Parameter::new("size"), halving], |t, p| p[0] * 0.5_f64.powf(t[0] / p[1]));
/// let fit = curve_fit(&[&[0.0, 2.0, 4.0, 6.0]], &[8.0, 4.0, f64::NAN, 1.0], &decay)?;
/// assert!((fit.parameters()[1] - 2.0).abs() < 1e-8);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn curve_fit(coordinates: &[&[f64]], values: &[f64], curve: &Curve) -> Result<CurveFit> {
    curve.check()?;
    if let Some(other) = coordinates.iter().find(|own| own.len() != values.len()) {
        bail!(
            Mismatch,
            "a coordinate has {} values for {} points",
            other.len(),
            values.len()
        );
    }
    let point = |place: usize| {
        coordinates
            .iter()
            .chain([&values])
            .map(move |own| own[place])
    };
    let valid = (0..values.len()).filter(|&place| point(place).all(f64::is_finite));
    let mut problem = Problem {
        curve,
        points: valid.flat_map(point).collect(),
        width: coordinates.len(),
        limits: curve.parameters.iter().map(Parameter::limits).collect(),
        config: MPConfig {
            max_iter: MOST_ITERATIONS,
            max_fev: MPMaxFev::Limited(MOST_ITERATIONS * (curve.parameters.len() + 2)),
            ..MPConfig::new()
        },
    };
    let n_valid = problem.number_of_points();
    let mut parameters: Vec<f64> = curve
        .parameters
        .iter()
        .map(Parameter::first_guess)
        .collect();
    let status = match problem.mpfit(&mut parameters) {
        Ok(status) if status.success != MPSuccess::MaxIter && status.best_norm.is_finite() => {
            status
        }
        Err(MPError::Empty | MPError::DoF) => bail!(
            TooShort,
            "{n_valid} valid points are too few for the curve's parameters"
        ),
        _ => bail!(
            Unsupported,
            "the fit does not settle on finite values; give other first guesses or bounds"
        ),
    };
    let (count, freedom) = (parameters.len(), n_valid.saturating_sub(status.n_free));
    let variance = if freedom > 0 {
        status.best_norm / freedom as f64
    } else {
        f64::NAN
    };
    let is_free = |own: usize| {
        let bounds = &curve.parameters[own].bounds;
        status.covar[own * count + own] > 0.0
            && ![bounds.start(), bounds.end()].contains(&&parameters[own])
    };
    let covariance = Array2::from_shape_fn((count, count), |(i, j)| {
        if is_free(i) && is_free(j) {
            variance * status.covar[i * count + j]
        } else {
            f64::NAN
        }
    });
    Ok(CurveFit {
        parameters,
        covariance,
        n_valid,
    })
}
