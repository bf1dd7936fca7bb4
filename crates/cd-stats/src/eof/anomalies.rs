//! The matrix of weighted anomalies, which is only ever seen a few columns at a time.

use cd_array::{Error, Number, Result, Values, Variable, bail, error};
use cd_chunking::{Accumulator, CoreDims, Engine};
use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis, ShapeError, Zip};

/// The dimension of what a pass gives. No file can hold this name.
const GIVEN: &str = "/given";

/// What is to be analysed.
pub(crate) struct Field {
    /// The steps come first, and all other dimensions make the cells.
    pub(crate) values: Variable,
    /// Each step's phase of a cycle, counted from 0. Each phase loses its own mean.
    pub(crate) phases: Vec<usize>,
    /// One for each cell.
    pub(crate) weights: Vec<f64>,
}

/// What the rows of the matrix are. It is laid so that they are fewer than the columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rows {
    Steps,
    Cells,
}

/// Anomalies times the root of the weights. Cells that are left out hold zeros.
pub(super) struct Anomalies<'a> {
    pub(super) values: Variable,
    pub(super) phases: &'a [usize],
    /// The root of each cell's share of the weight, which is zero if it is left out. Standardizing
    /// divides it by the cell's spread.
    pub(super) roots: Array1<f64>,
    /// The means by phase and cell, where the rows are cells. Otherwise each tile finds its own.
    means: Array2<f64>,
    pub(super) n_phases: usize,
    pub(super) n_gappy: usize,
    pub(super) rows: Rows,
    pub(super) engine: &'a Engine,
}

pub(super) fn misshapen(cause: ShapeError) -> Error {
    error!(Mismatch, "the values do not fill their matrix").caused_by(cause)
}

impl<'a> Anomalies<'a> {
    pub(super) fn new(field: &'a Field, engine: &'a Engine) -> Result<Self> {
        let (steps, cells) = (field.phases.len(), field.weights.len());
        let n_phases = field.phases.iter().max().map_or(0, |last| last + 1);
        if steps <= n_phases || cells == 0 {
            bail!(
                TooShort,
                "EOFs need two steps and a cell, not {steps} and {cells}"
            );
        }
        if field
            .weights
            .iter()
            .any(|&weight| weight < 0.0 || weight.is_infinite())
        {
            bail!(NoWeights, "a weight is negative or infinite");
        }
        let (rows, groups, n_groups) = match steps <= cells {
            true => (Rows::Steps, vec![0; steps], 1),
            false => (Rows::Cells, field.phases.clone(), n_phases),
        };
        let values = staged(&field.values, rows, engine)?;
        let means = engine.accumulate(&values, &values.dims()[0], &groups, &SpoiltMean)?;
        let means = Array2::from_shape_vec((n_groups, cells), means).map_err(misshapen)?;
        let complete = means.map_axis(Axis(0), |own| own.iter().all(|mean| mean.is_finite()));
        let kept = Zip::from(&complete)
            .and(field.weights.as_slice())
            .map_collect(|&complete, &weight| if complete { weight.max(0.0) } else { 0.0 });
        let total = kept.sum();
        if total == 0.0 {
            bail!(
                EmptySelection,
                "no cell has a weight and a value at every step; select a period without gaps, or fill them"
            );
        }
        Ok(Self {
            values,
            phases: &field.phases,
            roots: kept.mapv(|weight| (weight / total).sqrt()),
            means,
            n_phases,
            n_gappy: complete.iter().filter(|&&complete| !complete).count(),
            rows,
            engine,
        })
    }

    pub(super) fn n_steps(&self) -> usize {
        self.phases.len()
    }

    pub(super) fn n_rows(&self) -> usize {
        self.n_steps().min(self.roots.len())
    }

