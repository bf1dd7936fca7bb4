//! The options of each archive.

use std::ops::RangeInclusive;
use std::time::Duration;

use clap::{Args, Subcommand};
use climate_diagnostics::Result;
use climate_diagnostics::cf::{Pick, TimeRange};
use climate_diagnostics::download::{Checksum, Cmip, Earthdata, Era, Ncar, Source, Url};
use climate_diagnostics::units::{Quantity, Unit};

use super::{seconds, usage};

#[derive(Subcommand)]
pub(super) enum Archive {
    /// ERA5 from the Climate Data Store, with the key in ~/.cdsapirc or CDSAPI_KEY
    Era(Box<EraOptions>),
    /// CMIP model output from ESGF
    Cmip(CmipOptions),
    /// MERRA-2 from NASA, with the token in EARTHDATA_TOKEN
    Merra {
        /// The collection's short name; the default has monthly single-level means
        #[arg(default_value = "M2TMNXSLV")]
        collection: String,
        #[command(flatten)]
        granules: Granules,
    },
    /// Any NASA collection, with the token in EARTHDATA_TOKEN
    Satellite {
        /// The collection's short name or concept ID, such as GPM_3IMERGM
        collection: String,
        #[command(flatten)]
        granules: Granules,
    },
    /// CFSR or another dataset of NCAR's archive (GDEX)
    Ncar(NcarOptions),
    /// Plain addresses, or open datasets by name: ncep-air, ersst, gistemp, gpcp
    Url(UrlOptions),
}

#[derive(Args)]
pub(super) struct EraOptions {
    /// Variables by the store's names, such as 2m_temperature
    #[arg(long, required = true, value_name = "NAME,...", value_delimiter = ',')]
    var: Vec<String>,
    /// Dates, such as 1991..2020 or 2020-06-01..2020-06-15
    #[arg(long, value_name = "A..B", value_parser = str::parse::<TimeRange>)]
    time: TimeRange,
    /// Pressure levels in hPa: 500, 500,850 or 200..850 [default: single-level variables]
    #[arg(long, value_name = "RANGE", value_parser = str::parse::<Pick>)]
    level: Option<Pick>,
    /// Hours of the day in UTC, such as 0,12 [default: all]
    #[arg(long, alias = "hour", value_name = "H,...", value_delimiter = ',', value_parser = hour)]
    hours: Vec<u8>,
    /// Monthly means instead of hourly values
    #[arg(long)]
    monthly: bool,
    #[command(flatten)]
    area: Area,
    /// The spacing of a grid to interpolate to [default: 0.25]
    #[arg(long, value_name = "DEGREES")]
    grid: Option<f64>,
    /// Another dataset with the same form, such as reanalysis-era5-land
    #[arg(long, value_name = "NAME")]
    dataset: Option<String>,
    /// Another product than the reanalysis, such as ensemble_mean
    #[arg(long, value_name = "NAME")]
    product: Option<String>,
    /// How long to wait for each job [default: a day]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    max_wait: Option<Duration>,
    /// The store's address [default: CDSAPI_URL, that in ~/.cdsapirc, or Copernicus's]
    #[arg(long, value_name = "URL")]
    server: Option<String>,
}

#[derive(Args)]
pub(super) struct CmipOptions {
    /// CMIP6, CMIP5 or another project
    #[arg(long, default_value = "CMIP6", value_name = "NAME")]
    project: String,
    /// Models, such as MIROC6
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    model: Vec<String>,
    /// Experiments, such as historical,ssp245
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    experiment: Vec<String>,
    /// Tables, such as Amon
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    table: Vec<String>,
    /// Variables, such as tas
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    var: Vec<String>,
    /// Ensemble members, such as r1i1p1f1
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    member: Vec<String>,
    /// Any other facet, such as grid_label=gn; repeatable
    #[arg(long, value_name = "NAME=VALUE,...")]
    facet: Vec<String>,
    /// Only the files that overlap these dates
    #[arg(long, value_name = "A..B", value_parser = str::parse::<TimeRange>)]
    time: Option<TimeRange>,
    /// The address of an index's search [default: CLIMDIAG_ESGF_URL, or CEDA's]
    #[arg(long, visible_alias = "index", value_name = "URL")]
    server: Option<String>,
}

