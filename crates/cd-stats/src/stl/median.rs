//! The exact median of each lane, without sorting.
//!
//! Counting the values below a guess takes two instructions a row, so a few rounds of counting move
//! each lane's guess to just under its median. One more sweep then keeps the few smallest values
//! above the guess, and the median is among them.

use pulp::Simd;

use crate::lanes::{LANES, Lanes, vectorized};

/// How many values above the guess the last sweep keeps.
const KEPT: usize = 6;

/// Ties can keep a guess from ever coming close. After this many rounds the lane is selected from.
const MOST_ROUNDS: usize = 16;

/// The share of |normal| values that a guess near their median passes, per unit of its logarithm.
const DENSITY: f64 = 0.43;

/// The medians of `sizes`, which are not negative. Each lane has `counts` finite sizes, one at
/// least, and the rest are infinite. The `guesses` affect only the time taken.
pub(super) fn medians<S: Simd>(
    simd: S,
    sizes: &[Lanes<S>],
    counts: [usize; LANES],
    guesses: [f64; LANES],
) -> [f64; LANES] {
    let mut searches: [Search; LANES] =
        std::array::from_fn(|lane| Search::new(counts[lane], guesses[lane]));
    for _ in 0..MOST_ROUNDS {
        let passed = count_at_most(simd, sizes, searches.map(|search| search.guess));
        for (search, passed) in searches.iter_mut().zip(passed) {
            search.update(passed);
        }
        if searches.iter().all(|search| search.skipped.is_some()) {
            break;
        }
    }
    let next = smallest_above(simd, sizes, searches.map(|search| search.guess));
    std::array::from_fn(|lane| {
        let (lower, upper) = ((counts[lane] - 1) / 2, counts[lane] / 2);
        if let Some(skipped) = searches[lane].skipped {
            return next[lower - skipped].each[lane].midpoint(next[upper - skipped].each[lane]);
        }
        let mut own: Vec<f64> = sizes.iter().map(|row| row.each[lane]).collect();
        let mut at = |rank| *own.select_nth_unstable_by(rank, f64::total_cmp).1;
        at(lower).midpoint(at(upper))
    })
}

/// A guess, and how many sizes are at or below it.
#[derive(Clone, Copy)]
struct Probe {
    size: f64,
    passed: f64,
}

/// One lane's search for a guess just under its median.
#[derive(Clone, Copy)]
struct Search {
    count: usize,
    guess: f64,
    low: Option<Probe>,
    high: Option<Probe>,
    /// How many sizes the guess passes, once that is close enough.
    skipped: Option<usize>,
}

impl Search {
    fn new(count: usize, median: f64) -> Self {
        let back = (KEPT / 2) as f64 / (DENSITY * count as f64);
        Self {
            count,
            guess: median / (1.0 + back),
            low: None,
            high: None,
            skipped: None,
        }
    }

    fn update(&mut self, passed: f64) {
        let (fewest, most) = (
            (self.count / 2 + 1).saturating_sub(KEPT),
            (self.count - 1) / 2,
        );
        if (fewest..=most).contains(&(passed as usize)) {
            self.skipped = Some(passed as usize);
            return;
        }
        let aim = (fewest + most) as f64 / 2.0;
        let side = if passed < aim {
            &mut self.low
        } else {
            &mut self.high
        };
        *side = Some(Probe {
            size: self.guess,
            passed,
        });
        if let (Some(low), Some(high)) = (self.low, self.high) {
            self.guess =
                low.size + (high.size - low.size) * (aim - low.passed) / (high.passed - low.passed);
        } else {
            let step = (aim - passed) / (DENSITY * self.count as f64);
            self.guess *= if step > 0.0 {
                1.0 + step
            } else {
                1.0 / (1.0 - step)
            };
        }
    }
}

fn count_at_most<S: Simd>(simd: S, sizes: &[Lanes<S>], limits: [f64; LANES]) -> [f64; LANES] {
    vectorized!(simd, {
        let (limits, one) = (Lanes::new(simd, limits), Lanes::splat(simd, 1.0));
        let mut counts = [Lanes::splat(simd, 0.0); 4];
        let (fours, rest) = sizes.as_chunks::<4>();
        for four in fours {
            for i in 0..4 {
                counts[i] = four[i].if_at_most(limits, counts[i] + one, counts[i]);
            }
        }
        for size in rest {
            counts[0] = size.if_at_most(limits, counts[0] + one, counts[0]);
        }
        (counts[0] + counts[1] + counts[2] + counts[3]).each
    })
}

/// The smallest sizes above `limits`, ascending.
fn smallest_above<S: Simd>(simd: S, sizes: &[Lanes<S>], limits: [f64; LANES]) -> [Lanes<S>; KEPT] {
    vectorized!(simd, {
        let (limits, infinity) = (Lanes::new(simd, limits), Lanes::splat(simd, f64::INFINITY));
        let mut smallest = [infinity; KEPT];
        for &size in sizes {
            let size = size.if_at_most(limits, infinity, size);
            for i in (1..KEPT).rev() {
                smallest[i] = smallest[i].min(smallest[i - 1].max(size));
            }
            smallest[0] = smallest[0].min(size);
        }
        smallest
    })
}

#[cfg(test)]
mod tests {
    use pulp::Scalar;

    use super::*;
    use crate::synthetic::Random;

    #[test]
    fn equals_the_middle_of_the_sorted_values_whatever_the_guess() {
        let mut random = Random::new(1);
        for len in (1..40).chain([479, 480, 5000]) {
            let mut size = |step: usize, lane: usize| match lane {
                0 => 0.0,
                1 => (3.0 * random.normal()).abs().round(),
                2 => (20.0 * random.normal()).exp(),
                3 | 4 if step > 0 && random.chance(0.4) => f64::INFINITY,
                _ => random.normal().abs(),
            };
            let sizes: Vec<_> = (0..len)
                .map(|step| Lanes::new(Scalar, std::array::from_fn(|lane| size(step, lane))))
                .collect();
            let sorted: [Vec<f64>; LANES] = std::array::from_fn(|lane| {
                let mut own: Vec<f64> = sizes.iter().map(|row| row.each[lane]).collect();
                own.retain(|size| size.is_finite());
                own.sort_by(f64::total_cmp);
                own
            });
            let counts = sorted.each_ref().map(Vec::len);
            let expected = sorted.map(|own| own[(own.len() - 1) / 2].midpoint(own[own.len() / 2]));
            for guess in [0.0, 1e-9, 0.67, 1e9] {
                assert_eq!(medians(Scalar, &sizes, counts, [guess; LANES]), expected);
            }
        }
    }
}
