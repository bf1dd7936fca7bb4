//! One file, from the first of its addresses that delivers it whole.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use cd_array::{ErrorKind, Result, error};

use super::address::Address;
use super::checksum::{Checksum, fingerprint};
use super::http::{Reply, Request};
use super::partial::{Label, Partial};
use super::retry::{Attempt, Failure};
use super::secret::Access;
use super::{Downloader, Stage, agent, content};
use crate::inputs::unreadable;

/// The bytes that are read at a time, and that are looked at before any is saved.
pub(super) const BLOCK: usize = 1 << 16;

/// A file on a server, with what its archive has published about it.
#[derive(Clone, Debug)]
pub(super) struct Remote {
    /// The best first.
    pub(super) addresses: Vec<Address>,
    pub(super) size: Option<u64>,
    pub(super) checksum: Option<Checksum>,
    pub(super) access: Access,
}

impl Remote {
    pub(super) fn at(address: Address) -> Self {
        Self {
            addresses: vec![address],
            size: None,
            checksum: None,
            access: Access::default(),
        }
    }
}

pub(super) struct Transfer<'a> {
    downloader: &'a Downloader,
    remote: &'a Remote,
    target: &'a Path,
    partial: Partial,
    /// Whether the target exists, and only the server can tell if it is up to date.
    may_be_current: bool,
}

enum Outcome {
    Arrived,
    Current,
}

impl<'a> Transfer<'a> {
    /// The whole, checked file under a hidden name, or nothing if `target` is that file already.
    pub(super) fn run(
        downloader: &'a Downloader,
        remote: &'a Remote,
        target: &'a Path,
    ) -> Result<Option<Partial>> {
        let exists = target.is_file() && !downloader.overwrite;
        if exists && remote.checksum.is_some() {
            if flaw(downloader, remote, target, target)?.is_none() {
                return Ok(None);
            }
            log::warn!(
                "{} is not the published file, and is fetched again",
                target.display()
            );
        }
        let mut transfer = Self {
            downloader,
            remote,
            target,
            partial: Partial::open(target)?,
            may_be_current: exists && remote.checksum.is_none(),
        };
        Ok(match transfer.try_all()? {
            Outcome::Arrived => Some(transfer.partial),
            Outcome::Current => {
                transfer.partial.discard();
                None
            }
        })
    }

    /// Tries each address in turn, and then again those whose failure may pass.
    fn try_all(&mut self) -> Result<Outcome> {
        // An earlier run may have been stopped while it was checking.
        if self.remote.checksum.is_some()
            && self.remote.size == Some(self.partial.len())
            && flaw(
                self.downloader,
                self.remote,
                self.partial.path(),
                self.target,
            )?
            .is_none()
        {
            return Ok(Outcome::Arrived);
        }
        let mut addresses: Vec<&Address> = self.remote.addresses.iter().collect();
        let (mut failures, mut furthest) = (0_u32, self.partial.len());
        loop {
            let (mut again, mut passing, mut asked) = (Vec::new(), None, None);
            let mut lasting = error!(NotFound, "the archive gives no web address for it");
            for (index, &address) in addresses.iter().enumerate() {
                let error = match self.attempt(address) {
                    Ok(outcome) => return Ok(outcome),
                    Err(Failure::Lasting(error))
                        if matches!(error.kind(), ErrorKind::Io | ErrorKind::Cancelled) =>
                    {
                        return Err(error);
                    }
                    Err(Failure::Lasting(error)) => {
                        lasting = error;
                        &lasting
                    }
                    Err(Failure::Passing(error, wait)) => {
                        again.push(address);
                        asked = asked.max(wait);
                        &*passing.insert(error)
                    }
                };
                if index + 1 < addresses.len() {
                    log::warn!("{error}; trying another copy");
                }
            }
            // A long transfer may break often, and is worth going on with while it gets further.
            if self.partial.label().is_some() && self.partial.len() > furthest {
                (failures, furthest) = (0, self.partial.len());
            }
            failures = failures.saturating_add(1);
            (self.downloader).wait_to_retry(passing.ok_or(lasting)?, asked, failures)?;
            addresses = again;
        }
    }

