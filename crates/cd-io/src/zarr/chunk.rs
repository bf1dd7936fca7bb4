//! Fetching and decoding one chunk, on the calling thread.

use std::borrow::Cow;
use std::error::Error;
use std::num::NonZeroU64;
use std::path::Path;
use std::sync::Arc;

use cd_array::{Result, Values, bail, error};
use serde_json::{Map, Value};
use zarrs::array::codec::ZstdCodec;
use zarrs::array::{
    Array, ArrayBytes, ArrayMetadata, ArrayShardedExt, ArrayShardedReadableExt,
    ArrayShardedReadableExtCache, ArrayToBytesCodecTraits, BytesRepresentation, CodecChain,
    CodecOptions,
};
use zarrs::metadata::v3::MetadataV3;

use super::MOST_CHUNK_BYTES;
use super::element::Element;
use super::files::Files;
use crate::ZarrVersion;

/// The indexes of the shards that one read has opened.
pub(super) type Shards = Option<ArrayShardedReadableExtCache>;

/// The chunks of one array. Of a sharded array, these are the pieces within its shards.
pub(super) struct ChunkReader {
    array: Array<Files>,
    element: Element,
    shape: Vec<NonZeroU64>,
    codecs: Arc<CodecChain>,
}

/// The text of an error from `zarrs`, which may span lines.
fn one_line(cause: impl std::fmt::Display) -> String {
    let text = cause.to_string();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl ChunkReader {
    /// `shape` is that of a chunk, and has been checked against the limits.
    pub(super) fn new(
        folder: &Path,
        mut metadata: Map<String, Value>,
        version: ZarrVersion,
        element: &Element,
        shape: &[usize],
    ) -> Result<Self> {
        element.respell(&mut metadata, version);
        let metadata = Value::Object(metadata);
        let inner = metadata["codecs"][0]["configuration"]["codecs"].clone();
        let damaged = |cause| error!(Corrupt, "its metadata are damaged ({cause})");
        let metadata = match version {
            ZarrVersion::V2 => serde_json::from_value(metadata).map(ArrayMetadata::V2),
            ZarrVersion::V3 => serde_json::from_value(metadata).map(ArrayMetadata::V3),
        };
        let unknown = |cause: String| {
            error!(
                Format,
                "its encoding cannot be read ({cause}); write it again with blosc, zstd or gzip"
            )
        };
        let files = Arc::new(Files(folder.to_owned()));
        let array = Array::new_with_metadata(files, "/", metadata.map_err(damaged)?)
            .map_err(|cause| unknown(one_line(cause)))?;
        let codecs = if array.is_exclusively_sharded() {
            let inner: Vec<MetadataV3> = serde_json::from_value(inner).map_err(damaged)?;
            Arc::new(CodecChain::from_metadata(&inner).map_err(|e| unknown(one_line(e)))?)
        } else {
            array.codecs()
        };
        Ok(Self {
            array,
            element: element.clone(),
            shape: (shape.iter().filter_map(|&len| NonZeroU64::new(len as u64))).collect(),
            codecs,
        })
    }

    pub(super) fn shards(&self) -> Shards {
        let sharded = self.array.is_exclusively_sharded();
        sharded.then(|| ArrayShardedReadableExtCache::new(&self.array))
    }

    /// What an absent chunk holds, as one value.
    pub(super) fn fill(&self) -> Result<Values> {
        let bytes = ArrayBytes::new_fill_value(self.array.data_type(), 1, self.array.fill_value());
        self.element
            .values(bytes.map_err(|cause| error!(Corrupt, "{cause}"))?)
    }

    /// The values of a whole chunk along one axis, unless it is absent.
    pub(super) fn read(&self, index: &[u64], shards: &Shards) -> Result<Option<Values>> {
        let values = match self.decode(index, shards) {
            Ok(None) => return Ok(None),
            Ok(Some(bytes)) => self.element.values(bytes)?,
            Err(cause) => bail!(
                Corrupt,
                "chunk {index:?} is damaged or unreadable ({}); fetch the store again",
                one_line(cause)
            ),
        };
        Ok(Some(values))
    }

    fn decode(
        &self,
        index: &[u64],
        shards: &Shards,
    ) -> Result<Option<ArrayBytes<'static>>, Box<dyn Error>> {
        let encoded = match shards {
            Some(shards) => self.array.retrieve_encoded_subchunk(shards, index)?,
            None => self.array.retrieve_encoded_chunk(index)?,
        };
        let Some(mut bytes) = encoded.map(Cow::Owned) else {
            return Ok(None);
        };
        let options = CodecOptions::default()
            .with_concurrent_target(1)
            .with_validate_checksums(true);
        // The codecs trust the lengths in their input, so these are checked between the stages.
        for codec in self.codecs.bytes_to_bytes_codecs().iter().rev() {
            if codec.as_any().is::<ZstdCodec>()
                && zstd::bulk::Decompressor::upper_bound(&bytes) > Some(MOST_CHUNK_BYTES)
            {
                return Err("it claims more than 2 GB".into());
            }
            bytes = codec.decode(bytes, &BytesRepresentation::UnboundedSize, &options)?;
        }
        let count: u64 = self.shape.iter().map(|len| len.get()).product();
        let whole_shard = shards.is_none() && self.array.is_sharded();
        if self.element == Element::Text && !whole_shard && !holds_texts(&bytes, count) {
            return Err("its texts are cut off".into());
        }
        let rest = CodecChain::new(
            self.codecs.array_to_array_codecs().to_vec(),
            self.codecs.array_to_bytes_codec().clone(),
            Vec::new(),
        );
        let (data_type, fill) = (self.array.data_type(), self.array.fill_value());
        let decoded = rest.decode(bytes, &self.shape, data_type, fill, &options)?;
        decoded.validate(count, data_type)?;
        Ok(Some(decoded.into_owned()))
    }
}

/// Whether `bytes` are a count, and then `count` texts that each follow their length.
fn holds_texts(bytes: &[u8], count: u64) -> bool {
    let rest = bytes.get(4..).and_then(|texts| {
        (0..count).try_fold(texts, |texts, _| {
            let (length, rest) = texts.split_first_chunk()?;
            rest.get(u32::from_le_bytes(*length) as usize..)
        })
    });
    rest.is_some()
}
