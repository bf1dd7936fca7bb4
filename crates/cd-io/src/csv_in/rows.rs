//! From text to rows of cells, with whichever separator fits.
//!
//! Lines are split one by one. A CSV parser would let a stray quote in a title or a remark swallow
//! the rows after it, and cannot split at runs of spaces.

use std::borrow::Cow;

use super::date;

/// Stands for any run of spaces and tabs.
pub(super) const SPACES: char = ' ';
/// In order of trust: a comma may be a decimal mark, and a space part of a date.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', SPACES];
/// The lines by which the separator is chosen.
const SAMPLE: usize = 2000;
/// The most lines that a quoted cell may span.
const MOST_CELL_LINES: usize = 8;

/// A line that is not empty.
#[derive(Clone, Debug)]
pub(super) struct Row<'a> {
    /// From 1, as an editor counts.
    pub(super) line: usize,
    pub(super) text: &'a str,
    /// Trimmed and unquoted. Those of a comment lack its mark.
    pub(super) cells: Vec<Cow<'a, str>>,
    pub(super) is_comment: bool,
}

impl Row<'_> {
    /// The cell in `column`, which is empty if the row ends before it.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The number of cells up to the last that holds something.
    pub(super) fn width(&self) -> usize {
        let last = self.cells.iter().rposition(|cell| !cell.is_empty());
        last.map_or(0, |last| last + 1)
    }
}

/// `text` in backticks, cut to a length that suits a message.
pub(super) fn quoted(text: &str) -> String {
    match text.trim().char_indices().nth(60) {
        Some((end, _)) => format!("`{}...`", &text.trim()[..end]),
        None => format!("`{}`", text.trim()),
    }
}

/// The separator of `text`, and its rows.
pub(super) fn split(text: &str) -> (char, Vec<Row<'_>>) {
    // Excel's own way to declare the separator.
    let first = text.lines().next().unwrap_or_default().trim_matches('"');
    let declared = first.strip_prefix("sep=").and_then(|s| s.parse().ok());
    let separator = declared.unwrap_or_else(|| likeliest_separator(text));
    let rows = rows(text, separator).skip(usize::from(declared.is_some()));
    (separator, rows.collect())
}

/// The most trusted separator under which many lines hold a date or a year as a cell of its own.
fn likeliest_separator(text: &str) -> char {
    let tally = |counts: fn(&str) -> bool| {
        SEPARATORS.map(|separator| {
            let rows = rows(text, separator).take(SAMPLE);
            let split = rows.filter(|row| !row.is_comment && row.cells.len() > 1);
            split
                .filter(|row| row.cells.iter().any(|c| counts(c)))
                .count()
        })
    };
    let most = |tallies: [usize; 5]| tallies.into_iter().max().unwrap_or(0);
    let dated = tally(date::is_time);
    // A model's years may be any whole numbers; so may the digits after a decimal comma.
    let counted = tally(|cell| cell.parse::<u32>().is_ok());
    let tallies = match (most(dated), most(counted)) {
        (0, 0) => tally(|_| true),
        (dates, counts) if 4 * dates >= counts => dated,
        _ => counted,
    };
    let most = most(tallies);
    let first = tallies.iter().position(|&tally| 2 * tally > most);
    first.map_or(',', |first| SEPARATORS[first])
}

fn rows(text: &str, separator: char) -> impl Iterator<Item = Row<'_>> {
    let (mut rest, mut next_line) = (text, 1);
    let all = std::iter::from_fn(move || {
        (!rest.is_empty()).then(|| {
            let (text, line) = (record(rest, separator), next_line);
            rest = rest.get(text.len() + 1..).unwrap_or_default();
            next_line += 1 + text.matches('\n').count();
            let comment = comment(text, separator);
            Row {
                line,
                text,
                cells: cells(comment.unwrap_or(text), separator).0,
                is_comment: comment.is_some(),
            }
        })
    });
    all.filter(|row| row.width() > 0)
}

/// The first line of `text`, with those that a quoted cell runs on into, unless they hold dates.
fn record(text: &str, separator: char) -> &str {
    let mut lines = text.split('\n');
    let first = lines.next().unwrap_or_default();
    if !first.contains('"') || cells(first, separator).1 {
        return first;
    }
    let mut end = first.len();
    for line in lines.take(MOST_CELL_LINES) {
        if cells(line, separator).0.iter().any(|c| date::is_time(c)) {
            break;
        }
        end += 1 + line.len();
        if cells(&text[..end], separator).1 {
            return &text[..end];
        }
    }
    first
}

/// What follows the mark, if the line is a comment.
fn comment(line: &str, separator: char) -> Option<&str> {
    let line = line.trim_start_matches(' ');
    // A spreadsheet saves `#N/A` or `#####` for a cell that it cannot show.
    let failed_cell = line.split_once(separator).is_some_and(|(first, _)| {
        let code = first.trim_start_matches('#');
        let is_error = code.ends_with(['!', '?']) && !code.contains(char::is_lowercase);
        separator != SPACES
            && first.starts_with('#')
            && (code.is_empty() || code == "N/A" || is_error)
    });
    let marked = line.starts_with(['#', '%', '!']) || line.starts_with("//");
    (marked && !failed_cell).then(|| line.trim_start_matches(['#', '%', '!', '/']))
}

/// The cells of a line, and whether all its quotes are closed.
fn cells(line: &str, separator: char) -> (Vec<Cow<'_, str>>, bool) {
    let parts = |c: char| c == separator || (separator == SPACES && c == '\t');
    let padding = |c: char| c.is_whitespace() && (separator == SPACES || c != separator);
    let (mut cells, mut closed) = (Vec::new(), true);
    let mut rest = Some(line.trim_end_matches(padding));
    while let Some(text) = rest.map(|text| text.trim_start_matches(padding)) {
        let quote = text.chars().next().filter(|c| ['"', '\''].contains(c));
        let inside = quote.and_then(|quote| Some((quote, closing(&text[1..], quote, parts)?)));
        closed &= quote != Some('"') || inside.is_some();
        let from = inside.map_or(0, |(_, length)| length + 2);
        let (cell, after) = match text[from..].split_once(parts) {
            Some((cell, after)) => (cell, Some(after)),
            None => (&text[from..], None),
        };
        cells.push(
            match inside.map(|(quote, length)| (quote, text[1..=length].trim())) {
                Some(('"', cell)) if cell.contains("\"\"") => cell.replace("\"\"", "\"").into(),
                Some((_, cell)) => cell.into(),
                None => unguarded(cell.trim()).into(),
            },
        );
        rest = after;
    }
    (cells, closed)
}

/// Where the quote that ends a cell stands in `text`.
fn closing(text: &str, quote: char, parts: impl Fn(char) -> bool) -> Option<usize> {
    let mut quotes = text.match_indices(quote).map(|(at, _)| at);
    while let Some(at) = quotes.next() {
        let after = &text[at + 1..];
        if after.starts_with(quote) {
            quotes.next();
            continue;
        }
        let mut next = after.chars().filter(|&c| parts(c) || !c.is_whitespace());
        return next.next().is_none_or(&parts).then_some(at);
    }
    None
}

/// Without the `'` or `="..."` that keeps a spreadsheet from converting a cell.
fn unguarded(cell: &str) -> &str {
    let formula = cell.strip_prefix("=\"").and_then(|c| c.strip_suffix('"'));
    formula.or(cell.strip_prefix('\'')).unwrap_or(cell)
}
