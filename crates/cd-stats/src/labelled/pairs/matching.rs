//! Bringing two series onto the same steps, by their dates.

use std::ops::Range;

use cd_array::{DataArray, Result, Variable, bail};
use cd_cf::internal::DAY;
use cd_cf::{Cadence, Calendar, Season, TimeAxis};

use super::super::group_mean::{Gaps, group_mean};
use super::super::interval::is_a_run;
use super::super::periods::own_cadence;
use super::super::regular::Dated;
use super::PairOptions;

/// Dates are compared as keys, in which every month has this length, so that calendars do not matter.
const MONTH: i64 = 32 * DAY;
/// The share of a period that steps shorter than a month must fill.
const LEAST_COVER: f64 = 0.9;

fn key(calendar: Calendar, instant: i64) -> i64 {
    let date = calendar.date(instant);
    date.month_number() * MONTH + (i64::from(date.day()) - 1) * DAY + date.millisecond_of_day()
}

fn instant(calendar: Calendar, key: i64) -> i64 {
    let month = key.div_euclid(MONTH);
    (calendar.month_start(month) + key.rem_euclid(MONTH)).min(calendar.month_start(month + 1))
}

/// One input, moved later by `lag` of its steps.
struct Side<'a> {
    dated: &'a Dated,
    cadence: Cadence,
    lag: i64,
}

/// A step of the result: its middle and its ends, as keys.
struct Period(i64, Range<i64>);

/// The length of a step, to order cadences by. An irregular axis counts as the finest.
fn length(cadence: Cadence) -> i64 {
    match cadence {
        Cadence::Months(months) => months * 30 * DAY,
        Cadence::Fixed(step) => step,
        _ => 0,
    }
}

