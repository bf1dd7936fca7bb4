//! Web addresses, which display without their secrets.

use std::fmt;
use std::net::IpAddr;

use base64::Engine;
use cd_array::{Result, bail, error};
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use ureq::http::Uri;

use super::secret::Secret;

/// What people and servers leave in addresses, though it may not be there.
const STRAY: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`');
/// All that could have a meaning in an address.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// An `http` or `https` address. It displays without its login, and without its query, which may
/// be a signature.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Address {
    uri: Uri,
    /// `user:password`, as written.
    login: Option<Secret>,
}

fn encoded(text: &str) -> String {
    percent_encode(text.as_bytes(), RESERVED).to_string()
}

impl Address {
    /// No error repeats `text`, since nothing says where a malformed one has its secrets.
    pub(super) fn parse(text: &str) -> Result<Self> {
        Self::read(text).ok_or_else(|| {
            error!(
                InvalidArgument,
                "the address is not of the form https://host/path or http://host/path"
            )
        })
    }

    fn read(text: &str) -> Option<Self> {
        let (scheme, rest) = text.trim().split('#').next()?.split_once("://")?;
        let scheme = scheme.to_ascii_lowercase();
        let (authority, path) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
        let (login, host) = match authority.rsplit_once('@') {
            Some((login, host)) => (Some(Secret::new(login)), host),
            None => (None, authority),
        };
        let port = host.rsplit(']').next()?.split_once(':');
        let sound = matches!(&*scheme, "http" | "https")
            && port.is_none_or(|(_, port)| port.parse::<u16>().is_ok());
        let path = percent_encode(path.as_bytes(), STRAY);
        let uri: Uri = format!("{scheme}://{host}{path}").parse().ok()?;
        (sound && !uri.host()?.is_empty()).then_some(Self { uri, login })
    }

    /// The address of a service: the one given, or that in an environment variable, or the usual.
    pub(super) fn of_service(given: Option<&Secret>, variable: &str, usual: &str) -> Result<Self> {
        match (given, Secret::from_env(variable)) {
            (Some(given), _) => Self::parse(given.reveal()).map_err(|e| e.context("the server")),
            (None, Some(set)) => Self::parse(set.reveal()).map_err(|e| e.context(variable)),
            (None, None) => Self::parse(usual),
        }
    }

    /// Where a link or a redirect on this page leads (RFC 3986, section 5.2).
    pub(super) fn join(&self, link: &str) -> Result<Self> {
        let link = link.trim();
        let (path, query) = link.split_at(link.find(['?', '#']).unwrap_or(link.len()));
        let own = self.uri.path();
        let whole = if path.starts_with("//") {
            format!("{}:{link}", self.scheme())
        } else if path.split('/').next().is_some_and(|s| s.contains(':')) {
            link.to_owned()
        } else {
            let path = match path {
                "" => own.to_owned(),
                _ if path.starts_with('/') => path.to_owned(),
                _ => format!("{}/{path}", own.rsplit_once('/').unwrap_or_default().0),
            };
            format!("{}{}{query}", self.origin(), without_dots(&path))
        };
        let Some(mut next) = Self::read(&whole) else {
            bail!(Format, "{self}: it links to what is no web address");
        };
        if next.login.is_none() && self.same_origin(&next) {
            next.login.clone_from(&self.login);
        }
        Ok(next)
    }

    /// This address with `path` added. All in `path` but its slashes is plain text.
    pub(super) fn below(&self, path: &str) -> Result<Self> {
        let segments: Vec<String> = path.split('/').map(encoded).collect();
        let own = self.uri.path().trim_end_matches('/');
        self.join(&format!("{}{own}/{}", self.origin(), segments.join("/")))
    }

    /// This address with more parameters, whose names and values are plain text.
    pub(super) fn with_query(&self, pairs: &[(&str, String)]) -> Result<Self> {
        let pairs = pairs
            .iter()
            .map(|(name, value)| format!("{}={}", encoded(name), encoded(value)));
        let own = self.uri.query().map(str::to_owned);
        let query: Vec<String> = own.into_iter().chain(pairs).collect();
        self.join(&format!("?{}", query.join("&")))
    }

    fn scheme(&self) -> &str {
        self.uri.scheme_str().unwrap_or_default()
    }

    fn host(&self) -> &str {
        self.uri.host().unwrap_or_default()
    }

    fn origin(&self) -> String {
        let authority = self.uri.authority().map_or("", |it| it.as_str());
        format!("{}://{authority}", self.scheme())
    }

    pub(super) fn same_origin(&self, other: &Self) -> bool {
        let port = |it: &Self| (it.uri.port_u16()).unwrap_or(if it.is_https() { 443 } else { 80 });
        self.scheme() == other.scheme()
            && self.host().eq_ignore_ascii_case(other.host())
            && port(self) == port(other)
    }

    pub(super) fn is_https(&self) -> bool {
        self.scheme() == "https"
    }

    pub(super) fn is_loopback(&self) -> bool {
        let number = self.host().trim_matches(['[', ']']).parse::<IpAddr>();
        self.host().eq_ignore_ascii_case("localhost") || number.is_ok_and(|ip| ip.is_loopback())
    }

    /// Whether nobody on the way can read what is sent here.
    pub(super) fn is_private(&self) -> bool {
        self.is_https() || self.is_loopback()
    }

    /// The whole address, but for the login.
    pub(super) fn uri(&self) -> &Uri {
        &self.uri
    }

    /// The `Authorization` header for the login in the address.
    pub(super) fn authorization(&self) -> Option<String> {
        let mut login: Vec<u8> = percent_decode_str(self.login.as_ref()?.reveal()).collect();
        if !login.contains(&b':') {
            login.push(b':');
        }
        let login = base64::engine::general_purpose::STANDARD.encode(login);
        Some(format!("Basic {login}"))
    }

    /// The last part of the path, decoded. It is not yet safe as a file's name.
    pub(super) fn last_segment(&self) -> String {
        let segment = self.uri.path().rsplit('/').next().unwrap_or_default();
        percent_decode_str(segment).decode_utf8_lossy().into_owned()
    }
}

/// An absolute path with its `.` and `..` resolved.
fn without_dots(path: &str) -> String {
    let mut kept = Vec::new();
    for segment in path.split('/').skip(1) {
        match segment {
            "." => {}
            ".." => drop(kept.pop()),
            _ => kept.push(segment),
        }
    }
    format!("/{}", kept.join("/"))
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.origin(), self.uri.path())
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_resolve_and_a_login_stays_with_its_origin() {
        let page = Address::parse("https://me:pw@a.test/b/c/d?q").unwrap();
        for (link, expected, has_login) in [
            ("g", "https://a.test/b/c/g", true),
            ("../../../g?x=../y", "https://a.test/g?x=../y", true),
            ("/g h#top", "https://a.test/g%20h", true),
            ("?y=http://z", "https://a.test/b/c/d?y=http://z", true),
            ("https://a.test:443/g", "https://a.test:443/g", true),
            ("https://a.test:444/g", "https://a.test:444/g", false),
            ("http://a.test/g", "http://a.test/g", false),
            ("//b.test/g", "https://b.test/g", false),
        ] {
            let next = page.join(link).unwrap();
            assert_eq!(next.uri().to_string(), expected);
            assert_eq!(next.authorization().is_some(), has_login, "{link}");
        }
        assert!(page.join("file:///data.nc").is_err());
    }

    #[test]
    fn text_stays_text_and_secrets_are_not_shown() {
        let base = Address::parse("https://me:p@w@a.test/api/").unwrap();
        let address = base.below("x/a?b#c").unwrap();
        let address = address.with_query(&[("k", "1&z=é".into())]).unwrap();
        assert_eq!(address.uri().query(), Some("k=1%26z%3D%C3%A9"));
        assert_eq!(format!("{address:?}"), "https://a.test/api/x/a%3Fb%23c");
        for bad in ["a.test/x", "ftp://a.test", "https://", "https://me:p/w@a"] {
            assert!(Address::parse(bad).is_err(), "{bad}");
        }
    }
}
