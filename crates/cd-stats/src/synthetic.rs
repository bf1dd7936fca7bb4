//! Seeded series for the tests.

use std::f64::consts::TAU;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.0.random_bool(probability)
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub(crate) fn below(&mut self, end: usize) -> usize {
        self.0.random_range(0..end)
    }

    pub(crate) fn normal(&mut self) -> f64 {
        let [radius, angle]: [f64; 2] = [self.0.random(), self.0.random()];
        (-2.0 * (1.0 - radius).ln()).sqrt() * (TAU * angle).cos()
    }

    /// Stationary AR(1) noise of unit variance.
    pub(crate) fn red_noise(&mut self, steps: usize, lag1: f64) -> Vec<f64> {
        let mut state = self.normal();
        let next = |_| {
            state = lag1 * state + (1.0 - lag1 * lag1).sqrt() * self.normal();
            state
        };
        (0..steps).map(next).collect()
    }

    /// A cycle, a rise of 0.03 a cycle, red noise and a few outliers; NaN at a share `gaps`.
    pub(crate) fn climate(&mut self, steps: usize, period: usize, gaps: f64) -> Vec<f64> {
        let mut values = self.red_noise(steps, 0.5);
        for (step, value) in values.iter_mut().enumerate() {
            let cycles = step as f64 / period as f64;
            *value += 280.0 + 0.03 * cycles + 8.0 * (TAU * cycles).cos();
            if self.chance(0.02) {
                *value += 10.0 * self.normal();
            }
            if self.chance(gaps) {
                *value = f64::NAN;
            }
        }
        values
    }
}

/// Lays series of one length out as `block[step * cells + cell]`.
pub(crate) fn block(series: &[Vec<f64>]) -> Vec<f64> {
    (0..series[0].len())
        .flat_map(|step| series.iter().map(move |own| own[step]))
        .collect()
}

/// The largest difference between two series; infinite unless their gaps and lengths agree.
pub(crate) fn distance(left: &[f64], right: &[f64]) -> f64 {
    let apart = |(a, b): (&f64, &f64)| match (a.is_nan(), b.is_nan()) {
        (true, true) => 0.0,
        (false, false) => (a - b).abs(),
        _ => f64::INFINITY,
    };
    let start = if left.len() == right.len() {
        0.0
    } else {
        f64::INFINITY
    };
    left.iter().zip(right).map(apart).fold(start, f64::max)
}
