//! MERRA-2 and satellite data, by NASA's Common Metadata Repository (CMR).

use std::collections::{BTreeSet, HashSet};
use std::ops::RangeInclusive;

use cd_array::{Result, bail};
use cd_cf::{DateTime, TimeRange};
use serde_json::Value;

use crate::download::address::Address;
use crate::download::area::Area;
use crate::download::http::Request;
use crate::download::plan::Found;
use crate::download::secret::{Access, Secret};
use crate::download::transfer::Remote;
use crate::download::{Checksum, Downloader, period};

const SERVER: &str = "https://cmr.earthdata.nasa.gov/search";
const LOGIN: &str = "https://urs.earthdata.nasa.gov";
const PAGE: usize = 500;
const MOST_GRANULES: u64 = 100_000;

/// The granules of a NASA collection, such as MERRA-2's or a satellite's.
///
/// The period and the box choose whole granules; nothing is cut out of them. The token is the one
/// given, or that in `EARTHDATA_TOKEN`. It goes to the CMR and to the `https` addresses that the
/// CMR lists, but not on to where those redirect.
#[derive(Clone, Debug)]
pub struct Earthdata {
    collection: String,
    version: Option<String>,
    provider: Option<String>,
    period: TimeRange,
    area: Area,
    server: Option<Secret>,
    token: Option<Secret>,
}

impl Earthdata {
    /// A collection by its short name (`M2TMNXSLV`) or its concept ID (`C1276812859-GES_DISC`).
    pub fn new(collection: impl Into<String>) -> Self {
        Self {
            collection: collection.into(),
            version: None,
            provider: None,
            period: TimeRange::default(),
            area: Area::default(),
            server: None,
            token: None,
        }
    }

    /// The version of the collection. It is needed where granules of several match.
    #[must_use]
    pub fn version(mut self, version: impl Into<String>) -> Self {
        self.version = Some(version.into());
        self
    }

    /// The data centre, such as `GES_DISC`.
    #[must_use]
    pub fn provider(mut self, provider: impl Into<String>) -> Self {
        self.provider = Some(provider.into());
        self
    }

    /// Only the granules that overlap `period`.
    #[must_use]
    pub fn time(mut self, period: impl Into<TimeRange>) -> Self {
        self.period = period.into();
        self
    }

    /// Only the granules that reach these latitudes, in degrees north.
    #[must_use]
    pub fn lat(mut self, range: RangeInclusive<f64>) -> Self {
        self.area.lat = Some(range);
        self
    }

    /// Only the granules that reach these longitudes, in degrees east. The range runs eastward.
    #[must_use]
    pub fn lon(mut self, range: RangeInclusive<f64>) -> Self {
        self.area.lon = Some(range);
        self
    }

    /// The address of the CMR, which ends in `/search`, instead of `CLIMDIAG_CMR_URL` or NASA's.
    #[must_use]
    pub fn server(mut self, address: impl Into<String>) -> Self {
        self.server = Some(Secret::new(address));
        self
    }

    /// The Earthdata Login token.
    #[must_use]
    pub fn token(mut self, token: impl Into<String>) -> Self {
        self.token = Some(Secret::new(token));
        self
    }

    fn query(&self) -> Result<Vec<(&str, String)>> {
        let collection = self.collection.trim();
        if collection.is_empty() {
            bail!(InvalidArgument, "name a collection, such as M2TMNXSLV");
        }
        let number = collection
            .strip_prefix('C')
            .and_then(|rest| rest.split_once('-'));
        let key = match number.is_some_and(|(number, _)| number.parse::<u64>().is_ok()) {
            true => "concept_id",
            false => "short_name",
        };
        let mut query = vec![
            (key, collection.to_owned()),
            ("page_size", PAGE.to_string()),
            ("sort_key", "start_date".to_owned()),
        ];
        query.extend(self.version.clone().map(|version| ("version", version)));
        query.extend(self.provider.clone().map(|provider| ("provider", provider)));
        let ends = period::ends(&self.period)?;
        if ends != [None; 2] {
            let stamp = |date: DateTime| {
                let second = date.with_millisecond_of_day(date.millisecond_of_day() / 1000 * 1000);
                format!("{second:#}Z")
            };
            let ends = ends.map(|end| end.map(stamp).unwrap_or_default());
            query.push(("temporal", ends.join(",")));
        }
        if let Some(area) = self.area.edges()? {
            let corners = [area.west, area.south, area.east, area.north];
            query.push(("bounding_box", corners.map(|it| it.to_string()).join(",")));
        }
        Ok(query)
    }

