//! The trends of many cells that share one time axis.

use cd_array::{Result, bail};

use super::significance::{ROUNDING_NOISE, independent_share, student_p_value};
use super::{Method, TrendOptions, line_fit, sen};
use crate::stl::{Settings, plain};

/// The trend of one cell. Slopes are per year, and all but `n_valid` are NaN in a cell with too
/// few values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CellTrend {
    pub(crate) slope: f64,
    pub(crate) ols_slope: f64,
    pub(crate) stderr: f64,
    pub(crate) p_value: f64,
    pub(crate) n_effective: f64,
    pub(crate) n_valid: usize,
}

#[derive(Debug)]
pub(super) enum Estimator {
    LeastSquares,
    Stl(Settings),
    Sen,
}

/// All that the cells of a map have in common, checked and computed once.
#[derive(Debug)]
pub(crate) struct TrendKernel {
    years: Vec<f64>,
    period: usize,
    pub(super) least_valid: usize,
    pub(super) estimator: Estimator,
}

impl TrendKernel {
    /// `years` is the elapsed time of every slot of a regular axis; a `period` of 1 is no cycle.
    pub(crate) fn new(years: &[f64], period: usize, options: &TrendOptions) -> Result<Self> {
        options.check()?;
        let least = check_axis(years, period)?;
        let estimator = match options.given_method() {
            Method::Stl if period > 1 => Estimator::Stl(options.stl_settings(period)?),
            Method::Stl | Method::Ols => Estimator::LeastSquares,
            Method::Sen if period > 1 => bail!(
                InvalidArgument,
                "Theil-Sen needs a series without a cycle, not one with a period of {period}; \
                 take annual means first"
            ),
            Method::Sen if years.len() > sen::MOST_STEPS => bail!(
                Limit,
                "Theil-Sen takes at most {} steps, not {}; take means over longer spans, or use ols",
                sen::MOST_STEPS,
                years.len()
            ),
            Method::Sen => Estimator::Sen,
        };
        let least_valid = least.max(options.share_of(years.len()));
        Ok(Self {
            years: years.to_vec(),
            period,
            least_valid,
            estimator,
        })
    }

    /// The trend of each cell of a block that is laid out as `values[step * cells + cell]`.
    pub(crate) fn fit_cells(&self, values: &[f64], cells: usize) -> Vec<CellTrend> {
        let column = |cell| {
            values[cell..]
                .iter()
                .step_by(cells)
                .copied()
                .collect::<Vec<f64>>()
        };
        (0..cells).map(|cell| self.fit(&column(cell))).collect()
    }

    fn fit(&self, values: &[f64]) -> CellTrend {
        let valid = || (0..values.len()).filter(|&i| values[i].is_finite());
        let n_valid = valid().count();
        let nan = f64::NAN;
        let mut cell = CellTrend {
            slope: nan,
            ols_slope: nan,
            stderr: nan,
            p_value: nan,
            n_effective: nan,
            n_valid,
        };
        if n_valid < self.least_valid {
            return cell;
        }
        let centred = |series: &[f64]| {
            let mut sums = vec![(0.0, 0.0); self.period];
            for i in valid() {
                sums[i % self.period].0 += series[i];
                sums[i % self.period].1 += 1.0;
            }
            let mut centred = vec![0.0; series.len()];
            valid().for_each(|i| {
                centred[i] = series[i] - sums[i % self.period].0 / sums[i % self.period].1
            });
            centred
        };
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (x, y) = (centred(&self.years), centred(values));
        let free = (n_valid - self.period + 1) as f64;
        let largest = valid().map(|i| values[i].abs()).fold(0.0, f64::max);
        if dot(&y, &y) <= n_valid as f64 * (ROUNDING_NOISE * largest).powi(2) {
            return CellTrend {
                slope: 0.0,
                ols_slope: 0.0,
                stderr: 0.0,
                p_value: 1.0,
                n_effective: free,
                n_valid,
            };
        }
        cell.ols_slope = dot(&x, &y) / dot(&x, &x);
        let e: Vec<f64> = x
            .iter()
            .zip(&y)
            .map(|(x, y)| y - cell.ols_slope * x)
            .collect();
        cell.n_effective = free * independent_share(dot(&e, &e[1..]), dot(&e, &e));
        let freedom = (cell.n_effective - 2.0).max(1.0);
        cell.stderr = (dot(&e, &e) / freedom / dot(&x, &x)).sqrt();
        cell.p_value = student_p_value(cell.ols_slope, cell.stderr, freedom);
        match &self.estimator {
            Estimator::LeastSquares => cell.slope = cell.ols_slope,
            Estimator::Stl(settings) => {
                let trend = plain::decompose(values, settings).trend;
                cell.slope = line_fit(&self.years, &trend).map_or(nan, |fit| fit.slope());
            }
            Estimator::Sen => {
                let fit = sen::fit(&self.years, values, &mut Vec::new());
                (cell.slope, cell.stderr) = (fit.slope, fit.stderr);
                (cell.p_value, cell.n_effective) = (fit.p_value, fit.n_effective);
            }
        }
        cell
    }
}

/// Returns the fewest values that give a trend with this period.
fn check_axis(years: &[f64], period: usize) -> Result<usize> {
    if period == 0 {
        bail!(
            InvalidArgument,
            "the period must be 1 (no cycle) or more steps, not 0"
        );
    }
    let (least, steps) = (period.saturating_mul(2).max(3), years.len());
    if steps < least && period == 1 {
        bail!(
            TooShort,
            "a trend needs {least} steps, but the series has {steps}"
        );
    } else if steps < least {
        bail!(
            TooShort,
            "a trend needs two full periods, which is {least} steps, but the series has {steps}"
        );
    }
    let ascends = |[a, b]: &[f64; 2]| a.is_finite() && b.is_finite() && a < b;
    if let Some([a, b]) = years.array_windows().find(|pair| !ascends(pair)) {
        bail!(
            InvalidArgument,
            "times must be finite and ascend, but {b} follows {a}"
        );
    }
    Ok(least)
}
