//! Where the positions of a dimension lie on an even axis.

use cd_array::{Coordinate, DType, DataArray, Result, bail};
use cd_cf::internal::DAY;
use cd_cf::{Axes, Cadence, Season, TimeAxis, TimeUnits};

use crate::period::Spacing;

/// An axis with more than this many places for each step that is there is taken for damaged.
const SPARSEST: usize = 100;

/// An even, ascending axis, some of whose places may be empty.
#[derive(Clone, Debug)]
pub(crate) struct Steps {
    pub(crate) dim: String,
    pub(crate) spacing: Spacing,
    /// The place of each position of the dimension. The least is 0.
    pub(crate) places: Vec<usize>,
    /// The number of places.
    pub(crate) len: usize,
    /// Whether each position is its own place.
    in_place: bool,
    /// Whether these are longitudes that go round the globe, or a climatology of the whole year.
    pub(crate) cyclic: bool,
}

impl Steps {
    pub(crate) fn plain(dim: &str, len: usize) -> Self {
        Self::new(dim, Spacing::Unlabelled, (0..len).collect())
    }

    pub(crate) fn new(dim: &str, spacing: Spacing, places: Vec<usize>) -> Self {
        Self {
            dim: dim.to_owned(),
            spacing,
            len: places.iter().max().map_or(0, |last| last + 1),
            in_place: places.iter().copied().eq(0..places.len()),
            places,
            cyclic: false,
        }
    }

    /// The steps of `array` along the dimension or coordinate `along`. By default that is time,
    /// or else the only dimension.
    pub(crate) fn of(array: &DataArray, along: Option<&str>) -> Result<Self> {
        if array.dtype() == DType::Text {
            bail!(Unsupported, "`{}` holds text, not numbers", array.name());
        }
        let (dim, coord) = find(array, along)?;
        let count = array.size(&dim).unwrap_or(0);
        if count < 2 {
            bail!(
                TooShort,
                "a series is needed, but `{dim}` has a length of {count}"
            );
        }
        let Some((name, coord)) = coord else {
            return Ok(Self::plain(&dim, count));
        };
        let steps = match coord.attrs().text("units") {
            Some(units) if TimeUnits::is_date(units) => {
                Self::of_dates(&dim, &TimeAxis::from_coordinate(&name, coord)?)?
            }
            _ => Self::of_numbers(&dim, coord, Axes::of(array).longitude() == Some(&name))?,
        };
        if steps.len / SPARSEST > count {
            bail!(
                Limit,
                "nearly all steps of `{dim}` are absent; select the part that has data"
            );
        }
        if steps.len > count {
            log::warn!(
                "{} absent steps of `{dim}` keep their place as gaps",
                steps.len - count
            );
        }
        Ok(steps)
    }

