//! The values of one NetCDF variable, read when they are asked for.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;
use cd_array::{Chunks, DType, Number, Region, Result, Source, Values, error, with_number};

use super::chunked;
use super::contiguous::Placement;
use super::handles::{Handle, unreadable};
use super::hdf5::Layout;

/// How a variable's values are fetched.
pub(super) enum Storage {
    /// Straight from the file.
    Plain(Placement),
    /// From HDF5, in chunks of this shape if it has any.
    Hdf5(Option<Vec<usize>>),
    /// Through libnetcdf, as characters along one more axis of this length, or along none.
    Characters(Option<usize>),
}

pub(super) struct Stored {
    pub(super) file: Arc<Handle>,
    /// With the path of its group.
    pub(super) name: String,
    pub(super) shape: Vec<usize>,
    pub(super) dtype: DType,
    pub(super) storage: Storage,
}

impl Source for Stored {
    fn shape(&self) -> Vec<usize> {
        self.shape.clone()
    }

    fn dtype(&self) -> DType {
        self.dtype
    }

    fn read(&self, region: &Region) -> Result<Values> {
        with_number!(self.dtype, T => self.numbers::<T>(region), self.through_library(region))
    }

    fn chunks(&self) -> Vec<Chunks> {
        let size = |axis: usize| match &self.storage {
            Storage::Hdf5(Some(chunk)) => chunk[axis],
            _ => 1,
        };
        self.shape
            .iter()
            .enumerate()
            .map(|(axis, &len)| Chunks::even(len, size(axis)))
            .collect()
    }
}

impl Stored {
    fn numbers<T: Number + Pod>(&self, region: &Region) -> Result<Values> {
        if let Storage::Plain(place) = &self.storage {
            return place.read::<T>(self.file.path()?, &self.shape, region);
        }
        let dataset = self.file.dataset(&self.name, &self.shape, size_of::<T>())?;
        let Some(dataset) = dataset.as_ref() else {
            return self.through_library(region);
        };
        match &dataset.layout {
            &Layout::Contiguous(begin) => {
                let place = Placement {
                    begin,
                    record_bytes: None,
                    big_endian: dataset.big_endian,
                };
                place.read::<T>(self.file.path()?, &self.shape, region)
            }
            Layout::Chunked(shape, filters) => {
                chunked::read::<T>(dataset, shape, filters, region, |part| {
                    self.through_library(part)
                })
                .map_err(|error| self.file.blame(error))
            }
        }
    }

    fn through_library(&self, region: &Region) -> Result<Values> {
        self.file.with(|file| {
            let variable = file
                .variable(&self.name)
                .ok_or_else(|| error!(Corrupt, "`{}` is gone; the file has changed", self.name))?;
            region.read_by_slabs(|slab| {
                let shape: Vec<usize> = slab.iter().map(Range::len).collect();
                with_number!(self.dtype,
                    T => Values::from_shape_vec(&shape, variable.get_values::<T, _>(slab).map_err(unreadable)?),
                    Values::from_shape_vec(&shape, self.texts(&variable, slab).map_err(unreadable)?))
            })
        })
    }

    fn texts(
        &self,
        variable: &netcdf::Variable<'_>,
        slab: &[Range<usize>],
    ) -> netcdf::Result<Vec<String>> {
        let count = slab.iter().map(Range::len).product();
        match self.storage {
            Storage::Characters(Some(0)) => Ok(vec![String::new(); count]),
            Storage::Characters(width) => {
                let slab: Vec<_> = slab
                    .iter()
                    .cloned()
                    .chain(width.map(|width| 0..width))
                    .collect();
                let text = |bytes: &[u8]| {
                    let unpadded = bytes.split(|&byte| byte == 0).next().unwrap_or(bytes);
                    String::from_utf8_lossy(unpadded).trim_end().to_owned()
                };
                Ok(variable
                    .get_raw_values(slab)?
                    .chunks(width.unwrap_or(1))
                    .map(text)
                    .collect())
            }
            _ => (0..count)
                .map(|number| variable.get_string(position(slab, number)))
                .collect(),
        }
    }
}

/// The position of the value with this row-major `number` in `slab`.
pub(super) fn position(slab: &[Range<usize>], number: usize) -> Vec<usize> {
    let strides = Region::strides(&slab.iter().map(Range::len).collect::<Vec<_>>());
    slab.iter()
        .zip(strides)
        .map(|(range, stride)| range.start + number / stride % range.len())
        .collect()
}
