//! Contour lines, with their values written in them.

use cd_array::{Result, bail};

use super::surface::{Surface, TOLERANCE};
use super::{Note, Swatch, trace};
use crate::axis::span;
use crate::canvas::{Canvas, INK, Path};
use crate::classes::{ColourScale, Levels, contour_levels};
use crate::geometry::{Point, Rect, between};
use crate::label::Label;
use crate::options::drawable;
use crate::text;
use crate::ticks::{Scale, decimal};

const LABEL_SIZE: f64 = 9.5;
/// The least distance between two labels of one level.
const REPEAT: f64 = 230.0;
/// Beyond this many points, lines would only blacken the figure.
const MAX_POINTS: usize = 1_500_000;

/// The values that get a line.
pub(crate) struct Isolines {
    numbers: Scale,
    /// What the lines show, unless a colour bar says so.
    pub(crate) note: Option<Note>,
}

/// A label in a line.
struct Tag {
    level: usize,
    centre: Point,
    degrees: f64,
    corners: [Point; 4],
}

impl Isolines {
    /// Levels for `values`, as `classes` asks.
    pub(crate) fn new(values: &[f64], classes: Option<&Levels>, label: &Label) -> Self {
        let mut values: Vec<f64> = values
            .iter()
            .copied()
            .filter(|value| !drawable(*value).is_nan())
            .collect();
        let [low, high] = span(values.iter().copied());
        let mut levels = contour_levels(&mut values, classes);
        levels.retain(|level| *level > low && *level < high);
        let numbers = Scale::of(&levels);
        let units = numbers.units(&label.units);
        let steps: Vec<f64> = levels.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let even = steps
            .first()
            .filter(|first| steps.iter().all(|step| (step / **first - 1.0).abs() < 1e-6));
        let named = if units.is_empty() {
            label.name.clone()
        } else {
            format!("{} ({units})", label.name)
        };
        let text = match even {
            _ if values.is_empty() => format!("{named}: every value is missing"),
            _ if low == high => format!("{named}: {} everywhere", decimal(low) as f32),
            _ if levels.is_empty() => format!("{named}: no contour is crossed"),
            Some(step) => format!("{named}, contours every {}", numbers.shown(*step) as f32),
            None => named,
        };
        Self {
            numbers,
            note: Some(Note {
                swatch: Swatch::Line,
                text,
            }),
        }
    }

    /// At the edges of a colour bar, or at every second or third where it has many.
    pub(crate) fn at_edges(scale: &ColourScale) -> Self {
        let stride = scale.edges.len().div_ceil(12);
        Self {
            numbers: scale
                .numbers()
                .thinned(scale.first_of_every(stride), stride),
            note: None,
        }
    }

    /// Draws the lines, dashed below zero if there are others, with labels that keep off `taken`.
    pub(crate) fn draw(
        &self,
        canvas: &mut Canvas,
        surface: &Surface,
        taken: &[Rect],
    ) -> Result<()> {
        let levels: Vec<f64> = self.numbers.ticks.iter().map(|tick| tick.value).collect();
        // A plateau at the least value, such as no rain, has no line around it.
        let [least, _] = span(surface.values.iter().copied());
        let mut lines = trace::lines(&surface.raster, &surface.values, &levels);
        lines
            .iter_mut()
            .zip(&levels)
            .filter(|(_, level)| **level <= least + 1e-9 * least.abs())
            .for_each(|(lines, _)| lines.clear());
        if lines.iter().flatten().map(Vec::len).sum::<usize>() > MAX_POINTS {
            bail!(
                Limit,
                "the field is too rough for contour lines; ask for fewer, or select a smaller part"
            );
        }
        let tags = self.tags(&lines, surface, taken);
        let mut hidden = vec![false; surface.raster.len()];
        for tag in &tags {
            surface
                .raster
                .scan(&tag.corners, |pixel, _| hidden[pixel] = true);
        }
        let is_hidden = |point: &Point| {
            surface
                .raster
                .pixel_at(*point)
                .is_some_and(|pixel| hidden[pixel])
        };
        let signed = levels.first() < Some(&0.0) && levels.last() >= Some(&0.0);
        for (lines, &level) in lines.iter().zip(&levels) {
            let mut path = Path::default();
            for piece in lines
                .iter()
                .flat_map(|line| line.split(is_hidden))
                .filter(|piece| piece.len() > 2)
            {
                path.line(&trace::simplified(piece, TOLERANCE));
            }
            match level {
                ..0.0 if signed => canvas.dash(&path, INK, 0.75, [3.5, 3.0]),
                0.0 if signed => canvas.stroke(&path, INK, 1.3),
                _ => canvas.stroke(&path, INK, 0.75),
            }
        }
        for tag in &tags {
            canvas.slanted_text(
                &self.numbers.ticks[tag.level].label,
                tag.centre,
                tag.degrees,
                LABEL_SIZE,
            );
        }
        Ok(())
    }

