//! The classes into which a colour bar divides values.

use std::str::FromStr;

use cd_array::{Error, Result, bail, error};

use crate::colormap::Rgb;
use crate::options::Options;
use crate::quantity::Quantity;
use crate::ticks::{Scale, decimal, indistinct, log_multiples, multiples, round_step};

const DEFAULT_COUNT: usize = 17;
const DEFAULT_LINES: usize = 12;
const MAX_COUNT: usize = 250;
/// The share of values that automatic limits may leave out at each end.
const TAIL: f64 = 0.02;
const ROUND_DIGITS: [f64; 4] = [1.0, 2.0, 2.5, 5.0];

/// The classes of a colour bar, or the steps between contour lines: made from a count or from their edges.
///
/// ```
/// use cd_plot::Levels;
///
/// assert_eq!("10".parse::<Levels>()?, Levels::from(10));
/// assert_eq!("-1,0,1".parse::<Levels>()?, Levels::from([-1.0, 0.0, 1.0]));
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Levels {
    /// About this many classes with round edges; exactly this many within a given range.
    Count(usize),
    /// Rising edges. A class holds its lower edge, and the last one its upper edge too.
    Edges(Vec<f64>),
}

impl Levels {
    pub(crate) fn check(&self) -> Result<()> {
        let count = match self {
            Self::Count(count) => *count,
            Self::Edges(edges) => {
                let drawable = edges.iter().all(|edge| edge.abs() <= Options::LARGEST);
                if !drawable || edges.windows(2).any(|pair| indistinct(pair[0], pair[1])) {
                    bail!(
                        InvalidArgument,
                        "the edges of the levels must be finite and rise"
                    );
                }
                edges.len().saturating_sub(1)
            }
        };
        if !(1..=MAX_COUNT).contains(&count) {
            bail!(
                InvalidArgument,
                "a colour bar takes 1 to {MAX_COUNT} levels, not {count}"
            );
        }
        Ok(())
    }
}

impl From<usize> for Levels {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

impl From<Vec<f64>> for Levels {
    fn from(edges: Vec<f64>) -> Self {
        Self::Edges(edges)
    }
}

impl From<&[f64]> for Levels {
    fn from(edges: &[f64]) -> Self {
        Self::Edges(edges.to_vec())
    }
}

impl<const N: usize> From<[f64; N]> for Levels {
    fn from(edges: [f64; N]) -> Self {
        Self::Edges(edges.to_vec())
    }
}

impl FromStr for Levels {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let levels = match text.contains(',') {
            true => text
                .split(',')
                .map(|edge| edge.trim().parse().ok())
                .collect::<Option<_>>()
                .map(Self::Edges),
            false => text.trim().parse().ok().map(Self::Count),
        };
        let levels = levels.ok_or_else(|| {
            error!(
                InvalidArgument,
                "levels are a count such as 10, or edges such as -1,0,1, not {text:?}"
            )
        })?;
        levels.check()?;
        Ok(levels)
    }
}

/// Values to colours. Class 0 is below the first edge, and the last class above the last edge.
pub(crate) struct ColourScale {
    /// Two equal edges stand for a constant field.
    pub(crate) edges: Vec<f64>,
    pub(crate) colours: Vec<Rgb>,
    pub(crate) logarithmic: bool,
}

impl ColourScale {
    /// The scale for the finite `values`, which get reordered; `None` if there are none.
    pub(crate) fn new(values: &mut [f64], options: &Options, quantity: Quantity) -> Option<Self> {
        if values.is_empty() {
            return None;
        }
        let count = match options.levels {
            Some(Levels::Count(count)) => Some(count),
            _ => None,
        };
        let logarithmic = options.log_levels;
        let [low, high] = match (&options.levels, options.range) {
            (Some(Levels::Edges(edges)), _) => [edges[0], edges[edges.len() - 1]],
            (_, range) => range.unwrap_or_else(|| robust_limits(values)),
        };
        let centred = !logarithmic && options.centred.unwrap_or(quantity.diverges(low, high));
        let edges = match (&options.levels, options.range) {
            (Some(Levels::Edges(edges)), _) => edges.clone(),
            (_, Some(_)) if logarithmic => geometric(low, high, count, false),
            (_, Some(_)) => divide(low, high, count),
            _ if indistinct(low, high) => vec![low, low],
            _ if logarithmic => geometric(low, high, count, true),
            _ => automatic([low, high], count.unwrap_or(DEFAULT_COUNT), centred),
        };
        let pale = options.is_overlaid() && options.colormap.is_none();
        let colormap = options
            .colormap
            .clone()
            .unwrap_or(quantity.colormap(centred, pale));
        // The darkest colours would swallow a line.
        let [start, length] = match (pale, centred) {
            (false, _) => [0.0, 1.0],
            (true, false) => [0.0, 0.75],
            (true, true) => [0.07, 0.86],
        };

        // The middle colour goes to this place among the edges, so that hue tells the sign.
        let classes = (edges.len() - 1) as f64;
        let middle = if centred {
            place_of_zero(&edges)
        } else {
            classes / 2.0
        };
        let width = 2.0 * middle.max(classes - middle) + 1.0;
        let colours = (0..=edges.len()).map(|class| {
            colormap.at(start + length * (0.5 + (class as f64 - 0.5 - middle) / width))
        });
        Some(Self {
            colours: colours.collect(),
            logarithmic,
            edges,
        })
    }

