//! Derivatives along one axis.

use cd_array::{DataArray, Number, Result, Variable, bail};
use cd_cf::metadata;
use cd_chunking::{CoreDims, Engine};
use ndarray::{Array, AsArray, Axis, Dimension};

use super::{Line, Stencil, check_accuracy};
use crate::labelled::relabelled;
use crate::plain;

/// Beyond this order, rounding leaves nothing of a derivative.
const HIGHEST_ORDER: usize = 8;

/// What a [`Derivative`] gives where a centred difference has no room.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DerivativeEnds {
    /// One-sided differences of the same accuracy.
    #[default]
    OneSided,
    /// Missing values.
    Missing,
    /// Nothing, so that the result is shorter.
    Trimmed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scheme {
    Even,
    Uneven,
    HalfLevel,
}

/// A derivative by finite differences, of order 1 to 8.
///
/// A result is missing if any value within its stencil is, its own included. Coordinates may come
/// in any order.
///
/// ```
/// use cd_dynamics::Derivative;
/// use ndarray::{Axis, array};
///
/// let (x, squares) = ([0.0, 1.0, 3.0, 4.0], array![0.0, 1.0, 9.0, 16.0]);
/// let slopes = Derivative::uneven(1).apply(&squares, Axis(0), &x)?;
/// assert!((slopes[2] - 6.0).abs() < 1e-12);
///
/// let between = Derivative::half_level(1);
/// assert_eq!(between.apply(&squares, Axis(0), &x)?, array![1.0, 4.0, 7.0]);
/// assert_eq!(between.coordinates(&x)?, [0.5, 2.0, 3.5]);
///
/// assert!(Derivative::even(1).apply(&squares, Axis(0), &x).is_err());
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Derivative {
    scheme: Scheme,
    order: usize,
    accuracy: usize,
    ends: DerivativeEnds,
    cyclic: Option<bool>,
    period: Option<f64>,
    engine: Engine,
}

/// The differences that make a result, in its order.
struct Plan {
    stencils: Vec<Stencil>,
    /// The positions of the input at which they lie, unless they lie between.
    kept: Option<Vec<usize>>,
    x: Vec<f64>,
}

impl Derivative {
    fn new(scheme: Scheme, order: usize) -> Self {
        Self {
            scheme,
            order,
            accuracy: 2,
            ends: DerivativeEnds::default(),
            cyclic: None,
            period: None,
            engine: Engine::new(),
        }
    }

    /// Centred differences on an even axis. Steps that differ by more than rounding are an error.
    #[doc(alias = "deriv_even")]
    pub fn even(order: usize) -> Self {
        Self::new(Scheme::Even, order)
    }

    /// Centred differences on any axis, with [Fornberg's weights](crate::finite_difference_weights).
    /// An even `order` loses one order of accuracy where the step changes abruptly.
    #[doc(alias = "deriv_uneven")]
    pub fn uneven(order: usize) -> Self {
        Self::new(Scheme::Uneven, order)
    }

    /// Differences of neighbours, which lie halfway between them, taken `order` times. Each pass
    /// shortens the axis by one, unless it is cyclic. The accuracy is 2, and there are no edges.
    #[doc(alias = "deriv_half")]
    pub fn half_level(order: usize) -> Self {
        Self::new(Scheme::HalfLevel, order)
    }

    /// The power of the step by which the error falls: 2 (the default), 4, 6 or 8.
    pub fn accuracy(self, accuracy: usize) -> Self {
        Self { accuracy, ..self }
    }

    /// What to give at the ends of an axis that is not cyclic.
    pub fn ends(self, ends: DerivativeEnds) -> Self {
        Self { ends, ..self }
    }

    /// Whether the first value follows the last, one step on. By default only labelled longitudes
    /// that go round the globe are cyclic. An uneven axis needs its [`period`](Self::period).
    pub fn cyclic(self, cyclic: bool) -> Self {
        Self {
            cyclic: Some(cyclic),
            ..self
        }
    }

    /// Makes the axis cyclic with this period, in the coordinate's units, or in seconds for dates.
    pub fn period(self, period: f64) -> Self {
        Self {
            period: Some(period),
            ..self.cyclic(true)
        }
    }

