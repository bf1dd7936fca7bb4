//! Published checksums.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, error};
use ring::digest;

/// The MD5, SHA-1, SHA-256, SHA-384 or SHA-512 sum that a file must have.
///
/// It parses from, and displays as, `sha256:` and the hexadecimal digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checksum {
    algorithm: String,
    digits: String,
}

/// A checksum in the making.
pub(super) enum Hasher {
    Md5(md5::Context),
    Sha(digest::Context),
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// 64 digits that stand for `text` without giving it away.
pub(super) fn fingerprint(text: impl AsRef<[u8]>) -> String {
    hex(digest::digest(&digest::SHA256, text.as_ref()).as_ref())
}

impl Hasher {
    fn named(algorithm: &str) -> Option<Self> {
        Some(Self::Sha(digest::Context::new(match algorithm {
            "md5" => return Some(Self::Md5(md5::Context::new())),
            "sha1" => &digest::SHA1_FOR_LEGACY_USE_ONLY,
            "sha256" => &digest::SHA256,
            "sha384" => &digest::SHA384,
            "sha512" => &digest::SHA512,
            _ => return None,
        })))
    }

    pub(super) fn update(&mut self, bytes: &[u8]) {
        match self {
            Self::Md5(context) => context.consume(bytes),
            Self::Sha(context) => context.update(bytes),
        }
    }

    fn digits(self) -> String {
        match self {
            Self::Md5(context) => hex(&*context.finalize()),
            Self::Sha(context) => hex(context.finish().as_ref()),
        }
    }
}

impl Checksum {
    fn new(algorithm: &str, digits: &str) -> Option<Self> {
        let algorithm = algorithm.trim().to_ascii_lowercase().replace('-', "");
        let digits = digits.trim().to_ascii_lowercase();
        let sound = digits.len() == Hasher::named(&algorithm)?.digits().len()
            && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        sound.then_some(Self { algorithm, digits })
    }

    /// The checksum in an archive's record. One that cannot be used gives a note.
    pub(super) fn published(algorithm: Option<&str>, digits: Option<&str>) -> Option<Self> {
        let (algorithm, digits) = algorithm.zip(digits)?;
        let checksum = Self::new(algorithm, digits);
        if checksum.is_none() {
            log::warn!("a published checksum ({algorithm}) cannot be read, and is not checked");
        }
        checksum
    }

    /// Whether the bytes that `feed` passes to the hasher have this sum.
    pub(super) fn matches(&self, feed: impl FnOnce(&mut Hasher) -> Result<()>) -> Result<bool> {
        let Some(mut hasher) = Hasher::named(&self.algorithm) else {
            return Ok(false);
        };
        feed(&mut hasher)?;
        Ok(hasher.digits() == self.digits)
    }
}

impl FromStr for Checksum {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (algorithm, digits) = text.split_once(':').unwrap_or_default();
        Self::new(algorithm, digits).ok_or_else(|| {
            error!(
                InvalidArgument,
                "write a checksum as md5, sha1, sha256, sha384 or sha512, a colon, and all its \
                 hexadecimal digits"
            )
        })
    }
}

impl fmt::Display for Checksum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.algorithm, self.digits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sums of `abc` in RFC 1321 and FIPS 180.
    #[test]
    fn the_standards_examples_match() {
        for text in [
            "MD5:900150983CD24FB0D6963F7D28E17F72",
            "SHA-1:a9993e364706816aba3e25717850c26c9cd0d89d",
            "sha256:ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
        ] {
            let checksum: Checksum = text.parse().unwrap();
            let matches = |bytes: &[u8]| {
                checksum.matches(|hasher| {
                    hasher.update(bytes);
                    Ok(())
                })
            };
            assert!(matches(b"abc").unwrap() && !matches(b"abd").unwrap());
            assert!(text[..text.len() - 1].parse::<Checksum>().is_err());
        }
    }
}
