//! The cumulative integral.

use cd_array::{DataArray, Number, Result, Variable};
use cd_cf::metadata;
use cd_chunking::{CoreDims, Engine};
use ndarray::{Array, AsArray, Axis, Dimension};

use super::{Line, finite};
use crate::labelled::relabelled;
use crate::plain;

/// The integral from the start of an axis to each of its coordinates, by the trapezoidal rule.
///
/// It starts at the lowest coordinate, or at the highest if they descend as stored; then each step
/// is negative. It is missing from the first gap on.
///
/// ```
/// use ndarray::{Axis, array};
///
/// let integral = cd_dynamics::Integral::new().initial(10.0);
/// let sums = integral.apply(&array![0.0, 2.0, 6.0], Axis(0), &[0.0, 1.0, 3.0])?;
/// assert_eq!(sums, array![10.0, 11.0, 19.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
#[doc(alias = "cumulative_trapezoid")]
pub struct Integral {
    initial: f64,
    backward: bool,
    engine: Engine,
}

impl Integral {
    /// From zero at the start of the axis.
    pub fn new() -> Self {
        Self::default()
    }

    /// The value at the start, in the units of the result.
    pub fn initial(self, initial: f64) -> Self {
        Self { initial, ..self }
    }

    /// Whether to start at the other end.
    pub fn backward(self, backward: bool) -> Self {
        Self { backward, ..self }
    }

    /// The threads and the memory budget.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The integral of `values` along `axis`, whose coordinates are `x`.
    ///
    /// Fails if `x` has another length, fewer than two values, or one of them twice.
    pub fn apply<'a, T: Number, D: Dimension>(
        &self,
        values: impl AsArray<'a, T, D>,
        axis: Axis,
        x: &[f64],
    ) -> Result<Array<f64, D>> {
        let values = plain::variable(values)?;
        let line = Line::plain(&plain::dim(&values, axis, x)?, x)?;
        plain::array(&self.run(&values, &line, 1.0)?)
    }

    pub(crate) fn labelled(&self, array: &DataArray, along: &str) -> Result<DataArray> {
        let (line, own) = (Line::of(array, along)?, metadata::units(array));
        // Rain in mm/day is to give mm.
        let cancelling = [
            ("s", 1.0),
            ("h", 3600.0),
            ("d", 86400.0),
            ("hour", 3600.0),
            ("day", 86400.0),
        ]
        .into_iter()
        .min_by_key(|(unit, _)| metadata::product(&[(own, 1), (unit, 1)]).len());
        let (unit, size) = cancelling
            .filter(|_| line.dates.is_some())
            .unwrap_or((&line.units, 1.0));
        let long_name = format!(
            "Integral of {} along {}",
            metadata::label_in_a_phrase(array),
            line.name
        );
        let values = self.run(array, &line, size)?;
        Ok(relabelled(
            array,
            values,
            &long_name,
            &[(own, 1), (unit, 1)],
        ))
    }

    fn run(&self, values: &Variable, line: &Line, unit: f64) -> Result<Variable> {
        let mut order: Vec<usize> = (0..line.len()).collect();
        if line.descends() != self.backward {
            order.reverse();
        }
        let step = |pair: &[usize]| match line.breaks.binary_search(&pair[0].max(pair[1])) {
            Ok(_) => f64::NAN,
            Err(_) => (line.x[pair[1]] - line.x[pair[0]]) / unit,
        };
        let steps: Vec<f64> = [0.0]
            .into_iter()
            .chain(order.windows(2).map(step))
            .collect();
        self.engine
            .apply(&[values], &CoreDims::new([&line.dim]), || {
                |inputs: &[&[f64]], output: &mut [f64]| {
                    let (mut sum, mut last) = (self.initial, 0.0);
                    for (&place, step) in order.iter().zip(&steps) {
                        let position = line.positions[place];
                        sum = finite(sum + step * (last + inputs[0][position]) / 2.0);
                        (output[position], last) = (sum, inputs[0][position]);
                    }
                    // A repeated meridian is left missing: it lies at both ends of the path.
                    Ok(())
                }
            })
    }
}
