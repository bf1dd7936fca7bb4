//! The figure of EOFs.

use cd_array::{DataArray, Result};
use cd_cf::internal::describe_selection;
use cd_plot::Figure;
use cd_stats::Eofs;

use crate::figures::{ToFigure, long_name, sealed, titled};

/// More rows than this are too small to read.
const MOST_MODES: usize = 6;

impl sealed::Sealed for Eofs {}

/// A row for each of the first six modes: its pattern, and its component.
impl ToFigure for Eofs {
    fn figure(&self) -> Result<Figure> {
        eofs(self.pattern(), self.pc(), self.variance_fraction())
    }
}

pub(crate) fn eofs(pattern: &DataArray, pc: &DataArray, fractions: &DataArray) -> Result<Figure> {
    let fractions = fractions.to_vec::<f64>()?;
    pattern.require_axis("mode")?;
    // A pattern on several levels has a map for each.
    let (dims, grid) = (
        &pattern.dims()[1..],
        cd_cf::internal::horizontal_dims(pattern)?,
    );
    let beside = dims
        .iter()
        .filter(|dim| dims.len() > 2 && !grid.contains(dim));
    let maps: usize = beside.filter_map(|dim| pattern.size(dim)).product();
    let mut panels = Vec::new();
    for (mode, fraction) in fractions.iter().enumerate().take(MOST_MODES) {
        let [pattern, pc] = [pattern, pc].map(|own| own.isel("mode", mode));
        let share = format!(
            "Mode {}: {:.1}% of the variance",
            mode + 1,
            100.0 * fraction
        );
        panels.push(
            Figure::plot(&titled(&pattern?, "Anomaly"))?
                .centred(true)
                .title(share)
                .subtitle(""),
        );
        panels.push(
            Figure::line(&titled(&pc?, "Standard deviations"))?
                .keep_range()
                .title(format!("Component {}", mode + 1))
                .subtitle(""),
        );
    }
    let mut subtitle = describe_selection(pattern);
    if fractions.len() > MOST_MODES {
        subtitle += &format!("; the first {MOST_MODES} of {} modes", fractions.len());
    }
    Ok(Figure::layout(panels)?
        .columns(maps + 1)
        .title(long_name(pattern))
        .subtitle(subtitle.trim_start_matches("; ")))
}
