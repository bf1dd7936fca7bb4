//! The few calls into libhdf5 that say how a variable is stored, fetch its chunks raw, and unlock a new file.

#![allow(
    unsafe_code,
    reason = "libnetcdf has no way to fetch a chunk without inflating it"
)]

use std::ffi::{CString, c_uint};
use std::path::Path;
use std::ptr::null_mut;

use hdf5_metno_sys::LOCK;
use hdf5_metno_sys::h5::{HADDR_UNDEF, herr_t, hsize_t};
use hdf5_metno_sys::h5d::{
    H5D_layout_t, H5Dclose, H5Dget_create_plist, H5Dget_offset, H5Dget_space, H5Dget_type,
    H5Dopen2, H5Dread_chunk1,
};
use hdf5_metno_sys::h5e::{H5E_DEFAULT, H5Eclear2, H5Eset_auto2};
use hdf5_metno_sys::h5f::{H5F_ACC_RDONLY, H5Fclose, H5Fopen};
use hdf5_metno_sys::h5i::hid_t;
use hdf5_metno_sys::h5p::{
    H5P_DEFAULT, H5Pclose, H5Pget_chunk, H5Pget_chunk_opts, H5Pget_filter2, H5Pget_layout,
    H5Pget_nfilters,
};
use hdf5_metno_sys::h5s::{H5Sclose, H5Sget_simple_extent_dims, H5Sget_simple_extent_ndims};
use hdf5_metno_sys::h5t::{H5T_order_t, H5Tclose, H5Tget_order, H5Tget_precision, H5Tget_size};

use super::filters::Filter;

unsafe extern "C" {
    // `H5Dget_chunk_info_by_coord`, which the bindings do have, walks the whole index on each call.
    fn H5Dget_chunk_storage_size(
        dataset: hid_t,
        offset: *const hsize_t,
        bytes: *mut hsize_t,
    ) -> herr_t;
}

/// While this lives, libhdf5 prints no errors on this thread; afterwards it forgets them, since a
/// thread that still holds some makes the library complain when the process ends.
pub(super) struct Quiet(());

impl Quiet {
    pub(super) fn new() -> Self {
        let _lock = LOCK.lock();
        // SAFETY: no callback and no data are passed, and the lock is held.
        unsafe { H5Eset_auto2(H5E_DEFAULT, None, null_mut()) };
        Self(())
    }
}

impl Drop for Quiet {
    fn drop(&mut self) {
        let _lock = LOCK.lock();
        // SAFETY: the default stack always exists, and the lock is held.
        unsafe { H5Eclear2(H5E_DEFAULT) };
    }
}

/// An identifier that is closed when dropped.
struct Id(hid_t, unsafe extern "C" fn(hid_t) -> herr_t);

impl Id {
    fn new(id: hid_t, close: unsafe extern "C" fn(hid_t) -> herr_t) -> Option<Self> {
        (id >= 0).then(|| Self(id, close))
    }

    fn of_file(path: &Path) -> Option<Self> {
        let path = CString::new(path.to_str()?).ok()?;
        let _lock = LOCK.lock();
        // SAFETY: the lock is held, and the path ends in NUL.
        let id = unsafe { H5Fopen(path.as_ptr(), H5F_ACC_RDONLY, H5P_DEFAULT) };
        Self::new(id, H5Fclose)
    }
}

impl Drop for Id {
    fn drop(&mut self) {
        let _lock = LOCK.lock();
        // SAFETY: the identifier is valid, owned, and paired with the function that closes its kind.
        unsafe { self.1(self.0) };
    }
}

/// Gives up libhdf5's lock on a file that this process has open for writing, under a private name.
///
/// A program that any thread starts meanwhile inherits the descriptor. It would hold the lock until
/// it ends, and nobody could open the finished file. `None` if the lock stays.
#[cfg(unix)]
pub(super) fn unlock(path: &Path) -> Option<()> {
    use std::os::fd::{BorrowedFd, RawFd};

    // Only the default driver's handle is a descriptor.
    if std::env::var_os("HDF5_DRIVER").is_some() {
        return None;
    }
    let _lock = LOCK.lock();
    let _quiet = Quiet::new();
    // SAFETY: the lock is held. The handle is checked before it is read,
    // and points to a descriptor that stays open for as long as `file` does.
    unsafe {
        // Opening a file twice in one process gives the same descriptor.
        let file = Id::of_file(path)?;
        let mut handle = null_mut();
        if hdf5_metno_sys::h5f::H5Fget_vfd_handle(file.0, H5P_DEFAULT, &mut handle) < 0 {
            return None;
        }
        let descriptor = BorrowedFd::borrow_raw(*handle.cast::<RawFd>().as_ref()?);
        let shared = std::fs::File::from(descriptor.try_clone_to_owned().ok()?);
        shared.unlock().ok()
    }
}

/// How the values of a dataset lie in its file.
#[derive(Debug)]
pub(super) enum Layout {
    /// In one piece, from this byte on.
    Contiguous(u64),
    /// In chunks of this shape, each passed through these filters in turn.
    Chunked(Vec<usize>, Vec<Filter>),
}

/// An open dataset, of a layout that can be read without the library's help.
pub(super) struct Dataset {
    id: Id,
    pub(super) layout: Layout,
    pub(super) big_endian: bool,
}

