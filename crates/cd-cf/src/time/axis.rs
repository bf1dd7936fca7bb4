//! The dates of an array's steps.

use cd_array::{Attributes, Coordinate, DataArray, Result, Values, Variable, bail};

use super::cadence::{self, Cadence};
use super::{Calendar, DAY, DateTime, Season, TimeUnits};
use crate::{Axes, hint};

/// The decoded time coordinate of an array.
///
/// A step with sound bounds is dated at their midpoint, so a January mean that is stamped
/// 1 February is January's. Bounds are sound if they have a length and hold their stamp.
///
/// ```
/// use cd_array::{DataArray, Variable};
/// use cd_cf::{Cadence, TimeAxis};
///
/// let time = Variable::new(["time"], vec![15.0, 45.0])?.with_attr("units", "days since 2000");
/// let array = DataArray::new("x", ["time"], vec![1.0, 2.0])?.with_coord("time", time)?;
/// let axis = TimeAxis::of(&array)?;
/// assert_eq!(axis.cadence(), Cadence::Months(1));
/// assert_eq!(axis.durations(), [31.0, 29.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TimeAxis {
    name: String,
    dim: Option<String>,
    units: TimeUnits,
    instants: Vec<i64>,
    /// Both ends are the step's own instant where its bounds are not sound.
    spans: Option<Vec<[i64; 2]>>,
    /// The first and the last moment that went into each step of a climatology.
    climatology: Option<Vec<[i64; 2]>>,
    vertex_dim: String,
    attrs: Attributes,
    hints: Attributes,
}

impl TimeAxis {
    /// Decodes the time coordinate of `array`. Fails if there is none, or it holds no dates.
    pub fn of(array: &DataArray) -> Result<Self> {
        let axes = Axes::of(array);
        let Some(name) = axes.time() else {
            bail!(
                MissingAxis,
                "`{}` has no time axis: its dimensions are {}, and none has units such as \
                 `days since 1850-01-01`",
                array.name(),
                array.sizes()
            );
        };
        Self::from_coordinate(name, array.require_coord(name)?)
    }

    /// Decodes a coordinate with at most one dimension.
    pub fn from_coordinate(name: &str, coord: &Coordinate) -> Result<Self> {
        let attrs = coord.attrs();
        let units = attrs.text("units").unwrap_or("none");
        if !TimeUnits::is_date(units) || coord.dims().len() > 1 {
            bail!(
                MissingAxis,
                "dates are needed, but the time axis `{name}` has the units `{units}`, not ones \
                 such as `days since 1850-01-01`"
            );
        }
        if attrs.get("month_lengths").is_some() {
            bail!(
                Unsupported,
                "`{name}` defines its own calendar through `month_lengths`"
            );
        }
        let named = attrs.text("calendar").or(attrs.text("calendar_type"));
        let calendar = named.map_or(Ok(Calendar::Standard), str::parse)?;
        let mut units = TimeUnits::parse(units, calendar)?;
        // Other readers refuse year 0 in the standard calendar. This one gives it the same days.
        let in_year_zero = |&stamp: &f64| units.date(stamp).is_ok_and(|date| date.year() == 0);
        if calendar == Calendar::Standard
            && in_year_zero(&0.0)
            && coord.to_vec::<f64>()?.iter().all(in_year_zero)
        {
            units = TimeUnits::parse(&units.to_string(), Calendar::ProlepticGregorian)?;
        }
        let stamps = coord
            .to_vec::<f64>()?
            .into_iter()
            .map(|x| units.instant(x, coord.dtype()));
        let mut axis = Self {
            name: name.to_owned(),
            dim: coord.dims().first().cloned(),
            units,
            instants: stamps
                .collect::<Result<_>>()
                .map_err(|error| error.context(name))?,
            spans: None,
            climatology: None,
            vertex_dim: "bnds".to_owned(),
            attrs: attrs.clone(),
            hints: coord.hints().clone(),
        };
        if let Some(bounds) = coord
            .bounds()
            .filter(|bounds| bounds.shape().last() == Some(&2))
        {
            axis.adopt(bounds)?;
        }
        Ok(axis)
    }

