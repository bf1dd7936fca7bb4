//! The mean annual cycle.

use cd_array::{DataArray, Result, Values, Variable, bail};
use cd_cf::internal::DAY;
use cd_cf::{Cadence, DateTime, TimeAxis};
use cd_chunking::{CoreDims, Engine};

use super::interval::Interval;
use super::metadata::record;
use super::periods::{Period, own_cadence, season_span};
use super::regular::Dated;
use super::resample::TimeWeights;
use super::running::Mean;
use super::time_stat::{TimeOptions, require_values};
use super::year_part::{YearPart, ranked};
use crate::mean_cycle;

/// The settings of [`climatology`](crate::Statistics::climatology).
#[derive(Clone, Debug)]
#[must_use]
pub struct ClimatologyOptions {
    by: Interval,
    over_time: TimeOptions,
}

impl Default for ClimatologyOptions {
    fn default() -> Self {
        Self {
            by: Interval::Month,
            over_time: TimeOptions::new(),
        }
    }
}

impl ClimatologyOptions {
    /// A mean for each month, of steps weighted by their duration, on the default engine.
    pub fn new() -> Self {
        Self::default()
    }

    /// The parts of the year that get a mean each.
    pub fn by(self, by: Interval) -> Self {
        Self { by, ..self }
    }

    /// How steps count in the means.
    pub fn time_weights(mut self, weights: TimeWeights) -> Self {
        self.over_time.weights = weights;
        self
    }

    /// The threads, memory and callbacks with which the data are read.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.over_time.engine = engine;
        self
    }
}

/// The mean of each part of the year that has steps.
pub(super) struct MeanCycle {
    pub(super) cut: YearPart,
    /// Those that occur, in ascending order.
    pub(super) parts: Vec<i64>,
    /// One for each of the parts, along the time dimension.
    pub(super) means: Variable,
    /// The steps that went in, and the place of each among the parts.
    pub(super) axis: TimeAxis,
    pub(super) phases: Vec<usize>,
}

impl MeanCycle {
    /// By `interval`, or else by the finest parts that steps of this `cadence` fill.
    pub(super) fn of(
        dated: &Dated,
        cadence: Cadence,
        interval: Option<&Interval>,
        options: &TimeOptions,
    ) -> Result<Self> {
        let mut steps: Vec<usize> = (0..dated.axis.len()).collect();
        let cut = match interval {
            None => YearPart::fitting(cadence),
            Some(Interval::Day)
                if matches!(cadence, Cadence::Fixed(..=DAY) | Cadence::Irregular) =>
            {
                YearPart::Fixed(DAY)
            }
            Some(Interval::Day) => bail!(
                Unsupported,
                "the steps are {cadence}, too far apart for a mean of each day"
            ),
            Some(Interval::Month) => YearPart::Month,
            Some(interval) => {
                let seasons = interval.seasons(&dated.axis)?;
                steps = whole_seasons(&dated.periods(interval, &seasons)?, cadence)?;
                YearPart::Seasons(seasons)
            }
        };
        let (parts, weights) = (cut.of_each(&dated.axis), options.weights.of(&dated.axis));
        let (parts, phases) = ranked(&steps.iter().map(|&step| parts[step]).collect::<Vec<_>>());
        let weights: Vec<f64> = steps.iter().map(|&step| weights[step]).collect();
        let (array, dim) = (&dated.array.isel(&dated.dim, steps)?, &dated.dim);
        let axis = TimeAxis::of(array)?;
        let is_leap_day = |date: &DateTime| (date.month(), date.day()) == (2, 29);
        if matches!(cut, YearPart::Fixed(_))
            && axis.calendar().has_leap_years()
            && axis.dates().iter().any(is_leap_day)
        {
            log::warn!("29 February counts as the 28th");
        }

        let (engine, grid) = (&options.engine, array.unread().isel(dim, 0)?);
        let means = if grid.len().saturating_mul(parts.len() * size_of::<f64>())
            <= engine.budget().get() / 4
        {
            let mean = Mean {
                weights: &weights,
                divides: true,
            };
            let values = engine.accumulate(array, dim, &phases, &mean)?;
            require_values(array, &values)?;
            let values = Values::from_shape_vec(&[&[parts.len()], grid.shape()].concat(), values)?;
            Variable::new([dim].into_iter().chain(grid.dims()), values)?.transpose(array.dims())?
        } else {
            let core = CoreDims::new([dim]).gives([(dim, parts.len())]).in_f64();
            engine.apply(&[array.variable()], &core, || {
                |series: &[&[f64]], means: &mut [f64]| {
                    means.copy_from_slice(&mean_cycle(series[0], &weights, &phases)?);
                    Ok(())
                }
            })?
        };
        Ok(Self {
            cut,
            parts,
            means,
            axis,
            phases,
        })
    }

