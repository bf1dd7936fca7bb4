//! What a table cannot say about itself.

use std::str::FromStr;

use cd_array::{Error, Result, bail};
use cd_cf::Calendar;

/// Which comes first in a date such as `01/02/2000`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 1 February 2000: `dmy`.
    DayFirst,
    /// 2 January 2000: `mdy`.
    MonthFirst,
}

impl FromStr for DateOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_lowercase().as_str() {
            "dmy" => Ok(Self::DayFirst),
            "mdy" => Ok(Self::MonthFirst),
            _ => bail!(InvalidArgument, "the order is dmy or mdy, not `{text}`"),
        }
    }
}

/// What parts the fraction from the whole in a number. The other mark may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_lowercase().as_str() {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => bail!(InvalidArgument, "the mark is point or comma, not `{text}`"),
        }
    }
}

/// How to read tables. Each option is found from the table where that leaves no doubt; where it
/// does, reading fails until the option is given.
///
/// ```
/// use cd_io::{CsvOptions, DateOrder, OpenOptions};
///
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("rain.csv");
/// std::fs::write(&path, "date;rain (mm)\n01.02.2000;0,5\n01.03.2000;-1\n")?;
/// assert!(cd_io::open(&path).is_err());
///
/// let csv = CsvOptions::new().date_order(DateOrder::DayFirst).missing("-1");
/// let rain = OpenOptions::new().csv(csv).open([&path])?.variable("rain")?.to_vec::<f64>()?;
/// assert!(rain[0] == 0.5 && rain[1].is_nan());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CsvOptions {
    /// Whether the user gives the units, which then apply to the numbers as they are written.
    pub(crate) has_assumed_units: bool,
    pub(super) date_order: Option<DateOrder>,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) calendar: Option<Calendar>,
    pub(super) missing: Vec<String>,
    pub(super) numbers_are_data: bool,
}

impl CsvOptions {
    /// Finds everything from the table.
    pub fn new() -> Self {
        Self::default()
    }

    /// The order of day and month in dates that end with the year.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.date_order = Some(order);
        self
    }

    /// The decimal mark of the values.
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.decimal_mark = Some(mark);
        self
    }

    /// The calendar of the dates. By default it is `standard`, or `360_day` if they show that.
    pub fn calendar(mut self, calendar: Calendar) -> Self {
        self.calendar = Some(calendar);
        self
    }

    /// A number or a word that marks a gap, beside the usual ones. May be given several times.
    pub fn missing(mut self, marker: impl Into<String>) -> Self {
        self.missing.push(marker.into());
        self
    }

    /// Whether a number such as -99.99 marks a gap when it lies far from the data. By default it does.
    pub fn infer_missing(mut self, infer: bool) -> Self {
        self.numbers_are_data = !infer;
        self
    }
}