#[derive(Args)]
pub(super) struct Granules {
    /// Only the granules that overlap these dates; `..` takes all
    #[arg(long, value_name = "A..B", value_parser = str::parse::<TimeRange>)]
    time: TimeRange,
    #[command(flatten)]
    area: Area,
    /// The collection's version, where it has several
    #[arg(long = "version", value_name = "VERSION")]
    collection_version: Option<String>,
    /// The data centre, such as GES_DISC
    #[arg(long, value_name = "NAME")]
    provider: Option<String>,
    /// The CMR's address [default: CLIMDIAG_CMR_URL, or NASA's]
    #[arg(long, value_name = "URL")]
    server: Option<String>,
}

#[derive(Args)]
pub(super) struct NcarOptions {
    /// cfsr, cfsv2, or an identifier such as d633000 or ds093.1
    dataset: String,
    /// Only the files that overlap these dates; `..` takes all
    #[arg(long, value_name = "A..B", value_parser = str::parse::<TimeRange>)]
    time: TimeRange,
    /// Only the files whose names match, such as 'tmp2m.gdas.*'; repeatable
    #[arg(long = "match", value_name = "GLOB")]
    patterns: Vec<String>,
    /// Only this folder of the dataset
    #[arg(long, value_name = "PATH")]
    folder: Option<String>,
    /// The THREDDS server's address [default: CLIMDIAG_NCAR_URL, or NCAR's]
    #[arg(long, value_name = "URL")]
    server: Option<String>,
}

#[derive(Args)]
pub(super) struct UrlOptions {
    /// Addresses, or the names ncep-air, ersst, gistemp and gpcp
    #[arg(required = true, value_name = "URL|NAME")]
    addresses: Vec<String>,
    /// The checksum that a single file must have, such as sha256:9f86d0...
    #[arg(long, value_name = "ALGORITHM:DIGITS")]
    checksum: Option<Checksum>,
    /// Where the names are found [default: CLIMDIAG_PSL_URL, or NOAA PSL's datasets]
    #[arg(long, value_name = "URL")]
    server: Option<String>,
}

#[derive(Args)]
struct Area {
    /// Latitudes: A..B, A.., ..B or one value
    #[arg(long, allow_hyphen_values = true, value_name = "RANGE")]
    #[arg(value_parser = |text: &str| degrees(Pick::latitudes(text)?, 90.0))]
    lat: Option<RangeInclusive<f64>>,
    /// Longitudes; a range runs eastward, so 160..-160 crosses the date line
    #[arg(long, allow_hyphen_values = true, value_name = "RANGE")]
    #[arg(value_parser = |text: &str| degrees(Pick::longitudes(text)?, 180.0))]
    lon: Option<RangeInclusive<f64>>,
}

/// The range of `pick`, whose open ends lie at `limit` to either side.
fn degrees(pick: Pick, limit: f64) -> Result<RangeInclusive<f64>> {
    match pick {
        Pick::Range(first, last) => {
            Ok(first.map_or(-limit, |it| it.value())..=last.map_or(limit, |it| it.value()))
        }
        Pick::Nearest(only) => Ok(only.value()..=only.value()),
        _ => Err(usage("give a range A..B, or one value")),
    }
}

fn hour(text: &str) -> Result<u8, &'static str> {
    let hour = text.strip_suffix(":00").unwrap_or(text).parse();
    hour.map_err(|_| "give whole hours from 0 to 23, such as 0,12")
}

