//! The variables and attributes of a NetCDF file, as they are stored.

use std::collections::HashMap;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use cd_array::{Attribute, Attributes, DType, DataArray, Dataset, Result, Variable};
use netcdf::AttributeValue;
use netcdf::types::{FloatType, IntType, NcVariableType};

use super::classic_header::{self, truncated};
use super::contiguous::Placement;
use super::handles::Handle;
use super::stored::{Storage, Stored};
use crate::inputs::unreadable;
use crate::signature::{self, Container};

/// Every variable of the file, unread, undecoded and without coordinates.
pub(crate) fn read(path: &Path) -> Result<Dataset> {
    let container = signature::identify(path)?;
    let file = File::open(path).map_err(|cause| unreadable(path, cause))?;
    let length = file
        .metadata()
        .map_err(|cause| unreadable(path, cause))?
        .len();
    let placements = match container {
        Container::Classic => classic_header::placements(file, length)?,
        Container::Hdf5 {
            length: Some(needed),
        } if needed > length => return Err(truncated(length, needed)),
        Container::Hdf5 { .. } => HashMap::new(),
    };
    let handle = Arc::new(Handle::new(path)?);
    handle.with(|file| {
        let arrays = file.variables().filter_map(|variable| {
            let name = variable.name();
            let unread = unread(&variable, &name, &handle, placements.get(&name).copied());
            unread.map(|unread| DataArray::from_variable(name, unread))
        });
        let mut dataset: Dataset = arrays.collect();
        *dataset.attrs_mut() = attributes(file.attributes());
        Ok(dataset)
    })
}

/// The variable, unless it is of a kind that a labelled array cannot be.
fn unread(
    variable: &netcdf::Variable<'_>,
    name: &str,
    file: &Arc<Handle>,
    placement: Option<Placement>,
) -> Option<Variable> {
    let mut dims: Vec<String> = variable
        .dimensions()
        .iter()
        .map(netcdf::Dimension::name)
        .collect();
    let mut shape: Vec<usize> = variable
        .dimensions()
        .iter()
        .map(netcdf::Dimension::len)
        .collect();
    let kind = variable.vartype();
    let Some(dtype) = dtype(&kind) else {
        log::warn!("`{name}` is of a user-defined type, and is left out");
        return None;
    };
    let storage = match placement {
        _ if kind == NcVariableType::Char => Storage::Characters(dims.pop().and(shape.pop())),
        Some(placement) => Storage::Plain(placement),
        None => Storage::Library(variable.chunking().ok().flatten()),
    };
    let stored = Stored {
        file: file.clone(),
        name: name.to_owned(),
        shape,
        dtype,
        storage,
    };
    let mut unread = Variable::from_source(dims, stored)
        .inspect_err(|error| log::warn!("`{name}` is left out: {error}"))
        .ok()?;
    *unread.attrs_mut() = attributes(variable.attributes());
    Some(unread)
}

fn dtype(kind: &NcVariableType) -> Option<DType> {
    Some(match kind {
        NcVariableType::Float(FloatType::F32) => DType::F32,
        NcVariableType::Float(FloatType::F64) => DType::F64,
        NcVariableType::Int(IntType::I8) => DType::I8,
        NcVariableType::Int(IntType::I16) => DType::I16,
        NcVariableType::Int(IntType::I32) => DType::I32,
        NcVariableType::Int(IntType::I64) => DType::I64,
        NcVariableType::Int(IntType::U8) => DType::U8,
        NcVariableType::Int(IntType::U16) => DType::U16,
        NcVariableType::Int(IntType::U32) => DType::U32,
        NcVariableType::Int(IntType::U64) => DType::U64,
        NcVariableType::Char | NcVariableType::String => DType::Text,
        _ => return None,
    })
}

fn attributes<'a>(stored: impl Iterator<Item = netcdf::Attribute<'a>>) -> Attributes {
    macro_rules! convert {
        ($value:expr, $($variant:ident)+) => {
            match $value { $(AttributeValue::$variant(value) => Attribute::from(value),)+ }
        };
    }
    // Only attributes of user-defined types fail, and none of those carries CF meaning.
    let readable = stored.filter_map(|each| Some((each.name().to_owned(), each.value().ok()?)));
    let convert = |value| {
        convert!(value, Uchar Uchars Schar Schars Ushort Ushorts Short Shorts Uint Uints Int Ints
            Ulonglong Ulonglongs Longlong Longlongs Float Floats Double Doubles Str Strs)
    };
    readable
        .map(|(name, value)| (name, convert(value)))
        .collect()
}
