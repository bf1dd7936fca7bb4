//! Interpolation, shifts, fills and moving windows, on cases that work on paper.

use cd_array::ndarray::array;
use cd_array::{DType, DataArray, ErrorKind, Reducer, Result, Rolling, Variable};

const GAP: f64 = f64::NAN;

fn line(labels: &[f64], values: &[f64]) -> Result<DataArray> {
    DataArray::new("line", ["x"], values.to_vec())?.with_axis("x", labels.to_vec())
}

#[track_caller]
fn check(array: Result<DataArray>, want: &[f64]) {
    let got = array.unwrap().to_vec::<f64>().unwrap();
    assert_eq!(format!("{got:?}"), format!("{want:?}"));
}

#[test]
fn interpolation_neither_extrapolates_nor_spreads_gaps() -> Result<()> {
    let falling = line(&[8.0, 4.0, 2.0, 0.0], &[1.0, 9.0, 5.0, GAP])?;
    let labels = [9.0, 8.0, 7.0, 3.0, 2.0, 1.0, -1.0, GAP];
    check(
        falling.interp("x", &labels),
        &[GAP, 1.0, 3.0, 7.0, 5.0, GAP, GAP, GAP],
    );
    check(falling.reindex("x", &[2.0, 3.0, 8.0]), &[5.0, GAP, 1.0]);
    check(falling.reindex("x", &[3.0]), &[GAP]);
    let twice = line(&[1.0, 1.0], &[1.0, 2.0])?.interp("x", &[1.0]);
    assert_eq!(twice.unwrap_err().kind(), ErrorKind::Metadata);
    Ok(())
}

#[test]
fn interpolation_relabels_and_allows_for_single_precision() -> Result<()> {
    let single = DataArray::new("a", ["x"], vec![1.0_f32, 2.0])?
        .with_axis("x", vec![0.1_f32, 0.3])?
        .with_coord("area", Variable::new(["x"], vec![7.0, 8.0])?)?;
    let swapped = single.interp("x", &[0.3, 0.1])?;
    assert_eq!(swapped.dtype(), DType::F32);
    assert!(swapped.coord("area").is_none());
    assert_eq!(swapped.require_coord("x")?.to_vec::<f64>()?, [0.3, 0.1]);
    check(Ok(swapped), &[2.0, 1.0]);
    check(
        line(&[0.1, 0.2, 0.3], &[4.0, 5.0, 6.0])?.reindex_like(&single),
        &[4.0, 6.0],
    );
    Ok(())
}

#[test]
fn interpolation_to_another_grid_is_bilinear() -> Result<()> {
    let field = DataArray::new("a", ["y", "x"], array![[0.0, 4.0], [8.0, 20.0]])?
        .with_axis("y", vec![0.0, 1.0])?
        .with_axis("x", vec![0.0, 1.0])?;
    let grid = DataArray::new("b", ["x", "y"], array![[0.0], [0.0]])?
        .with_axis("y", vec![0.5])?
        .with_axis("x", vec![0.25, 1.0])?;
    check(field.interp_like(&grid), &[6.0, 12.0]);
    Ok(())
}

#[test]
fn shifts_leave_gaps_and_rolls_wrap() -> Result<()> {
    let ramp = line(&[10.0, 20.0, 30.0], &[1.0, 2.0, 3.0])?;
    check(ramp.shift("x", 1), &[GAP, 1.0, 2.0]);
    check(ramp.shift("x", -2), &[3.0, GAP, GAP]);
    check(ramp.shift("x", isize::MIN), &[GAP; 3]);
    check(ramp.roll("x", -4), &[2.0, 3.0, 1.0]);
    check(ramp.roll("x", 1)?.sel("x", 10.0), &[3.0]);
    check(ramp.roll_with_coords("x", 1)?.sel("x", 10.0), &[1.0]);
    check(line(&[], &[])?.roll("x", 1), &[]);
    Ok(())
}

#[test]
fn fills_respect_their_limits() -> Result<()> {
    let holed = line(
        &[0.0, 1.0, 2.0, 4.0, 5.0, 6.0],
        &[GAP, 1.0, GAP, GAP, 9.0, GAP],
    )?;
    check(holed.fill(0.0), &[0.0, 1.0, 0.0, 0.0, 9.0, 0.0]);
    check(
        holed.fill_forward("x", None),
        &[GAP, 1.0, 1.0, 1.0, 9.0, 9.0],
    );
    check(
        holed.fill_backward("x", Some(1)),
        &[1.0, 1.0, GAP, 9.0, 9.0, GAP],
    );
    check(
        holed.fill_by_interp_within("x", 4.0),
        &[GAP, 1.0, 3.0, 7.0, 9.0, GAP],
    );
    check(
        holed.fill_by_interp_within("x", 3.0),
        &[GAP, 1.0, GAP, GAP, 9.0, GAP],
    );
    Ok(())
}

#[test]
fn windows_trail_or_centre() -> Result<()> {
    let values = line(&[0.0, 1.0, 2.0, 3.0], &[1.0, 3.0, GAP, 8.0])?;
    let over = |window: Rolling| values.rolling("x", &window);
    check(over(Rolling::new(Reducer::Std, 2)), &[GAP, 1.0, GAP, GAP]);
    check(
        over(Rolling::new(Reducer::Max, 2).min_count(1)),
        &[1.0, 3.0, 3.0, 8.0],
    );
    check(
        over(Rolling::new(Reducer::Sum, 4).centred(true).min_count(1)),
        &[4.0, 4.0, 12.0, 11.0],
    );
    assert!(over(Rolling::new(Reducer::Min, 0)).is_err());
    Ok(())
}

#[test]
fn parts_of_unread_results_equal_parts_of_the_whole() -> Result<()> {
    let value = |(i, j): (usize, usize)| {
        if (i + j) % 4 < 2 {
            GAP
        } else {
            (i * i + j) as f64
        }
    };
    let values = cd_array::ndarray::Array2::from_shape_fn((9, 3), value);
    let loaded =
        DataArray::new("a", ["x", "y"], values)?.with_axis("x", (0..9).collect::<Vec<i32>>())?;
    let unread = loaded.with_variable(loaded.unread());
    let operations: [fn(&DataArray) -> Result<DataArray>; 7] = [
        |a| a.interp("x", &[0.5, 8.0, 2.5, 3.0, 9.0, 6.25, 1.0, 2.0]),
        |a| a.shift("x", 2),
        |a| a.fill_forward("x", Some(1)),
        |a| a.fill_backward("x", None),
        |a| a.fill_by_interp("x"),
        |a| a.rolling("x", &Rolling::new(Reducer::Mean, 3).min_count(1)),
        |a| {
            a.rolling(
                "x",
                &Rolling::new(Reducer::Min, 4).centred(true).min_count(1),
            )
        },
    ];
    for operation in operations {
        let (whole, waiting) = (operation(&loaded)?, operation(&unread)?);
        assert!(whole.is_loaded() && !waiting.is_loaded());
        for part in [vec![0], vec![4], vec![5, 3], vec![6, 7]] {
            check(
                waiting.isel("x", part.clone()),
                &whole.isel("x", part)?.to_vec()?,
            );
        }
    }
    Ok(())
}
