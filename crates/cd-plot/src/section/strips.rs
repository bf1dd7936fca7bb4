//! The columns or the rows of a section.

use cd_array::{Result, bail};

use crate::axis::{Dimension, Meaning, Ruler, steps};

pub(crate) struct Strips {
    /// By rising position, without those that the axis cannot hold.
    pub(crate) all: Vec<Strip>,
    pub(crate) ruler: Ruler,
}

pub(crate) struct Strip {
    /// Along the array's dimension.
    pub(crate) index: usize,
    /// Halfway to its neighbours, as the axis measures it.
    pub(crate) edges: [f64; 2],
}

impl Strips {
    pub(crate) fn new(
        dimension: &Dimension,
        logarithmic: Option<bool>,
        upright: bool,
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
                edges: edges.map(|edge| if logarithmic { edge.exp() } else { edge }),
            }
        };
        let all: Vec<Strip> = order.iter().enumerate().map(strip).collect();
        let mut ruler = Ruler::new(
            dimension,
            all.iter().flat_map(|strip| strip.edges),
            logarithmic,
            0.0,
        )?;
        ruler.reversed = upright && dimension.descends();
        Ok(Self { all, ruler })
    }
}
