//! The builders that style a figure.

use std::ops::RangeInclusive;

use cd_array::DataArray;

use crate::options::{Band, Options};
use crate::{Colormap, FieldStyle, Figure, Levels, LineStyle, Projection};

impl Figure {
    /// Changes every panel.
    fn each(mut self, change: impl Fn(&mut Options)) -> Self {
        self.panels
            .iter_mut()
            .for_each(|panel| change(&mut panel.options));
        self
    }

    /// The title, in place of the first array's `long_name`, `standard_name` or name. Empty for none.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// The line under the title, in place of a description of the selection. Empty for none.
    pub fn subtitle(mut self, subtitle: impl Into<String>) -> Self {
        self.subtitle = subtitle.into();
        self
    }

    /// The size in pixels, from 200 by 150 up to 10000 a side and 50 million in all.
    ///
    /// Text and lines grow with it. By default the shape suits the content, and a PNG is up to
    /// 1800 pixels wide.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.size = Some([width, height]);
        self
    }

    /// The ends of the colour bar, or of a chart's axis of values (in stacked panels, the first one's).
    pub fn range(self, range: RangeInclusive<f64>) -> Self {
        self.each(|options| {
            if !options.keeps_range {
                options.range = Some([*range.start(), *range.end()]);
            }
        })
    }

    /// Makes later calls of [`range`](Self::range) pass over these panels, whose values are not the data's.
    #[doc(hidden)]
    pub fn keep_range(self) -> Self {
        self.each(|options| options.keeps_range = true)
    }

    /// The style of each array's line, in order. Those left over are [`LineStyle::Normal`].
    pub fn line_styles(self, styles: impl IntoIterator<Item = LineStyle>) -> Self {
        let styles: Vec<_> = styles.into_iter().collect();
        self.each(|options| options.line_styles = styles.clone())
    }

    /// Whether zero takes the middle colour. By default it does where the values straddle it.
    ///
    /// It also colours a lone series of bars by sign.
    pub fn centred(self, centred: bool) -> Self {
        self.each(|options| options.centred = Some(centred))
    }

    /// The colours of a field, in place of those for its kind of data.
    pub fn colormap(self, colormap: Colormap) -> Self {
        self.each(|options| options.colormap = Some(colormap.clone()))
    }

    /// The classes of the colour bar: a count, or their edges.
    ///
    /// By default round edges cover the 2nd to the 98th percentile of the cells on show, and an
    /// arrow marks each end that values pass.
    pub fn levels(self, levels: impl Into<Levels>) -> Self {
        let levels = levels.into();
        self.each(|options| options.levels = Some(levels.clone()))
    }

    /// The projection of a map. By default a cap around a pole is polar, and all else plate carrée.
    pub fn projection(self, projection: Projection) -> Self {
        self.each(|options| options.projection = Some(projection))
    }

    /// The meridian, in degrees east, in the middle of a map that is round or circles the globe.
    pub fn central_longitude(self, degrees: f64) -> Self {
        self.each(|options| options.central_longitude = Some(degrees))
    }

    /// Leaves the sea blank, and sets the colour bar by the cells on land.
    pub fn land_only(self, land_only: bool) -> Self {
        self.each(|options| options.land_only = land_only)
    }

    /// Whether a map has the borders of countries. By default it has if it spans under 100°.
    pub fn borders(self, borders: bool) -> Self {
        self.each(|options| options.borders = Some(borders))
    }

    /// How a field is drawn. By default a section through levels is filled, and all else is cells.
    pub fn style(self, style: FieldStyle) -> Self {
        self.each(|options| options.style = Some(style))
    }

    /// Adds labelled contour lines of the field itself, at edges of its colour bar.
    pub fn contour_lines(self, lines: bool) -> Self {
        self.each(|options| options.contour_lines = lines)
    }

    /// Adds labelled contour lines of another field, in place of any of the field's own.
    ///
    /// On a map it may have another grid. In a section it must have the same coordinates.
    pub fn contours(self, field: &DataArray) -> Self {
        self.each(|options| options.contours = Some(field.clone()))
    }

    /// Asks for contour lines: about so many, or at these values.
    pub fn contour_levels(self, levels: impl Into<Levels>) -> Self {
        let levels = levels.into();
        self.each(|options| options.contour_levels = Some(levels.clone()))
    }

    /// Adds arrows with a key to a map or a vertical section.
    ///
    /// On a map the components are eastward and northward, and share a grid that need not be the map's.
    /// An arrow points along the flow as the projection shows it, and its length gives the speed.
    /// Components whose standard name is like `x_wind` or `grid_eastward_wind` are turned from the
    /// axes of a rotated grid; on a curvilinear one they are an error.
    ///
    /// In a section they are the component across the page and the vertical one, each with a scale of
    /// its own. The vertical one is positive downward if its names say so or its units hold a pressure.
    #[doc(alias = "quiver")]
    pub fn arrows(self, first: &DataArray, second: &DataArray) -> Self {
        self.each(|options| options.arrows = Some([first.clone(), second.clone()]))
    }

    /// Dots the cells of a field where `flags`, on the same grid, is neither zero nor missing.
    pub fn stipple(self, flags: &DataArray) -> Self {
        self.each(|options| options.stipple = Some(flags.clone()))
    }

    /// What the dots mean, in place of the flags' `long_name`. Empty for no caption.
    pub fn stipple_caption(self, caption: impl Into<String>) -> Self {
        let caption = caption.into();
        self.each(|options| options.stipple_caption = Some(caption.clone()))
    }

    /// Whether the horizontal axis is logarithmic. Values that are not above zero are left out.
    pub fn log_x(self, logarithmic: bool) -> Self {
        self.each(|options| options.logarithmic[0] = Some(logarithmic))
    }

    /// Whether the vertical axis is logarithmic. Values that are not above zero are left out.
    ///
    /// By default only pressures that span a factor of 30 are.
    pub fn log_y(self, logarithmic: bool) -> Self {
        self.each(|options| options.logarithmic[1] = Some(logarithmic))
    }

    /// Makes the colour bar logarithmic. Values that are not above zero fall below its low end.
    pub fn log_levels(self, logarithmic: bool) -> Self {
        self.each(|options| options.log_levels = logarithmic)
    }

    /// Adds a band between two limits to a chart (of stacked panels, the first), with `name` in the
    /// legend unless it is empty.
    ///
    /// Each band takes the colour of the next line that is not faint. On bars and dots it is drawn as
    /// error bars. The limits must be in the units of the lines.
    pub fn band(self, lower: &DataArray, upper: &DataArray, name: impl Into<String>) -> Self {
        let band = Band {
            limits: [lower.clone(), upper.clone()],
            name: name.into(),
        };
        self.each(|options| options.bands.push(band.clone()))
    }

    /// The number of panels in each row of a layout.
    pub fn columns(mut self, columns: usize) -> Self {
        self.columns = Some(columns);
        self
    }

    /// Gives each panel of a layout a colour scale of its own.
    pub fn separate_scales(mut self, separate: bool) -> Self {
        self.separate_scales = separate;
        self
    }
}
