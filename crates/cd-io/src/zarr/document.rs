//! The JSON documents that describe groups and arrays.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use cd_array::{Result, bail, error};
use serde_json::{Map, Value};

use crate::ZarrVersion;

/// Consolidated metadata of thousands of arrays take a few megabytes.
const MOST_BYTES: u64 = 64_000_000;

/// A group or an array, as its folder describes it.
pub(super) struct Node {
    pub(super) version: ZarrVersion,
    pub(super) is_array: bool,
    /// Without the attributes.
    pub(super) metadata: Map<String, Value>,
    pub(super) attributes: Map<String, Value>,
}

impl Node {
    /// The node in `folder`, if there is one.
    pub(super) fn read(folder: &Path) -> Result<Option<Self>> {
        if let Some(mut metadata) = object(folder, "zarr.json")? {
            let is_array = match metadata.get("node_type").and_then(Value::as_str) {
                Some("array") => true,
                Some("group") => false,
                _ => bail!(Corrupt, "zarr.json describes neither a group nor an array"),
            };
            let attributes = match metadata.remove("attributes") {
                Some(Value::Object(attributes)) => attributes,
                None | Some(Value::Null) => Map::new(),
                Some(_) => bail!(Corrupt, "the attributes in zarr.json are damaged"),
            };
            return Ok(Some(Self {
                version: ZarrVersion::V3,
                is_array,
                metadata,
                attributes,
            }));
        }
        for (name, is_array) in [(".zarray", true), (".zgroup", false)] {
            if let Some(metadata) = object(folder, name)? {
                return Ok(Some(Self {
                    version: ZarrVersion::V2,
                    is_array,
                    metadata,
                    attributes: object(folder, ".zattrs")?.unwrap_or_default(),
                }));
            }
        }
        Ok(None)
    }
}

/// The JSON object in the file `name` of `folder`, if the file exists.
pub(super) fn object(folder: &Path, name: &str) -> Result<Option<Map<String, Value>>> {
    let path = folder.join(name);
    let failed = |cause| error!(Io, "cannot read {name}: {cause}");
    let found = match path.metadata() {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
        other => other.map_err(failed)?,
    };
    if !found.is_file() {
        bail!(Corrupt, "{name} is not a file");
    }
    if found.len() > MOST_BYTES {
        bail!(Limit, "{name} is larger than the limit of 64 MB");
    }
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes))
        .map_err(failed)?;
    serde_json::from_slice(&strict(&bytes))
        .map(Some)
        .map_err(|cause| {
            error!(
                Corrupt,
                "{name} is damaged ({cause}); fetch the store again"
            )
        })
}

/// Puts quotes around the bare `NaN` and `Infinity` that Python writes.
fn strict(mut json: &[u8]) -> Vec<u8> {
    const WORDS: [&[u8]; 3] = [b"NaN", b"Infinity", b"-Infinity"];
    let (mut out, mut quoted) = (Vec::with_capacity(json.len()), false);
    while let Some(&byte) = json.first() {
        let word = WORDS.iter().find(|word| !quoted && json.starts_with(word));
        let escape = usize::from(quoted && byte == b'\\');
        let (piece, rest) = json.split_at(word.map_or(1 + escape, |w| w.len()).min(json.len()));
        match word {
            Some(_) => out.extend([b"\"", piece, b"\""].concat()),
            None => out.extend(piece),
        }
        quoted ^= byte == b'"';
        json = rest;
    }
    out
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_bare_words_are_quoted() {
        let python = br#"{"a \" NaN": [NaN, -Infinity], "b\\": Infinity}"#;
        let json = br#"{"a \" NaN": ["NaN", "-Infinity"], "b\\": "Infinity"}"#;
        assert_eq!(super::strict(python), json);
    }
}
