//! What the builders of a figure have set.

use cd_array::{DataArray, Result, bail};

use crate::ticks::indistinct;
use crate::{Colormap, Levels, LineStyle, Projection};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) title: String,
    pub(crate) subtitle: String,
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) range: Option<[f64; 2]>,
    pub(crate) line_styles: Vec<LineStyle>,
    pub(crate) centred: bool,
    pub(crate) colormap: Option<Colormap>,
    pub(crate) levels: Option<Levels>,
    pub(crate) projection: Projection,
    pub(crate) central_longitude: Option<f64>,
    pub(crate) land_only: bool,
    pub(crate) borders: bool,
    pub(crate) stipple: Option<DataArray>,
    pub(crate) stipple_caption: Option<String>,
}

impl Options {
    /// Beyond this, the arithmetic of an axis would overflow.
    pub(crate) const LARGEST: f64 = 1e300;

    pub(crate) fn check(&self) -> Result<()> {
        if let Some([width, height]) = self.size {
            let sides = (200..=10_000).contains(&width) && (150..=10_000).contains(&height);
            if !sides || width * height > 50_000_000 || width.max(height) > 10 * width.min(height) {
                bail!(
                    InvalidArgument,
                    "a figure cannot be {width} by {height} pixels: it takes 200 by 150 to 10000 a side, \
                     50 million in all, and no side over ten times the other"
                );
            }
        }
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
        self.levels.as_ref().map_or(Ok(()), Levels::check)
    }
}
