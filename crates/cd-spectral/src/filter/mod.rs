//! Running means, Lanczos and Butterworth filters, and any other linear one.

mod band;
mod butterworth;
mod design;
mod ends;
mod kernel;
mod lanczos;
mod section;
mod slide;

use std::fmt;

use cd_array::{Number, Result, Variable};
use cd_cf::internal::{Spacing, Steps};
use cd_chunking::{CoreDims, Engine};
use ndarray::{Array, AsArray, Axis, Dimension};

pub use band::Band;
pub use design::FilterDesign;
pub use ends::Ends;
pub use section::Section;

use crate::{Period, Window, plain};

/// How a filter passes over a series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Once, with the middle weight on the step itself. Symmetric weights shift nothing.
    Centred,
    /// Forward and then backward, which shifts nothing and squares the gain.
    Both,
    /// Forward only: each value rests on itself and earlier ones, so features come late.
    Causal,
}

/// A linear filter.
///
/// | Kind | Direction | Ends | A gap |
/// |---|---|---|---|
/// | Running mean, Lanczos, weights | `Centred` | `Missing` | spoils every window that holds it |
/// | Butterworth, recursive | `Both` | `Odd`; `Hold` if causal | splits the series into pieces that are filtered apart |
///
/// Those are the defaults; round a whole circle of latitude or a climatology of the whole year the ends
/// are `Cyclic`. A piece that is shorter than the longest cutoff is missing, and so is a cyclic series
/// with a gap in a recursive filter.
///
/// ```
/// use cd_spectral::{Ends, Filter};
/// use ndarray::{Axis, array};
///
/// let values = [3.0, 6.0, 0.0, 9.0];
/// let smooth = Filter::running_mean(3).ends(Ends::Cyclic).apply(&values, Axis(0))?;
/// assert_eq!(smooth, array![6.0, 3.0, 5.0, 4.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Filter {
    kind: Kind,
    direction: Option<Direction>,
    ends: Option<Ends>,
    min_valid: Option<f64>,
    repeats: usize,
    complement: bool,
    pub(crate) along: Option<String>,
    engine: Engine,
}

#[derive(Clone, Debug)]
enum Kind {
    Mean(Period, Window),
    Lanczos(Band, Option<Period>),
    Butterworth(Band, usize),
    Weights(Vec<f64>),
    Ratio(Vec<f64>, Vec<f64>),
}

impl Filter {
    fn new(kind: Kind) -> Self {
        Self {
            kind,
            direction: None,
            ends: None,
            min_valid: None,
            repeats: 1,
            complement: false,
            along: None,
            engine: Engine::new(),
        }
    }

    /// The mean of `width` steps, each counting alike.
    ///
    /// Centred, an even width takes the mean of the two windows beside the step: a 12-month mean has
    /// 13 weights, with halves at the ends. So it shifts nothing and still removes the annual cycle.
    #[doc(alias = "runmean")]
    pub fn running_mean(width: impl Into<Period>) -> Self {
        Self::weighted_mean(width, Window::Boxcar)
    }

    /// As [`running_mean`](Self::running_mean), weighted by a symmetric `window`.
    pub fn weighted_mean(width: impl Into<Period>, window: Window) -> Self {
        Self::new(Kind::Mean(width.into(), window))
    }

    /// The ideal filter's weights, tapered by the Lanczos window (Duchon 1979).
    ///
    /// The gain is a half at a cutoff, and exactly 1 or 0 for the mean. The weights reach the longest
    /// cutoff to either side, or further where a narrow band needs it.
    pub fn lanczos(band: Band) -> Self {
        Self::new(Kind::Lanczos(band, None))
    }

    /// As [`lanczos`](Self::lanczos), with weights over `width` steps, or one more if that is even.
    ///
    /// A wider filter cuts more sharply, and loses more at the ends.
    pub fn lanczos_of_width(band: Band, width: impl Into<Period>) -> Self {
        Self::new(Kind::Lanczos(band, Some(width.into())))
    }

    /// The Butterworth filter of order 4. In both directions its gain at a cutoff is a half.
    pub fn butterworth(band: Band) -> Self {
        Self::butterworth_of_order(band, 4)
    }

    /// The Butterworth filter of an order from 1 to 40, in second-order sections.
    ///
    /// As in SciPy, a band-pass or a band-stop has twice as many poles as its order.
    pub fn butterworth_of_order(band: Band, order: usize) -> Self {
        Self::new(Kind::Butterworth(band, order))
    }

