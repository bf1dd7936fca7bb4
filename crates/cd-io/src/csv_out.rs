//! A dataset as one table.

use std::io::Write;

use cd_array::{DType, DataArray, Dataset, Region, Result, Variable, error};
use cd_chunking::Engine;

use crate::labels::{dates, row_major_pieces};
use crate::staged::unwritable;

/// Writes one row for each combination of the dimensions. A variable that lacks a dimension is
/// repeated along it, and a missing value is an empty field.
pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write, engine: &Engine) -> Result<()> {
    let mut by_rank: Vec<&DataArray> = dataset.variables().collect();
    by_rank.sort_by_key(|array| std::cmp::Reverse(array.dims().len()));
    let (mut dims, mut shape): (Vec<&String>, Vec<usize>) = (Vec::new(), Vec::new());
    for (dim, &len) in by_rank
        .iter()
        .flat_map(|array| array.dims().iter().zip(array.shape()))
    {
        if !dims.contains(&dim) {
            dims.push(dim);
            shape.push(len);
        }
    }
    let columns = columns(dataset, &dims, &shape)?;
    let failed = |cause: csv::Error| match cause.into_kind() {
        csv::ErrorKind::Io(cause) => unwritable(cause),
        other => error!(Io, "cannot write it: {other:?}"),
    };
    let mut table = csv::Writer::from_writer(out);
    table
        .write_record(columns.iter().map(|(name, _)| inert(name.clone())))
        .map_err(failed)?;
    for piece in row_major_pieces(&shape, columns.len(), engine) {
        engine.check_cancelled()?;
        let cells = columns
            .iter()
            .map(|(_, column)| Cells::read(column, &dims, &piece));
        let cells = cells.collect::<Result<Vec<_>>>()?;
        for row in 0..piece.len() {
            table
                .write_record(cells.iter().map(|c| &c.texts[c.of_row[row]]))
                .map_err(failed)?;
        }
    }
    table.flush().map_err(unwritable)
}

/// The labels of each dimension, then positions and dates that are not dimensions, then the data.
fn columns(
    dataset: &Dataset,
    dims: &[&String],
    shape: &[usize],
) -> Result<Vec<(String, Variable)>> {
    let mut columns: Vec<(String, Variable)> = Vec::new();
    let coord = |name: &str| dataset.variables().find_map(|array| array.coord(name));
    let axes: Vec<cd_cf::Axes> = dataset.variables().map(cd_cf::Axes::of).collect();
    let placing = axes
        .iter()
        .flat_map(|a| [a.time(), a.vertical(), a.latitude(), a.longitude()]);
    let varies = |name: &&str| coord(name).is_some_and(|c| !c.dims().is_empty());
    let placing: Vec<&str> = placing.flatten().filter(varies).collect();
    let texts = dataset
        .variables()
        .flat_map(DataArray::coords)
        .filter(|(_, c)| c.dtype() == DType::Text);
    let texts = texts.map(|(name, _)| name).filter(varies);
    for name in dims
        .iter()
        .map(|dim| dim.as_str())
        .chain(placing.iter().copied())
        .chain(texts)
    {
        let stood_for = placing.iter().any(|&other| {
            other != name
                && axes.iter().any(|a| a.time() == Some(other))
                && coord(other).is_some_and(|c| c.dims() == [name])
        });
        if stood_for || columns.iter().any(|(known, _)| known == name) {
            continue;
        }
        let labels = match (coord(name), dims.iter().position(|dim| *dim == name)) {
            (Some(coord), _) => dates(name, coord)?.unwrap_or_else(|| coord.variable().clone()),
            (None, axis) => Variable::new(
                [name],
                (0..shape[axis.unwrap_or(0)] as u64).collect::<Vec<_>>(),
            )?,
        };
        columns.push((name.to_owned(), labels));
    }
    columns.extend(
        dataset
            .variables()
            .map(|array| (array.name().to_owned(), array.variable().clone())),
    );
    Ok(columns)
}

/// One column's part in a piece of the table.
struct Cells {
    texts: Vec<String>,
    /// Which of the texts each row shows.
    of_row: Vec<usize>,
}

impl Cells {
    fn read(column: &Variable, dims: &[&String], piece: &Region) -> Result<Self> {
        let axes = column
            .dims()
            .iter()
            .filter_map(|dim| dims.iter().position(|d| *d == dim));
        let values = column.read(&axes.map(|axis| piece.axes()[axis].clone()).collect())?;
        let own = Region::strides(values.shape());
        let strides: Vec<usize> = dims
            .iter()
            .map(|dim| column.axis(dim).map_or(0, |a| own[a]))
            .collect();
        let text = |text: String| match column.dtype() {
            DType::Text => inert(text),
            _ if text == "NaN" => String::new(),
            _ => text,
        };
        let of_row = Region::whole(&piece.shape()).offsets(&strides);
        Ok(Self {
            texts: values.texts().map(text).collect(),
            of_row,
        })
    }
}

/// Text that a spreadsheet will not run as a formula.
fn inert(text: String) -> String {
    let dated = text
        .chars()
        .all(|c| c.is_ascii_digit() || "-:.T".contains(c));
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) && !dated {
        format!("'{text}")
    } else {
        text
    }
}
