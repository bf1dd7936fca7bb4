//! Welch's mean of the spectra of overlapping segments, for one series or a ring of them.

use std::sync::Arc;

use cd_array::{Result, bail, error};
use cd_cf::internal::Steps;
use realfft::{RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::{Scaling, SpectrumOptions};

/// The segments and transforms that all cells share.
pub(super) struct Welch<'a> {
    steps: &'a Steps,
    /// The longitudes, for a wavenumber-frequency spectrum.
    ring: Option<(&'a Steps, Arc<dyn Fft<f64>>)>,
    pub(super) options: &'a SpectrumOptions,
    pub(super) segment: usize,
    hop: usize,
    pub(super) segments: usize,
    taper: Vec<f64>,
    /// The squared correlation of the transforms of neighbouring segments.
    shared: f64,
    /// From a squared Fourier term to one side of the spectrum.
    scale: f64,
    fft: Arc<dyn RealToComplex<f64>>,
}

/// The buffers of one input.
#[derive(Default)]
pub(super) struct Signal {
    /// The whole series at each longitude.
    pub(super) series: Vec<Vec<f64>>,
    piece: Vec<f64>,
    raw: Vec<Complex64>,
    scratch: Vec<Complex64>,
    /// The terms of one segment by frequency, from the first, and then by longitude's harmonic.
    terms: Vec<Complex64>,
}

/// The segments that went into a mean.
#[derive(Clone, Copy)]
pub(super) struct Used {
    pub(super) segments: usize,
    pub(super) freedom: f64,
}

impl<'a> Welch<'a> {
    pub(super) fn new(
        steps: &'a Steps,
        ring: Option<&'a Steps>,
        step: f64,
        options: &'a SpectrumOptions,
    ) -> Result<Self> {
        let len = steps.len;
        let segment = match &options.segment {
            Some(length) => match length.in_steps(&steps.spacing)?.round() {
                ..4.0 => bail!(
                    Unsupported,
                    "a segment needs 4 steps or more, and {length} is less"
                ),
                count if count > len as f64 => bail!(
                    TooShort,
                    "a segment has {count} steps, and the series only {len}"
                ),
                count => count as usize,
            },
            None if len < 16 => bail!(
                TooShort,
                "a spectrum from quarters of a series needs 16 steps, and there are {len}"
            ),
            None => len / 4,
        };
        let (hop, taper) = (segment - segment / 2, options.window.periodic(segment)?);
        let lagged = |lag: usize| {
            taper
                .iter()
                .zip(&taper[lag..])
                .map(|(a, b)| a * b)
                .sum::<f64>()
        };
        let per_bin = match options.scaling {
            Scaling::Density => step,
            Scaling::Variance => 1.0 / segment as f64,
        };
        let columns = ring.map_or(1, |ring| ring.len) as f64;
        Ok(Self {
            steps,
            ring: ring.map(|ring| (ring, FftPlanner::new().plan_fft_forward(ring.len))),
            options,
            segment,
            hop,
            segments: (len - segment) / hop + 1,
            shared: (lagged(hop) / lagged(0)).powi(2),
            scale: 2.0 * per_bin / (lagged(0) * columns * columns),
            fft: RealFftPlanner::new().plan_fft_forward(segment),
            taper,
        })
    }

    pub(super) fn frequencies(&self) -> usize {
        self.segment / 2
    }

    /// The number of wavenumbers, which is odd; 1 without a ring.
    pub(super) fn columns(&self) -> usize {
        self.ring.as_ref().map_or(1, |(ring, _)| ring.len | 1)
    }

    /// Lays out one cell of an input, whose steps vary fastest.
    pub(super) fn load(&self, values: &[f64], signal: &mut Signal) {
        let count = self.steps.places.len();
        signal.series.resize(values.len() / count, Vec::new());
        for (position, values) in values.chunks_exact(count).enumerate() {
            let place = self
                .ring
                .as_ref()
                .map_or(0, |(ring, _)| ring.places[position]);
            self.steps.spread(values, &mut signal.series[place]);
            if self.options.bridge > 0 {
                bridge(&mut signal.series[place], self.options.bridge);
            }
        }
    }

    /// Fills `spectra` with the power of one signal, or with the powers, the co-spectrum and the
    /// quadrature spectrum of two. Each runs by frequency and then by wavenumber.
    pub(super) fn estimate(
        &self,
        signals: &mut [Signal],
        sums: &mut Vec<f64>,
        spectra: &mut [f64],
    ) -> Result<Used> {
        let width = signals[0].series.len();
        let bins = self.frequencies() * width;
        sums.clear();
        sums.resize(bins * signals.len() * signals.len(), 0.0);
        let (mut used, mut neighbours, mut follows) = (0, 0, false);
        for start in (0..self.segments).map(|number| number * self.hop) {
            // Without an early exit, the loop is vectorised.
            let sound = |series: &Vec<f64>| {
                series[start..][..self.segment]
                    .iter()
                    .fold(true, |all, x| all & x.is_finite())
            };
            let whole = signals.iter().all(|signal| signal.series.iter().all(sound));
            neighbours += usize::from(follows && whole);
            follows = whole;
            if !whole {
                continue;
            }
            used += 1;
            for (signal, power) in signals.iter_mut().zip(sums.chunks_exact_mut(bins)) {
                self.transform(signal, start)?;
                power
                    .iter_mut()
                    .zip(&signal.terms)
                    .for_each(|(sum, term)| *sum += term.norm_sqr());
            }
            if let [one, other] = signals {
                let (co, quadrature) = sums[2 * bins..].split_at_mut(bins);
                for (bin, (x, y)) in one.terms.iter().zip(&other.terms).enumerate() {
                    let product = x.conj() * y;
                    co[bin] += product.re;
                    quadrature[bin] += product.im;
                }
            }
        }
        let (count, columns) = (used as f64, self.columns());
        let rows = sums
            .chunks_exact(width)
            .zip(spectra.chunks_exact_mut(columns));
        for ((sums, row), frequency) in rows.zip((1..=self.frequencies()).cycle()) {
            let scale = self.scale / count
                * if 2 * frequency == self.segment {
                    0.5
                } else {
                    1.0
                };
            if width == 1 {
                row[0] = scale * sums[0];
                continue;
            }
            for (column, value) in row.iter_mut().enumerate() {
                // At a positive frequency, cos(kx − ωt) appears in the harmonic −k.
                let harmonic = (width + columns / 2 - column) % width;
                // The shortest wave of an even ring has no direction, so each side gets half.
                *value = scale * sums[harmonic] * if 2 * harmonic == width { 0.5 } else { 1.0 };
            }
        }
        Ok(Used {
            segments: used,
            freedom: 2.0 * count / (1.0 + 2.0 * self.shared * neighbours as f64 / count),
        })
    }

    fn transform(&self, signal: &mut Signal, start: usize) -> Result<()> {
        let Signal {
            series,
            piece,
            raw,
            scratch,
            terms,
        } = signal;
        let (width, ring) = (series.len(), self.ring.as_ref().map(|(_, fft)| fft));
        raw.resize(self.frequencies() + 1, Complex64::ZERO);
        terms.resize(self.frequencies() * width, Complex64::ZERO);
        let room = self
            .fft
            .get_scratch_len()
            .max(ring.map_or(0, |fft| fft.get_inplace_scratch_len()));
        scratch.resize(room, Complex64::ZERO);
        for (place, series) in series.iter().enumerate() {
            let values = &series[start..][..self.segment];
            let mean = mean(values);
            piece.clear();
            piece.extend(values.iter().map(|value| value - mean));
            if self.options.detrend {
                remove_slope(piece);
            }
            piece
                .iter_mut()
                .zip(&self.taper)
                .for_each(|(value, weight)| *value *= weight);
            let done = self.fft.process_with_scratch(piece, raw, scratch);
            done.map_err(|cause| error!(Unsupported, "the Fourier transform failed: {cause}"))?;
            for (row, term) in terms.chunks_exact_mut(width).zip(&raw[1..]) {
                row[place] = *term;
            }
        }
        if let Some(fft) = ring {
            fft.process_with_scratch(terms, scratch);
        }
        Ok(())
    }
}

/// The mean, which is exact for a constant, so that its spectrum is zero and not rounding noise.
fn mean(values: &[f64]) -> f64 {
    let (fours, rest) = values.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for four in fours {
        sums.iter_mut()
            .zip(four)
            .for_each(|(sum, value)| *sum += value - values[0]);
    }
    let total: f64 = sums
        .into_iter()
        .chain(rest.iter().map(|value| value - values[0]))
        .sum();
    values[0] + total / values.len() as f64
}

fn remove_slope(centred: &mut [f64]) {
    let len = centred.len() as f64;
    let time = |step: usize| step as f64 - (len - 1.0) / 2.0;
    let moment: f64 = centred
        .iter()
        .enumerate()
        .map(|(step, value)| time(step) * value)
        .sum();
    let slope = 12.0 * moment / (len * (len * len - 1.0));
    centred
        .iter_mut()
        .enumerate()
        .for_each(|(step, value)| *value -= slope * time(step));
}

/// Draws straight lines across the gaps of up to `longest` steps.
fn bridge(series: &mut [f64], longest: usize) {
    let mut previous = None;
    for step in 0..series.len() {
        if series[step].is_finite()
            && let Some(from) = previous.replace(step)
            && step - from - 1 <= longest
        {
            let rise = (series[step] - series[from]) / (step - from) as f64;
            for within in from + 1..step {
                series[within] = series[from] + rise * (within - from) as f64;
            }
        }
    }
}
