//! What years with a fraction stand for.

use cd_cf::internal::month_of_year;

use super::date::Clock;
use super::stamp::Stamp;

/// Two decimals place a month to 0.06 of its length, and true months differ from twelfths as much.
const MONTH_TOLERANCE: f64 = 0.15;

/// Years, months or days if the numbers are those rounded, and else the moments themselves.
pub(super) fn stamps(years: &[f64]) -> Vec<Stamp> {
    let fraction = |year: f64| year - year.floor();
    let all = |fits: &dyn Fn(f64) -> bool| years.iter().all(|&year| fits(fraction(year)));
    let near = |count: f64, tolerance: f64| (count - count.round()).abs() < tolerance;
    let each = |stamp: &dyn Fn(f64) -> Stamp| years.iter().map(|&year| stamp(year)).collect();
    let mut gaps: Vec<f64> = years
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).abs())
        .collect();
    gaps.sort_by(f64::total_cmp);
    let usual = gaps.get(gaps.len() / 2).copied().unwrap_or(1.0);

    if all(&|part| part == 0.0) || all(&|part| part == 0.5) {
        return each(&|year| Stamp::Year(year.floor() as i32));
    }
    if all(&|part| near(100.0 * part, 1e-6) && (0.005..0.125).contains(&part)) && usual < 0.07 {
        log::warn!(
            "times such as {:.2} are read as a year and a month",
            years[0]
        );
        return each(&|year| {
            Stamp::Month(year.floor() as i32, (100.0 * fraction(year)).round() as u8)
        });
    }
    for (phase, moment) in [(0.5, "middle"), (0.0, "start")] {
        if (0.8..1.2).contains(&(12.0 * usual))
            && all(&|part| near(12.0 * part - phase, MONTH_TOLERANCE))
        {
            log::warn!("the decimal years are read as the {moment} of each month");
            return each(&|year| {
                let month = (12.0 * year - phase).round() as i32;
                Stamp::Month(month.div_euclid(12), month_of_year(month.into()))
            });
        }
    }
    if (0.7..1.3).contains(&(365.0 * usual)) {
        // Rounded fractions would make the days unequal, and the cycle of the year the wrong length.
        let day = |year: f64| {
            let whole = year.floor() as i32;
            let leap = whole % 4 == 0 && (whole % 100 != 0 || whole % 400 == 0);
            fraction(year) * if leap { 366.0 } else { 365.0 }
        };
        for (phase, moment) in [(0.5, "middle"), (0.0, "start")] {
            if years.iter().all(|&year| near(day(year) - phase, 0.25)) {
                log::warn!("the decimal years are read as the {moment} of each day");
                let number = |year| (day(year) - phase).round() as u16 + 1;
                return each(&|year| {
                    Stamp::DayOfYear(year.floor() as i32, number(year), Clock::default())
                });
            }
        }
    }
    log::warn!("times such as {} are read as decimal years", years[0]);
    each(&Stamp::Fraction)
}
