//! From one rectilinear grid to another.

use std::fmt;
use std::str::FromStr;

use cd_array::ndarray::Array2;
use cd_array::{DataArray, Error, Result, Variable, bail};
use cd_cf::internal::{AxisCells, AxisKind, eastward};
use cd_cf::{Axes, Grid, GridKind};
use cd_chunking::{CoreDims, Engine};

use super::super::metadata::record;

/// An overlap below this share of a cell comes from the rounding of its edges.
const SLIVER: f64 = 1e-4;

/// How values go from one grid to another. It parses from `conservative` and `bilinear`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Regridding {
    /// The mean by area of the valid cells that overlap the new one. It keeps the area integral.
    #[default]
    Conservative,
    /// Linear in latitude and longitude between the four nearest centres, and missing if one of them
    /// is, or beyond the outermost.
    Bilinear,
}

/// The settings of [`regrid`](crate::Pairs::regrid).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RegridOptions {
    pub(super) method: Regridding,
    pub(super) engine: Engine,
}

impl RegridOptions {
    /// Conservative regridding, on the default engine.
    pub fn new() -> Self {
        Self::default()
    }

    /// How the new cells get their values.
    pub fn method(self, method: Regridding) -> Self {
        Self { method, ..self }
    }

    /// The threads, memory and callbacks with which the data are read.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }
}

impl FromStr for Regridding {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_lowercase().as_str() {
            "conservative" => Ok(Self::Conservative),
            "bilinear" => Ok(Self::Bilinear),
            _ => bail!(
                InvalidArgument,
                "`{text}` is no way to regrid; choose conservative or bilinear"
            ),
        }
    }
}

impl fmt::Display for Regridding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Bilinear {
            "bilinear"
        } else {
            "conservative"
        })
    }
}

/// A global grid of square cells of `degrees`, with edges at the poles and at Greenwich, to
/// [regrid](super::Pairs::regrid) onto. Fails unless they divide 180 and are at least 0.01.
pub fn regular_grid(degrees: f64) -> Result<DataArray> {
    let rows = (180.0 / degrees).round();
    if !(1.0..=18_000.0).contains(&rows) || (rows * degrees - 180.0).abs() > 1e-6 {
        bail!(
            InvalidArgument,
            "cells of {degrees} degrees do not divide the globe; take a divisor of 180 from 0.01"
        );
    }
    let axis = |dim: &str, count: f64, start: f64, name: &str, units: &str| {
        let centres: Vec<f64> = (0..count as usize)
            .map(|cell| start + 180.0 * (cell as f64 + 0.5) / rows)
            .collect();
        let edges = Array2::from_shape_fn((centres.len(), 2), |(cell, end)| {
            start + 180.0 * (cell + end) as f64 / rows
        });
        let labels = Variable::new([dim], centres)?
            .with_attr("standard_name", name)
            .with_attr("units", units);
        cd_array::Coordinate::from(labels).with_bounds(Variable::new([dim, "bnds"], edges)?)
    };
    let (lat, lon) = (
        axis("lat", rows, -90.0, "latitude", "degrees_north")?,
        axis("lon", 2.0 * rows, 0.0, "longitude", "degrees_east")?,
    );
    DataArray::from_variable("grid", lat.unread().zip_with(&lon, |_, _| 0.0)?)
        .with_coord("lat", lat)?
        .with_coord("lon", lon)
}

/// The rows and the columns of a rectilinear grid.
fn axes_of(array: &DataArray) -> Result<[AxisCells; 2]> {
    let (grid, axes) = (Grid::of(array)?, Axes::of(array));
    let dim = |name: Option<&str>| array.coord(name?)?.dims().first();
    match (grid.kind(), dim(axes.latitude()), dim(axes.longitude())) {
        (GridKind::Rectilinear, Some(rows), Some(columns)) => {
            Ok([AxisCells::of(array, rows)?, AxisCells::of(array, columns)?])
        }
        (kind, ..) => bail!(
            Unsupported,
            "regridding needs rows of latitude and columns of longitude, but `{}` {} is {kind}",
            array.name(),
            array.sizes()
        ),
    }
}

