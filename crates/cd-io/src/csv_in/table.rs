//! The headings and the data of a table.
//!
//! Titles above the data and notes below them are passed over, but never a row that could be data.

use cd_array::{Result, bail, error};

use super::frame::{Frame, is_rule};
use super::rows::{self, Row, SPACES, quoted};
use super::{date, heading, markers, number, remarks};

pub(super) struct Table<'a> {
    pub(super) separator: char,
    /// One for each column, and all empty without a header.
    pub(super) headings: Vec<String>,
    /// The row of units below the header, if there is one.
    pub(super) units: Vec<String>,
    /// The column by which the rows of data were recognised.
    pub(super) key: usize,
    pub(super) rows: Vec<Row<'a>>,
    /// The lines above the header.
    pub(super) preamble: Vec<String>,
    /// The numbers that the file itself says mark gaps.
    pub(super) declared: Vec<f64>,
}

impl<'a> Table<'a> {
    pub(super) fn find(text: &'a str) -> Result<Self> {
        let (separator, mut rows) = rows::split(text);
        if let Some(table) = Self::between_two_years(separator, &rows)? {
            return Ok(table);
        }
        let Some(frame) = Frame::find(&rows) else {
            bail!(
                Format,
                "this is neither NetCDF nor a table of a time series: no row holds a date or a \
                 year beside a value"
            );
        };
        let below = frame.header.map_or(0, |header| header + 1);
        let Some(start) = frame.start(&rows) else {
            let first = rows[below..].iter().find(|row| !row.is_comment);
            return Err(
                first.map_or(error!(Format, "the table has no rows"), |row| {
                    frame.undated(row)
                }),
            );
        };
        let body = rows.split_off(start);
        let subheadings = rows.split_off(frame.header.map_or(start, |_| below));
        let header = frame.header.and_then(|_| rows.pop());
        let mut headings = header
            .as_ref()
            .map_or_else(Vec::new, |row| headings(row, separator));
        if separator == SPACES && headings.len() == 12 && body[0].width() == 13 {
            headings.insert(0, "year".to_owned());
        }
        if header.is_none() {
            // A separator at the end of every row starts no column.
            let widest = body.iter().map(Row::width).max().unwrap_or(0);
            headings.resize(widest.min(body[0].cells.len()), String::new());
        }
        let width = headings.len();
        let above = rows.last().filter(|_| header.is_none());
        let unit_row = |row: &&Row<'_>| {
            row.cells
                .iter()
                .all(|c| c == "1" || number::either(c).is_none())
        };
        let doubtful = subheadings
            .iter()
            .filter(|row| !row.is_comment)
            .find(|row| !unit_row(row) || number::resembles(row.cell(frame.key)));
        if let Some(row) =
            doubtful.or(above.filter(|row| row.width() > 1 && frame.resembles_data(row, width)))
        {
            return Err(frame.undated(row));
        }
        let units = subheadings
            .iter()
            .find_map(|row| units(row, &headings, separator));
        let padding = |c: char| c.is_whitespace() || c == separator || "#%!\"".contains(c);
        let preamble: Vec<String> = rows
            .iter()
            .map(|row| row.text.trim_matches(padding).to_owned())
            .collect();
        let mut data = data_rows(body, &frame, header.as_ref(), width)?;
        remarks::drop_footnotes(&mut data, &preamble);
        if separator == SPACES && header.is_some() {
            remarks::drop_trailing_words(&mut data, width);
            // A year that is still running has blanks between its months and its seasons.
            let months = headings.iter().filter_map(|name| date::month_by_name(name));
            if let ([.., above, last], 12) = (&mut data[..], months.count()) {
                remarks::align(last, above);
            }
        }
        check_width(&data, width)?;
        Ok(Self {
            separator,
            units: units.unwrap_or_default(),
            key: frame.key,
            rows: data,
            declared: preamble
                .iter()
                .chain(&headings)
                .filter_map(|line| markers::declared(line))
                .collect(),
            headings,
            preamble,
        })
    }

    /// NOAA PSL's layout: the first and last year, a row for each, the marker, and notes.
    fn between_two_years(separator: char, rows: &[Row<'a>]) -> Result<Option<Self>> {
        let year = |row: &Row<'_>, column| row.cell(column).parse::<u16>().ok();
        let [span, first, ..] = rows else {
            return Ok(None);
        };
        let years = year(span, 0).zip(year(span, 1)).filter(|&(from, to)| {
            from <= to && span.width() == 2 && first.width() == 13 && year(first, 0) == Some(from)
        });
        let Some((from, to)) = years else {
            return Ok(None);
        };
        let dated = |row: &&Row<'_>| row.width() == 13 && year(row, 0).is_some();
        let data: Vec<Row<'a>> = rows[1..].iter().take_while(dated).cloned().collect();
        let notes = &rows[1 + data.len()..];
        let is_marker =
            |row: &&Row<'_>| row.width() == 1 && year(row, 0).is_none_or(|y| y < from || y > to);
        let marker = notes
            .first()
            .filter(is_marker)
            .and_then(|row| number::either(row.cell(0)));
        if marker.is_none() && data.last().and_then(|row| year(row, 0)) < Some(to) {
            let Some(row) = notes.first() else {
                bail!(
                    Corrupt,
                    "the table should run to {to}, and is truncated; fetch it again"
                );
            };
            bail!(
                Format,
                "line {}: {} is not a year with twelve months",
                row.line,
                quoted(row.text)
            );
        }
        let notes = notes.iter().skip(usize::from(marker.is_some()));
        Ok(Some(Self {
            separator,
            headings: vec![String::new(); 13],
            units: Vec::new(),
            key: 0,
            rows: data,
            preamble: notes.map(|row| row.text.trim().to_owned()).collect(),
            declared: marker.into_iter().collect(),
        }))
    }

    pub(super) fn has_header(&self) -> bool {
        self.headings.iter().any(|heading| !heading.is_empty())
    }
}

