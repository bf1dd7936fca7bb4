//! Memory for many series at once.

use bytemuck::Pod;
use cd_array::{Result, error};
use memmap2::MmapMut;
use rayon::prelude::*;

use crate::Bytes;

/// The least size of a page, and the usual size of a huge one.
const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;

/// Zeros whose pages are in place, and huge where the system has such.
pub(crate) fn zeros<T: Pod + Send>(len: usize) -> Vec<T> {
    let mut values = bytemuck::zeroed_vec(len);
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut values);
    #[cfg(target_os = "linux")]
    ask_for_huge_pages(bytes);
    // This faults the pages in on every thread, and not later under a lock.
    bytes.par_chunks_mut(HUGE_PAGE).for_each(|run| {
        run.iter_mut()
            .step_by(PAGE)
            .for_each(|byte| *byte = std::hint::black_box(0));
    });
    values
}

#[cfg(target_os = "linux")]
#[expect(unsafe_code)]
fn ask_for_huge_pages(bytes: &mut [u8]) {
    let skipped = bytes.as_ptr().align_offset(HUGE_PAGE);
    let Some(aligned) = bytes.get_mut(skipped..) else {
        return;
    };
    let len = aligned.len() / HUGE_PAGE * HUGE_PAGE;
    // SAFETY: the range lies within `bytes`, and this advice changes no value. Refused, it only costs time.
    let _ = unsafe {
        rustix::mm::madvise(
            aligned.as_mut_ptr().cast(),
            len,
            rustix::mm::Advice::LinuxHugepage,
        )
    };
}

/// A buffer in huge pages, where the system has them. With ordinary pages, faulting each one in
/// takes a third of the time of a least-squares map.
#[derive(Default)]
pub(crate) struct Pages(Option<MmapMut>);

impl Pages {
    /// Room for `len` values, which may hold those of an earlier call.
    pub(crate) fn take<T: Pod>(&mut self, len: usize) -> Result<&mut [T]> {
        let bytes = len * size_of::<T>();
        let map = match self.0.take().filter(|map| map.len() >= bytes) {
            Some(map) => map,
            None => {
                let map = MmapMut::map_anon(bytes.max(1)).map_err(|cause| {
                    error!(
                        Limit,
                        "{} of memory are not to be had: {cause}; lower the budget",
                        Bytes::from(bytes)
                    )
                })?;
                // Refused advice only costs time.
                #[cfg(target_os = "linux")]
                let _ = map.advise(memmap2::Advice::HugePage);
                map
            }
        };
        Ok(bytemuck::cast_slice_mut(&mut self.0.insert(map)[..bytes]))
    }
}
