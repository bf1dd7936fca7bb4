//! Labelled arrays as their users meet them.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use cd_array::ndarray::{Array, Axis, array};
use cd_array::*;
use proptest::prelude::*;

/// Serves boxes of an array, and counts the values that it hands out.
struct Counted(Values, Arc<AtomicUsize>);

impl Source for Counted {
    fn shape(&self) -> Vec<usize> {
        self.0.shape().to_vec()
    }
    fn dtype(&self) -> DType {
        self.0.dtype()
    }
    fn read(&self, region: &Region) -> Result<Values> {
        region.read_by_slabs(|slab| {
            let values = self.0.take(&slab.iter().cloned().collect())?;
            self.1.fetch_add(values.len(), Ordering::Relaxed);
            Ok(values)
        })
    }
    fn chunks(&self) -> Vec<Chunks> {
        self.0
            .shape()
            .iter()
            .map(|&len| Chunks::even(len, 4))
            .collect()
    }
}

fn cube() -> ndarray::Array3<f32> {
    Array::from_shape_fn((20, 5, 12), |(t, y, x)| (10_000 * t + 100 * y + x) as f32)
}

fn unread() -> (DataArray, Arc<AtomicUsize>) {
    let count = Arc::new(AtomicUsize::new(0));
    let variable = Variable::from_source(["t", "y", "x"], Counted(cube().into(), count.clone()));
    let array = DataArray::from_variable("v", variable.unwrap());
    (
        array
            .with_axis("y", vec![0.4_f32, 0.3, 0.2, 0.1, 0.0])
            .unwrap(),
        count,
    )
}

fn series(labels: [f64; 2]) -> DataArray {
    DataArray::new("a", ["t"], vec![1.0, 2.0])
        .unwrap()
        .with_axis("t", labels.to_vec())
        .unwrap()
}

#[test]
fn operations_on_unread_arrays_read_only_what_is_asked_for_at_the_end() -> Result<()> {
    let (array, count) = unread();
    let part = array
        .isel("t", [19, 0])?
        .sel("y", 0.1..=0.3)?
        .isel("x", 7)?;
    let both = DataArray::concat(&[part.clone(), (&part * 2.0)?], "t")?.transpose(&["y", "t"])?;
    assert!(both.to_string().contains("(y: 3, t: 4) f32 unread"));
    assert_eq!(count.load(Ordering::Relaxed), 0);
    assert_eq!(
        both.isel("y", 0)?.to_vec::<f32>()?,
        [190_107.0, 107.0, 380_214.0, 214.0]
    );
    assert_eq!(count.load(Ordering::Relaxed), 4);
    Ok(())
}

#[test]
fn chunks_follow_selection_and_concatenation() -> Result<()> {
    let part = unread().0.isel("t", 3..10)?;
    let chunks = DataArray::concat(&[part.clone(), part], "t")?.chunks();
    let lengths = |chunks: &Chunks| chunks.ranges().map(|r| r.len()).collect::<Vec<_>>();
    assert_eq!(lengths(&chunks[0]), [1, 4, 2, 1, 4, 2]);
    assert_eq!(lengths(&chunks[0].merged(5)), [5, 3, 4, 2]);
    assert_eq!(lengths(&chunks[2].merged(9)), [8, 4]);
    Ok(())
}

#[test]
fn labels_pick_cells() -> Result<()> {
    let array = series([10.0, 20.0]);
    assert_eq!(
        array.sel("t", Label::Nearest(15.0))?.to_vec::<f64>()?,
        [1.0]
    );
    assert_eq!(
        array.sel("t", vec![20.0, 10.0])?.to_vec::<f64>()?,
        [2.0, 1.0]
    );
    let error = array.sel("t", 30.0..=40.0).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::EmptySelection);
    assert!(error.to_string().contains("from 10 to 20"));
    let named = array.with_axis("t", vec!["r1".to_owned(), "r2".to_owned()])?;
    assert_eq!(named.sel("t", "r2")?.to_vec::<f64>()?, [2.0]);
    assert_eq!(
        named.isel("t", 2).unwrap_err().kind(),
        ErrorKind::EmptySelection
    );
    assert_eq!(
        named.isel("z", 0).unwrap_err().kind(),
        ErrorKind::UnknownName
    );
    Ok(())
}

