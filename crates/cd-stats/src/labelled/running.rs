//! The statistics over time that need only running sums.

use cd_array::Number;
use cd_chunking::Accumulator;
use pulp::Arch;

/// Runs a loop with the widest instructions that the processor has.
fn widely(body: impl FnOnce()) {
    Arch::new().dispatch(body);
}

fn is_valid(value: f64) -> bool {
    value.abs() < f64::INFINITY
}

/// The weighted mean of the valid values, or their weighted sum.
pub(super) struct Mean<'a> {
    pub(super) weights: &'a [f64],
    pub(super) divides: bool,
}

impl Accumulator for Mean<'_> {
    /// The sums of the weights and of the weighted values.
    type Sums = [Vec<f64>; 2];

    fn start(&self, cells: usize) -> Self::Sums {
        [vec![0.0; cells], vec![0.0; cells]]
    }

    fn add<T: Number>(&self, [totals, sums]: &mut Self::Sums, step: usize, values: &[T]) {
        let weight = self.weights[step];
        widely(
            #[inline(always)]
            move || {
                for ((total, sum), value) in totals.iter_mut().zip(sums).zip(values) {
                    let value: f64 = value.as_f64();
                    *total += if is_valid(value) { weight } else { 0.0 };
                    *sum += if is_valid(value) { weight * value } else { 0.0 };
                }
            },
        );
    }

    fn merge(&self, sums: &mut Self::Sums, later: Self::Sums) {
        sums.iter_mut()
            .flatten()
            .zip(later.iter().flatten())
            .for_each(|(sum, more)| *sum += more);
    }

    fn finish(&self, [totals, mut sums]: Self::Sums) -> Vec<f64> {
        for (sum, total) in sums.iter_mut().zip(totals) {
            *sum /= if self.divides || total == 0.0 {
                total
            } else {
                1.0
            };
        }
        sums
    }
}

/// The weighted standard deviation of the valid values.
pub(super) struct Spread<'a> {
    pub(super) weights: &'a [f64],
}

/// Sums about each cell's first valid value, which keeps the digits that sums about zero lose.
pub(super) struct Shifted {
    origins: Vec<f64>,
    totals: Vec<f64>,
    sums: Vec<f64>,
    squares: Vec<f64>,
}

impl Accumulator for Spread<'_> {
    type Sums = Shifted;

    fn start(&self, cells: usize) -> Shifted {
        let zeros = || vec![0.0; cells];
        Shifted {
            origins: zeros(),
            totals: zeros(),
            sums: zeros(),
            squares: zeros(),
        }
    }

    fn add<T: Number>(&self, all: &mut Shifted, step: usize, values: &[T]) {
        let weight = self.weights[step];
        let cells = all
            .origins
            .iter_mut()
            .zip(&mut all.totals)
            .zip(all.sums.iter_mut().zip(&mut all.squares));
        widely(
            #[inline(always)]
            move || {
                for (((origin, total), (sum, square)), value) in cells.zip(values) {
                    let value: f64 = value.as_f64();
                    *origin = if *total == 0.0 { value } else { *origin };
                    let departure = if is_valid(value) {
                        value - *origin
                    } else {
                        0.0
                    };
                    *total += if is_valid(value) { weight } else { 0.0 };
                    *sum += weight * departure;
                    *square += weight * departure * departure;
                }
            },
        );
    }

    fn merge(&self, all: &mut Shifted, later: Shifted) {
        for cell in (0..all.totals.len()).filter(|&cell| later.totals[cell] > 0.0) {
            if all.totals[cell] == 0.0 {
                all.origins[cell] = later.origins[cell];
            }
            let (shift, total, sum) = (
                later.origins[cell] - all.origins[cell],
                later.totals[cell],
                later.sums[cell],
            );
            all.totals[cell] += total;
            all.sums[cell] += sum + shift * total;
            all.squares[cell] += later.squares[cell] + shift * (2.0 * sum + shift * total);
        }
    }

    fn finish(&self, all: Shifted) -> Vec<f64> {
        let each = all.totals.iter().zip(all.sums).zip(all.squares);
        // Unlike `max`, `clamp` lets the NaN of an empty cell through.
        each.map(|((total, sum), square)| {
            ((square - sum * sum / total) / total)
                .clamp(0.0, f64::INFINITY)
                .sqrt()
        })
        .collect()
    }
}

/// The greatest valid value, or with a sign of -1 the least.
pub(super) struct Extreme {
    pub(super) sign: f64,
}

impl Accumulator for Extreme {
    type Sums = Vec<f64>;

    fn start(&self, cells: usize) -> Vec<f64> {
        vec![f64::NAN; cells]
    }

    fn add<T: Number>(&self, extremes: &mut Vec<f64>, _: usize, values: &[T]) {
        let sign = self.sign;
        widely(
            #[inline(always)]
            move || {
                for (extreme, value) in extremes.iter_mut().zip(values) {
                    let value: f64 = value.as_f64();
                    let beats = extreme.is_nan() | (sign * value > sign * *extreme);
                    *extreme = if is_valid(value) & beats {
                        value
                    } else {
                        *extreme
                    };
                }
            },
        );
    }

    fn merge(&self, extremes: &mut Vec<f64>, later: Vec<f64>) {
        self.add(extremes, 0, &later);
    }

    fn finish(&self, extremes: Vec<f64>) -> Vec<f64> {
        extremes
    }
}