fn headings(header: &Row<'_>, separator: char) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    let mut in_brackets = false;
    for cell in &header.cells {
        match headings.last_mut().filter(|_| separator == SPACES) {
            Some(last) if in_brackets || cell.starts_with(['(', '[']) => last.extend([" ", cell]),
            _ => headings.push(cell.to_string()),
        }
        if let Some(bracket) = cell.rmatches(['(', '[', ')', ']']).next() {
            in_brackets = matches!(bracket, "(" | "[");
        }
    }
    headings
}

/// What `row` gives as the units of each column, if it is a row of units.
fn units(row: &Row<'_>, headings: &[String], separator: char) -> Option<Vec<String>> {
    let mut known = row.cells.iter().map(|cell| heading::units(cell).is_some());
    let blanks = headings.len().checked_sub(row.cells.len())?;
    let fits = match blanks {
        0 => known.any(|known| known),
        // Between spaces, the blanks under the columns of the date are no cells.
        _ => {
            let dating = heading::roles(headings).into_iter().map_while(|role| role);
            separator == SPACES && dating.count() == blanks && known.all(|known| known)
        }
    };
    let cells = row.cells.iter().map(|cell| cell.to_string());
    fits.then(|| {
        std::iter::repeat_n(String::new(), blanks)
            .chain(cells)
            .collect()
    })
}

/// The rows of data in `body`, which starts with one.
fn data_rows<'a>(
    mut body: Vec<Row<'a>>,
    frame: &Frame,
    header: Option<&Row<'_>>,
    width: usize,
) -> Result<Vec<Row<'a>>> {
    let commented = body
        .iter()
        .filter(|row| row.is_comment && date::is_time(row.cell(frame.key)));
    if let Some(row) = commented.clone().next() {
        log::warn!(
            "rows that are commented out are passed over: {}, from line {}",
            commented.count(),
            row.line
        );
    }
    // Joined files repeat their header, and printed tables end with a rule.
    body.retain(|row| {
        !row.is_comment && !is_rule(row) && header.is_none_or(|header| header.cells != row.cells)
    });
    let end = body.iter().rposition(|row| frame.is_data(row));
    let notes = body.split_off(end.map_or(0, |last| last + 1));
    let misfit = body.iter().find(|row| !frame.is_data(row));
    if let Some(row) = misfit.or(notes.iter().find(|row| frame.resembles_data(row, width))) {
        return Err(frame.undated(row));
    }
    if let Some(row) = notes.first() {
        log::warn!(
            "the lines from {} on are not data, and are passed over: {}",
            row.line,
            quoted(row.text)
        );
    }
    Ok(body)
}

fn check_width(rows: &[Row<'_>], width: usize) -> Result<()> {
    match rows.iter().find(|row| row.width() > width) {
        Some(row) => bail!(
            Format,
            "line {}: {} has {} cells, but the table has {width} columns",
            row.line,
            quoted(row.text),
            row.width()
        ),
        None => Ok(()),
    }
}
