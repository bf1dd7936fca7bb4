//! CFSR and the other datasets of NCAR's Geoscience Data Exchange (GDEX).

use std::collections::HashSet;
use std::ops::RangeInclusive;

use cd_array::{ErrorKind, Result, bail, error};
use cd_cf::TimeRange;
use glob::Pattern;

use super::strings;
use super::thredds::Catalogue;
use crate::download::address::Address;
use crate::download::http::Request;
use crate::download::plan::Found;
use crate::download::secret::{Access, Secret};
use crate::download::transfer::Remote;
use crate::download::{Downloader, period};

const SERVER: &str = "https://tds.gdex.ucar.edu/thredds";
const NAMED: [(&str, &str); 2] = [("cfsr", "d093001"), ("cfsv2", "d094001")];
/// Other numbers in a name are levels, codes or members.
const YEARS: RangeInclusive<i32> = 1700..=2300;
const MOST_FOLDERS: usize = 20_000;

/// Files of a dataset in NCAR's archive, GDEX (formerly the RDA), from its THREDDS catalogues.
///
/// They come in the archive's own format, which for CFSR is GRIB.
#[derive(Clone, Debug)]
pub struct Ncar {
    dataset: String,
    folder: String,
    patterns: Vec<String>,
    period: TimeRange,
    server: Option<Secret>,
}

impl Ncar {
    /// A dataset by its identifier, as `d093001` or `ds093.1`. The names `cfsr` and `cfsv2` stand
    /// for the hourly time series of those two.
    pub fn new(dataset: impl Into<String>) -> Self {
        Self {
            dataset: dataset.into(),
            folder: String::new(),
            patterns: Vec::new(),
            period: TimeRange::default(),
            server: None,
        }
    }

    /// Looks only in this folder of the dataset, such as `e5.oper.an.sfc`.
    #[must_use]
    pub fn folder(mut self, path: impl Into<String>) -> Self {
        self.folder = path.into();
        self
    }

    /// Only the files whose names match one of these globs, such as `tmp2m.gdas.*`.
    #[must_use]
    pub fn matching(mut self, patterns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.patterns = strings(patterns);
        self
    }

    /// Leaves out the folders and files whose names show that they lie outside `period`.
    #[must_use]
    pub fn time(mut self, period: impl Into<TimeRange>) -> Self {
        self.period = period.into();
        self
    }

    /// The address of the server, which ends in `/thredds`, instead of `CLIMDIAG_NCAR_URL` or
    /// NCAR's.
    #[must_use]
    pub fn server(mut self, address: impl Into<String>) -> Self {
        self.server = Some(Secret::new(address));
        self
    }

    /// The identifier in its present form.
    fn identifier(&self) -> Result<String> {
        let given = self.dataset.trim().to_lowercase();
        let named = NAMED.iter().find(|(name, _)| *name == given);
        let id = match given
            .strip_prefix("ds")
            .and_then(|rest| rest.split_once('.'))
        {
            Some((major, minor)) => format!("d{major}{minor:0>3}"),
            None => named.map_or(given, |(_, id)| (*id).to_owned()),
        };
        match id.as_bytes() {
            [b'd', digits @ ..] if digits.len() == 6 && digits.iter().all(u8::is_ascii_digit) => {
                Ok(id)
            }
            _ => bail!(
                InvalidArgument,
                "`{}` is not cfsr, cfsv2, or an identifier such as d093001 or ds093.1",
                self.dataset
            ),
        }
    }

    /// The first catalogue and its address. Most datasets lie in `files/g`, the newer in `files`.
    fn top(&self, downloader: &Downloader, id: &str) -> Result<(Address, Catalogue)> {
        let server = Address::of_service(self.server.as_ref(), "CLIMDIAG_NCAR_URL", SERVER)?;
        let folder = format!("{id}/{}", self.folder.trim_matches('/'));
        let folder = folder.trim_end_matches('/');
        for root in ["files/g", "files"] {
            let address = server.below(&format!("catalog/{root}/{folder}/catalog.xml"))?;
            match read(downloader, &address) {
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                read => return Ok((address, read?)),
            }
        }
        bail!(
            NotFound,
            "{server} has no catalogue of {folder}; see how its files are offered at \
             https://gdex.ucar.edu/datasets/{id}/"
        )
    }

    pub(super) fn find(&self, downloader: &Downloader) -> Result<Vec<Found>> {
        let id = self.identifier()?;
        let patterns = self.patterns.iter().map(|text| {
            Pattern::new(text).map_err(|cause| error!(InvalidArgument, "`{text}`: {cause}"))
        });
        let patterns = patterns.collect::<Result<Vec<_>>>()?;
        let is_wanted = |name: &str| !period::excludes(&self.period, name, YEARS);
        let (top, catalogue) = self.top(downloader, &id)?;
        let within = top.join("./")?.to_string();
        let (mut seen, mut pending) = (HashSet::from([top.to_string()]), vec![catalogue]);
        let mut files = Vec::new();
        while let Some(catalogue) = pending.pop() {
            files.extend(
                catalogue
                    .files
                    .into_iter()
                    .map(|file| (file.last_segment(), file)),
            );
            for folder in catalogue.folders {
                let shown = folder.to_string();
                // A catalogue may also link upward, or to other datasets.
                let path = shown.strip_prefix(&within);
                if path.is_some_and(|path| path.split('/').all(is_wanted)) && seen.insert(shown) {
                    pending.push(read(downloader, &folder)?);
                }
                if seen.len() > MOST_FOLDERS {
                    bail!(
                        Limit,
                        "{id} has over {MOST_FOLDERS} folders to search; take a shorter period"
                    );
                }
            }
        }
        let example = files
            .first()
            .map(|(name, _)| format!("; its names are like {name}"));
        files.retain(|(name, _)| {
            is_wanted(name) && (patterns.is_empty() || patterns.iter().any(|it| it.matches(name)))
        });
        if files.is_empty() {
            let advice = example.as_deref().unwrap_or("; check the period");
            bail!(NotFound, "no file of {id} matches{advice}");
        }
        files.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(files
            .into_iter()
            .map(|(name, file)| Found::stored(name, Remote::at(file)))
            .collect())
    }
}

fn read(downloader: &Downloader, address: &Address) -> Result<Catalogue> {
    Catalogue::read(&downloader.read(&Request::get(address, &Access::default()))?)
}