    /// CF dates a climatology within one year, and bounds each part by its first and last use.
    fn time_axis(&self) -> TimeAxis {
        let (calendar, months, dates) = (
            self.axis.calendar(),
            self.axis.month_numbers(),
            self.axis.dates(),
        );
        let season = |step: usize| match &self.cut {
            YearPart::Seasons(seasons) => Some(seasons[self.parts[self.phases[step]] as usize]),
            _ => None,
        };
        let year_of = |step: usize| {
            season(step).map_or(months[step].div_euclid(12), |season| {
                season.year_of(months[step])
            })
        };
        let span = |step: usize, year: i64| {
            let month = 12 * year + months[step].rem_euclid(12);
            match (season(step), &self.cut) {
                (Some(season), _) => season_span(season, year, calendar),
                (_, YearPart::Fixed(_)) => {
                    let as_28th = calendar.has_leap_years() && dates[step].month() == 2;
                    let day = i64::from(dates[step].day().min(if as_28th { 28 } else { 31 }));
                    [day - 1, day].map(|days| calendar.month_start(month) + days * DAY)
                }
                _ => [month, month + 1].map(|month| calendar.month_start(month)),
            }
        };
        let mut uses = vec![[usize::MAX, 0]; self.parts.len()];
        for (step, &phase) in self.phases.iter().enumerate() {
            uses[phase] = [uses[phase][0].min(step), step];
        }
        let year = uses
            .iter()
            .map(|&[first, _]| year_of(first))
            .max()
            .unwrap_or(0);
        let middles = uses
            .iter()
            .map(|&[first, _]| span(first, year))
            .map(|[start, end]| start.midpoint(end));
        let spans = uses
            .iter()
            .map(|&[first, last]| [span(first, year_of(first))[0], span(last, year_of(last))[1]]);
        self.axis
            .with_climatology(middles.collect(), spans.collect())
    }
}

/// The steps of the seasons that neither lack a month nor are cut off by an end of the record.
fn whole_seasons(seasons: &[Period], cadence: Cadence) -> Result<Vec<usize>> {
    let is_whole = |(at, season): &(usize, &Period)| {
        let within = (1..seasons.len() - 1).contains(at) && !matches!(cadence, Cadence::Months(_));
        within || season.steps.len() >= season.expected
    };
    let whole = || seasons.iter().enumerate().filter(is_whole);
    match seasons.len() - whole().count() {
        0 => {}
        all if all == seasons.len() => bail!(
            EmptySelection,
            "no season or year is complete; select a longer period"
        ),
        count => log::warn!(
            "{count} of {} seasons are incomplete, and left out",
            seasons.len()
        ),
    }
    Ok(whole()
        .flat_map(|(_, season)| season.steps.clone())
        .collect())
}

pub(super) fn climatology(array: &DataArray, options: &ClimatologyOptions) -> Result<DataArray> {
    let (interval, options) = (&options.by, &options.over_time);
    let dated = Dated::new(array)?;
    let (array, axis, dim) = (&dated.array, &dated.axis, &dated.dim);
    if let cadence @ Cadence::Months(12..) = axis.cadence()
        && axis.season().is_none()
    {
        bail!(
            Unsupported,
            "the steps are {cadence}, so they have no annual cycle; take their mean instead"
        );
    }
    let is_long = |[start, end]: &[i64; 2]| end - start > 45 * DAY;
    if *interval == Interval::Month && axis.spans().is_some_and(|spans| spans.iter().all(is_long)) {
        bail!(
            Unsupported,
            "each step spans several months, so there is no mean of each month; take the mean of each season"
        );
    }
    let cycle = MeanCycle::of(&dated, own_cadence(axis), Some(interval), options)?;
    let numbers = || {
        Variable::new(
            [dim],
            cycle
                .parts
                .iter()
                .map(|&part| part as i32 + 1)
                .collect::<Vec<_>>(),
        )
    };
    let (name, labels, all) = match &cycle.cut {
        YearPart::Seasons(seasons) => {
            let names = cycle
                .parts
                .iter()
                .map(|&part| seasons[part as usize].to_string());
            (
                "season",
                Variable::new([dim], names.collect::<Vec<_>>())?,
                seasons.len(),
            )
        }
        YearPart::Month => ("month", numbers()?, 12),
        _ => ("day", numbers()?, axis.calendar().days_per_year() as usize),
    };
    if cycle.parts.len() < all {
        log::warn!(
            "the steps fall in only {} {name}s of the year",
            cycle.parts.len()
        );
    }
    let mut result = dated
        .with_steps(
            cycle.means.clone().with_metadata_of(array),
            cycle.time_axis(),
        )?
        .array;
    if axis.name() != name && !result.has_dim(name) {
        let long_name = format!("{}{} of the year", name[..1].to_uppercase(), &name[1..]);
        result = result.with_coord(name, labels.with_attr("long_name", long_name))?;
    }
    record(&mut result, &format!("mean annual cycle, by {name}"));
    let name = axis.name();
    let within = array.attrs().text("cell_methods").unwrap_or_default();
    let methods = within.replace(&format!("{name}: mean"), "");
    // A note in brackets belonged to a method that the new one replaces.
    let methods = if methods.trim_start().starts_with('(') {
        methods.split_once(')').map_or("", |(_, rest)| rest)
    } else {
        &methods
    };
    let methods = format!(
        "{} {name}: mean within years {name}: mean over years",
        methods.trim_end()
    );
    Ok(result.with_attr("cell_methods", methods.trim_start()))
}
