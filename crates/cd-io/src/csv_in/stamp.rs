//! The time of each step, as its row gives it.

use cd_array::{Error, Result, bail, error};

use super::date::{self, Clock, Written};
use super::heading::Role;
use super::layout::Timing;
use super::rows::{Row, quoted};
use super::{DateOrder, decimal_year, number};

/// The time of one step, in no calendar yet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stamp {
    Year(i32),
    Month(i32, u8),
    Day(i32, u8, u8, Clock),
    /// A year and a day of it, from 1.
    DayOfYear(i32, u16, Clock),
    /// A year and the fraction of it that has passed.
    Fraction(f64),
}

/// One stamp for each row, or twelve if it holds a year of months.
pub(super) fn stamps(
    rows: &[Row<'_>],
    timing: &Timing,
    order: Option<DateOrder>,
) -> Result<Vec<Stamp>> {
    match timing {
        Timing::Date { date, clock } => from_dates(rows, *date, *clock, order),
        Timing::Parts(parts) => {
            check_century(rows, parts[0].1)?;
            rows.iter().map(|row| from_parts(row, parts)).collect()
        }
        Timing::Months { year, .. } => {
            check_century(rows, *year)?;
            let years = rows
                .iter()
                .map(|row| whole(row, *year, "a year", -999_999..=999_999));
            let years = years.collect::<Result<Vec<_>>>()?.into_iter();
            Ok(years
                .flat_map(|year| (1..=12).map(move |month| Stamp::Month(year, month)))
                .collect())
        }
    }
}

fn not_a(what: &str, row: &Row<'_>, column: usize) -> Error {
    error!(
        Format,
        "line {}: {} is not {what}",
        row.line,
        quoted(row.cell(column))
    )
}

fn centuryless(row: &Row<'_>, column: usize) -> Error {
    error!(
        Format,
        "line {}: {} does not say its century; save the table with years of four digits",
        row.line,
        quoted(row.cell(column))
    )
}

/// A model may count its years from 1, but years that run 98, 99, 00 lack their century.
fn check_century(rows: &[Row<'_>], column: usize) -> Result<()> {
    let years: Vec<i32> = rows
        .iter()
        .filter_map(|row| row.cell(column).parse().ok())
        .collect();
    if let Some(row) = rows
        .first()
        .filter(|_| years.iter().all(|year| (0..100).contains(year)))
    {
        if !years.is_sorted() {
            return Err(centuryless(row, column));
        }
        log::warn!("the years are all below 100, and are read as they stand");
    }
    Ok(())
}

fn whole(
    row: &Row<'_>,
    column: usize,
    what: &str,
    range: std::ops::RangeInclusive<i32>,
) -> Result<i32> {
    number::whole(row.cell(column))
        .filter(|number| range.contains(number))
        .ok_or_else(|| not_a(what, row, column))
}

fn from_parts(row: &Row<'_>, parts: &[(Role, usize)]) -> Result<Stamp> {
    let (mut stamp, mut year) = (Stamp::Year(0), 0);
    for &(role, column) in parts {
        match (role, &mut stamp) {
            (Role::Month, _) => {
                let cell = row.cell(column);
                let named = date::month_by_name(cell).or_else(|| date::middle_month(cell));
                let named = named.map(|month| Ok(month.into()));
                let month = named.unwrap_or_else(|| whole(row, column, "a month", 1..=12))?;
                stamp = Stamp::Month(year, month as u8);
            }
            (Role::Day, &mut Stamp::Month(_, month)) => {
                let day = whole(row, column, "a day", 1..=31)?;
                stamp = Stamp::Day(year, month, day as u8, Clock::default());
            }
            (Role::DayOfYear, _) => {
                let day = whole(row, column, "a day of the year", 1..=366)?;
                stamp = Stamp::DayOfYear(year, day as u16, Clock::default());
            }
            (Role::Hour, Stamp::Day(.., clock) | Stamp::DayOfYear(.., clock)) => {
                *clock = clock_in(row, column)?
            }
            (_, Stamp::Day(.., clock) | Stamp::DayOfYear(.., clock)) => {
                let (what, unit) = if role == Role::Minute {
                    ("a minute", 60_000)
                } else {
                    ("a second", 1000)
                };
                clock.millisecond += unit * i64::from(whole(row, column, what, 0..=59)?);
            }
            _ => {
                year = whole(row, column, "a year", -999_999..=999_999)?;
                stamp = Stamp::Year(year);
            }
        }
    }
    Ok(stamp)
}

fn clock_in(row: &Row<'_>, column: usize) -> Result<Clock> {
    date::clock(row.cell(column)).ok_or_else(|| not_a("a time of day", row, column))
}

fn from_dates(
    rows: &[Row<'_>],
    column: usize,
    clock: Option<usize>,
    order: Option<DateOrder>,
) -> Result<Vec<Stamp>> {
    let read = |row: &Row<'_>| {
        let early_year = || {
            row.cell(column)
                .parse()
                .ok()
                .filter(|year: &f64| year.abs() < 10_000.0)
        };
        let written =
            date::parse_known(row.cell(column)).or_else(|| early_year().map(Written::DecimalYear));
        written.ok_or_else(|| not_a("a date", row, column))
    };
    let written = rows.iter().map(read).collect::<Result<Vec<_>>>()?;
    let years = written.iter().map(|written| match *written {
        Written::DecimalYear(year) => Some(year),
        Written::Year(year) => Some(year.into()),
        _ => None,
    });
    if let Some(years) = years.collect::<Option<Vec<f64>>>() {
        return Ok(decimal_year::stamps(&years));
    }
    let order = match order {
        Some(order) => order,
        None => shown_order(rows, column, &written)?,
    };
    let mut stamps: Vec<Stamp> = Vec::with_capacity(rows.len());
    for (row, written) in rows.iter().zip(written) {
        let mut stamp = match (written, order) {
            (Written::Month(year, month), _) => Stamp::Month(year, month),
            (Written::Day(year, month, day, clock), _)
            | (Written::Unordered(year, day, month @ ..=12, clock), DateOrder::DayFirst)
            | (Written::Unordered(year, month @ ..=12, day, clock), DateOrder::MonthFirst) => {
                Stamp::Day(year, month, day, clock)
            }
            (Written::Unordered(..), DateOrder::DayFirst) => {
                return Err(not_a("a date with the day first", row, column));
            }
            (Written::Unordered(..), _) => {
                return Err(not_a("a date with the month first", row, column));
            }
            (Written::Centuryless, _) => return Err(centuryless(row, column)),
            _ => return Err(not_a("a date like the others", row, column)),
        };
        if let (Stamp::Day(.., own), Some(clock)) = (&mut stamp, clock) {
            *own = clock_in(row, clock)?;
        }
        if stamps
            .first()
            .is_some_and(|first| std::mem::discriminant(first) != std::mem::discriminant(&stamp))
        {
            return Err(not_a("a date like the first", row, column));
        }
        stamps.push(stamp);
    }
    Ok(stamps)
}

/// The order of day and month, by the first date that only one order fits.
fn shown_order(rows: &[Row<'_>], column: usize, written: &[Written]) -> Result<DateOrder> {
    let mut open = None;
    for (row, written) in rows.iter().zip(written) {
        match *written {
            Written::Unordered(_, 13.., ..) => return Ok(DateOrder::DayFirst),
            Written::Unordered(_, _, 13.., _) => return Ok(DateOrder::MonthFirst),
            Written::Unordered(_, first, second, _) if first != second => open = open.or(Some(row)),
            _ => {}
        }
    }
    match open {
        Some(row) => bail!(
            DateOrder,
            "line {}: {} is ambiguous: the day or the month could come first, and no date in the \
             table has a day above 12",
            row.line,
            quoted(row.cell(column))
        ),
        None => Ok(DateOrder::DayFirst),
    }
}
