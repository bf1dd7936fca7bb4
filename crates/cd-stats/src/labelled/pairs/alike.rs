//! Bringing two fields to the same levels and the same months of the year.

use cd_array::{DataArray, Result, bail};
use cd_cf::internal::{DAY, LevelChoice, VerticalAxis, month_of_year};
use cd_cf::{Axes, Cadence, Cf, Season, Selection, TimeAxis};

use super::super::group_mean::{Gaps, group_mean};
use super::super::one_level;
use super::super::periods::own_cadence;
use super::PairOptions;
use crate::{ClimatologyOptions, Statistics};

/// `array` on the levels that a diagnostic takes, and `reference` on the same, whatever their order and units.
pub(super) fn on_the_same_levels(
    array: &DataArray,
    reference: &DataArray,
) -> Result<[DataArray; 2]> {
    let (array, reference) = (
        one_level::prepare(array)?,
        one_level::keeping_levels(reference)?,
    );
    let vertical = |own: &DataArray| {
        let name = Axes::of(own).vertical()?.to_owned();
        let coord = own.coord(&name)?.clone();
        Some((
            DataArray::from_variable(&name, coord.variable().clone()),
            coord,
        ))
    };
    let both =
        vertical(&array)
            .zip(vertical(&reference))
            .and_then(|((own, coord), (theirs, _))| {
                let converted = match (own.attrs().text("units"), theirs.attrs().text("units")) {
                    (Some(units), Some(other)) if units != other => {
                        theirs.convert_units(units).ok()?
                    }
                    _ => theirs,
                };
                Some((own, coord, converted))
            });
    let Some((own, coord, theirs)) = both else {
        return Ok([array, one_level::prepare(&reference)?]);
    };

    let (wanted, offered) = (own.to_vec::<f64>()?, theirs.to_vec::<f64>()?);
    let nearest = |level: &f64| {
        let distance = |at: &usize| (offered[*at] - level).abs();
        (0..offered.len())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(0)
    };
    let picks: Vec<usize> = wanted.iter().map(nearest).collect();
    let differs = |&(level, &at): &(&f64, &usize)| (offered[at] - level).abs() > 1e-5 * level.abs();
    let unmatched = wanted
        .iter()
        .zip(&picks)
        .find(differs)
        .map(|(level, &at)| (level, offered[at] as f32));
    let units = own.attrs().text("units").unwrap_or_default();
    let reference = match (
        VerticalAxis::of(&array),
        VerticalAxis::of(&reference),
        unmatched,
    ) {
        (None, levels, _)
            if levels
                .as_ref()
                .is_none_or(|levels| levels.choice() != LevelChoice::Each) =>
        {
            if let Some((level, other)) = unmatched {
                log::warn!(
                    "the levels differ: {} against the reference's {other} {units}",
                    *level as f32
                );
            }
            levels.map_or(Ok(reference.clone()), |levels| {
                reference.isel(levels.dim(), picks[0])
            })?
        }
        (Some(_), Some(_), Some((level, other))) => bail!(
            Mismatch,
            "the reference has no level at {level} {units}, and its nearest is {other}; compare one level at a time"
        ),
        (Some(ours), Some(levels), None) => reference
            .isel(levels.dim(), picks)?
            .without_coord(levels.name())
            .rename(levels.dim(), ours.dim())?
            .with_coord(ours.name(), coord)?,
        _ => one_level::prepare(&reference)?,
    };
    Ok([array, reference])
}

/// Two mean cycles, each missing wherever the other is, so that a cell which one has only in summer is
/// not set against the other's whole year. Anything else stays as it is.
pub(super) fn with_the_same_gaps(one: &DataArray, other: &DataArray) -> Result<[DataArray; 2]> {
    let months = |own: &DataArray| {
        let axis = TimeAxis::of(own).ok()?;
        let months: Vec<u8> = axis.dates().iter().map(|date| date.month()).collect();
        Some((axis.dim()?.to_owned(), months))
    };
    let masked = |own: &DataArray, by: &DataArray| match (months(own), months(by)) {
        (Some((dim, ours)), Some((from, theirs))) if ours == theirs => {
            let by = by.variable().rename_dim(&from, &dim)?;
            let valid = own
                .unread()
                .zip_with(&by, |value, other| value + 0.0 * other)?;
            Ok(own.with_variable(valid.with_metadata_of(own)))
        }
        _ => Result::<_>::Ok(own.clone()),
    };
    Ok([masked(one, other)?, masked(other, one)?])
}

