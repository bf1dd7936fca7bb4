//! From stored variables to labelled arrays and back.

use cd_array::ndarray::{Array, array};
use cd_array::{Attribute, DType, DataArray, Dataset, ErrorKind, Result, Values, Variable};
use cd_cf::{Axes, Cf, Overlap, TimeAxis, cell_areas, decode, encode, find_variable, join_by_time};

const GAP: f64 = -12345.0;

fn raw<const N: usize>(name: &str, dims: [&str; N], values: impl Into<Values>) -> DataArray {
    DataArray::new(name, dims, values).unwrap()
}

fn decoded(arrays: impl IntoIterator<Item = DataArray>) -> Dataset {
    decode(&arrays.into_iter().collect(), |_| true).unwrap()
}

/// The decoded values, with `GAP` for each missing one.
fn read<const N: usize>(values: impl Into<Values>, attrs: [(&str, Attribute); N]) -> Vec<f64> {
    let stored = attrs
        .into_iter()
        .fold(raw("v", ["x"], values), |v, (name, value)| {
            v.with_attr(name, value)
        });
    let values = decoded([stored])
        .variable("v")
        .unwrap()
        .to_vec::<f64>()
        .unwrap();
    values
        .into_iter()
        .map(|value| if value.is_nan() { GAP } else { value })
        .collect()
}

#[test]
fn markers_compare_in_the_variables_own_type() {
    assert_eq!(
        read(
            vec![-999.99_f32, 1.0],
            [("missing_value", (-999.99_f64).into())]
        ),
        [GAP, 1.0]
    );
    assert_eq!(
        read(vec![1e20_f64, 1.0], [("missing_value", 1e20_f32.into())]),
        [GAP, 1.0]
    );
    assert_eq!(
        read(vec![-9.0_f32, 1.0], [("missing_value", "-9.f".into())]),
        [GAP, 1.0]
    );
    let several = || {
        [
            ("_FillValue", 1_i16.into()),
            ("missing_value", vec![2_i16, 3, 4].into()),
        ]
    };
    assert_eq!(
        read(vec![1_i16, 2, 3, 4, 5], several()),
        [GAP, GAP, GAP, GAP, 5.0]
    );
    assert_eq!(
        read(vec![1_f32, 2.0, 3.0, 4.0, 5.0], several()),
        [GAP, GAP, GAP, GAP, 5.0]
    );
}

#[test]
fn a_fill_that_the_type_cannot_hold_is_ignored() {
    for fill in [f64::NAN, 1e20, 0.5] {
        let values = read(vec![0_i16, -32_767, 32_767], [("_FillValue", fill.into())]);
        assert_eq!(values, [0.0, -32_767.0, 32_767.0]);
    }
}

#[test]
fn default_fills_count_except_on_bytes() {
    assert_eq!(
        read(vec![9.969_21e36_f32, f32::INFINITY, 1.0], []),
        [GAP, GAP, 1.0]
    );
    assert_eq!(read(vec![-2_147_483_647_i32, 1], []), [GAP, 1.0]);
    assert_eq!(read(vec![-127_i8, 1], []), [-127.0, 1.0]);
}

#[test]
fn valid_ranges_are_stored_or_physical_by_their_type() {
    let packed = |scale: f32, range: Attribute| {
        read(
            vec![-30_i16, -10, 10, 30],
            [("scale_factor", scale.into()), ("valid_range", range)],
        )
    };
    assert_eq!(
        packed(0.5, vec![-10_i16, 30].into()),
        [GAP, -5.0, 5.0, 15.0]
    );
    assert_eq!(
        packed(0.5, vec![-15_f32, 5.0].into()),
        [-15.0, -5.0, 5.0, GAP]
    );
    assert_eq!(
        packed(-0.5, vec![-15_f32, 5.0].into()),
        [GAP, 5.0, -5.0, -15.0]
    );
    assert_eq!(
        read(vec![0.1_f32, 0.2], [("valid_max", 0.1_f64.into())]),
        [f64::from(0.1_f32), GAP]
    );
}

#[test]
fn unsigned_applies_to_data_and_attributes() {
    let attrs = [
        ("_Unsigned", "true".into()),
        ("_FillValue", (-1_i8).into()),
        ("valid_max", (-3_i8).into()),
    ];
    assert_eq!(read(vec![-1_i8, -2, -3, 7], attrs), [GAP, GAP, 253.0, 7.0]);
}

fn field() -> Vec<DataArray> {
    vec![
        raw("sst", ["rec", "j", "i"], Array::<f32, _>::ones((1, 2, 2)))
            .with_attr("units", "Deg C")
            .with_attr("standard_name", "sea_surface_temperature")
            .with_attr("coordinates", "stamp absent")
            .with_attr("cell_measures", "area: tarea"),
        raw("rec", ["rec"], vec![0.0]).with_attr("axis", "T"),
        raw("stamp", ["rec"], vec![1]).with_attr("units", "months since 2000-01-01"),
        raw("GEOLAT", ["j", "i"], array![[0.0, 0.0], [1.0, 1.0]]),
        raw("geolon", ["j", "i"], array![[0.0, 1.0], [0.0, 1.0]]),
        raw("tarea", ["j", "i"], array![[1.0, 2.0], [3.0, 4.0]]),
    ]
}

