//! One loess smoother applied to lanes.
//!
//! With Sₖ = Σ weight · offsetᵏ and Yₖ = Σ weight · offsetᵏ · value, a line fitted about its centre
//! is (S₂ Y₀ − S₁ Y₁) / (S₀ S₂ − S₁²) there, and a constant is Y₀ / S₀. The factors of Y₀ and Y₁
//! change only with the robustness weights, so a pass costs two sums and no division.

use pulp::Simd;

use super::coverage::farthest_from_a_value;
use super::layout::{BATCH, Layout};
use super::moments::{Computed, Neighbourhood, Tabulated, WIDE_RADIUS, centred_moments, moments};
use crate::lanes::{LANES, Lanes, vectorized};

/// From this radius on every weight is 1, and its ninth power can still be squared.
const LARGEST_RADIUS: usize = u32::MAX as usize;

/// What one smoother knows about the series in the lanes.
pub(super) struct Smoothing<S> {
    simd: S,
    /// The radius of each fit, by row.
    radii: Vec<Lanes<S>>,
    /// The largest radius in each batch; empty while the layout's own tables serve.
    largest_radii: Vec<usize>,
    /// The factors of Y₀ and −Y₁, by row. The first is infinite where no point has weight.
    factors: Vec<[Lanes<S>; 2]>,
    /// The row and lane of each fit in which no point has weight.
    weightless: Vec<[usize; 2]>,
}

impl<S: Simd> Smoothing<S> {
    pub(super) fn new(simd: S) -> Self {
        Self {
            simd,
            radii: Vec::new(),
            largest_radii: Vec::new(),
            factors: Vec::new(),
            weightless: Vec::new(),
        }
    }

    /// Sizes the windows for series that are `valid` (1) or not (0) in each row, and tells in which
    /// lanes some point lies more than a window away from the nearest value.
    pub(super) fn fit_windows(
        &mut self,
        layout: &Layout,
        valid: &[Lanes<S>],
        gaps: bool,
    ) -> [bool; LANES] {
        let zero = Lanes::splat(self.simd, 0.0);
        self.factors.resize(valid.len(), [zero; 2]);
        self.largest_radii.clear();
        if !gaps && layout.taps.is_some() {
            return [false; LANES];
        }
        let mut remote = [false; LANES];
        self.radii.resize(valid.len(), zero);
        let mut positions = Vec::new();
        for phase in 0..layout.stride {
            let centres: Vec<isize> = layout.centres(phase).collect();
            for (lane, remote) in remote.iter_mut().enumerate() {
                valid_positions(layout, valid, phase, lane, &mut positions);
                *remote |= farthest_from_a_value(&positions, layout.series_len(phase))
                    > layout.smoother.window;
                let mut windows = layout.smoother.windows(&positions);
                for &centre in &centres {
                    let radius = windows.around(centre).radius.min(LARGEST_RADIUS);
                    self.radii[layout.row(phase, centre)].each[lane] = f64::from(radius as u32);
                }
            }
        }
        self.largest_radii
            .extend(layout.batches.iter().map(|batch| {
                let rows = self.radii[batch.row..][..batch.len].iter();
                rows.flat_map(|radii| radii.each)
                    .fold(1.0, |a, b| if a > b { a } else { b }) as usize
            }));
        remote
    }

    /// Prepares for passes with these robustness `weights`, which are zero at gaps.
    pub(super) fn weigh(&mut self, layout: &Layout, weights: &[Lanes<S>]) {
        let Self {
            simd,
            radii,
            largest_radii,
            factors,
            weightless,
        } = self;
        let (simd, factors) = (*simd, &mut factors[..]);
        vectorized!(simd, {
            let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
            let least_variances = &layout.least_variances[..factors.len()];
            let mut least_total = one;
            for_each_fit(
                simd,
                layout,
                radii,
                largest_radii,
                weights,
                true,
                #[inline(always)]
                |row, [s0, s1, s2]| {
                    let determinant = (s0 * s2).less_product(s1, s1);
                    let limit = Lanes::splat(simd, least_variances[row]) * (s0 * s0);
                    let inverse = one / determinant.if_at_most(limit, s0, determinant);
                    factors[row] = [
                        determinant.if_at_most(limit, inverse, s2 * inverse),
                        determinant.if_at_most(limit, zero, s1 * inverse),
                    ];
                    least_total = least_total.min(s0);
                },
            );
            weightless.clear();
            for lane in (0..LANES).filter(|&lane| least_total.each[lane] <= 0.0) {
                for batch in &layout.batches {
                    let rows = batch.row..batch.row + batch.len;
                    // A phase that is left out has a radius of zero, and is bridged instead.
                    let empty = rows
                        .filter(|&row| factors[row][0].each[lane].is_infinite())
                        .filter(|&row| largest_radii.is_empty() || radii[row].each[lane] > 0.0);
                    weightless.extend(empty.map(|row| [row, lane]));
                }
            }
        });
    }

