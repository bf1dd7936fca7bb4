//! A figure: making one, and saving it.

use std::path::Path;
use std::sync::Arc;

use cd_array::{DataArray, Result, bail};

use crate::canvas::Canvas;
use crate::chart::Chart;
use crate::label::Label;
use crate::map::Field;
use crate::options::Options;
use crate::page::Page;
use crate::section::Section;
use crate::{LineStyle, PlotOptions, choice, output, sheet};

/// One letter for each.
const MAX_PANELS: usize = 26;

/// A picture of labelled arrays, ready to be styled and saved.
///
/// The constructors read the data and refuse those of the wrong shape. The builders cannot fail:
/// their arguments are checked when the figure is drawn. One that does not apply, such as a
/// projection to a chart, does nothing.
///
/// ```
/// use cd_array::DataArray;
/// use cd_plot::Figure;
///
/// let flux = DataArray::new("flux", ["lat"], vec![-60.0, 40.0, -55.0])?
///     .with_axis("lat", vec![-60.0, 0.0, 60.0])?
///     .with_attr("units", "W/m2");
/// let figure = Figure::line(&flux)?.title("Net radiation").size(800, 400);
/// assert!(figure.to_svg()?.contains("W m⁻²"));
/// assert!(figure.to_png()?.starts_with(b"\x89PNG"));
/// assert!(figure.size(1, 1).to_svg().is_err());
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Figure {
    pub(crate) panels: Vec<Panel>,
    pub(crate) title: String,
    pub(crate) subtitle: String,
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) columns: Option<usize>,
    pub(crate) separate_scales: bool,
}

#[derive(Clone)]
pub(crate) struct Panel {
    pub(crate) content: Content,
    pub(crate) options: Options,
    /// Both are empty in a figure of one panel.
    pub(crate) title: String,
    pub(crate) subtitle: String,
}

#[derive(Clone)]
pub(crate) enum Content {
    Chart(Arc<Chart>),
    Section(Arc<Section>),
    Map(Arc<Field>),
}

impl Figure {
    /// The kind of figure that fits the dimensions of `array`, those of length 1 aside.
    ///
    /// | Dimensions | Figure |
    /// |---|---|
    /// | One | A line; a profile if it is vertical; bars if it holds names |
    /// | A horizontal grid | A map |
    /// | Two, one of them short | A line for each of its values |
    /// | Any other two | A Hovmöller diagram, a vertical section, or the like |
    /// | One more, of up to 12 values | A panel for each |
    ///
    /// A dimension is short if it has up to 4 values, or up to 12 that are names, plain counts or
    /// levels selected as a list.
    ///
    /// ```
    /// use cd_array::{DataArray, Variable};
    /// use cd_plot::Figure;
    ///
    /// let level = Variable::new(["plev"], vec![85_000.0, 50_000.0, 20_000.0])?.with_attr("units", "Pa");
    /// let air = DataArray::new("ta", ["plev"], vec![280.0, 255.0, 220.0])?.with_coord("plev", level)?;
    /// assert!(Figure::plot(&air)?.to_svg()?.contains("Pressure (hPa)"));
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the array is empty or a single value, or has more dimensions than these kinds can show.
    pub fn plot(array: &DataArray) -> Result<Self> {
        Self::plot_with(array, &PlotOptions::new())
    }

    /// As [`plot`](Self::plot), with dimensions given their places by `options`.
    ///
    /// # Errors
    ///
    /// Also if the array lacks a dimension that is named, or one is named twice.
    pub fn plot_with(array: &DataArray, options: &PlotOptions) -> Result<Self> {
        choice::plot(array, options)
    }

    /// Several figures as lettered panels, row by row.
    ///
    /// Fields of one kind, in the same units and with the same colour options, share a scale, and if
    /// all do they share a colour bar. A title or subtitle that all have moves to the top. Builders
    /// then change every panel. A layout among the figures adds its panels one by one.
    ///
    /// # Errors
    ///
    /// If there are no panels, or more than 26.
    pub fn layout(figures: impl IntoIterator<Item = Self>) -> Result<Self> {
        let mut panels = Vec::new();
        for mut figure in figures {
            let alone = figure.panels.len() == 1;
            for panel in &mut figure.panels {
                panel.title = match alone || panel.title.is_empty() {
                    true => figure.title.clone(),
                    false if figure.title.is_empty() => panel.title.clone(),
                    false => format!("{}, {}", figure.title, panel.title),
                };
                if panel.subtitle.is_empty() {
                    panel.subtitle.clone_from(&figure.subtitle);
                }
            }
            panels.append(&mut figure.panels);
        }
        if !(1..=MAX_PANELS).contains(&panels.len()) {
            bail!(
                InvalidArgument,
                "a layout takes 1 to {MAX_PANELS} panels, not {}",
                panels.len()
            );
        }
        let mut hoist = |text: fn(&mut Panel) -> &mut String| {
            let first = text(&mut panels[0]).clone();
            if panels.iter_mut().any(|panel| *text(panel) != first) {
                return String::new();
            }
            panels.iter_mut().for_each(|panel| text(panel).clear());
            first
        };
        let (title, subtitle) = (
            hoist(|panel| &mut panel.title),
            hoist(|panel| &mut panel.subtitle),
        );
        for panel in panels.iter_mut().filter(|panel| panel.title.is_empty()) {
            panel.title = std::mem::take(&mut panel.subtitle);
        }
        Ok(Self::of_panels(panels).title(title).subtitle(subtitle))
    }

