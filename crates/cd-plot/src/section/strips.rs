//! The columns or the rows of a section.

use cd_array::{Result, bail};

use crate::axis::{Dimension, Meaning, Ruler, steps};

pub(crate) struct Strips {
    /// By rising position, without those that the axis cannot hold.
    pub(crate) all: Vec<Strip>,
    pub(crate) ruler: Ruler,
    /// Of the dimension.
    pub(crate) length: usize,
}

pub(crate) struct Strip {
    /// Along the array's dimension.
    pub(crate) index: usize,
    position: f64,
    /// Halfway to its neighbours, as the axis measures it.
    pub(crate) edges: [f64; 2],
}

impl Strips {
    /// An axis for `contours` ends at the outermost values, and not half a step beyond them.
    pub(crate) fn new(
        dimension: &Dimension,
        logarithmic: Option<bool>,
        upright: bool,
        contours: bool,
    ) -> Result<Self> {
        let logarithmic = dimension.is_logarithmic(logarithmic)?;
        let scaled = |value: f64| if logarithmic { value.ln() } else { value };
        let mut order: Vec<(usize, f64)> = dimension
            .positions
            .iter()
            .copied()
            .map(scaled)
            .enumerate()
            .collect();
        order.retain(|(_, position)| position.is_finite());
        order.sort_by(|a, b| a.1.total_cmp(&b.1));
        if order.is_empty() {
            bail!(
                EmptySelection,
                "cannot draw a section: no value of {:?} fits its axis",
                dimension.label.name
            );
        }
        let longest = dimension.longest_step(&dimension.positions);
        let least = steps(&order.iter().map(|entry| entry.1).collect::<Vec<_>>())
            .first()
            .copied()
            .unwrap_or(1.0);
        let step = |rank: usize| {
            Some(order.get(rank.checked_add(1)?)?.1 - order.get(rank)?.1)
                .filter(|step| *step <= longest)
        };
        let [floor, ceiling] = match dimension.meaning {
            Meaning::Latitude => [-90.0, 90.0],
            _ if dimension.is_vertical() && !logarithmic && order[0].1 >= 0.0 => {
                [0.0, f64::INFINITY]
            }
            _ => [f64::NEG_INFINITY, f64::INFINITY],
        };
        let strip = |(rank, &(index, position)): (usize, &(usize, f64))| {
            let (before, after) = (step(rank.wrapping_sub(1)), step(rank));
            let [back, on] =
                [before.or(after), after.or(before)].map(|step| step.unwrap_or(least) / 2.0);
            let edges = [position - back, position + on].map(|edge| edge.clamp(floor, ceiling));
            Strip {
                index,
                position: dimension.positions[index],
                edges: edges.map(|edge| if logarithmic { edge.exp() } else { edge }),
            }
        };
        let all: Vec<Strip> = order.iter().enumerate().map(strip).collect();
        let ends = |strip: &Strip| {
            if contours && all.len() > 1 {
                [strip.position; 2]
            } else {
                strip.edges
            }
        };
        let mut ruler = Ruler::new(dimension, all.iter().flat_map(ends), logarithmic, 0.0)?;
        ruler.reversed = upright && dimension.descends();
        Ok(Self {
            all,
            ruler,
            length: dimension.positions.len(),
        })
    }

    /// For each of `points` on the page, the index of its strip and of the next nearest, with their weights.
    pub(crate) fn weights(
        &self,
        to_page: impl Fn(f64) -> f64,
        points: impl Iterator<Item = f64>,
    ) -> Vec<Option<[(usize, f64); 2]>> {
        // With this sign, places on the page rise as the strips do.
        let sign = (to_page(self.ruler.limits[1]) - to_page(self.ruler.limits[0])).signum();
        let place = |value: f64| sign * to_page(value);
        let weights = |point: f64| {
            let point = sign * point;
            let rank = self
                .all
                .partition_point(|strip| place(strip.edges[1]) < point);
            let own = self
                .all
                .get(rank)
                .filter(|strip| place(strip.edges[0]) <= point + 1e-6)?;
            let beyond = usize::from(point > place(own.position));
            let touches = |other: &&Strip| {
                (place(other.edges[1 - beyond]) - place(own.edges[beyond])).abs() < 1e-3
            };
            let other = self
                .all
                .get((rank + 2 * beyond).wrapping_sub(1))
                .filter(touches)
                .unwrap_or(own);
            let distance = place(other.position) - place(own.position);
            let share = if distance == 0.0 {
                0.0
            } else {
                (point - place(own.position)) / distance
            };
            Some([(own.index, 1.0 - share), (other.index, share)])
        };
        points.map(weights).collect()
    }
}
