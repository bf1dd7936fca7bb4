//! The ways to estimate a slope.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail};

/// How a slope is estimated. [`trend`](crate::trend) gives the formulas.
///
/// ```
/// use cd_stats::TrendMethod;
///
/// assert_eq!("OLS".parse::<TrendMethod>()?, TrendMethod::Ols);
/// assert_eq!(TrendMethod::default().to_string(), "stl");
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TrendMethod {
    /// The least-squares line through the trend component of [`stl`](crate::stl).
    #[default]
    Stl,
    /// Least squares with one intercept for each phase of the cycle.
    Ols,
    /// The median slope of all pairs (Theil-Sen), tested by Mann-Kendall.
    Sen,
}

impl FromStr for TrendMethod {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_ascii_lowercase().as_str() {
            "stl" => Ok(Self::Stl),
            "ols" => Ok(Self::Ols),
            "sen" => Ok(Self::Sen),
            _ => bail!(
                InvalidArgument,
                "unknown trend method '{text}'; choose stl, ols or sen"
            ),
        }
    }
}

impl fmt::Display for TrendMethod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Stl => "stl",
            Self::Ols => "ols",
            Self::Sen => "sen",
        })
    }
}
