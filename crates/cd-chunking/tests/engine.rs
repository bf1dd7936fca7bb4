//! Both ways through the data, under any layout, thread count and budget.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use cd_array::{Chunks, DType, ErrorKind, Region, Result, Source, Values, Variable};
use cd_chunking::{Bytes, Engine};
use proptest::prelude::*;

const SHAPE: [usize; 3] = [30, 11, 17];
const DIMS: [&str; 3] = ["a", "b", "c"];

/// Holds each value's own row-major position, and counts the chunks that reads touch.
struct Chunked([usize; 3], Arc<AtomicUsize>);

impl Source for Chunked {
    fn shape(&self) -> Vec<usize> {
        SHAPE.to_vec()
    }
    fn dtype(&self) -> DType {
        DType::F32
    }
    fn read(&self, region: &Region) -> Result<Values> {
        let touched = self
            .chunks()
            .into_iter()
            .zip(region.axes())
            .map(|(c, at)| c.select(at).count());
        self.1.fetch_add(touched.product(), Relaxed);
        let positions = region.offsets(&Region::strides(&SHAPE));
        Values::from_shape_vec(
            &region.shape(),
            positions.iter().map(|&p| p as f32).collect(),
        )
    }
    fn chunks(&self) -> Vec<Chunks> {
        SHAPE
            .iter()
            .zip(self.0)
            .map(|(&len, size)| Chunks::even(len, size))
            .collect()
    }
}

fn chunked(sizes: [usize; 3]) -> (Variable, Arc<AtomicUsize>) {
    let reads = Arc::new(AtomicUsize::new(0));
    (
        Variable::from_source(DIMS, Chunked(sizes, reads.clone())).unwrap(),
        reads,
    )
}

fn all_series(engine: &Engine, variable: &Variable, dim: &str) -> Result<Vec<Vec<f64>>> {
    engine.tile(variable, dim, |tile| {
        Ok((0..tile.cells())
            .map(|c| tile.series(c).collect())
            .collect())
    })
}

proptest! {
    #[test]
    fn every_value_arrives_once_and_every_chunk_is_read_once(
        sizes in [1..35_usize, 1..12_usize, 1..18_usize],
        along in 0..3_usize,
        threads in 1..4_usize,
        budget in prop_oneof![100..5_000_usize, 5_000..200_000_usize],
    ) {
        let engine = Engine::new().threads(threads).memory(budget);
        let (variable, reads) = chunked(sizes);
        let chunks: usize = variable.chunks().iter().map(Chunks::count).product();

        let mut seen: Vec<f64> = Vec::new();
        let keep = |values: Vec<f64>| { seen.extend(values); Ok(()) };
        engine.stream(&variable, |block| block.values.into_vec(), keep).unwrap();
        seen.sort_by(f64::total_cmp);
        prop_assert!(seen.into_iter().eq((0..variable.len()).map(|p| p as f64)));
        prop_assert_eq!(reads.swap(0, Relaxed), chunks);

        let series = all_series(&engine, &variable, DIMS[along]).unwrap();
        prop_assert_eq!(reads.load(Relaxed), chunks);
        let mut order = DIMS;
        order[along..].rotate_left(1);
        prop_assert_eq!(series.concat(), variable.transpose(&order).unwrap().to_vec::<f64>().unwrap());
    }
}

#[test]
fn the_temporary_file_is_used_only_beyond_the_budget() {
    let (by_step, _) = chunked([1, 11, 17]);
    let engine = Engine::new().scratch("/no/such/folder");
    assert_eq!(
        all_series(&engine.clone().memory(1_000_000), &by_step, "a")
            .unwrap()
            .len(),
        187
    );
    let error = all_series(&engine.memory(10_000), &by_step, "a").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    assert!(error.to_string().contains("/no/such/folder"));
}

#[test]
fn progress_reaches_its_total_and_cancelling_stops_the_work() {
    let (variable, reads) = chunked([1, 11, 17]);
    let left = Arc::new(AtomicU64::new(u64::MAX));
    let watched = left.clone();
    let engine =
        Engine::new().on_progress(move |p| _ = watched.fetch_min(p.total - p.done, Relaxed));
    all_series(&engine, &variable, "a").unwrap();
    assert_eq!(left.load(Relaxed), 0);

    reads.store(0, Relaxed);
    let count = reads.clone();
    let engine = Engine::new()
        .threads(1)
        .cancel_when(move || count.load(Relaxed) > 0);
    assert_eq!(
        all_series(&engine, &variable, "a").unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    assert!(reads.load(Relaxed) < 30);
    let idle = all_series(&Engine::new().threads(0), &variable, "a");
    assert_eq!(idle.unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn amounts_of_memory_parse() {
    for (text, bytes) in [
        ("512MB", 512_000_000),
        ("1.5 GiB", 3 << 29),
        ("2g", 2_000_000_000),
        ("64", 64),
    ] {
        assert_eq!(text.parse::<Bytes>().unwrap().get(), bytes);
    }
    for text in ["", "MB", "-1GB", "5 parsecs", "nan"] {
        assert!(text.parse::<Bytes>().is_err(), "{text}");
    }
}
