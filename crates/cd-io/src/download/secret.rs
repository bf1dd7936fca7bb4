//! Keys and tokens: where they are found, and who may see them.

use std::fmt;

use cd_array::{Result, bail};

use super::address::Address;

/// Text that `Debug` hides: a key, or an address that may hold one.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Secret(String);

impl Secret {
    pub(super) fn new(text: impl Into<String>) -> Self {
        Self(text.into().trim().to_owned())
    }

    /// An environment variable, unless it is unset or empty.
    pub(super) fn from_env(name: &str) -> Option<Self> {
        let value = std::env::var(name).ok().map(Self::new);
        value.filter(|value| !value.0.is_empty())
    }

    pub(super) fn reveal(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<hidden>")
    }
}

/// What lets a user in to one server, and what to tell them if it does not.
#[derive(Clone, Debug, Default)]
pub(super) struct Access {
    token: Option<Token>,
    /// The way out of a refused login.
    pub(super) login_advice: Option<String>,
    /// The way out of a licence that is not accepted.
    pub(super) licence_advice: Option<String>,
}

#[derive(Clone, Debug)]
struct Token {
    header: &'static str,
    prefix: &'static str,
    secret: Secret,
    owner: Address,
}

impl Access {
    /// Sends `header: prefix secret` to the scheme, host and port of `owner`, and nowhere else.
    pub(super) fn with_token(
        self,
        header: &'static str,
        prefix: &'static str,
        secret: &Secret,
        owner: &Address,
    ) -> Result<Self> {
        if secret.0.is_empty() || !secret.0.bytes().all(|byte| byte.is_ascii_graphic()) {
            bail!(
                Denied,
                "the key is empty, or holds spaces or other characters that no key has; {}",
                self.login_advice.unwrap_or_default()
            );
        }
        if !owner.is_private() {
            bail!(
                Denied,
                "{owner}: a key is not sent without encryption; use an https address"
            );
        }
        let token = Some(Token {
            header,
            prefix,
            secret: secret.clone(),
            owner: owner.clone(),
        });
        Ok(Self { token, ..self })
    }

    /// The name and the value of the header that `address` may see.
    pub(super) fn header_for(&self, address: &Address) -> Option<(&'static str, String)> {
        let token = self.token.as_ref()?;
        (token.owner.same_origin(address))
            .then(|| (token.header, format!("{}{}", token.prefix, token.secret.0)))
    }

    /// A server's words without the token, which some repeat.
    pub(super) fn scrub(&self, text: &str) -> String {
        match &self.token {
            Some(token) => text.replace(&token.secret.0, "<hidden>"),
            None => text.to_owned(),
        }
    }
}
