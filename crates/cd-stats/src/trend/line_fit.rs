//! The least-squares line through a set of points.

use cd_array::{Result, bail};

use super::significance::{ROUNDING_NOISE, student_p_value};

/// The least-squares line y = intercept + slope · x, as `scipy.stats.linregress` gives it.
///
/// The slope is Sxy / Sxx and its standard error is √(Σe² / (n − 2) / Sxx), with sums about the
/// means and residuals e. The p-value takes the points to be independent, which those of a time
/// series seldom are: [`trend`](crate::trend) allows for that.
///
/// A point is left out if either of its values is NaN or infinite. Where `y` is constant but for
/// rounding, the slope and the correlation are 0 and the p-value is 1.
///
/// # Errors
///
/// `Mismatch` if the lengths differ, `TooShort` with fewer than three points, and
/// `InvalidArgument` if they all have the same `x`.
///
/// ```
/// let fit = cd_stats::line_fit(&[0.0, 1.0, 2.0], &[0.0, 2.0, 1.0])?;
/// assert_eq!((fit.slope(), fit.intercept()), (0.5, 0.5));
/// assert!((fit.r() - 0.5).abs() < 1e-12);
/// assert!((fit.p_value() - 2.0 / 3.0).abs() < 1e-12);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[doc(alias = "linregress", alias = "linefit")]
pub fn line_fit(x: &[f64], y: &[f64]) -> Result<LineFit> {
    if x.len() != y.len() {
        bail!(
            Mismatch,
            "a line needs as many x as y, not {} and {}",
            x.len(),
            y.len()
        );
    }
    let finite = |&(x, y): &(f64, f64)| x.is_finite() && y.is_finite();
    let (x, y): (Vec<f64>, Vec<f64>) = x
        .iter()
        .copied()
        .zip(y.iter().copied())
        .filter(finite)
        .unzip();
    if x.len() < 3 {
        bail!(
            TooShort,
            "a line and its error need 3 points with values, not {}",
            x.len()
        );
    }
    if x.iter().all(|&value| value == x[0]) {
        bail!(
            InvalidArgument,
            "a line has no slope where every x is {}",
            x[0]
        );
    }

    let (x, y) = (Centred::new(x), Centred::new(y));
    let points = || x.values.iter().zip(&y.values);
    let sxx: f64 = x.values.iter().map(|x| x * x).sum();
    let syy: f64 = y.values.iter().map(|y| y * y).sum();
    let sxy: f64 = points().map(|(x, y)| x * y).sum();
    let count = x.values.len() as f64;
    if syy <= count * ROUNDING_NOISE.powi(2) {
        return Ok(LineFit {
            slope: 0.0,
            intercept: y.mean,
            r: 0.0,
            p_value: 1.0,
            stderr: 0.0,
        });
    }
    let squares: f64 = points().map(|(x, y)| (y - sxy / sxx * x).powi(2)).sum();
    let slope = sxy / sxx * (y.unit / x.unit);
    let stderr = (squares / (count - 2.0) / sxx).sqrt() * (y.unit / x.unit);
    Ok(LineFit {
        slope,
        intercept: y.mean - slope * x.mean,
        r: (sxy / (sxx * syy).sqrt()).clamp(-1.0, 1.0),
        p_value: student_p_value(slope, stderr, count - 2.0),
        stderr,
    })
}

/// Values less their mean, in a unit near their size so that no square overflows or vanishes.
struct Centred {
    values: Vec<f64>,
    mean: f64,
    unit: f64,
}

impl Centred {
    fn new(mut values: Vec<f64>) -> Self {
        let unit = crate::lanes::unit_for(values.iter().fold(0.0, |most, v| v.abs().max(most)));
        let first = values[0] / unit;
        values
            .iter_mut()
            .for_each(|value| *value = *value / unit - first);
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        values.iter_mut().for_each(|value| *value -= mean);
        Self {
            values,
            mean: (first + mean) * unit,
            unit,
        }
    }
}

/// The result of [`line_fit`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineFit {
    slope: f64,
    intercept: f64,
    r: f64,
    p_value: f64,
    stderr: f64,
}

impl LineFit {
    /// The change of y per unit of x.
    pub fn slope(&self) -> f64 {
        self.slope
    }

    /// The line's value where x is 0.
    pub fn intercept(&self) -> f64 {
        self.intercept
    }

    /// Pearson's correlation of x and y.
    pub fn r(&self) -> f64 {
        self.r
    }

    /// The share of the variance of y that the line explains.
    pub fn r_squared(&self) -> f64 {
        self.r * self.r
    }

    /// The two-sided p-value of the slope, were the points independent.
    pub fn p_value(&self) -> f64 {
        self.p_value
    }

    /// The standard error of the slope, were the points independent.
    pub fn stderr(&self) -> f64 {
        self.stderr
    }
}
