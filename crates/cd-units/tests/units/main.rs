//! Units, alone and on arrays.

mod arithmetic;
mod arrays;
mod grammar;
mod properties;
mod typed;

use cd_array::DataArray;
use cd_units::{QuantifiedArray, Quantify, Unit};

fn unit(text: &str) -> Unit {
    Unit::parse(text).unwrap()
}

fn plain(values: &[f64], units: &str) -> DataArray {
    let array = DataArray::new("a", ["x"], values.to_vec()).unwrap();
    array.with_attr("units", units)
}

fn array(values: &[f64], units: &str) -> QuantifiedArray {
    plain(values, units).quantify().unwrap()
}

/// Asserts the values, to 1e-12, and the text of their units.
#[track_caller]
fn check(result: cd_array::Result<QuantifiedArray>, values: &[f64], units: &str) {
    let result = result.unwrap().dequantify();
    let got = result.to_vec::<f64>().unwrap();
    let close =
        |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-12 * b.abs() || (a.is_nan() && b.is_nan());
    assert!(
        got.len() == values.len() && got.iter().zip(values).all(close),
        "{got:?}"
    );
    assert_eq!(result.attrs().text("units"), Some(units));
}
