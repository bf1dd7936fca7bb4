//! The Climate Data Store: accounts, and jobs by its version of OGC API Processes.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use cd_array::{Error, ErrorKind, Result, bail, error};
use serde_json::{Value, json};

use crate::download::address::Address;
use crate::download::http::{Page, Request};
use crate::download::secret::{Access, Secret};
use crate::download::transfer::Remote;
use crate::download::{Downloader, Stage};
use crate::inputs::unreadable;

const SERVER: &str = "https://cds.climate.copernicus.eu/api";

/// A store, and the key to it if there is one.
#[derive(Clone, Debug)]
pub(super) struct Account {
    server: Address,
    key: Option<Secret>,
}

/// One request for data.
#[derive(Clone, Debug)]
pub(in crate::download) struct Job {
    pub(in crate::download) address: Address,
    pub(in crate::download) inputs: Value,
    account: Account,
    dataset: String,
    max_wait: Duration,
}

impl Account {
    /// Takes what is not given from where `cdsapi` looks, and then `ecmwf-datastores-client`.
    pub(super) fn find(mut server: Option<Secret>, mut key: Option<Secret>) -> Result<Self> {
        let clients = [
            ("CDSAPI", "CDSAPI_RC", ".cdsapirc"),
            (
                "ECMWF_DATASTORES",
                "ECMWF_DATASTORES_RC_FILE",
                ".ecmwfdatastoresrc",
            ),
        ];
        for (prefix, ..) in clients {
            server = server.or_else(|| Secret::from_env(&format!("{prefix}_URL")));
            key = key.or_else(|| Secret::from_env(&format!("{prefix}_KEY")));
        }
        for (_, variable, name) in clients {
            if server.is_some() && key.is_some() {
                break;
            }
            let named = std::env::var_os(variable).filter(|path| !path.is_empty());
            let usual = || Some(std::env::home_dir()?.join(name)).filter(|path| path.exists());
            if let Some(path) = named.map(PathBuf::from).or_else(usual) {
                let bytes = std::fs::read(&path).map_err(|cause| unreadable(&path, cause))?;
                let text = crate::csv_in::lenient(&bytes);
                server = server.or_else(|| setting(&text, "url"));
                key = key.or_else(|| setting(&text, "key"));
            }
        }
        let server = Address::parse(server.as_ref().map_or(SERVER, Secret::reveal));
        let server = server.map_err(|error| error.context("the Climate Data Store"))?;
        Ok(Self { server, key })
    }

    pub(super) fn job(&self, dataset: &str, inputs: Value, max_wait: Duration) -> Result<Job> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
        if dataset.is_empty() || !dataset.chars().all(is_plain) {
            bail!(
                InvalidArgument,
                "`{dataset}` is not the name of a dataset, such as reanalysis-era5-land"
            );
        }
        Ok(Job {
            address: (self.server).below(&format!("retrieve/v1/processes/{dataset}/execution"))?,
            inputs,
            account: self.clone(),
            dataset: dataset.to_owned(),
            max_wait,
        })
    }

    fn access(&self, dataset: &str) -> Result<Access> {
        let advice = format!(
            "get your key at {}, and put it in ~/.cdsapirc or in CDSAPI_KEY",
            self.server.join("/how-to-api")?
        );
        let Some(key) = &self.key else {
            bail!(Denied, "the Climate Data Store needs a key; {advice}");
        };
        if key.reveal().contains(':') || self.server.last_segment() == "v2" {
            bail!(
                Denied,
                "a key of the form UID:KEY and an address ending in /v2 are those of the former \
                 Climate Data Store; {advice}"
            );
        }
        let mut access = Access::default();
        access.login_advice = Some(advice);
        access.licence_advice = Some(format!(
            "accept the dataset's licence at {}?tab=download#manage-licences",
            self.server.join(&format!("/datasets/{dataset}"))?
        ));
        access.with_token("private-token", "", key, &self.server)
    }
}

/// The value of the last line `name: value`.
fn setting(text: &str, name: &str) -> Option<Secret> {
    let pairs = text.lines().filter_map(|line| line.split_once(':'));
    let mut own = pairs.filter(|(key, _)| key.trim_start_matches('\u{feff}').trim() == name);
    let value = own.next_back()?.1.trim().trim_matches(['"', '\'']);
    (!value.is_empty()).then(|| Secret::new(value))
}

fn link(page: &Page, relation: &str) -> Result<Option<Address>> {
    let reply = page.json()?;
    let mut links = reply["links"].as_array().into_iter().flatten();
    let link = links.find(|link| link["rel"] == relation);
    let target = link.and_then(|link| link["href"].as_str());
    target.map(|target| page.address.join(target)).transpose()
}

impl Job {
    /// Submits the job and waits for its result, which is to become `path`.
    pub(in crate::download) fn run(&self, downloader: &Downloader, path: &Path) -> Result<Remote> {
        let access = self.account.access(&self.dataset)?;
        downloader.report(path, Stage::Waiting, 0, None)?;
        let receipt = downloader.read(&Request {
            json: Some(&json!({ "inputs": self.inputs })),
            ..Request::get(&self.address, &access)
        })?;
        let job = link(&receipt, "monitor")?.ok_or_else(|| receipt.unexpected("link to a job"))?;
        let (id, start, mut polls) = (job.last_segment(), Instant::now(), 0_u32);
        loop {
            let page = downloader.read(&Request::get(&job, &access))?;
            let results = || {
                let address = link(&page, "results")?.map_or_else(|| job.below("results"), Ok)?;
                downloader.read(&Request::get(&address, &access))
            };
            match page.json()?["status"].as_str() {
                Some("successful") => return asset(&results()?),
                Some("accepted" | "running") => {}
                Some(status @ ("failed" | "rejected")) => {
                    return Err(failure(&id, status, results(), &access));
                }
                Some(status) => bail!(Network, "the job {id} is {status}; submit it again"),
                None => return Err(page.unexpected("status of the job")),
            }
            let Some(left) = self.max_wait.checked_sub(start.elapsed()) else {
                bail!(
                    Network,
                    "the job {id} is not done after {:.0} s; it goes on at the server",
                    self.max_wait.as_secs_f64()
                );
            };
            downloader.report(path, Stage::Waiting, 0, None)?;
            downloader.pause(downloader.backoff_after(polls).min(left))?;
            polls = polls.saturating_add(1);
        }
    }
}

/// The store gives its reason in place of the results, mostly with the status 400.
fn failure(id: &str, status: &str, results: Result<Page>, access: &Access) -> Error {
    let reason = match results {
        Ok(page) => page
            .explanation(access)
            .unwrap_or("no reason is given".into()),
        Err(error) if error.kind() == ErrorKind::Cancelled => return error,
        Err(error) => error.to_string(),
    };
    error!(
        Unsupported,
        "the job {id} ended as {status}: {reason}; check the request against the dataset's form"
    )
}

/// The file that a job has made. It lies in open storage, which gets no key.
fn asset(results: &Page) -> Result<Remote> {
    let asset = &results.json()?["asset"]["value"];
    let link = asset["href"]
        .as_str()
        .ok_or_else(|| results.unexpected("link to a file"))?;
    let mut remote = Remote::at(results.address.join(link)?);
    remote.size = asset["file:size"].as_u64();
    Ok(remote)
}
