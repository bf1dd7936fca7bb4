//! The place and time of an array, in words.

use cd_array::{Coordinate, DataArray, Variable};

use crate::collapse::{REDUCED_RANGE, REDUCED_SEASON, span};
use crate::grid::meridian;
use crate::time::{DAY, month_of_year};
use crate::{Axes, DateTime, Grid, GridKind, Season, TimeAxis, hint};

/// On a saved variable: the surface or polygon outside which it was masked.
pub(crate) const MASKED_TO: &str = "masked_to";

/// The region, level and period of `array`, such as `30°N–60°N, 10°W–40°E, 925 hPa, DJF 1983–1992`.
///
/// What the array has no coordinate for is left out, and a whole globe reads `global`.
pub fn describe_selection(array: &DataArray) -> String {
    let axes = Axes::of(array);
    let coord = |name: Option<&str>| array.coord(name?);
    let mut parts = region(array, &axes);
    parts.extend(
        array
            .hints()
            .text(hint::SURFACE)
            .or(array.attrs().text(MASKED_TO))
            .map(|surface| format!("{surface} only")),
    );
    if let Some((name, coord)) = axes.vertical().zip(coord(axes.vertical())) {
        parts.push(levels(name, coord, &centres(coord)));
    }
    parts.extend(array.hints().text(hint::CHOSEN).map(str::to_owned));
    let reduced = coord(axes.time()).and_then(|time| time.hints().text(hint::PERIOD));
    parts.extend(reduced.map(str::to_owned).or_else(|| {
        let axis = TimeAxis::of(array).ok()?;
        let saved = coord(axes.time())?.attrs().text(REDUCED_SEASON);
        let seasonal = saved.and_then(|season| seasons(&axis, season.parse().ok()?));
        seasonal.or_else(|| Some(period(&axis)))
    }));
    parts.retain(|part| !part.is_empty());
    parts.join(", ")
}

/// A coordinate's values, or the outermost ones that it was reduced from.
fn centres(coord: &Coordinate) -> Vec<f64> {
    if let Some(extent) = coord.hints().get(hint::EXTENT) {
        return extent.numbers();
    }
    let own: Vec<f64> = coord.to_vec().unwrap_or_default();
    let saved = coord.attrs().get(REDUCED_RANGE).map(|ends| ends.numbers());
    // Another tool may have changed the coordinate and kept its attributes.
    match (&own[..], saved.as_deref()) {
        (&[middle], Some(&[low, high])) if low.midpoint(high) == middle => vec![low, high],
        _ => own,
    }
}

