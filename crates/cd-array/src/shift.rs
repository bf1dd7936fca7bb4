//! Moving values along a dimension.

use crate::unread::blended::Blend;
use crate::{DataArray, Indices, Result};

impl DataArray {
    /// Moves the values `by` positions towards the end of `dim` (towards its start if negative),
    /// leaving NaN behind. The coordinates stay, and an unread array stays unread.
    ///
    /// Fails if there is no such dimension, or the values are text.
    pub fn shift(&self, dim: &str, by: isize) -> Result<Self> {
        let len = self.shape()[self.require_axis(dim)?];
        let origin = |i: usize| i.checked_add_signed(by.checked_neg()?).filter(|&i| i < len);
        let blends = (0..len).map(|i| origin(i).map(Blend::copy_of)).collect();
        Ok(self.with_variable(self.blended(dim, blends)?))
    }

    /// As [`shift`](Self::shift), but what leaves one end enters at the other.
    ///
    /// ```
    /// let ring = cd_array::DataArray::new("ring", ["x"], vec![1, 2, 3])?;
    /// assert_eq!(ring.roll("x", 1)?.to_vec::<i32>()?, [3, 1, 2]);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    pub fn roll(&self, dim: &str, by: isize) -> Result<Self> {
        Ok(self.with_variable(self.variable().isel(dim, self.rolled(dim, by)?)?))
    }

    /// As [`roll`](Self::roll), but each value takes its coordinates along.
    pub fn roll_with_coords(&self, dim: &str, by: isize) -> Result<Self> {
        self.isel(dim, self.rolled(dim, by)?)
    }

    fn rolled(&self, dim: &str, by: isize) -> Result<Indices> {
        let len = self.shape()[self.require_axis(dim)?];
        let cut = len - by.rem_euclid(len.max(1) as isize) as usize;
        Ok((cut..len).chain(0..cut).collect())
    }
}
