//! The scale and the look of arrows, on a map or in a section.

use super::{ARROW_LENGTH, Note, Swatch};
use crate::canvas::{Canvas, INK, Path};
use crate::geometry::Point;
use crate::options::drawable;
use crate::ticks::{Scale, decimal, round_step};

/// The distance between arrows on the page.
pub(crate) const SPACING: f64 = 19.0;

/// The round size that the arrow in the key stands for.
#[derive(Clone, Copy)]
pub(crate) struct Reference(f64);

impl Reference {
    /// Near the 90th percentile of `sizes`.
    pub(crate) fn of(mut sizes: Vec<f64>) -> Self {
        sizes.retain(|size| drawable(*size) > 1e-290);
        sizes.sort_unstable_by(f64::total_cmp);
        let strong = sizes.get(sizes.len() * 9 / 10).copied().unwrap_or(1.0);
        Self(decimal(round_step(
            strong,
            &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 8.0],
        )))
    }

    /// Half the length on the page of an arrow of this `size`, with its sign.
    pub(crate) fn half_length(self, size: f64) -> f64 {
        (size / self.0).clamp(-1e3, 1e3) * ARROW_LENGTH / 2.0
    }

    pub(crate) fn text(self, units: &str) -> String {
        let size = Scale::of(&[self.0]);
        let times = if size.units("").is_empty() { "" } else { "× " };
        format!("{} {times}{}", size.ticks[0].label, size.units(units))
    }
}

/// The key to `vectors`, whose scale is `text`.
pub(crate) fn note(vectors: &[Point], text: String) -> Note {
    let text = match vectors.iter().all(|[u, v]| u.is_nan() || v.is_nan()) {
        true => "Every vector is missing".into(),
        false => text,
    };
    Note {
        swatch: Swatch::Arrow,
        text,
    }
}

/// Draws arrows, each given by its middle and the step from there to its tip.
pub(crate) fn draw(canvas: &mut Canvas, arrows: impl Iterator<Item = [Point; 2]>) {
    let mut path = Path::default();
    for [[x, y], [dx, dy]] in arrows {
        if dx.is_finite() && dy.is_finite() {
            path.arrow([x - dx, y - dy], [x + dx, y + dy]);
        }
    }
    canvas.glow(&path, 1.9);
    canvas.stroke(&path, INK, 0.9);
}
