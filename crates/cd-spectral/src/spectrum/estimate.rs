//! Running Welch's method on every cell.
//!
//! A kernel gives one array, so all results of a cell are rows of it: first each spectrum, a row for
//! each frequency, and then a row for each single number. The columns are wavenumbers.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cd_array::{Result, Variable, bail};
use cd_cf::internal::Steps;
use cd_chunking::CoreDims;

use super::SpectrumOptions;
use super::red_noise::{RedNoise, coherence_threshold, lag_one};
use super::results::{Parts, Quantity};
use super::welch::{Signal, Welch};

pub(crate) const FREQUENCY: &str = "frequency";
pub(crate) const WAVENUMBER: &str = "wavenumber";

/// One input or two, and their axes.
pub(crate) struct Task<'a> {
    pub(crate) inputs: &'a [&'a Variable],
    pub(crate) steps: &'a Steps,
    /// The length of a step, in the unit that frequencies are counted per.
    pub(crate) step: f64,
    /// The longitudes, for a wavenumber-frequency spectrum.
    pub(crate) ring: Option<&'a Steps>,
    /// Weights along one other dimension, over which the spectra of rings are averaged.
    pub(crate) pool: Option<&'a Variable>,
    pub(crate) options: &'a SpectrumOptions,
}

/// The rows of a cell.
struct Rows {
    spectra: &'static [Quantity],
    numbers: &'static [Quantity],
    frequencies: usize,
    columns: usize,
}

impl Rows {
    fn new(cross: bool, ring: bool, welch: &Welch<'_>) -> Self {
        use Quantity::*;
        let (spectra, numbers): (&[_], &[_]) = match (cross, ring) {
            (true, _) => (
                &[Power, OtherPower, Cospectrum, Quadrature, Coherence, Phase],
                &[Segments, Freedom, CoherenceThreshold],
            ),
            (false, true) => (&[Power], &[Segments, Freedom]),
            (false, false) => (
                &[Power, Background, Confidence],
                &[Segments, Freedom, LagOne],
            ),
        };
        Self {
            spectra,
            numbers,
            frequencies: welch.frequencies(),
            columns: welch.columns(),
        }
    }

    fn bins(&self) -> usize {
        self.frequencies * self.columns
    }

    /// The place in a cell of the first, second or third of the single numbers.
    fn number(&self, which: usize) -> usize {
        self.spectra.len() * self.bins() + which * self.columns
    }

    /// Fills in coherence and phase, where the cell is a cross spectrum.
    fn relate(&self, cell: &mut [f64]) {
        if !self.spectra.contains(&Quantity::Coherence) {
            return;
        }
        let (bins, threshold) = (self.bins(), coherence_threshold(cell[self.number(1)]));
        cell[self.number(2)] = threshold;
        for bin in 0..bins {
            let [one, other, co, quadrature] = [0, 1, 2, 3].map(|part| cell[part * bins + bin]);
            let both = one > 0.0 && other > 0.0;
            // One segment is always fully coherent with another, which says nothing.
            cell[4 * bins + bin] = match both && !threshold.is_nan() {
                true => (co / one * co / other + quadrature / one * quadrature / other).min(1.0),
                false => f64::NAN,
            };
            cell[5 * bins + bin] = if both {
                quadrature.atan2(co).to_degrees()
            } else {
                f64::NAN
            };
        }
    }
}

