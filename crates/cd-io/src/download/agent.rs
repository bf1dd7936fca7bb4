//! Connections: certificates, proxies and time-outs, and what their failures mean.

use std::io;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use cd_array::error;
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Proxy};

use super::address::Address;
use super::retry::Failure;

/// A longer time-out could overflow a clock.
const LONGEST_TIMEOUT: Duration = Duration::from_secs(365 * 86_400);

/// A pool of connections, made on first use, for each way to reach a server.
#[derive(Default)]
pub(super) struct Agents([[OnceLock<Agent>; 2]; 2]);

impl Agents {
    pub(super) fn for_address(&self, address: &Address, timeout: Duration) -> &Agent {
        let (is_https, is_loopback) = (address.is_https(), address.is_loopback());
        self.0[usize::from(is_https)][usize::from(is_loopback)].get_or_init(|| {
            let timeout = Some(timeout.clamp(Duration::from_millis(1), LONGEST_TIMEOUT));
            Agent::config_builder()
                .user_agent(concat!("climdiag/", env!("CARGO_PKG_VERSION")))
                .http_status_as_error(false)
                // Each hop needs its own decision on tokens.
                .max_redirects(0)
                // A proxy would take a loopback address for its own.
                .proxy(Proxy::try_from_env().filter(|_| !is_loopback))
                .tls_config(tls(is_https || !is_loopback))
                .timeout_resolve(timeout)
                .timeout_connect(timeout)
                .timeout_per_read(timeout)
                .timeout_per_write(timeout)
                .build()
                .new_agent()
        })
    }
}

#[allow(
    deprecated,
    reason = "ring lacks post-quantum key exchange, but builds far faster"
)]
fn tls(is_needed: bool) -> TlsConfig {
    let found = is_needed.then(|| rustls_native_certs::load_native_certs().certs);
    let roots: Vec<_> = (found.iter().flatten())
        .map(|root| Certificate::from_der(root).to_owned())
        .collect();
    TlsConfig::builder()
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()))
        .root_certs(RootCerts::new_with_certs(&roots))
        .build()
}

/// The failure to talk to `address`. It does not keep `cause`, which may hold the whole address.
pub(super) fn failure(address: &Address, cause: ureq::Error) -> Failure {
    let insecure = |cause: &dyn std::fmt::Display| {
        Failure::Lasting(error!(
            Denied,
            "{address}: no secure connection: {cause}; the system's certificates are trusted, or \
             those in the file that SSL_CERT_FILE names"
        ))
    };
    let what = match &cause {
        ureq::Error::Rustls(cause) => return insecure(cause),
        ureq::Error::Tls(cause) => return insecure(cause),
        ureq::Error::Io(cause) if cause.get_ref().is_some_and(|it| it.is::<rustls::Error>()) => {
            return insecure(cause);
        }
        ureq::Error::BadUri(_) | ureq::Error::Http(_) => {
            return error!(Format, "{address}: no request can be made of this").into();
        }
        ureq::Error::BodyExceedsLimit(_) => {
            return error!(Limit, "{address}: the reply is too long for a listing").into();
        }
        ureq::Error::Timeout(_) => "the server did not answer in time".to_owned(),
        ureq::Error::Io(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
            "the connection was dropped".to_owned()
        }
        ureq::Error::Io(cause) => format!("the connection failed: {cause}"),
        _ => format!("the connection failed: {cause}"),
    };
    Failure::Passing(error!(Network, "{address}: {what}"), None)
}