#[test]
fn a_variable_gets_its_axes_areas_and_units() -> Result<()> {
    let dataset = decoded(field());
    let sst = find_variable(&dataset, None)?;
    let axes = Axes::of(&sst);
    assert_eq!(
        [axes.time(), axes.latitude(), axes.longitude()],
        ["rec", "GEOLAT", "geolon"].map(Some)
    );
    assert_eq!(
        (sst.dtype(), sst.attrs().text("units")),
        (DType::F32, Some("degC"))
    );
    assert_eq!(sst.require_coord("rec")?.to_vec::<f64>()?, [31.0]);
    assert_eq!(cell_areas(&sst)?.to_vec::<f64>()?, [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(
        find_variable(&dataset, Some("sea_surface_temperature"))?.name(),
        "sst"
    );
    assert_eq!(
        find_variable(&dataset, Some("wind")).unwrap_err().kind(),
        ErrorKind::UnknownName
    );

    let again = find_variable(&decode(&encode(&sst.clone().into())?, |_| true)?, None)?;
    assert_eq!(
        (Axes::of(&again), cell_areas(&again)?.to_vec::<f64>()?),
        (axes, vec![1.0, 2.0, 3.0, 4.0])
    );
    Ok(())
}

#[test]
fn differences_convert_without_an_offset() -> Result<()> {
    let kelvin = raw("t", ["x"], vec![300.0]).with_attr("units", "K");
    approx::assert_relative_eq!(
        kelvin.convert_units("degC")?.to_vec::<f64>()?[0],
        26.85,
        epsilon = 1e-9
    );
    let spread = kelvin
        .clone()
        .with_attr("units_metadata", "temperature: difference");
    assert_eq!(spread.convert_units("degC")?.to_vec::<f64>()?, [300.0]);
    let anomaly = kelvin
        .clone()
        .with_attr("standard_name", "surface_temperature_anomaly");
    assert_eq!(anomaly.convert_units("degC")?.to_vec::<f64>()?, [300.0]);
    assert_eq!(
        kelvin.convert_units("hPa").unwrap_err().kind(),
        ErrorKind::Units
    );
    Ok(())
}

#[test]
fn era5_versions_merge() -> Result<()> {
    let both = raw("t", ["x", "expver"], array![[9.0, 1.0], [5.0, f64::NAN]]);
    let merged = decoded([both, raw("expver", ["expver"], vec![5, 1])]).variable("t")?;
    assert_eq!(merged.to_vec::<f64>()?, [1.0, 5.0]);
    Ok(())
}

fn piece(file: &str, stamps: Vec<f64>, epoch: &str, value: f64) -> DataArray {
    let mut piece = raw(
        "t",
        ["time", "lat"],
        Array::from_elem((stamps.len(), 1), value),
    )
    .with_attr("units", "K");
    piece.hints_mut().set(cd_cf::hint::SOURCE, file);
    let time = Variable::new(["time"], stamps)
        .unwrap()
        .with_attr("units", epoch);
    piece
        .with_coord("time", time)
        .unwrap()
        .with_axis("lat", vec![10.0])
        .unwrap()
}

#[test]
fn pieces_join_by_date_in_the_earliest_units() -> Result<()> {
    let early = piece("a.nc", vec![14.0, 73.0], "days since 2001-01-01", 280.0);
    let late = piece("b.nc", vec![0.0], "hours since 2001-02-15", 10.0).assume_units("degC");
    let late = late.rename("time", "valid_time")?.isel("valid_time", 0)?;
    let joined = join_by_time(vec![late, early], Overlap::Refuse)?;
    assert_eq!(joined.to_vec::<f64>()?, [280.0, 283.15, 280.0]);
    assert_eq!(
        joined.require_coord("time")?.to_vec::<f64>()?,
        [14.0, 45.0, 73.0]
    );
    assert_eq!(TimeAxis::of(&joined)?.dim(), Some("time"));
    Ok(())
}

#[test]
fn the_same_month_under_two_stamps_is_an_overlap() -> Result<()> {
    let early = piece("a.nc", vec![0.0, 1.0], "months since 2001-01-01", 1.0);
    let late = piece("b.nc", vec![1.0, 2.0], "months since 2001-01-15", 2.0);
    let join = |overlap| join_by_time(vec![late.clone(), early.clone()], overlap);
    let error = join(Overlap::Refuse).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Overlap);
    assert!(error.to_string().starts_with("a.nc and b.nc overlap"));
    assert_eq!(join(Overlap::First)?.to_vec::<f64>()?, [1.0, 1.0, 2.0]);
    assert_eq!(join(Overlap::Last)?.to_vec::<f64>()?, [1.0, 2.0, 2.0]);
    Ok(())
}

#[test]
fn other_grids_and_calendars_are_refused() -> Result<()> {
    let [early, late] = [0.0, 400.0].map(|day| piece("a.nc", vec![day], "days since 2001", 1.0));
    let noleap = late
        .require_coord("time")?
        .variable()
        .clone()
        .with_attr("calendar", "noleap");
    for (other, word) in [
        (late.clone().with_axis("lat", vec![11.0])?, "grids"),
        (late.with_coord("time", noleap)?, "calendars"),
    ] {
        let error = join_by_time(vec![early.clone(), other], Overlap::Refuse).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Mismatch && error.to_string().contains(word),
            "{error}"
        );
    }
    Ok(())
}

