//! Requests, redirects, and what each status means.

use std::io::Read;
use std::time::SystemTime;

use cd_array::{Error, Result, error};
use serde_json::Value;
use ureq::Body;
use ureq::http::{self, HeaderMap, Response};

use super::address::Address;
use super::retry::{Attempt, Failure, retry_after};
use super::secret::Access;
use super::{Downloader, agent, content};

const MOST_REDIRECTS: usize = 10;
/// Bytes of a listing, which is held in memory.
const LONGEST_LISTING: u64 = 256 << 20;
/// Characters of a server's explanation.
const LONGEST_EXPLANATION: usize = 600;

/// A GET, or a POST of JSON.
pub(super) struct Request<'a> {
    pub(super) address: &'a Address,
    pub(super) access: &'a Access,
    pub(super) headers: Vec<(&'static str, String)>,
    pub(super) json: Option<&'a Value>,
}

/// A reply whose body is unread.
pub(super) struct Reply {
    /// Where redirects ended.
    pub(super) address: Address,
    pub(super) response: Response<Body>,
}

/// A reply that is read whole.
pub(super) struct Page {
    /// Where redirects ended.
    pub(super) address: Address,
    headers: HeaderMap,
    pub(super) body: Vec<u8>,
}

impl<'a> Request<'a> {
    pub(super) fn get(address: &'a Address, access: &'a Access) -> Self {
        Self {
            address,
            access,
            headers: Vec::new(),
            json: None,
        }
    }

    /// The error for a server that sent `what` instead of what was asked for.
    pub(super) fn needs_login(&self, what: &str) -> Error {
        let advice = (self.access.login_advice.as_deref())
            .unwrap_or("check the address, and whether it needs a login");
        error!(Denied, "{}: {what}; {advice}", self.address)
    }

    /// What a reply other than a success means. The server's own words are passed on only with
    /// `quote`: those about a file may repeat its signed address.
    pub(super) fn refused(&self, reply: Reply, quote: bool) -> Failure {
        let (address, status) = (self.address, reply.response.status());
        let asked = (reply.header("retry-after")).and_then(|it| retry_after(it, SystemTime::now()));
        let mut body = Vec::new();
        let reader = reply.response.into_body().into_reader();
        // The status is enough if the explanation does not arrive.
        drop(reader.take(1 << 16).read_to_end(&mut body));
        let mut what = format!("the server answered {status}");
        if let Some(words) = explanation(&body, self.access).filter(|_| quote) {
            what = format!("{what} ({words})");
        }
        let text = String::from_utf8_lossy(&body).to_lowercase();
        let names_licence = ["licence", "license", "eula", "approve_app"]
            .iter()
            .any(|word| text.contains(word));
        match (status.as_u16(), &self.access.licence_advice) {
            (401 | 403, Some(advice)) if names_licence => {
                error!(Denied, "{address}: {what}; {advice}").into()
            }
            (401 | 403, _) => self.needs_login(&what).into(),
            (404 | 410, _) => error!(NotFound, "{address}: {what}; check the name").into(),
            (408 | 425 | 429 | 500 | 502..=504 | 506.., _) => {
                Failure::Passing(error!(Network, "{address}: {what}"), asked)
            }
            (400..500, _) => error!(Unsupported, "{address}: {what}").into(),
            _ => error!(Network, "{address}: {what}").into(),
        }
    }
}

/// The words in an error of the Climate Data Store, the CMR or an ESGF index.
fn explanation(body: &[u8], access: &Access) -> Option<String> {
    let reply: Value = serde_json::from_slice(body).ok()?;
    let mut parts: Vec<String> = ["title", "detail", "traceback", "errors"]
        .iter()
        .filter_map(|key| match reply.get(key)? {
            Value::Null => None,
            Value::String(text) => Some(text.clone()),
            other => Some(other.to_string()),
        })
        .collect();
    parts.dedup();
    let text = access.scrub(&parts.join(": "));
    let words: Vec<&str> = text.split_whitespace().collect();
    (!words.is_empty()).then(|| words.join(" ").chars().take(LONGEST_EXPLANATION).collect())
}

impl Reply {
    pub(super) fn header(&self, name: &str) -> Option<&str> {
        self.response.headers().get(name)?.to_str().ok()
    }
}

impl Page {
    pub(super) fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    /// The error for a reply that is not what the protocol prescribes.
    pub(super) fn unexpected(&self, lacking: &str) -> Error {
        error!(
            Format,
            "{}: the reply holds no {lacking}; check the server's address", self.address
        )
    }

    pub(super) fn json(&self) -> Result<Value> {
        serde_json::from_slice(&self.body).map_err(|_| self.unexpected("JSON"))
    }

    /// What the page says about a failure.
    pub(super) fn explanation(&self, access: &Access) -> Option<String> {
        explanation(&self.body, access)
    }
}

impl Downloader {
    /// Sends `request` once, and follows its redirects. The reply may have any other status.
    pub(super) fn send(&self, request: &Request<'_>) -> Attempt<Reply> {
        let (mut address, mut json) = (request.address.clone(), request.json);
        for _ in 0..=MOST_REDIRECTS {
            self.check_cancelled()?;
            let response = (self.hop(request, &address, json))
                .map_err(|cause| agent::failure(&address, cause))?;
            let status = response.status().as_u16();
            let (301..=303 | 307 | 308, Some(location)) =
                (status, response.headers().get("location"))
            else {
                return Ok(Reply { address, response });
            };
            let next = address.join(&String::from_utf8_lossy(location.as_bytes()))?;
            if address.is_https() && !next.is_https() {
                let message =
                    "it redirects to an address without encryption, which is not followed";
                return Err(error!(Denied, "{address}: {message}").into());
            }
            (address, json) = (next, json.filter(|_| status >= 307));
        }
        Err(request.needs_login("its redirects do not end").into())
    }

    fn hop(
        &self,
        request: &Request<'_>,
        address: &Address,
        json: Option<&Value>,
    ) -> Result<Response<Body>, ureq::Error> {
        let login = || Some(("authorization", address.authorization()?));
        let token = request.access.header_for(address).or_else(login);
        // Sizes, ranges and checksums are those of the file as it is stored.
        let mut builder = http::Request::get(address.uri()).header("accept-encoding", "identity");
        for (name, value) in request.headers.iter().chain(&token) {
            builder = builder.header(*name, value);
        }
        let agent = self.agents.for_address(address, self.timeout);
        match json {
            Some(json) => {
                let builder = (builder.method("POST")).header("content-type", "application/json");
                agent.run(builder.body(json.to_string())?)
            }
            None => agent.run(builder.body(())?),
        }
    }

    /// Reads a listing or the state of a job, with retries.
    pub(super) fn read(&self, request: &Request<'_>) -> Result<Page> {
        self.retrying(|| {
            let reply = self.send(request)?;
            if !reply.response.status().is_success() {
                return Err(request.refused(reply, true));
            }
            let (head, body) = reply.response.into_parts();
            let body = (body.into_with_config().limit(LONGEST_LISTING).read_to_vec())
                .map_err(|cause| agent::failure(request.address, cause))?;
            if content::is_web_page(&body[..body.len().min(512)], None) {
                let what = "the server sent a web page instead of an answer";
                return Err(request.needs_login(what).into());
            }
            Ok(Page {
                address: reply.address,
                headers: head.headers,
                body,
            })
        })
    }
}
