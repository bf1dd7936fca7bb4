//! The most that a header may claim. A small file can claim anything, so this is checked before
//! any memory is allocated for it. `docs/input.md` lists the same figures.

use cd_array::{Result, bail};

use crate::chunk_shape::MOST_CHUNK_BYTES;

pub(super) const MOST_DIMENSIONS: usize = 32;
pub(super) const DEEPEST_GROUP: usize = 16;
pub(super) const LARGEST_ATTRIBUTE: u64 = 16 << 20;
const LONGEST_DIMENSION: usize = 500_000_000;
/// A variable along one dimension may be a coordinate, which is read on opening.
const LONGEST_COORDINATE: usize = 100_000_000;
const MOST_VALUES: f64 = 1e14;

/// Fails if a variable of this layout is beyond the limits.
pub(super) fn check(
    name: &str,
    dims: &[String],
    shape: &[usize],
    chunk: &[usize],
    size: usize,
) -> Result<()> {
    let product = |shape: &[usize]| shape.iter().map(|&len| len as f64).product::<f64>();
    if shape.len() > MOST_DIMENSIONS {
        bail!(
            Limit,
            "`{name}` has {} dimensions, and the limit is {MOST_DIMENSIONS}",
            shape.len()
        );
    }
    let longest = if dims == [name] {
        LONGEST_COORDINATE
    } else {
        LONGEST_DIMENSION
    };
    if let Some((dim, len)) = dims.iter().zip(shape).find(|&(_, &len)| len > longest) {
        bail!(
            Limit,
            "the dimension `{dim}` claims {len} values, and the limit is {longest}"
        );
    }
    if product(shape) > MOST_VALUES {
        bail!(
            Limit,
            "`{name}` claims {:e} values, and the limit is {MOST_VALUES:e}",
            product(shape)
        );
    }
    if product(chunk) * size as f64 > MOST_CHUNK_BYTES as f64 {
        bail!(
            Limit,
            "the chunks of `{name}` are {chunk:?}, beyond the limit of 2 GB; rechunk it with `nccopy -c`"
        );
    }
    Ok(())
}
