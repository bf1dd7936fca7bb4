//! Both ways through the data, under any layout, thread count and budget.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use cd_array::{Chunks, DType, ErrorKind, Number, Region, Result, Source, Values, Variable};
use cd_chunking::{Accumulator, Bytes, CoreDims, Engine, Layout, Operation, Priority, TimeChunk};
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

struct Total;

impl Accumulator for Total {
    type Sums = Vec<f64>;

    fn start(&self, cells: usize) -> Vec<f64> {
        vec![0.0; cells]
    }
    fn add<T: Number>(&self, sums: &mut Vec<f64>, _: usize, values: &[T]) {
        sums.iter_mut()
            .zip(values)
            .for_each(|(sum, value)| *sum += value.as_f64());
    }
    fn merge(&self, sums: &mut Vec<f64>, later: Vec<f64>) {
        self.add(sums, 0, &later);
    }
    fn finish(&self, sums: Vec<f64>) -> Vec<f64> {
        sums
    }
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
        prop_assert_eq!(reads.swap(0, Relaxed), chunks);

        let groups: Vec<usize> = (0..SHAPE[along]).map(|step| step % 3).collect();
        let totals = engine.accumulate(&variable, DIMS[along], &groups, &Total).unwrap();
        let expected = (0..3).flat_map(|group| series.iter().map(move |own| own[group..].iter().step_by(3).sum()));
        prop_assert_eq!(totals, expected.collect::<Vec<f64>>());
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

#[test]
fn the_engine_runs_the_plans_that_it_shows() -> Result<()> {
    let (variable, reads) = chunked([2, 11, 17]);
    assert_eq!(Layout::of(&variable).bytes_per_step("a")?.get(), 748);
    assert_eq!(
        Layout::of(&variable).to_string(),
        "30 × 11 × 17 (a, b, c), 22 kB, in 15 chunks of 2 × 11 × 17 (1.5 kB)"
    );
    let engine = Engine::new().threads(1).memory(1_000_000);
    let from_disk =
        engine.plan_from_disk(&variable, "a", &TimeChunk::new().target(4000).min_count(3))?;
    for (engine, shape, rereads) in [
        (engine.clone(), [6, 11, 17], 1),
        (
            engine.clone().memory(400_000).priority(Priority::Memory),
            [4, 11, 17],
            1,
        ),
        (engine.clone().follow(&from_disk), [4, 11, 17], 1),
        (
            engine.clone().blocks("a", 10).blocks("b", 4),
            [10, 4, 17],
            3,
        ),
    ] {
        let plan = engine.plan(&variable, Operation::General, None)?;
        assert_eq!(
            (plan.block_shape(), plan.reads_per_chunk()),
            (shape.to_vec(), rereads as f64)
        );
        let mut blocks = Vec::new();
        engine.stream(
            &variable,
            |block| Ok(block.region.shape()),
            |shape| {
                blocks.push(shape);
                Ok(())
            },
        )?;
        assert_eq!(
            (&blocks[0], blocks.len()),
            (&plan.block_shape(), plan.block_count())
        );
        assert_eq!(reads.swap(0, Relaxed), 15 * rereads);
    }
    let tiled = |budget: usize| {
        Engine::new()
            .memory(budget)
            .plan(&variable, Operation::TRENDS, Some("a"))
    };
    assert_eq!(
        [tiled(10_000)?, tiled(1_000_000)?].map(|plan| plan.uses_temporary_file()),
        [true, false]
    );
    Ok(())
}

#[test]
fn rechunking_maps_to_series_reads_each_map_once() -> Result<()> {
    for budget in [20_000, 100_000_000] {
        let (by_step, reads) = chunked([1, 11, 17]);
        let engine = Engine::new().threads(2).memory(budget);
        let by_cell = engine.rechunk(&by_step, &[30, 2, 3])?;
        let aligned = |block: cd_chunking::Block| {
            let starts: Vec<usize> = block
                .region
                .axes()
                .iter()
                .filter_map(|at| at.iter().next())
                .collect();
            Ok(starts[0] == 0 && starts[1].is_multiple_of(2) && starts[2].is_multiple_of(3))
        };
        engine.stream(&by_cell, aligned, |aligned| {
            assert!(aligned);
            Ok(())
        })?;
        assert_eq!(reads.load(Relaxed), 30);
        assert_eq!(
            by_cell.isel("c", [16, 2])?.to_values()?,
            by_step.isel("c", [16, 2])?.to_values()?
        );
    }
    Ok(())
}

proptest! {
    #[test]
    fn a_kernel_sees_each_cell_whole_and_its_output_lands_in_place(
        sizes in [1..35_usize, 1..12_usize, 1..18_usize],
        along in 0..3_usize,
        threads in 1..4_usize,
        budget in prop_oneof![100..5_000_usize, 5_000..400_000_usize],
        tiled: bool,
    ) {
        let engine = Engine::new().threads(threads).memory(budget);
        let (variable, reads) = chunked(sizes);
        let (dim, other) = (DIMS[along], DIMS[(along + 1) % 3]);
        let offsets: Vec<i32> = (0..SHAPE[(along + 1) % 3] as i32).collect();
        let offsets = Variable::new([other], offsets).unwrap();
        let reverse = |cells: usize, inputs: &[&[f64]], output: &mut [f64]| {
            for (row, from) in output.chunks_mut(cells).zip(inputs[0].chunks(cells).rev()) {
                (0..cells).for_each(|cell| row[cell] = from[cell] + inputs[1][cell]);
            }
            Ok(())
        };
        let (inputs, core) = ([&variable, &offsets], CoreDims::new([dim]));
        let result = match tiled {
            true => engine.apply_tiles(&inputs, &core, || reverse),
            false => engine.apply(&inputs, &core, || |i: &[&[f64]], o: &mut [f64]| reverse(1, i, o)),
        }
        .unwrap();
        let chunks: usize = variable.chunks().iter().map(Chunks::count).product();
        prop_assert_eq!(reads.load(Relaxed), chunks);
        prop_assert_eq!(result.is_loaded(), 4 * variable.len() <= budget / 2);

        let backwards: Vec<usize> = (0..SHAPE[along]).rev().collect();
        let wanted = variable.isel(dim, backwards).unwrap().zip_with(&offsets, |a, b| a + b).unwrap();
        prop_assert_eq!(result.dims(), DIMS);
        prop_assert_eq!(result.to_vec::<f64>().unwrap(), wanted.to_vec::<f64>().unwrap());
    }
}

#[test]
fn new_dimensions_stand_where_the_old_ones_stood() {
    let (variable, _) = chunked([1, 11, 17]);
    let run = |core: CoreDims| {
        Engine::new().apply(&[&variable], &core, || {
            |inputs: &[&[f64]], output: &mut [f64]| {
                output.copy_from_slice(&inputs[0][1..=output.len()]);
                Ok(())
            }
        })
    };
    // With `b` fastest, a cell's second and third values lie one and two rows on.
    let pairs = run(CoreDims::new(["c", "b"]).gives([("n", 2)])).unwrap();
    assert_eq!(pairs.dims(), ["a", "n"]);
    assert_eq!(
        pairs.to_vec::<f64>().unwrap()[..4],
        [17.0, 34.0, 204.0, 221.0]
    );
    let one = run(CoreDims::new(DIMS).gives_one().in_f64()).unwrap();
    assert_eq!(one.to_values().unwrap(), Values::scalar(1.0));
    let taken = run(CoreDims::new(["a"]).gives([("b", 2)])).unwrap_err();
    assert_eq!(taken.kind(), ErrorKind::InvalidArgument);
}
