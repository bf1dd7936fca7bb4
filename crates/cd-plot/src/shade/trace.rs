//! Contours of values at pixels, by marching squares.
//!
//! Tracing on the page, and not on the grid, makes seams, poles and curvilinear grids no special case.

use super::raster::Raster;
use crate::geometry::{Point, between};

/// For each of the rising `levels`, the lines between the pixels that reach it and those that do not.
///
/// NaN ends a line. A closed one repeats its first point.
pub(crate) fn lines(raster: &Raster, values: &[f64], levels: &[f64]) -> Vec<Vec<Vec<Point>>> {
    trace(raster.size, values, levels, |axis, index| {
        raster.middle(axis, index)
    })
}

/// As [`lines`], but all closed: NaN and what lies around the raster are below every level.
pub(crate) fn rings(
    raster: &Raster,
    value: impl Fn(usize) -> f64,
    levels: &[f64],
) -> Vec<Vec<Vec<Point>>> {
    let [columns, rows] = raster.size;
    let mut framed = vec![f64::NEG_INFINITY; (columns + 2) * (rows + 2)];
    for row in 0..rows {
        for column in 0..columns {
            framed[(row + 1) * (columns + 2) + column + 1] =
                value(row * columns + column).max(f64::NEG_INFINITY);
        }
    }
    trace([columns + 2, rows + 2], &framed, levels, |axis, index| {
        raster.middle(axis, index - 1.0)
    })
}

fn trace(
    [columns, rows]: [usize; 2],
    values: &[f64],
    levels: &[f64],
    place: impl Fn(usize, f64) -> f64,
) -> Vec<Vec<Vec<Point>>> {
    // A side of a square is twice the number of the pixel at its left or top end, plus 1 if it is upright.
    let mut segments = vec![Vec::new(); levels.len()];
    let reached: Vec<u16> = values
        .iter()
        .map(|value| levels.partition_point(|level| level <= value) as u16)
        .collect();
    for first in (0..rows - 1).flat_map(|row| row * columns..(row + 1) * columns - 1) {
        let corners = [first, first + 1, first + columns + 1, first + columns];
        let counts = [
            reached[corners[0]],
            reached[corners[1]],
            reached[corners[2]],
            reached[corners[3]],
        ];
        if counts == [counts[0]; 4] || corners.iter().any(|corner| values[*corner].is_nan()) {
            continue;
        }
        let sides = [2 * first, 2 * corners[1] + 1, 2 * corners[3], 2 * first + 1];
        let (least, most) = counts.iter().fold((u16::MAX, 0), |(least, most), &count| {
            (least.min(count), most.max(count))
        });
        for level in least..most {
            let above = |corner: usize| counts[corner % 4] > level;
            for entry in (0..4).filter(|&side| !above(side) && above(side + 1)) {
                let exit = (entry + 1..entry + 4).find(|&side| !above(side + 1));
                segments[usize::from(level)]
                    .extend(exit.map(|exit| [sides[entry], sides[exit % 4]]));
            }
        }
    }
    let crossing = |side: usize, level: f64| {
        let (from, upright) = (side / 2, side % 2);
        let (a, b) = (
            values[from],
            values[from + if upright == 1 { columns } else { 1 }],
        );
        let mut at = [(from % columns) as f64, (from / columns) as f64];
        at[upright] += if a.is_finite() && b.is_finite() {
            (level - a) / (b - a)
        } else {
            0.5
        };
        [place(0, at[0]), place(1, at[1])]
    };
    let lines = |(segments, &level): (Vec<[usize; 2]>, &f64)| {
        let line = |sides: Vec<usize>| {
            sides
                .into_iter()
                .map(|side| crossing(side, level))
                .collect()
        };
        chains(segments).into_iter().map(line).collect()
    };
    segments.into_iter().zip(levels).map(lines).collect()
}

/// Joins directed segments, no two of which start or end on the same side.
fn chains(mut segments: Vec<[usize; 2]>) -> Vec<Vec<usize>> {
    segments.sort_unstable();
    let next: Vec<Option<usize>> = (segments.iter())
        .map(|segment| {
            segments
                .binary_search_by_key(&segment[1], |other| other[0])
                .ok()
        })
        .collect();
    let mut follows = vec![false; segments.len()];
    next.iter()
        .flatten()
        .for_each(|index| follows[*index] = true);
    let (mut used, mut chains) = (vec![false; segments.len()], Vec::new());
    // Open lines first, each from its start. What is then left is closed.
    for start in (0..segments.len())
        .filter(|index| !follows[*index])
        .chain(0..segments.len())
    {
        if used[start] {
            continue;
        }
        let (mut chain, mut at) = (vec![segments[start][0]], Some(start));
        while let Some(index) = at.filter(|index| !used[*index]) {
            used[index] = true;
            chain.push(segments[index][1]);
            at = next[index];
        }
        chains.push(chain);
    }
    chains
}

/// The few points whose line stays within `tolerance` of all (Douglas and Peucker 1973).
pub(crate) fn simplified(line: &[Point], tolerance: f64) -> Vec<Point> {
    let mut kept: Vec<Point> = line.first().copied().into_iter().collect();
    let mut spans = vec![[0, line.len().saturating_sub(1)]];
    while let Some([first, last]) = spans.pop().filter(|_| line.len() > 1) {
        let (a, b) = (line[first], line[last]);
        let length = ((b[0] - a[0]).powi(2) + (b[1] - a[1]).powi(2)).max(1e-12);
        let (mut farthest, mut greatest) = (None, tolerance * tolerance);
        for (index, point) in line.iter().enumerate().take(last).skip(first + 1) {
            let along =
                ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / length;
            let [x, y] = between(a, b, along.clamp(0.0, 1.0));
            let distance = (point[0] - x) * (point[0] - x) + (point[1] - y) * (point[1] - y);
            if distance > greatest {
                (farthest, greatest) = (Some(index), distance);
            }
        }
        match farthest {
            Some(index) => spans.extend([[index, last], [first, index]]),
            None => kept.push(b),
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Rect;

    fn cone() -> (Raster, Vec<f64>) {
        let raster = Raster::new(Rect::new(-10.0, -10.0, 10.0, 10.0), 2.0);
        let mut values = vec![0.0; raster.len()];
        raster.scan(&raster.place.corners(), |pixel, [x, y]| {
            values[pixel] = x.hypot(y)
        });
        (raster, values)
    }

    #[test]
    fn the_contours_of_a_cone_are_circles() {
        let (raster, values) = cone();
        let traced = lines(&raster, &values, &[5.0, 12.0]);
        assert_eq!([traced[0].len(), traced[1].len()], [1, 4]);
        let circle = &traced[0][0];
        assert_eq!(circle.first(), circle.last());
        assert!(circle.iter().all(|[x, y]| (x.hypot(*y) - 5.0).abs() < 0.01));
        assert!((10..=33).contains(&simplified(circle, 0.1).len()));
    }

    #[test]
    fn a_gap_opens_a_line_but_not_a_ring() {
        let (raster, mut values) = cone();
        values[..40 * 20].fill(f64::NAN);
        let half = &lines(&raster, &values, &[5.0])[0][0];
        assert!((half[0][0] - half[half.len() - 1][0]).abs() > 9.9);
        let closed = &rings(&raster, |pixel| values[pixel], &[5.0])[0];
        assert!(closed.len() == 1 && closed[0].first() == closed[0].last());
    }
}