    pub(super) fn find(&self, downloader: &Downloader) -> Result<Vec<Found>> {
        let server = Address::of_service(self.server.as_ref(), "CLIMDIAG_CMR_URL", SERVER)?;
        let search = server
            .below("granules.umm_json")?
            .with_query(&self.query()?)?;
        let token = (self.token.clone()).or_else(|| Secret::from_env("EARTHDATA_TOKEN"));
        let access = access(token.as_ref(), &search)?;
        let mut request = Request::get(&search, &access);
        let (mut found, mut versions, mut count) = (Vec::new(), BTreeSet::new(), 0);
        loop {
            let page = downloader.read(&request)?;
            let reply = page.json()?;
            let (Some(hits), Some(items)) = (reply["hits"].as_u64(), reply["items"].as_array())
            else {
                return Err(page.unexpected("granules"));
            };
            if hits > MOST_GRANULES {
                bail!(
                    Limit,
                    "{hits} granules match, and the limit is {MOST_GRANULES}; take a shorter \
                     period or a smaller box"
                );
            }
            for granule in items.iter().map(|item| &item["umm"]) {
                versions.extend(
                    granule["CollectionReference"]["Version"]
                        .as_str()
                        .map(String::from),
                );
                found.extend(files(granule, token.as_ref())?);
            }
            count += items.len() as u64;
            match page.header("cmr-search-after") {
                _ if count >= hits => break,
                Some(after) if !items.is_empty() => {
                    request.headers = vec![("cmr-search-after", after.to_owned())];
                }
                _ => bail!(
                    Network,
                    "{search}: it stopped after {count} of {hits} granules"
                ),
            }
        }
        let collection = &self.collection;
        if versions.len() > 1 {
            let versions = Vec::from_iter(versions).join(", ");
            bail!(
                Mismatch,
                "{collection} has the versions {versions}; choose one"
            );
        }
        if found.is_empty() {
            bail!(
                NotFound,
                "no granule of {collection} with a file to download matches; check the period, \
                 the box and the collection's name at https://search.earthdata.nasa.gov"
            );
        }
        // Granules may share a file, such as a description.
        let mut seen = HashSet::new();
        found.retain(|(address, _)| seen.insert(address.uri().clone()));
        Ok(found.into_iter().map(|(_, file)| file).collect())
    }
}

fn access(token: Option<&Secret>, owner: &Address) -> Result<Access> {
    let problem = match token {
        Some(_) => "the token may have expired",
        None => "an Earthdata token is needed",
    };
    let mut access = Access::default();
    access.login_advice = Some(format!(
        "{problem}: generate one at {LOGIN}/profile, and put it in EARTHDATA_TOKEN"
    ));
    access.licence_advice = Some(format!(
        "accept the data centre's licence (EULA) and approve its application at {LOGIN}/profile"
    ));
    match token.filter(|_| owner.is_private()) {
        Some(token) => access.with_token("authorization", "Bearer ", token, owner),
        None => Ok(access),
    }
}

/// The files of a granule in the Unified Metadata Model, with their addresses.
fn files(granule: &Value, token: Option<&Secret>) -> Result<Vec<(Address, Found)>> {
    fn list(value: &Value) -> &[Value] {
        value.as_array().map_or(&[], Vec::as_slice)
    }
    let links = list(&granule["RelatedUrls"]).iter();
    let addresses: Vec<Address> = links
        .filter(|link| link["Type"] == "GET DATA")
        .filter_map(|link| Address::parse(link["URL"].as_str()?).ok())
        .collect();
    if addresses.is_empty() {
        log::warn!("some granules have no web address, and are left out");
    }
    let entries = list(&granule["DataGranule"]["ArchiveAndDistributionInformation"]);
    let file = |address: &Address| {
        let name = address.last_segment();
        let entry = match entries {
            [only] if addresses.len() == 1 && only["Name"] == "Not provided" => Some(only),
            _ => entries.iter().find(|entry| entry["Name"] == *name),
        };
        let entry = entry.unwrap_or(&Value::Null);
        let checksum = &entry["Checksum"];
        let remote = Remote {
            addresses: vec![address.clone()],
            // `Size` is rounded, and in units that centres read differently.
            size: entry["SizeInBytes"].as_u64().filter(|&size| size > 0),
            checksum: Checksum::published(
                checksum["Algorithm"].as_str(),
                checksum["Value"].as_str(),
            ),
            access: access(token, address)?,
        };
        Ok((address.clone(), Found::stored(name, remote)))
    };
    addresses.iter().map(file).collect()
}
