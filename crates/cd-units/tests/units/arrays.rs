//! Quantifying, converting and indexing.

use std::panic::{AssertUnwindSafe, catch_unwind};

use cd_array::{
    Coordinate, DataArray, Dataset, ErrorKind, Reducer, Result, Rolling, Variable, ndarray,
};
use cd_units::uom::si::{f64::Pressure, pressure::kilopascal};
use cd_units::{
    Quantify, Quantity, Temperature, UnitMap, UnitRegistry, UnitSystem, convert_units, testing,
};

use crate::{array, check, plain, unit};

const GAP: f64 = f64::NAN;

/// An unread profile with a gap at 700 hPa.
fn profile() -> Result<DataArray> {
    let levels = Variable::new(["level"], vec![1000.0, 700.0, 500.0])?.with_attr("units", "mb");
    let bounds = ndarray::array![[1000.0, 850.0], [850.0, 600.0], [600.0, 400.0]];
    let levels = Coordinate::from(levels).with_bounds(Variable::new(["level", "ends"], bounds)?)?;
    let values = Variable::new(["level"], vec![15.0, GAP, -10.0])?.unread();
    DataArray::from_variable("air", values)
        .with_attr("units", "Deg C")
        .with_attr("actual_range", vec![-10.0, 15.0])
        .with_coord("level", levels)?
        .with_coord("height", Variable::scalar(2.0).with_attr("units", "m"))
}

#[test]
fn values_coordinates_and_bounds_convert_in_one_call() -> Result<()> {
    let units = UnitMap::new()
        .values("K")
        .with("level", "Pa")
        .with("height", unit("cm"));
    let air = profile()?.quantify()?.convert(units)?;
    assert!(
        air.to_string().starts_with("air (level: 3) f64 [K] unread"),
        "{air}"
    );
    assert_eq!(air.coord_units("level")?, unit("Pa"));
    let numbers = air.magnitude();
    assert!(numbers.attrs().get("actual_range").is_none());
    assert_eq!(numbers.require_coord("height")?.to_vec::<f64>()?, [200.0]);
    let bounds = numbers.require_coord("level")?.bounds().unwrap();
    assert_eq!(bounds.to_vec::<f64>()?[..2], [100_000.0, 85_000.0]);
    check(Ok(air), &[288.15, GAP, 263.15], "K");
    Ok(())
}

#[test]
fn overrides_relabel_and_slips_are_refused() -> Result<()> {
    let air = profile()?.quantify_with(UnitMap::new().with("air", "degF").with("level", "m"))?;
    check(air.sel("level", "1 km"), &[15.0], "degF");
    let slip = profile()?
        .quantify_with(UnitMap::new().with("lev", "m"))
        .unwrap_err();
    assert!(slip.to_string().ends_with("air, height, level"), "{slip}");
    for units in ["", "blobs"] {
        assert_eq!(
            plain(&[1.0], units).quantify().unwrap_err().kind(),
            ErrorKind::Units
        );
    }
    Ok(())
}

#[test]
fn systems_have_their_base_units() {
    check(array(&[1.0], "hPa").to_base_units(), &[100.0], "kg m-1 s-2");
    check(
        array(&[1.0], "J").to_system(UnitSystem::Cgs),
        &[1e7],
        "g cm2 s-2",
    );
    check(
        array(&[15.0], "mph").to_system(UnitSystem::Imperial),
        &[22.0],
        "ft s-1",
    );
    check(
        array(&[0.0], "degC").to_system(UnitSystem::Imperial),
        &[491.67],
        "degR",
    );
}

#[test]
fn labels_come_in_any_unit() -> Result<()> {
    let air = profile()?.quantify()?;
    check(
        air.sel("level", Pressure::new::<kilopascal>(50.0)),
        &[-10.0],
        "degC",
    );
    check(air.sel("level", 500.0), &[-10.0], "degC");
    check(air.sel_nearest("level", "1 atm"), &[15.0], "degC");
    check(
        air.sel_between("level", "0.7 bar", "0.1 bar"),
        &[GAP, -10.0],
        "degC",
    );
    check(
        air.sel_each("level", ["50000 Pa", "1 bar"]),
        &[-10.0, 15.0],
        "degC",
    );
    check(
        air.reindex("level", ["1 bar", "0.9 bar"]),
        &[15.0, GAP],
        "degC",
    );
    let ends = air.drop_sel("level", ["70 kPa"])?;
    check(ends.interp("level", ["0.9 bar"]), &[10.0], "degC");
    let grid = air.convert(UnitMap::new().with("level", "Pa"))?;
    check(ends.interp_like(&grid), &[15.0, 0.0, -10.0], "degC");
    assert_eq!(
        air.sel("level", "500 m").unwrap_err().kind(),
        ErrorKind::Units
    );
    assert!(air.drop_sel("level", ["1 Pa"]).is_err());
    assert!(air.sel_between("level", "500", "70000 Pa").is_err());
    Ok(())
}

#[test]
fn rounding_does_not_lose_a_label() -> Result<()> {
    let isotherms = Variable::new(["x"], vec![0.1, 5.0])?.with_attr("units", "degC");
    let depth = plain(&[7.0, 8.0], "m")
        .with_coord("x", isotherms)?
        .quantify()?;
    check(depth.sel("x", "273.25 K"), &[7.0], "m");
    Ok(())
}

