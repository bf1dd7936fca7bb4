//! Parts of the year.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail, error};

use super::date::month_by_name;

const INITIALS: &str = "JFMAMJJASONDJFMAMJJASOND";

/// Some months of the year. A season over New Year belongs to the year that it ends in.
///
/// It parses from `annual`, a run of month initials (`djf`, `ndjfm`), or month numbers or
/// three-letter names (`11,12,1`, `jul`).
///
/// ```
/// use cd_cf::{DateTime, Season};
///
/// assert_eq!("12,1,2".parse::<Season>()?, Season::DJF);
/// assert_eq!(Season::DJF.year_of(DateTime::new(1984, 12, 16).month_number()), 1985);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Season {
    /// Bit 0 is January.
    months: u16,
    /// The month that comes first, from 0.
    start: u8,
}

impl Season {
    /// The whole calendar year.
    pub const ANNUAL: Self = Self::run(0, 12);
    /// December to February.
    pub const DJF: Self = Self::run(11, 3);
    /// March to May.
    pub const MAM: Self = Self::run(2, 3);
    /// June to August.
    pub const JJA: Self = Self::run(5, 3);
    /// September to November.
    pub const SON: Self = Self::run(8, 3);
    /// June to September.
    pub const JJAS: Self = Self::run(5, 4);

    const fn run(start: u8, len: usize) -> Self {
        let bits = ((1_u32 << len) - 1) << start;
        Self {
            months: ((bits | bits >> 12) & 0xfff) as u16,
            start,
        }
    }

    /// The season of these `months` (1 to 12), in any order. It starts after its longest break,
    /// so `1,2,12` is DJF; between equal breaks, with the first month given that follows one.
    pub fn from_months(months: &[u8]) -> Result<Self> {
        if months.is_empty() || months.iter().any(|month| !(1..=12).contains(month)) {
            bail!(
                InvalidArgument,
                "a season needs months from 1 to 12, not {months:?}"
            );
        }
        let bits = months
            .iter()
            .fold(0_u16, |bits, month| bits | 1 << (month - 1));
        let break_before = |month: u8| {
            (1..12)
                .take_while(|back| bits >> ((month + 12 - back) % 12) & 1 == 0)
                .count()
        };
        let start = months
            .iter()
            .rev()
            .map(|month| month - 1)
            .max_by_key(|&m| break_before(m));
        Ok(Self {
            months: bits,
            start: start.unwrap_or(0),
        })
    }

    /// The months (1 to 12), from the season's first to its last.
    pub fn months(self) -> impl Iterator<Item = u8> {
        (0..12)
            .map(move |i| (self.start + i) % 12 + 1)
            .filter(move |&month| self.contains(month))
    }

    /// Whether `month` (1 to 12) belongs to the season.
    pub fn contains(self, month: u8) -> bool {
        (1..=12).contains(&month) && self.months >> (month - 1) & 1 == 1
    }

    /// The year to which a [month number](crate::DateTime::month_number) of this season belongs.
    #[doc(hidden)]
    pub fn year_of(self, month_number: i64) -> i64 {
        let wraps = self.months().any(|month| month <= self.start);
        let before_new_year = wraps && month_number.rem_euclid(12) >= self.start.into();
        month_number.div_euclid(12) + i64::from(before_new_year)
    }

    /// The month numbers of the season that belongs to `year`.
    #[doc(hidden)]
    pub fn months_of(self, year: i64) -> impl Iterator<Item = i64> {
        self.months().map(move |month| {
            let in_year_zero = i64::from(month) - 1;
            in_year_zero + 12 * (year - self.year_of(in_year_zero))
        })
    }
}

impl FromStr for Season {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let upper = text.trim().to_uppercase();
        if matches!(upper.as_str(), "ANNUAL" | "ANN" | "ALL") {
            return Ok(Self::ANNUAL);
        }
        if let Some(start) = INITIALS
            .find(&upper)
            .filter(|_| (2..=12).contains(&upper.len()))
        {
            return Ok(Self::run(start as u8, upper.len()));
        }
        let month = |word: &str| {
            word.trim()
                .parse()
                .ok()
                .or_else(|| month_by_name(word.trim()))
        };
        let months: Option<Vec<u8>> = upper.split(',').map(month).collect();
        months.and_then(|months| Self::from_months(&months).ok()).ok_or_else(|| {
            error!(
                InvalidArgument,
                "`{text}` is not a season; choose annual, djf, mam, jja, son, jjas, another run \
                 of month initials such as ndjfm, or month numbers such as 11,12,1"
            )
        })
    }
}

impl fmt::Display for Season {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NAMES: &str = "JanFebMarAprMayJunJulAugSepOctNovDec";
        let (start, len) = (usize::from(self.start), self.months().count());
        if *self == Self::ANNUAL {
            f.pad("annual")
        } else if len > 1 && *self == Self::run(self.start, len) {
            f.pad(&INITIALS[start..start + len])
        } else {
            let names = self
                .months()
                .map(|month| &NAMES[3 * usize::from(month - 1)..][..3]);
            f.pad(&names.collect::<Vec<_>>().join(","))
        }
    }
}
