//! Zeros, extrema and crossings, between the samples of a curve.

use cd_array::{Result, bail};

/// What to [`find_features`] on a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// Where it is zero.
    Zero,
    /// Where it passes from negative to positive as `x` grows.
    Rising,
    /// Where it passes from positive to negative as `x` grows.
    Falling,
    /// Local minima.
    Minimum,
    /// Local maxima.
    Maximum,
}

/// A point on a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Its place.
    pub x: f64,
    /// The curve's value there.
    pub y: f64,
}

/// Every `feature` of the curve `y(x)`, in ascending order of `x`.
///
/// A zero lies on the straight line between two samples, and an extremum on the parabola through
/// three. A run of equal samples counts once, at its middle. Nothing is found across a gap, and an end
/// of the curve is no extremum. Fails unless `x` has one value for each of `y`, ascending or descending.
///
/// ```
/// use cd_stats::{Feature, find_features};
///
/// let (x, y) = ([0.0, 1.0, 3.0, 4.0], [0.0, 3.0, 3.0, -1.0]);
/// assert_eq!(find_features(&x, &y, Feature::Falling)?[0].x, 3.75);
/// let peak = find_features(&x[..3], &[0.0, 2.0, 0.0], Feature::Maximum)?[0];
/// assert_eq!((peak.x, peak.y), (1.5, 2.25));
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn find_features(x: &[f64], y: &[f64], feature: Feature) -> Result<Vec<Point>> {
    if x.len() != y.len() {
        bail!(
            Mismatch,
            "a curve needs one place for each value, not {} for {}",
            x.len(),
            y.len()
        );
    }
    let mut samples: Vec<Point> = x
        .iter()
        .zip(y)
        .map(|(&x, &y)| Point {
            x,
            y: if y.is_finite() { y } else { f64::NAN },
        })
        .collect();
    if x.first() > x.last() {
        samples.reverse();
    }
    if !samples.is_sorted_by(|a, b| a.x < b.x) {
        bail!(
            InvalidArgument,
            "the places along a curve must ascend or descend"
        );
    }
    let runs: Vec<&[Point]> = samples.chunk_by(|a, b| a.y == b.y).collect();
    let at = |place: usize| {
        let (run, gap) = (
            runs[place],
            Point {
                x: f64::NAN,
                y: f64::NAN,
            },
        );
        let before = place
            .checked_sub(1)
            .map_or(gap, |before| runs[before][runs[before].len() - 1]);
        let (first, last, after) = (
            run[0],
            run[run.len() - 1],
            runs.get(place + 1).map_or(gap, |after| after[0]),
        );
        let middle = Point {
            x: first.x.midpoint(last.x),
            y: first.y,
        };
        let wanted = |from: f64, to: f64| match feature {
            Feature::Rising => from < 0.0 && to > 0.0,
            Feature::Falling => from > 0.0 && to < 0.0,
            _ => from.signum() == -to.signum() && to != 0.0,
        };
        match feature {
            Feature::Minimum if !(before.y > first.y && after.y > first.y) => None,
            Feature::Maximum if !(before.y < first.y && after.y < first.y) => None,
            Feature::Minimum | Feature::Maximum if run.len() == 1 => {
                Some(vertex(before, first, after))
            }
            Feature::Minimum | Feature::Maximum => Some(middle),
            _ if first.y == 0.0 => {
                (feature == Feature::Zero || wanted(before.y, after.y)).then_some(middle)
            }
            _ => wanted(last.y, after.y).then(|| Point {
                x: last.x + (after.x - last.x) * last.y / (last.y - after.y),
                y: 0.0,
            }),
        }
    };
    Ok((0..runs.len()).filter_map(at).collect())
}

/// The turning point of the parabola through three points.
fn vertex(a: Point, b: Point, c: Point) -> Point {
    let (left, right) = ((b.y - a.y) / (b.x - a.x), (c.y - b.y) / (c.x - b.x));
    let curvature = (right - left) / (c.x - a.x);
    let slope = left + curvature * (b.x - a.x);
    let shift = -slope / (2.0 * curvature);
    Point {
        x: b.x + shift,
        y: b.y + slope * shift / 2.0,
    }
}

/// The point of least `x` at which the lines through `first` and `second` meet, if they do.
///
/// With `logarithmic`, the lines are straight against the logarithm of `x`, as profiles are drawn
/// against pressure. Fails as [`find_features`] does, or for a logarithm of places that are not positive.
///
/// ```
/// let met = cd_stats::intersection(&[1000.0, 10.0], &[0.0, 4.0], &[3.0, 1.0], true)?;
/// assert!(met.is_some_and(|point| (point.x - 100.0).abs() < 1e-9 && (point.y - 2.0).abs() < 1e-9));
/// # Ok::<(), cd_array::Error>(())
/// ```
pub fn intersection(
    x: &[f64],
    first: &[f64],
    second: &[f64],
    logarithmic: bool,
) -> Result<Option<Point>> {
    if first.len() != second.len() {
        bail!(
            Mismatch,
            "the lines have {} and {} points",
            first.len(),
            second.len()
        );
    }
    if logarithmic && x.iter().any(|&x| x <= 0.0) {
        bail!(InvalidArgument, "a logarithmic axis needs positive places");
    }
    let x: Vec<f64> = x
        .iter()
        .map(|&x| if logarithmic { x.ln() } else { x })
        .collect();
    let apart: Vec<f64> = first.iter().zip(second).map(|(a, b)| a - b).collect();
    let met = find_features(&x, &apart, Feature::Zero)?
        .first()
        .map(|zero| {
            let between = |pair: &[f64]| (pair[0] - zero.x) * (pair[1] - zero.x) < 0.0;
            let y = match x.windows(2).position(between) {
                Some(i) => {
                    first[i] + (first[i + 1] - first[i]) * (zero.x - x[i]) / (x[i + 1] - x[i])
                }
                None => x
                    .iter()
                    .position(|&x| x == zero.x)
                    .map_or(f64::NAN, |i| first[i]),
            };
            Point {
                x: if logarithmic { zero.x.exp() } else { zero.x },
                y,
            }
        });
    Ok(met)
}