    pub(crate) fn class(&self, value: f64) -> usize {
        let last = self.edges.len() - 1;
        // A single-precision 0.7 is a little under 0.7, yet belongs to the class that starts there.
        let is_edge =
            |edge: f64| edge == value || (value.is_normal() && f64::from(edge as f32) == value);
        if is_edge(self.edges[last]) || (self.is_constant() && value.abs() <= Options::LARGEST) {
            return last;
        }
        self.edges
            .partition_point(|&edge| edge < value || is_edge(edge))
    }

    /// The edges, moved by a hair so that rounding cannot speckle a plateau that lies on one.
    pub(crate) fn thresholds(&self) -> Vec<f64> {
        let step = self
            .edges
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .fold(f64::INFINITY, f64::min);
        let moved = |(index, edge): (usize, &f64)| {
            let hair = (f64::from(f32::EPSILON) * edge.abs()).clamp(1e-9 * step, 1e-3 * step);
            if index + 1 == self.edges.len() {
                edge + hair
            } else {
                edge - hair
            }
        };
        self.edges.iter().enumerate().map(moved).collect()
    }

    /// The first of every `stride`th edge, such that zero is among them or would be if they went on to it.
    /// On a logarithmic scale, a power of ten is.
    pub(crate) fn first_of_every(&self, stride: usize) -> usize {
        let edges = &self.edges;
        let is_anchor = |edge: &f64| match self.logarithmic {
            true => (edge.log10() - edge.log10().round()).abs() < 1e-9,
            false => *edge == 0.0,
        };
        let beyond = || {
            (-edges[0] / (edges[1] - edges[0]))
                .round()
                .rem_euclid(stride as f64) as usize
        };
        Some(edges.iter().position(is_anchor).unwrap_or_else(beyond) % stride)
            .filter(|start| start + stride < edges.len())
            .unwrap_or(0)
    }

    /// The edges with their labels; a constant has one.
    pub(crate) fn numbers(&self) -> Scale {
        let edges = &self.edges[usize::from(self.is_constant())..];
        if self.logarithmic {
            Scale::logarithmic(edges)
        } else {
            Scale::of(edges)
        }
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.edges[0] == self.edges[1]
    }
}

/// The values of contour lines for the finite `values`, which get reordered.
///
/// Their tails do not set the step, but get lines as well, up to a point.
pub(crate) fn contour_levels(values: &mut [f64], classes: Option<&Levels>) -> Vec<f64> {
    let count = match classes {
        Some(Levels::Edges(edges)) => return edges.clone(),
        Some(Levels::Count(count)) => *count,
        None => DEFAULT_LINES,
    };
    if values.is_empty() {
        return Vec::new();
    }
    let [low, high] = robust_limits(values);
    if indistinct(low, high) {
        return Vec::new();
    }
    let step = round_step((high - low) / count as f64, &ROUND_DIGITS);
    multiples(low - (high - low), high + (high - low), step)
}

/// Where zero lies, counted in classes from the first edge.
fn place_of_zero(edges: &[f64]) -> f64 {
    let share = |pair: &[f64]| match (pair[0], pair[1]) {
        (low, _) if low > 0.0 => 0.0,
        (_, high) if high < 0.0 => 1.0,
        (0.0, 0.0) => 0.5,
        (0.0, _) => 0.0,
        (_, 0.0) => 1.0,
        _ => 0.5,
    };
    edges.windows(2).map(share).sum()
}

/// Equal classes from `low` to `high`: `count` of them, or a number that gives round edges.
fn divide(low: f64, high: f64, count: Option<usize>) -> Vec<f64> {
    let is_round = |count: &usize| {
        let step = (high - low) / *count as f64;
        (round_step(step, &ROUND_DIGITS) / step - 1.0).abs() < 1e-6
    };
    let count = count
        .or_else(|| (6..=16).rev().find(is_round))
        .unwrap_or(10);
    let edge = |index: usize| (low * (count - index) as f64 + high * index as f64) / count as f64;
    let tidy = |edge: f64| {
        if edge.abs() < 1e-12 * (high - low) {
            0.0
        } else {
            decimal(edge)
        }
    };
    (0..=count).map(edge).map(tidy).collect()
}

