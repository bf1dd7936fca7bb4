//! The range of uncertainty about a line.

use cd_array::{Result, bail};

use super::Chart;
use super::series::Series;
use crate::label::Label;
use crate::options::{Band, Options};

pub(crate) struct Ribbon {
    /// Position, lower and upper limit.
    pub(crate) points: Vec<[f64; 3]>,
    pub(crate) longest_step: f64,
}

impl Ribbon {
    /// One for each line in the limits of `band`.
    pub(crate) fn of(band: &Band, chart: &Chart, options: &Options) -> Result<Vec<Self>> {
        let mut shared = Some(chart.along.clone());
        let [lower, upper] = band.limits.each_ref().map(|limit| {
            let (own, first) = (Label::of(limit.name(), limit), &chart.rows[0].label);
            if !own.same_units(first) {
                bail!(
                    Mismatch,
                    "cannot draw a band in {:?} about values in {:?}",
                    own.units,
                    first.units
                );
            }
            Series::of(&options.own_part(limit)?, 0, Some(&chart.dim), &mut shared)
        });
        let (lower, upper) = (lower?, upper?);
        let positions = |lines: &[Series]| -> Vec<f64> {
            lines
                .iter()
                .flat_map(|line| &line.points)
                .map(|point| point[0])
                .collect()
        };
        if positions(&lower) != positions(&upper) {
            bail!(
                Mismatch,
                "the lower and upper limits of a band must have the same coordinates"
            );
        }
        let ribbon = |(lower, upper): (Series, Series)| Self {
            points: lower
                .points
                .iter()
                .zip(upper.points)
                .map(|(low, high)| [low[0], low[1], high[1]])
                .collect(),
            longest_step: lower.longest_step,
        };
        Ok(lower.into_iter().zip(upper).map(ribbon).collect())
    }
}
