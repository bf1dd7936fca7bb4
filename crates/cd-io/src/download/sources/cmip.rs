//! CMIP and other projects, by the search API of the Earth System Grid Federation.

use std::collections::{BTreeMap, HashMap};

use cd_array::{Result, bail};
use cd_cf::TimeRange;
use serde_json::Value;

use super::strings;
use crate::download::address::Address;
use crate::download::http::Request;
use crate::download::plan::Found;
use crate::download::secret::{Access, Secret};
use crate::download::transfer::Remote;
use crate::download::{Checksum, Downloader, period};

const SERVER: &str = "https://esgf.ceda.ac.uk/esg-search/search";
const PAGE: usize = 500;
/// Indexes refuse offsets from here on.
const MOST_RECORDS: u64 = 10_000;

/// Files of CMIP or another project of the Earth System Grid Federation, by their facets.
///
/// A file must have one of the values of every facet given. Only the latest version of each
/// dataset is taken, its replicas serve where the original fails, and checksums are verified.
#[derive(Clone, Debug)]
pub struct Cmip {
    project: String,
    facets: Vec<(String, String)>,
    period: TimeRange,
    server: Option<Secret>,
}

/// One copy of a file, as an index lists it.
struct Record {
    name: String,
    /// Without version or data node.
    dataset: String,
    version: u64,
    is_replica: bool,
    remote: Remote,
}

impl Cmip {
    /// A search of a project, such as `CMIP6` or `CMIP5`.
    pub fn new(project: impl Into<String>) -> Self {
        let mut project = project.into();
        if project.len() == 5 && project.to_uppercase().starts_with("CMIP") {
            project.make_ascii_uppercase();
        }
        Self {
            project,
            facets: Vec::new(),
            period: TimeRange::default(),
            server: None,
        }
    }

    /// Values of any facet, by the index's name for it.
    #[must_use]
    pub fn facet(
        mut self,
        name: &str,
        values: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let pairs = strings(values)
            .into_iter()
            .map(|value| (name.to_owned(), value));
        self.facets.extend(pairs);
        self
    }

    /// A facet that was renamed for CMIP6.
    fn renamed(self, [old, new]: [&str; 2], values: Vec<String>) -> Self {
        let is_old = matches!(&*self.project, "CMIP3" | "CMIP5");
        self.facet(if is_old { old } else { new }, values)
    }

    /// Models, such as `MIROC6`.
    #[must_use]
    pub fn models(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.renamed(["model", "source_id"], strings(names))
    }

    /// Experiments, such as `historical`.
    #[must_use]
    pub fn experiments(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.renamed(["experiment", "experiment_id"], strings(names))
    }

    /// Variables, such as `tas`.
    #[must_use]
    pub fn variables(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.renamed(["variable", "variable_id"], strings(names))
    }

    /// Tables, such as `Amon`.
    #[must_use]
    pub fn tables(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.renamed(["cmor_table", "table_id"], strings(names))
    }

    /// Ensemble members, such as `r1i1p1f1`.
    #[must_use]
    pub fn members(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.renamed(["ensemble", "member_id"], strings(names))
    }

    /// Leaves out the files whose names show that they lie outside `period`.
    #[must_use]
    pub fn time(mut self, period: impl Into<TimeRange>) -> Self {
        self.period = period.into();
        self
    }

    /// The whole address of an index's search, instead of `CLIMDIAG_ESGF_URL` or CEDA's. After a
    /// bare host, `/esg-search/search` is understood.
    #[must_use]
    pub fn server(mut self, address: impl Into<String>) -> Self {
        self.server = Some(Secret::new(address));
        self
    }

    pub(super) fn find(&self, downloader: &Downloader) -> Result<Vec<Found>> {
        let mut files = latest(self.search(downloader)?);
        if files.is_empty() {
            bail!(
                NotFound,
                "the index has no {} file with these facets; check their spelling and case, or \
                 try another index",
                self.project
            );
        }
        let count = files.len();
        files.retain(|name, _| {
            let dates = name.rsplit('_').next().unwrap_or_default();
            !period::excludes(&self.period, dates, 0..=9999)
        });
        if files.is_empty() {
            bail!(
                NotFound,
                "none of the {count} files found lies in {}",
                self.period
            );
        }
        Ok(files
            .into_iter()
            .map(|(name, remote)| Found::stored(name, remote))
            .collect())
    }

