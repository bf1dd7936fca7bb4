//! The arrays and attributes of a store, as they are stored.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Once;

use cd_array::{DType, DataArray, Dataset, ErrorKind, Result, Variable, bail, error};
use serde_json::Value;

use super::chunk::ChunkReader;
use super::document::{self, Node};
use super::element::Element;
use super::stored::Stored;
use super::{DIMENSIONS, MOST_CHUNK_BYTES, attributes, fill};
use crate::ZarrVersion;
use crate::inputs::unreadable;

const MOST_DIMENSIONS: usize = 32;
const MOST_NESTING: usize = 16;
/// The most bytes in a text of fixed width.
const MOST_ELEMENT_BYTES: usize = 1 << 22;

/// Every array of the store, unread, undecoded and without coordinates. One in a group is called
/// `group/name`.
pub(crate) fn read(store: &Path) -> Result<Dataset> {
    let Some(root) = Node::read(store)? else {
        bail!(Format, "this is not a Zarr store");
    };
    if root.is_array {
        bail!(
            Format,
            "this is a single Zarr array, without its coordinates; open the store that holds it"
        );
    }
    let mut walk = Walk {
        store,
        seen: HashSet::new(),
        nodes: Vec::new(),
    };
    walk.group("", 0)?;
    report_absent_nodes(store, &root, &walk.nodes)?;
    let labels = label_names(&walk.nodes);
    let mut arrays = Vec::new();
    for (name, node) in walk.nodes.into_iter().filter(|(_, node)| node.is_array) {
        let is_label = labels.contains(name.rsplit('/').next().unwrap_or(&name));
        let array = unread(store, &name, node, is_label).map_err(|error| error.context(&name))?;
        arrays.extend(array.map(|array| DataArray::from_variable(name, array)));
    }
    let mut dataset: Dataset = arrays.into_iter().collect();
    *dataset.attrs_mut() = attributes::from_json(&root.attributes);
    Ok(dataset)
}

struct Walk<'a> {
    store: &'a Path,
    /// Links may lead to a group twice.
    seen: HashSet<PathBuf>,
    nodes: Vec<(String, Node)>,
}

impl Walk<'_> {
    /// The folders are listed, since consolidated metadata go stale when a store is changed.
    fn group(&mut self, prefix: &str, depth: usize) -> Result<()> {
        if depth > MOST_NESTING {
            bail!(Limit, "groups are nested more than {MOST_NESTING} deep");
        }
        let folder = self.store.join(prefix);
        let failed = |cause| unreadable(&folder, cause);
        if !self.seen.insert(folder.canonicalize().map_err(failed)?) {
            return Ok(());
        }
        let entries = folder.read_dir().map_err(failed)?;
        let names: io::Result<Vec<_>> = entries.map(|entry| Ok(entry?.file_name())).collect();
        let mut names = names.map_err(failed)?;
        names.sort();
        for name in names.iter().filter_map(|name| name.to_str()) {
            let (child, name) = (folder.join(name), format!("{prefix}{name}"));
            if !child.is_dir() {
                continue;
            }
            if let Some(node) = Node::read(&child).map_err(|error| error.context(&name))? {
                let inner = (!node.is_array).then(|| format!("{name}/"));
                self.nodes.push((name, node));
                inner.map_or(Ok(()), |prefix| self.group(&prefix, depth + 1))?;
            }
        }
        Ok(())
    }
}

fn report_absent_nodes(store: &Path, root: &Node, nodes: &[(String, Node)]) -> Result<()> {
    let separate = match root.version {
        ZarrVersion::V2 => document::object(store, ".zmetadata")?,
        ZarrVersion::V3 => None,
    };
    let inline = root.metadata.get("consolidated_metadata");
    let consolidated = separate.as_ref().or(inline.and_then(Value::as_object));
    let listed = consolidated.and_then(|all| all.get("metadata")?.as_object());
    let found: HashSet<&str> = nodes.iter().map(|(name, _)| name.as_str()).collect();
    for key in listed.into_iter().flat_map(|listed| listed.keys()) {
        let name = match root.version {
            ZarrVersion::V2 => key.strip_suffix("/.zarray"),
            ZarrVersion::V3 => Some(key.as_str()),
        };
        if let Some(name) = name.filter(|name| !found.contains(name)) {
            log::warn!(
                "{}: `{name}` is listed but absent; the store may be incomplete",
                store.display()
            );
        }
    }
    Ok(())
}

/// The names of all dimensions, coordinates and bounds.
fn label_names(nodes: &[(String, Node)]) -> HashSet<String> {
    let mut names = HashSet::new();
    for (_, node) in nodes {
        names.extend(dimension_names(node).unwrap_or_default());
        let lists = ["coordinates", "bounds"].map(|name| node.attributes.get(name)?.as_str());
        let listed = lists.into_iter().flatten().flat_map(str::split_whitespace);
        names.extend(listed.map(str::to_owned));
    }
    names
}

fn dimension_names(node: &Node) -> Option<Vec<String>> {
    let names = |list: &Value| -> Option<Vec<String>> {
        let each = list.as_array()?.iter();
        each.map(|name| Some(name.as_str()?.to_owned())).collect()
    };
    let own = node.metadata.get("dimension_names").and_then(names);
    own.or_else(|| names(node.attributes.get(DIMENSIONS)?))
}

fn lengths(list: &Value) -> Option<Vec<usize>> {
    let each = list.as_array()?.iter();
    each.map(|len| len.as_u64()?.try_into().ok()).collect()
}