    /// One pass: `kernel` turns each tile of columns into `count` numbers for each column.
    pub(super) fn map(
        &self,
        count: usize,
        kernel: impl Fn(ArrayView2<'_, f64>) -> Array2<f64> + Sync,
    ) -> Result<Array2<f64>> {
        let (time, space) = self.values.dims().split_at(1);
        // Each column comes with a number: the root of its weight, or its phase.
        let (whole, tags) = match self.rows {
            Rows::Steps => {
                let roots = Values::from_shape_vec(&self.values.shape()[1..], self.roots.to_vec())?;
                (time, Variable::new(space, roots)?)
            }
            Rows::Cells => {
                let phases: Vec<f64> = self.phases.iter().map(|&phase| phase as f64).collect();
                (space, Variable::new(time, phases)?)
            }
        };
        let core = CoreDims::new(whole).gives([(GIVEN, count)]).in_f64();
        let kernel = &kernel;
        let given = self.engine.apply_tiles(&[&self.values, &tags], &core, || {
            let mut buffer = Vec::new();
            move |columns: usize, inputs: &[&[f64]], output: &mut [f64]| {
                buffer.clear();
                buffer.extend_from_slice(inputs[0]);
                match self.rows {
                    Rows::Steps => self.centre_series(&mut buffer, inputs[1]),
                    Rows::Cells => self.centre_maps(&mut buffer, inputs[1]),
                }
                let tile = ArrayView2::from_shape((self.n_rows(), columns), &buffer);
                let output = ArrayViewMut2::from_shape((count, columns), output);
                output
                    .map_err(misshapen)?
                    .assign(&kernel(tile.map_err(misshapen)?));
                Ok(())
            }
        })?;
        let order: Vec<&str> = [GIVEN]
            .into_iter()
            .chain(tags.dims().iter().map(String::as_str))
            .collect();
        let given = given.transpose(&order)?.to_vec()?;
        Array2::from_shape_vec((count, tags.len()), given).map_err(misshapen)
    }

    /// The weighted anomalies of one cell.
    pub(super) fn series(&self, cell: usize) -> Result<Array1<f64>> {
        let (mut values, mut rest) = (self.values.unread(), cell);
        for (dim, len) in self
            .values
            .dims()
            .iter()
            .zip(self.values.shape())
            .skip(1)
            .rev()
        {
            values = values.isel(dim, rest % len)?;
            rest /= len;
        }
        let mut series = values.to_vec()?;
        self.centre_series(&mut series, &[self.roots[cell]]);
        Ok(series.into())
    }

    fn centre_series(&self, tile: &mut [f64], roots: &[f64]) {
        let mut means: Vec<_> = (0..self.n_phases)
            .map(|_| SpoiltMean.start(roots.len()))
            .collect();
        for (row, &phase) in tile.chunks(roots.len()).zip(self.phases) {
            SpoiltMean.add(&mut means[phase], 0, row);
        }
        for (row, &phase) in tile.chunks_mut(roots.len()).zip(self.phases) {
            for ((value, &mean), &root) in row.iter_mut().zip(&means[phase].means).zip(roots) {
                *value = weighted(*value - mean, root);
            }
        }
    }

    fn centre_maps(&self, tile: &mut [f64], phases: &[f64]) {
        for (cell, row) in tile.chunks_mut(phases.len()).enumerate() {
            for (value, &phase) in row.iter_mut().zip(phases) {
                *value = weighted(
                    *value - self.means[(phase as usize, cell)],
                    self.roots[cell],
                );
            }
        }
    }
}

fn weighted(anomaly: f64, root: f64) -> f64 {
    if root > 0.0 { anomaly * root } else { 0.0 }
}

/// `values` in a form that gives whole columns cheaply, pass after pass.
fn staged(values: &Variable, rows: Rows, engine: &Engine) -> Result<Variable> {
    if values.is_loaded() || values.len() * values.dtype().size() <= engine.budget().get() / 4 {
        return engine.load(values);
    }
    let column = |(axis, &len)| {
        if (axis == 0) == (rows == Rows::Steps) {
            len
        } else {
            1
        }
    };
    let shape: Vec<usize> = values.shape().iter().enumerate().map(column).collect();
    engine.rechunk(values, &shape)
}

/// A mean that a gap spoils. It is updated step by step, which is exact for constant values, so
/// that rounding cannot pass for variance.
struct SpoiltMean;

struct Means {
    means: Vec<f64>,
    count: f64,
}

impl Means {
    fn add(&mut self, values: impl Iterator<Item = f64>, count: f64) {
        self.count += count;
        let share = count / self.count;
        for (mean, value) in self.means.iter_mut().zip(values) {
            *mean += (value - *mean) * share;
        }
    }
}

impl Accumulator for SpoiltMean {
    type Sums = Means;

    fn start(&self, cells: usize) -> Means {
        Means {
            means: vec![0.0; cells],
            count: 0.0,
        }
    }

    fn add<T: Number>(&self, sums: &mut Means, _: usize, values: &[T]) {
        sums.add(values.iter().map(|value| value.as_f64()), 1.0);
    }

    fn merge(&self, sums: &mut Means, later: Means) {
        if later.count > 0.0 {
            sums.add(later.means.into_iter(), later.count);
        }
    }

    fn finish(&self, sums: Means) -> Vec<f64> {
        sums.means
    }
}