    fn attempt(&mut self, address: &Address) -> Attempt<Outcome> {
        let (mut request, offset) = self.request(address);
        let mut reply = self.downloader.send(&request)?;
        let mut rest = self.continuation(&reply, offset);
        if offset > 0 && rest.is_none() && matches!(reply.response.status().as_u16(), 206 | 416) {
            self.partial.restart(None)?;
            request.headers.clear();
            (reply, rest) = (self.downloader.send(&request)?, None);
        }
        if rest.is_none() && reply.response.status() != 200 {
            return Err(request.refused(reply, false));
        }
        let total = rest.or(reply.response.body().content_length());
        match rest {
            Some(_) => self.receive(address, reply.response.into_body().into_reader(), total)?,
            None => {
                if let Outcome::Current = self.begin(&request, reply, total)? {
                    return Ok(Outcome::Current);
                }
            }
        }
        let (path, len) = (self.partial.path(), self.partial.len());
        let is_cut_off = match total.or(self.remote.size) {
            Some(total) => len < total,
            None => content::is_cut_off(path, len),
        };
        if is_cut_off {
            let error = error!(Network, "{address}: the transfer ended after {len} bytes");
            return Err(Failure::Passing(error, None));
        }
        let Some(flaw) = flaw(self.downloader, self.remote, path, self.target)? else {
            return Ok(Outcome::Arrived);
        };
        self.partial.restart(None)?;
        let error = error!(Corrupt, "{address}: {flaw}, so it was not kept");
        // The earlier piece may be the bad one.
        Err(match rest {
            Some(_) => Failure::Passing(error, None),
            None => Failure::Lasting(error),
        })
    }

    /// With a checksum, pieces from different replicas may be joined.
    fn identity(&self, address: &Address) -> String {
        let checksum = self.remote.checksum.as_ref().map(Checksum::to_string);
        fingerprint(checksum.unwrap_or_else(|| address.uri().to_string()))
    }

