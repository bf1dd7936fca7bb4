//! ERA5: from a selection to the requests that the Climate Data Store takes.

use std::ops::RangeInclusive;
use std::time::Duration;

use cd_array::{Result, bail};
use cd_cf::{DateTime, TimeRange};
use serde_json::{Value, json};

use super::cds::Account;
use super::strings;
use crate::download::area::Area;
use crate::download::checksum::fingerprint;
use crate::download::period::{self, CALENDAR};
use crate::download::plan::{Found, Origin};
use crate::download::secret::Secret;

const LEVELS: [u16; 37] = [
    1, 2, 3, 5, 7, 10, 20, 30, 50, 70, 100, 125, 150, 175, 200, 225, 250, 300, 350, 400, 450, 500,
    550, 600, 650, 700, 750, 775, 800, 825, 850, 875, 900, 925, 950, 975, 1000,
];

/// ERA5 from the Copernicus Climate Data Store, as NetCDF.
///
/// Hourly data come as one file for each month. Monthly means come as one file, and one more for
/// each incomplete year at either end. A file's name ends in a digest of its request.
///
/// The server and the key are those given, or those in `CDSAPI_URL` and `CDSAPI_KEY`, or those in
/// `~/.cdsapirc`. The variables and the file of `ecmwf-datastores-client` serve too.
#[derive(Clone, Debug)]
pub struct Era {
    variables: Vec<String>,
    period: TimeRange,
    levels: Vec<f64>,
    hours: Vec<u8>,
    monthly: bool,
    area: Area,
    grid: Option<f64>,
    dataset: Option<String>,
    product: Option<String>,
    max_wait: Duration,
    server: Option<Secret>,
    key: Option<Secret>,
}

/// Dates that are all combinations of some years, months and days, as a request's must be.
struct Dates {
    years: RangeInclusive<i32>,
    months: RangeInclusive<u8>,
    days: Option<RangeInclusive<u8>>,
}

impl Era {
    /// Variables by the store's names, such as `2m_temperature`, on the days of a period with
    /// both ends.
    pub fn new(
        variables: impl IntoIterator<Item = impl Into<String>>,
        period: impl Into<TimeRange>,
    ) -> Self {
        Self {
            variables: strings(variables),
            period: period.into(),
            levels: Vec::new(),
            hours: Vec::new(),
            monthly: false,
            area: Area::default(),
            grid: None,
            dataset: None,
            product: None,
            max_wait: Duration::from_secs(86_400),
            server: None,
            key: None,
        }
    }

    /// ERA5's pressure levels, in hPa.
    pub fn pressure_levels() -> impl Iterator<Item = f64> {
        LEVELS.into_iter().map(f64::from)
    }

    /// Pressure levels in hPa. Without any, the variables are those on single levels.
    #[must_use]
    pub fn levels(mut self, levels: impl IntoIterator<Item = f64>) -> Self {
        self.levels = levels.into_iter().collect();
        self
    }

    /// Hours of the day in UTC, instead of all. Monthly means are then those for each such hour.
    #[must_use]
    pub fn hours(mut self, hours: impl IntoIterator<Item = u8>) -> Self {
        self.hours = hours.into_iter().collect();
        self
    }

    /// Whether to take monthly means instead of hourly values.
    #[must_use]
    pub fn monthly(self, monthly: bool) -> Self {
        Self { monthly, ..self }
    }

    /// Latitudes in degrees north.
    #[must_use]
    pub fn lat(mut self, range: RangeInclusive<f64>) -> Self {
        self.area.lat = Some(range);
        self
    }

    /// Longitudes in degrees east. The range runs eastward, and may cross the date line.
    #[must_use]
    pub fn lon(mut self, range: RangeInclusive<f64>) -> Self {
        self.area.lon = Some(range);
        self
    }

    /// The spacing in degrees of a grid for the server to interpolate to.
    #[must_use]
    pub fn grid(mut self, degrees: f64) -> Self {
        self.grid = Some(degrees);
        self
    }

    /// Another dataset with the same form, such as `reanalysis-era5-land`.
    #[must_use]
    pub fn dataset(mut self, name: impl Into<String>) -> Self {
        self.dataset = Some(name.into());
        self
    }

    /// Another product than the reanalysis, such as `ensemble_mean`.
    #[must_use]
    pub fn product(mut self, name: impl Into<String>) -> Self {
        self.product = Some(name.into());
        self
    }

    /// How long to wait for each job, instead of a day.
    #[must_use]
    pub fn max_wait(self, max_wait: Duration) -> Self {
        Self { max_wait, ..self }
    }

    /// The address of the store, which ends in `/api`.
    #[must_use]
    pub fn server(mut self, address: impl Into<String>) -> Self {
        self.server = Some(Secret::new(address));
        self
    }

    /// The personal access token.
    #[must_use]
    pub fn key(mut self, key: impl Into<String>) -> Self {
        self.key = Some(Secret::new(key));
        self
    }

