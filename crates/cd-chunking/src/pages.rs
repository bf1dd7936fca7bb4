//! Memory for many series at once.

use bytemuck::Pod;
use cd_array::{Result, error};
use memmap2::MmapMut;

use crate::Bytes;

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
