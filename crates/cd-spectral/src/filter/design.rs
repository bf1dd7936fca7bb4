//! A filter in the steps of one axis, checked and ready to run.

use std::f64::consts::TAU;

use cd_array::{DataArray, Result, bail};
use cd_cf::internal::{Spacing, Steps};
use rustfft::num_complex::Complex64;

use super::band::Edges;
use super::{Direction, Ends, Filter, Kind, Section, butterworth, lanczos};
use crate::labelled::frequency_labels;
use crate::spectrum::FREQUENCY;
use crate::window::MOST_WEIGHTS;
use crate::{Period, Window};

/// The coefficients of a [`Filter`] on one axis, and its response.
///
/// Frequencies are in cycles per year on a time axis, per unit of any other coordinate, and else per step.
///
/// ```
/// use cd_spectral::{Band, Filter};
///
/// let design = Filter::butterworth(Band::low(10)).design()?;
/// assert_eq!(design.sections().len(), 2);
/// assert!((design.gain(0.1) - 0.5).abs() < 1e-12);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug)]

pub struct FilterDesign {
    pub(super) sections: Vec<Section>,
    pub(super) direction: Direction,
    pub(super) ends: Ends,
    pub(super) min_valid: Option<f64>,
    /// The longest cutoff in steps, or 0.
    pub(super) longest: f64,
    spacing: Spacing,
    /// The longest period worth showing, in steps.
    span: f64,
}

impl FilterDesign {
    pub(super) fn new(filter: &Filter, spacing: &Spacing, steps: Option<&Steps>) -> Result<Self> {
        if !(1..=100).contains(&filter.repeats) {
            bail!(
                InvalidArgument,
                "a filter is applied from 1 to 100 times, not {}",
                filter.repeats
            );
        }
        let direction = filter.direction.unwrap_or(match filter.kind {
            Kind::Butterworth(..) | Kind::Ratio(..) => Direction::Both,
            _ => Direction::Centred,
        });
        let room = Room {
            filter,
            len: steps.map(|steps| steps.len),
        };
        let (mut sections, longest) = sections(&room, spacing, direction)?;
        sections = vec![sections; filter.repeats].concat();
        let recursive = sections.iter().any(|section| section.a.len() > 1);
        if !recursive {
            room.holds(1.0 + sections.iter().map(Section::order).sum::<usize>() as f64)?;
            let product = sections[1..]
                .iter()
                .fold(sections[0].b.clone(), |all, next| convolve(&all, &next.b));
            sections = vec![Section::weights(product)];
        }
        if direction == Direction::Centred && (recursive || sections[0].b.len() % 2 == 0) {
            bail!(
                InvalidArgument,
                "only an odd number of weights can be centred; filter in both directions instead"
            );
        }
        if filter.complement {
            if recursive || direction == Direction::Both {
                bail!(
                    InvalidArgument,
                    "only weights that pass once have a complement"
                );
            }
            let weights = &mut sections[0].b;
            let own = if direction == Direction::Centred {
                weights.len() / 2
            } else {
                0
            };
            weights.iter_mut().for_each(|weight| *weight = -*weight);
            weights[own] += 1.0;
        }
        if let Some(share) = filter.min_valid {
            if !(share > 0.0 && share <= 1.0) {
                bail!(
                    InvalidArgument,
                    "the valid share must be above 0 and at most 1, not {share}"
                );
            }
            if recursive || sections[0].b.iter().any(|&weight| weight < -1e-15) {
                bail!(
                    InvalidArgument,
                    "only a mean without negative weights can skip gaps, and the {filter} is none"
                );
            }
        }
        let ends = filter.ends.unwrap_or(match (recursive, direction) {
            _ if steps.is_some_and(|steps| steps.cyclic) => Ends::Cyclic,
            (false, _) => Ends::Missing,
            (true, Direction::Causal) => Ends::Hold,
            (true, _) => Ends::Odd,
        });
        if filter.ends.is_none() && ends == Ends::Cyclic && matches!(spacing, Spacing::Dates { .. })
        {
            log::warn!("the steps are a climatology, so the filter goes on over New Year");
        }
        let span = 8.0 * longest.max(sections[0].b.len() as f64);
        Ok(Self {
            sections,
            direction,
            ends,
            min_valid: filter.min_valid,
            longest,
            spacing: spacing.clone(),
            span,
        })
    }

    /// The stages of one pass, in order. A filter of weights has one, whose `b` they are.
    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    /// How the filter passes over the series.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// What is taken to lie beyond the ends.
    pub fn ends(&self) -> Ends {
        self.ends
    }

    /// Whether each value rests on earlier results, as in a Butterworth filter.
    pub fn is_recursive(&self) -> bool {
        self.sections.iter().any(|section| section.a.len() > 1)
    }

    /// The highest frequency that the steps resolve.
    pub fn nyquist(&self) -> f64 {
        0.5 / self.spacing.step()
    }

    /// The factor on the amplitude of a wave, all passes included.
    pub fn gain(&self, frequency: f64) -> f64 {
        self.transfer(frequency).norm()
    }

    /// The shift of a wave in degrees, from −180 to 180. It is negative where the wave is delayed.
    pub fn phase(&self, frequency: f64) -> f64 {
        self.transfer(frequency).arg().to_degrees()
    }