/// For each new cell along one axis, the old cells that it draws on, with their weights.
type Shares = Vec<Vec<(usize, f64)>>;

fn overlaps(from: &AxisCells, to: &AxisCells) -> Result<Shares> {
    let (Some(old), Some(new)) = (from.edges(), to.edges()) else {
        bail!(
            Metadata,
            "a single row or column without bounds has no area; regrid bilinearly"
        );
    };
    let is_longitude = from.kind() == AxisKind::Longitude;
    let size = |low: f64, high: f64| {
        if is_longitude {
            high - low
        } else {
            high.to_radians().sin() - low.to_radians().sin()
        }
    };
    let each = new.iter().map(|&[low, high]| {
        let shared = old.iter().enumerate().map(|(cell, &[start, end])| {
            let nearest = if is_longitude {
                ((low - start) / 360.0).round()
            } else {
                0.0
            };
            let turns = if is_longitude {
                &[-1.0, 0.0, 1.0][..]
            } else {
                &[0.0]
            };
            let pieces = turns
                .iter()
                .map(|turn| 360.0 * (nearest + turn))
                .map(|shift| [low.max(start + shift), high.min(end + shift)]);
            let real = pieces.filter(|[a, b]| b - a > SLIVER * (high - low).min(end - start));
            (cell, real.map(|[a, b]| size(a, b)).sum::<f64>())
        });
        shared.filter(|(_, size)| *size > 0.0).collect()
    });
    Ok(each.collect())
}

fn neighbours(from: &AxisCells, to: &AxisCells) -> Shares {
    let mut old: Vec<(usize, f64)> = from
        .order()
        .into_iter()
        .map(|cell| (cell, from.centres()[cell]))
        .collect();
    if from.is_cyclic() {
        old.push((old[0].0, old[0].1 + 360.0));
    }
    let each = to.centres().iter().map(|&centre| {
        let slack = 360.0 * f64::from(f32::EPSILON);
        let start = old[0].1 - slack;
        let centre = if from.kind() == AxisKind::Longitude {
            start + (centre - start).rem_euclid(360.0)
        } else {
            centre
        };
        let above = old.partition_point(|&(_, own)| own < centre - slack);
        match (above.checked_sub(1).map(|below| old[below]), old.get(above)) {
            (_, Some(&(cell, own))) if own <= centre + slack => vec![(cell, 1.0)],
            (Some((a, low)), Some(&(b, high))) => vec![(a, high - centre), (b, centre - low)],
            _ => Vec::new(),
        }
    });
    each.collect()
}

/// Warns if a new cell whose centre is in a hole of the old grid gets a value all the same.
fn note_filled_holes(from: &AxisCells, to: &AxisCells, shares: &Shares) {
    let fills = |&[low, high]: &[f64; 2]| {
        // The cells on either side fill up to a sixth each.
        let (middle, half) = (low.midpoint(high), (high - low) / 2.0);
        to.centres().iter().zip(shares).any(|(centre, shares)| {
            !shares.is_empty() && eastward(middle, *centre).abs() < half * 2.0 / 3.0
        })
    };
    if let Some([low, high]) = from.holes().into_iter().find(fills) {
        log::warn!(
            "`{}` has no cells between {low:.2}° and {high:.2}°; new ones there take their values from either side",
            from.name()
        );
    }
}

/// The old cells that are needed, and `shares` counted within those.
fn needed(mut shares: Shares) -> (Vec<usize>, Shares) {
    let mut cells: Vec<usize> = shares.iter().flatten().map(|(cell, _)| *cell).collect();
    cells.sort_unstable();
    cells.dedup();
    shares
        .iter_mut()
        .flatten()
        .for_each(|(cell, _)| *cell = cells.partition_point(|own| own < cell));
    (cells, shares)
}

