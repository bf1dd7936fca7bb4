//! Which columns give the time, and which hold values.

use std::collections::HashSet;

use cd_array::{Result, bail};

use super::date::{self, Written};
use super::heading::{self, Role};
use super::number;
use super::rows::{Row, SPACES, quoted};
use super::table::Table;

const RUNNING: &str = "each season of three months is dated at its middle month";

/// The columns that date a row.
pub(super) enum Timing {
    /// A date, a year or a decimal year, and perhaps a time of day beside it.
    Date { date: usize, clock: Option<usize> },
    /// A year, and whichever finer parts there are.
    Parts(Vec<(Role, usize)>),
    /// A year, and the columns that hold the values of January to December.
    Months { year: usize, months: Vec<usize> },
}

pub(super) struct Layout {
    pub(super) timing: Timing,
    /// The columns that may each be a variable.
    pub(super) values: Vec<usize>,
}

impl Layout {
    pub(super) fn of(table: &Table<'_>) -> Result<Self> {
        let roles = heading::roles(&table.headings);
        let timing = timing(table, &roles)?;
        let used: Vec<usize> = match &timing {
            Timing::Date { date, clock } => clock.iter().chain([date]).copied().collect(),
            Timing::Parts(parts) => parts.iter().map(|&(_, column)| column).collect(),
            Timing::Months { .. } => (0..roles.len()).collect(),
        };
        // A column called `day` or `period` may hold measurements all the same.
        let repeats_time = |&column: &usize| {
            let mut cells = table.rows.iter().map(|row| row.cell(column));
            let measured = |cell| number::either(cell).is_some_and(|value| value.fract() != 0.0);
            roles[column].is_some() && cells.all(|cell| date::is_time(cell) || !measured(cell))
        };
        let unused = (0..roles.len()).filter(|column| !used.contains(column));
        let (spare, values): (Vec<usize>, Vec<usize>) = unused.partition(repeats_time);
        if !spare.is_empty() {
            let names: Vec<&str> = spare.iter().map(|&c| table.headings[c].as_str()).collect();
            log::warn!(
                "further columns of times are passed over: {}",
                names.join(", ")
            );
        }
        let layout = Self { values, timing };
        layout.check_short_rows(table)?;
        Ok(layout)
    }

    /// Between spaces, nothing shows which cell a short row lacks.
    fn check_short_rows(&self, table: &Table<'_>) -> Result<()> {
        let last = table
            .headings
            .iter()
            .rposition(|heading| !heading.is_empty());
        let width = last.map_or(table.headings.len(), |last| last + 1);
        let mut rows = &table.rows[..];
        if let (Timing::Months { months, .. }, [earlier @ .., _]) = (&self.timing, rows)
            && (table.separator != SPACES || months[11] + 1 == width)
        {
            // The last year is still running.
            rows = earlier;
        }
        let mut short = rows.iter().filter(|row| row.cells.len() < width);
        match short.next() {
            Some(row) if table.separator == SPACES => bail!(
                Format,
                "line {}: {} has {} cells, but the table has {width} columns; mark gaps with NA",
                row.line,
                quoted(row.text),
                row.cells.len()
            ),
            Some(row) => log::warn!(
                "rows that end early are read as missing their last values: {}, from line {}",
                short.count() + 1,
                row.line
            ),
            None => {}
        }
        Ok(())
    }
}

fn timing(table: &Table<'_>, roles: &[Option<Role>]) -> Result<Timing> {
    let column = |role| roles.iter().position(|&own| own == Some(role));
    let first = |column| table.rows.first().map_or("", |row| row.cell(column));
    let holds_days = |&column: &usize| {
        let named = column == table.key
            || roles[column].is_some()
            || heading::key(&table.headings[column]).contains("date");
        named
            && matches!(
                date::parse(first(column)),
                Some(Written::Day(..) | Written::Unordered(..))
            )
    };
    let holds_months = |&column: &usize| {
        roles[column].is_some() && matches!(date::parse(first(column)), Some(Written::Month(..)))
    };
    let dated = (0..roles.len())
        .find(holds_days)
        .or_else(|| (0..roles.len()).find(holds_months));
    let whole_years = |&column: &usize| {
        table
            .rows
            .iter()
            .all(|row| number::whole(row.cell(column)).is_some())
    };
    let is_year = |column: &usize| matches!(date::parse(first(*column)), Some(Written::Year(_)));
    let named_year =
        column(Role::Year).filter(|year| whole_years(year) || column(Role::Month).is_some());
    let year = named_year.or(Some(table.key).filter(is_year).filter(whole_years));
    let (None, Some(year)) = (dated, year) else {
        let date = dated.unwrap_or(table.key);
        let is_clock = |&column: &usize| {
            let marked =
                first(column).contains(':') && (roles[column].is_some() || column == date + 1);
            column != date
                && (marked || roles[column] == Some(Role::Hour))
                && date::clock(first(column)).is_some()
        };
        return Ok(Timing::Date {
            date,
            clock: (0..roles.len()).find(is_clock),
        });
    };
    if named_year.is_none() {
        log::warn!("column {} is read as years", year + 1);
    }
    if let Some(seasons) = (0..roles.len()).find(|&column| holds_running_seasons(table, column))
        && column(Role::Month).is_none_or(|month| month == seasons)
    {
        log::warn!("{RUNNING}");
        return Ok(Timing::Parts(vec![
            (Role::Year, year),
            (Role::Month, seasons),
        ]));
    }
    if !table.has_header() {
        return by_content(table, year);
    }
    if let Some(months) = month_columns(&table.headings)? {
        let others = (0..roles.len()).filter(|column| *column != year && !months.contains(column));
        let others: Vec<&str> = others
            .map(|c| table.headings[c].as_str())
            .filter(|h| !h.is_empty())
            .collect();
        if !others.is_empty() {
            log::warn!(
                "the columns beside the twelve months are passed over: {}",
                others.join(", ")
            );
        }
        return Ok(Timing::Months { year, months });
    }
    let mut parts = vec![(Role::Year, year)];
    let day = if column(Role::Month).is_some() {
        &[Role::Month, Role::Day][..]
    } else {
        &[Role::DayOfYear]
    };
    let finer = day.iter().chain(&[Role::Hour, Role::Minute, Role::Second]);
    parts.extend(finer.map_while(|&role| Some((role, column(role)?))));
    Ok(Timing::Parts(parts))
}