#[test]
fn labels_are_dropped_with_their_repeats() -> Result<()> {
    let array = DataArray::new("a", ["t"], vec![1.0, 2.0, 3.0, 4.0])?
        .with_axis("t", vec![0.1_f32, 0.2, 0.1, 0.3])?;
    let left = |label: Label| array.drop_sel("t", label)?.to_vec::<f64>();
    assert_eq!(left(0.1.into())?, [2.0, 4.0]);
    assert_eq!(left(vec![0.3, 0.1].into())?, [2.0]);
    assert_eq!(left((0.2..=0.3).into())?, [1.0, 3.0]);
    assert_eq!(left(Label::Nearest(9.0))?, [1.0, 2.0, 3.0]);
    assert_eq!(array.drop_sel("t", 0.0..=1.0)?.shape(), [0]);
    assert_eq!(
        left(vec![0.1, 0.4].into()).unwrap_err().kind(),
        ErrorKind::EmptySelection
    );

    let named = series([0.0, 1.0]).with_axis("t", vec!["r1".to_owned(), "r2".to_owned()])?;
    let dataset = Dataset::from(named).with_variable(DataArray::new("c", ["x"], vec![7.0])?)?;
    let rest = dataset.drop_sel("t", "r1")?;
    assert_eq!(rest.variable("a")?.to_vec::<f64>()?, [2.0]);
    assert_eq!(rest.variable("c")?.shape(), [1]);
    assert!(dataset.drop_sel("z", 0.0).is_err());
    Ok(())
}

#[test]
fn arithmetic_broadcasts_by_name() -> Result<()> {
    let grid = DataArray::new("b", ["x", "t"], array![[10, 20], [30, 40], [50, 60]])?;
    let sum = (&series([0.0, 1.0]) + &grid)?;
    assert_eq!(sum.dims(), ["t", "x"]);
    assert_eq!(
        sum.to_array::<f64>()?,
        array![[11.0, 31.0, 51.0], [22.0, 42.0, 62.0]].into_dyn()
    );
    assert_eq!((6.0 / &series([0.0, 1.0]))?.to_vec::<f64>()?, [6.0, 3.0]);
    Ok(())
}

#[test]
fn arithmetic_refuses_other_labels_and_other_epochs() -> Result<()> {
    let error = (&series([0.0, 1.0]) - &series([0.0, 2.0])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Mismatch);
    assert!(error.to_string().contains("1 against 2"));
    let since = |epoch: &str| {
        let time = Variable::new(["t"], vec![0.0, 1.0])?.with_attr("units", epoch);
        series([0.0, 1.0]).with_coord("t", time)
    };
    assert!((&since("days since 1950")? - &since("days since 1850")?).is_err());
    Ok(())
}

#[test]
fn bounds_and_scalar_coordinates_are_joined() -> Result<()> {
    let time = Coordinate::from(Variable::new(["t"], vec![0.5, 1.5])?)
        .with_bounds(Variable::new(["t", "nv"], array![[0.0, 1.0], [1.0, 2.0]])?)?;
    let array = series([0.0, 0.0]).with_coord("t", time)?;
    let joined = DataArray::concat(&[array.isel("t", 1)?, array.isel("t", 0)?], "t")?;
    assert_eq!(joined.to_vec::<f64>()?, [2.0, 1.0]);
    let bounds = joined.require_coord("t")?.bounds().unwrap();
    assert_eq!(bounds.to_vec::<f64>()?, [1.0, 2.0, 0.0, 1.0]);
    let error = DataArray::concat(&[series([0.0, 1.0]), series([0.0, 2.0])], "run").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Mismatch);
    Ok(())
}

