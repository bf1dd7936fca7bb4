//! One field against an index, or against another field.

mod alike;
mod comparison;
mod composite;
mod correlation;
mod matching;
mod options;
mod regrid;
mod tested;

use cd_array::{DataArray, Result};

pub use comparison::Comparison;
pub use composite::Composite;
pub use correlation::Correlation;
pub use options::PairOptions;
pub use regrid::{RegridOptions, Regridding, regular_grid};

use super::sealed::Sealed;

/// A labelled array against another, with significance that allows for autocorrelation.
///
/// Steps are matched by date, in any two calendars. Where one input has shorter steps, they are averaged
/// over the other's, and a field of one season is averaged to one value a year. Inputs without a date
/// in common are an error that gives both periods. Levels are treated as in
/// [`Statistics`](crate::Statistics), and an index with a grid stands for its area mean.
///
/// ```
/// use cd_array::{DataArray, Variable};
/// use cd_stats::{PairOptions, Pairs};
///
/// let yearly = |first: i32, values: Vec<f64>| {
///     let years: Vec<i32> = (first..).take(values.len()).collect();
///     let time = Variable::new(["time"], years)?.with_attr("units", "years since 2000-07-01");
///     DataArray::new("x", ["time"], values)?.with_coord("time", time)
/// };
/// let index = yearly(0, vec![9.0, 1.0, 3.0, 2.0, 5.0])?;
/// let rain = yearly(1, vec![10.0, 30.0, 20.0, 50.0, 7.0])?;
/// let fit = rain.correlate(&index, &PairOptions::new())?;
/// assert_eq!(fit.slope().to_vec::<f64>()?, [10.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
pub trait Pairs: Sealed {
    /// The correlation of every cell with `index`, and its regression on it.
    ///
    /// Both lose their mean annual cycle first. A cell needs half of the steps, and at least four.
    fn correlate(&self, index: &DataArray, options: &PairOptions) -> Result<Correlation>;

    /// The mean of every cell in the years when `index` is high, less that when it is low.
    ///
    /// Fails unless there are two years of each kind.
    fn composite(&self, index: &DataArray, options: &PairOptions) -> Result<Composite>;

    /// This field less `reference`, which is converted to its units and brought onto its grid.
    ///
    /// If either is a climatology or has no steps in time, it is set against the other's mean, and nothing is tested.
    fn compare(&self, reference: &DataArray, options: &PairOptions) -> Result<Comparison>;

    /// The values on the grid of `like`. Both grids must be rectilinear; all other dimensions are kept.
    fn regrid(&self, like: &DataArray, options: &RegridOptions) -> Result<DataArray>;
}

impl Pairs for DataArray {
    fn correlate(&self, index: &DataArray, options: &PairOptions) -> Result<Correlation> {
        Correlation::of(self, index, options)
    }

    fn composite(&self, index: &DataArray, options: &PairOptions) -> Result<Composite> {
        Composite::of(self, index, options)
    }

    fn compare(&self, reference: &DataArray, options: &PairOptions) -> Result<Comparison> {
        Comparison::of(self, reference, options)
    }

    fn regrid(&self, like: &DataArray, options: &RegridOptions) -> Result<DataArray> {
        regrid::regrid(self, like, options.method, &options.engine)
    }
}