pub(super) fn regrid(
    array: &DataArray,
    like: &DataArray,
    method: Regridding,
    engine: &Engine,
) -> Result<DataArray> {
    let array = &cd_cf::internal::without_repeated_meridian(array)?;
    let (old, new) = (axes_of(array)?, axes_of(like)?);
    let shares = |axis: usize| {
        let points = neighbours(&old[axis], &new[axis]);
        // Neighbours on the same centres are the same cells, whatever bounds were inferred for each.
        let (order, rank) = (new[axis].order(), old[axis].order());
        let follows = |pair: &[usize]| {
            let place = rank
                .iter()
                .position(|&cell| cell == points[pair[0]][0].0)
                .unwrap_or(0);
            rank[(place + 1) % rank.len()] == points[pair[1]][0].0
        };
        let same = points.iter().all(|own| own.len() == 1) && order.windows(2).all(follows);
        let alike = same
            && (points.len() > 1 || old[axis].edges().is_none() || new[axis].edges().is_none());
        let shares = if alike || method == Regridding::Bilinear {
            points
        } else {
            overlaps(&old[axis], &new[axis])?
        };
        note_filled_holes(&old[axis], &new[axis], &shares);
        Ok::<_, Error>(needed(shares))
    };
    let ((rows, by_row), (columns, by_column)) = (shares(0)?, shares(1)?);
    if rows.is_empty() || columns.is_empty() {
        bail!(
            EmptySelection,
            "the grids do not overlap: {} against {}",
            cd_cf::internal::describe_selection(array),
            cd_cf::internal::describe_selection(like)
        );
    }
    let (width, dims) = (columns.len(), [old[0].dim(), old[1].dim()]);
    let part = array.unread().isel(dims[0], rows)?.isel(dims[1], columns)?;
    let is_copy = by_row
        .iter()
        .chain(&by_column)
        .all(|shares| shares.len() == 1);
    let values = if is_copy {
        let picks = |shares: &Shares| shares.iter().map(|own| own[0].0).collect::<Vec<_>>();
        part.isel(dims[0], picks(&by_row))?
            .isel(dims[1], picks(&by_column))?
    } else {
        log::warn!(
            "`{}` is regridded ({method}) from {} × {} to {} × {} cells",
            array.name(),
            old[0].centres().len(),
            old[1].centres().len(),
            by_row.len(),
            by_column.len()
        );
        let core = CoreDims::new(dims).gives([(dims[0], by_row.len()), (dims[1], by_column.len())]);
        engine.apply(&[&part], &core, || {
            |inputs: &[&[f64]], output: &mut [f64]| {
                for (output, rows) in output.chunks_mut(by_column.len()).zip(&by_row) {
                    for (output, columns) in output.iter_mut().zip(&by_column) {
                        let pairs = rows.iter().flat_map(|&(row, a)| {
                            columns
                                .iter()
                                .map(move |&(column, b)| (inputs[0][row * width + column], a * b))
                        });
                        let counted = pairs.filter(|(value, _)| {
                            value.is_finite() || method == Regridding::Bilinear
                        });
                        let [sum, total] = counted
                            .fold([0.0; 2], |[sum, total], (value, weight)| {
                                [sum + value * weight, total + weight]
                            });
                        *output = sum / total;
                    }
                }
                Ok(())
            }
        })?
    };
    let interim = values
        .with_metadata_of(array)
        .rename_dim(dims[0], "\0rows")?
        .rename_dim(dims[1], "\0columns")?;
    let mut result = array
        .with_variable(interim)
        .rename("\0rows", new[0].dim())?
        .rename("\0columns", new[1].dim())?;
    for axis in &new {
        result = axis.coord().into_iter().try_fold(result, |result, coord| {
            result.with_coord(axis.name(), coord.clone())
        })?;
    }
    if !is_copy {
        result.attrs_mut().retain(|name| !name.starts_with("flag_"));
        record(&mut result, &format!("{method} regridding"));
    }
    Ok(result)
}