    /// The request for what is still missing, and the number of bytes that it leaves out.
    fn request<'r>(&self, address: &'r Address) -> (Request<'r>, u64)
    where
        'a: 'r,
    {
        let mut request = Request::get(address, &self.remote.access);
        let offset = self.partial.len();
        let label = self.partial.label();
        let Some(label) = label.filter(|it| offset > 0 && it.identity == self.identity(address))
        else {
            return (request, 0);
        };
        request.headers.push(("range", format!("bytes={offset}-")));
        if !label.validator.is_empty() {
            request.headers.push(("if-range", label.validator.clone()));
        }
        (request, offset)
    }

    /// The length of the whole file, if `reply` continues it at `offset`.
    fn continuation(&self, reply: &Reply, offset: u64) -> Option<u64> {
        let range = reply.header("content-range")?.strip_prefix("bytes ")?;
        let (first, total) = (range.split_once('-')?.0, range.split_once('/')?.1);
        // Not every server heeds `If-Range`.
        let known = &self.partial.label()?.validator;
        let is_same = known.is_empty() || validator(reply).is_none_or(|now| now == known);
        let fits = reply.response.status() == 206 && offset > 0 && first.parse() == Ok(offset);
        total.parse().ok().filter(|_| fits && is_same)
    }

    /// Receives a file from its first byte, unless its start shows that it is not wanted.
    fn begin(
        &mut self,
        request: &Request<'_>,
        reply: Reply,
        total: Option<u64>,
    ) -> Attempt<Outcome> {
        let address = request.address;
        let validator = match self.remote.checksum {
            Some(_) => Some(""),
            None => validator(&reply),
        };
        let label = validator.map(|validator| Label {
            identity: self.identity(address),
            validator: validator.to_owned(),
        });
        let modified =
            (reply.header("last-modified")).and_then(|date| httpdate::parse_http_date(date).ok());
        let content_type = reply.header("content-type").map(str::to_owned);
        let mut body = reply.response.into_body().into_reader();
        let mut start = Vec::new();
        let read = body.by_ref().take(BLOCK as u64).read_to_end(&mut start);
        let broken = (read.err()).map(|cause| agent::failure(address, cause.into()));

        if content::is_web_page(&start, content_type.as_deref()) {
            return Err(request
                .needs_login("the server sent a web page, not data")
                .into());
        }
        let is_whole = broken.is_none() && start.len() < BLOCK;
        if is_whole && start.is_empty() {
            let error = error!(Network, "{address}: the server sent an empty file");
            return Err(Failure::Passing(error, None));
        }
        if is_whole && content::is_misplaced_text(&start, self.target) {
            return Err(request
                .needs_login("the server sent a short text, not data")
                .into());
        }
        let total = total.or(is_whole.then_some(start.len() as u64));
        if let Some((total, size)) = total.zip(self.remote.size).filter(|(a, b)| a != b) {
            return Err(error!(Corrupt, "{address}: {}", wrong_size(total, size)).into());
        }
        if self.may_be_current && broken.is_none() {
            let is_current = File::open(self.target).and_then(|file| {
                let (metadata, mut own) = (file.metadata()?, Vec::new());
                file.take(BLOCK as u64).read_to_end(&mut own)?;
                let is_newer = !is_whole && modified > Some(metadata.modified()?);
                Ok(total.or(self.remote.size) == Some(metadata.len()) && own == start && !is_newer)
            });
            if is_current.unwrap_or(false) {
                return Ok(Outcome::Current);
            }
        }
        self.partial.restart(label)?;
        self.partial.append(&start)?;
        broken.map_or(Ok(()), Err)?;
        self.receive(address, body, total)?;
        Ok(Outcome::Arrived)
    }

    fn receive(
        &mut self,
        address: &Address,
        mut body: impl Read,
        total: Option<u64>,
    ) -> Attempt<()> {
        let (mut block, total) = (vec![0; BLOCK], self.remote.size.or(total));
        // A file that runs past its size is wrong already, and might never end.
        while total.is_none_or(|total| self.partial.len() <= total) {
            (self.downloader).report(self.target, Stage::Fetching, self.partial.len(), total)?;
            match body.read(&mut block) {
                Ok(0) => break,
                Ok(len) => self.partial.append(&block[..len])?,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(agent::failure(address, cause.into())),
            }
        }
        Ok(())
    }
}

/// What tells this version of a file from others. `If-Range` takes no weak entity tag.
fn validator(reply: &Reply) -> Option<&str> {
    let tag = reply.header("etag").filter(|tag| !tag.starts_with("W/"));
    (tag.or(reply.header("last-modified"))).filter(|text| !text.is_empty())
}

fn wrong_size(len: u64, size: u64) -> String {
    format!("the file has {len} bytes instead of the published {size}")
}

/// How the file at `path` differs from what is published of `remote`.
fn flaw(
    downloader: &Downloader,
    remote: &Remote,
    path: &Path,
    shown: &Path,
) -> Result<Option<String>> {
    let failed = |cause| unreadable(shown, cause);
    let mut file = File::open(path).map_err(failed)?;
    let len = file.metadata().map_err(failed)?.len();
    if let Some(size) = remote.size.filter(|&size| size != len) {
        return Ok(Some(wrong_size(len, size)));
    }
    let Some(checksum) = &remote.checksum else {
        return Ok(None);
    };
    let matches = checksum.matches(|hasher| {
        let (mut block, mut done) = (vec![0; BLOCK], 0);
        while let read @ 1.. = file.read(&mut block).map_err(failed)? {
            hasher.update(&block[..read]);
            done += read as u64;
            downloader.report(shown, Stage::Checking, done, Some(len))?;
        }
        Ok(())
    })?;
    Ok((!matches).then(|| format!("the file does not have the checksum {checksum}")))
}