    /// Fits `weighted`, a series times the weights last given, at the rows of the layout's batches.
    pub(super) fn fit(&self, layout: &Layout, weighted: &[Lanes<S>], output: &mut [Lanes<S>]) {
        self.fit_rows(
            layout,
            weighted,
            true,
            #[inline(always)]
            move |row, fitted| output[row] = fitted,
        );
    }

    /// [`fit`](Self::fit) where every weight is 1, calling `sink` once with each row and its fit.
    /// A centred line is then a weighted mean, which takes half the work.
    pub(super) fn fit_unweighted(
        &self,
        layout: &Layout,
        input: &[Lanes<S>],
        mut sink: impl FnMut(usize, Lanes<S>),
    ) {
        let factor = self.factors[layout.interior.start][0];
        let done = vectorized!(self.simd, {
            for_interior(
                self.simd,
                layout,
                input,
                #[inline(always)]
                |row, [y0]| sink(row, factor * y0),
            )
        });
        self.fit_rows(layout, input, !done, sink);
    }

    fn fit_rows(
        &self,
        layout: &Layout,
        weighted: &[Lanes<S>],
        interior: bool,
        mut sink: impl FnMut(usize, Lanes<S>),
    ) {
        let factors = &self.factors[..];
        vectorized!(self.simd, {
            for_each_fit(
                self.simd,
                layout,
                &self.radii,
                &self.largest_radii,
                weighted,
                interior,
                #[inline(always)]
                |row, [y0, y1]| {
                    sink(
                        row,
                        (factors[row][0] * y0).less_product(factors[row][1], y1),
                    )
                },
            );
        });
    }

    /// Mends the fits in which no point has weight. `value` gives the series by row and lane.
    pub(super) fn mend(
        &self,
        layout: &Layout,
        valid: &[Lanes<S>],
        value: impl Fn(usize, usize) -> f64,
        output: &mut [Lanes<S>],
    ) {
        let (rows, stride) = (&layout.rows, layout.stride);
        let mut positions = Vec::new();
        for &[row, lane] in self.weightless.iter().filter(|[row, _]| rows.contains(row)) {
            if valid[row].each[lane] > 0.0 {
                output[row].each[lane] = value(row, lane);
            } else {
                let (phase, centre) = ((row - rows.start) % stride, (row - rows.start) / stride);
                valid_positions(layout, valid, phase, lane, &mut positions);
                let window = layout.smoother.windows(&positions).around(centre as isize);
                let factors =
                    window.plain_factors(layout.smoother.least_variance(layout.series_len(phase)));
                output[row].each[lane] =
                    window.combine(&factors, |i| value(layout.row(phase, i as isize), lane));
            }
        }
        for &[row, lane] in self
            .weightless
            .iter()
            .filter(|[row, _]| !rows.contains(row))
        {
            let neighbour = if row < rows.start {
                row + stride
            } else {
                row - stride
            };
            output[row].each[lane] = output[neighbour].each[lane];
        }
    }

    /// Fills the rows that the smoother jumps over.
    pub(super) fn interpolate(&self, layout: &Layout, output: &mut [Lanes<S>]) {
        vectorized!(self.simd, {
            for &[from, to] in &layout.jumps {
                let (start, count) = (output[from], (to - from) / layout.stride);
                let rise = (output[to] - start) / Lanes::splat(self.simd, count as f64);
                for i in 1..count {
                    output[from + i * layout.stride] =
                        rise.mul_add(Lanes::splat(self.simd, i as f64), start);
                }
            }
        });
    }
}