    /// A convolution with these weights, which are not scaled. The first is that of the latest step.
    pub fn from_weights(weights: impl Into<Vec<f64>>) -> Self {
        Self::new(Kind::Weights(weights.into()))
    }

    /// The filter `a[0]·y[t] + a[1]·y[t−1] + … = b[0]·x[t] + b[1]·x[t−1] + …`, in both directions.
    ///
    /// It starts as if the first value had always held, where SciPy's `lfilter` starts from zero.
    #[doc(alias = "lfilter", alias = "filtfilt")]
    pub fn from_coefficients(b: impl Into<Vec<f64>>, a: impl Into<Vec<f64>>) -> Self {
        Self::new(Kind::Ratio(b.into(), a.into()))
    }

    /// How the filter passes over the series.
    pub fn direction(self, direction: Direction) -> Self {
        Self {
            direction: Some(direction),
            ..self
        }
    }

    /// What is taken to lie beyond the ends.
    pub fn ends(self, ends: Ends) -> Self {
        Self {
            ends: Some(ends),
            ..self
        }
    }

    /// Lets a mean skip gaps and missing ends, as long as this share of its weight is left.
    ///
    /// Only filters without negative weights can.
    pub fn min_valid(self, share: f64) -> Self {
        Self {
            min_valid: Some(share),
            ..self
        }
    }

    /// Applies the filter this many times, from 1 to 100.
    pub fn repeated(self, repeats: usize) -> Self {
        Self { repeats, ..self }
    }

    /// Keeps what the filter would take away, such as the departures from a running mean.
    ///
    /// Only weights that pass once, centred or causal, can.
    pub fn complement(self) -> Self {
        Self {
            complement: !self.complement,
            ..self
        }
    }

    /// The dimension of a labelled array to work along. The default is time, or the only one.
    pub fn along(self, dim: impl Into<String>) -> Self {
        Self {
            along: Some(dim.into()),
            ..self
        }
    }

    /// The threads and the memory to use.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The coefficients and the response, for periods that are given in steps.
    ///
    /// Fails if a cutoff is 2 steps or shorter, if the filter is unstable, or if the options
    /// contradict each other.
    pub fn design(&self) -> Result<FilterDesign> {
        FilterDesign::new(self, &Spacing::Unlabelled, None)
    }

    /// Filters each series along `axis`.
    ///
    /// Fails as [`design`](Self::design) does, or if the series are too short to leave any value.
    pub fn apply<'a, T: Number, D: Dimension>(
        &self,
        values: impl AsArray<'a, T, D>,
        axis: Axis,
    ) -> Result<Array<f64, D>> {
        let variable = plain::variable(values.into())?;
        let steps = plain::steps(&variable, axis)?;
        let core = CoreDims::new([&steps.dim]).in_f64();
        plain::array(&self.run(&self.design_for(&steps)?, &variable, &steps, &core)?)
    }

    pub(crate) fn design_for(&self, steps: &Steps) -> Result<FilterDesign> {
        FilterDesign::new(self, &steps.spacing, Some(steps))
    }

    pub(crate) fn run(
        &self,
        design: &FilterDesign,
        variable: &Variable,
        steps: &Steps,
        core: &CoreDims,
    ) -> Result<Variable> {
        kernel::run(design, variable, steps, core, &self.engine)
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.complement {
            f.write_str("departure from the ")?;
        }
        if self.direction == Some(Direction::Causal) {
            f.write_str("causal ")?;
        }
        match &self.kind {
            Kind::Mean(width, Window::Boxcar) => write!(f, "running mean of {width}"),
            Kind::Mean(width, window) => {
                write!(f, "running mean of {width} with a {window} window")
            }
            Kind::Lanczos(band, _) => write!(f, "Lanczos {band}"),
            Kind::Butterworth(band, order) => write!(f, "order-{order} Butterworth {band}"),
            Kind::Weights(weights) => write!(f, "filter of {} weights", weights.len()),
            Kind::Ratio(b, a) => write!(
                f,
                "filter of order {}",
                b.len().max(a.len()).saturating_sub(1)
            ),
        }?;
        match self.repeats {
            1 => Ok(()),
            repeats => write!(f, ", {repeats} times"),
        }
    }
}
