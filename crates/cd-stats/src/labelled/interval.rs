//! The parts into which time is cut.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail, error};
use cd_cf::{Season, TimeAxis};

/// Days, months, seasons or years.
///
/// It parses from `day`, `month`, `season`, `year`, or [seasons](Season) between slashes: `jjas`,
/// `djfm/am/jjas/on`, or `ondjfmamjjas` for years that start in October.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interval {
    /// From midnight to midnight.
    Day,
    /// Calendar months.
    Month,
    /// DJF, MAM, JJA and SON, or the one season to which the steps are confined.
    Season,
    /// Calendar years, or the one season to which the steps are confined.
    Year,
    /// These seasons, which share no month. If there are several, each is a run of months.
    Seasons(Vec<Season>),
}

/// Whether no month is left out between the first of `season` and its last.
pub(super) fn is_a_run(season: Season) -> bool {
    let months: Vec<i64> = season.months_of(0).collect();
    months.windows(2).all(|pair| pair[1] == pair[0] + 1)
}

impl Interval {
    /// The seasons that this means on `axis`, in the order in which they come; none for days and months.
    pub(super) fn seasons(&self, axis: &TimeAxis) -> Result<Vec<Season>> {
        let mut seasons = match (self, axis.season()) {
            (Self::Day | Self::Month, _) => return Ok(Vec::new()),
            (Self::Seasons(seasons), _) => seasons.clone(),
            (_, Some(season)) => {
                log::warn!("the steps are confined to {season}, which stands for each year");
                vec![season]
            }
            (Self::Season, None) => vec![Season::DJF, Season::MAM, Season::JJA, Season::SON],
            (Self::Year, None) => vec![Season::ANNUAL],
        };
        let shared = |month| {
            seasons
                .iter()
                .filter(|season| season.contains(month))
                .count()
                > 1
        };
        let broken = seasons.len() > 1 && !seasons.iter().copied().all(is_a_run);
        if seasons.is_empty() || broken || (1..=12).any(shared) {
            bail!(
                InvalidArgument,
                "the seasons `{self}` must be runs of months that do not overlap; take others one at a time"
            );
        }
        seasons.sort_by_key(|season| season.months_of(0).next());
        Ok(seasons)
    }
}

impl FromStr for Interval {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.trim().to_lowercase().as_str() {
            "day" => Self::Day,
            "month" => Self::Month,
            "season" => Self::Season,
            "year" => Self::Year,
            other => {
                let seasons: Result<_> = other.split('/').map(str::parse).collect();
                Self::Seasons(seasons.map_err(|_| {
                    error!(
                        InvalidArgument,
                        "`{text}` is no interval; choose day, month, season, year, or seasons such as jjas or djfm/am/jjas/on"
                    )
                })?)
            }
        })
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Day => f.pad("day"),
            Self::Month => f.pad("month"),
            Self::Season => f.pad("season"),
            Self::Year => f.pad("year"),
            Self::Seasons(seasons) => f.pad(
                &seasons
                    .iter()
                    .map(Season::to_string)
                    .collect::<Vec<_>>()
                    .join("/"),
            ),
        }
    }
}
