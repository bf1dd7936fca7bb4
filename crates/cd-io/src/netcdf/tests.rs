//! The direct readers against libnetcdf's, over chunk shapes, types and filters, and on damaged bytes.

use std::io::Cursor;
use std::path::Path;

use cd_array::{DType, ErrorKind, Region, with_number};
use netcdf::{Endianness, Options};
use proptest::prelude::*;

use super::classic_header::placements;
use super::filters::{Chunk, Filter};
use super::hdf5::Dataset;
use super::read;

const SHAPE: [usize; 3] = [7, 9, 310];
const TYPES: [DType; 10] = {
    use DType::*;
    [F32, F64, I8, I16, I32, I64, U8, U16, U32, U64]
};

#[derive(Clone, Debug)]
enum Storage {
    Classic {
        records: bool,
    },
    Contiguous {
        big_endian: bool,
    },
    Chunked {
        shape: [usize; 3],
        deflate: bool,
        shuffle: bool,
        big_endian: bool,
        written: usize,
    },
}

fn storage() -> impl Strategy<Value = Storage> {
    let chunked = (
        [1..=7_usize, 1..=9, 20..=310],
        any::<[bool; 3]>(),
        3..=7_usize,
    );
    prop_oneof![
        1 => any::<bool>().prop_map(|records| Storage::Classic { records }),
        1 => any::<bool>().prop_map(|big_endian| Storage::Contiguous { big_endian }),
        4 => chunked.prop_map(|(shape, [deflate, shuffle, big_endian], written)| {
            Storage::Chunked { shape, deflate, shuffle, big_endian, written }
        }),
    ]
}

fn positions(len: usize) -> impl Strategy<Value = Vec<usize>> {
    let run = (0..len, 0..len).prop_map(|(a, b)| (a.min(b)..=a.max(b)).collect());
    prop_oneof![
        run,
        Just((0..len).collect()),
        prop::collection::vec(0..len, 1..6)
    ]
}