    fn adopt(&mut self, bounds: &Variable) -> Result<()> {
        let own = bounds
            .attrs()
            .text("units")
            .map(|text| TimeUnits::parse(text, self.calendar()));
        let units = own.and_then(Result::ok).unwrap_or(self.units);
        if self.hints.get(hint::CLIMATOLOGY).is_some() {
            let ends = bounds
                .to_vec::<f64>()?
                .into_iter()
                .map(|end| units.instant(end, bounds.dtype()));
            self.climatology = ends
                .collect::<Result<Vec<i64>>>()
                .ok()
                .map(|ends| ends.as_chunks().0.to_vec());
            return Ok(());
        }
        let sound = |pair: &[f64], stamp: i64| {
            let [a, b] = [0, 1].map(|end| units.instant(pair[end], bounds.dtype()).ok());
            let (start, end) = (a?.min(b?), a?.max(b?));
            (start < end && (start - 1000..=end + 1000).contains(&stamp)).then_some([start, end])
        };
        let pairs = bounds.to_vec::<f64>()?;
        let spans = pairs.chunks(2).zip(&self.instants);
        let spans: Vec<[i64; 2]> = spans
            .map(|(pair, &t)| sound(pair, t).unwrap_or([t, t]))
            .collect();
        let middles: Vec<i64> = spans
            .iter()
            .map(|&[start, end]| start.midpoint(end))
            .collect();
        let keeps_order = |i: usize| {
            middles[i].cmp(&middles[i - 1]) == self.instants[i].cmp(&self.instants[i - 1])
        };
        if spans.iter().any(|[start, end]| start < end) && (1..spans.len()).all(keeps_order) {
            self.instants = middles;
            self.spans = Some(spans);
            self.vertex_dim = bounds.dims()[bounds.dims().len() - 1].clone();
        }
        Ok(())
    }

    /// The name of the coordinate.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The dimension along which time runs, unless the coordinate is a scalar.
    pub fn dim(&self) -> Option<&str> {
        self.dim.as_deref()
    }

    /// The units and their epoch.
    pub fn units(&self) -> TimeUnits {
        self.units
    }

    /// The calendar.
    pub fn calendar(&self) -> Calendar {
        self.units.calendar()
    }

    /// The number of steps.
    pub fn len(&self) -> usize {
        self.instants.len()
    }

    /// Whether there are no steps.
    pub fn is_empty(&self) -> bool {
        self.instants.is_empty()
    }

    /// The [instant](Calendar::instant) of each step.
    pub fn instants(&self) -> &[i64] {
        &self.instants
    }

    /// The instants at which each step starts and ends, if the axis has bounds.
    /// They are equal for a step whose bounds are not sound.
    pub fn spans(&self) -> Option<&[[i64; 2]]> {
        self.spans.as_deref()
    }

    /// The date of each step.
    pub fn dates(&self) -> Vec<DateTime> {
        self.instants
            .iter()
            .map(|&instant| self.calendar().date(instant))
            .collect()
    }

    /// The earliest and the latest date.
    pub fn extent(&self) -> Option<std::ops::RangeInclusive<DateTime>> {
        let (first, last) = (self.instants.iter().min()?, self.instants.iter().max()?);
        Some(self.calendar().date(*first)..=self.calendar().date(*last))
    }

    /// The time from the first step to each, in the calendar's own years.
    pub fn elapsed_years(&self) -> Vec<f64> {
        let year = self.calendar().days_per_year() * DAY as f64;
        self.instants
            .iter()
            .map(|t| (t - self.instants[0]) as f64 / year)
            .collect()
    }

    /// The spacing of the steps, if they ascend.
    pub fn cadence(&self) -> Cadence {
        cadence::count(&self.instants, self.calendar()).map_or(Cadence::Irregular, |c| c.cadence)
    }

    /// Each step's place on a regular axis of the [`cadence`](Self::cadence), the first being 0.
    /// Absent steps show as jumps. `None` if the axis is irregular.
    pub fn places(&self) -> Option<Vec<i64>> {
        let counted = cadence::count(&self.instants, self.calendar())?;
        let step = if let Cadence::Months(step) = counted.cadence {
            step
        } else {
            1
        };
        Some(
            counted
                .counts
                .iter()
                .map(|count| (count - counted.counts[0]) / step)
                .collect(),
        )
    }

    /// The [month number](DateTime::month_number) of each step.
    ///
    /// Monthly steps each get a month of their own, even where stamps that are a twelfth of a
    /// year apart fall on 1 and 31 January.
    pub fn month_numbers(&self) -> Vec<i64> {
        match cadence::count(&self.instants, self.calendar()) {
            Some(counted) if counted.cadence == Cadence::Months(1) => counted.counts,
            _ => self
                .dates()
                .into_iter()
                .map(DateTime::month_number)
                .collect(),
        }
    }

