//! Which row is the header, and which rows are data.

use std::cell::LazyCell;
use std::collections::HashMap;

use cd_array::{Error, error};

use super::heading::{self, Role};
use super::rows::{Row, quoted};
use super::{date, markers, number};

/// The most rows between a header and the first row of data, such as units and a rule.
const MOST_SUBHEADINGS: usize = 3;
/// The most rows among which a header is looked for.
const MOST_TITLES: usize = 1000;
/// How a row that sums up the table begins.
const SUMMARIES: &str = "total totals sum mean average avg median min max minimum maximum count \
                         std stdev summe gesamt mittel mittelwert moyenne media";

/// Where the table lies among the rows.
pub(super) struct Frame {
    pub(super) header: Option<usize>,
    pub(super) key: usize,
    /// Whether the key is headed as a year, which may then be any number.
    holds_years: bool,
}

impl Frame {
    pub(super) fn find(rows: &[Row<'_>]) -> Option<Self> {
        by_heading(rows).or_else(|| by_content(rows))
    }

    pub(super) fn is_data(&self, row: &Row<'_>) -> bool {
        let cell = row.cell(self.key);
        let early_year = || {
            let decimal =
                cell.len() > 3 && cell.find('.') >= Some(3) && number::either(cell).is_some();
            self.holds_years && (cell.parse::<i32>().is_ok() || decimal)
        };
        !row.is_comment && (date::parse_known(cell).is_some() || early_year())
    }

    /// The first row of data. Without a header, a title may begin with a date too.
    pub(super) fn start(&self, rows: &[Row<'_>]) -> Option<usize> {
        let below = self.header.map_or(0, |header| header + 1);
        (below..rows.len()).find(|&at| {
            let (row, next) = (&rows[at], rows.get(at + 1));
            let alike = |next: &Row<'_>| self.is_data(next) && next.width() == row.width();
            self.is_data(row) && (below > 0 || has_value(row, self.key) || next.is_some_and(alike))
        })
    }

    /// Whether a row without a date that can be read was meant as data all the same.
    pub(super) fn resembles_data(&self, row: &Row<'_>, width: usize) -> bool {
        let label = row.cells.iter().find(|cell| !cell.is_empty());
        let first = label.and_then(|label| label.split(|c: char| !c.is_alphabetic()).next());
        let first = first.unwrap_or_default().to_lowercase();
        let others = (0..row.width()).filter(|&column| column != self.key);
        let others: Vec<&str> = others.map(|column| row.cell(column)).collect();
        let valued = others.iter().any(|cell| number::either(cell).is_some());
        let cut_off = number::resembles(row.cell(self.key))
            && (others.is_empty() || valued)
            && row.width() < width;
        !row.is_comment
            && !SUMMARIES.split(' ').any(|word| word == first)
            && (cut_off || (valued && row.cells.len() >= width && row.width() <= width))
    }

    pub(super) fn undated(&self, row: &Row<'_>) -> Error {
        let (line, cell) = (row.line, row.cell(self.key));
        match cell.parse::<f64>() {
            _ if cell.is_empty() => error!(Format, "line {line}: {} has no date", quoted(row.text)),
            Ok(10_000.0..100_000.0) => error!(
                Format,
                "line {line}: `{cell}` is not a date; if it is a spreadsheet's count of days, \
                 format the column as dates and save it again"
            ),
            _ => error!(
                Format,
                "line {line}: {} is not a date; write it as 1985-01-31, or start the line with #",
                quoted(cell)
            ),
        }
    }
}

pub(super) fn is_rule(row: &Row<'_>) -> bool {
    row.cells
        .iter()
        .all(|cell| cell.chars().all(|c| "-=_:".contains(c)))
}

fn has_value(row: &Row<'_>, key: usize) -> bool {
    let is_value = |cell: &str| number::resembles(cell) || markers::is_gap(cell);
    (0..row.cells.len()).any(|column| column != key && is_value(row.cell(column)))
}

/// The table under the last heading such as `date` or `year` that comes before any data.
fn by_heading(rows: &[Row<'_>]) -> Option<Frame> {
    let leads = |row: &Row<'_>| !row.is_comment && date::is_time(row.cell(0)) && has_value(row, 0);
    let end = rows.windows(2).position(|pair| pair.iter().all(leads));
    let above = &rows[..end.unwrap_or(rows.len()).min(MOST_TITLES)];
    let (at, frame) = (0..above.len())
        .rev()
        .find_map(|at| Some((at, under(rows, at)?)))?;
    // `yr mo degC` below `YY MM temp` is a row of units.
    let upper = at.checked_sub(1).filter(|&upper| {
        let worded = rows[upper]
            .cells
            .iter()
            .all(|cell| number::either(cell).is_none());
        worded && rows[upper].width() == rows[at].width()
    });
    let upper = upper.and_then(|upper| under(rows, upper));
    Some(
        upper
            .filter(|upper| upper.key == frame.key)
            .unwrap_or(frame),
    )
}

/// The table that the row `at` heads, if it names a column that holds times.
fn under(rows: &[Row<'_>], at: usize) -> Option<Frame> {
    let header = &rows[at];
    let roles = header.cells.iter().map(|cell| heading::role(cell));
    let mut frames = roles.enumerate().filter_map(|(key, role)| {
        matches!(role?, Role::Date | Role::Year | Role::Month | Role::Day).then_some(Frame {
            header: Some(at),
            key,
            holds_years: role == Some(Role::Year),
        })
    });
    // Found once for all columns, since any number of comments may lie between.
    let next = LazyCell::new(|| {
        let next = rows[at + 1..].iter().filter(|row| !row.is_comment);
        let fits = |row: &Row<'_>| !header.is_comment || row.width() == header.width();
        let next = next.take(MOST_SUBHEADINGS + 1).map(|row| (row, fits(row)));
        next.collect::<Vec<_>>()
    });
    let frame = frames.find(|frame| {
        let first = next.iter().find(|(row, _)| frame.is_data(row));
        first.is_some_and(|&(_, fits)| fits)
    })?;
    let is_date = |cell: &str| date::is_time(cell) && number::either(cell).is_none();
    let repeated = rows[..at]
        .iter()
        .any(|row| row.cells == header.cells && !row.is_comment);
    (header.width() > 1 && !repeated && !header.cells.iter().any(|cell| is_date(cell)))
        .then_some(frame)
}

/// The table whose rows have their first date in the same column, under whatever heads it.
fn by_content(rows: &[Row<'_>]) -> Option<Frame> {
    let mut votes: HashMap<usize, usize> = HashMap::new();
    for row in rows
        .iter()
        .filter(|row| !row.is_comment && row.cells.len() > 1)
    {
        // A bare number is only taken for a date where dates usually stand.
        let dated = |&column: &usize| {
            let cell = row.cell(column);
            date::is_time(cell)
                && (column == 0 || cell.len() == 8 || number::either(cell).is_none())
        };
        if let Some(column) = (0..row.cells.len()).find(dated) {
            *votes.entry(column).or_default() += 1;
        }
    }
    let most = votes
        .into_iter()
        .max_by_key(|&(column, count)| (count, usize::MAX - column));
    let Some((key, _)) = most else {
        // The header lets the error name the first cell that is no date.
        let named = |row: &Row<'_>| {
            row.cells
                .iter()
                .position(|c| matches!(heading::role(c), Some(Role::Date | Role::Year)))
        };
        let (at, key) = rows
            .iter()
            .enumerate()
            .filter(|(_, row)| !row.is_comment)
            .find_map(|(at, row)| Some((at, named(row)?)))?;
        return (rows[at].width() > 1).then_some(Frame {
            header: Some(at),
            key,
            holds_years: false,
        });
    };
    let mut frame = Frame {
        header: None,
        key,
        holds_years: false,
    };
    let start = frame.start(rows)?;
    let heads = |row: &Row<'_>| {
        let months = row
            .cells
            .iter()
            .filter_map(|cell| date::month_by_name(cell))
            .count();
        let counted = (1..=12).all(|month| row.cell(key + month).parse() == Ok(month));
        // What pandas calls a series without a name.
        let unnamed = row.cells == ["", "0"];
        let worded = !frame.resembles_data(row, row.width()) || counted || unnamed;
        let labels = row
            .cells
            .iter()
            .filter(|cell| !cell.starts_with(['(', '[']))
            .count();
        let mut first = rows[start..].iter().take(3);
        let fits = first.any(|data| [row.cells.len(), labels].contains(&data.cells.len()))
            && row.width() > 1;
        months == 12 || (fits && worded && !row.is_comment)
    };
    let above = (0..start)
        .rev()
        .find(|&at| !is_rule(&rows[at]) && (heads(&rows[at]) || !rows[at].is_comment));
    frame.header = above.filter(|&at| heads(&rows[at])).map(|at| {
        let is_units = rows[at]
            .cells
            .iter()
            .any(|cell| heading::units(cell).is_some());
        let upper = at
            .checked_sub(1)
            .filter(|&upper| is_units && heads(&rows[upper]));
        upper
            .filter(|&upper| rows[upper].width() >= rows[at].width())
            .unwrap_or(at)
    });
    Some(frame)
}
