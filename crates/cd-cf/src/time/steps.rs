//! The months, years, lengths and season of the steps of a time axis.

use cd_array::{Result, bail};

use super::cadence::{self, Cadence};
use super::{DAY, DateTime, Season, TimeAxis, month_of_year};
use crate::hint;

impl TimeAxis {
    /// The spacing of the steps, if they ascend.
    pub fn cadence(&self) -> Cadence {
        cadence::count(&self.instants, self.calendar()).map_or(Cadence::Irregular, |c| c.cadence)
    }

    /// Fails if a date occurs twice, since it would count twice.
    #[doc(hidden)]
    pub fn require_distinct(&self) -> Result<()> {
        let mut sorted = self.instants().to_vec();
        sorted.sort_unstable();
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            bail!(
                Overlap,
                "`{}` holds {} twice",
                self.name(),
                self.calendar().date(pair[0])
            );
        }
        Ok(())
    }

    /// Each step's place on a regular axis of the [`cadence`](Self::cadence), the first being 0.
    /// Absent steps show as jumps. `None` if the axis is irregular.
    #[doc(hidden)]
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
    #[doc(hidden)]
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
    #[doc(hidden)]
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
            .into_iter()
            .map(month_of_year)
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
}