    pub(super) fn find(&self) -> Result<Vec<Found>> {
        let [Some(first), Some(last)] = period::ends(&self.period)? else {
            bail!(
                InvalidArgument,
                "the period needs both ends, as in 1991..2020"
            );
        };
        if first.year() < 1940 {
            bail!(InvalidArgument, "ERA5 starts in 1940, after {first}");
        }
        let dataset = self.dataset.clone().unwrap_or_else(|| {
            let kind = if self.levels.is_empty() {
                "single"
            } else {
                "pressure"
            };
            let means = if self.monthly { "-monthly-means" } else { "" };
            format!("reanalysis-era5-{kind}-levels{means}")
        });
        let is_monthly = self.monthly || dataset.ends_with("-monthly-means");
        let common = self.inputs(&dataset, is_monthly)?;
        let account = Account::find(self.server.clone(), self.key.clone())?;
        let request = |dates: Dates| {
            let inputs = dates.added_to(common.clone());
            let digest = fingerprint(format!("{dataset} {inputs}"));
            Ok(Found {
                name: format!(
                    "era5_{}_{}_{}.nc",
                    self.subject(),
                    dates.label(),
                    &digest[..8]
                ),
                origin: Origin::Job(account.job(&dataset, inputs, self.max_wait)?),
            })
        };
        match is_monthly {
            true => Dates::of_months(first, last)
                .into_iter()
                .map(request)
                .collect(),
            false => Dates::of_days(first, last).map(request).collect(),
        }
    }

    /// The first variable, as it can stand in a file's name.
    fn subject(&self) -> String {
        let name = self.variables.iter().take(1).flat_map(|name| name.chars());
        (name
            .filter(|c| c.is_ascii_alphanumeric() || *c == '_')
            .take(60))
        .collect()
    }

    /// A request without its dates.
    fn inputs(&self, dataset: &str, is_monthly: bool) -> Result<Value> {
        if self.variables.is_empty() || self.variables.iter().any(|name| name.trim().is_empty()) {
            bail!(
                InvalidArgument,
                "name the variables, such as 2m_temperature"
            );
        }
        if let Some(hour) = self.hours.iter().find(|&&hour| hour > 23) {
            bail!(InvalidArgument, "hours run from 0 to 23, not to {hour}");
        }
        let is_known = |level: &f64| Self::pressure_levels().any(|own| own == *level);
        if let Some(level) = self.levels.iter().find(|level| !is_known(level)) {
            bail!(
                InvalidArgument,
                "ERA5 has no level at {level} hPa, only {LEVELS:?}"
            );
        }
        let (product, hours) = match (is_monthly, self.hours.clone()) {
            (true, hours) if hours.is_empty() => ("monthly_averaged_reanalysis", vec![0]),
            (true, hours) => ("monthly_averaged_reanalysis_by_hour_of_day", hours),
            (false, hours) if hours.is_empty() => ("reanalysis", (0..24).collect()),
            (false, hours) => ("reanalysis", hours),
        };
        let mut inputs = json!({
            "variable": self.variables,
            "time": hours.iter().map(|hour| format!("{hour:02}:00")).collect::<Value>(),
            "data_format": "netcdf",
            "download_format": "unarchived",
        });
        // Hourly ERA5-Land has one product, and no field for it.
        if self.product.is_some() || dataset != "reanalysis-era5-land" {
            inputs["product_type"] = json!([self.product.as_deref().unwrap_or(product)]);
        }
        if !self.levels.is_empty() {
            inputs["pressure_level"] = self.levels.iter().map(f64::to_string).collect();
        }
        if let Some(area) = self.area.edges()? {
            let east = area.east + if area.east < area.west { 360.0 } else { 0.0 };
            inputs["area"] = json!([area.north, area.west, area.south, east]);
        }
        match self.grid {
            Some(step) if step > 0.0 && step <= 90.0 => inputs["grid"] = json!([step, step]),
            Some(step) => bail!(
                InvalidArgument,
                "a grid's spacing is above 0 and up to 90 degrees, not {step}"
            ),
            None => {}
        }
        Ok(inputs)
    }
}

impl Dates {
    /// One for each month, which keeps a request within the store's limits.
    fn of_days(first: DateTime, last: DateTime) -> impl Iterator<Item = Self> {
        (first.month_number()..=last.month_number()).map(move |number| {
            let (year, month) = ((number / 12) as i32, (number % 12) as u8 + 1);
            let start = first.max(DateTime::new(year, month, 1));
            let end = last.min(DateTime::new(year, month, CALENDAR.last_day(year, month)));
            Self {
                years: year..=year,
                months: month..=month,
                days: Some(start.day()..=end.day()),
            }
        })
    }

    /// One for each run of years with the same months.
    fn of_months(first: DateTime, last: DateTime) -> Vec<Self> {
        let mut runs: Vec<Self> = Vec::new();
        for year in first.year()..=last.year() {
            let start = first.max(DateTime::new(year, 1, 1));
            let months = start.month()..=last.min(DateTime::new(year, 12, 31)).month();
            match runs.last_mut() {
                Some(run) if run.months == months => run.years = *run.years.start()..=year,
                _ => runs.push(Self {
                    years: year..=year,
                    months,
                    days: None,
                }),
            }
        }
        runs
    }

    fn added_to(&self, mut inputs: Value) -> Value {
        let padded =
            |range: &RangeInclusive<u8>| range.clone().map(|n| format!("{n:02}")).collect();
        inputs["year"] = self.years.clone().map(|year| year.to_string()).collect();
        inputs["month"] = padded(&self.months);
        if let Some(days) = &self.days {
            inputs["day"] = padded(days);
        }
        inputs
    }

    fn label(&self) -> String {
        let day = |end: fn(&RangeInclusive<u8>) -> &u8| {
            (self.days.as_ref()).map_or(String::new(), |days| format!("{:02}", end(days)))
        };
        format!(
            "{}{:02}{}-{}{:02}{}",
            self.years.start(),
            self.months.start(),
            day(RangeInclusive::start),
            self.years.end(),
            self.months.end(),
            day(RangeInclusive::end),
        )
    }
}