impl Dataset {
    /// Opens the dataset behind the NetCDF variable `name`. `None` unless it has exactly this
    /// `shape` (a record variable may be shorter than its dimension), elements of `size` bytes, and
    /// only filters that [`Filter`] knows.
    pub(super) fn open(path: &Path, name: &str, shape: &[usize], size: usize) -> Option<Self> {
        // A variable that shares its name with a dimension, but is not its coordinate, is renamed.
        let (group, leaf) = name.rsplit_once('/').unwrap_or(("", name));
        let names = [
            format!("{group}/_nc4_non_coord_{leaf}"),
            format!("{group}/{leaf}"),
        ];
        let rank = i32::try_from(shape.len()).ok()?;
        let _lock = LOCK.lock();
        let _quiet = Quiet::new();
        // SAFETY: the lock is held, the strings end in NUL, each identifier is checked before use,
        // and `lengths` has room for the rank that is checked before it is filled.
        unsafe {
            // The file stays open for as long as its dataset does.
            let file = Id::of_file(path)?;
            let id = names.into_iter().find_map(|name| {
                Id::new(
                    H5Dopen2(file.0, CString::new(name).ok()?.as_ptr(), H5P_DEFAULT),
                    H5Dclose,
                )
            })?;
            let space = Id::new(H5Dget_space(id.0), H5Sclose)?;
            let kind = Id::new(H5Dget_type(id.0), H5Tclose)?;
            let list = Id::new(H5Dget_create_plist(id.0), H5Pclose)?;
            let mut lengths: Vec<hsize_t> = vec![0; shape.len()];
            let alike = H5Sget_simple_extent_ndims(space.0) == rank
                && H5Sget_simple_extent_dims(space.0, lengths.as_mut_ptr(), null_mut()) == rank
                && lengths
                    .iter()
                    .copied()
                    .eq(shape.iter().map(|&len| len as hsize_t))
                && (H5Tget_size(kind.0), H5Tget_precision(kind.0)) == (size, 8 * size);
            let big_endian = match H5Tget_order(kind.0) {
                H5T_order_t::H5T_ORDER_LE if alike => false,
                H5T_order_t::H5T_ORDER_BE if alike => true,
                _ => return None,
            };
            let mut partial_chunks_unfiltered: c_uint = 0;
            let layout = match H5Pget_layout(list.0) {
                H5D_layout_t::H5D_CONTIGUOUS => {
                    Layout::Contiguous(Some(H5Dget_offset(id.0)).filter(|&at| at != HADDR_UNDEF)?)
                }
                H5D_layout_t::H5D_CHUNKED
                    if H5Pget_chunk(list.0, rank, lengths.as_mut_ptr()) == rank
                        && H5Pget_chunk_opts(list.0, &mut partial_chunks_unfiltered) >= 0
                        && partial_chunks_unfiltered == 0
                        && !lengths.contains(&0) =>
                {
                    Layout::Chunked(
                        lengths.iter().map(|&len| len as usize).collect(),
                        filters(&list)?,
                    )
                }
                _ => return None,
            };
            Some(Self {
                id,
                layout,
                big_endian,
            })
        }
    }

    /// Fills `raw` with the chunk that starts at `origin`, and gives the mask of the filters that
    /// it skipped. `None` if it was never written, claims more than `most` bytes, or cannot be read.
    pub(super) fn fetch(&self, origin: &[usize], most: usize, raw: &mut Vec<u8>) -> Option<u32> {
        let origin: Vec<hsize_t> = origin.iter().map(|&at| at as hsize_t).collect();
        if !matches!(&self.layout, Layout::Chunked(shape, _) if shape.len() == origin.len()) {
            return None;
        }
        let (mut bytes, mut skipped): (hsize_t, u32) = (0, 0);
        let _lock = LOCK.lock();
        let _quiet = Quiet::new();
        // SAFETY: the lock is held, `origin` has the dataset's rank, and `raw` is given the size
        // that the library reports for this chunk before the library fills it.
        unsafe {
            let known = H5Dget_chunk_storage_size(self.id.0, origin.as_ptr(), &mut bytes) >= 0;
            raw.resize(
                usize::try_from(bytes)
                    .ok()
                    .filter(|&n| known && n > 0 && n <= most)?,
                0,
            );
            let into = raw.as_mut_ptr().cast();
            (H5Dread_chunk1(self.id.0, H5P_DEFAULT, origin.as_ptr(), &mut skipped, into) >= 0)
                .then_some(skipped)
        }
    }
}

fn filters(list: &Id) -> Option<Vec<Filter>> {
    let _lock = LOCK.lock();
    // SAFETY: the lock is held, and `list` is a valid property list.
    let count = c_uint::try_from(unsafe { H5Pget_nfilters(list.0) }).ok()?;
    let each = (0..count).map(|index| {
        let (mut flags, mut room, mut parameter) = (0, 1, 0);
        // SAFETY: as above; there is room for the one parameter asked for, and no name is asked for.
        let id = unsafe {
            H5Pget_filter2(
                list.0,
                index,
                &mut flags,
                &mut room,
                &mut parameter,
                0,
                null_mut(),
                null_mut(),
            )
        };
        match id {
            1 => Some(Filter::Deflate),
            2 if parameter > 0 => Some(Filter::Shuffle(parameter as usize)),
            3 => Some(Filter::Fletcher32),
            _ => None,
        }
    });
    each.collect()
}
