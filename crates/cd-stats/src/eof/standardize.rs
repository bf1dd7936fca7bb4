//! Giving every cell the same variance.

use cd_array::{Number, Result, bail};
use cd_chunking::Accumulator;
use ndarray::{Array1, Array2, Axis, Zip};

use super::anomalies::{Anomalies, Rows, misshapen};

impl Anomalies<'_> {
    /// Divides each cell by its standard deviation, and leaves out those that have none.
    pub(super) fn standardize(&mut self) -> Result<()> {
        let freedom = (self.n_steps() - 1) as f64;
        let spreads = (self.weighted_squares()? / freedom).sqrt() / &self.roots;
        let used = self.roots.iter().filter(|&&root| root > 0.0).count();
        Zip::from(&mut self.roots)
            .and(&spreads)
            .for_each(|root, &spread| {
                if !spread.is_normal() {
                    *root = 0.0;
                }
            });
        let constant = used - self.roots.iter().filter(|&&root| root > 0.0).count();
        if constant == used {
            bail!(
                EmptySelection,
                "no cell varies, so none can be standardized"
            );
        }
        if constant > 0 {
            log::warn!("{constant} of {used} cells do not vary, and are left out");
        }
        let total = self.roots.dot(&self.roots).sqrt();
        Zip::from(&mut self.roots)
            .and(&spreads)
            .for_each(|root, &spread| {
                if *root > 0.0 {
                    *root /= total * spread;
                }
            });
        Ok(())
    }

    /// The sum of squares of each cell's weighted anomalies.
    fn weighted_squares(&self) -> Result<Array1<f64>> {
        if self.rows == Rows::Steps {
            let squares = self.map(1, |tile| tile.pow2().sum_axis(Axis(0)).insert_axis(Axis(0)))?;
            return Ok(squares.remove_axis(Axis(0)));
        }
        let time = &self.values.dims()[0];
        let squares = self
            .engine
            .accumulate(&self.values, time, self.phases, &Squares)?;
        let squares = Array2::from_shape_vec((self.n_phases, self.roots.len()), squares)
            .map_err(misshapen)?;
        Ok(squares.sum_axis(Axis(0)) * self.roots.pow2())
    }
}

/// The sum of squares about the mean, by Welford's updates, which are exact for constant values.
struct Squares;

struct Moments {
    means: Vec<f64>,
    squares: Vec<f64>,
    count: f64,
}

impl Moments {
    /// Takes in `count` more steps, by their mean and sum of squares in each cell.
    fn add(&mut self, parts: impl Iterator<Item = (f64, f64)>, count: f64) {
        let share = count / (self.count + count);
        let own = self.means.iter_mut().zip(&mut self.squares);
        for ((mean, squares), (other_mean, other_squares)) in own.zip(parts) {
            let apart = other_mean - *mean;
            *mean += apart * share;
            *squares += other_squares + self.count * share * apart * apart;
        }
        self.count += count;
    }
}

impl Accumulator for Squares {
    type Sums = Moments;

    fn start(&self, cells: usize) -> Moments {
        Moments {
            means: vec![0.0; cells],
            squares: vec![0.0; cells],
            count: 0.0,
        }
    }

    fn add<T: Number>(&self, sums: &mut Moments, _: usize, values: &[T]) {
        sums.add(values.iter().map(|value| (value.as_f64(), 0.0)), 1.0);
    }

    fn merge(&self, sums: &mut Moments, later: Moments) {
        if later.count > 0.0 {
            sums.add(later.means.into_iter().zip(later.squares), later.count);
        }
    }

    fn finish(&self, sums: Moments) -> Vec<f64> {
        sums.squares
    }
}
