//! Empirical orthogonal functions and their kin.

mod anomalies;
mod eigen;
mod gram;
mod modes;
mod options;
mod principal;
mod projection;
mod standardize;
mod teleconnections;
mod varimax;

use cd_array::{Number, Result, Variable, bail};
use ndarray::{ArrayView2, AsArray, Ix2};

pub(crate) use anomalies::Field;
pub use modes::EofModes;
pub use options::{EofKind, EofOptions};
pub(crate) use projection::project;

/// The leading empirical orthogonal functions of a matrix with one row for each step.
///
/// Each column loses its mean and is multiplied by the root of its weight, such as a cell's area.
/// Columns with a gap, or whose weight is zero or NaN, are left out. The modes are the eigenvectors
/// of the smaller of the two Gram matrices (von Storch and Zwiers 1999, chapter 13).
///
/// # Errors
///
/// `Limit` for more modes than the data have, `TooShort` for one step, `EmptySelection` if no column is complete or none
/// varies, `Mismatch` unless there is a weight for each column, and `NoWeights` for a negative one.
///
/// ```
/// use cd_stats::{EofOptions, eofs};
/// use ndarray::array;
///
/// // Two cells that move against each other, the second twice as far.
/// let data = array![[11.0, 18.0], [10.0, 20.0], [9.0, 22.0]];
/// let modes = eofs(data.view(), None, &EofOptions::new().modes(1))?;
/// assert!((&modes.patterns() - &array![[-1.0, 2.0]]).iter().all(|e| e.abs() < 1e-12));
/// assert!((&modes.pcs() - &array![[-1.0, 0.0, 1.0]]).iter().all(|e| e.abs() < 1e-12));
/// assert!((modes.variance_fractions()[0] - 1.0).abs() < 1e-12);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[doc(alias = "eof", alias = "reof", alias = "eot", alias = "pca")]
pub fn eofs<'a, T: Number>(
    data: impl AsArray<'a, T, Ix2>,
    weights: Option<&[f64]>,
    options: &EofOptions,
) -> Result<EofModes> {
    let data = data.into();
    let (steps, cells) = data.dim();
    let weights = weights.map_or_else(|| vec![1.0; cells], <[f64]>::to_vec);
    if weights.len() != cells {
        bail!(
            Mismatch,
            "there are {} weights for {cells} columns",
            weights.len()
        );
    }
    let field = Field {
        values: matrix(data)?,
        phases: vec![0; steps],
        weights,
    };
    EofModes::of(&field, options)
}

fn matrix<T: Number>(data: ArrayView2<'_, T>) -> Result<Variable> {
    Variable::new(["step", "cell"], data.as_standard_layout().into_owned())
}