/// Edges in about equal ratios from `low` to `high`, or to round numbers `beyond` them.
fn geometric(low: f64, high: f64, count: Option<usize>, beyond: bool) -> Vec<f64> {
    let (decades, wanted) = (
        high.log10() - low.log10(),
        count.unwrap_or(DEFAULT_COUNT) as f64,
    );
    if let (Some(count), false) = (count, beyond) {
        let edge = |index| decimal(low * 10_f64.powf(decades * index as f64 / wanted));
        return (0..=count).map(edge).collect();
    }
    let ladders: [&[f64]; 3] = [
        &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0],
        &[1.0, 2.0, 5.0],
        &[1.0, 3.0],
    ];
    let fitting = ladders
        .into_iter()
        .find(|digits| digits.len() as f64 * decades <= wanted);
    let stride = (decades / wanted).ceil();
    let reach = 10_f64.powf(stride.min(8.0));
    let ladder = log_multiples(low / reach, high * reach, fitting.unwrap_or(&[1.0]), stride);
    let first = ladder
        .iter()
        .rfind(|edge| beyond && **edge <= low)
        .unwrap_or(&low);
    let last = ladder
        .iter()
        .find(|edge| beyond && **edge >= high)
        .unwrap_or(&high);
    let inner = ladder.iter().filter(|edge| *edge > first && *edge < last);
    [first]
        .into_iter()
        .chain(inner)
        .chain([last])
        .copied()
        .collect()
}

/// The ends of all but the tails of `values`, or of them all if the rest are equal.
fn robust_limits(values: &mut [f64]) -> [f64; 2] {
    let last = values.len() - 1;
    let mut limits = |tail: usize| {
        [tail, last - tail].map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1)
    };
    let [low, high] = limits((TAIL * last as f64) as usize);
    if indistinct(low, high) {
        limits(0)
    } else {
        [low, high]
    }
}

/// Round edges that cover the limits.
fn automatic([low, high]: [f64; 2], count: usize, centred: bool) -> Vec<f64> {
    let reach = low.abs().max(high.abs());
    let [low, high] = if centred {
        [-reach, reach]
    } else {
        [low, high]
    };
    let step = round_step((high - low) / count as f64, &ROUND_DIGITS);
    let (first, last) = ((low / step + 1e-6).floor(), (high / step - 1e-6).ceil());
    multiples(
        (first - 0.5) * step,
        (last.max(first + 1.0) + 0.5) * step,
        step,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outlier_does_not_stretch_the_scale() {
        let mut values: Vec<f64> = (0..100)
            .map(|i| f64::from(i) / 100.0 - 0.4)
            .chain([1e6])
            .collect();
        let scale = ColourScale::new(
            &mut values,
            &Options {
                centred: Some(true),
                ..Options::default()
            },
            Quantity::Other,
        )
        .unwrap();
        assert_eq!(
            scale.edges,
            [
                -0.6, -0.5, -0.4, -0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6
            ]
        );
        let classes =
            [-0.7, -0.6, -1e-9, 0.0, f64::from(-0.1_f32), 0.6, 1e6].map(|value| scale.class(value));
        assert_eq!(classes, [0, 1, 6, 7, 6, 12, 13]);
    }

    #[test]
    fn hue_tells_the_sign_on_lopsided_levels() {
        let levels = Some([-1.0, 0.0, 1.0, 2.0, 5.0, 9.0].into());
        let scale = ColourScale::new(
            &mut [0.0],
            &Options {
                centred: Some(true),
                levels,
                ..Options::default()
            },
            Quantity::Other,
        )
        .unwrap();
        let is_red =
            |value| matches!(scale.colours[scale.class(value)], [red, _, blue] if red > blue);
        assert_eq!(
            [-2.0, -0.5, 0.5, 10.0].map(is_red),
            [false, false, true, true]
        );
    }

    #[test]
    fn logarithmic_edges_are_round() {
        assert_eq!(
            geometric(0.3, 40.0, Some(8), true),
            [0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0]
        );
        assert_eq!(
            geometric(1.0, 1000.0, Some(3), false),
            [1.0, 10.0, 100.0, 1000.0]
        );
    }

    #[test]
    fn a_given_range_is_kept() {
        assert_eq!(divide(-0.3, 0.3, Some(3)), [-0.3, -0.1, 0.1, 0.3]);
        assert_eq!(divide(0.0, 7.0, None).len(), 15);
    }
}
