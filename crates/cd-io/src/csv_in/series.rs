//! The variables of a table, as a NetCDF file would hold them.

use std::collections::HashSet;
use std::path::Path;

use cd_array::{Attributes, DataArray, Dataset, Result, bail};

use super::axis::{Axis, BOUNDS, TIME};
use super::column::{Cell, Reader};
use super::layout::{Layout, Timing};
use super::table::Table;
use super::{CsvOptions, heading, legend, markers, number, quality, stamp, text};
use crate::inputs::unreadable;

/// A table is held in memory whole, at some ten times its size.
const MOST_BYTES: u64 = 256_000_000;
const MOST_COLUMNS: usize = 16_384;
/// The most cells that rows may lack by ending early, or one for each byte if that is more.
/// They take memory, but no room in the file.
const MOST_ABSENT_CELLS: usize = 10_000_000;
/// The name of a variable that has no heading.
const UNNAMED: &str = "value";

/// A variable that is still text.
struct Series<'a> {
    name: String,
    attrs: Attributes,
    cells: Vec<Cell<'a>>,
}

/// The time of a table, and those of its variables that pass `wanted`, undecoded and without
/// coordinates. A fault in another column is no obstacle.
pub(crate) fn read(
    path: &Path,
    options: &CsvOptions,
    wanted: impl Fn(&DataArray) -> bool,
) -> Result<Dataset> {
    let failed = |cause| unreadable(path, cause);
    if path.metadata().map_err(failed)?.len() > MOST_BYTES {
        bail!(
            Limit,
            "the table is larger than the limit of 256 MB; save it as NetCDF"
        );
    }
    parse(std::fs::read(path).map_err(failed)?, options, wanted)
}

/// As [`read`], from the bytes of the file.
pub(crate) fn parse(
    bytes: Vec<u8>,
    options: &CsvOptions,
    wanted: impl Fn(&DataArray) -> bool,
) -> Result<Dataset> {
    let text = text::decode(bytes)?;
    let table = Table::find(&text)?;
    check_size(&table, text.len())?;
    let Layout { timing, values } = Layout::of(&table)?;
    let stamps = stamp::stamps(&table.rows, &timing, options.date_order)?;
    let months = match &timing {
        Timing::Months { months, .. } => Some(&months[..]),
        _ => None,
    };
    let per_row = months.map_or(1, <[usize]>::len);
    let mut axis = Axis::new(&stamps, options.calendar, |n| table.rows[n / per_row].line)?;
    let reader = Reader::new(&table, months.unwrap_or(&values), options);
    let all = match months {
        Some(months) => vec![across(&table, months)],
        None => down(&table, &values, &reader)?,
    };

    let mut arrays = Vec::new();
    for Series {
        name,
        mut attrs,
        cells,
    } in all
    {
        if !wanted(&DataArray::new(&name, [TIME], Vec::<f64>::new())?) {
            continue;
        }
        let mut values = reader.values(&name, &cells)?;
        legend::apply(
            &table,
            &name,
            &mut attrs,
            &mut values,
            options.has_assumed_units,
        );
        if let Some(codes) = quality::codes_of(&table, &name) {
            attrs.set("ancillary_variables", codes);
        }
        if months.is_some() {
            // Such tables are padded to whole years, over which a fit would otherwise run on.
            axis.trim(|number| !values[number].is_nan());
            if let padding @ 1.. = values.len() - axis.order.len() {
                log::warn!(
                    "empty months before the first value and after the last are left out: {padding}"
                );
            }
        } else {
            quality::report(&table, &name, &values);
        }
        let sorted: Vec<f64> = axis.order.iter().map(|&number| values[number]).collect();
        let mut array = DataArray::new(name, [TIME], sorted)?;
        *array.attrs_mut() = attrs;
        arrays.push(array);
    }
    let mut dataset: Dataset = axis.variables()?.into_iter().chain(arrays).collect();
    for line in table
        .preamble
        .iter()
        .filter(|line| !line.is_empty())
        .take(100)
    {
        dataset.attrs_mut().append("comment", "\n", line);
    }
    Ok(dataset)
}