#[test]
fn a_dataset_selects_across_arrays_and_refuses_a_clash() -> Result<()> {
    let fixed = DataArray::new("c", ["x"], vec![7.0])?;
    let dataset = Dataset::from(series([0.0, 1.0])).with_variable(fixed)?;
    let last = dataset.sel("t", 1.0)?;
    assert_eq!(last.variable("a")?.to_vec::<f64>()?, [2.0]);
    assert_eq!(last.variable("c")?.to_vec::<f64>()?, [7.0]);
    assert!(
        dataset
            .variable("z")
            .unwrap_err()
            .to_string()
            .ends_with("a, c")
    );
    assert_eq!(
        Dataset::concat(&[dataset.clone(), dataset.clone()], "t")?
            .variable("a")?
            .len(),
        4
    );
    assert!(
        dataset
            .with_variable(series([5.0, 6.0]).with_name("b"))
            .is_err()
    );
    Ok(())
}

#[test]
fn casts_never_change_an_integer() {
    assert_eq!(
        Values::from(vec![2.0, -3.0]).into_vec::<i8>().unwrap(),
        [2, -3]
    );
    for value in [0.5, 300.0, f64::NAN] {
        assert!(Values::from(vec![value]).into_vec::<i8>().is_err());
    }
}

#[test]
fn display_is_a_summary() -> Result<()> {
    let array = unread().0.isel("x", 0)?.load()?.with_attr("units", "K");
    let expected = "v (t: 20, y: 5) f32 [K] 0.0 100.0 200.0 … 190200.0 190300.0 190400.0
Coordinates:
  y  (y: 5) f32 0.4 0.3 0.2 0.1 0.0
Attributes:
  units  K";
    assert_eq!(array.to_string(), expected);
    Ok(())
}

proptest! {
    #[test]
    fn any_positions_read_as_ndarray_selects_them(
        t in prop::collection::vec(0..20_usize, 0..9),
        x in prop::collection::vec(0..12_usize, 1..9),
    ) {
        let expected = cube().select(Axis(0), &t).select(Axis(2), &x).into_dyn();
        for array in [unread().0, unread().0.load().unwrap()] {
            let found = array.isel("t", t.clone()).unwrap().isel("x", x.clone()).unwrap();
            prop_assert_eq!(&found.to_array::<f32>().unwrap(), &expected);
        }
    }
}

#[test]
fn parts_of_unread_stacks_reductions_and_derivatives_equal_those_of_the_whole() {
    use cd_array::Reducer;
    let cube = cd_array::ndarray::Array3::from_shape_fn((3, 4, 5), |(a, b, c)| {
        (100 * a * a + 10 * b + c) as f64
    });
    let cube = DataArray::new("v", ["a", "b", "c"], cube)
        .unwrap()
        .with_axis("a", vec![0.0, 1.0, 2.0])
        .unwrap()
        .with_axis("c", vec![4, 3, 2, 1, 0])
        .unwrap();
    let cube = cube.with_variable(cube.unread());
    let numbers = |array: cd_array::Result<DataArray>| array.unwrap().to_vec::<f64>().unwrap();

    let stacked = cube.stack(&["c", "a"], "n").unwrap();
    assert!(!stacked.is_loaded());
    assert_eq!(
        numbers(stacked.isel("n", [14, 1, 5]).unwrap().isel("b", 2)),
        [424.0, 120.0, 421.0]
    );
    let back = stacked
        .isel("n", 1..15)
        .unwrap()
        .unstack("n", &["a", "c"])
        .unwrap()
        .isel("b", 0)
        .unwrap();
    assert_eq!(
        format!("{:?}", numbers(back.isel("c", 0))),
        "[100.0, 400.0, NaN]"
    );

    let sums = cube.reduced(&["c", "a"], Reducer::Sum).unwrap();
    assert_eq!(numbers(sums.isel("b", [3, 0])), [2980.0, 2530.0]);
    let spread = cube.reduced(&["c"], Reducer::Std).unwrap();
    assert_eq!(numbers(spread.isel("a", 2)), [2.0_f64.sqrt(); 4]);

    let slopes = cube
        .differentiate("a")
        .unwrap()
        .isel("b", 1)
        .unwrap()
        .isel("c", 1)
        .unwrap();
    assert_eq!(numbers(slopes.isel("a", [1, 2])), [200.0, 300.0]);
    assert_eq!(numbers(cube.differentiate("c")), [-1.0; 60]);
    assert!(
        cube.isel("a", [0, 2, 1])
            .unwrap()
            .differentiate("a")
            .is_err()
    );
}
