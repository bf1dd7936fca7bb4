//! Selection by true latitude and longitude.

use cd_array::{DataArray, Result, bail};

use super::line::Line;
use super::pick::{Numbers, Pick};
use crate::collapse::span;
use crate::describe::tidy;
use crate::grid::{edges, meridian, sphere};
use crate::internal::{AxisCells, without_repeated_meridian};
use crate::{Axes, Grid, GridKind, Positions, hint};

pub(super) fn select(
    array: DataArray,
    lat: Option<&Pick>,
    lon: Option<&Pick>,
) -> Result<DataArray> {
    if lat.is_none() && lon.is_none() {
        return Ok(array);
    }
    let array = edges::with_cell_bounds(array)?;
    let grid = Grid::of(&array)?;
    match grid.kind() {
        GridKind::Rectilinear => rows_and_columns(array, lat, lon),
        _ => cells(&array, &grid, lat, lon),
    }
}

fn rows_and_columns(
    mut array: DataArray,
    lat: Option<&Pick>,
    lon: Option<&Pick>,
) -> Result<DataArray> {
    let axes = Axes::of(&array);
    if lon.is_some() {
        array = without_repeated_meridian(&array)?;
    }
    for (noun, name, pick) in [
        ("latitude", axes.latitude(), lat),
        ("longitude", axes.longitude(), lon),
    ] {
        let Some(pick) = pick else { continue };
        let Some(coord) = name.and_then(|name| array.coord(name)) else {
            bail!(MissingAxis, "`{}` has no {noun} to select by", array.name());
        };
        let circular = noun == "longitude";
        let edges = if circular {
            edges::longitude(coord)?
        } else {
            edges::latitude(coord)?
        };
        let kept = Line::locate(noun, coord, pick, &edges, circular)?;
        if let [dim] = coord.dims() {
            array = array.isel(dim, kept)?;
        }
    }
    Ok(array)
}

/// On any other grid: the rows and columns that hold chosen cells, with the rest of them masked.
fn cells(
    array: &DataArray,
    grid: &Grid,
    lat: Option<&Pick>,
    lon: Option<&Pick>,
) -> Result<DataArray> {
    let centres = grid.centres()?;
    let lines = [
        Line {
            noun: "latitude",
            centres: &centres.lat,
            units: None,
            circular: false,
        },
        Line {
            noun: "longitude",
            centres: &centres.lon,
            units: None,
            circular: true,
        },
    ];
    let extent = || format!("{}, and {}", lines[0].extent(), lines[1].extent());
    let numbers = |pick: Option<&Pick>, units| {
        pick.map_or(Ok(Numbers::Range(None, None)), |pick| {
            pick.in_units(Some(units))
        })
    };
    let chosen: Vec<usize> = match (
        numbers(lat, "degrees_north")?,
        numbers(lon, "degrees_east")?,
    ) {
        (Numbers::Range(south, north), Numbers::Range(west, east)) => {
            let (in_lat, in_lon) = (lines[0].range(south, north), lines[1].range(west, east));
            let inside =
                |&i: &usize| in_lat(centres.lat[i]) && (lon.is_none() || in_lon(centres.lon[i]));
            (0..centres.lat.len()).filter(inside).collect()
        }
        (Numbers::Points(lats), Numbers::Points(lons)) => {
            let points = lats
                .iter()
                .flat_map(|&lat| lons.iter().map(move |&lon| (lat, lon)));
            let found = points.map(|(lat, lon)| match nearest(&centres, lat, lon) {
                Some(cell) => Ok(cell),
                None => bail!(
                    EmptySelection,
                    "the point {lat}, {lon} is off the grid: {}",
                    extent()
                ),
            });
            found.collect::<Result<_>>()?
        }
        _ => bail!(
            Unsupported,
            "no row of a {} grid follows a latitude or longitude; give both as points or as ranges",
            grid.kind()
        ),
    };
    if chosen.is_empty() {
        bail!(EmptySelection, "no cell lies in the box: {}", extent());
    }
    narrow(array, grid, &centres, &chosen)
}