/// Fails if a table that was read from `bytes` of text is beyond the limits.
fn check_size(table: &Table<'_>, bytes: usize) -> Result<()> {
    let width = table.headings.len();
    if width > MOST_COLUMNS {
        bail!(Limit, "the table has more than {MOST_COLUMNS} columns");
    }
    let absent = table.rows.iter().fold(0_usize, |sum, row| {
        sum.saturating_add(width.saturating_sub(row.cells.len()))
    });
    let most = MOST_ABSENT_CELLS.max(bytes);
    if absent > most {
        bail!(
            Limit,
            "the table has {width} columns, but its rows end early by {absent} cells in all, and \
             the limit is {most}; remove the columns that are not needed"
        );
    }
    Ok(())
}

fn cells<'a>(table: &'a Table<'_>, columns: &[usize]) -> Vec<Cell<'a>> {
    let rows = table.rows.iter();
    rows.flat_map(|row| {
        columns
            .iter()
            .map(move |&column| (row.line, row.cell(column)))
    })
    .collect()
}

/// The one series of a table with a year in each row.
fn across<'a>(table: &'a Table<'_>, months: &[usize]) -> Series<'a> {
    let below = table.units.get(months[0]).map_or("", String::as_str);
    let (_, mut attrs) = heading::describe(&table.headings[months[0]], below);
    attrs.remove("long_name");
    Series {
        name: UNNAMED.to_owned(),
        attrs,
        cells: cells(table, months),
    }
}

/// A series for each of `columns` that holds measurements.
fn down<'a>(
    table: &'a Table<'_>,
    columns: &[usize],
    reader: &Reader<'_>,
) -> Result<Vec<Series<'a>>> {
    let (mut kept, mut left_out) = (Vec::new(), Vec::new());
    for &column in columns {
        let (heading, cells) = (&table.headings[column], cells(table, &[column]));
        let empty = cells.iter().all(|(_, cell)| markers::is_gap(cell));
        let constant = cells.iter().all(|(_, cell)| *cell == cells[0].1);
        // The row numbers that pandas and R write first.
        let is_index = column == 0
            && heading::key(heading)
                .trim_start_matches("unnamed")
                .trim_matches('0')
                .is_empty()
            && cells
                .iter()
                .all(|(_, cell)| number::either(cell).is_some_and(|n| n.fract() == 0.0))
            && table.has_header();
        if is_index || (empty && heading.is_empty()) {
            continue;
        }
        if reader.is_text(&cells)
            || (empty && columns.len() > 1)
            || (constant && heading::is_identifier(heading))
        {
            left_out.push(if heading.is_empty() {
                (column + 1).to_string()
            } else {
                heading.clone()
            });
            continue;
        }
        let below = table.units.get(column).map_or("", String::as_str);
        let (name, attrs) = heading::describe(heading, below);
        kept.push((column, Series { name, attrs, cells }));
    }
    match (&kept[..], left_out.join(", ")) {
        ([], names) if names.is_empty() => {
            bail!(Format, "the table has dates, but no column of values")
        }
        ([], names) => bail!(
            Format,
            "the table has no column of numbers beside its dates, only: {names}"
        ),
        (_, names) if names.is_empty() => {}
        (_, names) => log::warn!("the columns that hold no measurements are left out: {names}"),
    }
    let (mut taken, alone) = (
        HashSet::from([TIME, BOUNDS].map(str::to_owned)),
        kept.len() == 1,
    );
    let mut twice = HashSet::new();
    for (_, series) in &kept {
        if !taken.insert(series.name.clone()) {
            twice.insert(series.name.clone());
        }
    }
    // In `NINO3 ANOM NINO4 ANOM`, each repeated heading belongs to the one before it.
    let stems: Vec<String> = kept.iter().map(|(_, series)| series.name.clone()).collect();
    let owner = |at: usize| {
        let before = &stems[at.checked_sub(1)?];
        Some(before).filter(|name| !name.is_empty() && !twice.contains(*name))
    };
    let mut repeated = (0..stems.len()).filter(|&at| twice.contains(&stems[at]));
    let owned = repeated.all(|at| !stems[at].is_empty() && owner(at).is_some());
    for (at, (column, series)) in kept.iter_mut().enumerate() {
        if series.name.is_empty() && alone {
            series.name = UNNAMED.to_owned();
        } else if series.name.is_empty() || twice.contains(&series.name) {
            let stem = if series.name.is_empty() {
                "column"
            } else {
                &series.name
            };
            let mut name = match owner(at).filter(|_| owned) {
                Some(owner) => format!("{owner}_{stem}"),
                None => format!("{stem}_{}", *column + 1),
            };
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            series.name = name;
        }
    }
    Ok(kept.into_iter().map(|(_, series)| series).collect())
}
