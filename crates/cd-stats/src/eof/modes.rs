//! The result of an EOF analysis, on plain matrices.

use cd_array::{Number, Result, bail};
use cd_chunking::Engine;
use ndarray::{Array2, ArrayView1, ArrayView2, AsArray, Axis, Ix2, s};

use super::anomalies::{Anomalies, Field};
use super::principal::Factors;
use super::{EofKind, EofOptions, principal, teleconnections, varimax};

const USUAL_MODES: usize = 4;

/// The result of [`eofs`](crate::eofs). Each matrix has one row for each mode.
#[derive(Clone, Debug)]
pub struct EofModes {
    patterns: Array2<f64>,
    pcs: Array2<f64>,
    /// What turns a map of anomalies into its components.
    pub(super) filters: Array2<f64>,
    variances: Vec<f64>,
    variance_fractions: Vec<f64>,
    north_errors: Option<Vec<f64>>,
    base_cells: Option<Vec<usize>>,
    n_gappy: usize,
    engine: Engine,
}

/// The place of the greatest value. Of those that differ by rounding alone it is the first, so
/// that a symmetric pattern comes out the same on any number of threads.
pub(super) fn first_greatest(values: ArrayView1<'_, f64>) -> usize {
    let greatest = values.fold(0.0, |most, value| value.max(most));
    values
        .iter()
        .position(|&value| value >= greatest * (1.0 - 1e-9))
        .unwrap_or(0)
}

impl EofModes {
    pub(crate) fn of(field: &Field, options: &EofOptions) -> Result<Self> {
        if options.modes == Some(0) {
            bail!(InvalidArgument, "at least one mode is needed");
        }
        let steps = field.phases.len();
        if let Some(count) = options
            .independent_steps
            .filter(|count| !(1.0..=steps as f64).contains(count))
        {
            bail!(
                InvalidArgument,
                "the independent steps must be from 1 to {steps}, not {count}"
            );
        }
        let mut anomalies = Anomalies::new(field, &options.engine)?;
        if options.standardize {
            anomalies.standardize()?;
        }
        let cells = anomalies.roots.iter().filter(|&&root| root > 0.0).count();
        let most = cells.min(steps - anomalies.n_phases);
        let count = options.modes.unwrap_or(USUAL_MODES.min(most));
        if count > most {
            bail!(
                Limit,
                "the anomalies of {steps} steps and {cells} complete cells have at most {most} modes, not {count}; ask for fewer"
            );
        }
        let factors = match options.kind {
            EofKind::Teleconnections => teleconnections::factors(&anomalies, count)?,
            EofKind::Plain | EofKind::Varimax => principal::factors(&anomalies, count)?,
        };
        let rank = factors.series.nrows();
        if options.modes.is_some() && rank < count {
            bail!(
                Limit,
                "{count} modes are too many: the first {rank} explain all the variance"
            );
        }
        let factors = match options.kind {
            EofKind::Varimax => varimax::rotate(factors, &options.engine)?,
            _ => factors,
        };
        Ok(Self::scaled(factors, &anomalies, options))
    }

    fn scaled(factors: Factors, anomalies: &Anomalies<'_>, options: &EofOptions) -> Self {
        let steps = anomalies.n_steps() as f64;
        let (roots, scale) = (&anomalies.roots, (steps - 1.0).sqrt());
        let explained = factors.loadings.map_axis(Axis(1), |own| own.dot(&own));
        let mut patterns = factors.loadings
            * roots.mapv(|root| {
                if root > 0.0 {
                    1.0 / (root * scale)
                } else {
                    f64::NAN
                }
            });
        let (mut pcs, mut filters) = (factors.series * scale, factors.filters * (roots * scale));
        // A teleconnection already has its sign, which is that of its base cell.
        for mode in (0..pcs.nrows()).filter(|_| factors.base_cells.is_none()) {
            let peak = first_greatest(patterns.row(mode).abs().view());
            let sign = patterns[(mode, peak)].signum();
            for matrix in [&mut patterns, &mut pcs, &mut filters] {
                matrix.row_mut(mode).mapv_inplace(|value| sign * value);
            }
        }
        let fractions = &explained / factors.squares;
        let north = (2.0 / options.independent_steps.unwrap_or(steps)).sqrt();
        Self {
            patterns,
            pcs,
            filters,
            variances: (explained / (steps - 1.0)).to_vec(),
            variance_fractions: fractions.to_vec(),
            north_errors: (options.kind == EofKind::Plain).then(|| (fractions * north).to_vec()),
            base_cells: factors.base_cells,
            n_gappy: anomalies.n_gappy,
            engine: options.engine.clone(),
        }
    }

    /// The regression of each cell on each component, in the units of the data, and NaN where a
    /// cell was left out. The value of greatest size is positive; in a teleconnection, the base cell's.
    pub fn patterns(&self) -> ArrayView2<'_, f64> {
        self.patterns.view()
    }

    /// The principal components, with a mean of 0 and a variance (over n − 1) of 1.
    pub fn pcs(&self) -> ArrayView2<'_, f64> {
        self.pcs.view()
    }

    /// The variance that each mode explains, as a weighted mean over the cells.
    #[doc(alias = "eigenvalues")]
    pub fn variances(&self) -> &[f64] {
        &self.variances
    }

    /// Each mode's share of the whole variance.
    pub fn variance_fractions(&self) -> &[f64] {
        &self.variance_fractions
    }

    /// The sampling error of each fraction: itself times √(2 / n) (North et al. 1982). Two modes
    /// that are closer than this are an arbitrary mixture. The rule holds for plain EOFs alone.
    pub fn north_errors(&self) -> Option<&[f64]> {
        self.north_errors.as_deref()
    }

    /// The cell behind each teleconnection.
    pub fn base_cells(&self) -> Option<&[usize]> {
        self.base_cells.as_deref()
    }

    /// The number of cells that were left out for a gap.
    pub fn n_dropped(&self) -> usize {
        self.n_gappy
    }

    /// The components of other anomalies, which have one row for each step. No mean is removed.
    ///
    /// A step is missing if it has a gap in a cell that the modes use. Fails with `Mismatch` for
    /// another number of cells.
    pub fn project_anomalies<'a, T: Number>(
        &self,
        anomalies: impl AsArray<'a, T, Ix2>,
    ) -> Result<Array2<f64>> {
        let anomalies = anomalies.into();
        if anomalies.ncols() != self.patterns.ncols() {
            bail!(
                Mismatch,
                "the modes have {} cells, not {}",
                self.patterns.ncols(),
                anomalies.ncols()
            );
        }
        super::project(self, &super::matrix(anomalies)?, &self.engine)
    }

    /// The anomalies that the first `modes` explain, with one row for each step.
    ///
    /// Fails with `InvalidArgument` for no modes, or more than there are.
    pub fn reconstruct(&self, modes: usize) -> Result<Array2<f64>> {
        self.require(modes)?;
        Ok(self
            .pcs
            .slice(s![..modes, ..])
            .t()
            .dot(&self.patterns.slice(s![..modes, ..])))
    }

    pub(crate) fn require(&self, modes: usize) -> Result<()> {
        if !(1..=self.pcs.nrows()).contains(&modes) {
            bail!(
                InvalidArgument,
                "from 1 to {} modes can be added up, not {modes}",
                self.pcs.nrows()
            );
        }
        Ok(())
    }
}
