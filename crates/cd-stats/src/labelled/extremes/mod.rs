//! Yearly indices of extremes at every cell.

mod days;
mod threshold;

use std::ops::Range;

use cd_array::{DataArray, Result, Variable, bail};
use cd_cf::Season;
use cd_cf::internal::DAY;
use cd_chunking::CoreDims;
use cd_units::{Quantity, Unit};

use super::interval::{Interval, is_a_run};
use super::metadata::{derived, label, record};
use super::periods::season_span;
use super::regular::Dated;
use super::time_stat::require_values;
use crate::{ExtremeIndex, ExtremeOptions, Spells, Threshold, extreme_index};
use days::{Days, Rain, daily};

/// What the days are compared with, in the units of the data.
enum Limit {
    None,
    Fixed(f64),
    /// One for each step and cell.
    Each(Box<Variable>),
}

pub(super) fn yearly(
    array: &DataArray,
    index: ExtremeIndex,
    options: &ExtremeOptions,
) -> Result<DataArray> {
    let threshold = threshold_of(index, options)?;
    let rain = Rain::of(array, index)?;
    let dated = daily(Dated::new(array)?, index, rain)?;
    let spans = years(&dated)?;
    let days = Days::new(&dated, [spans[0][0], spans[spans.len() - 1][1]])?;
    let years: Vec<Range<usize>> = spans.iter().map(|&span| days.within(span)).collect();
    note_absent_days(&days, &years, options)?;
    let (limit, words) = limit(array, &dated, index, threshold, rain, options)?;

    let scale = match index {
        ExtremeIndex::Cdd | ExtremeIndex::Cwd => 1.0,
        _ => rain.map_or(1.0, |rain| rain.millimetres),
    };
    let (mut inputs, mut fixed) = (vec![dated.array.variable()], f64::NAN);
    match &limit {
        Limit::None => {}
        Limit::Fixed(value) => fixed = *value,
        Limit::Each(each) => inputs.push(each),
    }
    let rounding = threshold::rounding(fixed, array);
    let core = CoreDims::new([&dated.dim])
        .gives([(&dated.dim, years.len())])
        .in_f64();
    let (days, years) = (&days, &years);
    let values = options.engine.apply(&inputs, &core, || {
        let (mut all, mut thresholds) = (vec![f64::NAN; days.len], vec![fixed; days.len]);
        move |series: &[&[f64]], results: &mut [f64]| {
            let snapped = |&value: &f64| {
                if (value - fixed).abs() <= rounding {
                    fixed
                } else {
                    value
                }
            };
            days.spread(series[0].iter().map(snapped), &mut all);
            if let Some(each) = series.get(1) {
                days.spread(each.iter().copied(), &mut thresholds);
            }
            for (result, value) in
                results
                    .iter_mut()
                    .zip(extreme_index(index, &all, &thresholds, years, options)?)
            {
                *result = scale * value;
            }
            Ok(())
        }
    })?;
    if values.is_loaded() && values.len() <= 1 << 20 {
        require_values(array, &values.to_vec::<f64>()?)
            .map_err(|error| error.context(format!("no year has a value of {index}")))?;
    }
    let result = dated.with_steps(
        values.with_metadata_of(&dated.array),
        dated.axis.with_spans(spans),
    )?;
    Ok(labelled(result, array, index, &words, options))
}

