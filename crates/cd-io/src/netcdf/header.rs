//! The variables and attributes of a NetCDF file, as they are stored.

use std::collections::HashMap;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use cd_array::{Attribute, Attributes, DType, DataArray, Dataset, Result, Variable, bail};
use netcdf::AttributeValue;
use netcdf::types::{FloatType, IntType, NcVariableType};

use super::classic_header::{self, truncated};
use super::contiguous::Placement;
use super::handles::Handle;
use super::limits::{self, DEEPEST_GROUP, LARGEST_ATTRIBUTE};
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
        Container::Hdf5 { length: None } => bail!(
            Corrupt,
            "the file is truncated within its header; fetch it again"
        ),
        Container::Hdf5 { .. } => super::heap::check(file).map(|()| HashMap::new())?,
    };
    let handle = Arc::new(Handle::new(path)?);
    handle.with(|file| {
        let mut header = Header {
            file: &handle,
            placements,
            arrays: Vec::new(),
        };
        header.add("", file.variables())?;
        file.root()
            .iter()
            .try_for_each(|root| header.add_groups("", root))?;
        let mut dataset: Dataset = header.arrays.into_iter().collect();
        *dataset.attrs_mut() = attributes(file.attributes())?;
        Ok(dataset)
    })
}

struct Header<'a> {
    file: &'a Arc<Handle>,
    placements: HashMap<String, Placement>,
    arrays: Vec<DataArray>,
}

impl Header<'_> {
    /// Adds the variables of every group within `parent`, whose path is `prefix`.
    fn add_groups(&mut self, prefix: &str, parent: &netcdf::Group<'_>) -> Result<()> {
        parent.groups().try_for_each(|group| {
            let prefix = format!("{prefix}{}/", group.name());
            if prefix.matches('/').count() > DEEPEST_GROUP {
                bail!(
                    Limit,
                    "groups are nested more than {DEEPEST_GROUP} deep, which is the limit"
                );
            }
            self.add(&prefix, group.variables())?;
            self.add_groups(&prefix, &group)
        })
    }

    fn add<'f>(
        &mut self,
        prefix: &str,
        variables: impl Iterator<Item = netcdf::Variable<'f>>,
    ) -> Result<()> {
        for variable in variables {
            let (name, kind) = (format!("{prefix}{}", variable.name()), variable.vartype());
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
            let Some(dtype) = dtype(&kind) else {
                log::warn!("`{name}` is of a user-defined type, and is left out");
                continue;
            };
            let chunk = variable.chunking().ok().flatten();
            limits::check(
                &variable.name(),
                &dims,
                &shape,
                chunk.as_deref().unwrap_or_default(),
                kind.size(),
            )?;
            let storage = match self.placements.get(&name) {
                _ if kind == NcVariableType::Char => {
                    Storage::Characters(dims.pop().and(shape.pop()))
                }
                Some(&placement) => Storage::Plain(placement),
                None => Storage::Hdf5(chunk),
            };
            let stored = Stored {
                file: self.file.clone(),
                name: name.clone(),
                shape,
                dtype,
                storage,
            };
            match Variable::from_source(dims, stored) {
                Ok(mut unread) => {
                    *unread.attrs_mut() = attributes(variable.attributes())?;
                    self.arrays.push(DataArray::from_variable(name, unread));
                }
                Err(error) => log::warn!("`{name}` is left out: {error}"),
            }
        }
        Ok(())
    }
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

fn attributes<'a>(stored: impl Iterator<Item = netcdf::Attribute<'a>>) -> Result<Attributes> {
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
    let checked = |(name, value): (String, AttributeValue)| {
        let value: Attribute = convert(value);
        let bytes = value.values().len() * value.dtype().size() + value.text().map_or(0, str::len);
        if bytes as u64 > LARGEST_ATTRIBUTE {
            bail!(
                Limit,
                "the attribute `{name}` has {bytes} bytes, and the limit is {LARGEST_ATTRIBUTE}"
            );
        }
        Ok((name, value))
    };
    readable.map(checked).collect()
}