    fn of_dates(dim: &str, axis: &TimeAxis) -> Result<Self> {
        let (stamps, days_per_year) = stamps_and_year(axis);
        let mut instants = stamps.clone();
        instants.sort_unstable();
        if let Some(pair) = instants.windows(2).find(|pair| pair[0] == pair[1]) {
            bail!(
                Overlap,
                "`{}` holds {} twice",
                axis.name(),
                axis.calendar().date(pair[0])
            );
        }
        let (sorted, last) = (axis.with_instants(instants.clone()), instants.len() - 1);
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
        let broken = places[last] as usize > last && years < 1.0;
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
            years,
            days_per_year,
        };
        let mut steps = Self::new(dim, spacing, stamps.iter().map(place).collect());
        steps.cyclic = axis.is_climatology() && (steps.len as f64 - years.recip()).abs() < 0.5;
        Ok(steps)
    }

    fn of_numbers(dim: &str, coord: &Coordinate, longitude: bool) -> Result<Self> {
        let mut values = coord.to_vec::<f64>()?;
        if longitude {
            values = along_the_arc(&values);
        }
        let mut sorted = values.clone();
        sorted.sort_by(f64::total_cmp);
        let mut widths: Vec<f64> = sorted.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let mut ordered = widths.clone();
        ordered.sort_by(f64::total_cmp);
        let usual = ordered[(ordered.len() - 1) / 2];
        widths
            .iter_mut()
            .for_each(|width| *width = (*width / usual).round());
        let (first, end) = (sorted[0], sorted[sorted.len() - 1]);
        let step = (end - first) / widths.iter().sum::<f64>();
        // Gaussian latitudes are even to about a hundredth of a step.
        let rounding = match coord.dtype() {
            DType::F32 => f64::from(f32::EPSILON) * first.abs().max(end.abs()) / step,
            _ => 0.0,
        };
        let exact = || values.iter().map(|value| (value - first) / step);
        let fits =
            |place: f64| place < 1e15 && (place - place.round()).abs() <= 0.02 + rounding.min(0.2);
        if !(widths.iter().all(|&width| width >= 1.0) && exact().all(fits)) {
            bail!(
                Unsupported,
                "the steps of `{dim}` are uneven, from {} to {}; interpolate to even ones first",
                ordered[0] as f32,
                ordered[ordered.len() - 1] as f32
            );
        }
        let units = match coord
            .attrs()
            .text("units")
            .filter(|units| !matches!(*units, "" | "1"))
        {
            Some(units) if longitude || units.starts_with("degree") && units.contains("north") => {
                Some("degree")
            }
            None if longitude => Some("degree"),
            units => units,
        };
        let spacing = Spacing::Coordinate {
            step,
            units: units.map(str::to_owned),
        };
        let mut steps = Self::new(
            dim,
            spacing,
            exact().map(|place| place.round() as usize).collect(),
        );
        steps.cyclic = longitude && (steps.len as f64 - 360.0 / step).abs() < 0.1;
        Ok(steps)
    }

    /// Puts `values`, one for each position, in their places in `series`. The rest are gaps.
    pub(crate) fn spread(&self, values: &[f64], series: &mut Vec<f64>) {
        series.clear();
        if self.in_place {
            return series.extend_from_slice(values);
        }
        series.resize(self.len, f64::NAN);
        for (&place, &value) in self.places.iter().zip(values) {
            series[place] = value;
        }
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

/// The dimension that is meant, and the coordinate that measures it, with its name.
fn find<'a>(
    array: &'a DataArray,
    along: Option<&str>,
) -> Result<(String, Option<(String, &'a Coordinate)>)> {
    let axes = Axes::of(array);
    let name = match (along, axes.time(), array.dims()) {
        (Some(name), ..) if array.has_dim(name) || array.coord(name).is_some() => name,
        (Some(name), ..) => {
            let role = match name {
                "time" => axes.time(),
                "lon" | "longitude" => axes.longitude(),
                "lat" | "latitude" => axes.latitude(),
                "level" => axes.vertical(),
                _ => None,
            };
            role.unwrap_or(name)
        }
        (None, Some(time), _) => time,
        (None, None, [only]) => only,
        _ if array.has_dim("time") => "time",
        _ => bail!(
            MissingAxis,
            "`{}` has no time axis: its dimensions are {}; name the one to work along",
            array.name(),
            array.sizes()
        ),
    };
    let dim = match array.coord(name).map(|coord| coord.dims()) {
        Some([dim]) => dim.as_str(),
        Some([]) => bail!(
            TooShort,
            "a series is needed, but `{name}` has only one value"
        ),
        Some(_) => bail!(
            Unsupported,
            "`{name}` runs along several dimensions; name one of them"
        ),
        None => array.require_axis(name).map(|_| name)?,
    };
    // Dates may label a dimension of another name, such as `time_counter`.
    let measures = |name: &&str| {
        array
            .coord(name)
            .is_some_and(|coord| coord.dims() == [dim] && coord.dtype() != DType::Text)
    };
    let label = [Some(name), axes.time()]
        .into_iter()
        .flatten()
        .find(measures);
    Ok((
        dim.to_owned(),
        label.and_then(|name| Some((name.to_owned(), array.coord(name)?))),
    ))
}

/// Longitudes as degrees east of the end of their widest gap, so that no seam cuts them.
fn along_the_arc(lons: &[f64]) -> Vec<f64> {
    let mut circle: Vec<f64> = lons.iter().map(|lon| lon.rem_euclid(360.0)).collect();
    let east = circle.clone();
    circle.sort_by(f64::total_cmp);
    let before =
        |i: usize| (circle[i] - circle[(i + circle.len() - 1) % circle.len()]).rem_euclid(360.0);
    let widest = (0..circle.len()).max_by(|&a, &b| before(a).total_cmp(&before(b)));
    let widest = widest.unwrap_or(0);
    let own = (0..lons.len())
        .min_by(|&a, &b| lons[a].total_cmp(&lons[b]))
        .unwrap_or(0);
    // A whole circle starts where the file's does.
    let west = match before(widest) < 1.5 * 360.0 / lons.len() as f64 {
        true if before(circle.partition_point(|&lon| lon < east[own])) > 0.9 * before(widest) => {
            east[own]
        }
        _ => circle[widest],
    };
    east.iter()
        .map(|lon| (lon - west).rem_euclid(360.0))
        .collect()
}
