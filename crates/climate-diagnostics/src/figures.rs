//! The figure that shows each kind of result.

use cd_array::{DataArray, Dataset, Result};
use cd_cf::internal::describe_selection;
use cd_plot::{Figure, LineStyle};
use cd_stats::{Decomposition, RegionalTrend, SpatialOptions, Statistics, TrendMap};
use cd_units::Unit;

pub(crate) mod sealed {
    pub trait Sealed {}
    impl Sealed for cd_array::DataArray {}
    impl Sealed for cd_array::Dataset {}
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
        let steps = cd_cf::internal::time_coord(self).map_or(1, |time| time.len());
        if steps > 1 && !cd_cf::internal::horizontal_dims(self)?.is_empty() {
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

/// The selection of `array`, and the method that `result` records.
pub(crate) fn subtitle(array: &DataArray, result: &DataArray) -> String {
    let method = result.attrs().text("method").unwrap_or_default();
    let mut parts = vec![describe_selection(array), method.to_owned()];
    parts.retain(|part| !part.is_empty());
    parts.join("; ")
}

/// The first value of the variable `name`.
pub(crate) fn number(data: &Dataset, name: &str) -> Result<f64> {
    let values = data.variable(name)?.to_vec()?;
    Ok(values.first().copied().unwrap_or(f64::NAN))
}

/// The four panels.
impl ToFigure for Decomposition {
    fn figure(&self) -> Result<Figure> {
        decomposition(&self.to_dataset())
    }
}

pub(crate) fn decomposition(parts: &Dataset) -> Result<Figure> {
    let panel = |title: &str| Ok(titled(&parts.variable(&title.to_lowercase())?, title));
    let panels = ["Observed", "Trend", "Seasonal", "Residual"]
        .into_iter()
        .map(panel);
    let title = format!(
        "{}: STL decomposition",
        long_name(&parts.variable("observed")?)
    );
    Ok(Figure::panels(&panels.collect::<Result<Vec<_>>>()?)?.title(title))
}

/// The series, its trend component and the fitted line.
impl ToFigure for RegionalTrend {
    fn figure(&self) -> Result<Figure> {
        trend(&self.to_dataset())
    }
}

pub(crate) fn trend(result: &Dataset) -> Result<Figure> {
    let (observed, described) = (result.variable("observed")?, result.variable("slope")?);
    let (attrs, slope) = (described.attrs(), number(result, "slope")?);
    let units = attrs.text("units").unwrap_or_default();
    let units = Unit::parse(units).map_or(units.to_owned(), |unit| unit.to_unicode());
    let digits = (2.0 - slope.abs().log10().floor()).max(0.0);
    let slope = match digits {
        0.0..=6.0 => format!("{:+.*}", digits as usize, slope),
        _ if slope == 0.0 => "0".to_owned(),
        _ => format!("{slope:+.2e}"),
    };
    let p = match number(result, "p_value")? {
        ..0.001 => "p < 0.001".to_owned(),
        p => format!("p = {p:.3}"),
    };
    let line = titled(
        &result.variable("line")?,
        &format!("{} {units} ({p})", slope.replace('-', "−")),
    );
    let figure = if attrs.number("period") == Some(1.0) {
        Figure::lines(&[titled(&observed, "Observed"), line])?
            .line_styles([LineStyle::Normal, LineStyle::Dashed])
    } else {
        let component = if attrs
            .text("method")
            .is_some_and(|method| method.contains("STL"))
        {
            "Trend component"
        } else {
            "Without the mean cycle"
        };
        Figure::lines(&[
            titled(&observed, "Observed"),
            titled(&result.variable("trend")?, component),
            line,
        ])?
        .line_styles([LineStyle::Faint, LineStyle::Normal, LineStyle::Dashed])
    };
    Ok(figure
        .title(format!("{} trend", long_name(&observed)))
        .subtitle(subtitle(&observed, &described)))
}

/// The slope about zero, stippled where it is significant.
impl ToFigure for TrendMap {
    fn figure(&self) -> Result<Figure> {
        trend_map(&self.to_dataset())
    }
}

pub(crate) fn trend_map(result: &Dataset) -> Result<Figure> {
    let (slope, significant) = (result.variable("slope")?, result.variable("significant")?);
    let caption = match significant.attrs().number("false_discovery_rate") {
        Some(rate) => format!("significant at a false discovery rate of {rate}"),
        None => "significant".to_owned(),
    };
    Ok(Figure::map(&slope)?
        .subtitle(subtitle(&slope, &slope))
        .centred(true)
        .stipple(&significant)
        .stipple_caption(caption))
}
