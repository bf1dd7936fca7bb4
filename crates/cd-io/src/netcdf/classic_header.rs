//! Where the data of a classic, 64-bit offset or CDF-5 file lie, and whether they are all there.
//!
//! libnetcdf reads zeros past the end of such a file, and allocates whatever a header claims.

use std::collections::HashMap;
use std::io::{self, BufReader, Read, Seek};

use cd_array::{Error, Result, bail, error};

use super::contiguous::Placement;
use super::limits::{LARGEST_ATTRIBUTE, MOST_DIMENSIONS};

/// The limit of libnetcdf on a name's bytes.
const LONGEST_NAME: u64 = 256;

struct Header<R> {
    input: BufReader<R>,
    version: u8,
    length: u64,
    position: u64,
}

struct Entry {
    name: String,
    begin: u64,
    /// The bytes of one record, or of the whole variable if it has no records.
    bytes: u64,
    records: bool,
}

/// The place of each variable in a file of `length` bytes. Fails if any lies beyond its end.
pub(super) fn placements(
    input: impl Read + Seek,
    length: u64,
) -> Result<HashMap<String, Placement>> {
    let mut header = Header {
        input: BufReader::new(input),
        version: 1,
        length,
        position: 0,
    };
    header.version = header.number(4)? as u8;
    let records = header.count()?;
    let dims = header.list(0x0a, |header| header.name().and_then(|_| header.count()))?;
    header.attributes()?;
    let entries = header.list(0x0b, |header| header.variable(&dims))?;

    let recorded: Vec<u64> = entries
        .iter()
        .filter(|e| e.records)
        .map(|e| e.bytes)
        .collect();
    let record_bytes = match recorded[..] {
        [only] => only,
        _ => recorded
            .iter()
            .fold(0_u64, |sum, bytes| sum.saturating_add(padded(*bytes))),
    };
    let end = |entry: &Entry| match (entry.records, records) {
        (true, 0) => 0,
        (true, _) => (records - 1)
            .saturating_mul(record_bytes)
            .saturating_add(entry.bytes)
            .saturating_add(entry.begin),
        (false, _) => entry.begin.saturating_add(entry.bytes),
    };
    if let Some(needed) = entries
        .iter()
        .map(end)
        .max()
        .filter(|&needed| needed > length)
    {
        return Err(truncated(length, needed));
    }
    let mut places = HashMap::new();
    for entry in entries {
        let place = Placement {
            begin: entry.begin,
            record_bytes: entry.records.then_some(record_bytes),
            big_endian: true,
        };
        // libnetcdf takes both, and one would be read from the other's place.
        if places.insert(entry.name, place).is_some() {
            return Err(damaged("two variables have the same name"));
        }
    }
    Ok(places)
}

/// The error for a file of `length` bytes whose header promises `needed`.
pub(super) fn truncated(length: u64, needed: u64) -> Error {
    error!(
        Corrupt,
        "the file is truncated: it has {length} of the {needed} bytes that its header promises; fetch it again"
    )
}

fn padded(bytes: u64) -> u64 {
    bytes.saturating_add(3) & !3
}

fn damaged(what: &str) -> Error {
    error!(
        Corrupt,
        "the file's header is corrupt ({what}); fetch it again"
    )
}

fn failed(cause: io::Error) -> Error {
    error!(Io, "cannot read it: {cause}").caused_by(cause)
}

impl<R: Read + Seek> Header<R> {
    /// Moves on by `bytes` that the file must have.
    fn claim(&mut self, bytes: u64) -> Result<()> {
        self.position = self.position.saturating_add(bytes);
        if self.position > self.length {
            bail!(
                Corrupt,
                "the file is truncated or corrupt: its header runs past its end; fetch it again"
            );
        }
        Ok(())
    }

    fn number(&mut self, bytes: usize) -> Result<u64> {
        self.claim(bytes as u64)?;
        let mut number = [0; 8];
        self.input
            .read_exact(&mut number[8 - bytes..])
            .map_err(failed)?;
        Ok(u64::from_be_bytes(number))
    }

    fn count(&mut self) -> Result<u64> {
        self.number(if self.version == 5 { 8 } else { 4 })
    }

    fn name(&mut self) -> Result<String> {
        let len = self.count()?;
        if len > LONGEST_NAME {
            return Err(damaged("a name is too long"));
        }
        self.claim(padded(len))?;
        let mut name = vec![0; padded(len) as usize];
        self.input.read_exact(&mut name).map_err(failed)?;
        name.truncate(len as usize);
        String::from_utf8(name).map_err(|_| damaged("a name is not UTF-8"))
    }

    fn list<T>(
        &mut self,
        tag: u64,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let (found, count) = (self.number(4)?, self.count()?);
        if found != tag && (found, count) != (0, 0) {
            return Err(damaged("a list has the wrong tag"));
        }
        // Growing item by item, the list ends at the end of the file, whatever its count claims.
        let mut items = Vec::new();
        for _ in 0..count {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn type_size(&mut self) -> Result<u64> {
        match self.number(4)? {
            1 | 2 | 7 => Ok(1),
            3 | 8 => Ok(2),
            4 | 5 | 9 => Ok(4),
            6 | 10 | 11 => Ok(8),
            _ => Err(damaged("a type is unknown")),
        }
    }

    fn attributes(&mut self) -> Result<()> {
        let skip = |header: &mut Self| {
            header.name()?;
            let bytes = padded(header.type_size()?.saturating_mul(header.count()?));
            header.claim(bytes)?;
            if bytes > LARGEST_ATTRIBUTE {
                bail!(
                    Limit,
                    "an attribute has {bytes} bytes, and the limit is {LARGEST_ATTRIBUTE}"
                );
            }
            header.input.seek_relative(bytes as i64).map_err(failed)
        };
        self.list(0x0c, skip).map(drop)
    }

    fn variable(&mut self, dims: &[u64]) -> Result<Entry> {
        let (name, rank) = (self.name()?, self.count()?);
        if rank > MOST_DIMENSIONS as u64 {
            bail!(
                Limit,
                "`{name}` has {rank} dimensions, and the limit is {MOST_DIMENSIONS}"
            );
        }
        let mut lengths = Vec::new();
        for _ in 0..rank {
            let id = usize::try_from(self.count()?).unwrap_or(usize::MAX);
            lengths.push(
                *dims
                    .get(id)
                    .ok_or_else(|| damaged("a dimension is unknown"))?,
            );
        }
        self.attributes()?;
        // The record dimension is stored with length 0.
        let bytes = lengths.iter().fold(self.type_size()?, |bytes, &len| {
            bytes.saturating_mul(len.max(1))
        });
        // The stored size is passed over, since it overflows on large variables.
        self.count()?;
        let begin = self.number(if self.version == 1 { 4 } else { 8 })?;
        Ok(Entry {
            name,
            begin,
            bytes,
            records: lengths.first() == Some(&0),
        })
    }
}
