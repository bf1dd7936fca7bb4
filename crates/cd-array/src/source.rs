//! The trait behind unread values.

use crate::{Chunks, DType, Region, Result, Values};

/// Values that are fetched or computed when they are asked for.
///
/// Implement it to put your own storage under a [`Variable`](crate::Variable):
///
/// ```
/// use cd_array::{DType, Region, Result, Source, Values, Variable};
///
/// struct Squares;
///
/// impl Source for Squares {
///     fn shape(&self) -> Vec<usize> {
///         vec![1_000_000_000]
///     }
///     fn dtype(&self) -> DType {
///         DType::F64
///     }
///     fn read(&self, region: &Region) -> Result<Values> {
///         Ok(region.axes()[0].iter().map(|i| (i * i) as f64).collect::<Vec<_>>().into())
///     }
/// }
///
/// let squares = Variable::from_source(["n"], Squares)?;
/// assert_eq!(squares.isel("n", [3, 12])?.to_vec::<f64>()?, [9.0, 144.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub trait Source: Send + Sync + 'static {
    /// The length of each axis.
    fn shape(&self) -> Vec<usize>;

    /// The type that [`read`](Self::read) returns.
    fn dtype(&self) -> DType;

    /// The values in `region`, which lies within the shape and is not empty.
    ///
    /// Several threads may call this at once. [`Region::read_by_slabs`] turns any region into boxes.
    fn read(&self, region: &Region) -> Result<Values>;

    /// For each axis, the pieces that are read whole. By default an axis can be cut anywhere.
    fn chunks(&self) -> Vec<Chunks> {
        self.shape()
            .into_iter()
            .map(|len| Chunks::even(len, 1))
            .collect()
    }
}
