//! Least squares with one intercept per phase, on several cells at once.

use pulp::Simd;

use super::CellTrend;
use super::significance::{ROUNDING_NOISE, independent_share, student_p_value};
use crate::lanes::{LANES, Lanes, unit_for, vectorized};

/// What the regressions of all cells share.
#[derive(Debug)]
pub(super) struct Design {
    /// Years since the first step.
    pub(super) years: Vec<f64>,
    pub(super) period: usize,
    pub(super) least_valid: usize,
    /// Weights that sum to zero in each phase, for [`Sums::contrast`].
    pub(super) contrast: Vec<f64>,
}

/// The sums of one cell, with time and values taken about the means of their phases.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    pub(super) count: usize,
    /// The unit of the values in the sums.
    unit: f64,
    xx: f64,
    xy: f64,
    yy: f64,
    /// Of squared residuals, and of the products of adjacent ones.
    squares: f64,
    lagged: f64,
    contrast: f64,
}

impl Sums {
    fn is_rounding_noise(&self, squares: f64) -> bool {
        squares <= self.count as f64 * ROUNDING_NOISE.powi(2)
    }

    /// Whether the cell is constant or a pure cycle.
    pub(super) fn is_flat(&self) -> bool {
        self.is_rounding_noise(self.yy)
    }

    /// The sum of the values times [`Design::contrast`].
    pub(super) fn contrast(&self) -> f64 {
        self.contrast * self.unit
    }

    /// The least-squares slope and its test.
    pub(super) fn trend(&self, design: &Design) -> CellTrend {
        let n_valid = self.count;
        let same = |slope, stderr, p_value, n_effective| CellTrend {
            slope,
            ols_slope: slope,
            stderr,
            p_value,
            n_effective,
            n_valid,
            extrapolated: false,
        };
        if n_valid < design.least_valid {
            return same(f64::NAN, f64::NAN, f64::NAN, f64::NAN);
        }
        let mut n_effective = (n_valid - design.period + 1) as f64;
        if self.is_flat() {
            return same(0.0, 0.0, 1.0, n_effective);
        }
        if !self.is_rounding_noise(self.squares) {
            n_effective *= independent_share(self.lagged, self.squares);
        }
        let freedom = (n_effective - 2.0).max(1.0);
        let (slope, stderr) = (self.xy / self.xx, (self.squares / freedom / self.xx).sqrt());
        same(
            slope * self.unit,
            stderr * self.unit,
            student_p_value(slope, stderr, freedom),
            n_effective,
        )
    }
}

/// The buffers of a regression, which serve one group of cells after another.
pub(super) struct Regression<S> {
    simd: S,
    times: Vec<Lanes<S>>,
    values: Vec<Lanes<S>>,
}

impl<S: Simd> Regression<S> {
    pub(super) fn new(simd: S) -> Self {
        Self {
            simd,
            times: Vec::new(),
            values: Vec::new(),
        }
    }

    /// The sums of the cells from `first` on in `block[step * cells + cell]`. Lanes past the last
    /// cell are empty.
    pub(super) fn sums(
        &mut self,
        design: &Design,
        block: &[f64],
        cells: usize,
        first: usize,
    ) -> [Sums; LANES] {
        let (simd, steps, period) = (self.simd, design.years.len(), design.period);
        self.times.resize(steps, Lanes::splat(simd, 0.0));
        self.values.resize(steps, Lanes::splat(simd, 0.0));
        let (times, values) = (&mut self.times[..steps], &mut self.values[..steps]);
        let (years, factors) = (&design.years[..steps], &design.contrast[..steps]);
        vectorized!(simd, {
            let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
            for (value, step) in values.iter_mut().zip(block.chunks_exact(cells)) {
                match step[first..].first_chunk() {
                    Some(&whole) => value.each = whole,
                    None => {
                        value.each = [f64::NAN; LANES];
                        value.each[..cells - first].copy_from_slice(&step[first..]);
                    }
                }
            }
            let (mut count, mut largest, mut sample) = (zero, zero, zero);
            for &value in values.iter() {
                count += value.if_finite(one, zero);
                largest = largest.max(value.if_finite(value.abs(), zero));
                sample = value.if_finite(value, sample);
            }
            let mut all = count.each.map(|count| Sums {
                count: count as usize,
                ..Sums::default()
            });
            if all.iter().all(|sums| sums.count < design.least_valid) {
                return all;
            }

            // Taking one of the values off first makes the means of a constant exactly zero.
            let unit = Lanes::new(simd, largest.each.map(unit_for));
            let scale = one / unit;
            let shift = zero - sample * scale;
            let (mut xx, mut xy, mut yy, mut contrast) = (zero, zero, zero, zero);
            for phase in 0..period {
                let (mut count, mut sum_x, mut sum_y) = (zero, zero, zero);
                for step in (phase..steps).step_by(period) {
                    let value = values[step];
                    count += value.if_finite(one, zero);
                    sum_x += value.if_finite(Lanes::splat(simd, years[step]), zero);
                    sum_y += value.if_finite(value.mul_add(scale, shift), zero);
                }
                let (mean_x, mean_y) = (sum_x / count, sum_y / count);
                for step in (phase..steps).step_by(period) {
                    let value = values[step];
                    let x = value.if_finite(Lanes::splat(simd, years[step]) - mean_x, zero);
                    let y = value.if_finite(value.mul_add(scale, shift) - mean_y, zero);
                    (times[step], values[step]) = (x, y);
                    (xx, xy, yy) = (x.mul_add(x, xx), x.mul_add(y, xy), y.mul_add(y, yy));
                    contrast = y.mul_add(Lanes::splat(simd, factors[step]), contrast);
                }
            }

            // A gap has a residual of zero, which drops the pairs that it is part of.
            let fall = zero - xy / xx;
            let (mut squares, mut lagged, mut previous) = (zero, zero, zero);
            for (&x, &y) in times.iter().zip(values.iter()) {
                let residual = fall.mul_add(x, y);
                squares = residual.mul_add(residual, squares);
                lagged = residual.mul_add(previous, lagged);
                previous = residual;
            }
            for (lane, sums) in all.iter_mut().enumerate() {
                (sums.unit, sums.contrast) = (unit.each[lane], contrast.each[lane]);
                (sums.xx, sums.xy, sums.yy) = (xx.each[lane], xy.each[lane], yy.each[lane]);
                (sums.squares, sums.lagged) = (squares.each[lane], lagged.each[lane]);
            }
            all
        })
    }
}
