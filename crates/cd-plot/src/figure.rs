//! A figure and its builders.

use std::path::Path;
use std::sync::Arc;

use cd_array::{DataArray, Result, bail};

use crate::canvas::Canvas;
use crate::chart::{Chart, LineStyle};
use crate::label::Label;
use crate::map::{self, Field};
use crate::options::Options;
use crate::page::Page;
use crate::{Colormap, Levels, Projection, output};

/// A picture of labelled arrays, ready to be styled and saved.
///
/// The constructors read the data and refuse those of the wrong shape. The builders cannot fail:
/// their arguments are checked when the figure is drawn. Those for maps do nothing to a chart.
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
    content: Content,
    options: Options,
}

#[derive(Clone)]
enum Content {
    Chart(Arc<Chart>),
    Map(Arc<Field>),
}

impl Figure {
    /// A series against its dates, in any calendar, or against a plain coordinate.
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
        let chart = Chart::overlaid(arrays)?;
        Ok(Self::new(Content::Chart(chart.into()), &arrays[0]))
    }

    /// Up to 12 series, one above the other on a shared horizontal axis, each with its own scale.
    ///
    /// # Errors
    ///
    /// As [`line`](Self::line), and if the arrays differ in the kind of their axis.
    pub fn panels(arrays: &[DataArray]) -> Result<Self> {
        let chart = Chart::stacked(arrays)?;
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

    fn new(content: Content, array: &DataArray) -> Self {
        let options = Options {
            title: Label::of(array.name(), array).name,
            subtitle: cd_cf::describe_selection(array),
            ..Options::default()
        };
        Self { content, options }
    }

    /// The title, in place of the first array's `long_name`, `standard_name` or name. Empty for none.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.options.title = title.into();
        self
    }

    /// The line under the title, in place of a description of the selection. Empty for none.
    pub fn subtitle(mut self, subtitle: impl Into<String>) -> Self {
        self.options.subtitle = subtitle.into();
        self
    }

    /// The size in pixels, from 200 by 150 up to 10000 a side and 50 million in all.
    ///
    /// Text and lines grow with it. By default the shape suits the content, and a PNG is up to
    /// 1800 pixels wide.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.options.size = Some([width, height]);
        self
    }

    /// The ends of the colour bar, or of the vertical axis (in stacked panels, the first one's).
    pub fn range(mut self, low: f64, high: f64) -> Self {
        self.options.range = Some([low, high]);
        self
    }

    /// The style of each array's line, in order. Those left over are [`LineStyle::Normal`].
    pub fn line_styles(mut self, styles: impl IntoIterator<Item = LineStyle>) -> Self {
        self.options.line_styles = styles.into_iter().collect();
        self
    }

    /// Puts zero at the middle colour of a map, which by default then runs from blue to red.
    pub fn centred(mut self, centred: bool) -> Self {
        self.options.centred = centred;
        self
    }

    /// The colours of a map.
    pub fn colormap(mut self, colormap: Colormap) -> Self {
        self.options.colormap = Some(colormap);
        self
    }

    /// The classes of a map's colour bar: a count, or their edges.
    ///
    /// By default round edges cover the 2nd to the 98th percentile of the cells on show, and an
    /// arrow marks each end that values pass.
    pub fn levels(mut self, levels: impl Into<Levels>) -> Self {
        self.options.levels = Some(levels.into());
        self
    }

    /// The projection of a map.
    pub fn projection(mut self, projection: Projection) -> Self {
        self.options.projection = projection;
        self
    }

    /// The meridian, in degrees east, in the middle of a map that is round or circles the globe.
    pub fn central_longitude(mut self, degrees: f64) -> Self {
        self.options.central_longitude = Some(degrees);
        self
    }

    /// Leaves the sea blank, and sets the colour bar by the cells on land.
    pub fn land_only(mut self, land_only: bool) -> Self {
        self.options.land_only = land_only;
        self
    }

    /// Draws the borders of countries on a map.
    pub fn borders(mut self, borders: bool) -> Self {
        self.options.borders = borders;
        self
    }

    /// Dots the cells of a map where `flags`, on the same grid, is neither zero nor missing.
    pub fn stipple(mut self, flags: &DataArray) -> Self {
        self.options.stipple = Some(flags.clone());
        self
    }

    /// What the dots mean, in place of the flags' `long_name`. Empty for no caption.
    pub fn stipple_caption(mut self, caption: impl Into<String>) -> Self {
        self.options.stipple_caption = Some(caption.into());
        self
    }

    /// The figure as an SVG document, with its text as text.
    ///
    /// # Errors
    ///
    /// If a builder was given something impossible, such as a falling range, stippling on another
    /// grid, or a projection that shows none of the data.
    pub fn to_svg(&self) -> Result<String> {
        let (canvas, page) = self.draw()?;
        Ok(canvas.to_svg(page.size, page.svg_pixels, &self.options.title))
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
        self.options.check()?;
        let mut canvas = Canvas::default();
        let page = match &self.content {
            Content::Chart(chart) => chart.draw(&mut canvas, &self.options),
            Content::Map(field) => map::draw(field, &mut canvas, &self.options)?,
        };
        Ok((canvas, page))
    }
}

impl std::fmt::Debug for Figure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Figure")
            .field("title", &self.options.title)
            .finish_non_exhaustive()
    }
}
