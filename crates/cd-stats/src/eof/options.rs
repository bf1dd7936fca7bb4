//! The options of an EOF analysis.

use cd_chunking::Engine;

use crate::Weights;

/// Which patterns are sought. In all, the components are uncorrelated and have unit variance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EofKind {
    /// Those that explain the most variance. They are orthogonal under the weights.
    #[default]
    Plain,
    /// The EOFs rotated to simpler, more local shapes, by Kaiser's (1958) normalised varimax.
    /// Together they explain the same variance, and each depends on how many are rotated.
    Varimax,
    /// Empirical orthogonal teleconnections (van den Dool et al. 2000): each component is the series
    /// of the one cell that explains the most of what earlier modes leave.
    Teleconnections,
}

/// The options of [`eofs`](crate::eofs) and [`Variability::eofs`](crate::Variability::eofs).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct EofOptions {
    pub(crate) modes: Option<usize>,
    pub(crate) kind: EofKind,
    pub(crate) independent_steps: Option<f64>,
    pub(crate) standardize: bool,
    pub(crate) along: Option<String>,
    pub(crate) keep_cycle: bool,
    pub(crate) weights: Weights,
    pub(crate) engine: Engine,
}

impl EofOptions {
    /// Plain EOFs along time, without the annual cycle, weighted by area, on the default engine.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of modes. By default it is four, or as many as the data have.
    pub fn modes(self, modes: usize) -> Self {
        Self {
            modes: Some(modes),
            ..self
        }
    }

    /// Which patterns are sought.
    pub fn kind(self, kind: EofKind) -> Self {
        Self { kind, ..self }
    }

    /// The sample size in North's errors. By default it is the number of steps, which makes
    /// the errors too small for persistent data.
    pub fn independent_steps(self, count: f64) -> Self {
        Self {
            independent_steps: Some(count),
            ..self
        }
    }

    /// Whether each cell is first divided by its standard deviation, which gives the modes of the
    /// correlation matrix. Cells that do not vary are then left out, with a note.
    ///
    /// The patterns stay in the units of the data. The variances are those of the standardized
    /// cells, and so equal the fractions.
    #[doc(alias = "normalize")]
    pub fn standardize(self, standardize: bool) -> Self {
        Self {
            standardize,
            ..self
        }
    }

    /// For labelled arrays: the dimension or [CF key](cd_cf::Keys) of the samples, in place of time.
    pub fn along(self, key: impl Into<String>) -> Self {
        Self {
            along: Some(key.into()),
            ..self
        }
    }

    /// For labelled arrays: whether only the mean is removed, and the annual cycle stays.
    pub fn keep_cycle(self, keep_cycle: bool) -> Self {
        Self { keep_cycle, ..self }
    }

    /// For labelled arrays: how cells count.
    pub fn weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }

    /// The threads, memory and callbacks with which the data are read.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }
}
