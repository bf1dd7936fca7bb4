//! The figure of a result that has become a dataset, as it does in a file.

use cd_array::{Dataset, Result};
use cd_plot::Figure;

use crate::figures::{self, ToFigure};
#[cfg(feature = "spectral")]
use crate::spectral_figures;
use crate::variability_figures;

type Draw = fn(&Dataset) -> Result<Figure>;

/// The variables by which each kind of result is known, and what draws it.
const RESULTS: &[(&[&str], Draw)] = &[
    (&["slope", "ols_slope", "significant"], figures::trend_map),
    (&["observed", "trend", "line", "slope"], figures::trend),
    (
        &["observed", "trend", "seasonal", "residual"],
        figures::decomposition,
    ),
    (&["pattern", "pc", "variance_fraction"], eofs),
    #[cfg(feature = "spectral")]
    (
        &["power", "background", "confidence"],
        spectral_figures::spectrum,
    ),
    #[cfg(feature = "spectral")]
    (
        &["cospectrum", "quadrature", "coherence", "phase"],
        spectral_figures::cross_spectrum,
    ),
    #[cfg(feature = "spectral")]
    (&["power", "segments"], spectral_figures::wave_spectrum),
];

fn eofs(result: &Dataset) -> Result<Figure> {
    let [pattern, pc, fractions] =
        ["pattern", "pc", "variance_fraction"].map(|name| result.variable(name));
    variability_figures::eofs(&pattern?, &pc?, &fractions?)
}

/// The figure of the decomposition, trend, trend map, EOFs or spectrum that the dataset holds.
/// Any other dataset must have one data variable, which [`Figure::plot`] draws.
impl ToFigure for Dataset {
    fn figure(&self) -> Result<Figure> {
        let held = |names: &[&str]| names.iter().all(|name| self.get(name).is_some());
        match RESULTS.iter().find(|(names, _)| held(names)) {
            Some((_, draw)) => draw(self),
            None => Figure::plot(&cd_cf::find_variable(self, None)?),
        }
    }
}
