//! The figure that shows each kind of result.

use cd_array::{DataArray, Result};
use cd_cf::describe_selection;
use cd_plot::{Figure, LineStyle};
use cd_stats::{Decomposition, RegionalTrend, SpatialOptions, Statistics, TrendMap};
use cd_units::Unit;

pub(crate) mod sealed {
    pub trait Sealed {}
    impl Sealed for cd_array::DataArray {}
    impl Sealed for cd_stats::Decomposition {}
    impl Sealed for cd_stats::RegionalTrend {}
    impl Sealed for cd_stats::TrendMap {}
}

/// Results that can be drawn.
pub trait ToFigure: sealed::Sealed {
    /// The usual figure of this result, to adjust and save. Its titles describe the selection.
    ///
    /// Fails if the result has more dimensions than one figure can show.
    fn figure(&self) -> Result<Figure>;
}

/// The area mean of a field with several steps; otherwise what [`Figure::plot`] chooses.
impl ToFigure for DataArray {
    fn figure(&self) -> Result<Figure> {
        let steps = cd_cf::time_coord(self).map_or(1, |time| time.len());
        if steps > 1 && !cd_cf::horizontal_dims(self)?.is_empty() {
            return Figure::plot(&self.spatial_mean(&SpatialOptions::new())?);
        }
        Figure::plot(self)
    }
}

pub(crate) fn titled(array: &DataArray, title: &str) -> DataArray {
    array.clone().with_attr("long_name", title)
}

pub(crate) fn long_name(array: &DataArray) -> &str {
    array.attrs().text("long_name").unwrap_or(array.name())
}

/// The four panels.
impl ToFigure for Decomposition {
    fn figure(&self) -> Result<Figure> {
        let panels = [
            titled(self.observed(), "Observed"),
            titled(self.trend(), "Trend"),
            titled(self.seasonal(), "Seasonal"),
            titled(self.residual(), "Residual"),
        ];
        Ok(Figure::panels(&panels)?
            .title(format!("{}: STL decomposition", long_name(self.observed()))))
    }
}

/// The series, its trend component and the fitted line.
impl ToFigure for RegionalTrend {
    fn figure(&self) -> Result<Figure> {
        let units =
            Unit::parse(self.units()).map_or(self.units().to_owned(), |unit| unit.to_unicode());
        let digits = (2.0 - self.slope().abs().log10().floor()).max(0.0);
        let slope = match digits {
            0.0..=6.0 => format!("{:+.*}", digits as usize, self.slope()),
            _ if self.slope() == 0.0 => "0".to_owned(),
            _ => format!("{:+.2e}", self.slope()),
        };
        let p = match self.p_value() {
            ..0.001 => "p < 0.001".to_owned(),
            p => format!("p = {p:.3}"),
        };
        let line = titled(
            self.line(),
            &format!("{} {units} ({p})", slope.replace('-', "−")),
        );
        let figure = if self.period() == 1 {
            Figure::lines(&[titled(self.observed(), "Observed"), line])?
                .line_styles([LineStyle::Normal, LineStyle::Dashed])
        } else {
            let component = if self.method().contains("STL") {
                "Trend component"
            } else {
                "Without the mean cycle"
            };
            Figure::lines(&[
                titled(self.observed(), "Observed"),
                titled(self.component(), component),
                line,
            ])?
            .line_styles([LineStyle::Faint, LineStyle::Normal, LineStyle::Dashed])
        };
        let subtitle = format!("{}; {}", describe_selection(self.observed()), self.method());
        Ok(figure
            .title(format!("{} trend", long_name(self.observed())))
            .subtitle(subtitle))
    }
}

/// The slope about zero, stippled where it is significant.
impl ToFigure for TrendMap {
    fn figure(&self) -> Result<Figure> {
        let caption = format!("significant at a false discovery rate of {}", self.fdr());
        Ok(Figure::map(self.slope())?
            .subtitle(format!(
                "{}; {}",
                describe_selection(self.slope()),
                self.method()
            ))
            .centred(true)
            .stipple(self.significant())
            .stipple_caption(caption))
    }
}
