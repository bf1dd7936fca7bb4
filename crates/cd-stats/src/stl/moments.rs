//! The inner loop of the fast kernel: tricube-weighted sums over a window.

use std::ops::Range;

use pulp::Simd;

use super::loess::{FAR, NEAR};
use crate::lanes::Lanes;

/// The weights of `N` adjacent fits, up to a factor for each.
pub(super) trait Weights<S, const N: usize> {
    /// The greatest distance with any weight.
    fn reach(&self) -> usize;

    fn at_centre(&self, fit: usize) -> Lanes<S>;

    /// The weight at a distance of `tap + 1`, times 1, the distance and its square.
    fn at(&self, tap: usize, fit: usize) -> [Lanes<S>; 3];
}

/// Weights from a table, for lanes without gaps.
pub(super) struct Tabulated<'a, S>(pub(super) S, pub(super) &'a [[f64; 3]]);

impl<S: Simd, const N: usize> Weights<S, N> for Tabulated<'_, S> {
    #[inline(always)]
    fn reach(&self) -> usize {
        self.1.len()
    }

    #[inline(always)]
    fn at_centre(&self, _: usize) -> Lanes<S> {
        Lanes::splat(self.0, 1.0)
    }

    #[inline(always)]
    fn at(&self, tap: usize, _: usize) -> [Lanes<S>; 3] {
        let (simd, [a, b, c]) = (self.0, self.1[tap]);
        [
            Lanes::splat(simd, a),
            Lanes::splat(simd, b),
            Lanes::splat(simd, c),
        ]
    }
}

/// Radii below this are too short for [`NEAR`] and [`FAR`] to change any weight.
pub(super) const WIDE_RADIUS: usize = 1000;

/// Weights (radius³ − distance³)³ for lanes whose gaps give each its own radius. Unlike the usual
/// form this needs no division, and is exactly zero on the rim.
pub(super) struct Computed<'a, S, const N: usize, const WIDE: bool> {
    simd: S,
    radii: &'a [Lanes<S>],
    cubes: [Lanes<S>; N],
    reach: usize,
}

impl<'a, S: Simd, const N: usize, const WIDE: bool> Computed<'a, S, N, WIDE> {
    #[inline(always)]
    pub(super) fn new(simd: S, radii: &'a [Lanes<S>], reach: usize) -> Self {
        let radii = &radii[..N];
        let mut cubes = [radii[0]; N];
        for fit in 0..N {
            cubes[fit] = cube(radii[fit]);
        }
        Self {
            simd,
            radii,
            cubes,
            reach,
        }
    }
}

impl<S: Simd, const N: usize, const WIDE: bool> Weights<S, N> for Computed<'_, S, N, WIDE> {
    #[inline(always)]
    fn reach(&self) -> usize {
        self.reach
    }

    #[inline(always)]
    fn at_centre(&self, fit: usize) -> Lanes<S> {
        cube(self.cubes[fit])
    }

    #[inline(always)]
    fn at(&self, tap: usize, fit: usize) -> [Lanes<S>; 3] {
        let zero = Lanes::splat(self.simd, 0.0);
        let distance = Lanes::splat(self.simd, (tap as i64 + 1) as f64);
        let mut weight = cube((self.cubes[fit] - cube(distance)).max(zero));
        if WIDE {
            let near = Lanes::splat(self.simd, NEAR) * self.radii[fit];
            let far = Lanes::splat(self.simd, FAR) * self.radii[fit];
            weight = distance.if_at_most(
                near,
                self.at_centre(fit),
                distance.if_at_most(far, weight, zero),
            );
        }
        [weight, weight * distance, weight * (distance * distance)]
    }
}

#[inline(always)]
fn cube<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    x * x * x
}

/// The points around `N` adjacent rows.
#[derive(Clone, Copy)]
pub(super) struct Neighbourhood {
    pub(super) row: usize,
    pub(super) stride: usize,
    pub(super) before: usize,
    pub(super) after: usize,
}

/// Σ weight · offsetᵏ · `input` for each of `N` fits and each k below `ORDERS`.
///
/// The two points at one distance share their weight, which halves the multiplications.
#[inline(always)]
pub(super) fn moments<S: Simd, const N: usize, const ORDERS: usize>(
    simd: S,
    input: &[Lanes<S>],
    Neighbourhood {
        row,
        stride,
        before,
        after,
    }: Neighbourhood,
    weights: &impl Weights<S, N>,
) -> [[Lanes<S>; ORDERS]; N] {
    let zero = Lanes::splat(simd, 0.0);
    let mut sums = [[zero; ORDERS]; N];
    let centres = &input[row..][..N];
    for fit in 0..N {
        sums[fit][0] = weights.at_centre(fit) * centres[fit];
    }
    let mut add = {
        #[inline(always)]
        |tap: usize, fit: usize, even: Lanes<S>, odd: Lanes<S>| {
            let weights = weights.at(tap, fit);
            for order in 0..ORDERS {
                let value = if order == 1 { odd } else { even };
                sums[fit][order] = weights[order].mul_add(value, sums[fit][order]);
            }
        }
    };
    let (before, after) = (before.min(weights.reach()), after.min(weights.reach()));
    let both = before.min(after);
    for tap in 0..both {
        let earlier = &input[row - (tap + 1) * stride..][..N];
        let later = &input[row + (tap + 1) * stride..][..N];
        for fit in 0..N {
            add(
                tap,
                fit,
                later[fit] + earlier[fit],
                later[fit] - earlier[fit],
            );
        }
    }
    for tap in both..before {
        for (fit, &earlier) in input[row - (tap + 1) * stride..][..N].iter().enumerate() {
            add(tap, fit, earlier, zero - earlier);
        }
    }
    for tap in both..after {
        for (fit, &later) in input[row + (tap + 1) * stride..][..N].iter().enumerate() {
            add(tap, fit, later, later);
        }
    }
    sums
}

/// The [`moments`] of every row in `rows`, whose windows all reach `REACH` points to either side.
/// Their number is a multiple of `N`.
///
/// With the reach fixed the loop over the window unrolls, and adjacent fits share their loads.
#[inline(always)]
pub(super) fn centred_moments<S: Simd, const N: usize, const ORDERS: usize, const REACH: usize>(
    simd: S,
    input: &[Lanes<S>],
    rows: Range<usize>,
    stride: usize,
    taps: &[[f64; 3]; REACH],
    sink: &mut impl FnMut(usize, [Lanes<S>; ORDERS]),
) {
    let margin = REACH * stride;
    for row in rows.step_by(N) {
        let window = &input[row - margin..][..2 * margin + N];
        let mut sums = [[Lanes::splat(simd, 0.0); ORDERS]; N];
        for fit in 0..N {
            sums[fit][0] = window[margin + fit];
        }
        for (tap, weights) in taps.iter().enumerate() {
            let earlier = &window[margin - (tap + 1) * stride..][..N];
            let later = &window[margin + (tap + 1) * stride..][..N];
            for fit in 0..N {
                let (even, odd) = (later[fit] + earlier[fit], later[fit] - earlier[fit]);
                for order in 0..ORDERS {
                    let value = if order == 1 { odd } else { even };
                    sums[fit][order] =
                        Lanes::splat(simd, weights[order]).mul_add(value, sums[fit][order]);
                }
            }
        }
        for (fit, &sums) in sums.iter().enumerate() {
            sink(row + fit, sums);
        }
    }
}
