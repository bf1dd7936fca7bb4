//! Lines, bars and bands, in one frame or several above each other.

mod band;
mod legend;
mod marks;
mod plan;
mod series;
mod stroke;

use cd_array::{DataArray, Result, bail};

pub(crate) use self::plan::Plan;
use self::series::Series;
pub(crate) use self::series::{MAX_LINES, main_dimension};
pub use self::stroke::LineStyle;
use crate::axis::{Dimension, Meaning};
use crate::canvas::SMALL;
use crate::label::Label;
use crate::text;

pub(crate) struct Chart {
    /// The first array's dimension along which the lines run.
    dim: String,
    along: Dimension,
    /// Whether that runs up or down the page, as in a profile.
    pub(crate) upright: bool,
    rows: Vec<Row>,
}

/// The lines in one frame.
struct Row {
    label: Label,
    lines: Vec<Series>,
}

impl Chart {
    /// A frame for each array.
    pub(crate) fn stacked(arrays: &[DataArray], dim: Option<&str>) -> Result<Self> {
        let (mut along, mut rows) = (None, Vec::new());
        if arrays.len() <= MAX_LINES {
            for (index, array) in arrays.iter().enumerate() {
                let lines = Series::of(array, index, dim, &mut along)?;
                rows.push(Row {
                    label: Label::of(array.name(), array),
                    lines,
                });
            }
        }
        let Some(along) = along else {
            bail!(
                InvalidArgument,
                "a chart takes 1 to {MAX_LINES} arrays, not {}",
                arrays.len()
            );
        };
        let dim = dim
            .map_or_else(|| main_dimension(&arrays[0]), Ok)?
            .to_owned();
        Ok(Self {
            dim,
            along,
            upright: false,
            rows,
        })
    }

    /// One frame for all arrays. Levels run up the page, and so do names too long to stand side by side.
    pub(crate) fn overlaid(arrays: &[DataArray], dim: Option<&str>) -> Result<Self> {
        let chart = Self::stacked(arrays, dim)?;
        let (first, mut lines) = (chart.rows[0].label.clone(), Vec::new());
        for Row {
            label,
            lines: mut own,
        } in chart.rows
        {
            if !label.same_units(&first) {
                bail!(
                    Mismatch,
                    "cannot draw {:?} in {:?} and {:?} in {:?} on one axis; convert one, or use panels",
                    first.name,
                    first.units,
                    label.name,
                    label.units
                );
            }
            if own.len() > 1 && arrays.len() > 1 {
                own.iter_mut()
                    .for_each(|line| line.name = format!("{}, {}", label.name, line.name));
            }
            lines.append(&mut own);
        }
        if lines.len() > MAX_LINES {
            bail!(
                ExtraDimension,
                "a chart can tell {MAX_LINES} lines apart, not {}",
                lines.len()
            );
        }
        let upright = match &chart.along.meaning {
            Meaning::Names(names) => names
                .iter()
                .any(|name| (text::width(name, SMALL) + 8.0) * names.len() as f64 > 400.0),
            _ => chart.along.is_vertical(),
        };
        Ok(Self {
            upright,
            rows: vec![Row {
                label: first,
                lines,
            }],
            ..chart
        })
    }

    /// Whether the positions are names, between which a line would mean nothing.
    pub(crate) fn is_categorical(&self) -> bool {
        matches!(self.along.meaning, Meaning::Names(_))
    }
}