fn valid_positions<S>(
    layout: &Layout,
    valid: &[Lanes<S>],
    phase: usize,
    lane: usize,
    positions: &mut Vec<usize>,
) {
    positions.resize(layout.series_len(phase), 0);
    let mut count = 0;
    for position in 0..positions.len() {
        positions[count] = position;
        count += usize::from(valid[layout.row(phase, position as isize)].each[lane] > 0.0);
    }
    positions.truncate(count);
}

/// Calls `sink` with the row and the moments of `input` for every fit. With `interior` false, the
/// caller has been through [`for_interior`] already.
#[expect(
    clippy::redundant_closure,
    reason = "a call through `&mut sink` is not sure to be inlined"
)]
#[inline(always)]
fn for_each_fit<S: Simd, const ORDERS: usize>(
    simd: S,
    layout: &Layout,
    radii: &[Lanes<S>],
    largest_radii: &[usize],
    input: &[Lanes<S>],
    interior: bool,
    mut sink: impl FnMut(usize, [Lanes<S>; ORDERS]),
) {
    // Makes the fits of a batch `$n` at a time.
    macro_rules! by {
        ($n:expr, $batch:ident, |$row:ident| $weights:expr) => {{
            let mut $row = $batch.row;
            while $row < $batch.row + $batch.len {
                let around = Neighbourhood {
                    row: $row,
                    stride: layout.stride,
                    before: $batch.before,
                    after: $batch.after,
                };
                let sums = moments::<S, { $n }, ORDERS>(simd, input, around, &$weights);
                for fit in 0..$n {
                    sink($row + fit, sums[fit]);
                }
                $row += $n;
            }
        }};
    }
    // Narrower registers cannot hold the sums of a whole batch.
    if let (Some(taps), []) = (&layout.taps, largest_radii) {
        let done = !interior
            || for_interior(
                simd,
                layout,
                input,
                #[inline(always)]
                |row, sums| sink(row, sums),
            );
        for batch in if done {
            &layout.batches[..layout.edges]
        } else {
            &layout.batches
        } {
            let weights = Tabulated(simd, &taps[batch.taps.clone()]);
            match batch.len {
                BATCH if const { S::F64_LANES == LANES } => by!(BATCH, batch, |row| weights),
                BATCH if const { S::F64_LANES == LANES / 2 } => by!(2, batch, |row| weights),
                _ => by!(1, batch, |row| weights),
            }
        }
        return;
    }
    for (batch, &radius) in layout.batches.iter().zip(largest_radii) {
        if radius >= WIDE_RADIUS {
            by!(1, batch, |row| Computed::<S, 1, true>::new(
                simd,
                &radii[row..],
                radius - 1
            ));
        } else if const { S::F64_LANES == LANES } && batch.len == BATCH {
            by!(BATCH, batch, |row| Computed::<S, BATCH, false>::new(
                simd,
                &radii[row..],
                radius - 1
            ));
        } else {
            by!(1, batch, |row| Computed::<S, 1, false>::new(
                simd,
                &radii[row..],
                radius - 1
            ));
        }
    }
}

/// Calls `sink` for the interior rows, if there are any and their window is one of the defaults for
/// monthly data, which have loops of their own. Returns whether it did.
#[inline(always)]
fn for_interior<S: Simd, const ORDERS: usize>(
    simd: S,
    layout: &Layout,
    input: &[Lanes<S>],
    mut sink: impl FnMut(usize, [Lanes<S>; ORDERS]),
) -> bool {
    let (Some(taps), Some(batch)) = (&layout.taps, layout.batches.get(layout.edges)) else {
        return false;
    };
    macro_rules! unrolled {
        ($reach:literal, $stride:expr) => {
            if let Some(&taps) = taps[batch.taps.clone()].as_array::<$reach>() {
                let rows = layout.interior.clone();
                if const { S::F64_LANES == LANES } {
                    centred_moments::<S, BATCH, ORDERS, $reach>(
                        simd, input, rows, $stride, &taps, &mut sink,
                    );
                } else {
                    centred_moments::<S, 1, ORDERS, $reach>(
                        simd, input, rows, $stride, &taps, &mut sink,
                    );
                }
                return true;
            }
        };
    }
    if layout.stride == 1 {
        unrolled!(5, 1);
        unrolled!(10, 1);
    } else if layout.stride == 12 {
        unrolled!(2, 12);
    }
    false
}
