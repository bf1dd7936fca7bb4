//! Reading plainly stored values straight from the file, on many threads at once.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use bytemuck::Pod;
use cd_array::{Number, Region, Result, Values};

use crate::inputs::unreadable;

/// Reading this many values costs about as much as asking for one.
const CHEAP_SPAN: usize = 1024;

/// Where a row-major array lies in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Placement {
    pub(super) begin: u64,
    /// The distance between steps of the first axis, where other variables lie between them.
    pub(super) record_bytes: Option<u64>,
    pub(super) big_endian: bool,
}

impl Placement {
    pub(super) fn read<T: Number + Pod>(
        &self,
        path: &Path,
        shape: &[usize],
        region: &Region,
    ) -> Result<Values> {
        let file = File::open(path).map_err(|cause| unreadable(path, cause))?;
        region.read_by_slabs(|slab| {
            let mut values = self
                .read_slab::<T>(&file, shape, slab)
                .map_err(|e| unreadable(path, e))?;
            if self.big_endian != cfg!(target_endian = "big") {
                swap_bytes(&mut values);
            }
            Values::from_shape_vec(&slab.iter().map(Range::len).collect::<Vec<_>>(), values)
        })
    }

    fn read_slab<T: Pod>(
        &self,
        mut file: &File,
        shape: &[usize],
        slab: &[Range<usize>],
    ) -> io::Result<Vec<T>> {
        let strides = Region::strides(shape);
        let count = |from: usize| slab[from..].iter().map(Range::len).product::<usize>();
        let span = |from: usize| {
            1 + (from..slab.len())
                .map(|axis| (slab[axis].len() - 1) * strides[axis])
                .sum::<usize>()
        };
        // The axes from `split` on are fetched in one read, with whatever lies between their rows.
        let first = usize::from(self.record_bytes.is_some());
        let split = (first..slab.len()).find(|&from| span(from) <= CHEAP_SPAN.max(2 * count(from)));
        let split = split.unwrap_or(slab.len());
        let mut byte_strides: Vec<usize> = strides
            .iter()
            .map(|stride| stride * size_of::<T>())
            .collect();
        if let Some(record_bytes) = self.record_bytes {
            byte_strides[0] = record_bytes as usize;
        }
        let starts = slab
            .iter()
            .enumerate()
            .map(|(axis, range)| match axis < split {
                true => range.clone(),
                false => range.start..range.start + 1,
            });
        let row = slab[split..].last().map_or(1, Range::len);
        let rows = slab[split..slab.len().saturating_sub(1).max(split)]
            .iter()
            .map(|range| 0..range.len());
        let rows = rows.collect::<Region>().offsets(&strides[split..]);
        let mut values: Vec<T> = bytemuck::zeroed_vec(count(0));
        let mut buffer: Vec<T> = bytemuck::zeroed_vec(if span(split) > count(split) {
            span(split)
        } else {
            0
        });
        let starts = starts.collect::<Region>().offsets(&byte_strides);
        for (start, out) in starts.into_iter().zip(values.chunks_mut(count(split))) {
            file.seek(SeekFrom::Start(self.begin.saturating_add(start as u64)))?;
            if buffer.is_empty() {
                file.read_exact(bytemuck::cast_slice_mut(out))?;
                continue;
            }
            file.read_exact(bytemuck::cast_slice_mut(&mut buffer))?;
            for (&at, out) in rows.iter().zip(out.chunks_mut(row)) {
                out.copy_from_slice(&buffer[at..at + row]);
            }
        }
        Ok(values)
    }
}

/// Reverses the bytes of each value.
pub(super) fn swap_bytes<T: Pod>(values: &mut [T]) {
    match size_of::<T>() {
        2 => bytemuck::cast_slice_mut(values)
            .iter_mut()
            .for_each(|x: &mut u16| *x = x.swap_bytes()),
        4 => bytemuck::cast_slice_mut(values)
            .iter_mut()
            .for_each(|x: &mut u32| *x = x.swap_bytes()),
        8 => bytemuck::cast_slice_mut(values)
            .iter_mut()
            .for_each(|x: &mut u64| *x = x.swap_bytes()),
        _ => {}
    }
}