    /// Bars from zero, side by side where there is a second dimension.
    ///
    /// # Errors
    ///
    /// As [`line`](Self::line).
    pub fn bars(array: &DataArray) -> Result<Self> {
        Ok(Self::line(array)?.line_styles([LineStyle::Bars]))
    }

    /// A series against its dates, in any calendar, or against a plain coordinate. Levels run
    /// up the page.
    ///
    /// A second dimension of up to 12 values gives a line for each, with a legend. A missing
    /// value breaks the line, and so does a jump in time; a value left alone is drawn as a dot.
    ///
    /// # Errors
    ///
    /// If the array is a single value without a dimension, is empty, or holds more than 12 series.
    pub fn line(array: &DataArray) -> Result<Self> {
        Self::lines(std::slice::from_ref(array))
    }

    /// Several series on the same axes, with their `long_name`s as the legend.
    ///
    /// # Errors
    ///
    /// As [`line`](Self::line), and if the arrays differ in units or in the kind of their axis.
    pub fn lines(arrays: &[DataArray]) -> Result<Self> {
        let chart = Chart::overlaid(arrays, None)?;
        Ok(Self::new(Content::Chart(chart.into()), &arrays[0]))
    }

    /// Up to 12 series, one above the other on a shared horizontal axis, each with its own scale.
    ///
    /// # Errors
    ///
    /// As [`line`](Self::line), and if the arrays differ in the kind of their axis.
    pub fn panels(arrays: &[DataArray]) -> Result<Self> {
        let chart = Chart::stacked(arrays, None)?;
        Ok(Self::new(Content::Chart(chart.into()), &arrays[0]))
    }

    /// The cells of a field, with coasts, a graticule and a colour bar. Missing cells are grey.
    ///
    /// The grid may be rectilinear, rotated, curvilinear, or unstructured with bounds.
    ///
    /// # Errors
    ///
    /// If the array has no horizontal grid, or another dimension with more than one value.
    pub fn map(array: &DataArray) -> Result<Self> {
        Ok(Self::new(Content::Map(Field::of(array)?.into()), array))
    }

    pub(crate) fn new(content: Content, array: &DataArray) -> Self {
        let panel = Panel {
            content,
            options: Options::default(),
            title: String::new(),
            subtitle: String::new(),
        };
        Self::of_panels(vec![panel]).titled_after(array)
    }

    pub(crate) fn of_panels(panels: Vec<Panel>) -> Self {
        Self {
            panels,
            title: String::new(),
            subtitle: String::new(),
            size: None,
            columns: None,
            separate_scales: false,
        }
    }

    pub(crate) fn titled_after(self, array: &DataArray) -> Self {
        self.title(Label::of(array.name(), array).name)
            .subtitle(cd_cf::internal::describe_selection(array))
    }

    /// The figure as an SVG document, with its text as text.
    ///
    /// # Errors
    ///
    /// If a builder was given something impossible, such as a falling range, stippling on another
    /// grid, or a projection that shows none of the data.
    pub fn to_svg(&self) -> Result<String> {
        let (canvas, page) = self.draw()?;
        Ok(canvas.to_svg(page.size, page.svg_pixels, &self.title))
    }

    /// The figure as a PNG file. It fails as [`to_svg`](Self::to_svg) does.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        let (canvas, page) = self.draw()?;
        if let Some(c) = canvas.missing_glyph {
            log::warn!("the built-in font lacks {c:?}; an SVG would use the viewer's fonts for it");
        }
        output::render_png(
            &canvas.to_svg(page.size, page.svg_pixels, ""),
            page.png_pixels(),
        )
    }

    /// Writes a `.png` or `.svg` file. An old file is replaced only by a complete new one.
    ///
    /// # Errors
    ///
    /// As [`to_svg`](Self::to_svg), for any other extension, and if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let bytes = match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("png") => self.to_png()?,
            Some(extension) if extension.eq_ignore_ascii_case("svg") => self.to_svg()?.into_bytes(),
            _ => bail!(
                InvalidArgument,
                "cannot save a figure as {}: end the name in .png or .svg",
                path.display()
            ),
        };
        output::write_atomically(path, &bytes)
    }

    fn draw(&self) -> Result<(Canvas, Page)> {
        let mut canvas = Canvas::default();
        let page = sheet::draw(self, &mut canvas)?;
        Ok((canvas, page))
    }
}

impl std::fmt::Debug for Figure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Figure")
            .field("title", &self.title)
            .finish_non_exhaustive()
    }
}
