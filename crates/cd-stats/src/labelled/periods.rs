//! The days, months, seasons or years that the steps of an array fall in.

use std::ops::Range;

use cd_array::{Result, bail};
use cd_cf::internal::{DAY, month_of_year};
use cd_cf::{Cadence, Calendar, Season, TimeAxis};

use super::interval::Interval;
use super::regular::Dated;
use super::resample::runs;

/// One day, month, season or year that has steps.
pub(super) struct Period {
    pub(super) steps: Range<usize>,
    /// The instants at which it starts and ends.
    pub(super) span: [i64; 2],
    /// The number of steps that it has if none is absent.
    pub(super) expected: usize,
}

/// The cadence of `axis`, where one selected month of each year is still monthly.
pub(super) fn own_cadence(axis: &TimeAxis) -> Cadence {
    let month_long = |days: &f64| (27.0..32.0).contains(days);
    match axis.cadence() {
        Cadence::Months(2..) if axis.durations().iter().all(month_long) => Cadence::Months(1),
        other => other,
    }
}

/// The instants at which the `season` of `year` starts and ends.
pub(super) fn season_span(season: Season, year: i64, calendar: Calendar) -> [i64; 2] {
    let months = || season.months_of(year);
    [months().next(), months().last().map(|last| last + 1)]
        .map(|month| calendar.month_start(month.unwrap_or(0)))
}

impl Dated {
    /// The periods of `interval`, whose [`seasons`](Interval::seasons) are given. Steps outside all of
    /// those are in none. Fails if the steps are too long for the periods.
    pub(super) fn periods(&self, interval: &Interval, seasons: &[Season]) -> Result<Vec<Period>> {
        let (axis, calendar, cadence) = (&self.axis, self.axis.calendar(), own_cadence(&self.axis));
        if axis.is_climatology() {
            bail!(
                Unsupported,
                "`{}` is a climatology, and a series of dates is needed; for a season's mean, select that season and take the mean over time",
                self.array.name()
            );
        }
        let (instants, months, places) = (axis.instants(), axis.month_numbers(), axis.places());
        let season_of = |month: i64| {
            seasons
                .iter()
                .position(|season| season.contains(month_of_year(month)))
        };
        let key = |step: usize| match interval {
            Interval::Day => instants[step].div_euclid(DAY),
            Interval::Month => months[step],
            _ => season_of(months[step]).map_or(i64::MIN, |at| {
                12 * seasons[at].year_of(months[step]) + at as i64
            }),
        };
        let keys: Vec<i64> = (0..axis.len()).map(key).collect();
        let month_length =
            |month: &i64| calendar.month_start(month + 1) - calendar.month_start(*month);

        let (mut periods, mut straddles) = (Vec::new(), false);
        for (key, steps) in runs(&keys).filter(|(key, _)| *key != i64::MIN) {
            let (span, own): ([i64; 2], Vec<i64>) = match interval {
                Interval::Day => ([key * DAY, (key + 1) * DAY], Vec::new()),
                Interval::Month => (
                    [key, key + 1].map(|month| calendar.month_start(month)),
                    vec![key],
                ),
                _ => {
                    let (season, year) = (seasons[key.rem_euclid(12) as usize], key.div_euclid(12));
                    (
                        season_span(season, year, calendar),
                        season.months_of(year).collect(),
                    )
                }
            };
            let length = own.iter().map(month_length).sum::<i64>().max(DAY);
            let (first, last) = (steps.start, steps.end - 1);
            // Bounds of months are often rounded, or end on the last day.
            let grace = if matches!(cadence, Cadence::Months(_)) {
                2 * DAY
            } else {
                60_000
            };
            let sticks_out = axis.spans().is_some_and(|spans| {
                spans[first][0] < span[0] - grace || spans[last][1] > span[1] + grace
            });
            straddles |= sticks_out;
            let fills = axis.spans().is_some_and(|spans| {
                spans[first][0] <= span[0] + grace && spans[first][1] >= span[1] - grace
            });
            let expected = match (cadence, &places) {
                (Cadence::Months(_), _) if fills && !sticks_out => 1,
                (Cadence::Months(step), _)
                    if own.len() as i64 % step != 0 || (sticks_out && step > 1) =>
                {
                    0
                }
                (Cadence::Months(step), _) => own.len() as i64 / step,
                (Cadence::Fixed(step), _) if step > length => 0,
                (Cadence::Fixed(step), _) if DAY % step == 0 => length / step,
                (Cadence::Fixed(step), Some(places)) => {
                    let outside =
                        (instants[first] - span[0]) / step + (span[1] - 1 - instants[last]) / step;
                    places[last] - places[first] + 1 + outside
                }
                _ => steps.len() as i64,
            };
            if expected == 0 {
                bail!(
                    Unsupported,
                    "the steps are {cadence}, and are longer than the periods ({interval}) or reach over their ends"
                );
            }
            periods.push(Period {
                steps,
                span,
                expected: expected as usize,
            });
        }
        if periods.is_empty() {
            bail!(
                EmptySelection,
                "no step of `{}` lies in {interval}",
                self.array.name()
            );
        }
        let may_straddle = match cadence {
            Cadence::Months(step) => step > 1,
            Cadence::Fixed(step) => DAY % step != 0,
            _ => {
                log::warn!("the steps are irregular, so no {interval} is known to lack any");
                false
            }
        };
        if straddles || (may_straddle && axis.spans().is_none()) {
            log::warn!(
                "the steps ({cadence}) can reach over the end of a {interval}; each counts whole where it is dated"
            );
        }
        Ok(periods)
    }
}
