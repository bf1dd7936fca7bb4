//! The figures of correlations, composites and comparisons.

use cd_array::{DataArray, Result, Variable};
use cd_cf::internal::describe_selection;
use cd_plot::Figure;
use cd_stats::{Comparison, Composite, Correlation};

use crate::figures::{ToFigure, long_name, sealed, titled};

impl sealed::Sealed for Correlation {}
impl sealed::Sealed for Composite {}
impl sealed::Sealed for Comparison {}

/// A map with its significant cells stippled; whatever else fits, where there is no grid.
fn tested(field: &DataArray, significant: &DataArray) -> Result<Figure> {
    let figure = Figure::plot(field)?.centred(true);
    let rate = significant.attrs().number("false_discovery_rate");
    let was_tested = significant
        .to_vec::<f64>()?
        .iter()
        .any(|flag| !flag.is_nan());
    Ok(
        match rate.filter(|_| was_tested && field.dims().len() > 1) {
            Some(rate) => figure
                .stipple(significant)
                .stipple_caption(format!("significant at a false discovery rate of {rate}")),
            None => figure,
        },
    )
}

/// Single numbers, side by side.
fn bars(like: &DataArray, values: [(&str, &DataArray); 3]) -> Result<Figure> {
    let heights = Variable::concat(&values.map(|(_, value)| value.variable().clone()), " ")?
        .with_metadata_of(like);
    Figure::bars(
        &like
            .with_variable(heights)
            .with_axis(" ", values.map(|(name, _)| name.to_owned()).to_vec())?,
    )
}

/// The correlation at every cell or lag, or else the two series.
impl ToFigure for Correlation {
    fn figure(&self) -> Result<Figure> {
        let Some(series) = self.series() else {
            let figure = tested(
                &titled(self.r(), "Correlation coefficient"),
                self.significant(),
            )?;
            return Ok(figure.title(long_name(self.r())));
        };
        let (r, p) = (
            self.r().to_vec::<f64>()?[0],
            self.p_value().to_vec::<f64>()?[0],
        );
        let place = describe_selection(self.r());
        Ok(Figure::panels(series)?
            .title(long_name(self.r()))
            .subtitle(format!("{place}; r = {r:.2}, p = {p:.3}")))
    }
}

/// High minus low.
impl ToFigure for Composite {
    fn figure(&self) -> Result<Figure> {
        let figure = match self.difference().dims() {
            [] => bars(
                self.difference(),
                [
                    ("High", self.high()),
                    ("Low", self.low()),
                    ("Difference", self.difference()),
                ],
            )?,
            _ => tested(self.difference(), self.significant())?,
        };
        let (place, high, low) = (
            describe_selection(self.difference()),
            self.high_dates().len(),
            self.low_dates().len(),
        );
        Ok(figure.subtitle(format!("{place}; {high} high and {low} low")))
    }
}

/// The difference of the means.
impl ToFigure for Comparison {
    fn figure(&self) -> Result<Figure> {
        let difference = self.difference();
        if difference.dims().is_empty() {
            let like = titled(difference, long_name(self.mean()));
            return bars(
                &like,
                [
                    ("Field", self.mean()),
                    ("Reference", self.reference()),
                    ("Difference", difference),
                ],
            );
        }
        let figure = tested(difference, self.significant())?;
        Ok(match self.pattern_correlation().to_vec::<f64>()?[..] {
            [r] if r.is_finite() => figure.subtitle(format!(
                "{}; pattern correlation {r:.2}",
                describe_selection(difference)
            )),
            _ => figure,
        })
    }
}