#[test]
fn fills_and_windows_keep_the_kind_of_temperature() -> Result<()> {
    let air = profile()?.quantify()?;
    check(air.fill("41 degF"), &[15.0, 5.0, -10.0], "degC");
    check(
        air.fill_forward("level", None)?.roll("level", 1),
        &[-10.0, 15.0, 15.0],
        "degC",
    );
    check(
        air.fill_backward("level", None)?.shift("level", 1),
        &[GAP, 15.0, -10.0],
        "degC",
    );
    check(
        air.fill_by_interp_within("level", "0.5 bar"),
        &[15.0, 0.0, -10.0],
        "degC",
    );
    check(
        air.fill_by_interp_within("level", "0.4 bar"),
        &[15.0, GAP, -10.0],
        "degC",
    );
    assert!(air.fill(Quantity::parse("1 K")?.difference()).is_err());
    let anomaly = air.clone().assume_temperature(Temperature::Difference);
    check(anomaly.fill("1 K"), &[15.0, 1.0, -10.0], "degC");
    let over = |stat| air.rolling("level", &Rolling::new(stat, 3).min_count(2));
    check(over(Reducer::Mean)?.convert("K"), &[GAP, GAP, 275.65], "K");
    check(over(Reducer::Std)?.convert("K"), &[GAP, GAP, 12.5], "K");
    check(
        over(Reducer::Variance)?.convert("K2"),
        &[GAP, GAP, 156.25],
        "K2",
    );
    assert!(over(Reducer::Sum).is_err());
    Ok(())
}

#[test]
fn dates_move_only_where_their_calendar_agrees() -> Result<()> {
    let dated = |units: &str, calendar: &str| {
        let time = Variable::new(["x"], vec![60.0_f32])?.with_attr("units", units);
        plain(&[1.0], "m")
            .with_coord("x", time.with_attr("calendar", calendar))?
            .quantify()
    };
    let moved = |units: &str, calendar: &str, target: &str| {
        let converted = dated(units, calendar)?.convert(UnitMap::new().with("x", target))?;
        converted.magnitude().require_coord("x")?.to_vec::<f64>()
    };
    let days = "days since 2000-01-01";
    assert_eq!(
        moved(days, "standard", "s since 1970-01-01 0:0:1")?,
        [951_868_799.0]
    );
    assert_eq!(moved(days, "360_day", "hours since 2000-01-01")?, [1440.0]);
    assert!(moved(days, "360_day", "days since 2000-03-01").is_err());
    assert!(moved(days, "proleptic_gregorian", "days since 1-1-1").is_err());
    assert!(moved("months since 2000-01-01", "standard", days).is_err());
    check(
        dated(days, "standard")?.sel("x", "0 days since 2000-03-01"),
        &[1.0],
        "m",
    );
    assert!(
        dated(days, "noleap")?
            .sel("x", "0 days since 2000-03-01")
            .is_err()
    );
    Ok(())
}

#[test]
fn a_spread_in_decibels_is_no_level() -> Result<()> {
    let echo = plain(&[20.0], "dBZ");
    assert_eq!(convert_units(&echo, "mm6 m-3")?.to_vec::<f64>()?, [100.0]);
    let spread = echo.with_attr("cell_methods", "time: standard_deviation");
    assert!(convert_units(&spread, "mm6 m-3").is_err());
    Ok(())
}

#[test]
fn datasets_convert_by_name_and_carry_the_rest() -> Result<()> {
    let registry = UnitRegistry::standard().with_unit("furlong", "220 yd")?;
    let flags = DataArray::new("flags", ["x"], vec![1_u8])?;
    let dataset = Dataset::from_iter([profile()?, plain(&[8.0], "furlongs"), flags]);
    let dataset = dataset.quantify_in(&registry, UnitMap::new())?;
    let converted = dataset.convert(UnitMap::new().with("a", "mile").with("level", "Pa"))?;
    check(converted.variable("a"), &[1.0], "mile");
    let picked = converted
        .fill("air", "0 degC")?
        .sel("level", 70_000.0)?
        .to_base_units()?;
    check(picked.variable("air"), &[273.15], "K");
    check(picked.variable("a"), &[1609.344], "m");
    check(picked.variable("a")?.convert("furlong"), &[8.0], "(220 yd)");
    assert!(picked.variable("flags").is_err() && picked.dequantify().get("flags").is_some());
    assert_eq!(
        dataset.convert("m").unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
    assert_eq!(
        dataset.shift("time", 1).unwrap_err().kind(),
        ErrorKind::UnknownName
    );
    Ok(())
}

#[test]
fn assertions_see_values_labels_and_kinds() -> Result<()> {
    let air = profile()?.quantify()?;
    let other = air.convert(UnitMap::new().values("degF").with("level", "Pa"))?;
    testing::assert_close(&other, &air, 1e-12);
    let fails = |assertion: &dyn Fn()| catch_unwind(AssertUnwindSafe(assertion)).is_err();
    for wrong in [
        air.fill(0.0)?,
        (&air + Quantity::parse("1 mK")?.difference())?,
        air.clone().assume_temperature(Temperature::Difference),
        profile()?.quantify_with(UnitMap::new().with("level", "Pa"))?,
    ] {
        assert!(fails(&|| testing::assert_close(&wrong, &air, 1e-9)));
    }
    let relabelled = other.convert("degC")?;
    assert!(fails(&|| testing::assert_units_equal(&relabelled, &air)));
    Ok(())
}
