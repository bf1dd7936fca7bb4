//! Selection by date, season and year.

use cd_array::{DataArray, Result, bail};

use crate::internal::{DAY, month_of_year};
use crate::{Cadence, Season, TimeAxis, TimeRange, hint};

/// The conditions on time, all of which a step must meet.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct When {
    pub(super) range: Option<TimeRange>,
    pub(super) season: Option<Season>,
    pub(super) year: Option<i32>,
}

impl When {
    pub(super) fn select(&self, array: DataArray) -> Result<DataArray> {
        let season = self.season.unwrap_or(Season::ANNUAL);
        if self.range.is_none() && self.year.is_none() && season == Season::ANNUAL {
            return Ok(array);
        }
        let axis = TimeAxis::of(&array)?;
        let (dates, months) = (axis.dates(), axis.month_numbers());
        let is_long = axis.is_one_long_step();
        let years = self.year.map(|_| axis.years()).unwrap_or_default();
        let year_of = |step: usize| match self.season {
            Some(season) if season != Season::ANNUAL => season.year_of(months[step]),
            // Monthly steps go by the calendar, even where they are confined to a season.
            _ if axis
                .spans()
                .is_some_and(|spans| spans[step][1] - spans[step][0] >= 45 * DAY) =>
            {
                years[step]
            }
            _ => months[step].div_euclid(12),
        };
        let keep = |&step: &usize| {
            self.range
                .is_none_or(|range| range.contains(dates[step], axis.calendar()))
                && (season.contains(month_of_year(months[step])) || is_long)
                && self
                    .year
                    .is_none_or(|year| year_of(step) == i64::from(year))
        };
        let kept: Vec<usize> = (0..axis.len()).filter(keep).collect();
        if kept.is_empty() {
            let extent = axis.extent().map_or("have no steps".to_owned(), |dates| {
                format!(
                    "are {}, from {} to {}",
                    axis.cadence(),
                    dates.start(),
                    dates.end()
                )
            });
            bail!(EmptySelection, "no step lies in {self}: the data {extent}");
        }
        if is_long && season != Season::ANNUAL {
            log::warn!(
                "the one step of `{}` spans years, and is taken to be of {season} already",
                array.name()
            );
        }
        let Some(dim) = axis.dim().filter(|_| !is_long) else {
            return Ok(array);
        };
        if season != Season::ANNUAL && !fills(&axis, &kept, season) {
            log::warn!(
                "the steps are {}, and need not match {season}; those dated within it are kept whole",
                axis.cadence()
            );
        }
        let selected = array.isel(dim, kept)?;
        if season == Season::ANNUAL {
            return Ok(selected);
        }

        let mut time = selected.require_coord(axis.name())?.clone();
        time.hints_mut().set(hint::SEASON, season.to_string());
        if axis.is_monthly() {
            time.hints_mut().set(hint::MONTHLY, 1_u8);
        }
        selected.with_coord(axis.name(), time)
    }
}

/// Whether the `kept` steps cover the months of `season` and no others, as far as can be told.
fn fills(axis: &TimeAxis, kept: &[usize], season: Season) -> bool {
    if !matches!(axis.cadence(), Cadence::Months(2..)) {
        return true;
    }
    // Two days' grace lets bounds that are rounded, or end on a month's last day, count as whole.
    let month = |instant: i64| axis.calendar().date(instant).month_number();
    let covered = |[start, end]: [i64; 2]| (month(start + 2 * DAY)..=month(end - 2 * DAY)).take(12);
    axis.spans().is_some_and(|spans| {
        let months: Vec<u8> = kept
            .iter()
            .flat_map(|&step| covered(spans[step]))
            .map(month_of_year)
            .collect();
        (1..=12).all(|month| months.contains(&month) == season.contains(month))
    })
}

impl std::fmt::Display for When {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let season = self
            .season
            .filter(|&season| season != Season::ANNUAL)
            .map(|s| s.to_string());
        let parts = [
            season,
            self.year.map(|y| y.to_string()),
            self.range.map(|r| r.to_string()),
        ];
        f.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }
}
