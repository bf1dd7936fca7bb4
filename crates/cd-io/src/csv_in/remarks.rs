//! Tables that are printed for people: footnote marks on values, words after a row, and blanks.

use std::borrow::Cow;

use super::rows::{Row, quoted};
use super::{date, markers, number};

const FOOTNOTES: [char; 3] = ['*', '#', '$'];

/// Takes from the numbers in `rows` those footnote marks that the `preamble` explains.
pub(super) fn drop_footnotes(rows: &mut [Row<'_>], preamble: &[String]) {
    let words = preamble.iter().flat_map(|line| line.split_whitespace());
    let lone = words.filter_map(|word| word.trim_matches(['(', ')', ',', '.']).parse().ok());
    let mut explained: Vec<char> = lone.filter(|mark| FOOTNOTES.contains(mark)).collect();
    explained.sort_unstable();
    explained.dedup();
    if explained.is_empty() {
        return;
    }
    let mut count = 0;
    for cell in rows.iter_mut().flat_map(|row| &mut row.cells) {
        let bare = cell.trim_end_matches(&explained[..]);
        if bare.len() < cell.len() && number::either(bare).is_some() {
            *cell = bare.to_owned().into();
            count += 1;
        }
    }
    if count > 0 {
        log::warn!(
            "values with a mark that the lines above the table explain are read without it: {count}"
        );
    }
}

/// Takes words such as `Provisional` from the end of rows that have all their `width` numbers.
pub(super) fn drop_trailing_words(rows: &mut [Row<'_>], width: usize) {
    let is_value = |cell: &Cow<'_, str>| {
        number::either(cell).is_some() || markers::is_gap(cell) || date::is_time(cell)
    };
    let is_word = |cell: &Cow<'_, str>| !number::resembles(cell) && !markers::is_gap(cell);
    let (mut count, mut first) = (0, None);
    for row in rows.iter_mut().filter(|row| row.cells.len() > width) {
        let (values, words) = row.cells.split_at(width);
        if values.iter().all(is_value) && words.iter().all(is_word) {
            first.get_or_insert_with(|| (row.line, quoted(&words.join(" "))));
            row.cells.truncate(width);
            count += 1;
        }
    }
    if let Some((line, words)) = first {
        log::warn!("remarks after rows are passed over: {count}, from {words} on line {line}");
    }
}

/// Puts each cell of a short `row` in the column that it stands under, if `above` is padded to
/// fixed widths and every cell ends where one of those does.
pub(super) fn align(row: &mut Row<'_>, above: &Row<'_>) {
    let (own, columns) = (ends(row.text), ends(above.text));
    let plain = own.len() == row.cells.len() && columns.len() == above.cells.len();
    let padded = above.text.trim().contains("  ") && row.text.trim().contains("  ");
    let places = own.iter().map(|end| columns.binary_search(end).ok());
    if let Some(places) = places.collect::<Option<Vec<usize>>>()
        && plain
        && padded
    {
        let mut cells = vec![Cow::from(""); columns.len()];
        for (place, cell) in places.into_iter().zip(row.cells.drain(..)) {
            cells[place] = cell;
        }
        row.cells = cells;
    }
}

/// The position after each word of `line`.
fn ends(line: &str) -> Vec<usize> {
    let blank: Vec<bool> = line.chars().chain([' ']).map(char::is_whitespace).collect();
    (1..blank.len())
        .filter(|&at| blank[at] && !blank[at - 1])
        .collect()
}
