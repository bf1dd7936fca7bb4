//! Putting steps on a regular axis, where each keeps its phase in the year.

use cd_array::{DataArray, Result, Variable, bail};
use cd_cf::internal::{DAY, month_of_year};
use cd_cf::{Cadence, Calendar, Season, TimeAxis};

use super::group_mean::{Gaps, group_mean};

/// An axis with more than this many places for each step that is there is taken for damaged.
pub(super) const SPARSEST: i64 = 1000;

/// An array whose steps ascend in time.
pub(super) struct Dated {
    pub(super) array: DataArray,
    pub(super) axis: TimeAxis,
    pub(super) dim: String,
}

impl Dated {
    /// Sorts the steps of `array`. Fails without dates, or if one occurs twice.
    pub(super) fn new(array: &DataArray) -> Result<Self> {
        let axis = TimeAxis::of(array)?;
        let Some(dim) = axis.dim().filter(|_| axis.len() > 1).map(str::to_owned) else {
            bail!(
                TooShort,
                "`{}` has only one step in time, and a series is needed",
                array.name()
            );
        };
        axis.require_distinct()?;
        let mut order: Vec<usize> = (0..axis.len()).collect();
        order.sort_by_key(|&step| axis.instants()[step]);
        let array = array.isel(&dim, order)?;
        Ok(Self {
            axis: TimeAxis::of(&array)?,
            array,
            dim,
        })
    }

    /// Other steps of the same field. Coordinates that ran along the old steps go.
    pub(super) fn with_steps(&self, values: Variable, axis: TimeAxis) -> Result<Self> {
        let stale = self
            .array
            .coords()
            .filter(|(_, coord)| coord.has_dim(&self.dim));
        let array = stale.fold(self.array.with_variable(values), |array, (name, _)| {
            array.without_coord(name)
        });
        Ok(Self {
            array: array.with_coord(axis.name(), axis.to_coordinate()?)?,
            axis,
            dim: self.dim.clone(),
        })
    }

    /// The number of steps kept per year, or 1 where they are a year or more apart.
    pub(super) fn steps_per_year(&self) -> usize {
        let (calendar, season) = (
            self.axis.calendar(),
            self.axis.season().unwrap_or(Season::ANNUAL),
        );
        let common_year = if calendar.has_leap_years() {
            Calendar::NoLeap
        } else {
            calendar
        };
        let days: i64 = season
            .months()
            .map(|month| i64::from(common_year.last_day(1, month)))
            .sum();
        match (self.axis.cadence(), self.axis.places()) {
            (Cadence::Months(step), _) if 12 % step == 0 => {
                let first = self.axis.month_numbers()[0];
                season
                    .months_of(0)
                    .filter(|month| (month - first) % step == 0)
                    .count()
                    .max(1)
            }
            (Cadence::Fixed(step), _) if DAY % step == 0 => (days * (DAY / step)) as usize,
            (Cadence::Fixed(_), Some(places)) => {
                let (last, instants) = (places.len() - 1, self.axis.instants());
                let step = (instants[last] - instants[0]) as f64 / places[last] as f64;
                (((days * DAY) as f64 / step).round() as usize).max(1)
            }
            _ => 1,
        }
    }

    /// The steps with a gap for each that is absent, within the season if there is one.
    ///
    /// Where `period` is the year of daily or finer steps, 29 February is left out.
    pub(super) fn regular(self, period: usize) -> Result<Self> {
        let Some(places) = self.axis.places() else {
            return Ok(self);
        };
        let (calendar, cadence, instants) = (
            self.axis.calendar(),
            self.axis.cadence(),
            self.axis.instants(),
        );
        if places[places.len() - 1] > SPARSEST * places.len() as i64 {
            bail!(
                Limit,
                "the steps are {cadence}, but nearly all are absent; select the period that has data"
            );
        }
        let (season, first_month) = (
            self.axis.season().unwrap_or(Season::ANNUAL),
            self.axis.month_numbers()[0],
        );
        let by_day = matches!(cadence, Cadence::Fixed(step) if DAY % step == 0);
        let skips_leap_day = by_day && calendar.has_leap_years() && period == self.steps_per_year();
        let belongs = |place: i64, instant: i64| match cadence {
            Cadence::Months(step) => {
                step >= 12 || season.contains(month_of_year(first_month + place * step))
            }
            _ => {
                let date = calendar.date(instant);
                season.contains(date.month())
                    && !(skips_leap_day && (date.month(), date.day()) == (2, 29))
            }
        };
        let (mut groups, mut times) = (Vec::new(), Vec::new());
        for (step, &place) in places.iter().enumerate() {
            let next = (step + 1).min(places.len() - 1);
            let count = (places[next] - place).max(1);
            for offset in 0..count {
                let ahead = i128::from(instants[next] - instants[step]) * i128::from(offset)
                    / i128::from(count);
                if belongs(place + offset, instants[step] + ahead as i64) {
                    groups.push(if offset == 0 {
                        step..step + 1
                    } else {
                        step..step
                    });
                    times.push(instants[step] + ahead as i64);
                }
            }
        }
        let absent = groups.iter().filter(|group| group.is_empty()).count();
        if groups.len() - absent < places.len() {
            log::warn!("29 February is left out, so that every year has {period} steps");
        }
        if absent == 0 {
            let array = self.array.isel(
                &self.dim,
                groups.iter().map(|group| group.start).collect::<Vec<_>>(),
            )?;
            return Ok(Self {
                axis: TimeAxis::of(&array)?,
                array,
                dim: self.dim,
            });
        }
        log::warn!("{absent} absent steps keep their place as gaps");
        let values = group_mean(
            &self.array,
            &self.dim,
            groups,
            vec![1.0; places.len()],
            Gaps::Spoil,
        )?;
        self.with_steps(values, self.axis.with_instants(times))
    }
}