    /// The threads and the memory budget.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The derivative of `values` along `axis`, whose coordinates are `x`.
    ///
    /// Fails if `x` has another length or repeats a value, or the axis is shorter than a stencil.
    pub fn apply<'a, T: Number, D: Dimension>(
        &self,
        values: impl AsArray<'a, T, D>,
        axis: Axis,
        x: &[f64],
    ) -> Result<Array<f64, D>> {
        let values = plain::variable(values)?;
        let line = Line::plain(&plain::dim(&values, axis, x)?, x)?;
        plain::array(&self.run(&values, &line, &self.plan(&line)?)?)
    }

    /// As [`apply`](Self::apply), on coordinates that are `step` apart.
    pub fn apply_with_step<'a, T: Number, D: Dimension>(
        &self,
        values: impl AsArray<'a, T, D>,
        axis: Axis,
        step: f64,
    ) -> Result<Array<f64, D>> {
        let values = values.into();
        let len = values.shape().get(axis.index()).copied().unwrap_or(0);
        let x: Vec<f64> = (0..len).map(|i| i as f64 * step).collect();
        self.apply(values, axis, &x)
    }

    /// Where the results of [`apply`](Self::apply) lie.
    pub fn coordinates(&self, x: &[f64]) -> Result<Vec<f64>> {
        let plan = self.plan(&Line::plain("x", x)?)?;
        Ok(plan
            .kept
            .map_or(plan.x, |kept| kept.iter().map(|&i| x[i]).collect()))
    }

    pub(crate) fn labelled(&self, array: &DataArray, along: &str) -> Result<DataArray> {
        let line = Line::of(array, along)?;
        let plan = self.plan(&line)?;
        let values = self.run(array, &line, &plan)?;
        let frame = match plan.kept {
            Some(kept) if kept.len() == line.places.len() => array.clone(),
            Some(kept) => array.with_variable(array.unread()).isel(&line.dim, kept)?,
            None => line
                .unlabelled(array)
                .with_variable(values.clone().with_metadata_of(array))
                .with_coord(&line.name, line.coordinate(array, plan.x)?)?,
        };
        let what = match self.order {
            1 => "Derivative".to_owned(),
            order => format!("Derivative of order {order}"),
        };
        let long_name = format!(
            "{what} of {} along {}",
            metadata::label_in_a_phrase(array),
            line.name
        );
        let units = [
            (metadata::units(array), 1),
            (line.units.as_str(), -(self.order as i32)),
        ];
        Ok(relabelled(&frame, values, &long_name, &units))
    }

    fn run(&self, values: &Variable, line: &Line, plan: &Plan) -> Result<Variable> {
        let core = CoreDims::new([&line.dim]).gives([(&line.dim, plan.stencils.len())]);
        self.engine.apply(&[values], &core, || {
            |inputs: &[&[f64]], output: &mut [f64]| {
                for (result, stencil) in output.iter_mut().zip(&plan.stencils) {
                    *result = stencil.difference(|place| inputs[0][line.positions[place]]);
                }
                Ok(())
            }
        })
    }

    fn plan(&self, line: &Line) -> Result<Plan> {
        check_accuracy(self.accuracy)?;
        if !(1..=HIGHEST_ORDER).contains(&self.order) {
            bail!(
                InvalidArgument,
                "the order of a derivative must be from 1 to {HIGHEST_ORDER}, not {}",
                self.order
            );
        }
        let line = self.prepared(line)?;
        if self.scheme == Scheme::HalfLevel {
            return self.between_levels(&line);
        }
        let one_sided = self.ends == DerivativeEnds::OneSided;
        let stencils = Stencil::along(&line, self.order, self.accuracy, one_sided)?;
        let cut = match (self.ends, line.period) {
            (DerivativeEnds::Trimmed, None) => Stencil::reach(self.order, self.accuracy),
            _ => 0,
        };
        let kept: Vec<usize> = (0..line.places.len())
            .filter(|&position| (cut..line.len() - cut).contains(&line.places[position]))
            .collect();
        Ok(Plan {
            stencils: kept
                .iter()
                .map(|&i| stencils[line.places[i]].clone())
                .collect(),
            kept: Some(kept),
            x: Vec::new(),
        })
    }

    /// `line` with the period that was asked for, and checked for evenness.
    fn prepared(&self, line: &Line) -> Result<Line> {
        let (mut line, even) = (line.clone(), line.evened(1e-3));
        let (dim, span) = (line.dim.clone(), line.span());
        line.period = match (self.cyclic, self.period.or(line.period)) {
            (Some(false), _) | (None, None) => None,
            (_, Some(period)) if period > span && period.is_finite() => Some(period),
            (_, Some(period)) => bail!(
                InvalidArgument,
                "the period {period} must exceed the span of `{dim}`, which is {span}"
            ),
            (_, None) if even.is_some() => Some(span + span / (line.len() - 1) as f64),
            (_, None) => bail!(
                Unsupported,
                "the steps of `{dim}` are uneven, so its period must be given"
            ),
        };
        if self.scheme == Scheme::Even {
            let steps = || line.x.windows(2).map(|pair| pair[1] - pair[0]);
            let [least, most] =
                [f64::min, f64::max].map(|pick| steps().fold(f64::NAN, pick) as f32);
            let Some(even) = even else {
                bail!(
                    Unsupported,
                    "the steps of `{dim}` are uneven, from {least} to {most}; use the derivative for uneven axes, or interpolate first"
                );
            };
            line.x = even;
        }
        Ok(line)
    }

    fn between_levels(&self, line: &Line) -> Result<Plan> {
        let (order, len) = (self.order, line.len());
        if self.accuracy != 2 {
            bail!(
                InvalidArgument,
                "half-level differences have an accuracy of 2 only"
            );
        }
        if len <= order {
            bail!(
                Unsupported,
                "a derivative of order {order} needs {} values along `{}`, which has {len}",
                order + 1,
                line.dim
            );
        }
        // On a ring, start so far back that an even order returns to the original places.
        let firsts = match line.period {
            Some(_) => -(order as isize / 2)..len as isize - order as isize / 2,
            None => 0..(len - order) as isize,
        };
        let (mut stencils, mut x) = (Vec::new(), Vec::new());
        for first in firsts {
            let places = first..=first + order as isize;
            let mut at: Vec<f64> = places.clone().map(|place| line.at(place)).collect();
            let unit = |own: usize| (0..=order).map(|i| f64::from(i == own)).collect();
            let mut weights: Vec<Vec<f64>> = (0..=order).map(unit).collect();
            while at.len() > 1 {
                let differenced = |(pair, x): (&[Vec<f64>], &[f64])| {
                    let both = pair[0].iter().zip(&pair[1]);
                    both.map(|(a, b)| (b - a) / (x[1] - x[0])).collect()
                };
                weights = weights
                    .windows(2)
                    .zip(at.windows(2))
                    .map(differenced)
                    .collect();
                at = at.windows(2).map(|x| x[0].midpoint(x[1])).collect();
            }
            let terms = places.map(|place| line.wrap(place)).zip(weights.concat());
            stencils.push(Stencil(terms.collect()).unbroken(line));
            x.push(at[0]);
        }
        if line.descends() {
            stencils.reverse();
            x.reverse();
        }
        Ok(Plan {
            stencils,
            kept: None,
            x,
        })
    }
}
