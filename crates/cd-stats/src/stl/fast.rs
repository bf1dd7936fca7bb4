//! STL of several series at once, one in each lane.

use std::ops::Range;

use pulp::Simd;

use super::coverage::{Caveats, bridge, kept_phases};
use super::layout::{Layout, data_rows};
use super::loess::{FAR, NEAR};
use super::median::medians;
use super::smoothing::Smoothing;
use super::{Components, ROUNDING_SCALE, Settings};
use crate::lanes::{LANES, Lanes, unit_for, vectorized};

/// What the decompositions of all series of one length have in common.
#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) settings: Settings,
    rows: Range<usize>,
    seasonal: Layout,
    low_pass: Layout,
    trend: Layout,
}

impl Plan {
    /// `steps` are two periods or more.
    pub(crate) fn new(settings: Settings, steps: usize) -> Self {
        let rows = data_rows(steps, settings.period);
        Self {
            seasonal: Layout::new(settings.seasonal, rows.clone(), settings.period),
            low_pass: Layout::new(settings.low_pass, rows.clone(), 1),
            trend: Layout::new(settings.trend, rows.clone(), 1),
            settings,
            rows,
        }
    }

    /// The rows of the data, and of one more cycle at either end.
    fn extended_rows(&self) -> Range<usize> {
        self.rows.start - self.settings.period..self.rows.end + self.settings.period
    }
}

/// What is known of the series in one lane.
#[derive(Default)]
struct Series {
    /// The lane holds (value − `mean`) / `unit`, which keeps rounding small.
    mean: f64,
    unit: f64,
    /// The largest magnitude of a value, in `unit`.
    largest: f64,
    count: usize,
    /// Which phases take part; empty if all do.
    kept: Vec<bool>,
}

/// The buffers of a decomposition, which serve one group of series after another.
pub(crate) struct Decomposer<S> {
    simd: S,
    series: [Series; LANES],
    /// Zero at gaps.
    values: Vec<Lanes<S>>,
    /// 1 at values that take part, else 0.
    valid: Vec<Lanes<S>>,
    weights: Vec<Lanes<S>>,
    /// What the next stage reads. Its margins stay zero.
    input: Vec<Lanes<S>>,
    /// The smoothed cycles, and after the low-pass filter the seasonal component.
    seasonal: Vec<Lanes<S>>,
    /// The trend component, and in the middle of a pass the running means of the cycles.
    trend: Vec<Lanes<S>>,
    seasonal_smoothing: Smoothing<S>,
    low_pass_smoothing: Smoothing<S>,
    trend_smoothing: Smoothing<S>,
}

impl<S: Simd> Decomposer<S> {
    pub(crate) fn new(simd: S) -> Self {
        Self {
            simd,
            series: Default::default(),
            values: Vec::new(),
            valid: Vec::new(),
            weights: Vec::new(),
            input: Vec::new(),
            seasonal: Vec::new(),
            trend: Vec::new(),
            seasonal_smoothing: Smoothing::new(simd),
            low_pass_smoothing: Smoothing::new(simd),
            trend_smoothing: Smoothing::new(simd),
        }
    }

    /// Decomposes the `chosen` cells of `block[step * cells + cell]`: one to [`LANES`] of them, each
    /// with two periods of valid values.
    ///
    /// Gaps in one lane put all lanes on a slower path that rounds differently, so cells with and
    /// without gaps belong in separate calls.
    pub(crate) fn decompose(
        &mut self,
        plan: &Plan,
        block: &[f64],
        cells: usize,
        chosen: &[usize],
    ) -> [Caveats; LANES] {
        self.load(plan, block, cells, chosen);
        let gaps = self
            .series
            .iter()
            .any(|series| series.count < plan.rows.len());
        let remote_cycle = self
            .seasonal_smoothing
            .fit_windows(&plan.seasonal, &self.valid, gaps);
        let remote_step = self
            .trend_smoothing
            .fit_windows(&plan.trend, &self.valid, gaps);

        self.input[plan.rows.clone()].fill(Lanes::splat(self.simd, 1.0));
        self.low_pass_smoothing
            .fit_windows(&plan.low_pass, &self.input, false);
        self.low_pass_smoothing.weigh(&plan.low_pass, &self.input);

        let mut typical = None;
        for outer in 0..=plan.settings.outer_passes {
            if outer > 0 {
                typical = Some(self.reweigh(plan, typical));
            }
            self.seasonal_smoothing.weigh(&plan.seasonal, &self.weights);
            self.trend_smoothing.weigh(&plan.trend, &self.weights);
            for _ in 0..plan.settings.inner_passes {
                self.smooth_cycles(plan);
                self.average_cycles(plan);
                self.remove_low_frequencies(plan);
                self.smooth_trend(plan);
            }
        }
        std::array::from_fn(|lane| Caveats {
            thin_phases: !self.series[lane].kept.is_empty(),
            long_gaps: remote_cycle[lane] || remote_step[lane],
        })
    }