impl Side<'_> {
    fn key(&self, instant: i64) -> i64 {
        let calendar = self.dated.axis.calendar();
        match self.cadence {
            Cadence::Months(months) => key(calendar, instant) + self.lag * months * MONTH,
            cadence => key(calendar, instant + self.lag * length(cadence)),
        }
    }

    fn middles(&self) -> Vec<i64> {
        self.dated
            .axis
            .instants()
            .iter()
            .map(|&instant| self.key(instant))
            .collect()
    }

    fn selected_season(&self) -> Option<Season> {
        self.dated.axis.season().filter(|&season| is_a_run(season))
    }

    /// Whether the steps are yearly, and nothing tells which months each stands for.
    fn is_vague(&self) -> bool {
        let axis = &self.dated.axis;
        own_cadence(axis) == Cadence::Months(12)
            && axis.spans().is_none()
            && self.selected_season().is_none()
    }

    /// For yearly steps, the one that goes with each step of the yearly `axis`.
    fn partners(&self, axis: &TimeAxis) -> Vec<Range<usize>> {
        let [wanted, own] = axis.paired_years(&self.dated.axis);
        let before = |year: i64| own.partition_point(|own| own + self.lag < year);
        wanted
            .iter()
            .map(|&year| before(year)..before(year + 1))
            .collect()
    }

    /// Says where `groups` may not be the mean over their `periods`.
    fn note_misfits(&self, groups: &[Range<usize>], periods: &[&Period]) {
        let Some(spans) = self
            .dated
            .axis
            .spans()
            .filter(|_| matches!(self.cadence, Cadence::Months(2..12)))
        else {
            return;
        };
        let misfits = |(group, Period(_, ends)): (&Range<usize>, &&Period)| {
            let [start, end] =
                [spans[group.start][0], spans[group.end - 1][1]].map(|instant| self.key(instant));
            (start - ends.start).abs().max((end - ends.end).abs()) > MONTH / 2
        };
        if groups.iter().zip(periods).any(misfits) {
            log::warn!(
                "the steps of `{}` ({}) do not fit the periods that are matched; each counts whole where it is dated",
                self.dated.array.name(),
                self.cadence
            );
        }
    }

    fn periods(&self) -> Vec<Period> {
        let (axis, season) = (&self.dated.axis, self.selected_season());
        let cadence = own_cadence(axis);
        let each = axis.instants().iter().enumerate().map(|(step, &instant)| {
            let middle = self.key(instant);
            let month = middle.div_euclid(MONTH);
            let ends = match (axis.spans().map(|spans| spans[step]), cadence) {
                (Some([start, end]), _) if start < end => self.key(start)..self.key(end),
                (_, Cadence::Months(12)) if season.is_some() => {
                    let season = season.unwrap_or(Season::ANNUAL);
                    let first = season
                        .months_of(season.year_of(month))
                        .next()
                        .unwrap_or(month);
                    first * MONTH..(first + season.months().count() as i64) * MONTH
                }
                (_, Cadence::Months(months)) => {
                    let first = month
                        - if months % 12 == 0 {
                            month.rem_euclid(12)
                        } else {
                            months / 2
                        };
                    first * MONTH..(first + months) * MONTH
                }
                (_, Cadence::Fixed(DAY)) => {
                    middle - middle.rem_euclid(DAY)..middle - middle.rem_euclid(DAY) + DAY
                }
                (_, cadence) => {
                    self.key(instant - length(cadence) / 2)
                        ..self.key(instant + length(cadence) / 2 + 1)
                }
            };
            Period(middle, ends)
        });
        each.collect()
    }

    /// The steps that stand for each of `periods`, whose cadence is `target`. None, if they leave it incomplete.
    fn groups(&self, periods: &[Period], target: Cadence) -> Vec<Range<usize>> {
        let (middles, calendar) = (self.middles(), self.dated.axis.calendar());
        let within = |ends: Range<i64>| {
            middles.partition_point(|&key| key < ends.start)
                ..middles.partition_point(|&key| key < ends.end)
        };
        let each = periods.iter().map(|Period(middle, ends)| {
            if length(self.cadence) >= length(target) {
                let unit = match target {
                    Cadence::Months(months) => MONTH * if months % 12 == 0 { 12 } else { 1 },
                    Cadence::Fixed(DAY..) => DAY,
                    _ => 1,
                };
                let start = middle - middle.rem_euclid(unit);
                return within(start..start + unit);
            }
            let steps = within(ends.clone());
            let complete = match self.cadence {
                Cadence::Months(months) => {
                    steps.len() as i64 * months >= (ends.end - ends.start + MONTH / 2) / MONTH
                }
                Cadence::Fixed(step) => {
                    steps.len() as f64 * step as f64
                        >= LEAST_COVER
                            * (instant(calendar, ends.end) - instant(calendar, ends.start)) as f64
                }
                _ => true,
            };
            if complete { steps } else { 0..0 }
        });
        each.collect()
    }

    fn values(
        &self,
        groups: Vec<Range<usize>>,
        target: Cadence,
        options: &PairOptions,
    ) -> Result<Variable> {
        let Dated { array, axis, dim } = self.dated;
        if groups.iter().all(|group| group.len() == 1) {
            return array.unread().isel(
                dim,
                groups.iter().map(|group| group.start).collect::<Vec<_>>(),
            );
        }
        log::warn!(
            "the steps of `{}` ({}) are averaged to longer ones ({target})",
            array.name(),
            self.cadence
        );
        let gaps = if matches!(self.cadence, Cadence::Months(_)) {
            Gaps::Spoil
        } else {
            Gaps::Skip
        };
        group_mean(array, dim, groups, options.time_weights.of(axis), gaps)
    }
}

/// One period for each year that `side` touches.
fn seasons(side: &Side<'_>, season: Season) -> Result<Vec<Period>> {
    let mut years: Vec<i64> = side
        .middles()
        .iter()
        .map(|key| season.year_of(key.div_euclid(MONTH)))
        .collect();
    years.dedup();
    let each = years.into_iter().map(|year| {
        let months: Vec<i64> = season.months_of(year).collect();
        let ends = months[0] * MONTH..(months[months.len() - 1] + 1) * MONTH;
        if ends.end - ends.start != months.len() as i64 * MONTH {
            bail!(Unsupported, "the months of {season} do not follow one another, so they form no yearly step; keep the steps");
        }
        Ok(Period(ends.start.midpoint(ends.end), ends))
    });
    each.collect()
}

