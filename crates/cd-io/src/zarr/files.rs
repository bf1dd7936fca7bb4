//! The chunk files of one array, as `zarrs` reads them.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;

use zarrs::storage::byte_range::{ByteRange, ByteRangeIterator};
use zarrs::storage::{Bytes, MaybeBytesIterator, ReadableStorageTraits, StorageError, StoreKey};

use super::MOST_CHUNK_BYTES;

/// An array's folder. Unlike the store of `zarrs`, it checks a range against the file's length
/// before it allocates for it, since a damaged shard may claim any.
pub(super) struct Files(pub(super) PathBuf);

impl ReadableStorageTraits for Files {
    fn get_partial_many<'a>(
        &'a self,
        key: &StoreKey,
        ranges: ByteRangeIterator<'a>,
    ) -> Result<MaybeBytesIterator<'a>, StorageError> {
        let Some(size) = self.size_key(key)? else {
            return Ok(None);
        };
        let mut file = File::open(self.0.join(key.as_str()))?;
        let pieces = ranges.map(move |range| Ok(read(&mut file, size, range)?));
        Ok(Some(Box::new(pieces)))
    }

    fn size_key(&self, key: &StoreKey) -> Result<Option<u64>, StorageError> {
        let path = self.0.join(key.as_str());
        match path.metadata() {
            Ok(found) if found.is_file() => Ok(Some(found.len())),
            Ok(_) => Err(io::Error::other("it is not a file").into()),
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(cause.into()),
            // An absent chunk stands for the fill value, but these stand for data that are lost.
            Err(_) if path.is_symlink() => Err(io::Error::other("it is a broken link").into()),
            Err(_) if !self.0.is_dir() => Err(io::Error::other("the array is gone").into()),
            Err(_) => Ok(None),
        }
    }

    fn supports_get_partial(&self) -> bool {
        true
    }
}

fn read(file: &mut File, size: u64, range: ByteRange) -> io::Result<Bytes> {
    let (start, end) = match range {
        ByteRange::FromStart(start, None) => (Some(start), Some(size)),
        ByteRange::FromStart(start, Some(length)) => (Some(start), start.checked_add(length)),
        ByteRange::Suffix(length) => (size.checked_sub(length), Some(size)),
    };
    let within = |&(start, end): &(u64, u64)| start <= end && end <= size;
    let Some((start, end)) = start.zip(end).filter(within) else {
        return Err(io::Error::other("it is truncated"));
    };
    // Compression can make a chunk a little larger.
    if end - start > MOST_CHUNK_BYTES as u64 * 11 / 10 {
        return Err(io::Error::other("it is larger than the limit of 2 GB"));
    }
    let mut bytes = vec![0; (end - start) as usize];
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes.into())
}