impl Task<'_> {
    pub(crate) fn run(&self) -> Result<Parts<Variable>> {
        let welch = &Welch::new(self.steps, self.ring, self.step, self.options)?;
        let rows = &Rows::new(self.inputs.len() == 2, self.ring.is_some(), welch);
        let mut gives = vec![(
            FREQUENCY,
            rows.spectra.len() * rows.frequencies + rows.numbers.len(),
        )];
        gives.extend(self.ring.map(|_| (WAVENUMBER, rows.columns)));
        let takes = self
            .ring
            .into_iter()
            .chain([self.steps])
            .map(|steps| &steps.dim);
        let mut packed = self.estimate(welch, rows, &CoreDims::new(takes).gives(gives).in_f64())?;
        if let Some(weights) = self.pool {
            packed = self.pooled(&packed, weights, rows)?;
        }

        let mut arrays = Vec::new();
        for (number, &quantity) in rows.spectra.iter().enumerate() {
            let first = number * rows.frequencies;
            arrays.push((
                quantity,
                packed.isel(FREQUENCY, first..first + rows.frequencies)?,
            ));
        }
        for (number, &quantity) in rows.numbers.iter().enumerate() {
            let row = packed.isel(FREQUENCY, rows.spectra.len() * rows.frequencies + number)?;
            arrays.push((
                quantity,
                if self.ring.is_some() {
                    row.isel(WAVENUMBER, 0)?
                } else {
                    row
                },
            ));
        }
        let (length, highest) = (welch.segment as f64 * self.step, (rows.columns / 2) as i32);
        Ok(Parts {
            frequency: (1..=rows.frequencies)
                .map(|bin| bin as f64 / length)
                .collect(),
            wavenumber: self
                .ring
                .map_or(Vec::new(), |_| (-highest..=highest).collect()),
            segment: welch.segment,
            method: format!(
                "Welch's method, {}segments of {} steps, {} window",
                if self.options.detrend {
                    "detrended "
                } else {
                    ""
                },
                welch.segment,
                self.options.window
            ),
            arrays,
        })
    }

    fn estimate(&self, welch: &Welch<'_>, rows: &Rows, core: &CoreDims) -> Result<Variable> {
        let (fewest, most) = (&AtomicUsize::new(usize::MAX), &AtomicUsize::new(0));
        let (bins, count) = (rows.bins(), self.inputs.len());
        let packed = self.options.engine.apply(self.inputs, core, || {
            let mut signals: Vec<Signal> = (0..count).map(|_| Signal::default()).collect();
            let (mut sums, mut noise) = (Vec::new(), RedNoise::new(welch.segment));
            let mut told = usize::MAX;
            move |inputs: &[&[f64]], cell: &mut [f64]| {
                for (values, signal) in inputs.iter().zip(&mut signals) {
                    welch.load(values, signal);
                }
                let used =
                    welch.estimate(&mut signals, &mut sums, &mut cell[..count * count * bins])?;
                cell[rows.number(0)] = used.segments as f64;
                if used.segments == 0 {
                    return Ok(());
                }
                if std::mem::replace(&mut told, used.segments) != used.segments {
                    fewest.fetch_min(used.segments, Relaxed);
                    most.fetch_max(used.segments, Relaxed);
                }
                cell[rows.number(1)] = used.freedom;
                if rows.spectra.contains(&Quantity::Background) {
                    let lag_one = lag_one(&mut signals[0].series[0], welch.options.detrend);
                    cell[rows.number(2)] = lag_one;
                    let (power, rest) = cell.split_at_mut(bins);
                    let (background, confidence) = rest[..2 * bins].split_at_mut(bins);
                    noise.fit(power, lag_one, used.freedom, background, confidence);
                }
                rows.relate(cell);
                Ok(())
            }
        })?;
        let (fewest, most, all) = (fewest.load(Relaxed), most.load(Relaxed), welch.segments);
        if most == 0 {
            bail!(
                TooShort,
                "every segment of {} steps has a gap; take shorter segments, or bridge the gaps",
                welch.segment
            );
        }
        if fewest < all {
            let some = if fewest < most { "up to " } else { "" };
            log::warn!(
                "{some}{} of the {all} segments are left out for their gaps",
                all - fewest
            );
        }
        if most == 1 && count == 2 {
            log::warn!("coherence needs two segments or more, and is missing");
        }
        Ok(packed)
    }

    /// The weighted mean of the cells along the dimension of `weights` that have any segment.
    fn pooled(&self, packed: &Variable, weights: &Variable, rows: &Rows) -> Result<Variable> {
        let kept = [FREQUENCY, WAVENUMBER].map(|dim| (dim, packed.size(dim).unwrap_or(1)));
        let core = CoreDims::new([&weights.dims()[0], FREQUENCY, WAVENUMBER]).gives(kept);
        let weights = &weights.to_vec::<f64>()?;
        self.options.engine.apply(&[packed], &core, || {
            |inputs: &[&[f64]], mean: &mut [f64]| {
                let cells = inputs[0].chunks_exact(mean.len()).zip(weights);
                let cells =
                    cells.filter(|(cell, weight)| cell[rows.number(0)] > 0.0 && **weight > 0.0);
                let total: f64 = cells.clone().map(|(_, weight)| weight).sum();
                for (place, mean) in mean[..rows.number(0)].iter_mut().enumerate() {
                    *mean = cells
                        .clone()
                        .map(|(cell, weight)| cell[place] * weight)
                        .sum::<f64>()
                        / total;
                }
                for place in [rows.number(0), rows.number(1)] {
                    mean[place] = cells
                        .clone()
                        .map(|(cell, _)| cell[place])
                        .fold(f64::NAN, f64::min);
                }
                rows.relate(mean);
                Ok(())
            }
        })
    }
}