fn extent(dated: &Dated) -> String {
    let dates = dated
        .axis
        .extent()
        .map(|dates| [*dates.start(), *dates.end()].map(|date| date.with_millisecond_of_day(0)));
    let dates = dates
        .map(|[first, last]| format!("{first} to {last}"))
        .unwrap_or_default();
    format!(
        "`{}` runs from {dates} ({})",
        dated.array.name(),
        dated.axis.cadence()
    )
}

/// Two inputs on the steps that they share.
pub(super) struct Matched {
    pub(super) field: Dated,
    /// With the dimension of time named as the field's.
    pub(super) other: Variable,
}

impl Matched {
    /// `other` leads by `lag` of its steps. With `yearly`, even a field of all months gives one step a year.
    pub(super) fn new(
        field: &Dated,
        other: &Dated,
        lag: i32,
        yearly: bool,
        options: &PairOptions,
    ) -> Result<Self> {
        let own = Side {
            dated: field,
            cadence: field.axis.cadence(),
            lag: 0,
        };
        let theirs = Side {
            dated: other,
            cadence: other.axis.cadence(),
            lag: lag.into(),
        };
        if lag.unsigned_abs() as usize >= other.axis.len() + field.axis.len()
            || (lag != 0 && theirs.cadence == Cadence::Irregular)
        {
            bail!(
                InvalidArgument,
                "a lag of {lag} needs even steps, and more of them: {}",
                extent(other)
            );
        }
        let (year, season) = (
            Cadence::Months(12),
            field
                .axis
                .season()
                .filter(|&season| season != Season::ANNUAL),
        );
        let by_season = !options.keep_steps
            && length(own.cadence) < length(year)
            && (season.is_some() || (yearly && length(theirs.cadence) < length(year)));
        let (target, periods) = match by_season {
            true => (year, seasons(&own, season.unwrap_or(Season::ANNUAL))?),
            false if length(theirs.cadence) > length(own.cadence) => {
                (theirs.cadence, theirs.periods())
            }
            false => (own.cadence, own.periods()),
        };
        let calendar = field.axis.calendar();
        let span =
            |Period(_, ends): &Period| [ends.start, ends.end].map(|key| instant(calendar, key));
        let there = match theirs.cadence == year {
            true if by_season => {
                theirs.partners(&field.axis.with_spans(periods.iter().map(span).collect()))
            }
            true if own.cadence == year => theirs.partners(&field.axis),
            _ => theirs.groups(&periods, target),
        };
        for (side, finer) in [(&own, &theirs), (&theirs, &own)] {
            if side.is_vague() && length(finer.cadence) < length(year) && !by_season {
                log::warn!(
                    "the yearly steps of `{}` have no bounds, so each is taken for a calendar year and no season",
                    side.dated.array.name()
                );
            }
        }
        let groups = own
            .groups(&periods, target)
            .into_iter()
            .zip(there)
            .zip(&periods);
        let (groups, periods): (Vec<_>, Vec<&Period>) = groups
            .filter(|((a, b), _)| !a.is_empty() && !b.is_empty())
            .unzip();
        if periods.len() < 2 {
            bail!(
                Mismatch,
                "the inputs have {} whole step in common: {}, and {}",
                if periods.is_empty() { "no" } else { "only one" },
                extent(field),
                extent(other)
            );
        }
        let (here, there): (Vec<_>, Vec<_>) = groups.into_iter().unzip();
        own.note_misfits(&here, &periods);
        theirs.note_misfits(&there, &periods);
        let axis: TimeAxis = match here.iter().all(|group| group.len() == 1) {
            true => TimeAxis::of(&field.array.isel(
                &field.dim,
                here.iter().map(|group| group.start).collect::<Vec<_>>(),
            )?)?,
            false => field
                .axis
                .with_spans(periods.into_iter().map(span).collect()),
        };
        Ok(Self {
            field: field.with_steps(own.values(here, target, options)?, axis)?,
            other: theirs
                .values(there, target, options)?
                .rename_dim(&other.dim, &field.dim)?,
        })
    }

    /// The other input as an array on the field's steps.
    pub(super) fn other_as(&self, name: &str) -> Result<DataArray> {
        DataArray::from_variable(name, self.other.clone())
            .with_coord(self.field.axis.name(), self.field.axis.to_coordinate()?)
    }
}