/// The threshold that was given or that `index` defines. Fails on an option that would have no effect.
fn threshold_of(index: ExtremeIndex, options: &ExtremeOptions) -> Result<Option<Threshold>> {
    use ExtremeIndex::*;

    let threshold = match (index, options.threshold.clone()) {
        (_, Some(_)) if !index.has_threshold() => {
            bail!(InvalidArgument, "{index} takes no threshold")
        }
        (Prcptot | Sdii | Cdd | Cwd, Some(Threshold::Percentile(_))) => {
            bail!(
                InvalidArgument,
                "the threshold of {index} is that of a wet day, such as 1mm, and no percentile"
            )
        }
        (_, Some(given)) => Some(given),
        (DaysAbove | DaysBelow, None) => bail!(
            InvalidArgument,
            "{index} needs a threshold, such as 30degC, 10mm or p90"
        ),
        (Prcptot | Sdii | Cdd | Cwd, None) => Some(Threshold::Value(Quantity::parse("1 mm")?)),
        (Wsdi, None) => Some(Threshold::Percentile(90.0)),
        (Csdi, None) => Some(Threshold::Percentile(10.0)),
        _ => None,
    };
    if (options.base.has_period() || options.window.is_some())
        && !matches!(threshold, Some(Threshold::Percentile(_)))
    {
        bail!(
            InvalidArgument,
            "a base period and a window go with a percentile, which {index} does not have here"
        );
    }
    if options.spells.is_some() && !matches!(index, Cdd | Cwd | Wsdi | Csdi) {
        bail!(InvalidArgument, "{index} has no spells");
    }
    Ok(threshold)
}

/// The threshold as numbers, and in words.
fn limit(
    array: &DataArray,
    dated: &Dated,
    index: ExtremeIndex,
    threshold: Option<Threshold>,
    rain: Option<Rain>,
    options: &ExtremeOptions,
) -> Result<(Limit, String)> {
    let words = |value: &Quantity| {
        let own = array
            .attrs()
            .text("units")
            .and_then(|units| Unit::parse(units).ok());
        let unit = value
            .units()
            .or(own.as_ref())
            .map(Unit::to_unicode)
            .unwrap_or_default();
        format!("{} {unit}", value.value())
            .trim_end()
            .replace('-', "−")
    };
    Ok(match (threshold, rain) {
        (None, _) => (Limit::None, String::new()),
        (Some(Threshold::Value(value)), Some(rain)) => {
            let [amount, rate] = ["mm", "mm/day"].map(|units| value.value_in(&Unit::parse(units)?));
            let wet = amount.or(rate)?;
            if value.units().is_none() {
                log::warn!("the threshold has no units, so it is {wet} mm");
            }
            if wet <= 0.0 {
                bail!(
                    InvalidArgument,
                    "the threshold of a wet day must be above zero, not {value}"
                );
            }
            (
                Limit::Fixed(wet / rain.millimetres),
                format!("{} mm", wet as f32),
            )
        }
        (Some(Threshold::Value(value)), None) => (
            Limit::Fixed(threshold::in_units_of(&value, &dated.array)?),
            words(&value),
        ),
        (Some(Threshold::Percentile(rank)), _) => {
            let normal = options.base.of(array)?;
            let base = daily(normal.dated, index, rain)?;
            let ends = |own: &Dated| [0, own.axis.len() - 1].map(|step| own.axis.instants()[step]);
            let ([first, last], [from, to]) = (ends(dated), ends(&base));
            if first <= to && from <= last && (first < from - DAY || last > to + DAY) {
                log::warn!(
                    "the percentiles are not bootstrapped, so years outside the base period pass them a little more often than those within"
                );
            }
            let each = threshold::percentiles(
                dated,
                &base,
                rank,
                options.window.unwrap_or(5),
                &options.engine,
            )?;
            (
                Limit::Each(Box::new(each)),
                format!("percentile {rank} of {}", normal.years),
            )
        }
    })
}

/// The start and the end of each year or season from the first step's to the last's.
fn years(dated: &Dated) -> Result<Vec<[i64; 2]>> {
    if dated.axis.is_climatology() {
        bail!(
            Unsupported,
            "`{}` is a climatology, which has no extremes of single years",
            dated.array.name()
        );
    }
    let season = Interval::Year
        .seasons(&dated.axis)?
        .pop()
        .unwrap_or(Season::ANNUAL);
    if !is_a_run(season) {
        bail!(
            Unsupported,
            "an index needs consecutive months, which {season} are not"
        );
    }
    let months = dated.axis.month_numbers();
    let years = season.year_of(months[0])..=season.year_of(months[months.len() - 1]);
    Ok(years
        .map(|year| season_span(season, year, dated.axis.calendar()))
        .collect())
}

