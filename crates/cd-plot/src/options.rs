//! What the builders of a figure have set.

use cd_array::{DataArray, Result, bail};

use crate::axis::Dimension;
use crate::ticks::indistinct;
use crate::{Colormap, FieldStyle, Levels, LineStyle, Projection};

/// The look of one panel.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) range: Option<[f64; 2]>,
    pub(crate) keeps_range: bool,
    /// Of the horizontal and the vertical axis.
    pub(crate) logarithmic: [Option<bool>; 2],
    pub(crate) line_styles: Vec<LineStyle>,
    pub(crate) bands: Vec<Band>,
    pub(crate) centred: Option<bool>,
    pub(crate) colormap: Option<Colormap>,
    pub(crate) levels: Option<Levels>,
    pub(crate) log_levels: bool,
    pub(crate) projection: Option<Projection>,
    pub(crate) central_longitude: Option<f64>,
    pub(crate) land_only: bool,
    pub(crate) borders: Option<bool>,
    pub(crate) style: Option<FieldStyle>,
    pub(crate) contour_lines: bool,
    pub(crate) contours: Option<DataArray>,
    pub(crate) contour_levels: Option<Levels>,
    pub(crate) arrows: Option<[DataArray; 2]>,
    pub(crate) stipple: Option<DataArray>,
    pub(crate) stipple_caption: Option<String>,
    pub(crate) facet: Option<Facet>,
}

#[derive(Clone, Debug)]
pub(crate) struct Band {
    pub(crate) limits: [DataArray; 2],
    pub(crate) name: String,
}

/// Which slice of a larger array a panel shows.
#[derive(Clone, Debug)]
pub(crate) struct Facet {
    pub(crate) dim: String,
    pub(crate) index: usize,
    /// Of every panel, in order.
    pub(crate) names: Vec<String>,
}

/// The value, or NaN if no axis could hold it.
pub(crate) fn drawable(value: f64) -> f64 {
    if value.abs() <= Options::LARGEST {
        value
    } else {
        f64::NAN
    }
}

impl Options {
    /// Beyond this, the arithmetic of an axis would overflow.
    pub(crate) const LARGEST: f64 = 1e300;

    /// The part of an overlay that belongs on this panel.
    pub(crate) fn own_part(&self, overlay: &DataArray) -> Result<DataArray> {
        let facet = self
            .facet
            .as_ref()
            .filter(|facet| overlay.size(&facet.dim) > Some(1));
        let Some(Facet { dim, index, names }) = facet else {
            return Ok(overlay.clone());
        };
        if Dimension::of(overlay, dim)?.names(dim) != *names {
            bail!(
                Mismatch,
                "cannot draw `{}` on the panels: its `{dim}` differs from theirs",
                overlay.name()
            );
        }
        overlay.isel(dim, *index)
    }

    /// Whether contour lines or arrows are drawn.
    pub(crate) fn is_overlaid(&self) -> bool {
        self.contour_lines
            || self.contours.is_some()
            || self.contour_levels.is_some()
            || self.arrows.is_some()
            || self.style == Some(FieldStyle::Lines)
    }

    /// Whether the same values would get the same colours.
    pub(crate) fn same_colours(&self, other: &Self) -> bool {
        (
            self.range,
            self.centred,
            &self.colormap,
            &self.levels,
            self.log_levels,
        ) == (
            other.range,
            other.centred,
            &other.colormap,
            &other.levels,
            other.log_levels,
        )
    }

    pub(crate) fn check(&self) -> Result<()> {
        if let Some([low, high]) = self.range {
            if !(low.abs() <= Self::LARGEST && high.abs() <= Self::LARGEST) || indistinct(low, high)
            {
                bail!(
                    InvalidArgument,
                    "the range of a figure must be finite and rise, unlike {low:?}..{high:?}"
                );
            }
            if matches!(self.levels, Some(Levels::Edges(_))) {
                bail!(
                    InvalidArgument,
                    "give either a range or the edges of the levels, not both"
                );
            }
        }
        if let Some(lon) = self
            .central_longitude
            .filter(|lon| !(-360.0..=360.0).contains(lon))
        {
            bail!(
                InvalidArgument,
                "the central longitude must be from -360 to 360, not {lon}"
            );
        }
        let lowest = match &self.levels {
            Some(Levels::Edges(edges)) => edges.first().copied(),
            _ => self.range.map(|[low, _]| low),
        };
        if self.log_levels && lowest.is_some_and(|low| low <= 0.0) {
            bail!(
                InvalidArgument,
                "a logarithmic colour bar must start above zero"
            );
        }
        self.levels
            .iter()
            .chain(&self.contour_levels)
            .try_for_each(Levels::check)
    }
}