    /// The year to which each step belongs. A [season](Self::season) over New Year belongs to the
    /// year it ends in, and so does a step of two to twelve months.
    pub fn years(&self) -> Vec<i64> {
        let season = self.season().unwrap_or(Season::ANNUAL);
        let each = self.month_numbers().into_iter().enumerate();
        each.map(
            |(step, month)| match self.spans().map(|spans| spans[step]) {
                // Bounds that lie halfway between monthly stamps end in the middle of a January.
                Some([start, end]) if (45 * DAY..=367 * DAY).contains(&(end - start)) => season
                    .year_of(month)
                    .max(self.calendar().date(end - 20 * DAY).year().into()),
                _ => season.year_of(month),
            },
        )
        .collect()
    }

    /// Whether the one step spans more than a year. Its bounds then do not tell which months went into it.
    pub fn is_one_long_step(&self) -> bool {
        matches!(self.spans(), Some(&[[start, end]]) if end - start > 367 * DAY)
    }

    /// The weight of each step in a time mean: its length in days by its bounds, else the length
    /// of its month for monthly data, else the same for all.
    pub fn durations(&self) -> Vec<f64> {
        let lengths: Vec<i64> = match self.spans() {
            Some(spans) => spans.iter().map(|[start, end]| end - start).collect(),
            None => vec![0; self.len()],
        };
        let usual = lengths
            .iter()
            .copied()
            .find(|&length| length > 0)
            .unwrap_or(DAY);
        let monthly = lengths.contains(&0) && self.is_monthly();
        let months = monthly.then(|| self.month_numbers());
        let start = |month| self.calendar().month_start(month);
        let length = |step: usize| match (lengths[step], &months) {
            (0, Some(months)) => start(months[step] + 1) - start(months[step]),
            (0, None) => usual,
            (length, _) => length,
        };
        (0..self.len())
            .map(|step| length(step) as f64 / DAY as f64)
            .collect()
    }

    /// Whether each step is one month's, in whatever order and however thinned by a season.
    pub(crate) fn is_monthly(&self) -> bool {
        let mut sorted = self.instants.clone();
        sorted.sort_unstable();
        self.hints.get(hint::MONTHLY).is_some()
            || self.with_instants(sorted).cadence() == Cadence::Months(1)
    }

    /// The axis with each monthly stamp that has wandered out of its month moved to that month's edge.
    pub(crate) fn steadied(mut self) -> Self {
        let calendar = self.calendar();
        let within = |(&instant, month): (&i64, i64)| match [month, month + 1]
            .map(|m| calendar.month_start(m))
        {
            [_, end] if instant >= end => end - DAY,
            [start, _] => instant.max(start),
        };
        let steady: Vec<i64> = self
            .instants
            .iter()
            .zip(self.month_numbers())
            .map(within)
            .collect();
        if steady != self.instants && self.spans.is_none() {
            log::warn!(
                "monthly stamps of `{}` that fall just outside their month are moved into it",
                self.name
            );
            self.instants = steady;
        }
        self
    }

    /// The season to which the steps are confined, if any.
    ///
    /// That is the one that was selected, or else, for monthly or finer data, the months that
    /// occur, if the others are absent year after year.
    pub fn season(&self) -> Option<Season> {
        let months: Vec<u8> = self
            .month_numbers()
            .iter()
            .map(|n| n.rem_euclid(12) as u8 + 1)
            .collect();
        let selected = self
            .hints
            .text(hint::SEASON)
            .and_then(|text| text.parse::<Season>().ok());
        if let Some(season) = selected.filter(|season| months.iter().all(|&m| season.contains(m))) {
            return Some(season);
        }
        let extent = self.extent()?;
        let repeats = extent.end().month_number() - extent.start().month_number() >= 12;
        let fine = match self.cadence() {
            Cadence::Months(step) => step == 1,
            Cadence::Fixed(step) => step < 28 * DAY,
            Cadence::Irregular => false,
        };
        let occurring: Vec<u8> = (1..=12).filter(|month| months.contains(month)).collect();
        Season::from_months(&occurring)
            .ok()
            .filter(|_| repeats && fine && occurring.len() < 12)
    }

