//! Writing flat variables as NetCDF-4.

use std::path::Path;

use cd_array::{
    Attributes, DType, DataArray, Dataset, Error, Region, Result, Values, error, with_number,
};
use cd_chunking::Operation;
use netcdf::{AttributeValue, FileMut};

use super::stored::position;
use crate::SaveOptions;
use crate::chunk_shape::{CHUNK_VALUES, chunk_shape};
use crate::staged::unwritable;

/// Writes `flat`, whose arrays have no coordinates, block by block.
pub(crate) fn write(flat: &Dataset, path: &Path, options: &SaveOptions) -> Result<()> {
    let (engine, _quiet) = (options.chosen_engine(), super::hdf5::Quiet::new());
    let mut file = netcdf::create(path).map_err(failed)?;
    #[cfg(unix)]
    super::hdf5::unlock(path);
    for (name, value) in storable(flat.attrs()) {
        file.add_attribute(name, value)
            .map_err(|cause| failed(cause).context(name))?;
    }
    for array in flat.variables() {
        define(&mut file, array, chunks(array, options)?, options)
            .map_err(|cause| failed(cause).context(array.name()))?;
    }
    for array in flat.variables() {
        let blocks = match chunks(array, options)? {
            Some(shape) => engine.rechunk(array, &shape)?,
            None => array.variable().clone(),
        };
        let plan = engine.plan(&blocks, Operation::Io, None)?;
        engine.stream_by(&plan, &blocks, Ok, |block| {
            store(&mut file, array.name(), &block.region, block.values)
        })?;
    }
    file.close().map_err(failed)
}

fn failed(cause: netcdf::Error) -> Error {
    const HDF5_FAILED: i32 = -101;
    match cause {
        netcdf::Error::Netcdf(code @ 1..) => unwritable(std::io::Error::from_raw_os_error(code)),
        netcdf::Error::Netcdf(HDF5_FAILED) => {
            error!(Io, "cannot write it: the disk is full or failing")
        }
        _ => error!(Unsupported, "NetCDF cannot store it: {cause}"),
    }
}

/// The chunks of `array`, unless it is small and no option asks for any.
fn chunks(array: &DataArray, options: &SaveOptions) -> Result<Option<Vec<usize>>> {
    let asked = options.compression_level() > Some(0)
        || array
            .dims()
            .iter()
            .any(|dim| options.chunk_len(dim).is_some());
    let possible = !array.dims().is_empty() && !array.is_empty() && array.dtype() != DType::Text;
    (possible && (asked || array.len() > CHUNK_VALUES))
        .then(|| chunk_shape(array, options))
        .transpose()
}

fn define(
    file: &mut FileMut,
    array: &DataArray,
    chunks: Option<Vec<usize>>,
    options: &SaveOptions,
) -> netcdf::Result<()> {
    for (dim, &len) in array.dims().iter().zip(array.shape()) {
        if file.dimension(dim).is_none() {
            file.add_dimension(dim, len)?;
        }
    }
    let dims: Vec<&str> = array.dims().iter().map(String::as_str).collect();
    let mut variable = with_number!(array.dtype(),
        T => file.add_variable::<T>(array.name(), &dims)?,
        file.add_string_variable(array.name(), &dims)?);
    if let Some(shape) = chunks {
        variable.set_chunking(&shape)?;
        if let Some(level @ 1..) = options.compression_level() {
            variable.set_compression(level.into(), true)?;
        }
    }
    storable(array.attrs())
        .try_for_each(|(name, value)| variable.put_attribute(name, value).map(drop))
}

/// The attributes, less those that libnetcdf keeps for itself.
fn storable(attrs: &Attributes) -> impl Iterator<Item = (&str, AttributeValue)> {
    let free = |name: &str| {
        (name == "_FillValue" || !name.starts_with('_'))
            && !["CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST"].contains(&name)
    };
    attrs.iter().filter(move |(name, _)| free(name)).filter_map(|(name, attribute)| {
        let values = attribute.values().clone();
        let value = with_number!(attribute.dtype(), T => values.into_vec::<T>().ok()?.into(), {
            let mut texts: Vec<String> = values.texts().map(|text| text.replace('\0', "")).collect();
            if texts.len() == 1 { texts.remove(0).into() } else { texts.into() }
        });
        Some((name, value))
    })
}

fn store(file: &mut FileMut, name: &str, region: &Region, values: Values) -> Result<()> {
    let slab = region.spans();
    let _quiet = super::hdf5::Quiet::new();
    let mut variable = file
        .variable_mut(name)
        .ok_or_else(|| error!(Io, "`{name}` was not defined"))?;
    if values.is_empty() {
        return Ok(());
    }
    with_number!(values.dtype(), T => variable.put_values(&values.into_vec::<T>()?, slab), {
        let mut texts = values.texts().enumerate();
        texts.try_for_each(|(n, text)| variable.put_string(&text.replace('\0', ""), position(&slab, n)))
    })
    .map_err(failed)
}
