//! Writing flat variables as a Zarr store with consolidated metadata.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use cd_array::{
    DType, DataArray, Dataset, Error, Region, Result, Values, bail, error, with_number,
};
use cd_chunking::{Block, Operation};
use serde_json::{Map, Value, json};
use zarrs::array::{
    Array, ArrayBytes, ArrayMetadata, ArrayToBytesCodecTraits, CodecOptions, IntoArrayBytes,
};

use super::element::NUMBERS;
use super::files::Files;
use super::fill::{self, FILL};
use super::{DIMENSIONS, attributes};
use crate::chunk_shape::chunk_shape;
use crate::staged::unwritable;
use crate::{SaveOptions, ZarrVersion};

/// Higher levels take several times as long, for a few percent.
const DEFAULT_LEVEL: u8 = 1;

/// Writes `flat`, whose arrays have no coordinates, into the empty folder `store`, block by block.
pub(crate) fn write(
    flat: &Dataset,
    store: &Path,
    version: ZarrVersion,
    options: &SaveOptions,
) -> Result<()> {
    let mut documents = Map::new();
    for array in flat.variables() {
        let name = folder_name(array.name())?;
        let folder = store.join(&name);
        if folder.exists() {
            bail!(Mismatch, "two variables would be stored as `{name}`");
        }
        let chunk = chunk_shape(array, options).map_err(|error| error.context(&name))?;
        let described = Described::new(array, &chunk, options)?;
        let metadata = match version {
            ZarrVersion::V2 => {
                let (metadata, attributes) = described.version_2();
                documents.insert(format!("{name}/.zarray"), metadata.clone());
                documents.insert(format!("{name}/.zattrs"), attributes);
                serde_json::from_value(metadata).map(ArrayMetadata::V2)
            }
            ZarrVersion::V3 => {
                let metadata = described.version_3();
                documents.insert(name, metadata.clone());
                serde_json::from_value(metadata).map(ArrayMetadata::V3)
            }
        };
        fs::create_dir(&folder).map_err(unwritable)?;
        let files = Arc::new(Files(folder.clone()));
        let target = Array::new_with_metadata(files, "/", metadata.map_err(refused)?);
        let (target, engine) = (target.map_err(refused)?, options.chosen_engine());
        let blocks = engine.rechunk(array, &chunk)?;
        engine.stream_by(
            &engine.plan(&blocks, Operation::Io, None)?,
            &blocks,
            |block| store_block(&block, &chunk, &target, &folder),
            Ok,
        )?;
    }
    store_documents(documents, attributes::to_json(flat.attrs()), store, version)
}

fn refused(cause: impl std::fmt::Display) -> Error {
    error!(Unsupported, "Zarr cannot store it: {cause}")
}

/// xarray opens one group at a time, so variables from groups are kept beside their coordinates.
fn folder_name(name: &str) -> Result<String> {
    let folder = name.replace(['/', '\\', '\0'], "_");
    if folder.is_empty() || folder.starts_with('.') || folder == "zarr.json" {
        return Err(refused(format!("a variable is called `{name}`")));
    }
    if folder != name {
        log::warn!("`{name}` is saved as `{folder}`");
    }
    Ok(folder)
}

/// What the metadata of both versions say.
struct Described<'a> {
    array: &'a DataArray,
    chunk: &'a [usize],
    /// The names of the type in versions 2 and 3, unless it is text.
    names: Option<(&'static str, &'static str)>,
    level: u8,
    marker: Option<Value>,
    attributes: Map<String, Value>,
}

impl<'a> Described<'a> {
    fn new(array: &'a DataArray, chunk: &'a [usize], options: &SaveOptions) -> Result<Self> {
        let names = NUMBERS.iter().find(|known| known.0 == array.dtype());
        if names.is_none() && array.dtype() != DType::Text {
            return Err(refused(format!("the type is {}", array.dtype())));
        }
        let mut attributes = attributes::to_json(array.attrs());
        Ok(Self {
            array,
            chunk,
            names: names.map(|known| (known.1, known.2)),
            level: options.compression_level().unwrap_or(DEFAULT_LEVEL),
            marker: attributes.shift_remove(FILL).filter(|_| names.is_some()),
            attributes,
        })
    }

    fn fill_value(&self) -> Option<Value> {
        let nan = self.array.dtype().is_float().then(|| json!("NaN"));
        self.marker.clone().or(nan)
    }

    /// The array's metadata, and its attributes.
    fn version_2(mut self) -> (Value, Value) {
        let order = if self.array.dtype().size() == 1 {
            '|'
        } else {
            '<'
        };
        let blosc = json!({
            "id": "blosc", "cname": "zstd", "clevel": self.level, "shuffle": 1, "blocksize": 0,
        });
        let metadata = json!({
            "zarr_format": 2,
            "shape": self.array.shape(),
            "chunks": self.chunk,
            "dtype": self.names.map_or("|O".to_owned(), |names| format!("{order}{}", names.0)),
            "fill_value": self.fill_value(),
            "order": "C",
            "filters": self.names.is_none().then(|| json!([{"id": "vlen-utf8"}])),
            "compressor": (self.level > 0).then_some(blosc),
            "dimension_separator": ".",
        });
        self.attributes
            .insert(DIMENSIONS.to_owned(), json!(self.array.dims()));
        (metadata, self.attributes.into())
    }

