//! From the cells of a section to a continuous field.

use super::strips::Strips;
use crate::axis::Frame;
use crate::options::Options;
use crate::shade::{Raster, Surface};

/// Bilinear on the page between the four nearest values, gaps aside. A missing cell stays missing.
pub(crate) fn surface(
    values: &[f64],
    strips: &[Strips; 2],
    frame: &Frame,
    raster: Raster,
) -> Surface {
    let columns = strips[0].weights(
        |value| frame.x(value),
        (0..raster.size[0]).map(|index| raster.middle(0, index as f64)),
    );
    let rows = strips[1].weights(
        |value| frame.y(value),
        (0..raster.size[1]).map(|index| raster.middle(1, index as f64)),
    );
    let value = |column: usize, row: usize| {
        values[row * strips[0].length + column].clamp(-Options::LARGEST, Options::LARGEST)
    };
    let mut surface = Surface::new(raster);
    let pixels = rows
        .iter()
        .flat_map(|row| columns.iter().map(move |column| column.zip(*row)));
    for (pixel, weights) in pixels.enumerate() {
        let Some((across, up)) = weights else {
            continue;
        };
        let own = value(across[0].0, up[0].0);
        let (mut excess, mut total) = (0.0, 0.0);
        for (column, column_weight) in across {
            for (row, row_weight) in up {
                let difference = value(column, row) - own;
                if !difference.is_nan() {
                    excess += column_weight * row_weight * difference;
                    total += column_weight * row_weight;
                }
            }
        }
        surface.set(pixel, own + excess / total);
    }
    surface
}