    /// Labels where a line is straight and clear of its neighbours; failing that, one where it is straight.
    fn tags(&self, lines: &[Vec<Vec<Point>>], surface: &Surface, taken: &[Rect]) -> Vec<Tag> {
        let (mut tags, mut taken) = (Vec::<Tag>::new(), taken.to_vec());
        let ticks = &self.numbers.ticks;
        for crowded in [false, true] {
            for (level, lines) in lines.iter().enumerate() {
                let below = level
                    .checked_sub(1)
                    .map_or(f64::NEG_INFINITY, |level| ticks[level].value);
                let above = ticks
                    .get(level + 1)
                    .map_or(f64::INFINITY, |tick| tick.value);
                let width = text::width(&ticks[level].label, LABEL_SIZE) + 5.0;
                let mut candidates: Vec<Tag> = lines
                    .iter()
                    .flat_map(|line| candidates(line, level, width))
                    .collect();
                candidates.sort_by(|a, b| a.degrees.abs().total_cmp(&b.degrees.abs()));
                for tag in candidates {
                    let clear = tag
                        .corners
                        .iter()
                        .map(|corner| surface.at(*corner))
                        .all(|value| {
                            if crowded {
                                !value.is_nan()
                            } else {
                                below < value && value < above
                            }
                        });
                    let place = Rect::around(tag.corners).grown(3.0);
                    let repeats = |other: &Tag| {
                        other.level == level
                            && (crowded || distance(other.centre, tag.centre) < REPEAT)
                    };
                    if clear
                        && !tags.iter().any(repeats)
                        && !taken.iter().any(|other| other.overlaps(&place))
                    {
                        taken.push(place);
                        tags.push(tag);
                    }
                }
            }
        }
        tags
    }
}

fn distance(a: Point, b: Point) -> f64 {
    (b[0] - a[0]).hypot(b[1] - a[1])
}

/// A label `width` long on each nearly straight stretch of a line, unless it would hide much of the line.
fn candidates(line: &[Point], level: usize, width: f64) -> Vec<Tag> {
    let mut reach = vec![0.0];
    for pair in line.windows(2) {
        reach.push(reach[reach.len() - 1] + distance(pair[0], pair[1]));
    }
    let total = reach[reach.len() - 1];
    let at = |length: f64| {
        line[reach
            .partition_point(|reached| *reached < length)
            .min(line.len() - 1)]
    };
    let tag = |start: f64| {
        let (a, b) = (at(start), at(start + width));
        let (centre, chord) = (
            between(between(a, b, 0.5), at(start + width / 2.0), 0.5),
            distance(a, b),
        );
        let [dx, dy] = [0, 1].map(|i| (b[i] - a[i]) / chord * 1_f64.copysign(b[0] - a[0]));
        let corners =
            [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[along, across]| {
                let [along, across] = [along * width / 2.0, across * LABEL_SIZE / 2.0];
                [
                    centre[0] + along * dx - across * dy,
                    centre[1] + along * dy + across * dx,
                ]
            });
        (chord > 0.93 * width).then(|| Tag {
            level,
            centre,
            degrees: dy.atan2(dx).to_degrees(),
            corners,
        })
    };
    let starts = (1..)
        .map(|step| 8.0 * f64::from(step))
        .take_while(|start| start + width + 8.0 < total);
    starts
        .filter(|_| total > 3.0 * width)
        .filter_map(tag)
        .collect()
}