    fn version_3(mut self) -> Value {
        let (serializer, size, zero) = match self.names {
            Some(_) => {
                let bytes = json!({"name": "bytes", "configuration": {"endian": "little"}});
                (bytes, self.array.dtype().size(), json!(0))
            }
            None => (
                json!({"name": "vlen-utf8", "configuration": {}}),
                1,
                json!(""),
            ),
        };
        let blosc = json!({"name": "blosc", "configuration": {
            "cname": "zstd", "clevel": self.level, "shuffle": "shuffle", "typesize": size,
            "blocksize": 0,
        }});
        let mut codecs = vec![serializer];
        codecs.extend((self.level > 0).then_some(blosc));
        codecs.push(json!({"name": "crc32c"}));
        if let Some(marker) = &self.marker {
            let float = attributes::number(marker).filter(|_| self.array.dtype().is_float());
            let spelt = float.map_or(marker.clone(), |value| fill::encoded(value).into());
            self.attributes.insert(FILL.to_owned(), spelt);
        }
        json!({
            "zarr_format": 3,
            "node_type": "array",
            "shape": self.array.shape(),
            "data_type": self.names.map_or("string", |names| names.1),
            "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": self.chunk}},
            "chunk_key_encoding": {"name": "default", "configuration": {"separator": "/"}},
            "fill_value": self.fill_value().unwrap_or(zero),
            "codecs": codecs,
            "dimension_names": self.array.dims(),
            "attributes": self.attributes,
        })
    }
}

/// Cuts a block of whole chunks into them, and writes each.
fn store_block(block: &Block, chunk: &[usize], target: &Array<Files>, folder: &Path) -> Result<()> {
    let shape = block.values.shape();
    let counts: Vec<usize> = shape
        .iter()
        .zip(chunk)
        .map(|(a, &b)| a.div_ceil(b))
        .collect();
    let steps = Region::strides(&counts);
    let options = CodecOptions::default().with_concurrent_target(1);
    for number in 0..counts.iter().product() {
        let (mut index, mut within) = (Vec::new(), Vec::<cd_array::Indices>::new());
        for (axis, positions) in block.region.axes().iter().enumerate() {
            let (size, last) = (chunk[axis], shape[axis] - 1);
            let start = number / steps[axis] % counts[axis] * size;
            let origin = positions.iter().next().unwrap_or(0);
            index.push(((origin + start) / size) as u64);
            // A chunk at the edge is stored whole; what lies beyond the edge is never read.
            within.push((start..start + size).map(|at| at.min(last)).collect());
        }
        let values = block.values.take(&within.into_iter().collect())?;
        let (bytes, data_type) = (bytes_of(values, target)?, target.data_type());
        let shape = target.chunk_shape(&index).map_err(refused)?;
        let codecs = target.codecs();
        let encoded = codecs.encode(bytes, &shape, data_type, target.fill_value(), &options);
        put(
            folder,
            target.chunk_key(&index).as_str(),
            &encoded.map_err(refused)?,
        )?;
    }
    Ok(())
}

fn bytes_of(values: Values, target: &Array<Files>) -> Result<ArrayBytes<'static>> {
    with_number!(values.dtype(),
        T => values.into_vec::<T>()?.into_array_bytes(target.data_type()),
        values.into_vec::<String>()?.into_array_bytes(target.data_type()))
    .map_err(refused)
}

fn store_documents(
    mut documents: Map<String, Value>,
    attributes: Map<String, Value>,
    store: &Path,
    version: ZarrVersion,
) -> Result<()> {
    let put_json =
        |key: &str, document: &Value| put(store, key, format!("{document:#}\n").as_bytes());
    match version {
        ZarrVersion::V2 => {
            documents.insert(".zgroup".to_owned(), json!({"zarr_format": 2}));
            documents.insert(".zattrs".to_owned(), attributes.into());
            for (key, document) in &documents {
                put_json(key, document)?;
            }
            let all = json!({"zarr_consolidated_format": 1, "metadata": documents});
            put_json(".zmetadata", &all)
        }
        ZarrVersion::V3 => {
            for (name, document) in &documents {
                put_json(&format!("{name}/zarr.json"), document)?;
            }
            let all = json!({"kind": "inline", "must_understand": false, "metadata": documents});
            let root = json!({
                "zarr_format": 3, "node_type": "group", "attributes": attributes,
                "consolidated_metadata": all,
            });
            put_json("zarr.json", &root)
        }
    }
}

fn put(folder: &Path, key: &str, bytes: &[u8]) -> Result<()> {
    let path = folder.join(key);
    let written = fs::create_dir_all(path.parent().unwrap_or(folder)).and_then(|()| {
        let mut file = File::create_new(&path)?;
        file.write_all(bytes)?;
        // Without this, a crash could leave the store's name on data that never reached the disk.
        file.sync_data()
    });
    written.map_err(unwritable)
}
