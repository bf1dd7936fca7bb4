//! Picking cells along one coordinate, straight or circular.

use cd_array::{Coordinate, Error, Result, error};

use super::pick::{Numbers, Pick};
use crate::collapse::span;
use crate::describe::tidy;
use crate::grid::edges::Edges;
use crate::grid::meridian::{self, SAME_MERIDIAN, eastward};

/// The centres along one coordinate.
pub(super) struct Line<'a> {
    /// What messages call the coordinate.
    pub(super) noun: &'a str,
    pub(super) centres: &'a [f64],
    pub(super) units: Option<&'a str>,
    pub(super) circular: bool,
}

impl Line<'_> {
    /// The positions that `pick` keeps of `coord`, in the coordinate's own order.
    pub(super) fn locate(
        noun: &str,
        coord: &Coordinate,
        pick: &Pick,
        edges: &Edges,
        circular: bool,
    ) -> Result<Vec<usize>> {
        let centres = coord.to_vec::<f64>()?;
        let line = Line {
            noun,
            centres: &centres,
            units: coord.attrs().text("units"),
            circular,
        };
        if line.units == Some("Pa") && span(&centres)[1] > 1e4 && pick.may_mean_hectopascals() {
            log::warn!("the {noun} {pick} is taken in the data's Pa; for hPa, write {pick}hPa");
        }
        let mut kept: Vec<usize> = match pick.in_units_of(coord)? {
            Numbers::Range(first, last) => {
                let inside = line.range(first, last);
                (0..centres.len()).filter(|&i| inside(centres[i])).collect()
            }
            Numbers::Points(points) => points
                .into_iter()
                .map(|point| line.nearest(point, edges))
                .collect::<Result<_>>()?,
        };
        kept.sort_unstable();
        kept.dedup();
        if kept.is_empty() {
            Err(line.empty(pick))
        } else {
            Ok(kept)
        }
    }

    fn ends(&self) -> [f64; 2] {
        self.circular
            .then(|| meridian::arc(self.centres))
            .flatten()
            .unwrap_or(span(self.centres))
    }

    /// The test of whether a centre lies in a range.
    pub(super) fn range(
        &self,
        first: Option<f64>,
        last: Option<f64>,
    ) -> impl Fn(f64) -> bool + use<> {
        let circular = self.circular;
        let open = if circular {
            self.ends()
        } else {
            [f64::NEG_INFINITY, f64::INFINITY]
        };
        // A lone end is placed against the data: within them, or off whichever side is nearer.
        let width = (open[1] - open[0]).rem_euclid(360.0);
        let place =
            |end: f64| match (end - open[0] + SAME_MERIDIAN).rem_euclid(360.0) - SAME_MERIDIAN {
                _ if end - open[0] == 360.0 => 360.0,
                offset if offset > 180.0 + width / 2.0 => offset - 360.0,
                offset => offset,
            };
        let (west, arc) = match (first, last) {
            (Some(west), Some(east)) if (east - west).abs() >= 360.0 - SAME_MERIDIAN => {
                (west, 360.0)
            }
            (Some(west), Some(east)) => (west, (east - west).rem_euclid(360.0)),
            (Some(west), None) => (west, width - place(west)),
            (None, Some(east)) => (open[0], place(east)),
            (None, None) => (0.0, 360.0),
        };
        let (first, last) = (first.unwrap_or(open[0]), last.unwrap_or(open[1]));
        move |centre: f64| {
            if circular {
                return (centre - west + SAME_MERIDIAN).rem_euclid(360.0)
                    <= arc + 2.0 * SAME_MERIDIAN;
            }
            // The sum lets a zero that was computed as 1e-14 count as zero.
            let slack = 2.0 * f64::from(f32::EPSILON) * centre.abs() + 1e-9;
            (first.min(last) - slack..=first.max(last) + slack).contains(&centre)
        }
    }

    fn nearest(&self, point: f64, edges: &Edges) -> Result<usize> {
        let offset = |i: usize| match self.circular {
            true => eastward(point, self.centres[i]),
            false => self.centres[i] - point,
        };
        let cells = || (0..self.centres.len()).filter(|&i| offset(i).is_finite());
        let least = cells()
            .map(|i| offset(i).abs())
            .fold(f64::INFINITY, f64::min);
        let slack = 2.0 * f64::from(f32::EPSILON) * point.abs();
        let tied = cells().filter(|&i| offset(i).abs() <= least + slack);
        let width = |i: usize| {
            edges
                .as_ref()
                .map_or(0.0, |edges| edges[i][1] - edges[i][0])
        };
        let lower = tied.min_by(|&a, &b| offset(a).total_cmp(&offset(b)));
        let Some(cell) = lower.filter(|&i| least <= width(i).max(1e-4 * point.abs()) + slack)
        else {
            let (noun, point) = (self.noun, tidy(point));
            return Err(error!(
                EmptySelection,
                "{noun} {point} is off the grid: {}",
                self.extent()
            ));
        };
        if least > slack {
            let (noun, found) = (self.noun, tidy(self.centres[cell]));
            log::warn!(
                "the {noun} nearest to {} is {found}{}",
                tidy(point),
                self.suffix()
            );
        }
        Ok(cell)
    }

    pub(super) fn empty(&self, pick: &Pick) -> Error {
        error!(
            EmptySelection,
            "no {} lies in {pick}: {}",
            self.noun,
            self.extent()
        )
    }

    pub(super) fn extent(&self) -> String {
        let [first, last] = self.ends().map(tidy);
        format!(
            "the data's {} runs from {first} to {last}{}",
            self.noun,
            self.suffix()
        )
    }

    fn suffix(&self) -> String {
        let units = self
            .units
            .filter(|units| !units.starts_with("degree") && *units != "1");
        units.map(|units| format!(" {units}")).unwrap_or_default()
    }
}