    /// The [`gain`](Self::gain) along `frequency`, at 500 frequencies in equal ratios that end at
    /// the Nyquist frequency.
    pub fn response(&self) -> Result<DataArray> {
        let frequencies: Vec<f64> = (0..500)
            .rev()
            .map(|below| self.nyquist() * (2.0 / self.span).powf(f64::from(below) / 499.0))
            .collect();
        let gains: Vec<f64> = frequencies
            .iter()
            .map(|&frequency| self.gain(frequency))
            .collect();
        DataArray::new("gain", [FREQUENCY], gains)?
            .with_attr("long_name", "Gain")
            .with_attr("units", "1")
            .with_coord(FREQUENCY, frequency_labels(frequencies, &self.spacing)?)
    }

    fn transfer(&self, frequency: f64) -> Complex64 {
        let frequency = frequency * self.spacing.step();
        let once: Complex64 = self
            .sections
            .iter()
            .map(|section| section.transfer(frequency))
            .product();
        match self.direction {
            Direction::Causal => once,
            Direction::Both => once.norm_sqr().into(),
            Direction::Centred => {
                once * Complex64::cis(TAU * frequency * (self.order() / 2) as f64)
            }
        }
    }

    pub(super) fn order(&self) -> usize {
        self.sections.iter().map(Section::order).sum()
    }
}

/// The length of the series that a filter is for, if that is known.
struct Room<'a> {
    filter: &'a Filter,
    len: Option<usize>,
}

impl Room<'_> {
    fn holds(&self, needed: f64) -> Result<usize> {
        let filter = self.filter;
        match self.len {
            Some(len) if needed > len as f64 => bail!(
                TooShort,
                "the {filter} needs {needed} steps, and there are {len}; take a narrower filter or a longer series"
            ),
            _ if needed > MOST_WEIGHTS as f64 => {
                bail!(Limit, "the {filter} spans more than {MOST_WEIGHTS} steps")
            }
            _ => Ok(needed as usize),
        }
    }
}

/// The stages of one pass, and the longest cutoff.
fn sections(
    room: &Room<'_>,
    spacing: &Spacing,
    direction: Direction,
) -> Result<(Vec<Section>, f64)> {
    Ok(match &room.filter.kind {
        Kind::Mean(width, window) => {
            let mut weights = mean(room.holds(whole_steps(width, spacing)?)?, *window)?;
            if direction == Direction::Centred && weights.len() % 2 == 0 {
                weights = convolve(&weights, &[0.5, 0.5]);
            }
            (vec![Section::weights(weights)], 0.0)
        }
        Kind::Lanczos(band, width) => {
            let edges = band.in_steps(spacing)?;
            let half = match width {
                Some(width) => (width.in_steps(spacing)?.round() / 2.0).floor(),
                None => lanczos::usual_half_width(edges),
            };
            if half < 2.0 {
                bail!(
                    Unsupported,
                    "a Lanczos filter needs a width of 5 steps or more"
                );
            }
            let section =
                Section::weights(lanczos::weights(edges, room.holds(2.0 * half + 1.0)? / 2)?);
            note_bluntness(&section, edges);
            (vec![section], edges.longest())
        }
        Kind::Butterworth(band, order) => {
            if !(1..=40).contains(order) {
                bail!(
                    InvalidArgument,
                    "the order must be from 1 to 40, not {order}"
                );
            }
            let edges = band.in_steps(spacing)?;
            room.holds(edges.longest().ceil())?;
            (butterworth::sections(edges, *order)?, edges.longest())
        }
        Kind::Weights(weights) => (vec![Section::new(weights, &[1.0])?], 0.0),
        Kind::Ratio(b, a) => (vec![Section::new(b, a)?], 0.0),
    })
}

fn whole_steps(width: &Period, spacing: &Spacing) -> Result<f64> {
    let exact = width.in_steps(spacing)?;
    if exact < 0.5 {
        bail!(
            Unsupported,
            "a mean over {width} is shorter than one step{}",
            crate::period::advice(spacing)
        );
    }
    if exact.fract() != 0.0 {
        log::warn!("the width of {width} is rounded to {} steps", exact.round());
    }
    Ok(exact.round())
}

fn mean(len: usize, window: Window) -> Result<Vec<f64>> {
    let weights = window.symmetric(len)?;
    match weights.iter().sum::<f64>() {
        total @ 1e-9.. => Ok(weights.iter().map(|weight| weight / total).collect()),
        _ => bail!(
            InvalidArgument,
            "a {window} window of {len} steps has no weight"
        ),
    }
}

fn note_bluntness(section: &Section, edges: Edges<f64>) {
    let gains =
        [edges.longest(), edges.shortest()].map(|period| section.transfer(1.0 / period).norm());
    if let Some(gain) = gains.into_iter().find(|gain| (gain - 0.5).abs() > 0.1) {
        log::warn!(
            "{} weights are too few for this cutoff: the gain there is {gain:.2}, not a half",
            section.b.len()
        );
    }
}

pub(super) fn convolve(one: &[f64], other: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; one.len() + other.len() - 1];
    for (shift, factor) in one.iter().enumerate() {
        for (sum, term) in product[shift..].iter_mut().zip(other) {
            *sum += factor * term;
        }
    }
    product
}
