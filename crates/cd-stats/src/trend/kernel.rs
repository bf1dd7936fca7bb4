//! The trends of many cells that share one time axis.

use std::any::Any;
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

use cd_array::{Result, bail};
use pulp::{Arch, Simd, WithSimd};

use super::least_squares::{Design, Regression};
use super::ranks::Ranks;
use super::{TrendMethod, TrendOptions, sen};
use crate::lanes::LANES;
use crate::stl::{Caveats, Decomposer, Plan, series_weights};

/// The trend of one cell. Slopes are per year, and every float is NaN in a cell with too
/// few values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CellTrend {
    pub(crate) slope: f64,
    pub(crate) ols_slope: f64,
    pub(crate) stderr: f64,
    pub(crate) p_value: f64,
    pub(crate) n_effective: f64,
    pub(crate) n_valid: usize,
    /// See [`TrendFit::is_extrapolated`](super::TrendFit::is_extrapolated).
    pub(crate) extrapolated: bool,
}

#[derive(Debug)]
pub(super) enum Estimator {
    LeastSquares,
    Stl(Box<Plan>),
    Sen,
}

/// All that the cells of a map have in common, checked and computed once.
#[derive(Debug)]
pub(crate) struct TrendKernel {
    pub(super) design: Design,
    pub(super) estimator: Estimator,
    pub(super) arch: Arch,
    /// The weight of each step in the slope of a least-squares line.
    line_weights: Vec<f64>,
    /// Each caveat is reported once for a map, not once for a cell.
    told_of_thin_phases: AtomicBool,
    told_of_long_gaps: AtomicBool,
}

impl TrendKernel {
    /// `years` is the elapsed time of every slot of a regular axis; a `period` of 1 is no cycle.
    pub(crate) fn new(years: &[f64], period: usize, options: &TrendOptions) -> Result<Self> {
        options.check()?;
        let least = check_axis(years, period)?;
        let estimator = match options.given_method() {
            TrendMethod::Stl if period > 1 => Estimator::Stl(Box::new(Plan::new(
                options.stl_settings(period)?,
                years.len(),
            ))),
            TrendMethod::Stl | TrendMethod::Ols => Estimator::LeastSquares,
            TrendMethod::Sen if period > 1 => bail!(
                InvalidArgument,
                "Theil-Sen needs a series without a cycle, not one with a period of {period}; \
                 take annual means first"
            ),
            TrendMethod::Sen if years.len() > sen::MOST_STEPS => bail!(
                Limit,
                "Theil-Sen takes at most {} steps, not {}; take means over longer spans, or use ols",
                sen::MOST_STEPS,
                years.len()
            ),
            TrendMethod::Sen => Estimator::Sen,
        };
        let years: Vec<f64> = years.iter().map(|year| year - years[0]).collect();
        let line_weights = line_weights(&years);
        let contrast = match &estimator {
            Estimator::Stl(plan) if plan.settings.outer_passes == 0 => {
                series_weights(&line_weights, &plan.settings)
            }
            _ => vec![0.0; years.len()],
        };
        let least_valid = least.max(options.share_of(years.len()));
        Ok(Self {
            design: Design {
                years,
                period,
                least_valid,
                contrast,
            },
            estimator,
            arch: Arch::new(),
            line_weights,
            told_of_thin_phases: AtomicBool::new(false),
            told_of_long_gaps: AtomicBool::new(false),
        })
    }

    /// The trend of each cell of a block that is laid out as `values[step * cells + cell]`.
    ///
    /// A cell's result does not depend on the other cells, to the last bit.
    pub(crate) fn fit_cells(&self, values: &[f64], cells: usize) -> Vec<CellTrend> {
        assert_eq!(
            values.len(),
            self.design.years.len() * cells,
            "a block holds whole cells"
        );
        self.arch.dispatch(FitCells {
            kernel: self,
            values,
            cells,
        })
    }

    fn fit_with<S: Simd>(
        &self,
        scratch: &mut Scratch<S>,
        values: &[f64],
        cells: usize,
    ) -> Vec<CellTrend> {
        let design = &self.design;
        let mut trends = Vec::with_capacity(cells);
        let (mut complete, mut with_gaps) = (Vec::new(), Vec::new());
        for first in (0..cells).step_by(LANES) {
            for (cell, sums) in
                (first..cells).zip(scratch.regression.sums(design, values, cells, first))
            {
                let mut trend = sums.trend(design);
                match &self.estimator {
                    _ if sums.count < design.least_valid || sums.is_flat() => {}
                    Estimator::LeastSquares => {}
                    Estimator::Stl(_) if sums.count < design.years.len() => with_gaps.push(cell),
                    Estimator::Stl(plan) if plan.settings.outer_passes > 0 => complete.push(cell),
                    Estimator::Stl(_) => trend.slope = sums.contrast(),
                    Estimator::Sen => {
                        let own: Vec<f64> = values[cell..].iter().step_by(cells).copied().collect();
                        let fit = sen::fit(&design.years, &own, &mut scratch.pairs);
                        (trend.slope, trend.stderr) = (fit.slope, fit.stderr);
                        (trend.p_value, trend.n_effective) = (fit.p_value, fit.n_effective);
                    }
                }
                trends.push(trend);
            }
        }
        if let Estimator::Stl(plan) = &self.estimator {
            for group in complete.chunks(LANES).chain(with_gaps.chunks(LANES)) {
                let caveats = scratch.decomposer.decompose(plan, values, cells, group);
                let slopes = scratch.decomposer.trend_contrast(plan, &self.line_weights);
                for (lane, &cell) in group.iter().enumerate() {
                    trends[cell].slope = slopes[lane];
                    trends[cell].extrapolated = caveats[lane].long_gaps;
                    self.report(caveats[lane]);
                }
            }
        }
        trends
    }

    fn report(&self, caveats: Caveats) {
        let is_news = |holds: bool, told: &AtomicBool| holds && !told.swap(true, Ordering::Relaxed);
        Caveats {
            thin_phases: is_news(caveats.thin_phases, &self.told_of_thin_phases),
            long_gaps: is_news(caveats.long_gaps, &self.told_of_long_gaps),
        }
        .report();
    }
}

/// The buffers of one thread. They outlive a block, because fresh ones would fault in every page.
struct Scratch<S> {
    regression: Regression<S>,
    decomposer: Decomposer<S>,
    pairs: Ranks,
}

thread_local! {
    static SCRATCH: Cell<Option<Box<dyn Any>>> = const { Cell::new(None) };
}

struct FitCells<'a> {
    kernel: &'a TrendKernel,
    values: &'a [f64],
    cells: usize,
}

impl WithSimd for FitCells<'_> {
    type Output = Vec<CellTrend>;

    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let kept = SCRATCH.take().and_then(|scratch| scratch.downcast().ok());
        let mut scratch = kept.unwrap_or_else(|| {
            Box::new(Scratch {
                regression: Regression::new(simd),
                decomposer: Decomposer::new(simd),
                pairs: Ranks::default(),
            })
        });
        let trends = self.kernel.fit_with(&mut scratch, self.values, self.cells);
        SCRATCH.set(Some(scratch));
        trends
    }
}

/// (x − mean) / Σ(x − mean)² for each of `years`.
fn line_weights(years: &[f64]) -> Vec<f64> {
    let mean = years.iter().sum::<f64>() / years.len() as f64;
    let squares: f64 = years.iter().map(|year| (year - mean).powi(2)).sum();
    years.iter().map(|year| (year - mean) / squares).collect()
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