    /// Σ `factors` · trend component in each lane, for factors that sum to zero.
    pub(crate) fn trend_contrast(&self, plan: &Plan, factors: &[f64]) -> [f64; LANES] {
        let sums = vectorized!(self.simd, {
            let mut sums = Lanes::splat(self.simd, 0.0);
            for (trend, &factor) in self.trend[plan.rows.clone()].iter().zip(factors) {
                sums = trend.mul_add(Lanes::splat(self.simd, factor), sums);
            }
            sums.each
        });
        std::array::from_fn(|lane| sums[lane] * self.series[lane].unit)
    }

    pub(crate) fn components(&self, plan: &Plan, lane: usize) -> Components {
        let Series {
            mean,
            unit,
            ref kept,
            ..
        } = self.series[lane];
        let own = |buffer: &[Lanes<S>], scale: f64, offset: f64| -> Vec<f64> {
            buffer[plan.rows.clone()]
                .iter()
                .map(|row| row.each[lane] * scale + offset)
                .collect()
        };
        let mut seasonal = own(&self.seasonal, unit, 0.0);
        for (value, _) in seasonal
            .iter_mut()
            .zip(kept.iter().cycle())
            .filter(|(_, kept)| !**kept)
        {
            *value = f64::NAN;
        }
        Components {
            trend: own(&self.trend, unit, mean),
            seasonal,
            weights: own(&self.weights, 1.0, 0.0),
        }
    }

    fn load(&mut self, plan: &Plan, block: &[f64], cells: usize, chosen: &[usize]) {
        let (simd, rows) = (self.simd, plan.rows.clone());
        for buffer in [
            &mut self.values,
            &mut self.valid,
            &mut self.input,
            &mut self.seasonal,
            &mut self.trend,
        ] {
            buffer.clear();
            buffer.resize(rows.end + rows.start, Lanes::splat(simd, 0.0));
        }
        let (values, valid) = (&mut self.values[rows.clone()], &mut self.valid[rows]);
        // Spare lanes repeat the last cell, so that they need no care of their own.
        let chosen: [usize; LANES] = std::array::from_fn(|lane| chosen[lane.min(chosen.len() - 1)]);
        let mut complete = [true; LANES];
        for (row, step) in values.iter_mut().zip(block.chunks_exact(cells)) {
            for lane in 0..LANES {
                row.each[lane] = step[chosen[lane]];
                complete[lane] &= row.each[lane].is_finite();
            }
        }
        for (lane, series) in self.series.iter_mut().enumerate() {
            series.kept.clear();
            if complete[lane] {
                continue;
            }
            let kept = kept_phases(&plan.settings, values.len(), |step| {
                values[step].each[lane].is_finite()
            });
            if kept.contains(&false) {
                for (row, _) in values
                    .iter_mut()
                    .zip(kept.iter().cycle())
                    .filter(|(_, kept)| !**kept)
                {
                    row.each[lane] = f64::NAN;
                }
                series.kept = kept;
            }
        }
        vectorized!(simd, {
            let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
            let (mut count, mut largest, mut sum) = (zero, zero, zero);
            for (value, valid) in values.iter_mut().zip(valid.iter_mut()) {
                (*valid, *value) = (value.if_finite(one, zero), value.if_finite(*value, zero));
                count += *valid;
                largest = largest.max(value.abs());
            }
            let unit = Lanes::new(simd, largest.each.map(unit_for));
            let scale = one / unit;
            for value in values.iter() {
                sum += *value * scale;
            }
            let mean = sum / count;
            for (value, &valid) in values.iter_mut().zip(valid.iter()) {
                *value = (*value * scale - mean) * valid;
            }
            for (lane, series) in self.series.iter_mut().enumerate() {
                series.unit = unit.each[lane];
                series.mean = mean.each[lane] * series.unit;
                series.largest = largest.each[lane] / series.unit;
                series.count = count.each[lane] as usize;
            }
        });
        self.weights.clone_from(&self.valid);
    }

    /// Smooths each phase of the detrended series.
    fn smooth_cycles(&mut self, plan: &Plan) {
        let rows = || plan.rows.clone();
        vectorized!(self.simd, {
            let known = self.values[rows()]
                .iter()
                .zip(&self.weights[rows()])
                .zip(&self.trend[rows()]);
            for (input, ((&value, &weight), &trend)) in self.input[rows()].iter_mut().zip(known) {
                *input = weight * (value - trend);
            }
        });
        let (smoothing, layout) = (&self.seasonal_smoothing, &plan.seasonal);
        let detrended =
            |row: usize, lane: usize| self.values[row].each[lane] - self.trend[row].each[lane];
        smoothing.fit(layout, &self.input, &mut self.seasonal);
        smoothing.mend(layout, &self.valid, detrended, &mut self.seasonal);
        smoothing.interpolate(layout, &mut self.seasonal);
        for (lane, series) in self.series.iter().enumerate() {
            bridge(
                &series.kept,
                &mut self.seasonal[plan.extended_rows()],
                |row| &mut row.each[lane],
            );
        }
    }

