//! Statistics of a moving window.

use crate::{Attributes, DataArray, Result, bail};

/// A window that moves along one dimension, for [`DataArray::rolling`].
///
/// By default it ends at the position that it stands for, and all of its values must be valid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rolling {
    len: usize,
    centered: bool,
    min_valid: usize,
    statistic: RollingStat,
}

/// What is computed in each window. All values weigh the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RollingStat {
    /// The mean.
    Mean,
    /// The sum.
    Sum,
    /// The least value.
    Min,
    /// The greatest value.
    Max,
    /// The standard deviation, dividing by the number of valid values.
    Std,
}

impl Rolling {
    /// `statistic` of windows of `len` positions.
    pub fn new(statistic: RollingStat, len: usize) -> Self {
        Self {
            len,
            centered: false,
            min_valid: len,
            statistic,
        }
    }

    /// Centres the window. One of even length has one position more before than after.
    #[must_use]
    pub fn centered(self) -> Self {
        Self {
            centered: true,
            ..self
        }
    }

    /// Gives a result where at least `count` values of the window are valid.
    #[must_use]
    pub fn min_valid(self, count: usize) -> Self {
        Self {
            min_valid: count,
            ..self
        }
    }

    /// What is computed.
    pub fn statistic(&self) -> RollingStat {
        self.statistic
    }

    // Each window is summed afresh: a running sum would carry one huge value's rounding onward.
    fn of(&self, window: &[f64]) -> f64 {
        let valid = || window.iter().copied().filter(|value| !value.is_nan());
        let count = valid().count();
        let mean = || valid().sum::<f64>() / count as f64;
        match self.statistic {
            _ if count < self.min_valid => f64::NAN,
            RollingStat::Mean => mean(),
            RollingStat::Sum => valid().sum(),
            RollingStat::Min => valid().fold(f64::NAN, f64::min),
            RollingStat::Max => valid().fold(f64::NAN, f64::max),
            RollingStat::Std => {
                let mean = mean();
                (valid().map(|value| (value - mean).powi(2)).sum::<f64>() / count as f64).sqrt()
            }
        }
    }
}

impl DataArray {
    /// A statistic of the window at each position of `dim`.
    ///
    /// Positions beyond the ends count as gaps. The attributes go, as in [`map`](Self::map), and an
    /// unread array stays unread. Fails unless the count of valid values asked for lies between 1
    /// and the window's length.
    ///
    /// ```
    /// use cd_array::{DataArray, Rolling, RollingStat};
    ///
    /// let rain = DataArray::new("rain", ["time"], vec![1.0, 2.0, 6.0])?;
    /// let window = Rolling::new(RollingStat::Mean, 3).centered().min_valid(2);
    /// assert_eq!(rain.rolling("time", &window)?.to_vec::<f64>()?, [1.5, 3.0, 4.0]);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn rolling(&self, dim: &str, window: &Rolling) -> Result<Self> {
        let (len, min_valid, window) = (window.len, window.min_valid, window.clone());
        if !(1..=len).contains(&min_valid) {
            bail!(
                InvalidArgument,
                "a window of {len} cannot ask for {min_valid} valid values; both must be at least 1, and the window no shorter"
            );
        }
        let before = if window.centered { len / 2 } else { len - 1 };
        let mut rolled = self.swept(dim, Some(before), move |line| {
            let old = line.to_vec();
            for (i, value) in line.iter_mut().enumerate() {
                let end = i.saturating_add(len - before).min(old.len());
                *value = window.of(&old[i.saturating_sub(before)..end]);
            }
        })?;
        *rolled.attrs_mut() = Attributes::new();
        Ok(self.with_variable(rolled))
    }
}