/// ERA5's pressure levels in a range, or the levels of a list, in hPa.
fn levels(pick: &Pick) -> Result<Vec<f64>> {
    let hpa = Unit::parse("hPa")?;
    let in_hpa = |given: Vec<&Quantity>| {
        let shared = given.iter().find_map(|level| level.units()).unwrap_or(&hpa);
        let convert = |level: &&Quantity| {
            let unit = level.units().unwrap_or(shared).clone();
            let value = Quantity::new(level.value(), Some(unit)).value_in(&hpa);
            Ok((value.map_err(|error| usage(error.to_string()))? * 1e6).round() / 1e6)
        };
        given.iter().map(convert).collect::<Result<Vec<f64>>>()
    };
    let levels = match pick {
        Pick::Nearest(only) => in_hpa(vec![only])?,
        Pick::Each(all) => in_hpa(all.iter().collect())?,
        Pick::Range(first, last) => {
            let [top, bottom] = [0.0, f64::MAX.sqrt()].map(Quantity::from);
            let ends = in_hpa(vec![
                first.as_ref().unwrap_or(&top),
                last.as_ref().unwrap_or(&bottom),
            ])?;
            let range = ends[0].min(ends[1])..=ends[0].max(ends[1]);
            Era::pressure_levels()
                .filter(|level| range.contains(level))
                .collect()
        }
        _ => Vec::new(),
    };
    if levels.is_empty() {
        return Err(usage(format!("ERA5 has no pressure level in {pick}")));
    }
    Ok(levels)
}

/// Applies an option if it was given.
trait With: Sized {
    fn with<T: Clone>(self, value: &Option<T>, set: impl FnMut(Self, T) -> Self) -> Self {
        value.iter().cloned().fold(self, set)
    }
}

impl<R: Into<Source>> With for R {}

impl Archive {
    pub(super) fn is_one_address(&self) -> bool {
        matches!(self, Self::Url(options) if options.addresses.len() == 1)
    }

    pub(super) fn requests(&self) -> Result<Vec<Source>> {
        Ok(match self {
            Self::Era(options) => vec![options.request()?.into()],
            Self::Cmip(options) => vec![options.request()?.into()],
            Self::Merra {
                collection,
                granules,
            }
            | Self::Satellite {
                collection,
                granules,
            } => {
                vec![granules.request(collection).into()]
            }
            Self::Ncar(options) => vec![options.request().into()],
            Self::Url(options) => options.requests()?,
        })
    }
}

impl EraOptions {
    fn request(&self) -> Result<Era> {
        Ok(Era::new(&self.var, self.time)
            .hours(self.hours.iter().copied())
            .monthly(self.monthly)
            .with(&self.level.as_ref().map(levels).transpose()?, Era::levels)
            .with(&self.area.lat, Era::lat)
            .with(&self.area.lon, Era::lon)
            .with(&self.grid, Era::grid)
            .with(&self.dataset, Era::dataset)
            .with(&self.product, Era::product)
            .with(&self.max_wait, Era::max_wait)
            .with(&self.server, Era::server))
    }
}

impl CmipOptions {
    fn request(&self) -> Result<Cmip> {
        let request = Cmip::new(&self.project)
            .models(&self.model)
            .experiments(&self.experiment)
            .tables(&self.table)
            .variables(&self.var)
            .members(&self.member)
            .with(&self.time, Cmip::time)
            .with(&self.server, Cmip::server);
        self.facet.iter().try_fold(request, |request, facet| {
            let (name, values) = (facet.split_once('='))
                .ok_or_else(|| usage("write a facet as NAME=VALUE, such as grid_label=gn"))?;
            Ok(request.facet(name, values.split(',')))
        })
    }
}

impl Granules {
    fn request(&self, collection: &str) -> Earthdata {
        Earthdata::new(collection)
            .time(self.time)
            .with(&self.area.lat, Earthdata::lat)
            .with(&self.area.lon, Earthdata::lon)
            .with(&self.collection_version, Earthdata::version)
            .with(&self.provider, Earthdata::provider)
            .with(&self.server, Earthdata::server)
    }
}

impl NcarOptions {
    fn request(&self) -> Ncar {
        Ncar::new(&self.dataset)
            .time(self.time)
            .matching(&self.patterns)
            .with(&self.folder, Ncar::folder)
            .with(&self.server, Ncar::server)
    }
}

impl UrlOptions {
    fn requests(&self) -> Result<Vec<Source>> {
        if self.checksum.is_some() && self.addresses.len() > 1 {
            return Err(usage("--checksum is for one address"));
        }
        let request = |address| {
            let request = Url::new(address).with(&self.checksum, Url::checksum);
            request.with(&self.server, Url::server).into()
        };
        Ok(self.addresses.iter().map(request).collect())
    }
}
