//! Values in place of gaps. Attributes and coordinates stay, and an unread array stays unread.

use crate::interp::Ruler;
use crate::{DataArray, Result, bail};

impl DataArray {
    /// Puts `value` in every gap.
    #[doc(alias = "fillna")]
    pub fn fill(&self, value: f64) -> Result<Self> {
        let filled = self
            .variable()
            .map(move |own| if own.is_nan() { value } else { own })?;
        Ok(self.with_variable(filled))
    }

    /// Repeats each value into the gap after it along `dim`, for at most `limit` positions.
    ///
    /// Fails if there is no such dimension, or the values are text.
    ///
    /// ```
    /// let level = cd_array::DataArray::new("level", ["time"], vec![2.0, f64::NAN, 5.0])?;
    /// assert_eq!(level.fill_forward("time", None)?.to_vec::<f64>()?, [2.0, 2.0, 5.0]);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    #[doc(alias = "ffill")]
    pub fn fill_forward(&self, dim: &str, limit: Option<usize>) -> Result<Self> {
        let filled = self.swept(dim, limit, move |line| carry(line.iter_mut(), limit))?;
        Ok(self.with_variable(filled))
    }

    /// As [`fill_forward`](Self::fill_forward), into the gap before each value.
    #[doc(alias = "bfill")]
    pub fn fill_backward(&self, dim: &str, limit: Option<usize>) -> Result<Self> {
        let filled = self.swept(dim, limit, move |line| carry(line.iter_mut().rev(), limit))?;
        Ok(self.with_variable(filled))
    }

    /// Bridges gaps by straight lines against the one-dimensional coordinate `name`.
    ///
    /// Gaps at the ends stay. Fails unless its labels rise or fall throughout.
    #[doc(alias = "interpolate_na")]
    pub fn fill_by_interp(&self, name: &str) -> Result<Self> {
        self.fill_by_interp_within(name, f64::INFINITY)
    }

    /// As [`fill_by_interp`](Self::fill_by_interp), leaving the gaps whose valid neighbours lie more
    /// than `widest` apart in that coordinate.
    pub fn fill_by_interp_within(&self, name: &str, widest: f64) -> Result<Self> {
        let dim = Ruler::of(self, name)?.dim;
        let labels = self.require_coord(name)?.to_vec::<f64>()?;
        if !labels.is_sorted() && !labels.iter().rev().is_sorted() {
            bail!(
                Metadata,
                "the labels of `{name}` are out of order; sort them first"
            );
        }

        let filled = self.swept(dim, None, move |line| bridge(line, &labels, widest))?;
        Ok(self.with_variable(filled))
    }
}

fn carry<'a>(line: impl Iterator<Item = &'a mut f64>, limit: Option<usize>) {
    let (mut last, mut left) = (f64::NAN, 0);
    for value in line {
        if !value.is_nan() {
            (last, left) = (*value, limit.unwrap_or(usize::MAX));
        } else if left > 0 {
            (*value, left) = (last, left - 1);
        }
    }
}

fn bridge(line: &mut [f64], labels: &[f64], widest: f64) {
    let mut before = None;
    for to in 0..line.len() {
        if line[to].is_nan() {
            continue;
        }
        let Some(from) = before.replace(to) else {
            continue;
        };
        let span = labels[to] - labels[from];
        if span.abs() <= widest {
            for i in from + 1..to {
                line[i] = line[from] + (labels[i] - labels[from]) / span * (line[to] - line[from]);
            }
        }
    }
}
