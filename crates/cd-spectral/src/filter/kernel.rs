//! Running a filter over many series, side by side in SIMD lanes.
//!
//! No operation mixes lanes or is fused, so a series gives the same bits wherever it lies.

use std::sync::atomic::{AtomicBool, Ordering};

use cd_array::{Result, Variable, bail};
use cd_cf::internal::Steps;
use cd_chunking::{CoreDims, Engine};

use super::design::convolve;
use super::slide::slide;
use super::{Direction, Ends, FilterDesign};

/// The number of series worked on at once. One step of them fills a cache line.
pub(super) const LANES: usize = 8;

pub(super) type Row = [f64; LANES];

/// A design, laid out for series of one length.
struct Plan<'a> {
    design: &'a FilterDesign,
    /// The weights of all passes together, the earliest step's first. Empty if recursive.
    weights: Vec<f64>,
    /// The steps added before and after the series.
    before: usize,
    after: usize,
    /// The steps at an end of a recursive filter that are left missing.
    blank: usize,
    /// The fewest steps that can be filtered.
    shortest: usize,
}

#[derive(Default)]
struct Buffers {
    rows: Vec<Row>,
    results: Vec<Row>,
    shares: Vec<Row>,
    state: Vec<Row>,
}

pub(super) fn run(
    design: &FilterDesign,
    variable: &Variable,
    steps: &Steps,
    core: &CoreDims,
    engine: &Engine,
) -> Result<Variable> {
    let plan = &Plan::new(design, steps.len);
    if steps.len < plan.shortest {
        bail!(
            TooShort,
            "the filter needs {} steps, and there are {}",
            plan.shortest,
            steps.len
        );
    }
    let (any, split) = (&AtomicBool::new(false), &AtomicBool::new(false));
    let arch = pulp::Arch::new();
    let filtered = engine.apply_tiles(&[variable], core, || {
        let mut buffers = Buffers::default();
        move |cells, inputs: &[&[f64]], output: &mut [f64]| {
            for first in (0..cells).step_by(LANES) {
                let group = Group {
                    plan,
                    steps,
                    cells,
                    first,
                    input: inputs[0],
                    output,
                    buffers: &mut buffers,
                };
                if arch.dispatch(group) {
                    split.store(true, Ordering::Relaxed);
                }
            }
            if !any.load(Ordering::Relaxed) && output.iter().any(|value| !value.is_nan()) {
                any.store(true, Ordering::Relaxed);
            }
            Ok(())
        }
    })?;
    if !any.load(Ordering::Relaxed) {
        bail!(
            TooShort,
            "the filter needs {} steps in a row without a gap, and no series has them",
            plan.shortest.max(plan.weights.len())
        );
    }
    if split.load(Ordering::Relaxed) {
        log::warn!(
            "series with gaps are filtered piece by piece; pieces under {} steps are missing",
            plan.shortest
        );
    }
    Ok(filtered)
}

/// Up to [`LANES`] cells of a tile, from `first`.
struct Group<'a> {
    plan: &'a Plan<'a>,
    steps: &'a Steps,
    cells: usize,
    first: usize,
    input: &'a [f64],
    output: &'a mut [f64],
    buffers: &'a mut Buffers,
}

impl pulp::WithSimd for Group<'_> {
    /// Whether a series was split at its gaps.
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) -> bool {
        let Self {
            plan,
            steps,
            cells,
            first,
            buffers,
            ..
        } = self;
        let (lanes, len) = (LANES.min(cells - first), steps.len);
        buffers.rows.clear();
        buffers
            .rows
            .resize(plan.before + len + plan.after, [f64::NAN; LANES]);
        for (values, place) in self.input.chunks_exact(cells).zip(&steps.places) {
            let row = &mut buffers.rows[plan.before + place];
            copy(&values[first..], row, lanes);
        }
        clean(&mut buffers.rows);
        let mut split = false;
        if plan.weights.is_empty() {
            split = plan.recurse_all(buffers, len, lanes);
        } else {
            plan.convolve_all(simd, buffers, len);
        }
        clean(&mut buffers.results);
        for (values, &place) in self.output.chunks_exact_mut(cells).zip(&steps.places) {
            copy(&buffers.results[place], &mut values[first..], lanes);
        }
        split
    }
}

/// Copies the first `lanes` values. A length that is known at compile time makes it one move.
#[inline(always)]
fn copy(from: &[f64], to: &mut [f64], lanes: usize) {
    if lanes == LANES {
        to[..LANES].copy_from_slice(&from[..LANES]);
    } else {
        to[..lanes].copy_from_slice(&from[..lanes]);
    }
}

/// Turns infinities into gaps.
#[inline(always)]
fn clean(rows: &mut [Row]) {
    for value in rows.as_flattened_mut() {
        *value = if value.abs() < f64::INFINITY {
            *value
        } else {
            f64::NAN
        };
    }
}