#[test]
fn overlaps_show_however_the_steps_are_stamped() -> Result<()> {
    let steps = |epoch: &str| piece(epoch, vec![0.0, 1.0, 2.0, 3.0], epoch, 1.0);
    for [a, b] in [
        ["months since 2001-01-01", "months since 2001-03-31"],
        ["days since 2001-01-01", "days since 2001-01-03 12:00"],
        ["years since 2001-01-01", "years since 2003-07-01"],
    ] {
        let join = |overlap| join_by_time(vec![steps(a), steps(b)], overlap);
        assert_eq!(
            join(Overlap::Refuse).unwrap_err().kind(),
            ErrorKind::Overlap,
            "{a}"
        );
        assert_eq!(join(Overlap::Last)?.len(), 6, "{a}");
    }
    let by_month = ["01", "02", "03"].map(|month| steps(&format!("years since 2001-{month}-15")));
    assert_eq!(join_by_time(by_month.to_vec(), Overlap::Refuse)?.len(), 12);
    let mixed = join_by_time(
        vec![steps("months since 2001"), steps("days since 2002")],
        Overlap::Refuse,
    );
    assert_eq!(mixed.unwrap_err().kind(), ErrorKind::Mismatch);
    let twice = piece("a.nc", vec![0.0, 1.0, 1.0, 2.0], "days since 2001", 1.0);
    assert_eq!(join_by_time(vec![twice], Overlap::First)?.len(), 3);
    Ok(())
}

#[test]
fn model_output_with_loose_metadata_finds_its_axes() -> Result<()> {
    let fixed = |row: [f64; 2]| {
        Array::from_shape_fn((2, 2, 2), |(_, j, i)| row[0] * j as f64 + row[1] * i as f64)
    };
    let file = decoded([
        raw(
            "T",
            ["Time", "lev", "j", "i"],
            Array::<f32, _>::ones((2, 3, 2, 2)),
        )
        .with_attr("coordinates", "start days"),
        raw("XLAT", ["Time", "j", "i"], fixed([1.0, 0.0])),
        raw("XLONG", ["Time", "j", "i"], fixed([0.0, 1.0])),
        raw("days", ["Time"], vec![0.0, 30.4375]).with_attr("units", "days since 0000-01-01"),
        raw("start", [], Values::scalar(0.0))
            .with_attr("units", "days since 1900")
            .with_attr("standard_name", "time"),
    ]);
    let field = file.variable("T")?;
    assert_eq!(
        (Axes::of(&field).time(), Axes::of(&field).vertical()),
        (Some("days"), Some("lev"))
    );
    assert_eq!(cell_areas(&field)?.dims(), ["j", "i"]);
    let time = TimeAxis::of(&field)?;
    assert_eq!(
        (time.dates()[1].to_string(), time.calendar().to_string()),
        ("0000-02-01".into(), "proleptic_gregorian".into())
    );
    Ok(())
}

#[test]
fn numbers_that_spell_dates_are_dates() {
    let dates = |units: &str, stamps: [f64; 2]| {
        let time = raw("time", ["time"], stamps.to_vec()).with_attr("units", units);
        let file = decoded([time, raw("v", ["time"], vec![1.0, 2.0])]);
        let dates = TimeAxis::of(&file.variable("v").unwrap()).ok()?.dates();
        Some(format!("{} {}", dates[0], dates[1]))
    };
    let (days, months) = (Some("1985-01-31 1985-02-01"), Some("1985-12-15 1986-01-15"));
    for (units, stamps, wanted) in [
        ("day as %Y%m%d.%f", [19850131.0, 19850201.0], days),
        ("YYYYMMDD", [19850131.0, 19850201.0], days),
        ("", [19850131.0, 19850201.0], days),
        (
            "yyyymmddhh",
            [1985013123.0, 1985020100.0],
            Some("1985-01-31 23:00:00 1985-02-01"),
        ),
        ("month as %Y%m.%f", [198512.5, 198601.5], months),
        ("YYYYMM", [198512.0, 198601.0], months),
        (
            "year as %Y.%f",
            [1985.0, 1986.0],
            Some("1985-07-01 1986-07-01"),
        ),
        ("year as %Y.%f", [1985.1, 1985.2], None),
        ("YYYYMMDD", [19850131.0, 19850231.0], None),
        ("YYYYMM", [1e300, f64::NAN], None),
        ("", [101.0, 102.0], None),
        ("s", [19850131.0, 19850201.0], None),
    ] {
        assert_eq!(
            dates(units, stamps).as_deref(),
            wanted,
            "{units} {stamps:?}"
        );
    }
}
