//! Figures.

use std::path::PathBuf;

use cd_array::bail;
use climate_diagnostics::Result;
use climate_diagnostics::plot::{Levels, LineStyle};
use climate_diagnostics::prelude::*;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::call;
use crate::keywords::Keywords;
use crate::request::Request;

/// A figure that is not yet drawn.
#[pyclass(frozen, module = "climdiag._core")]
pub(crate) struct Picture(Figure);

#[pymethods]
impl Picture {
    fn to_svg(&self, notes: &Bound<'_, PyList>) -> PyResult<String> {
        call::run(notes, 1, |_| self.0.to_svg())
    }

    fn to_png(&self, notes: &Bound<'_, PyList>) -> PyResult<Vec<u8>> {
        call::run(notes, 1, |_| self.0.to_png())
    }

    fn save(&self, path: PathBuf, notes: &Bound<'_, PyList>) -> PyResult<()> {
        call::run(notes, 1, |_| self.0.save(path))
    }
}

#[pyfunction]
pub(crate) fn plot(request: Request, notes: &Bound<'_, PyList>) -> PyResult<Picture> {
    request.run(notes, |_| {
        styled(content(&request)?, &request.keywords).map(Picture)
    })
}

fn content(request: &Request) -> Result<Figure> {
    let words = &request.keywords;
    let mut figure = if ["var", "x", "y", "panels"]
        .iter()
        .any(|name| words.text(name).is_some())
    {
        let mut options = words.texts("x").fold(PlotOptions::new(), PlotOptions::x);
        options = words.texts("y").fold(options, PlotOptions::y);
        options = words.texts("panels").fold(options, PlotOptions::panels);
        Figure::plot_with(&request.selected_variable()?, &options)?
    } else {
        request.selected_dataset()?.figure()?
    };
    if let Some(field) = request.overlay("contours")? {
        figure = figure.contours(&field);
    }
    if let Some(flags) = request.overlay("stipple")? {
        figure = figure.stipple(&flags);
    }
    if let Some((u, v)) = request
        .overlay("eastward")?
        .zip(request.overlay("northward")?)
    {
        figure = figure.arrows(&u, &v);
    }
    Ok(figure)
}

fn two<T: Copy>(name: &str, values: Option<Vec<T>>) -> Result<Option<[T; 2]>> {
    match values.as_deref() {
        None => Ok(None),
        Some(&[first, second]) => Ok(Some([first, second])),
        Some(_) => bail!(InvalidArgument, "{name}: give two numbers"),
    }
}

fn styled(mut figure: Figure, words: &Keywords) -> Result<Figure> {
    figure = words
        .texts("title")
        .fold(figure, |figure, title| figure.title(title).subtitle(""));
    figure = words.texts("subtitle").fold(figure, Figure::subtitle);
    if let Some([width, height]) = two("size", words.list("size")?)? {
        figure = figure.size(width, height);
    }
    if let Some([low, high]) = two("range", words.list("range")?)? {
        figure = figure.range(low..=high);
    }
    figure = words.set(figure, "cmap", Figure::colormap)?;
    figure = words.set(figure, "levels", |figure, levels: Levels| {
        figure.levels(levels)
    })?;
    figure = words.set(figure, "contour_levels", |figure, levels: Levels| {
        figure.contour_levels(levels)
    })?;
    figure = words.set(figure, "projection", Figure::projection)?;
    figure = words.set(figure, "central_lon", Figure::central_longitude)?;
    figure = words.set(figure, "columns", Figure::columns)?;
    figure = words.set(figure, "centred", Figure::centred)?;
    figure = words.set(figure, "contour_lines", Figure::contour_lines)?;
    figure = words.set(figure, "land_only", Figure::land_only)?;
    figure = words.set(figure, "borders", Figure::borders)?;
    figure = words.set(figure, "separate_scales", Figure::separate_scales)?;
    if let Some(axes) = words.list::<String>("log")? {
        let known = ["x", "y", "colour", "color", "none"];
        if let Some(other) = axes.iter().find(|axis| !known.contains(&axis.as_str())) {
            bail!(
                InvalidArgument,
                "log: `{other}` is not x, y, colour or none"
            );
        }
        let has = |start: &str| axes.iter().any(|axis| axis.starts_with(start));
        figure = figure
            .log_x(has("x"))
            .log_y(has("y"))
            .log_levels(has("colo"));
    }
    match words.text("style") {
        Some("bars") => Ok(figure.line_styles([LineStyle::Bars])),
        Some("dots") => Ok(figure.line_styles([LineStyle::Dots])),
        _ => words.set(figure, "style", Figure::style),
    }
}
