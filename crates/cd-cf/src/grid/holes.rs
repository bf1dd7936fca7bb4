//! Holes in a grid, as between two regions that were cut from a larger one.

use cd_array::{Coordinate, Result};

/// How many times its neighbours a step must be. The spacing of nested grids often changes by three.
const HOLE: f64 = 3.1;
/// Angles that agree to this many degrees differ only by rounding.
const SAME: f64 = 1e-4;

/// How far a cell reaches from its centre on its shorter and its longer side.
fn reach(centre: f64, [low, high]: [f64; 2]) -> [f64; 2] {
    let (below, above) = (centre - low, high - centre);
    [below.min(above), below.max(above)]
}

/// Warns if one of `edges`, which are those of `coord`, lies halfway across a hole. Bounds that
/// were inferred so may have been saved since, so the file's own count too.
pub(crate) fn note_stretched(coord: &Coordinate, edges: &[[f64; 2]]) -> Result<()> {
    let centres = coord.to_vec::<f64>()?;
    let stretched = centres.iter().zip(edges).find(|&(&centre, &edges)| {
        let [short, long] = reach(centre, edges);
        // Some grids label a cell by its corner, and a pole cuts the last row short.
        long > HOLE * short && short > SAME && (centre.abs() + short - 90.0).abs() > SAME
    });
    if let Some((centre, [low, high])) = stretched {
        log::warn!(
            "the cell at {centre:.2}° reaches from {low:.2}° to {high:.2}° and weighs as much; \
             if the grid has a hole there, it needs its true bounds or areas"
        );
    }
    Ok(())
}

/// Whether two neighbouring cells are much further apart than they are wide.
pub(crate) fn lies_between(cells: [(f64, [f64; 2]); 2]) -> bool {
    let [first, second] = cells.map(|(centre, edges)| reach(centre, edges)[0]);
    let half = first.max(second);
    half > SAME && (cells[1].0 - cells[0].0).abs() > HOLE * 2.0 * half
}