fn check_bytes(shape: &[usize], size: usize, what: &str) -> Result<()> {
    let bytes = shape.iter().try_fold(size, |n, &len| n.checked_mul(len));
    if bytes.is_none_or(|bytes| bytes > MOST_CHUNK_BYTES) {
        bail!(Limit, "{what} of shape {shape:?} exceeds the limit of 2 GB");
    }
    Ok(())
}

/// The shape of the array, and of the pieces that are decoded whole.
fn shapes(node: &Node, element: &Element) -> Result<(Vec<usize>, Vec<usize>)> {
    let field = |name| node.metadata.get(name).unwrap_or(&Value::Null);
    let damaged = || error!(Corrupt, "its shape or its chunks are not valid");
    let shape = lengths(field("shape")).ok_or_else(damaged)?;
    if shape.len() > MOST_DIMENSIONS {
        bail!(Limit, "it has more than {MOST_DIMENSIONS} dimensions");
    }
    if shape.iter().any(|&len| u32::try_from(len).is_err()) {
        bail!(Limit, "its shape {shape:?} has a length of 2^32 or more");
    }
    let fitting = |list| {
        let fits = |chunk: &Vec<usize>| chunk.len() == shape.len() && !chunk.contains(&0);
        lengths(list).filter(fits).ok_or_else(damaged)
    };
    let mut chunk = match node.version {
        ZarrVersion::V2 => fitting(field("chunks"))?,
        ZarrVersion::V3 if field("chunk_grid")["name"] == "regular" => {
            fitting(&field("chunk_grid")["configuration"]["chunk_shape"])?
        }
        ZarrVersion::V3 => bail!(Format, "only chunks of one size can be read"),
    };
    if let Some([codec]) = field("codecs").as_array().map(Vec::as_slice)
        && codec["name"] == "sharding_indexed"
    {
        let inner = fitting(&codec["configuration"]["chunk_shape"])?;
        let pairs = chunk.iter().zip(&inner);
        let counts = pairs.map(|(shard, len)| (shard % len == 0).then_some(shard / len));
        let counts: Vec<usize> = counts.collect::<Option<_>>().ok_or_else(damaged)?;
        check_bytes(&counts, 2 * size_of::<u64>(), "a shard's index")?;
        chunk = inner;
    }
    if element.size() > MOST_ELEMENT_BYTES {
        bail!(Limit, "its texts are wider than the limit of 4 MB");
    }
    check_bytes(&chunk, element.size(), "a chunk")?;
    Ok((shape, chunk))
}

/// The array, unless it is of a kind that a labelled array cannot be.
fn unread(store: &Path, name: &str, node: Node, is_label: bool) -> Result<Option<Variable>> {
    let Some(element) = Element::of(&node.metadata, node.version) else {
        log::warn!("`{name}` holds neither real numbers nor text, and is left out");
        return Ok(None);
    };
    let (shape, chunk) = shapes(&node, &element)?;
    let dims = dimension_names(&node).unwrap_or_default();
    if dims.len() != shape.len() {
        log::warn!("`{name}` does not name its dimensions, and is left out");
        return Ok(None);
    }
    if is_label && shape.len() == 1 {
        check_bytes(&shape, element.size().max(8), "a coordinate")?;
    }

    let mut attrs = attributes::from_json(&node.attributes);
    attrs.remove(DIMENSIONS);
    if let Element::Date(units) = &element {
        attrs.set("units", units.as_str());
        attrs.set("calendar", "proleptic_gregorian");
        // NumPy's `NaT`.
        attrs.set("missing_value", i64::MIN);
    }
    let fill_value = node.metadata.get("fill_value").unwrap_or(&Value::Null);
    fill::declare(&mut attrs, fill_value, &element, node.version)?;
    let filler = attributes::number(fill_value).unwrap_or(0.0);
    let is_field = !is_label && element != Element::Bool && element.dtype() != DType::Text;
    match node.version {
        // Zarr's default, which would erase the equator or the first step.
        ZarrVersion::V2 if *fill_value == 0.0 && is_label => drop(attrs.remove(fill::FILL)),
        ZarrVersion::V2 if *fill_value == 0.0 && is_field => {
            log::warn!("`{name}` has the fill value 0, so its zeros are read as missing");
        }
        ZarrVersion::V3 if filler != 0.0 && is_field && !fill::is_marker(&attrs, filler) => {
            log::warn!(
                "`{name}` has the fill value {filler}, but no _FillValue: it counts as data"
            );
        }
        _ => {}
    }

    let folder = store.join(name);
    let reader = match ChunkReader::new(&folder, node.metadata, node.version, &element, &chunk) {
        Err(error) if error.kind() == ErrorKind::Corrupt => return Err(error),
        reader => reader,
    };
    let suspect = element.dtype() != DType::Text && shape.iter().any(|&len| len > 1);
    let stored = Stored {
        place: format!("{}: {name}", store.display()),
        shape,
        chunk,
        dtype: element.dtype(),
        reader,
        absence: (suspect && !fill::is_marker(&attrs, filler)).then(Once::new),
    };
    match Variable::from_source(dims, stored) {
        Ok(mut variable) => {
            *variable.attrs_mut() = attrs;
            Ok(Some(variable))
        }
        Err(error) if error.kind() == ErrorKind::Limit => Err(error),
        Err(error) => {
            log::warn!("`{name}` is left out: {error}");
            Ok(None)
        }
    }
}
