//! The figures of spectra and filters.

use cd_array::{DataArray, Dataset, Result};
use cd_cf::internal::describe_selection;
use cd_plot::{Figure, LineStyle, PlotOptions};
use cd_spectral::{CrossSpectrum, Filter, FilterDesign, Spectral, Spectrum, WaveSpectrum};
use cd_stats::{SpatialOptions, Statistics};

use crate::figures::{ToFigure, long_name, number, sealed, subtitle, titled};

impl sealed::Sealed for Spectrum {}
impl sealed::Sealed for CrossSpectrum {}
impl sealed::Sealed for WaveSpectrum {}
impl sealed::Sealed for FilterDesign {}

/// The wavenumbers shown to either side. Planetary and synoptic waves lie within them.
const WAVENUMBERS: usize = 20;

/// A field by wavenumber and frequency, with eastward waves on the right.
fn by_wavenumber(array: &DataArray) -> Result<Figure> {
    let count = array.size("wavenumber").unwrap_or(0);
    let hidden = (count / 2).saturating_sub(WAVENUMBERS);
    let shown = array.isel("wavenumber", hidden..count - hidden)?;
    Figure::plot_with(&shown, &PlotOptions::new().x("wavenumber").y("frequency"))
}

/// The power, the background and its 95% line, on logarithmic axes.
impl ToFigure for Spectrum {
    fn figure(&self) -> Result<Figure> {
        spectrum(&self.to_dataset())
    }
}

pub(crate) fn spectrum(result: &Dataset) -> Result<Figure> {
    let power = result.variable("power")?;
    let lines = [
        titled(&power, "Power"),
        titled(&result.variable("confidence")?, "95% level"),
        titled(&result.variable("background")?, "AR(1) background"),
    ];
    let any = power.to_vec::<f64>()?.iter().any(|&power| power > 0.0);
    Ok(Figure::lines(&lines)?
        .line_styles([LineStyle::Normal, LineStyle::Dashed, LineStyle::Faint])
        .log_x(true)
        .log_y(any)
        .title(long_name(&power).replacen("Power", "Spectrum", 1))
        .subtitle(subtitle(&power, &power)))
}

/// The co-spectrum, the quadrature spectrum, the squared coherence and the phase.
impl ToFigure for CrossSpectrum {
    fn figure(&self) -> Result<Figure> {
        cross_spectrum(&self.to_dataset())
    }
}

pub(crate) fn cross_spectrum(result: &Dataset) -> Result<Figure> {
    let cospectrum = result.variable("cospectrum")?;
    let co = titled(&cospectrum, "Co-spectrum");
    let quadrature = titled(&result.variable("quadrature")?, "Quadrature spectrum");
    let coherence = titled(&result.variable("coherence")?, "Squared coherence");
    let phase = titled(&result.variable("phase")?, "Lead of the second");
    let layout = if !co.has_dim("wavenumber") {
        let level = number(result, "coherence_threshold")?;
        let level = titled(
            &coherence.with_variable(coherence.variable().map(move |_| level)?),
            "95% level",
        );
        let panels = [
            Figure::lines(&[co, quadrature])?.title("Co-spectrum and quadrature spectrum"),
            Figure::lines(&[coherence, level])?
                .line_styles([LineStyle::Normal, LineStyle::Dashed])
                .range(0.0..=1.0)
                .keep_range(),
            Figure::line(&phase)?
                .line_styles([LineStyle::Dots])
                .range(-180.0..=180.0)
                .keep_range(),
        ];
        Figure::layout(panels)?.columns(1).log_x(true)
    } else {
        let panels = [
            by_wavenumber(&co)?.centred(true),
            by_wavenumber(&quadrature)?.centred(true),
            by_wavenumber(&coherence)?.range(0.0..=1.0).keep_range(),
            by_wavenumber(&phase)?.range(-180.0..=180.0).keep_range(),
        ];
        Figure::layout(panels)?.columns(2)
    };
    let title = long_name(&cospectrum).replacen("Co-spectrum", "Cross spectrum", 1);
    Ok(layout
        .title(title)
        .subtitle(subtitle(&cospectrum, &cospectrum)))
}

/// The power of wavenumbers up to 20, in logarithmic colours.
impl ToFigure for WaveSpectrum {
    fn figure(&self) -> Result<Figure> {
        wave_spectrum(&self.to_dataset())
    }
}

pub(crate) fn wave_spectrum(result: &Dataset) -> Result<Figure> {
    let power = result.variable("power")?;
    Ok(by_wavenumber(&power)?
        .log_levels(true)
        .subtitle(subtitle(&power, &power)))
}

/// The gain against frequency.
impl ToFigure for FilterDesign {
    fn figure(&self) -> Result<Figure> {
        Ok(Figure::line(&self.response()?)?
            .log_x(true)
            .title("Response of the filter"))
    }
}

/// A series before and after `filter`, above the filter's response. Fields are drawn as their area means.
///
/// Fails if dimensions other than the horizontal ones and one more remain.
pub fn filter_figure(
    original: &DataArray,
    filtered: &DataArray,
    filter: &Filter,
) -> Result<Figure> {
    let design = original.filter_design(filter)?;
    let series = |array: &DataArray| match cd_cf::internal::horizontal_dims(array)?.len() {
        flat if flat == 0 || array.dims().len() == 1 => Ok(array.clone()),
        _ => array.spatial_mean(&SpatialOptions::new()),
    };
    let (mut before, after) = (titled(&series(original)?, "Unfiltered"), series(filtered)?);
    if before.dims().len() > 1 {
        return Figure::plot(&after);
    }
    // Beside a filter that takes the mean away, the series is only comparable without its own.
    if design.gain(0.0) < 0.5 {
        let mut valid = before.to_vec::<f64>()?;
        valid.retain(|value| value.is_finite());
        let mean = valid.iter().sum::<f64>() / valid.len() as f64;
        before = titled(
            &before.with_variable(before.variable().map(move |value| value - mean)?),
            "Unfiltered, less its mean",
        );
    }
    let what = if original.dims().len() > 1 {
        "Area mean"
    } else {
        "Series"
    };
    let lines = Figure::lines(&[before, titled(&after, "Filtered")])?
        .line_styles([LineStyle::Faint, LineStyle::Normal]);
    Ok(Figure::layout([
        lines.title(what).subtitle(""),
        design.figure()?.keep_range(),
    ])?
    .columns(1)
    .title(long_name(filtered))
    .subtitle(describe_selection(filtered)))
}
