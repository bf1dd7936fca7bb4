//! Assertions for tests of code that works with units. Unlike the rest of the crate, they panic.
//!
//! ```
//! use cd_array::DataArray;
//! use cd_units::{Quantify, testing};
//!
//! let length = |value: f64, unit: &str| DataArray::new("x", ["n"], vec![value])?.quantify_with(unit);
//! testing::assert_close(&length(1500.0, "m")?, &length(1.5, "km")?, 1e-12);
//! testing::assert_units_equal(&length(1.0, "km")?, &length(2.0, "1000 m")?);
//! # Ok::<(), cd_array::Error>(())
//! ```

use cd_array::{Result, bail};

use crate::{QuantifiedArray, Unit, UnitMap};

/// Panics unless the values, and each coordinate, have units that mean the same on both sides.
///
/// A temperature differs from a temperature difference.
#[track_caller]
pub fn assert_units_equal(actual: &QuantifiedArray, expected: &QuantifiedArray) {
    assert_eq!(
        actual.units(),
        expected.units(),
        "the units of the values differ"
    );
    if actual.units().is_temperature() {
        assert_eq!(
            actual.temperature(),
            expected.temperature(),
            "the temperatures differ in kind"
        );
    }
    for (name, _) in actual
        .magnitude()
        .coords()
        .chain(expected.magnitude().coords())
    {
        // Text that is no unit must be the same text.
        let [a, b] = [actual, expected].map(|side| {
            let text = side.magnitude().coord(name)?.attrs().text("units")?;
            Some(Unit::parse(text).map_err(|_| text))
        });
        assert_eq!(a, b, "the units of `{name}` differ");
    }
}

/// Panics unless both hold the same physical values at the same labels, in whatever units.
///
/// In the unit of `expected`, each value may be off by `tolerance` times the largest finite one.
/// Gaps must be in the same places.
#[track_caller]
pub fn assert_close(actual: &QuantifiedArray, expected: &QuantifiedArray, tolerance: f64) {
    if let Err(error) = compare(actual, expected, tolerance) {
        panic!("the arrays differ: {error}\nactual: {actual}\nexpected: {expected}");
    }
}

fn compare(actual: &QuantifiedArray, expected: &QuantifiedArray, tolerance: f64) -> Result<()> {
    let (unit, want) = (expected.units(), expected.magnitude());
    if !actual.units().is_convertible_to(unit) {
        bail!(Units, "\"{}\" against \"{unit}\"", actual.units());
    }
    if unit.is_temperature() && actual.temperature() != expected.temperature() {
        bail!(Units, "their temperatures differ in kind");
    }
    let mut units = UnitMap::from(unit);
    for (name, _) in actual.magnitude().coords().chain(want.coords()) {
        actual
            .magnitude()
            .require_coord(name)
            .and(want.require_coord(name))?;
        if let Ok(unit) = expected.coord_units(name) {
            units = units.with(name, unit);
        }
    }
    let got = actual
        .convert(units.clone())?
        .dequantify()
        .transpose(want.dims())?;
    // This changes no number, and spells the units of both sides alike.
    let want = expected.convert(units)?.dequantify();
    if got.shape() != want.shape() {
        bail!(Mismatch, "{} against {}", got.sizes(), want.sizes());
    }
    for (name, coord) in got.coords() {
        if let Some(difference) = coord.difference(want.require_coord(name)?)? {
            bail!(Mismatch, "`{name}` has {difference}");
        }
    }
    let (got, want) = (got.to_vec::<f64>()?, want.to_vec::<f64>()?);
    let finite = want.iter().filter(|value| value.is_finite());
    let slack = tolerance * finite.fold(0.0, |most, value| value.abs().max(most));
    for (position, (a, b)) in got.into_iter().zip(want).enumerate() {
        if !(a == b || (a - b).abs() <= slack || (a.is_nan() && b.is_nan())) {
            bail!(Mismatch, "value {position} is {a} against {b} {unit}");
        }
    }
    Ok(())
}
