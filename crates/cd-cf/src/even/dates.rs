//! The places of dates on an even axis.

use cd_array::{Result, bail};

use super::{Spacing, Steps};
use crate::internal::DAY;
use crate::{Cadence, Season, TimeAxis};

impl Steps {
    pub(super) fn of_dates(dim: &str, axis: &TimeAxis, whole_years: bool) -> Result<Self> {
        let (stamps, days_per_year) = stamps_and_year(axis);
        let mut instants = stamps.clone();
        instants.sort_unstable();
        let (sorted, last) = (axis.with_instants(instants.clone()), instants.len() - 1);
        sorted.require_distinct()?;
        let uneven = || {
            cd_array::error!(
                Unsupported,
                "the steps of `{dim}` are uneven; average them to days, months or years first"
            )
        };
        let places = sorted.places().ok_or_else(uneven)?;
        let years = match sorted.cadence() {
            Cadence::Months(months) => months as f64 / 12.0,
            Cadence::Fixed(usual) => {
                // Stamps may move from midnight to noon, and pentads lose a day in leap years.
                let mean = (instants[last] - instants[0]) as f64 / places[last] as f64;
                let fits = |step: &f64| {
                    let mut steps = instants.iter().zip(&places);
                    steps.all(|(t, place)| {
                        ((t - instants[0]) as f64 / step - *place as f64).abs() < 0.6
                    })
                };
                let step = [usual as f64, mean].into_iter().find(fits);
                step.ok_or_else(uneven)? / (days_per_year * DAY as f64)
            }
            _ => return Err(uneven()),
        };
        let broken = whole_years && places[last] as usize > last && years < 1.0;
        if let Some(season) = axis.season().filter(|_| broken && axis.is_climatology()) {
            bail!(
                Unsupported,
                "the steps of {season} alone are uneven; take the whole climatology, and select the season from the result"
            );
        }
        if let Some(season) = sorted
            .season()
            .filter(|&season| broken && season != Season::ANNUAL)
        {
            bail!(
                Unsupported,
                "the steps of {season} alone are uneven; take all months, or average the season to one value a year first"
            );
        }
        let place = |t| places[instants.partition_point(|earlier| earlier < t)] as usize;
        let spacing = Spacing::Dates {
            cadence: sorted.cadence(),
            years,
            days_per_year,
        };
        let mut steps = Self::new(dim, spacing, stamps.iter().map(place).collect());
        steps.cyclic = axis.is_climatology() && (steps.len as f64 - years.recip()).abs() < 0.5;
        Ok(steps)
    }
}

/// The instants of `axis`, and the days in its year.
///
/// A climatology of days has 29 February or lacks it, whichever year it is dated in. Without it,
/// the later steps close up.
fn stamps_and_year(axis: &TimeAxis) -> (Vec<i64>, f64) {
    let (calendar, instants) = (axis.calendar(), axis.instants());
    let is_daily = matches!(axis.cadence(), Cadence::Fixed(..=DAY));
    if !(is_daily && axis.is_climatology() && calendar.has_leap_years()) {
        return (instants.to_vec(), calendar.days_per_year());
    }
    let dates = axis.dates();
    if dates
        .iter()
        .any(|date| (date.month(), date.day()) == (2, 29))
    {
        return (instants.to_vec(), 366.0);
    }
    // The first March that follows the first step.
    let march = dates[0].month_number() + (1 - dates[0].month_number()).rem_euclid(12) + 1;
    let start = calendar.month_start(march);
    let leap = start - calendar.month_start(march - 1) - 28 * DAY;
    let closed_up = |&instant: &i64| {
        if instant < start {
            instant
        } else {
            instant - leap
        }
    };
    (instants.iter().map(closed_up).collect(), 365.0)
}