/// The rows and columns that hold `chosen` cells, with their other cells masked.
pub(super) fn narrow(
    array: &DataArray,
    grid: &Grid,
    centres: &Positions<Vec<f64>>,
    chosen: &[usize],
) -> Result<DataArray> {
    let mut keep = vec![0.0_f32; grid.shape().iter().product()];
    chosen.iter().for_each(|&cell| keep[cell] = 1.0);
    let (mut array, mut keep) = (array.clone(), grid.variable(keep)?);
    let strides = cd_array::Region::strides(grid.shape());
    for ((dim, &len), stride) in grid.dims().iter().zip(grid.shape()).zip(strides) {
        let mut along: Vec<usize> = chosen.iter().map(|cell| cell / stride % len).collect();
        along.sort_unstable();
        along.dedup();
        // Between two islands a map keeps its rows and columns.
        if grid.kind() == GridKind::Rectilinear {
            along = unbroken(&AxisCells::of(&array, dim)?, &along);
        }
        (array, keep) = (array.isel(dim, along.clone())?, keep.isel(dim, along)?);
    }
    if keep.to_vec::<f32>()?.contains(&0.0) {
        array = super::masked(&array, &keep)?;
    }
    if grid.kind() != GridKind::Rectilinear {
        let of_chosen = |values: &[f64]| chosen.iter().map(|&i| values[i]).collect::<Vec<_>>();
        let [south, north] = span(&of_chosen(&centres.lat));
        let [west, east] = meridian::arc(&of_chosen(&centres.lon)).unwrap_or([0.0, 360.0]);
        let west = if west > east { west - 360.0 } else { west };
        array
            .hints_mut()
            .set(hint::EXTENT, vec![south, north, west, east]);
    }
    Ok(array)
}

/// The shortest run of cells that holds all of `wanted`, in the order of the data.
fn unbroken(cells: &AxisCells, wanted: &[usize]) -> Vec<usize> {
    let order = cells.order();
    let ranks: Vec<usize> = (0..order.len())
        .filter(|&rank| wanted.binary_search(&order[rank]).is_ok())
        .collect();
    let (first, last) = (ranks[0], ranks[ranks.len() - 1]);
    let widest = ranks.windows(2).max_by_key(|pair| pair[1] - pair[0]);
    let mut kept = match widest
        .filter(|pair| cells.is_cyclic() && pair[1] - pair[0] > order.len() - (last - first))
    {
        Some(gap) => [&order[..=gap[0]], &order[gap[1]..]].concat(),
        None => order[first..=last].to_vec(),
    };
    kept.sort_unstable();
    kept
}

/// The cell nearest to a point, unless that is further than the cell's fourth-nearest neighbour.
fn nearest(centres: &Positions<Vec<f64>>, lat: f64, lon: f64) -> Option<usize> {
    let distances = |lat: f64, lon: f64| {
        let (from, cells) = (
            sphere::point(lat, lon),
            centres.lat.iter().zip(&centres.lon),
        );
        cells.map(move |(&lat, &lon)| sphere::chord(from, sphere::point(lat, lon)))
    };
    let known = distances(lat, lon)
        .enumerate()
        .filter(|(_, distance)| distance.is_finite());
    let (cell, distance) = known.min_by(|a, b| a.1.total_cmp(&b.1))?;
    let mut around: Vec<f64> = distances(centres.lat[cell], centres.lon[cell])
        .filter(|d| *d > 0.0)
        .collect();
    around.sort_by(f64::total_cmp);
    let reach = around.get(3).or(around.last()).copied().unwrap_or(1e-5);
    (distance <= reach).then(|| {
        let [near_lat, near_lon] = [centres.lat[cell], centres.lon[cell]].map(tidy);
        log::warn!("the cell nearest to {lat}, {lon} is at {near_lat}, {near_lon}");
        cell
    })
}
