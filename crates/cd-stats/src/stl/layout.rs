//! Where a smoother fits and with which weights: what all series on one time axis share.
//!
//! Every buffer of the fast kernel has one row per step, between two margins. The margins hold the
//! extra cycle at either end of the seasonal smoother's output, and zeros in its input, so that a
//! window may overhang the data. The phases of the cycle are smoothed where they lie, a period apart.

use std::collections::HashMap;
use std::ops::Range;

use super::loess::{Smoother, tricube};

/// Adjacent fits that are made together, so that their sums hide each other's latency.
pub(super) const BATCH: usize = 4;

/// Beyond this many tabulated weights, computing them on the fly is the better use of memory.
const MOST_TAPS: usize = 1 << 20;

/// The rows of a buffer that hold the steps of a series.
pub(super) fn data_rows(steps: usize, period: usize) -> Range<usize> {
    let margin = period + BATCH;
    margin..margin + steps
}

/// One fit, or [`BATCH`] adjacent fits of the same shape.
#[derive(Clone, Debug)]
pub(super) struct Batch {
    pub(super) row: usize,
    pub(super) len: usize,
    /// How many points of the series lie before the last fit.
    pub(super) before: usize,
    /// How many points of the series lie after the first fit.
    pub(super) after: usize,
    /// The radius of the window where there are no gaps.
    pub(super) radius: usize,
    /// Its weights at distances 1, 2 and so on, in [`Layout::taps`].
    pub(super) taps: Range<usize>,
}

/// The fits of one smoother.
#[derive(Debug)]
pub(super) struct Layout {
    pub(super) smoother: Smoother,
    pub(super) rows: Range<usize>,
    /// The rows between the points of one series. As many series are interleaved.
    pub(super) stride: usize,
    /// The fits at the edges, then those in the interior.
    pub(super) batches: Vec<Batch>,
    /// How many of the batches are at the edges.
    pub(super) edges: usize,
    /// Whole batches of adjacent rows whose windows are all alike and centred, where there are no gaps.
    pub(super) interior: Range<usize>,
    /// [`Smoother::least_variance`] by row.
    pub(super) least_variances: Vec<f64>,
    /// Tricube weights times 1, the distance and its square; `None` if there would be too many.
    pub(super) taps: Option<Vec<[f64; 3]>>,
    /// The rows of consecutive fits that have rows to interpolate between them.
    pub(super) jumps: Vec<[usize; 2]>,
}

impl Layout {
    /// Interleaved series, those with a `stride` above 1, are also fitted one point past each end.
    pub(super) fn new(smoother: Smoother, rows: Range<usize>, stride: usize) -> Self {
        let least_variances = vec![0.0; rows.start + rows.end];
        let mut layout = Self {
            smoother,
            rows,
            stride,
            edges: 0,
            interior: 0..0,
            least_variances,
            batches: Vec::new(),
            taps: None,
            jumps: Vec::new(),
        };
        let mut fits = Vec::new();
        for phase in 0..stride {
            let len = layout.series_len(phase);
            let all: Vec<usize> = (0..len).collect();
            let mut windows = smoother.windows(&all);
            let first = fits.len();
            fits.extend(layout.centres(phase).map(|centre| Batch {
                row: layout.row(phase, centre),
                len: 1,
                before: centre.max(0) as usize,
                after: (len as isize - 1 - centre).max(0) as usize,
                radius: windows.around(centre).radius,
                taps: 0..0,
            }));
            for fit in &fits[first..] {
                layout.least_variances[fit.row] = smoother.least_variance(len);
            }
            let pairs = fits[first..].array_windows().map(|[a, b]| [a.row, b.row]);
            layout
                .jumps
                .extend(pairs.filter(|[from, to]| to - from > stride));
        }
        fits.sort_by_key(|fit| fit.row);
        let is_centred = |fit: &Batch| {
            fit.radius == smoother.window / 2 && fit.before.min(fit.after) >= fit.radius
        };
        let (centred, edges): (Vec<Batch>, Vec<Batch>) = fits.iter().cloned().partition(is_centred);
        if centred.len() >= BATCH && centred.array_windows().all(|[a, b]| a.row + 1 == b.row) {
            let (centred, rest) = centred.split_at(centred.len() / BATCH * BATCH);
            layout.interior = centred[0].row..centred[0].row + centred.len();
            layout.batches = [batched(&edges), rest.to_vec()].concat();
            layout.edges = layout.batches.len();
            layout.batches.extend(batched(centred));
        } else {
            layout.batches = batched(&fits);
            layout.edges = layout.batches.len();
        }
        layout.taps = tabulate(&mut layout.batches);
        layout
    }

    pub(super) fn series_len(&self, phase: usize) -> usize {
        (self.rows.len() - phase).div_ceil(self.stride)
    }

    /// The positions at which the series of `phase` is fitted, ascending.
    pub(super) fn centres(&self, phase: usize) -> impl Iterator<Item = isize> + use<> {
        let (len, extended) = (self.series_len(phase), self.stride > 1);
        let anchors = self.smoother.anchors(len).map(|anchor| anchor as isize);
        extended
            .then_some(-1)
            .into_iter()
            .chain(anchors)
            .chain(extended.then_some(len as isize))
    }

    pub(super) fn row(&self, phase: usize, position: isize) -> usize {
        (self.rows.start + phase).wrapping_add_signed(position * self.stride as isize)
    }
}

fn batched(fits: &[Batch]) -> Vec<Batch> {
    let alike = |a: &Batch, b: &Batch| a.row + 1 == b.row && a.radius == b.radius;
    let mut batches = Vec::new();
    for run in fits.chunk_by(alike) {
        let (whole, rest) = run.as_chunks::<BATCH>();
        batches.extend(whole.iter().map(|[first, .., last]| Batch {
            len: BATCH,
            before: last.before,
            ..first.clone()
        }));
        batches.extend_from_slice(rest);
    }
    batches
}

fn tabulate(batches: &mut [Batch]) -> Option<Vec<[f64; 3]>> {
    let mut taps = Vec::new();
    let mut tables = HashMap::new();
    for batch in batches {
        let reach = (batch.radius - 1).min(batch.before.max(batch.after));
        let table = tables.entry((batch.radius, reach)).or_insert_with(|| {
            taps.extend((1..=reach).map(|distance| {
                let distance = distance as f64;
                let weight = tricube(distance, batch.radius as f64);
                [weight, weight * distance, weight * distance * distance]
            }));
            taps.len() - reach..taps.len()
        });
        batch.taps = table.clone();
        if taps.len() > MOST_TAPS {
            return None;
        }
    }
    Some(taps)
}
