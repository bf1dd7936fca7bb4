//! From the stamps of the steps to a time axis.

use cd_array::{DataArray, Result, Values, bail, error};
use cd_cf::internal::DAY;
use cd_cf::{Calendar, DateTime};

use super::stamp::Stamp;

pub(super) const TIME: &str = "time";
pub(super) const BOUNDS: &str = "time_bnds";

/// The steps of a table in the order of time.
pub(super) struct Axis {
    calendar: Calendar,
    /// The instants at which each step starts and ends, which are equal for a moment.
    spans: Vec<[i64; 2]>,
    /// Which stamp each step is.
    pub(super) order: Vec<usize>,
}

impl Axis {
    /// `line` gives the line of the stamp with a number. Fails if a time does not exist or recurs.
    pub(super) fn new(
        stamps: &[Stamp],
        calendar: Option<Calendar>,
        line: impl Fn(usize) -> usize,
    ) -> Result<Self> {
        let calendar = calendar.unwrap_or_else(|| shown_calendar(stamps));
        let to_utc = needs_utc(stamps);
        let each = stamps.iter().enumerate().map(|(number, &stamp)| {
            span(stamp, calendar, to_utc)
                .map_err(|cause| error!(NoSuchDate, "line {}: {cause}", line(number)))
        });
        let spans = each.collect::<Result<Vec<_>>>()?;
        let mut order: Vec<usize> = (0..spans.len()).collect();
        order.sort_by_key(|&number| spans[number]);
        if let Some(pair) = order
            .windows(2)
            .find(|pair| spans[pair[0]] == spans[pair[1]])
        {
            let date = calendar.date(spans[pair[0]][0]);
            let time = match stamps[pair[0]] {
                Stamp::Year(year) => year.to_string(),
                Stamp::Month(year, month) => format!("{year}-{month:02}"),
                _ => date.to_string(),
            };
            bail!(
                Format,
                "lines {} and {} are both for {time}; a table must hold one row for each time, \
                 and a column for each series",
                line(pair[0]),
                line(pair[1])
            );
        }
        if let Some(number) = (1..spans.len()).find(|&number| spans[number] < spans[number - 1]) {
            log::warn!(
                "the rows are sorted by time, since line {} goes back in it",
                line(number)
            );
        }
        Ok(Self {
            calendar,
            spans: order.iter().map(|&number| spans[number]).collect(),
            order,
        })
    }

    /// Keeps the steps from the first to the last whose stamp passes `keep`, if any does.
    pub(super) fn trim(&mut self, keep: impl Fn(usize) -> bool) {
        let first = self.order.iter().position(|&number| keep(number));
        let last = self.order.iter().rposition(|&number| keep(number));
        if let Some((first, last)) = first.zip(last) {
            self.spans = self.spans[first..=last].to_vec();
            self.order = self.order[first..=last].to_vec();
        }
    }

    /// The coordinate as a file would store it, and its bounds if the steps have a length.
    pub(super) fn variables(&self) -> Result<Vec<DataArray>> {
        let year = self
            .spans
            .first()
            .map_or(1970, |span| self.calendar.date(span[0]).year());
        let start = DateTime::new(year.clamp(1, 9999), 1, 1);
        let epoch = self.calendar.instant(start)?;
        // The longest unit in which the times are exact.
        let exact = |unit: i64| self.spans.iter().all(|span| (span[0] - epoch) % unit == 0);
        let units = [("days", DAY), ("hours", DAY / 24), ("minutes", 60_000)];
        let (name, unit) = units
            .into_iter()
            .find(|&(_, unit)| exact(unit))
            .unwrap_or(("seconds", 1000));
        let count = |instant: i64| (instant - epoch) as f64 / unit as f64;
        let middles: Vec<f64> = self
            .spans
            .iter()
            .map(|&[a, b]| count(a.midpoint(b)))
            .collect();
        let time = DataArray::new(TIME, [TIME], middles)?
            .with_attr("standard_name", "time")
            .with_attr("units", format!("{name} since {start}"))
            .with_attr("calendar", self.calendar.to_string());
        if self.spans.iter().all(|[start, end]| start == end) {
            return Ok(vec![time]);
        }
        let ends = self.spans.as_flattened().iter().map(|&end| count(end));
        let ends = Values::from_shape_vec(&[self.spans.len(), 2], ends.collect())?;
        Ok(vec![
            time.with_attr("bounds", BOUNDS),
            DataArray::new(BOUNDS, [TIME, "bnds"], ends)?,
        ])
    }
}

/// `360_day` if there is a 30 February and no 31st; else a 30 February is a typing error.
fn shown_calendar(stamps: &[Stamp]) -> Calendar {
    let any = |test: fn(&Stamp) -> bool| stamps.iter().any(test);
    if any(|s| matches!(s, Stamp::Day(_, 2, 30, _)))
        && !any(|s| matches!(s, Stamp::Day(_, _, 31, _)))
    {
        log::warn!("the dates include 30 February, and are read in the 360_day calendar");
        return Calendar::Day360;
    }
    Calendar::Standard
}

/// Whether zones are to be applied. Daily or coarser steps keep their local dates, or else the
/// value for a month that starts at midnight in Oslo would count for the month before.
fn needs_utc(stamps: &[Stamp]) -> bool {
    let clocks = stamps.iter().filter_map(|stamp| match stamp {
        Stamp::Day(.., clock) | Stamp::DayOfYear(.., clock) => Some(clock),
        _ => None,
    });
    if clocks.clone().all(|clock| clock.zone == 0) {
        return false;
    }
    let varies = (clocks.clone().zip(clocks.skip(1))).any(|(a, b)| a.millisecond != b.millisecond);
    match varies {
        true => log::warn!("the times are converted to UTC"),
        false => log::warn!("the dates are read as they stand, without their time zone"),
    }
    varies
}

fn span(stamp: Stamp, calendar: Calendar, to_utc: bool) -> Result<[i64; 2]> {
    let months = |year: i32, first: u8, count: i64| {
        let first = DateTime::new(year, first, 1).month_number();
        [first, first + count].map(|month| calendar.month_start(month))
    };
    let (midnight, clock) = match stamp {
        Stamp::Year(year) => return Ok(months(year, 1, 12)),
        Stamp::Month(year, month) => return Ok(months(year, month, 1)),
        Stamp::Fraction(year) => {
            let [start, end] = months(year.floor() as i32, 1, 12);
            let seconds = (year - year.floor()) * (end - start) as f64 / 1000.0;
            return Ok([start + 1000 * seconds.round() as i64; 2]);
        }
        Stamp::Day(year, month, day, clock) => {
            (calendar.instant(DateTime::new(year, month, day))?, clock)
        }
        Stamp::DayOfYear(year, day, clock) => {
            let [start, end] = months(year, 1, 12);
            let midnight = start + (i64::from(day) - 1) * DAY;
            if midnight >= end {
                bail!(
                    NoSuchDate,
                    "the {calendar} calendar has no day {day} in {year}"
                );
            }
            (midnight, clock)
        }
    };
    Ok([midnight + clock.millisecond - if to_utc { clock.zone } else { 0 }; 2])
}