/// The months of the year that went into the steps of an input.
struct Coverage {
    /// From 1, ascending.
    months: Vec<u8>,
    /// Whether a step mixes several, so that none can be left out.
    is_mixed: bool,
}

impl Coverage {
    fn of(axis: &TimeAxis) -> Self {
        let month = |instant: i64| axis.calendar().date(instant).month_number();

        let mut months: Vec<u8> = match (axis.climatology_months(), axis.spans()) {
            (months, _) if !months.is_empty() => months,
            (_, Some(spans)) if spans.iter().any(|[start, end]| end - start > 45 * DAY) => {
                // Two days' grace lets rounded bounds stay within their month.
                let covered = |[start, end]: &[i64; 2]| {
                    (month(start + 2 * DAY)..=month(end - 2 * DAY)).take(12)
                };
                spans.iter().flat_map(covered).map(month_of_year).collect()
            }
            _ if matches!(own_cadence(axis), Cadence::Months(2..)) => {
                let season = axis.season().unwrap_or(Season::ANNUAL);
                (0..axis.len()).flat_map(|_| season.months()).collect()
            }
            _ => axis
                .month_numbers()
                .into_iter()
                .map(month_of_year)
                .collect(),
        };
        let is_mixed = months.len() > axis.len();
        months.sort_unstable();
        months.dedup();
        Self { months, is_mixed }
    }
}

/// Each input over the same months of the year: as its mean annual cycle, so that a record which ends
/// within a year does not lean to a season, or as that cycle's mean where the other's steps mix months.
pub(super) fn on_the_same_months(
    both: [DataArray; 2],
    options: &PairOptions,
) -> Result<[DataArray; 2]> {
    let [Ok(one), Ok(other)] = both.each_ref().map(TimeAxis::of) else {
        return Ok(both);
    };
    let axes = [one, other];
    let covered = axes.each_ref().map(Coverage::of);
    let months: Vec<u8> = (1..=12)
        .filter(|month| covered.iter().all(|own| own.months.contains(month)))
        .collect();
    if months.is_empty() {
        bail!(Mismatch, "the inputs have no month of the year in common");
    }
    let shared = Season::from_months(&months)?;
    for ((array, axis), own) in both.iter().zip(&axes).zip(&covered) {
        let name = array.name();
        if axis.is_one_long_step() {
            log::warn!(
                "the one step of `{name}` spans years, and is set against the other input's {shared} mean"
            );
        } else if own.is_mixed && axis.len() > 1 && !matches!(axis.cadence(), Cadence::Months(12..))
        {
            bail!(
                Unsupported,
                "the steps of `{name}` are seasons, which cannot be matched month by month; select one, or give months"
            );
        } else if own.is_mixed && own.months != months {
            bail!(
                Mismatch,
                "the steps of `{name}` are {} means, but of those months the other input has only {shared}",
                Season::from_months(&own.months)?
            );
        }
    }

    let by_month = ClimatologyOptions::new()
        .time_weights(options.time_weights)
        .engine(options.engine.clone());
    let [one, other] = [0, 1].map(|side| {
        if covered[side].is_mixed {
            return Ok(both[side].clone());
        }
        let own = both[side].select(&Selection::new().season(shared))?;
        let cycle = match TimeAxis::of(&own)? {
            axis if axis.is_climatology() || axis.len() == 1 => own,
            _ => own.climatology(&by_month)?,
        };
        let axis = TimeAxis::of(&cycle)?;
        let Some(dim) = axis.dim().filter(|_| covered[1 - side].is_mixed) else {
            return Ok(cycle);
        };
        let all = std::iter::once(0..axis.len()).collect();
        let mean = group_mean(
            &cycle,
            dim,
            all,
            options.time_weights.of(&axis),
            Gaps::Spoil,
        )?;
        cd_cf::internal::collapsed_in_time(&cycle, mean.isel(dim, 0)?)
    });
    Ok([one?, other?])
}
