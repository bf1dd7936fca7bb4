//! Columns that say how far the values of another can be trusted.

use super::table::Table;

/// The heading of ECA&D's quality codes for the column `name`, if the table has them.
pub(super) fn codes_of<'a>(table: &'a Table<'_>, name: &str) -> Option<&'a str> {
    let mut headings = table.headings.iter().map(String::as_str);
    headings.find(|heading| heading.strip_prefix("Q_") == Some(name))
}

/// Notes how many `values` of the column `name`, one for each row, their provider doubts.
pub(super) fn report(table: &Table<'_>, name: &str, values: &[f64]) {
    for (column, heading) in table.headings.iter().enumerate() {
        let doubts: fn(&str) -> bool = if heading.strip_prefix("Q_") == Some(name) {
            |code| code == "1"
        } else if heading.strip_suffix("_ATTRIBUTES") == Some(name) {
            // GHCN-Daily's flags are for the measurement, the quality and the source.
            |flags| matches!(flags.split(',').collect::<Vec<_>>()[..], [_, failed, _, ..] if !failed.trim().is_empty())
        } else {
            continue;
        };
        let rows = table.rows.iter().zip(values);
        let mut doubted = rows.filter(|(row, value)| !value.is_nan() && doubts(row.cell(column)));
        if let Some((row, _)) = doubted.next() {
            log::warn!(
                "values of `{name}` that `{heading}` marks as suspect are kept: {}, from line {}",
                doubted.count() + 1,
                row.line
            );
        }
    }
}
