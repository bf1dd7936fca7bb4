//! Assembling a region from the chunks that it touches, each decoded once.

use std::cell::Cell;
use std::collections::BTreeMap;

use bytemuck::Pod;
use cd_array::{Indices, Number, Region, Result, Values, error};

use super::contiguous::swap_bytes;
use super::filters::{Chunk, Filter};
use super::hdf5::Dataset;

/// Buffers up to this size are kept between reads, since fresh ones would fault in every page.
const KEPT_BYTES: usize = 8 << 20;

thread_local! {
    static BUFFERS: Cell<Chunk> = Cell::default();
}

/// The positions of a region along one axis that fall in one chunk.
struct Share {
    origin: usize,
    within_chunk: Indices,
    within_region: Indices,
}

fn shares(positions: &Indices, size: usize) -> Vec<Share> {
    let mut by_chunk: BTreeMap<usize, (Vec<usize>, Vec<usize>)> = BTreeMap::new();
    for (place, position) in positions.iter().enumerate() {
        by_chunk
            .entry(position / size)
            .or_default()
            .extend([(position % size, place)]);
    }
    let share =
        |(number, (within_chunk, within_region)): (usize, (Vec<usize>, Vec<usize>))| Share {
            origin: number * size,
            within_chunk: within_chunk.into(),
            within_region: within_region.into(),
        };
    by_chunk.into_iter().map(share).collect()
}

/// Reads `region` of a dataset in chunks of `shape`. A chunk that cannot be fetched raw, such as
/// one that was never written, is read through `library`.
pub(super) fn read<T: Number + Pod>(
    dataset: &Dataset,
    shape: &[usize],
    filters: &[Filter],
    region: &Region,
    library: impl Fn(&Region) -> Result<Values>,
) -> Result<Values> {
    let axes: Vec<Vec<Share>> = region
        .axes()
        .iter()
        .zip(shape)
        .map(|(at, &size)| shares(at, size))
        .collect();
    let counts: Vec<usize> = axes.iter().map(Vec::len).collect();
    let (steps, count) = (Region::strides(&counts), shape.iter().product::<usize>());
    let (chunk_strides, strides) = (Region::strides(shape), Region::strides(&region.shape()));
    let (mut values, mut chunk) = (bytemuck::zeroed_vec::<T>(region.len()), BUFFERS.take());
    for number in 0..counts.iter().product() {
        let own: Vec<&Share> = axes
            .iter()
            .zip(&steps)
            .map(|(axis, step)| &axis[number / step % axis.len()])
            .collect();
        let origin: Vec<usize> = own.iter().map(|share| share.origin).collect();
        let from: Region = own.iter().map(|share| share.within_chunk.clone()).collect();
        let to: Region = own
            .iter()
            .map(|share| share.within_region.clone())
            .collect();
        // Deflating adds a little to bytes that it cannot shrink.
        let Some(skipped) =
            dataset.fetch(&origin, 2 * count * size_of::<T>() + 1024, &mut chunk.bytes)
        else {
            let absolute = own.iter().map(|s| {
                s.within_chunk
                    .iter()
                    .map(|at| s.origin + at)
                    .collect::<Indices>()
            });
            let mut read = library(&absolute.collect())?.into_vec::<T>()?;
            if dataset.big_endian != cfg!(target_endian = "big") {
                swap_bytes(&mut read);
            }
            to.offsets(&strides)
                .into_iter()
                .zip(read)
                .for_each(|(place, value)| values[place] = value);
            continue;
        };
        chunk
            .decode(filters, skipped, count, size_of::<T>())
            .map_err(|cause| {
                error!(
                    Corrupt,
                    "the file is corrupt: the chunk at {origin:?} {cause}; fetch it again"
                )
            })?;
        // Whole rows are copied where both sides are consecutive, and else single values.
        let last = shape.len() - 1;
        let row = from.axes()[last].as_range().zip(to.axes()[last].as_range());
        let len = row.as_ref().map_or(1, |(run, _)| run.len());
        let (from, to) = match row {
            Some((a, b)) => (
                from.with_axis(last, [a.start]),
                to.with_axis(last, [b.start]),
            ),
            None => (from, to),
        };
        for (first, place) in from
            .offsets(&chunk_strides)
            .into_iter()
            .zip(to.offsets(&strides))
        {
            chunk.copy(
                size_of::<T>(),
                first,
                bytemuck::cast_slice_mut(&mut values[place..place + len]),
            );
        }
    }
    if count * size_of::<T>() <= KEPT_BYTES {
        BUFFERS.set(chunk);
    }
    if dataset.big_endian != cfg!(target_endian = "big") {
        swap_bytes(&mut values);
    }
    Values::from_shape_vec(&region.shape(), values)
}
