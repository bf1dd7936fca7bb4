//! Checking HDF5's global heap, which links variables to their dimensions.
//!
//! Unlike the rest of a header it has no checksum, and libhdf5 crashes or hangs on a damaged one.

use std::io::Read;

use cd_array::{Result, bail, error};

/// Writers put the heap among the first things in a file. Finding later ones would take a full parse.
const SEARCHED: u64 = 256 << 10;
const SIGNATURE: [u8; 8] = *b"GCOL\x01\0\0\0";
/// The bytes that start a collection, and each object in it.
const HEADER: usize = 16;

/// Fails if a heap near the start of `file` has objects that do not fit it.
pub(super) fn check(file: impl Read) -> Result<()> {
    let mut start = Vec::with_capacity(SEARCHED as usize);
    file.take(SEARCHED)
        .read_to_end(&mut start)
        .map_err(|cause| error!(Io, "cannot read it: {cause}"))?;
    let places = (0..start.len())
        .filter(|&at| start[at] == SIGNATURE[0] && start[at..].starts_with(&SIGNATURE));
    let mut heaps = places.filter_map(|at| start[at..].get(HEADER..size(&start[at..])?));
    if !heaps.all(is_sound) {
        bail!(
            Corrupt,
            "the file's header is corrupt (its heap is damaged); fetch it again"
        );
    }
    Ok(())
}

/// The size that a header gives, in its second eight bytes.
fn size(header: &[u8]) -> Option<usize> {
    u64::from_le_bytes(*header.get(8..)?.first_chunk()?)
        .try_into()
        .ok()
}

fn is_sound(mut objects: &[u8]) -> bool {
    while objects.len() >= HEADER {
        let taken = size(objects).and_then(|size| match objects[..2] {
            // Object 0 is the free space, and counts its own header.
            [0, 0] => Some(size).filter(|&size| size >= HEADER),
            _ => size.checked_next_multiple_of(8)?.checked_add(HEADER),
        });
        match taken.and_then(|taken| objects.get(taken..)) {
            Some(rest) => objects = rest,
            None => return false,
        }
    }
    true
}