/// Whether `column` names seasons that overlap, and so step by a month.
fn holds_running_seasons(table: &Table<'_>, column: usize) -> bool {
    let months = table
        .rows
        .iter()
        .map(|row| date::middle_month(row.cell(column)));
    months
        .collect::<Option<Vec<u8>>>()
        .is_some_and(|months| months.windows(2).any(|pair| pair[0] % 3 != pair[1] % 3))
}

/// The columns of January to December, if the headings name them all.
fn month_columns(headings: &[String]) -> Result<Option<Vec<usize>>> {
    let initials = headings
        .windows(12)
        .position(|run| run.concat().eq_ignore_ascii_case("JFMAMJJASOND"));
    if let Some(first) = initials {
        return Ok(Some((first..first + 12).collect()));
    }
    let running = |run: &[String]| {
        let months = run.iter().map(|heading| date::middle_month(heading));
        months.eq((1..=12).map(Some))
    };
    let monthly = headings.iter().any(|h| date::month_by_name(h).is_some());
    if let Some(first) = headings.windows(12).position(running).filter(|_| !monthly) {
        log::warn!("{RUNNING}");
        return Ok(Some((first..first + 12).collect()));
    }
    let month = |heading: &String| {
        let key = heading::key(heading);
        date::month_by_name(&key).or(key.trim_start_matches('m').parse().ok())
    };
    let named: Vec<Option<u8>> = headings.iter().map(month).collect();
    let columns = (1..=12).map(|month| named.iter().position(|&own| own == Some(month)));
    // Columns that count on past 12 are members or stations.
    let Some(columns) = columns
        .collect::<Option<Vec<_>>>()
        .filter(|_| named.iter().flatten().all(|m| (1..=12).contains(m)))
    else {
        return Ok(None);
    };
    if named.iter().flatten().count() > 12 {
        bail!(
            Format,
            "a month heads more than one column; keep one set of twelve"
        );
    }
    // A water year, from October, starts in the year before its name or in that year.
    let steps_back = (0..12)
        .filter(|&month| columns[(month + 1) % 12] < columns[month])
        .count();
    if steps_back == 1 && !columns.is_sorted() {
        bail!(
            Format,
            "the months do not start with January, so the year of each is open; give each month \
             a row, with its own year"
        );
    }
    Ok(Some(columns))
}

/// Without a header: as many of month, day and hour after the year as tell the rows apart.
fn by_content(table: &Table<'_>, year: usize) -> Result<Timing> {
    let width = table.headings.len();
    let distinct = |end: usize| {
        let keys: HashSet<_> = table
            .rows
            .iter()
            .map(|row| row.cells.get(year..end))
            .collect();
        // A row that is repeated by mistake must not turn a column of values into days.
        2 * keys.len() > table.rows.len()
    };
    if distinct(year + 1) && width >= year + 13 {
        if width > year + 13 {
            bail!(
                Format,
                "the table has {width} columns and no header to say which are the months; add one"
            );
        }
        log::warn!("the twelve columns after the year are read as January to December");
        return Ok(Timing::Months {
            year,
            months: (year + 1..width).collect(),
        });
    }
    let mut parts = vec![(Role::Year, year)];
    for (role, range) in [
        (Role::Month, 1..=12),
        (Role::Day, 1..=31),
        (Role::Hour, 0..=24),
    ] {
        let column = year + parts.len();
        let fits = |row: &Row<'_>| {
            let cell = row.cell(column);
            let named = date::month_by_name(cell).filter(|_| role == Role::Month);
            named
                .or(cell.parse().ok())
                .is_some_and(|part| range.contains(&part))
        };
        if distinct(column) || column + 1 >= width || !table.rows.iter().all(fits) {
            break;
        }
        log::warn!(
            "column {} is read as {}s",
            column + 1,
            format!("{role:?}").to_lowercase()
        );
        parts.push((role, column));
    }
    Ok(Timing::Parts(parts))
}
