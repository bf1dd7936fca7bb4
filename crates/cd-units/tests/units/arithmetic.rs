//! Sums and products of arrays with units.

use cd_array::{DType, DataArray, ErrorKind, Result, Variable};
use cd_units::constants::{DRY_AIR_GAS_CONSTANT, DRY_AIR_ISOBARIC_HEAT_CAPACITY, STANDARD_GRAVITY};
use cd_units::{QuantifiedArray, Quantify, Quantity, Temperature};

use crate::{array, check, plain};

#[track_caller]
fn refused(result: Result<QuantifiedArray>) {
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Units);
}

fn difference(value: f64, units: &str) -> QuantifiedArray {
    array(&[value], units).assume_temperature(Temperature::Difference)
}

#[test]
fn sums_convert_and_products_combine() -> Result<()> {
    let length = array(&[2.0], "km");
    check(&length + &array(&[500.0], "m"), &[2.5], "km");
    check(&length / "4 h", &[0.5], "km h-1");
    check(length.powi(2)?.sqrt(), &[2.0], "km");
    check(&array(&[50.0], "%") + 1.0, &[150.0], "%");
    check(-&array(&[3.0], "K/(10 year)"), &[-3.0], "K/(10 year)");
    check(
        (&array(&[98.0665], "J/kg") / STANDARD_GRAVITY)?.convert("m"),
        &[10.0],
        "m",
    );
    refused(&length + "1 s");
    refused(&length - 1.0);
    refused(&array(&[1.0], "mm") + "1 kg m-2");
    refused(&array(&[1.0], "dBZ") + "1 dBZ");
    refused(&array(&[1.0], "days since 2000-01-01") * 2.0);
    Ok(())
}

#[test]
fn temperatures_and_differences_keep_apart() -> Result<()> {
    let warm = array(&[20.0], "degC");
    check((&warm - "283.15 K")?.convert("degF"), &[18.0], "degF");
    check(
        (&array(&[300.0], "K") - "290 K")?.convert("degC"),
        &[10.0],
        "degC",
    );
    check(
        (&warm + &difference(9.0, "degF"))?.convert("K"),
        &[298.15],
        "K",
    );
    check(&difference(9.0, "degF") + &warm, &[25.0], "degC");
    check(
        &warm - Quantity::parse("2 K")?.difference(),
        &[18.0],
        "degC",
    );
    check((&difference(1.0, "degC") * 2.0)?.convert("K"), &[2.0], "K");
    check(
        (&(&array(&[280.0], "K") + "300 K")? / 2.0)?.convert("degC"),
        &[16.85],
        "degC",
    );
    refused(&warm + &warm);
    refused(&warm + "2 K");
    refused(&warm * 2.0);
    refused(warm.powi(2));
    refused(&difference(1.0, "K") - &warm);
    refused(&warm * DRY_AIR_GAS_CONSTANT);
    Ok(())
}

#[test]
fn products_know_which_temperature_they_make() -> Result<()> {
    check(
        (&array(&[6.5], "degC/km") * "2 km")?.convert("degC"),
        &[13.0],
        "degC",
    );
    let either = (&array(&[3e5], "J/kg") / DRY_AIR_ISOBARIC_HEAT_CAPACITY)?;
    assert_eq!(either.temperature(), Some(Temperature::Unknown));
    refused(either.convert("degC"));
    refused(either.clone().dequantify().quantify()?.convert("degC"));
    let kelvin = 3e5 / DRY_AIR_ISOBARIC_HEAT_CAPACITY.value;
    check(&difference(1.0, "degC") + &either, &[kelvin + 1.0], "K");
    check(
        either
            .assume_temperature(Temperature::OnScale)
            .convert("degC"),
        &[kelvin - 273.15],
        "degC",
    );
    Ok(())
}

#[test]
fn coordinates_are_compared_in_one_unit() -> Result<()> {
    let at = |level: f64, units: &str| {
        let coord = Variable::new(["x"], vec![level])?.with_attr("units", units);
        plain(&[1.0], "m").with_coord("x", coord)?.quantify()
    };
    check(&at(500.0, "hPa")? + &at(50_000.0, "Pa")?, &[2.0], "m");
    let apart = &at(500.0, "hPa")? + &at(500.0, "Pa")?;
    assert_eq!(apart.unwrap_err().kind(), ErrorKind::Mismatch);
    Ok(())
}

#[test]
fn single_precision_and_unread_values_stay_so() -> Result<()> {
    let single = Variable::new(["x"], vec![1.0_f32])?.unread();
    let speed = DataArray::from_variable("u", single).quantify_with("m/s")?;
    let result = (&(&speed * &speed)? / STANDARD_GRAVITY)?
        .convert("km")?
        .dequantify();
    assert!(result.dtype() == DType::F32 && !result.is_loaded());
    Ok(())
}
