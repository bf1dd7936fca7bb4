//! One stage of a filter, as a ratio of polynomials.

use std::f64::consts::TAU;

use cd_array::{Result, bail};
use rustfft::num_complex::Complex64;

/// One stage of a filter: `y[t] + a[1]·y[t−1] + … = b[0]·x[t] + b[1]·x[t−1] + …`.
#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    pub(super) b: Vec<f64>,
    pub(super) a: Vec<f64>,
}

impl Section {
    pub(super) fn weights(b: Vec<f64>) -> Self {
        Self { b, a: vec![1.0] }
    }

    /// Divides by `a[0]`. Fails unless the filter is stable.
    pub(super) fn new(b: &[f64], a: &[f64]) -> Result<Self> {
        let sound = !b.is_empty() && b.iter().chain(a).all(|value| value.is_finite());
        let Some(first) = a.first().filter(|&&first| sound && first != 0.0) else {
            bail!(
                InvalidArgument,
                "a filter needs finite coefficients b and a, and a[0] must not be zero"
            );
        };
        let [b, mut a] =
            [b, a].map(|all| all.iter().map(|value| value / first).collect::<Vec<_>>());
        while a.last() == Some(&0.0) {
            a.pop();
        }
        // Schur and Cohn: the poles lie inside the unit circle if each reflection is below 1.
        let mut rest = a.clone();
        while let [_, .., k] = rest[..] {
            if k.abs() >= 1.0 || k.is_nan() {
                bail!(
                    InvalidArgument,
                    "the filter is unstable: a pole lies on or outside the unit circle"
                );
            }
            let pairs = rest.iter().zip(rest[1..].iter().rev());
            rest = pairs.map(|(x, y)| (x - k * y) / (1.0 - k * k)).collect();
        }
        Ok(Self { b, a })
    }

    /// The weights of the input, the newest first.
    pub fn b(&self) -> &[f64] {
        &self.b
    }

    /// The weights of the output, the newest first. `a[0]` is 1.
    pub fn a(&self) -> &[f64] {
        &self.a
    }

    pub(super) fn order(&self) -> usize {
        self.b.len().max(self.a.len()) - 1
    }

    /// The factor on a wave of `frequency` cycles a step.
    pub(super) fn transfer(&self, frequency: f64) -> Complex64 {
        let delay = Complex64::cis(-TAU * frequency);
        let sum = |terms: &[f64]| {
            terms
                .iter()
                .rev()
                .fold(Complex64::ZERO, |sum, term| sum * delay + term)
        };
        sum(&self.b) / sum(&self.a)
    }

    /// Filters `rows` in place, each lane starting as if its first value had always held.
    ///
    /// This is the transposed direct form II.
    #[inline(always)]
    pub(super) fn run<const L: usize>(&self, rows: &mut [[f64; L]], state: &mut Vec<[f64; L]>) {
        let Some(&first) = rows.first() else { return };
        let term = |terms: &[f64], k: usize| terms.get(k).copied().unwrap_or(0.0);
        let gain = self.b.iter().sum::<f64>() / self.a.iter().sum::<f64>();
        let order = self.order();
        state.clear();
        state.resize(order + 1, [0.0; L]);
        let mut held = 0.0;
        for k in (0..order).rev() {
            held += term(&self.b, k + 1) - term(&self.a, k + 1) * gain;
            state[k] = first.map(|x| x * held);
        }
        for row in rows {
            let (x, mut y) = (*row, state[0]);
            for lane in 0..L {
                y[lane] += self.b[0] * x[lane];
            }
            for k in 1..=order {
                let (b, a, mut next) = (term(&self.b, k), term(&self.a, k), state[k]);
                for lane in 0..L {
                    next[lane] = next[lane] + b * x[lane] - a * y[lane];
                }
                state[k - 1] = next;
            }
            *row = y;
        }
    }
}
