//! Statistics of a moving window.

use crate::reduce::Running;
use crate::{Attributes, DataArray, Reducer, Result, bail};

/// A window that moves along one dimension, for [`DataArray::rolling`].
///
/// By default it ends at the position that it stands for, and all of its values must be valid.
#[derive(Clone, Debug)]
pub struct Rolling {
    len: usize,
    centred: bool,
    min_count: usize,
    statistic: Reducer,
}

impl Rolling {
    /// `statistic` of windows of `len` positions, which all weigh the same.
    pub fn new(statistic: Reducer, len: usize) -> Self {
        Self {
            len,
            centred: false,
            min_count: len,
            statistic,
        }
    }

    /// Centres the window. One of even length has one position more before than after.
    #[must_use]
    pub fn centred(self, centred: bool) -> Self {
        Self { centred, ..self }
    }

    /// Gives a result where at least `count` values of the window are valid.
    #[must_use]
    pub fn min_count(self, count: usize) -> Self {
        Self {
            min_count: count,
            ..self
        }
    }

    /// What is computed.
    #[doc(hidden)]
    pub fn statistic(&self) -> Reducer {
        self.statistic
    }

    // Each window is summed afresh: a running sum would carry one huge value's rounding onward.
    fn of(&self, window: &[f64]) -> f64 {
        let mut running = Running::default();
        for &value in window.iter().filter(|value| !value.is_nan()) {
            running.add(self.statistic, value);
        }
        match running.count < self.min_count as f64 {
            true => f64::NAN,
            false => running.finish(self.statistic),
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
    /// use cd_array::{DataArray, Rolling, Reducer};
    ///
    /// let rain = DataArray::new("rain", ["time"], vec![1.0, 2.0, 6.0])?;
    /// let window = Rolling::new(Reducer::Mean, 3).centred(true).min_count(2);
    /// assert_eq!(rain.rolling("time", &window)?.to_vec::<f64>()?, [1.5, 3.0, 4.0]);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn rolling(&self, dim: &str, window: &Rolling) -> Result<Self> {
        let (len, min_count, window) = (window.len, window.min_count, window.clone());
        if !(1..=len).contains(&min_count) {
            bail!(
                InvalidArgument,
                "a window of {len} cannot ask for {min_count} valid values; both must be at least 1, and the window no shorter"
            );
        }
        let before = if window.centred { len / 2 } else { len - 1 };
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