    /// Takes running means of the cycles over a period, a period again, and three steps.
    fn average_cycles(&mut self, plan: &Plan) {
        let (simd, period) = (self.simd, plan.settings.period);
        let (cycles, means) = (
            &self.seasonal[plan.extended_rows()],
            &mut self.trend[plan.rows.clone()],
        );
        vectorized!(simd, {
            // `twice` is a running sum of running sums: `entering` joins it and `leaving` drops out.
            let (mut leaving, mut twice) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.0));
            for &value in &cycles[..period] {
                leaving += value;
            }
            let mut entering = leaving;
            for i in 0..period {
                twice += entering;
                entering += cycles[i + period] - cycles[i];
            }
            let mut older = twice;
            let mut old = older + (entering - leaving);
            let scale = Lanes::splat(simd, 1.0 / (3.0 * period as f64 * period as f64));
            let points = cycles
                .iter()
                .zip(&cycles[period..])
                .zip(&cycles[2 * period..]);
            for (mean, ((&first, &second), &third)) in means.iter_mut().zip(points) {
                leaving += second - first;
                entering += third - second;
                let new = old + (entering - leaving);
                *mean = (older + old + new) * scale;
                (older, old) = (old, new);
            }
        });
    }

    /// Smooths the running means to give the low frequencies of the cycles, and takes those out.
    /// Leaves the weighted series less the seasonal component as the next input.
    fn remove_low_frequencies(&mut self, plan: &Plan) {
        let (smoothing, layout, len) = (&self.low_pass_smoothing, &plan.low_pass, self.input.len());
        let (values, weights) = (&self.values[..len], &self.weights[..len]);
        let (seasonal, input) = (&mut self.seasonal[..len], &mut self.input[..len]);
        if layout.jumps.is_empty() {
            // Using each fit at once saves a trip through the cache.
            smoothing.fit_unweighted(
                layout,
                &self.trend,
                #[inline(always)]
                move |row, low| {
                    seasonal[row] = seasonal[row] - low;
                    input[row] = weights[row] * (values[row] - seasonal[row]);
                },
            );
            return;
        }
        smoothing.fit(layout, &self.trend, input);
        smoothing.interpolate(layout, input);
        vectorized!(self.simd, {
            for row in plan.rows.clone() {
                seasonal[row] = seasonal[row] - input[row];
                input[row] = weights[row] * (values[row] - seasonal[row]);
            }
        });
    }

    /// Smooths the series less its seasonal component.
    fn smooth_trend(&mut self, plan: &Plan) {
        let (smoothing, layout) = (&self.trend_smoothing, &plan.trend);
        let adjusted =
            |row: usize, lane: usize| self.values[row].each[lane] - self.seasonal[row].each[lane];
        smoothing.fit(layout, &self.input, &mut self.trend);
        smoothing.mend(layout, &self.valid, adjusted, &mut self.trend);
        smoothing.interpolate(layout, &mut self.trend);
    }

    /// Updates the robustness weights. Takes and returns the median sizes of the residuals.
    fn reweigh(&mut self, plan: &Plan, previous: Option<[f64; LANES]>) -> [f64; LANES] {
        let (simd, rows) = (self.simd, || plan.rows.clone());
        let sizes = &mut self.weights[rows()];
        let counts = self.series.each_ref().map(|series| series.count);
        let totals = vectorized!(simd, {
            let (zero, infinity) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, f64::INFINITY));
            let mut totals = zero;
            let data = self.values[rows()].iter().zip(&self.valid[rows()]);
            let fitted = self.trend[rows()].iter().zip(&self.seasonal[rows()]);
            for (size, ((&value, &valid), (&trend, &seasonal))) in
                sizes.iter_mut().zip(data.zip(fitted))
            {
                let own = (value - seasonal - trend).abs();
                totals = own.mul_add(valid, totals);
                *size = valid.if_at_most(zero, infinity, own);
            }
            totals.each
        });
        // The median of |normal| values is 0.85 of their mean.
        let guesses = previous.unwrap_or_else(|| {
            std::array::from_fn(|lane| 0.85 * totals[lane] / counts[lane] as f64)
        });
        let typical = medians(simd, sizes, counts, guesses);
        let limits = std::array::from_fn(|lane| match 6.0 * typical[lane] {
            limit if limit <= ROUNDING_SCALE * self.series[lane].largest => 1e100,
            limit => limit,
        });
        vectorized!(simd, {
            let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
            let limits = Lanes::new(simd, limits);
            let (near, far) = (
                Lanes::splat(simd, NEAR) * limits,
                Lanes::splat(simd, FAR) * limits,
            );
            let scale = one / limits;
            for size in sizes {
                let root = one - (*size * scale) * (*size * scale);
                *size = size.if_at_most(near, one, size.if_at_most(far, root * root, zero));
            }
        });
        typical
    }
}

/// Decomposes one series, with the same arithmetic as in a map.
pub(crate) struct OneSeries<'a>(pub(crate) &'a Plan, pub(crate) &'a [f64]);

impl pulp::WithSimd for OneSeries<'_> {
    type Output = (Components, Caveats);

    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let mut decomposer = Decomposer::new(simd);
        let caveats = decomposer.decompose(self.0, self.1, 1, &[0]);
        (decomposer.components(self.0, 0), caveats[0])
    }
}