    /// All parameters but the offset. `fields` and `retracted` are left out, because the bridge
    /// to the Globus index refuses them.
    fn query(&self) -> Result<Vec<(&str, String)>> {
        let mut query = vec![
            ("type", "File".to_owned()),
            ("format", "application/solr+json".to_owned()),
            ("limit", PAGE.to_string()),
        ];
        for (name, value) in &self.facets {
            if matches!(&**name, "" | "type" | "format" | "limit" | "offset") || value.is_empty() {
                bail!(
                    InvalidArgument,
                    "`{name}={value}` is not a facet and its value"
                );
            }
            query.push((name, value.clone()));
        }
        for (name, usual) in [
            ("project", &*self.project),
            ("latest", "true"),
            ("distrib", "true"),
        ] {
            if self.facets.iter().all(|(own, _)| own != name) {
                query.push((name, usual.to_owned()));
            }
        }
        Ok(query)
    }

    fn search(&self, downloader: &Downloader) -> Result<Vec<Record>> {
        let index = Address::of_service(self.server.as_ref(), "CLIMDIAG_ESGF_URL", SERVER)?;
        let index = match index.uri().path().trim_end_matches('/') {
            "" => index.below("esg-search/search")?,
            "/esg-search" => index.below("search")?,
            _ => index,
        };
        let search = index.with_query(&self.query()?)?;
        let (mut records, mut offset) = (Vec::new(), 0);
        loop {
            let address = search.with_query(&[("offset", offset.to_string())])?;
            let page = downloader.read(&Request::get(&address, &Access::default()))?;
            let reply = &page.json()?["response"];
            let (Some(total), Some(docs)) = (reply["numFound"].as_u64(), reply["docs"].as_array())
            else {
                return Err(page.unexpected("search results"));
            };
            if total > MOST_RECORDS {
                bail!(
                    Limit,
                    "{total} records match, and an index lists {MOST_RECORDS} at most; name the \
                     model, experiment, table, variable or member"
                );
            }
            for doc in docs.iter().filter(|doc| *one(&doc["retracted"]) != true) {
                records.push(Record::read(doc).ok_or_else(|| page.unexpected("file names"))?);
            }
            offset += docs.len() as u64;
            if offset >= total {
                return Ok(records);
            }
            if docs.is_empty() {
                bail!(
                    Network,
                    "{index}: it stopped after {offset} of {total} records"
                );
            }
        }
    }
}

/// Indexes differ in which fields they wrap in a list.
fn one(field: &Value) -> &Value {
    field.get(0).unwrap_or(field)
}

impl Record {
    fn read(doc: &Value) -> Option<Self> {
        let text = |name: &str| one(&doc[name]).as_str();
        // A file's own `version` is not that of its dataset.
        let id = text("dataset_id")?.split('|').next()?;
        let versioned = (id.rsplit_once('.'))
            .and_then(|(dataset, end)| Some((dataset, end.trim_start_matches('v').parse().ok()?)));
        let (dataset, version) = versioned.unwrap_or((id, 0));
        let links = doc["url"].as_array().into_iter().flatten();
        let addresses = links.filter_map(|link| {
            let (address, _media_type) = link
                .as_str()?
                .strip_suffix("|HTTPServer")?
                .split_once('|')?;
            Address::parse(address).ok()
        });
        Some(Self {
            name: text("title")?.to_owned(),
            dataset: dataset.to_lowercase(),
            version,
            is_replica: *one(&doc["replica"]) == true,
            remote: Remote {
                addresses: addresses.collect(),
                size: one(&doc["size"]).as_u64(),
                checksum: Checksum::published(text("checksum_type"), text("checksum")),
                access: Access::default(),
            },
        })
    }
}

/// The files of each dataset's newest version, by name, each with all its copies. A node that
/// lags behind still calls its old version the latest.
fn latest(mut records: Vec<Record>) -> BTreeMap<String, Remote> {
    let mut newest = HashMap::new();
    for record in &records {
        let version = newest.entry(record.dataset.clone()).or_insert(0);
        *version = record.version.max(*version);
    }
    records.retain(|record| newest.get(&record.dataset) == Some(&record.version));
    records.sort_by_key(|record| (std::cmp::Reverse(record.version), record.is_replica));
    let mut files = BTreeMap::<String, Remote>::new();
    for Record { name, remote, .. } in records {
        let Some(file) = files.get_mut(&name) else {
            files.insert(name, remote);
            continue;
        };
        file.size = file.size.or(remote.size);
        file.checksum = file.checksum.take().or(remote.checksum);
        for address in remote.addresses {
            if !file.addresses.contains(&address) {
                file.addresses.push(address);
            }
        }
    }
    files
}
