//! Which steps of two yearly series go together.

use std::ops::Range;

use super::{DAY, TimeAxis};

impl TimeAxis {
    /// For two axes of yearly steps, a number for each step, which is equal for those that go together.
    ///
    /// Those are the steps that share the most months, or else that end in the same year. Without
    /// bounds, a step stands for the selected season; for its calendar year, if it is dated on the
    /// first or the last day of that; and else for the three months around its date. A note gives the
    /// first pair where the two differ in their months.
    #[doc(hidden)]
    pub fn paired_years(&self, other: &Self) -> [Vec<i64>; 2] {
        let (own, theirs) = (self.yearly_steps(), other.yearly_steps());
        let shared = |shift: &i64| {
            own.first()
                .zip(theirs.first())
                .map(|((year, ours), (from, months))| {
                    let moved = 12 * (year - shift - from);
                    (ours.end.min(months.end + moved) - ours.start.max(months.start + moved)).max(0)
                })
        };
        // The last of equals wins.
        let shift = [-1, 1, 0].into_iter().max_by_key(shared).unwrap_or(0);
        let first_pair = own.iter().enumerate().find_map(|(here, (year, _))| {
            Some((
                here,
                theirs.iter().position(|(from, _)| from + shift == *year)?,
            ))
        });
        if let Some((here, there)) =
            first_pair.filter(|&(here, there)| own[here].1 != theirs[there].1)
        {
            log::warn!(
                "the yearly steps need not cover the same months: at no lag, the first input's of {} goes with the second's of {}, and so on",
                self.step_in_words(here),
                other.step_in_words(there)
            );
        }
        [(own, 0), (theirs, shift)]
            .map(|(steps, shift)| steps.iter().map(|(year, _)| year + shift).collect())
    }

    /// The year of each step, and the numbers of the months that it stands for.
    fn yearly_steps(&self) -> Vec<(i64, Range<i64>)> {
        let (dates, season) = (self.dates(), self.season());
        let all_on = |month: u8, day: u8| {
            dates.iter().all(|date| {
                (date.month(), date.millisecond_of_day()) == (month, dates[0].millisecond_of_day())
                    && date.day() == day.min(self.calendar().last_day(date.year(), month))
            })
        };
        let is_central = dates.iter().all(|date| date.month() == dates[0].month())
            && !all_on(1, 1)
            && !all_on(12, 31);
        // Two days' grace lets rounded bounds stay within their month.
        let month = |instant: i64| self.calendar().date(instant).month_number();
        let each = self.years().into_iter().enumerate().map(|(step, year)| {
            let middle = dates[step].month_number();
            let months = match (self.spans().map(|spans| spans[step]), season) {
                (Some([start, end]), _) if end - start > 4 * DAY => {
                    month(start + 2 * DAY)..month(end - 2 * DAY) + 1
                }
                (_, Some(season)) => {
                    let first = season.months_of(year).next().unwrap_or(middle);
                    first..season.months_of(year).last().unwrap_or(middle) + 1
                }
                _ if is_central => middle - 1..middle + 2,
                _ => 12 * year..12 * (year + 1),
            };
            (year, months)
        });
        each.collect()
    }

    fn step_in_words(&self, step: usize) -> String {
        let day = |instant: i64| self.calendar().date(instant).with_millisecond_of_day(0);
        match self.spans().map(|spans| spans[step]) {
            Some([start, end]) if start < end => format!("{} to {}", day(start), day(end - 1)),
            _ => day(self.instants()[step]).to_string(),
        }
    }
}