impl<'a> Plan<'a> {
    fn new(design: &'a FilterDesign, len: usize) -> Self {
        let (order, causal) = (design.order(), design.direction == Direction::Causal);
        if !design.is_recursive() {
            let given = &design.sections[0].b;
            let mut weights: Vec<f64> = given.iter().rev().copied().collect();
            if design.direction == Direction::Both {
                weights = convolve(&weights, given);
            }
            let after = if causal { 0 } else { weights.len() / 2 };
            let (before, shortest) = (weights.len() - 1 - after, weights.len());
            return Self {
                design,
                weights,
                before,
                after,
                blank: 0,
                shortest,
            };
        }
        let before = match design.ends {
            // As long as SciPy's, so that the two agree up to the ends.
            Ends::Odd | Ends::Missing => 3 * (order + 1),
            _ => reach(design, 20 * len + 1000, 1e-12),
        };
        let blank = if design.ends == Ends::Missing {
            reach(design, 20 * len + 1000, 0.01)
        } else {
            0
        };
        let least = match design.ends {
            Ends::Odd | Ends::Missing => before.max(if causal { blank } else { 2 * blank }),
            _ => 1,
        };
        Self {
            design,
            weights: Vec::new(),
            before,
            after: if causal { 0 } else { before },
            blank,
            shortest: (least + 1).max(design.longest.ceil() as usize),
        }
    }

    #[inline(always)]
    fn convolve_all<S: pulp::Simd>(&self, simd: S, buffers: &mut Buffers, len: usize) {
        let Buffers {
            rows,
            results,
            shares,
            state,
        } = buffers;
        self.design.ends.extend(rows, self.before, self.after);
        let Some(least) = self.design.min_valid else {
            // Windows that reach a missing end need no sums.
            let within = match self.design.ends {
                Ends::Missing => self.before..len - self.after,
                _ => 0..len,
            };
            results.clear();
            results.resize(len, [f64::NAN; LANES]);
            return slide(
                simd,
                &self.weights,
                &rows[within.start..],
                &mut results[within],
            );
        };
        state.clear();
        for row in rows.iter_mut() {
            state.push(row.map(|value| f64::from(!value.is_nan())));
            *row = row.map(|value| if value.is_nan() { 0.0 } else { value });
        }
        results.resize(len, [0.0; LANES]);
        shares.resize(len, [0.0; LANES]);
        slide(simd, &self.weights, rows, results);
        slide(simd, &self.weights, state, shares);
        let total: f64 = self.weights.iter().sum();
        for (sum, weight) in results
            .as_flattened_mut()
            .iter_mut()
            .zip(shares.as_flattened())
        {
            let share = weight / total;
            *sum = if share >= least * (1.0 - 1e-12) {
                *sum / share
            } else {
                f64::NAN
            };
        }
    }

    /// Says whether a series was split at its gaps.
    #[inline(always)]
    fn recurse_all(&self, buffers: &mut Buffers, len: usize, lanes: usize) -> bool {
        let Buffers {
            rows,
            results,
            shares: original,
            state,
        } = buffers;
        let mut gaps = [0_usize; LANES];
        for row in &rows[self.before..][..len] {
            for lane in 0..LANES {
                gaps[lane] += usize::from(row[lane].is_nan());
            }
        }
        let broken = |lane: &usize| (1..len).contains(&gaps[*lane]);
        let split = (0..lanes).any(|lane| broken(&lane));
        if split {
            original.clear();
            original.extend_from_slice(&rows[self.before..][..len]);
        }
        self.recurse(rows, state);
        results.clear();
        results.extend_from_slice(&rows[self.before..][..len]);
        for lane in (0..lanes).filter(broken) {
            self.by_pieces(original, lane, results);
        }
        split && self.design.ends != Ends::Cyclic
    }

    /// Filters `rows`, which has room for the steps that are added.
    #[inline(always)]
    fn recurse<const L: usize>(&self, rows: &mut [[f64; L]], state: &mut Vec<[f64; L]>) {
        let FilterDesign {
            sections,
            direction,
            ends,
            ..
        } = self.design;
        let ends = if *ends == Ends::Missing {
            Ends::Odd
        } else {
            *ends
        };
        ends.extend(rows, self.before, self.after);
        let both = *direction == Direction::Both;
        for _ in 0..1 + usize::from(both) {
            for section in sections {
                section.run(rows, state);
            }
            if both {
                rows.reverse();
            }
        }
        rows[self.before..][..self.blank].fill([f64::NAN; L]);
        if both {
            let end = rows.len() - self.after;
            rows[end - self.blank..end].fill([f64::NAN; L]);
        }
    }

    fn by_pieces(&self, original: &[Row], lane: usize, results: &mut [Row]) {
        results.iter_mut().for_each(|row| row[lane] = f64::NAN);
        if self.design.ends == Ends::Cyclic {
            return;
        }
        let (mut start, mut rows, mut state) = (0, Vec::new(), Vec::new());
        for piece in original.split(|row| row[lane].is_nan()) {
            if piece.len() >= self.shortest {
                rows.resize(self.before, [0.0]);
                rows.extend(piece.iter().map(|row| [row[lane]]));
                rows.resize(rows.len() + self.after, [0.0]);
                self.recurse(&mut rows, &mut state);
                for (result, [value]) in results[start..][..piece.len()]
                    .iter_mut()
                    .zip(&rows[self.before..])
                {
                    result[lane] = *value;
                }
            }
            start += piece.len() + 1;
        }
    }
}

/// The steps, up to `most`, after which no more than the share `rest` of the absolute sum of the
/// impulse response is left.
fn reach(design: &FilterDesign, most: usize, rest: f64) -> usize {
    let mut response = vec![[0.0]; most + 1];
    response[1] = [1.0];
    for section in &design.sections {
        section.run(&mut response, &mut Vec::new());
    }
    let total: f64 = response.iter().map(|[value]| value.abs()).sum();
    let mut tail = 0.0;
    let last = response.iter().rposition(|[value]| {
        tail += value.abs();
        tail > rest * total
    });
    last.unwrap_or(0)
}