/// Writes `v`, between two other variables, through libnetcdf.
fn write(path: &Path, dtype: DType, storage: &Storage) -> netcdf::Result<()> {
    let classic = matches!(storage, Storage::Classic { .. });
    let mut file = netcdf::create_with(
        path,
        if classic {
            Options::_64BIT_DATA
        } else {
            Options::NETCDF4
        },
    )?;
    let records = matches!(storage, Storage::Classic { records: true });
    for (dim, len) in ["t", "y", "x"].into_iter().zip(SHAPE) {
        file.add_dimension(dim, if records && dim == "t" { 0 } else { len })?;
    }
    file.add_variable::<i16>("before", &["t"])?;
    let mut variable =
        with_number!(dtype, T => file.add_variable::<T>("v", &["t", "y", "x"])?, unreachable!());
    let mut steps = SHAPE[0];
    if let Storage::Contiguous { big_endian: true }
    | Storage::Chunked {
        big_endian: true, ..
    } = storage
    {
        variable.set_endianness(Endianness::Big)?;
    }
    if let &Storage::Chunked {
        shape,
        deflate,
        shuffle,
        written,
        ..
    } = storage
    {
        variable.set_chunking(&shape)?;
        variable.set_compression(deflate.into(), shuffle)?;
        steps = written;
    }
    file.add_variable::<i8>("after", &["t", "y"])?;
    file.enddef()?;
    let numbers =
        (0..steps * SHAPE[1] * SHAPE[2]).map(|n| (n as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let mut variable = file.variable_mut("v").ok_or("no variable")?;
    with_number!(dtype, T => variable.put_values(&numbers.map(|n| n as T).collect::<Vec<_>>(), (0..steps, .., ..)), unreachable!())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_region_reads_as_libnetcdf_reads_it(
        dtype in prop::sample::select(&TYPES[..]),
        storage in storage(),
        axes in SHAPE.map(positions),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("v.nc");
        write(&path, dtype, &storage).unwrap();
        let file = netcdf::open(&path).unwrap();
        let variable = file.variable("v").unwrap();
        let whole = with_number!(dtype,
            T => cd_array::Values::from_shape_vec(&SHAPE, variable.get_values::<T, _>(..).unwrap()),
            unreachable!());
        let region: Region = axes.into_iter().collect();
        let found = read(&path).unwrap().variable("v").unwrap().read(&region).unwrap();
        prop_assert_eq!(found, whole.unwrap().take(&region).unwrap());
        // Otherwise libnetcdf would have been compared with itself.
        let direct = Dataset::open(&path, "v", &SHAPE, dtype.size()).is_some();
        prop_assert_eq!(direct, !matches!(storage, Storage::Classic { .. }));
    }
}

#[test]
fn a_chunk_may_skip_filters() {
    let mut chunk = Chunk::default();
    chunk.bytes = vec![1, 3, 5, 2, 4, 6];
    let (filters, mut out) = ([Filter::Shuffle(2), Filter::Deflate], [0; 4]);
    chunk.decode(&filters, 0b10, 3, 2).unwrap();
    chunk.copy(2, 1, &mut out);
    assert_eq!(out, [3, 4, 5, 6]);
    assert_eq!(
        chunk.decode(&filters, 0, 3, 2).unwrap_err().kind(),
        ErrorKind::Corrupt
    );
}

/// A classic file with two variables of two shorts each, whose names are one letter long.
fn classic(names: [u8; 2]) -> Vec<u8> {
    let name = |letter: u8| u32::from(letter) << 24;
    let start = [0x4344_4601, 0, 0x0a, 1, 1, name(b'x'), 2, 0, 0, 0x0b, 2];
    let variable = |letter, begin| [1, name(letter), 1, 0, 0, 0, 3, 4, begin];
    let words = [
        &start[..],
        &variable(names[0], 116),
        &variable(names[1], 120),
        &[0, 0],
    ];
    words
        .concat()
        .into_iter()
        .flat_map(u32::to_be_bytes)
        .collect()
}

#[test]
fn two_variables_cannot_share_a_name() {
    let check = |names| placements(Cursor::new(classic(names)), 124);
    assert_eq!(check(*b"ab").unwrap()["b"].begin, 120);
    assert!(check(*b"aa").unwrap_err().to_string().contains("same name"));
}

fn deflated(plain: &[u8], level: i32) -> Vec<u8> {
    let mut packed = vec![0; zlib_rs::compress_bound(plain.len())];
    let config = zlib_rs::DeflateConfig::new(level);
    zlib_rs::compress_slice(&mut packed, plain, config)
        .0
        .to_vec()
}

#[test]
fn a_chunk_takes_no_more_memory_than_it_could_fill() {
    let (mut chunk, len) = (Chunk::default(), 4 << 20);
    chunk.bytes = deflated(&[0; 8], 9);
    assert!(chunk.decode(&[Filter::Deflate], 0, len, 1).is_err());
    assert!(chunk.bytes.capacity() < 20_000);
    chunk.bytes = deflated(&vec![0; len], 9);
    chunk.decode(&[Filter::Deflate], 0, len, 1).unwrap();
}

#[test]
fn a_chunk_may_be_deflated_twice() {
    let mut chunk = Chunk::default();
    chunk.bytes = deflated(&deflated(&[1, 2, 3], 0), 0);
    chunk.decode(&[Filter::Deflate; 2], 0, 3, 1).unwrap();
    assert_eq!(chunk.bytes, [1, 2, 3]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_classic_header_is_refused_or_stays_within_the_file(
        changes in prop::collection::vec((3..116_usize, prop_oneof![0..13_u8, any::<u8>()]), 1..4),
    ) {
        let mut bytes = classic(*b"ab");
        changes.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        match placements(Cursor::new(bytes), 124) {
            Ok(places) => prop_assert!(places.values().all(|p| p.begin < 124 || p.record_bytes.is_some())),
            Err(error) => prop_assert!(matches!(error.kind(), ErrorKind::Corrupt | ErrorKind::Limit)),
        }
    }

    #[test]
    fn a_damaged_chunk_is_refused_or_has_its_full_size(
        plain in prop::collection::vec(0..4_u8, 24),
        (at, flip) in (any::<prop::sample::Index>(), prop_oneof![Just(0), any::<u8>()]),
        inner in prop::sample::select(&[Filter::Shuffle(4), Filter::Shuffle(7), Filter::Deflate, Filter::Fletcher32][..]),
    ) {
        let mut chunk = Chunk::default();
        chunk.bytes = deflated(&plain, 6);
        *at.get_mut(&mut chunk.bytes) ^= flip;
        match chunk.decode(&[inner, Filter::Deflate], 0, 6, 4) {
            Ok(()) => {
                let mut out = [0; 24];
                chunk.copy(4, 0, &mut out);
                let sum = |bytes: &[u8]| bytes.iter().sum::<u8>();
                prop_assert_eq!(sum(&out), sum(&plain));
            }
            Err(error) => {
                prop_assert_eq!(error.kind(), ErrorKind::Corrupt);
                prop_assert!(flip != 0 || !matches!(inner, Filter::Shuffle(_)));
            }
        }
    }
}