    /// An axis with this one's name and units, and steps at these `instants`, without bounds.
    #[must_use]
    pub fn with_instants(&self, instants: Vec<i64>) -> Self {
        let dim = Some(self.dim.clone().unwrap_or_else(|| self.name.clone()));
        Self {
            dim,
            instants,
            spans: None,
            climatology: None,
            ..self.clone()
        }
    }

    /// An axis with this one's name and units, and steps that start and end at these instants.
    #[must_use]
    pub fn with_spans(&self, spans: Vec<[i64; 2]>) -> Self {
        let middles = spans
            .iter()
            .map(|&[start, end]| start.midpoint(end))
            .collect();
        let mut axis = Self {
            spans: Some(spans),
            ..self.with_instants(middles)
        };
        axis.hints.remove(hint::MONTHLY);
        axis
    }

    /// The axis of a climatology: steps at these `instants` of one year, each standing for the same
    /// part of all the years from the start to the end of its span.
    #[must_use]
    pub fn with_climatology(&self, instants: Vec<i64>, spans: Vec<[i64; 2]>) -> Self {
        Self {
            climatology: Some(spans),
            ..self.with_instants(instants)
        }
    }

    /// The first and the last date that went into a climatology. `None` for any other axis.
    pub fn climatology_extent(&self) -> Option<std::ops::RangeInclusive<DateTime>> {
        let ends = self.climatology.as_ref()?.as_flattened();
        Some(
            self.calendar().date(*ends.iter().min()?)
                ..=self.calendar().date(ends.iter().max()? - 1),
        )
    }

    /// The months (1 to 12) that the steps of a climatology stand for, with repeats. None for any other axis.
    pub fn climatology_months(&self) -> Vec<u8> {
        // Two days' grace lets rounded bounds stay within their month.
        let month = |instant: i64| self.calendar().date(instant).month_number();
        let covered = |(&[start, end], &at): (&[i64; 2], &i64)| {
            let (first, last) = (month(start + 2 * DAY), month(end - 2 * DAY));
            match (last - first).rem_euclid(12) {
                more if more > 0 && (month(start) - month(end - 1)) % 12 != 0 => {
                    first..=first + more
                }
                _ => month(at)..=month(at),
            }
        };
        let spans = self.climatology.iter().flatten().zip(&self.instants);
        spans
            .flat_map(covered)
            .map(|number| number.rem_euclid(12) as u8 + 1)
            .collect()
    }

    /// The same dates, to be counted from the epoch of `other`. Fails if the calendars differ.
    pub fn in_units_of(&self, other: &Self) -> Result<Self> {
        let (own, theirs) = (self.calendar(), other.calendar());
        let gregorian = [Calendar::Standard, Calendar::ProlepticGregorian];
        let modern = self
            .extent()
            .is_none_or(|dates| dates.start().year() > 1582);
        if own != theirs && !(modern && gregorian.contains(&own) && gregorian.contains(&theirs)) {
            bail!(Mismatch, "the calendars differ: {theirs} against {own}");
        }
        Ok(Self {
            units: other.units,
            ..self.clone()
        })
    }

    /// The axis as a CF coordinate in `f64`, counted in a step of fixed length.
    pub fn to_coordinate(&self) -> Result<Coordinate> {
        let shape: Vec<usize> = self.dim.iter().map(|_| self.len()).collect();
        let encode = |instants: &[i64], shape: &[usize]| {
            Values::from_shape_vec(
                shape,
                instants.iter().map(|&t| self.units.value(t)).collect(),
            )
        };
        let mut time = Variable::new(&self.dim, encode(&self.instants, &shape)?)?;
        (*time.attrs_mut(), *time.hints_mut()) = (self.attrs.clone(), self.hints.clone());
        let stale = [
            "actual_range",
            "time_origin",
            "calendar_type",
            "climatology",
        ];
        time.attrs_mut().retain(|name| !stale.contains(&name));
        time.hints_mut().remove(hint::CLIMATOLOGY);
        if self.climatology.is_some() {
            time.hints_mut().set(hint::CLIMATOLOGY, 1_u8);
        }
        let time = Coordinate::from(
            time.with_attr("units", self.units.portable().to_string())
                .with_attr("calendar", self.calendar().to_string()),
        );
        let Some(spans) = self.spans().or(self.climatology.as_deref()) else {
            return Ok(time);
        };
        let ends = encode(spans.as_flattened(), &[&shape[..], &[2]].concat())?;
        time.with_bounds(Variable::new(
            self.dim.iter().chain([&self.vertex_dim]),
            ends,
        )?)
    }
}
