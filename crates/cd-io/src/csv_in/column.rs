//! From the cells of a variable to its values.

use std::collections::BTreeSet;

use cd_array::{Result, bail};

use super::rows::quoted;
use super::table::Table;
use super::{CsvOptions, DecimalMark, markers, number};

/// The most markers of one kind that a note names.
const MOST_NAMED: usize = 8;

/// A cell that holds a value, and its line.
pub(super) type Cell<'a> = (usize, &'a str);

/// Reads the values of one table.
pub(super) struct Reader<'a> {
    options: &'a CsvOptions,
    separator: char,
    /// The numbers that the caller or the file says mark gaps, sorted.
    markers: Vec<f64>,
    /// The decimal mark of the whole table, if its cells show one and not the other.
    mark: Option<DecimalMark>,
}

/// The marks that `cells` show. A marker shows none, since it may have been typed apart.
fn marks_shown<'a>(cells: impl Iterator<Item = &'a str>) -> impl Iterator<Item = DecimalMark> {
    let measured = cells.filter(|cell| !number::either(cell).is_some_and(markers::is_candidate));
    measured.filter_map(number::mark_shown)
}

impl<'a> Reader<'a> {
    /// `columns` are all those that may hold values.
    pub(super) fn new(table: &Table<'_>, columns: &[usize], options: &'a CsvOptions) -> Self {
        let given = options
            .missing
            .iter()
            .filter_map(|marker| number::either(marker));
        let declared = table
            .declared
            .iter()
            .copied()
            .filter(|_| !options.numbers_are_data);
        let mut markers: Vec<f64> = given.chain(declared).collect();
        markers.sort_by(f64::total_cmp);
        let cells = table
            .rows
            .iter()
            .flat_map(|row| columns.iter().map(|&column| row.cell(column)));
        let mut marks = marks_shown(cells).take(10_000);
        Self {
            options,
            separator: table.separator,
            markers,
            mark: marks
                .next()
                .filter(|&first| marks.all(|mark| mark == first)),
        }
    }

    fn is_gap(&self, cell: &str) -> bool {
        let given = |marker: &String| marker == cell && number::either(marker).is_none();
        markers::is_gap(cell) || self.options.missing.iter().any(given)
    }

    /// Whether the cells are names, flags or remarks: words, with hardly a number among them.
    pub(super) fn is_text(&self, cells: &[Cell<'_>]) -> bool {
        let filled = cells.iter().filter(|(_, cell)| !self.is_gap(cell));
        let is_number = |cell: &str| {
            let dated = || super::date::is_time(cell) || cell.contains(':');
            number::either(cell).is_some() || (number::resembles(cell) && !dated())
        };
        let numbers = filled.clone().filter(|(_, cell)| is_number(cell)).count();
        4 * numbers < filled.count()
    }

    /// The values of the variable `name`, with NaN for its gaps.
    pub(super) fn values(&self, name: &str, cells: &[Cell<'_>]) -> Result<Vec<f64>> {
        let mark = self.mark_of(cells)?;
        let mut gaps: Vec<String> = Vec::new();
        let mut values = Vec::with_capacity(cells.len());
        for &(line, cell) in cells {
            let marker = || number::either(cell).filter(|&value| markers::is_candidate(value));
            values.push(match number::parse(cell, mark).or_else(marker) {
                Some(value) => value,
                None if self.is_gap(cell) => {
                    if !cell.is_empty()
                        && gaps.len() < MOST_NAMED
                        && !gaps.iter().any(|known| known == cell)
                    {
                        gaps.push(cell.to_owned());
                    }
                    f64::NAN
                }
                None if number::either(cell).is_some() => bail!(
                    Format,
                    "line {line}: {} has another decimal mark than the rest of `{name}`",
                    quoted(cell)
                ),
                None => bail!(
                    MissingMarker,
                    "line {line}: {} in `{name}` is not a number",
                    quoted(cell)
                ),
            });
        }
        erase(&mut values, &self.markers, &mut gaps);
        let inferred = markers::infer(name, &values, !self.options.numbers_are_data)?;
        erase(&mut values, &inferred, &mut gaps);
        if !gaps.is_empty() {
            let count = values.iter().filter(|value| value.is_nan()).count();
            log::warn!(
                "in `{name}`, {} is read as missing: {count} of {} values",
                gaps.join(" or "),
                values.len()
            );
        }
        Ok(values)
    }

    /// The decimal mark of `cells`. Fails if it changes a value, and nothing shows which it is.
    fn mark_of(&self, cells: &[Cell<'_>]) -> Result<DecimalMark> {
        let texts = cells.iter().map(|&(_, cell)| cell);
        let shown = self.options.decimal_mark.or(self.mark);
        if let Some(mark) = shown.or_else(|| marks_shown(texts.clone()).next()) {
            return Ok(mark);
        }
        // 1.234 is only in doubt where decimal commas are usual, or beside a number such as 987.
        let is_hundreds =
            |cell: &str| cell.len() == 3 && cell.parse::<u16>().is_ok_and(|n| n != 999);
        let point_in_doubt =
            self.separator == ';' || (self.separator != ',' && texts.clone().any(is_hundreds));
        for &(line, cell) in cells
            .iter()
            .filter(|(_, cell)| point_in_doubt || cell.contains(','))
        {
            let [point, comma] =
                [DecimalMark::Point, DecimalMark::Comma].map(|mark| number::parse(cell, mark));
            if let Some((point, comma)) = point.zip(comma).filter(|(point, comma)| point != comma) {
                bail!(
                    DecimalMark,
                    "line {line}: `{cell}` is ambiguous: it is {point} with a decimal point, and \
                     {comma} with a decimal comma"
                );
            }
        }
        Ok(DecimalMark::Point)
    }
}

/// Replaces the sorted `markers` by NaN, and adds those that occur to `found`.
fn erase(values: &mut [f64], markers: &[f64], found: &mut Vec<String>) {
    let mut occurring = BTreeSet::new();
    for value in values {
        let place = markers.partition_point(|marker| marker < value);
        if markers.get(place) == Some(value) {
            occurring.insert(place);
            *value = f64::NAN;
        }
    }
    let named = occurring.into_iter().take(MOST_NAMED);
    found.extend(named.map(|place| match markers[place] {
        marker if marker.abs() < 1e15 => marker.to_string(),
        marker => format!("{marker:e}"),
    }));
}
