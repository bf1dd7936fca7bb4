//! The weights of finite differences.

use cd_array::{Result, bail};

use super::{Line, finite};

/// The weights that give the derivative of this `order` at `at`, from values at `points`.
///
/// They are those of the polynomial through all the points, which may be uneven and in any order;
/// order 0 interpolates. The recurrence is that of Fornberg (1988). Fails unless the points are
/// distinct, and more than `order`.
///
/// ```
/// let weights = cd_dynamics::finite_difference_weights(&[-1.0, 0.0, 1.0], 0.0, 2)?;
/// assert_eq!(weights, [1.0, -2.0, 1.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[doc(alias = "fornberg")]
pub fn finite_difference_weights(points: &[f64], at: f64, order: usize) -> Result<Vec<f64>> {
    if points.len() <= order {
        bail!(
            InvalidArgument,
            "a derivative of order {order} needs more than {order} points, not {}",
            points.len()
        );
    }
    let weight = |(own, point): (usize, &f64)| {
        // The derivatives at `at` of this point's Lagrange polynomial, as it gains factor by factor.
        let mut derivatives = vec![0.0; order + 1];
        derivatives[0] = 1.0;
        for (_, other) in points.iter().enumerate().filter(|&(i, _)| i != own) {
            for m in (0..=order).rev() {
                let lower = m.checked_sub(1).map_or(0.0, |m| derivatives[m]);
                derivatives[m] =
                    ((at - other) * derivatives[m] + m as f64 * lower) / (point - other);
            }
        }
        derivatives[order]
    };
    let weights: Vec<f64> = points.iter().enumerate().map(weight).collect();
    if weights.iter().any(|weight| !weight.is_finite()) {
        bail!(
            InvalidArgument,
            "the points of a finite difference must be finite and distinct"
        );
    }
    Ok(weights)
}

pub(crate) fn check_accuracy(accuracy: usize) -> Result<()> {
    if ![2, 4, 6, 8].contains(&accuracy) {
        bail!(
            InvalidArgument,
            "the accuracy must be 2, 4, 6 or 8, not {accuracy}"
        );
    }
    Ok(())
}

/// Places of a line, with their weights. Without any, the result is missing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stencil(pub(crate) Vec<(usize, f64)>);

impl Stencil {
    /// The places on each side of a centred difference.
    pub(crate) fn reach(order: usize, accuracy: usize) -> usize {
        order.div_ceil(2) + accuracy / 2 - 1
    }

    /// The derivative at `at` from `count` places that start at `first`.
    pub(crate) fn over(
        line: &Line,
        first: isize,
        count: usize,
        at: f64,
        order: usize,
    ) -> Result<Self> {
        let places = first..first + count as isize;
        let points: Vec<f64> = places.clone().map(|place| line.at(place)).collect();
        let weights = finite_difference_weights(&points, at, order)?;
        Ok(Self(
            places.map(|place| line.wrap(place)).zip(weights).collect(),
        ))
    }

    /// The derivative at each place: centred where there is room, and else `one_sided` or missing.
    pub(crate) fn along(
        line: &Line,
        order: usize,
        accuracy: usize,
        one_sided: bool,
    ) -> Result<Vec<Self>> {
        let (len, reach, cyclic) = (
            line.len(),
            Self::reach(order, accuracy),
            line.period.is_some(),
        );
        let needed = if one_sided && !cyclic {
            order + accuracy
        } else {
            2 * reach + 1
        };
        if len < needed {
            bail!(
                Unsupported,
                "a derivative of order {order} and accuracy {accuracy} needs {needed} values along `{}`, which has {len}",
                line.dim
            );
        }
        let each = (0..len).map(|place| {
            let (first, count) = match cyclic || (reach..len - reach).contains(&place) {
                true => (place as isize - reach as isize, 2 * reach + 1),
                false if !one_sided => return Ok(Self::default()),
                false if place < reach => (0, needed),
                false => ((len - needed) as isize, needed),
            };
            Ok(Self::over(line, first, count, line.x[place], order)?.unbroken(line))
        });
        each.collect()
    }

    /// Missing if it spans absent steps.
    pub(crate) fn unbroken(self, line: &Line) -> Self {
        let spans = |pair: &[(usize, f64)]| {
            pair[1].0 == pair[0].0 + 1 && line.breaks.binary_search(&pair[1].0).is_ok()
        };
        if self.0.windows(2).any(spans) {
            Self::default()
        } else {
            self
        }
    }

    /// A derivative. Its weights sum to zero, so one value is taken off all, which keeps their digits.
    pub(crate) fn difference(&self, value: impl Fn(usize) -> f64) -> f64 {
        let Some((&(first, _), others)) = self.0.split_first() else {
            return f64::NAN;
        };
        let base = value(first);
        finite(
            others
                .iter()
                .map(|&(place, weight)| weight * (value(place) - base))
                .sum(),
        )
    }

    /// An interpolation.
    pub(crate) fn sum(&self, values: &[f64]) -> f64 {
        self.0
            .iter()
            .map(|&(place, weight)| weight * values[place])
            .sum()
    }
}
