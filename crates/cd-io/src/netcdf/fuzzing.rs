//! The parts of the NetCDF reader that work without libnetcdf, in types that `fuzz/` can name.

use std::io::Cursor;

use cd_array::Result;

use super::classic_header::placements;
use super::filters::{Chunk, Filter};

/// Where each variable without records begins in the classic file `bytes`.
pub fn classic_header(bytes: &[u8]) -> Result<Vec<u64>> {
    let places = placements(Cursor::new(bytes), bytes.len() as u64)?.into_values();
    let fixed = places.filter(|place| place.record_bytes.is_none());
    Ok(fixed.map(|place| place.begin).collect())
}

/// The values from number `first` on, of a chunk of `count` values of `size` bytes.
///
/// Each of `filters` is 0 for deflate, 1 for Fletcher-32, or else the width of a shuffle.
pub fn chunk(
    stored: &[u8],
    filters: &[u8],
    skipped: u32,
    [first, count, size]: [usize; 3],
) -> Result<Vec<u8>> {
    let filter = |&code: &u8| match code {
        0 => Filter::Deflate,
        1 => Filter::Fletcher32,
        width => Filter::Shuffle(width.into()),
    };
    let filters: Vec<Filter> = filters.iter().map(filter).collect();
    let mut chunk = Chunk::default();
    chunk.bytes = stored.to_vec();
    chunk.decode(&filters, skipped, count, size)?;
    let mut values = vec![0; (count - first) * size];
    chunk.copy(size, first, &mut values);
    Ok(values)
}