fn region(array: &DataArray, axes: &Axes) -> Vec<String> {
    let Ok(grid) = Grid::of(array) else {
        return Vec::new();
    };
    let own = |name: Option<&str>| array.coord(name?);
    let (lat, lon) = (own(axes.latitude()), own(axes.longitude()));
    let boxed = array
        .hints()
        .get(hint::EXTENT)
        .map(|extent| extent.numbers());
    let (lats, arc) = match (boxed.as_deref(), grid.kind()) {
        (Some(&[south, north, west, east]), _) => {
            (vec![south, north], reduced_arc(west, east, None))
        }
        (_, GridKind::Rectilinear) => {
            let arc = lon.and_then(|lon| match centres(lon)[..] {
                [west, east] if lon.dims().is_empty() => reduced_arc(west, east, lon.bounds()),
                ref lons => meridian::arc(lons),
            });
            (lat.map(centres).unwrap_or_default(), arc)
        }
        _ => grid
            .centres()
            .map_or((Vec::new(), None), |at| (at.lat, meridian::arc(&at.lon))),
    };
    let edges = lat
        .filter(|lat| lat.dims().len() < 2)
        .and_then(|lat| lat.bounds()?.to_vec().ok());
    let [south, north] = span(&edges.unwrap_or_else(|| lats.clone()));
    if arc.is_none() && south <= -89.0 && north >= 89.0 {
        return vec!["global".to_owned()];
    }
    let lats = Some(span(&lats)).filter(|[south, _]| south.is_finite());
    [
        lats.map(|ends| range(ends, latitude)),
        arc.map(|ends| range(ends, longitude)),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn reduced_arc(west: f64, east: f64, bounds: Option<&Variable>) -> Option<[f64; 2]> {
    let [low, high] = bounds
        .and_then(|b| b.to_vec().ok())
        .map_or([west, east], |ends| span(&ends));
    (high - low < 358.0).then_some([west, east])
}

fn range([first, last]: [f64; 2], text: impl Fn(f64) -> String) -> String {
    if text(first) == text(last) {
        text(first)
    } else {
        format!("{}–{}", text(first), text(last))
    }
}

/// A number without the digits that `f32` and conversions add.
pub(crate) fn tidy(value: f64) -> String {
    format!("{value:.5e}")
        .parse::<f64>()
        .map_or(value, |short| short + 0.0)
        .to_string()
}

fn degrees(value: f64, hemispheres: [char; 2]) -> String {
    match (value * 100.0).round() / 100.0 {
        0.0 => "0°".to_owned(),
        180.0 | -180.0 => "180°".to_owned(),
        rounded => format!(
            "{}°{}",
            rounded.abs(),
            hemispheres[usize::from(rounded < 0.0)]
        ),
    }
}

fn latitude(value: f64) -> String {
    degrees(value, ['N', 'S'])
}

fn longitude(value: f64) -> String {
    degrees(meridian::eastward(0.0, value), ['E', 'W'])
}

pub(crate) fn levels(name: &str, coord: &Variable, values: &[f64]) -> String {
    let ends = span(values);
    match coord.attrs().text("units") {
        _ if ends[0].is_nan() => String::new(),
        Some("Pa") => format!("{} hPa", range(ends, |level| tidy(level / 100.0))),
        Some("millibar" | "millibars" | "mbar") => format!("{} hPa", range(ends, tidy)),
        None | Some("1" | "level" | "layer") => format!("{name} {}", range(ends, tidy)),
        Some(units) => format!("{} {units}", range(ends, tidy)),
    }
}

pub(crate) fn period(axis: &TimeAxis) -> String {
    if let Some(years) = axis.climatology_extent() {
        let months = Season::from_months(&axis.climatology_months());
        let months = months.ok().filter(|season| season.months().count() < 12);
        let months = months
            .map(|season| format!("{season} "))
            .unwrap_or_default();
        return format!(
            "{months}climatology of {}–{}",
            years.start().year(),
            years.end().year()
        );
    }
    let Some(extent) = axis.extent() else {
        return String::new();
    };
    let (first, last) = (*extent.start(), *extent.end());
    let season = season(axis).unwrap_or(Season::ANNUAL);
    let years = match axis.spans() {
        Some(&[[start, end]]) if axis.is_one_long_step() => [start, end - 1]
            .map(|instant| axis.calendar().date(instant).year().into())
            .to_vec(),
        _ => axis.years(),
    };
    let [start, end] = [years.iter().min(), years.iter().max()].map(|year| *year.unwrap_or(&0));
    let years = match (start, end) {
        _ if first == last && axis.durations()[0] < 32.0 => return one_step(axis, first),
        (0, 0) => "climatology".to_owned(),
        _ if start == end => start.to_string(),
        _ => format!("{start}–{end}"),
    };
    if season == Season::ANNUAL {
        years
    } else {
        format!("{season} {years}")
    }
}

/// The season to which the steps are confined, or which each of them spans.
pub(crate) fn season(axis: &TimeAxis) -> Option<Season> {
    let spanned = |&[start, end]: &[i64; 2]| {
        // Two days' grace lets rounded bounds stay within their month.
        let [first, last] = [start + 2 * DAY, end - 2 * DAY]
            .map(|instant| axis.calendar().date(instant).month_number());
        let months = (first..=last).map(month_of_year);
        (1..11)
            .contains(&(last - first))
            .then(|| Season::from_months(&months.collect::<Vec<_>>()).ok())?
    };
    axis.season().or_else(|| {
        let spans = axis.spans().filter(|spans| spans.len() > 1)?;
        let mut each = spans.iter().map(spanned);
        let first = each.next()??;
        each.all(|other| other == Some(first)).then_some(first)
    })
}

/// The years of `season` within the bounds of a single step.
fn seasons(axis: &TimeAxis, season: Season) -> Option<String> {
    let &[[start, end]] = axis.spans()? else {
        return None;
    };
    let date = |instant: i64| axis.calendar().date(instant);
    // A bound is the end of a step, or the stamp of one that had no bounds.
    let end = end - i64::from(season.contains(date(end - 1).month()));
    let years = [start, end].map(|instant| season.year_of(date(instant).month_number()) as f64);
    Some(format!(
        "{season} {}",
        range(years, |year| year.to_string())
    ))
}

/// The date of a single step, or its month where it spans one or stands for a climatology's.
fn one_step(axis: &TimeAxis, date: DateTime) -> String {
    let month = Season::from_months(&[date.month()]).unwrap_or(Season::ANNUAL);
    match (date.year(), axis.spans().map(|_| axis.durations()[0])) {
        (0, _) => format!("{month} climatology"),
        (year, Some(27.0..)) => format!("{month} {year}"),
        (_, Some(1.0..)) => date.with_millisecond_of_day(0).to_string(),
        _ => date.to_string(),
    }
}
