//! Zarr stores: those that xarray wrote (`fixtures/stores.py`), damaged ones, and our own.

#![cfg(feature = "zarr")]

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use cd_array::{Chunks, DataArray, Dataset, Error, ErrorKind, Region, Values, Variable};
use cd_cf::TimeAxis;
use cd_chunking::Engine;
use cd_io::{OpenOptions, Save, SaveOptions, ZarrVersion, open};
use proptest::prelude::*;
use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

const VERSIONS: [ZarrVersion; 2] = [ZarrVersion::V2, ZarrVersion::V3];
const FIELD: &str = "0.0 1.0 2.0 10.0 NaN 12.0 20.0 21.0 22.0 30.0 31.0 32.0";

fn fixture(version: u8) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/v{version}.zarr"))
}

fn shown(variable: &Variable) -> String {
    variable
        .to_values()
        .unwrap()
        .texts()
        .collect::<Vec<_>>()
        .join(" ")
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy(&entry.path(), &to.join(entry.file_name())),
            false => drop(fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}

/// A copy of a fixture to damage.
fn scratch(version: u8) -> (TempDir, PathBuf) {
    let folder = tempdir().unwrap();
    let store = folder.path().join("copy.zarr");
    copy(&fixture(version), &store);
    (folder, store)
}

fn edit(document: &Path, field: &str, value: Value) {
    let mut json: Value = serde_json::from_slice(&fs::read(document).unwrap()).unwrap();
    json[field] = value;
    fs::write(document, json.to_string()).unwrap();
}

fn read(store: &Path, name: &str) -> Result<DataArray, Error> {
    OpenOptions::new()
        .variable(name)
        .open([store])?
        .variable(name)?
        .load()
}

#[test]
fn every_encoding_gives_the_same_field() {
    for (version, own) in [(2, &["zstd"][..]), (3, &["blosc", "sharded"])] {
        let dataset = open(fixture(version)).unwrap();
        let both = [
            "plain", "packed", "filled", "marked", "half", "deflated", "turned",
        ];
        for name in both.iter().chain(own) {
            let array = dataset.variable(name).unwrap();
            assert!(!array.is_loaded());
            assert_eq!(shown(&array), FIELD, "{name} in version {version}");
        }
        assert_eq!(
            shown(&dataset.variable("warm").unwrap()),
            "0 0 0 0 0 0 0 1 1 1 1 1"
        );
    }
}

#[test]
fn coordinates_and_attributes_are_kept() {
    for version in [2, 3] {
        let dataset = open(fixture(version)).unwrap();
        let plain = dataset.variable("plain").unwrap();
        let labels = ["station", "code", "tag", "height"].map(|c| shown(plain.coord(c).unwrap()));
        assert_eq!(labels, ["Oslo Tromsø Bodø", "a bø ccc", "x yy z", "2.0"]);
        let dates = TimeAxis::of(&plain).unwrap().dates();
        assert_eq!(
            [0, 3].map(|step| dates[step].to_string()),
            ["2000-01-01", "2000-04-01"]
        );
        assert_eq!(plain.attrs().text("units"), Some("K"));
        let issued = dataset.variable("issued").unwrap();
        assert_eq!(issued.to_vec::<f64>().unwrap(), [0.0, 1.0, 2.0, 3.0]);
        assert_eq!(issued.attrs().text("units"), Some("days since 1970-01-01"));
        assert_eq!(dataset.attrs().get("levels").unwrap().numbers(), [1.0, 2.0]);
        assert!(dataset.attrs().number("odd").unwrap().is_nan());
    }
}

#[test]
fn a_fill_value_of_zero_marks_gaps_only_in_version_2() {
    let sparse = |version| shown(&read(&fixture(version), "sparse").unwrap());
    assert!(sparse(2).starts_with("NaN NaN NaN NaN NaN NaN 20.0"));
    assert!(sparse(3).starts_with("0.0 0.0 0.0 0.0 0.0 0.0 20.0"));
}

#[test]
fn a_fill_value_of_zero_leaves_coordinates_alone() {
    let folder = tempdir().unwrap();
    let store = folder.path().join("a.zarr");
    let ring = DataArray::new("x", ["lat"], vec![1.0, 2.0]).unwrap();
    let ring = ring.with_axis("lat", vec![0.0, 5.0]).unwrap();
    SaveOptions::new()
        .zarr_version(ZarrVersion::V2)
        .save(&ring.into(), &store)
        .unwrap();
    edit(&store.join("lat/.zarray"), "fill_value", json!(0.0));
    assert_eq!(
        shown(read(&store, "x").unwrap().coord("lat").unwrap()),
        "0.0 5.0"
    );
}

#[test]
fn a_group_inherits_its_coordinates() {
    for version in [2, 3] {
        let inner = read(&fixture(version), "model/plain").unwrap();
        assert!(shown(&inner).starts_with("100.0 101.0"));
        assert_eq!(TimeAxis::of(&inner).unwrap().len(), 4);
    }
}

#[test]
fn the_chunks_of_a_shard_are_read_apart() {
    let sharded = open(fixture(3)).unwrap().variable("sharded").unwrap();
    let chunks: Vec<usize> = sharded.chunks().iter().map(Chunks::longest).collect();
    assert_eq!(chunks, [1, 2]);
    let region: Region = [vec![3, 0, 3], vec![2, 0]]
        .into_iter()
        .map(|at| at.into_iter().collect::<cd_array::Indices>())
        .collect();
    let values = sharded.read(&region).unwrap().into_vec::<f32>().unwrap();
    assert_eq!(values, [32.0, 30.0, 2.0, 0.0, 32.0, 30.0]);
}

#[test]
fn a_cut_off_chunk_is_an_error_that_names_the_store() {
    let chunks = [
        (2, "plain", "plain/0.0"),
        (2, "deflated", "deflated/0.0"),
        (2, "zstd", "zstd/0.0"),
        (2, "plain", "station/0"),
        (3, "plain", "plain/c/0/0"),
        (3, "deflated", "deflated/c/0/0"),
        (3, "turned", "turned/c/0/0"),
        (3, "sharded", "sharded/c/0/0"),
    ];
    for (version, name, key) in chunks {
        let (_folder, store) = scratch(version);
        let bytes = fs::read(store.join(key)).unwrap();
        for length in [0, 3, bytes.len() / 2, bytes.len() - 1] {
            fs::write(store.join(key), &bytes[..length]).unwrap();
            let error = read(&store, name).expect_err(&format!("{key} cut to {length}"));
            assert_eq!(error.kind(), ErrorKind::Corrupt, "{error}");
            assert!(error.to_string().contains("copy.zarr"), "{error}");
        }
    }
}

#[test]
fn no_changed_byte_causes_a_panic() {
    for (version, name, key) in [
        (2, "plain", "station/0"),
        (2, "plain", "plain/0.0"),
        (3, "plain", "station/c/0"),
        (3, "turned", "turned/c/0/0"),
        (3, "sharded", "sharded/c/0/0"),
    ] {
        let (_folder, store) = scratch(version);
        let bytes = fs::read(store.join(key)).unwrap();
        for at in 0..bytes.len() {
            let mut changed = bytes.clone();
            changed[at] ^= 0xe3;
            fs::write(store.join(key), changed).unwrap();
            drop(read(&store, name));
        }
    }
}

#[test]
fn a_chunk_is_only_read_when_it_is_needed() {
    let (_folder, store) = scratch(2);
    fs::write(store.join("plain/0.0"), "damaged").unwrap();
    let plain = open(&store).unwrap().variable("plain").unwrap();
    assert_eq!(shown(&plain.isel("time", 3).unwrap()), "30.0 31.0 32.0");
}

#[test]
fn wild_metadata_are_refused_at_once() {
    for (field, value, kind) in [
        ("chunks", json!([1_000_000, 1_000_000]), ErrorKind::Limit),
        ("chunks", json!([0, 2]), ErrorKind::Corrupt),
        ("chunks", json!([3]), ErrorKind::Corrupt),
        ("shape", json!(vec![1; 33]), ErrorKind::Limit),
        ("shape", json!([u64::MAX, 3]), ErrorKind::Limit),
        ("order", json!(7), ErrorKind::Corrupt),
    ] {
        let (_folder, store) = scratch(2);
        edit(&store.join("plain/.zarray"), field, value);
        let error = open(&store).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        assert!(error.to_string().contains("copy.zarr: plain"), "{error}");
    }
    let (_folder, store) = scratch(3);
    fs::write(store.join("plain/zarr.json"), "{\"shape\": [4,").unwrap();
    assert_eq!(open(&store).unwrap_err().kind(), ErrorKind::Corrupt);
}

#[test]
fn groups_nest_sixteen_deep() {
    let (_folder, store) = scratch(2);
    let mut group = store.clone();
    for depth in 1..=17 {
        group.push("g");
        fs::create_dir(&group).unwrap();
        fs::write(group.join(".zgroup"), "{}").unwrap();
        assert_eq!(open(&store).is_ok(), depth <= 16);
    }
}

#[test]
fn an_unknown_codec_only_stops_its_own_array() {
    let (_folder, store) = scratch(2);
    edit(
        &store.join("half/.zarray"),
        "compressor",
        json!({"id": "lzma"}),
    );
    assert_eq!(
        shown(&open(&store).unwrap().variable("plain").unwrap()),
        FIELD
    );
    assert!(
        read(&store, "half")
            .unwrap_err()
            .to_string()
            .contains("lzma")
    );
}

#[test]
fn what_is_written_reads_back() {
    let (folder, dataset) = (tempdir().unwrap(), open(fixture(3)).unwrap());
    let store = folder.path().join("out.zarr");
    for (version, level) in VERSIONS.into_iter().flat_map(|v| [(v, 0), (v, 9)]) {
        let options = SaveOptions::new().zarr_version(version).compression(level);
        options.chunks("time", 3).save(&dataset, &store).unwrap();
        assert_eq!(
            store.join(".zmetadata").exists(),
            version == ZarrVersion::V2
        );
        let back = open(&store).unwrap();
        for array in dataset.variables() {
            let copy = back.variable(&array.name().replace('/', "_")).unwrap();
            assert_eq!(shown(&copy), shown(array));
            assert_eq!(copy.attrs(), array.attrs());
            assert_eq!(copy.chunks()[0].longest(), 3);
            for (name, coord) in array.coords() {
                assert_eq!(shown(copy.coord(name).unwrap()), shown(coord));
            }
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

#[test]
fn our_checksum_catches_a_changed_value() {
    let folder = tempdir().unwrap();
    let store = folder.path().join("out.zarr");
    let data = Dataset::from(DataArray::new("x", ["n"], vec![1.0, 2.0]).unwrap());
    SaveOptions::new()
        .compression(0)
        .save(&data, &store)
        .unwrap();
    let mut bytes = fs::read(store.join("x/c/0")).unwrap();
    bytes[6] ^= 1;
    fs::write(store.join("x/c/0"), bytes).unwrap();
    assert_eq!(read(&store, "x").unwrap_err().kind(), ErrorKind::Corrupt);
}

#[test]
fn a_cancelled_write_leaves_the_earlier_store() {
    let (folder, store) = scratch(2);
    let blocks = AtomicUsize::new(0);
    let engine = Engine::new().cancel_when(move || blocks.fetch_add(1, Ordering::SeqCst) > 5);
    let saved = SaveOptions::new()
        .engine(engine)
        .save(&open(fixture(3)).unwrap(), &store);
    assert_eq!(saved.unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(shown(&read(&store, "zstd").unwrap()), FIELD);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_folder_that_is_no_store_is_never_replaced() {
    let folder = tempdir().unwrap();
    let (target, data) = (folder.path().join("a.zarr"), open(fixture(2)).unwrap());
    let staged = SaveOptions::new().stage(&data, &target).unwrap();
    fs::create_dir(&target).unwrap();
    fs::write(target.join("thesis.tex"), "years of work").unwrap();
    for error in [
        staged.commit().unwrap_err(),
        data.save(&target).unwrap_err(),
    ] {
        assert!(error.to_string().contains("not a Zarr store"), "{error}");
    }
    assert!(target.join("thesis.tex").exists());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_store_is_not_written_over_while_it_is_read() {
    let (_folder, store) = scratch(3);
    let data = open(&store).unwrap();
    for target in [
        store.clone(),
        store.join("inner.zarr"),
        store.join("plain/x.nc"),
    ] {
        assert!(data.save(target).unwrap_err().to_string().contains("input"));
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn any_chunks_and_positions_give_the_values(
        axes in prop::collection::vec((1..7_usize, 1..8_usize, prop::collection::vec(0..99_usize, 1..6)), 0..4),
        version in prop::sample::select(&VERSIONS[..]),
        budget in 1..20_000_usize,
    ) {
        let shape: Vec<usize> = axes.iter().map(|axis| axis.0).collect();
        let counted = (0..shape.iter().product()).map(|n: usize| n as f64).collect();
        let values = Values::from_shape_vec(&shape, counted).unwrap();
        let dims = &["a", "b", "c"][..shape.len()];
        let array = DataArray::new("x", dims.iter().copied(), values.clone()).unwrap();
        let options = SaveOptions::new().zarr_version(version).engine(Engine::new().memory(budget));
        let options = dims.iter().zip(&axes).fold(options, |o, (dim, axis)| o.chunks(*dim, axis.1));
        let folder = tempdir().unwrap();
        let store = folder.path().join("x.zarr");
        options.save(&array.into(), &store).unwrap();

        let within = |(len, _, at): &(usize, usize, Vec<usize>)| at.iter().map(|at| at % len).collect::<cd_array::Indices>();
        let region: Region = axes.iter().map(within).collect();
        let back = open(&store).unwrap().variable("x").unwrap();
        prop_assert_eq!(back.read(&region).unwrap(), values.take(&region).unwrap());
        prop_assert_eq!(back.to_values().unwrap(), values);
    }
}
