//! Undoing HDF5's filters on one chunk.

use cd_array::{Result, bail};
use zlib_rs::{InflateConfig, ReturnCode};

/// The most that deflate can shrink anything: a match of 258 bytes takes two bits.
const BEST_RATIO: usize = 1032;

/// One step of the pipeline that a chunk was written through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Filter {
    Deflate,
    /// The first bytes of all elements of this size, then the second bytes, and so on.
    Shuffle(usize),
    /// A checksum in four more bytes.
    Fletcher32,
}

/// The bytes of one chunk on their way from stored to plain.
#[derive(Default)]
pub(super) struct Chunk {
    pub(super) bytes: Vec<u8>,
    spare: Vec<u8>,
    /// Whether the bytes are still shuffled, which is undone only for the values that are taken.
    shuffled: bool,
}

impl Chunk {
    /// Undoes `filters`, but for those in the mask `skipped`, to give `count` values of `size` bytes.
    pub(super) fn decode(
        &mut self,
        filters: &[Filter],
        skipped: u32,
        count: usize,
        size: usize,
    ) -> Result<()> {
        self.shuffled = false;
        let applied = filters
            .iter()
            .enumerate()
            .rev()
            .filter(|(index, _)| skipped >> (index % 32) & 1 == 0);
        for (index, &filter) in applied {
            match filter {
                // Deflating adds a little to bytes that it cannot shrink.
                Filter::Deflate if filters[..index].contains(&Filter::Deflate) => {
                    self.inflate(2 * count * size + 1024)?;
                }
                Filter::Deflate => self.inflate(count * size + 4 * filters.len())?,
                Filter::Shuffle(width) if index == 0 && width == size => self.shuffled = true,
                Filter::Shuffle(width) => {
                    // Bytes that do not fill an element stay where they are.
                    self.spare.clone_from(&self.bytes);
                    let whole = self.bytes.len() / width * width;
                    unshuffle(&self.spare[..whole], width, 0, &mut self.bytes[..whole]);
                }
                Filter::Fletcher32 => self.verify()?,
            }
        }
        if self.bytes.len() != count * size {
            bail!(
                Corrupt,
                "has {} bytes in place of {}",
                self.bytes.len(),
                count * size
            );
        }
        Ok(())
    }

    /// Fills `out` with the bytes of the values from number `first` on.
    pub(super) fn copy(&self, size: usize, first: usize, out: &mut [u8]) {
        if self.shuffled {
            unshuffle(&self.bytes, size, first, out);
        } else {
            out.copy_from_slice(&self.bytes[first * size..][..out.len()]);
        }
    }

    fn inflate(&mut self, most: usize) -> Result<()> {
        // A few bytes must not cost the gigabytes that a header may claim for them.
        let most = most.min(self.bytes.len().saturating_mul(BEST_RATIO));
        self.spare.resize(most, 0);
        let (plain, status) =
            zlib_rs::decompress_slice(&mut self.spare, &self.bytes, InflateConfig::default());
        let len = plain.len();
        if status != ReturnCode::Ok {
            bail!(Corrupt, "does not inflate");
        }
        self.spare.truncate(len);
        std::mem::swap(&mut self.bytes, &mut self.spare);
        Ok(())
    }

    fn verify(&mut self) -> Result<()> {
        let sound = self
            .bytes
            .split_last_chunk::<4>()
            .is_some_and(|(data, &[a, b, c, d])| {
                // HDF5 before 1.6.3 stored each half the other way round.
                let stored = [[[a, b], [c, d]], [[b, a], [d, c]]];
                stored
                    .map(|halves| halves.map(|half| u64::from(u16::from_le_bytes(half)) % 0xffff))
                    .contains(&fletcher(data))
            });
        if !sound {
            bail!(Corrupt, "fails its checksum");
        }
        self.bytes.truncate(self.bytes.len() - 4);
        Ok(())
    }
}

/// Fletcher's two sums over big-endian words, modulo 65535.
fn fletcher(data: &[u8]) -> [u64; 2] {
    data.chunks(1 << 16).fold([0, 0], |sums, piece| {
        let words = piece
            .chunks(2)
            .map(|pair| u64::from(pair[0]) << 8 | pair.get(1).map_or(0, |&low| low.into()));
        words
            .fold(sums, |[low, high], word| [low + word, high + low + word])
            .map(|sum| sum % 0xffff)
    })
}

/// Fills `out` with the elements from number `first` on, of `width` bytes each, from their planes.
fn unshuffle(planes: &[u8], width: usize, first: usize, out: &mut [u8]) {
    let (stride, count) = (planes.len() / width, out.len() / width);
    let plane = |byte: usize| &planes[byte * stride + first..][..count];
    match width {
        2 => interleave::<2>(std::array::from_fn(plane), out),
        4 => interleave::<4>(std::array::from_fn(plane), out),
        8 => interleave::<8>(std::array::from_fn(plane), out),
        _ => out
            .iter_mut()
            .enumerate()
            .for_each(|(at, byte)| *byte = plane(at % width)[at / width]),
    }
}

fn interleave<const N: usize>(planes: [&[u8]; N], out: &mut [u8]) {
    let elements = out.as_chunks_mut::<N>().0;
    let planes = planes.map(|plane| &plane[..elements.len()]);
    for (at, element) in elements.iter_mut().enumerate() {
        // Shifts become wide unpacking instructions, where copying single bytes would not.
        let bytes = match N {
            8 => (0..N).fold(0_u64, |all, byte| {
                all | u64::from(planes[byte][at]) << (8 * byte)
            }),
            _ => (0..N)
                .fold(0_u32, |all, byte| {
                    all | u32::from(planes[byte][at]) << (8 * byte)
                })
                .into(),
        };
        element.copy_from_slice(&bytes.to_le_bytes()[..N]);
    }
}
