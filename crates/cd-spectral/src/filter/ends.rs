//! What a filter takes to lie beyond the ends of a series.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail};

/// What a filter takes to lie beyond the ends of a series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ends {
    /// Nothing: values that would rest on it are missing. For a recursive filter, those are the
    /// values within which its impulse response spends 99% of its absolute sum.
    Missing,
    /// The last value, held.
    Hold,
    /// The series mirrored in time, which flattens a trend at the ends.
    Mirror,
    /// The series mirrored in time and about its last value. That keeps a trend, but draws a
    /// low-pass to the last value itself.
    Odd,
    /// The other end, as round a circle of latitude or a mean annual cycle.
    Cyclic,
}

const NAMED: [(&str, Ends); 5] = [
    ("missing", Ends::Missing),
    ("hold", Ends::Hold),
    ("mirror", Ends::Mirror),
    ("odd", Ends::Odd),
    ("cyclic", Ends::Cyclic),
];

impl Ends {
    /// Fills the `before` first and `after` last of `rows` from those between, which are at least
    /// one, and for `Odd` more than either.
    #[inline(always)]
    pub(super) fn extend<const L: usize>(self, rows: &mut [[f64; L]], before: usize, after: usize) {
        let len = (rows.len() - before - after) as isize;
        for row in (0..before).chain(rows.len() - after..rows.len()) {
            let at = row as isize - before as isize;
            let inside = |at: isize| rows[before + at as usize];
            let mirrored = || {
                let turn = (2 * len - 2).max(1);
                inside(at.rem_euclid(turn).min((-at).rem_euclid(turn)))
            };
            let mut end = inside(at.clamp(0, len - 1));
            rows[row] = match self {
                Self::Missing => [f64::NAN; L],
                Self::Hold => end,
                Self::Mirror => mirrored(),
                Self::Cyclic => inside(at.rem_euclid(len)),
                Self::Odd => {
                    for (end, value) in end.iter_mut().zip(mirrored()) {
                        *end = 2.0 * *end - value;
                    }
                    end
                }
            };
        }
    }
}

impl fmt::Display for Ends {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Ends {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match NAMED
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text))
        {
            Some(&(_, ends)) => Ok(ends),
            None => bail!(
                InvalidArgument,
                "`{text}` is no treatment of the ends; choose from {}",
                NAMED.map(|(name, _)| name).join(", ")
            ),
        }
    }
}
