//! The choices that an index leaves open.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail};
use cd_chunking::Engine;
use cd_units::Quantity;

use super::ExtremeIndex;
use crate::Base;

/// What each day is compared with. It parses from the like of `-20degC`, `10mm` and `p90`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Threshold {
    /// A value. An amount such as `10 mm` stands for that much a day, and the reverse.
    Value(Quantity),
    /// A percentile, from 0 to 100, of each cell's days around the same date in the base period.
    Percentile(f64),
}

impl FromStr for Threshold {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().strip_prefix(['p', 'P']).map(str::parse) {
            None => Quantity::parse(text).map(Self::Value),
            Some(Ok(rank @ 0.0..=100.0)) => Ok(Self::Percentile(rank)),
            Some(_) => bail!(InvalidArgument, "`{text}` is no percentile from p0 to p100"),
        }
    }
}

impl fmt::Display for Threshold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => value.fmt(f),
            Self::Percentile(rank) => write!(f, "percentile {rank}"),
        }
    }
}

/// What becomes of a spell that lasts over New Year. It parses from `cut` and `span`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spells {
    /// It ends with the year, and another starts. The default of WSDI and CSDI.
    Cut,
    /// It goes on. For CDD and CWD, whose default this is, it counts whole in the year in which it ends,
    /// and a year that it outlasts from start to end is missing. For WSDI and CSDI each day counts in its own year.
    Span,
}

impl FromStr for Spells {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "cut" => Ok(Self::Cut),
            "span" => Ok(Self::Span),
            _ => bail!(
                InvalidArgument,
                "`{text}` is no rule for spells; choose cut or span"
            ),
        }
    }
}

/// How an [`ExtremeIndex`] is computed.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ExtremeOptions {
    pub(crate) threshold: Option<Threshold>,
    pub(crate) base: Base,
    pub(crate) window: Option<usize>,
    pub(crate) spells: Option<Spells>,
    max_missing: Option<usize>,
    pub(crate) engine: Engine,
}

impl ExtremeOptions {
    /// The ETCCDI's choices, on the default engine.
    pub fn new() -> Self {
        Self::default()
    }

    /// The threshold that counts of days need. It also replaces the 1 mm of a wet day, and the
    /// percentile of WSDI and CSDI.
    pub fn threshold(self, threshold: Threshold) -> Self {
        Self {
            threshold: Some(threshold),
            ..self
        }
    }

    /// The days that percentiles are taken from. The default is all of the array's.
    pub fn base(self, base: impl Into<Base>) -> Self {
        Self {
            base: base.into(),
            ..self
        }
    }

    /// The odd number of days, centred on each calendar day, that give its percentile. The default is 5.
    /// With a year or more, one percentile of all days serves every date.
    pub fn window(self, days: usize) -> Self {
        Self {
            window: Some(days),
            ..self
        }
    }

    /// Whether spells go on over New Year.
    pub fn spells(self, spells: Spells) -> Self {
        Self {
            spells: Some(spells),
            ..self
        }
    }

    /// The most days that a year may lack. The default is 15, and for a season its share of that, rounded down.
    pub fn max_missing(self, days: usize) -> Self {
        Self {
            max_missing: Some(days),
            ..self
        }
    }

    /// The threads, memory and callbacks with which the data are read.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The most days that may be missing out of so many.
    pub(crate) fn allowed_gaps(&self, days: usize) -> usize {
        self.max_missing.unwrap_or(15 * days.min(360) / 360)
    }

    pub(crate) fn spells_of(&self, index: ExtremeIndex) -> Spells {
        self.spells.unwrap_or(match index {
            ExtremeIndex::Cdd | ExtremeIndex::Cwd => Spells::Span,
            _ => Spells::Cut,
        })
    }
}
