//! The direct readers against libnetcdf's, over chunk shapes, types and filters.

use std::path::Path;

use cd_array::{DType, ErrorKind, Region, with_number};
use netcdf::{Endianness, Options};
use proptest::prelude::*;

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