/// Fails if every year lacks too many days.
fn note_absent_days(days: &Days, years: &[Range<usize>], options: &ExtremeOptions) -> Result<()> {
    let before = |day: usize| days.places.partition_point(|&place| place < day);
    let absent = |year: &Range<usize>| year.len() - (before(year.end) - before(year.start));
    let lost = years
        .iter()
        .filter(|year| absent(year) > options.allowed_gaps(year.len()))
        .count();
    let allowed = options.allowed_gaps(years[0].len());
    if lost == years.len() {
        bail!(
            EmptySelection,
            "every year lacks more than {allowed} days; select whole years, or a season"
        );
    }
    if lost > 0 {
        log::warn!(
            "{lost} of {} years lack more than {allowed} days, and are missing",
            years.len()
        );
    }
    if let thin @ 1.. = years.iter().filter(|year| absent(year) > 0).count() - lost {
        log::warn!("{thin} years lack up to {allowed} days, and rest on the others");
    }
    Ok(())
}

fn labelled(
    result: Dated,
    array: &DataArray,
    index: ExtremeIndex,
    threshold: &str,
    options: &ExtremeOptions,
) -> DataArray {
    use ExtremeIndex::*;

    let own = array.attrs().text("units").unwrap_or_default();
    let (long_name, units, method) = match index {
        DaysAbove => (
            format!("{}, days above {threshold}", label(array)),
            "days",
            "sum",
        ),
        DaysBelow => (
            format!("{}, days below {threshold}", label(array)),
            "days",
            "sum",
        ),
        Rx1day => ("Most precipitation in one day".to_owned(), "mm", "maximum"),
        Rx5day => (
            "Most precipitation in five days".to_owned(),
            "mm",
            "maximum",
        ),
        Prcptot => (
            format!("Precipitation on days with at least {threshold}"),
            "mm",
            "sum",
        ),
        Sdii => (
            format!("Mean precipitation of days with at least {threshold}"),
            "mm day-1",
            "mean",
        ),
        Cdd => (
            format!("Longest spell of days under {threshold}"),
            "days",
            "maximum",
        ),
        Cwd => (
            format!("Longest spell of days with at least {threshold}"),
            "days",
            "maximum",
        ),
        Txx => (
            "Highest daily maximum temperature".to_owned(),
            own,
            "maximum",
        ),
        Tnn => (
            "Lowest daily minimum temperature".to_owned(),
            own,
            "minimum",
        ),
        Wsdi => (
            format!("Days in warm spells above {threshold}"),
            "days",
            "sum",
        ),
        Csdi => (
            format!("Days in cold spells below {threshold}"),
            "days",
            "sum",
        ),
    };
    let long_name = match index {
        DaysAbove | DaysBelow => long_name,
        _ => format!("{long_name} ({index})"),
    };
    let name = index.to_string().to_lowercase().replace('-', "_");
    let mut yearly = derived(result.array, &name, &long_name, Some(units))
        .with_attr("cell_methods", format!("{}: {method}", result.axis.name()));
    if let (Txx | Tnn, Some(kind)) = (index, array.attrs().text("units_metadata")) {
        yearly.attrs_mut().set("units_metadata", kind);
    }
    let is_season = result.axis.durations()[0] < 360.0;
    let spells = match (index, options.spells_of(index)) {
        (Cdd | Cwd | Wsdi | Csdi, _) if is_season => "; spells end with the season",
        (Cdd | Cwd | Wsdi | Csdi, Spells::Cut) => "; spells end with the year",
        (Cdd | Cwd, Spells::Span) => {
            "; a spell over New Year counts whole in the year in which it ends"
        }
        (Wsdi | Csdi, Spells::Span) => "; spells go on over New Year",
        _ => "",
    };
    if options.spells.is_none() && !spells.is_empty() {
        log::warn!("{}", &spells[2..]);
    }
    record(&mut yearly, &format!("{index} of {}{spells}", array.name()));
    yearly
}
