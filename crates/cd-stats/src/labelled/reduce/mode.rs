//! The ways in which a dimension can be reduced.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail};

use super::Place;

/// What a [`Reduction`](super::Reduction) does along one dimension.
///
/// It parses from the word that each variant gives, and from values or a name for [`At`](Self::At).
/// Missing values are passed over. The left is the lowest value of the coordinate, or the west.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Mode {
    /// The value at each place, interpolated linearly: `500hPa`, `30,45` or `tropopause`.
    At(Vec<Place>),
    /// `int`: the integral over length, area, mass or time.
    Integral,
    /// `avg`: the mean, weighted by area, mass, duration or width.
    Average,
    /// `anom`: each value less that mean.
    Anomaly,
    /// `lcumint`, `rcumint`: the integral from one side through the end of each cell.
    CumulativeIntegral(Side),
    /// `lcumavg`, `rcumavg`: the weighted mean from one side through each cell.
    CumulativeAverage(Side),
    /// `lcumanom`, `rcumanom`: each value less that mean.
    CumulativeAnomaly(Side),
    /// `mean`: the unweighted mean.
    Mean,
    /// `sum`: the unweighted sum.
    Sum,
    /// `min`: the local minima, interpolated, along a new dimension `track`.
    Min,
    /// `max`: the local maxima.
    Max,
    /// `argmin`: the places of the local minima.
    ArgMin,
    /// `argmax`: the places of the local maxima.
    ArgMax,
    /// `argzero`: the places of the zeros.
    ArgZero,
    /// `absmin`: the least of the signed values.
    AbsMin,
    /// `absmax`: the greatest of the signed values.
    AbsMax,
    /// `absargmin`: the grid's coordinate at the least value; the leftmost on a tie.
    AbsArgMin,
    /// `absargmax`: the grid's coordinate at the greatest value.
    AbsArgMax,
    /// `centroid`: the mean of the coordinate, weighted by the values and as `avg` is.
    Centroid,
    /// `timescale`: the e-folding time of the autocorrelation.
    Timescale,
    /// `autocorr`: the autocorrelation, along a new dimension `lag`.
    Autocorrelation,
    /// `hist`: the number of values in each bin, along a new dimension `bin`.
    Histogram,
}

/// The end from which a cumulative [`Mode`] starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// The lowest value of the coordinate, whatever the order of the data.
    Left,
    /// The highest.
    Right,
}

/// Each mode's word, its cell method in CF, and what it is called where CF has no word of its own.
const WORDS: [(Mode, &str, &str, &str); 24] = [
    (Mode::Integral, "int", "sum", "integral"),
    (Mode::Average, "avg", "mean", ""),
    (Mode::Anomaly, "anom", "point", "anomaly"),
    (
        Mode::CumulativeIntegral(Side::Left),
        "lcumint",
        "sum",
        "cumulative integral",
    ),
    (
        Mode::CumulativeIntegral(Side::Right),
        "rcumint",
        "sum",
        "cumulative integral",
    ),
    (
        Mode::CumulativeAverage(Side::Left),
        "lcumavg",
        "mean",
        "cumulative mean",
    ),
    (
        Mode::CumulativeAverage(Side::Right),
        "rcumavg",
        "mean",
        "cumulative mean",
    ),
    (
        Mode::CumulativeAnomaly(Side::Left),
        "lcumanom",
        "point",
        "cumulative anomaly",
    ),
    (
        Mode::CumulativeAnomaly(Side::Right),
        "rcumanom",
        "point",
        "cumulative anomaly",
    ),
    (Mode::Mean, "mean", "mean", "unweighted"),
    (Mode::Sum, "sum", "sum", ""),
    (Mode::Min, "min", "minimum", "local"),
    (Mode::Max, "max", "maximum", "local"),
    (Mode::ArgMin, "argmin", "point", "argmin"),
    (Mode::ArgMax, "argmax", "point", "argmax"),
    (Mode::ArgZero, "argzero", "point", "argzero"),
    (Mode::AbsMin, "absmin", "minimum", ""),
    (Mode::AbsMax, "absmax", "maximum", ""),
    (Mode::AbsArgMin, "absargmin", "point", "argmin"),
    (Mode::AbsArgMax, "absargmax", "point", "argmax"),
    (Mode::Centroid, "centroid", "mean", "centroid"),
    (Mode::Timescale, "timescale", "point", "timescale"),
    (
        Mode::Autocorrelation,
        "autocorr",
        "point",
        "autocorrelation",
    ),
    (Mode::Histogram, "hist", "sum", "histogram"),
];

impl Mode {
    /// The word, the cell method and the comment on it.
    pub(super) fn words(&self) -> [&'static str; 3] {
        let side = |mode: &Self| match mode {
            Self::CumulativeIntegral(side)
            | Self::CumulativeAverage(side)
            | Self::CumulativeAnomaly(side) => Some(*side),
            _ => None,
        };
        let same = |mode: &Self| {
            std::mem::discriminant(mode) == std::mem::discriminant(self) && side(mode) == side(self)
        };
        let found = WORDS.iter().find(|(mode, ..)| same(mode));
        found.map_or(
            ["", "point", "interpolated"],
            |&(_, word, method, comment)| [word, method, comment],
        )
    }

    /// The words that name modes.
    pub(super) fn choices() -> String {
        WORDS.map(|(_, word, ..)| word).join(", ")
    }

    /// Whether cells count by their size, and in part where a limit cuts them.
    pub(super) fn is_weighted(&self) -> bool {
        self.integrates()
            || matches!(
                self,
                Self::Average
                    | Self::Anomaly
                    | Self::CumulativeAverage(_)
                    | Self::CumulativeAnomaly(_)
                    | Self::Centroid
            )
    }

    pub(super) fn integrates(&self) -> bool {
        matches!(self, Self::Integral | Self::CumulativeIntegral(_))
    }

    /// Whether it makes sense over several dimensions at once.
    pub(super) fn spans_dims(&self) -> bool {
        matches!(
            self,
            Self::Integral
                | Self::Average
                | Self::Anomaly
                | Self::Mean
                | Self::Sum
                | Self::AbsMin
                | Self::AbsMax
        )
    }

    /// Whether the result is a place along the coordinate.
    pub(super) fn locates(&self) -> bool {
        matches!(
            self,
            Self::ArgMin
                | Self::ArgMax
                | Self::ArgZero
                | Self::AbsArgMin
                | Self::AbsArgMax
                | Self::Centroid
        )
    }
}

impl FromStr for Mode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some((mode, ..)) = WORDS
            .into_iter()
            .find(|(_, word, ..)| word.eq_ignore_ascii_case(text.trim()))
        {
            return Ok(mode);
        }
        match text.split(',').map(str::parse).collect() {
            Ok(places) => Ok(Self::At(places)),
            Err(_) => bail!(
                InvalidArgument,
                "`{text}` is no mode; give values, a variable's name, or one of {}",
                Self::choices()
            ),
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::At(places) => f.pad(
                &places
                    .iter()
                    .map(Place::to_string)
                    .collect::<Vec<_>>()
                    .join(","),
            ),
            _ => f.pad(self.words()[0]),
        }
    }
}
