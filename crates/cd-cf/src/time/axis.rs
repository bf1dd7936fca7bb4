//! The dates of an array's steps.

use cd_array::{Attributes, Coordinate, DataArray, Result, Variable, bail};

use super::climatology::follow_for_years;
use super::{Calendar, DAY, DateTime, TimeUnits};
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
    pub(super) name: String,
    pub(super) dim: Option<String>,
    pub(super) units: TimeUnits,
    pub(super) instants: Vec<i64>,
    /// Both ends are the step's own instant where its bounds are not sound.
    pub(super) spans: Option<Vec<[i64; 2]>>,
    /// The first and the last moment that went into each step of a climatology.
    pub(super) climatology: Option<Vec<[i64; 2]>>,
    pub(super) vertex_dim: String,
    pub(super) attrs: Attributes,
    pub(super) hints: Attributes,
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
            let spans = ends
                .collect::<Result<Vec<i64>>>()
                .ok()
                .map(|ends| ends.as_chunks().0.to_vec());
            if !spans.as_deref().is_some_and(follow_for_years) {
                self.climatology = spans;
                return Ok(());
            }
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
}
