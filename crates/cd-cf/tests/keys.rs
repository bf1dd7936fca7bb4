//! CF keys, flags, canonical attributes and the variable registry.

use cd_array::ndarray::{Array, array};
use cd_array::{DataArray, Dataset, ErrorKind, Label, Reducer, Variable};
use cd_cf::{
    CanonicalAttribute, CanonicalOptions, Cf, CfVariable, KeyKind, Keys, Selection, Sign,
    StandardNames, VariableRegistry, decode, encode,
};

fn raw(
    name: &str,
    dims: &[&str],
    shape: &[usize],
    values: &[f64],
    attrs: &[(&str, &str)],
) -> DataArray {
    let values = Array::from_shape_vec(
        shape,
        values
            .iter()
            .copied()
            .cycle()
            .take(shape.iter().product())
            .collect(),
    )
    .unwrap();
    let array = DataArray::new(name, dims.iter().copied(), values).unwrap();
    attrs
        .iter()
        .fold(array, |array, &(name, text)| array.with_attr(name, text))
}

/// An ocean file on a staggered grid, in which no name gives its meaning away.
fn ocean() -> Dataset {
    let counted: Vec<f64> = (0..24).map(f64::from).collect();
    let file: Dataset = [
        raw(
            "n",
            &["n"],
            &[2],
            &[15.0, 380.0],
            &[("units", "days since 2000-01-01")],
        ),
        raw(
            "k",
            &["k"],
            &[3],
            &[5.0, 15.0, 45.0],
            &[
                ("units", "m"),
                ("positive", "down"),
                ("bounds", "k_edges"),
                ("formula_terms", "eta: flag"),
            ],
        ),
        raw(
            "k_edges",
            &["k", "nv"],
            &[3, 2],
            &[0.0, 10.0, 10.0, 20.0, 20.0, 70.0],
            &[],
        ),
        raw(
            "j",
            &["j"],
            &[2],
            &[0.0, 10.0],
            &[("units", "degrees_north")],
        ),
        raw(
            "i",
            &["i"],
            &[2],
            &[0.0, 10.0],
            &[("units", "degrees_east")],
        ),
        raw(
            "iu",
            &["iu"],
            &[2],
            &[5.0, 15.0],
            &[("units", "degrees_east")],
        ),
        raw("a", &["j", "i"], &[2, 2], &[1.0], &[("units", "m2")]),
        raw(
            "vol",
            &["k", "j", "i"],
            &[3, 2, 2],
            &[1.0],
            &[("units", "m3")],
        ),
        raw(
            "flag",
            &["j", "i"],
            &[2, 2],
            &[0.0],
            &[("cf_role", "timeseries_id")],
        ),
        raw(
            "warm",
            &["n", "k", "j", "i"],
            &[2, 3, 2, 2],
            &counted,
            &[
                ("standard_name", "sea_water_potential_temperature"),
                ("units", "degC"),
                ("cell_measures", "area: a volume: vol"),
                ("ancillary_variables", "flag lost"),
                ("grid", "topology"),
            ],
        ),
        raw(
            "flow",
            &["j", "iu"],
            &[2, 2],
            &[1.0],
            &[("standard_name", "eastward_sea_water_velocity")],
        ),
    ]
    .into_iter()
    .collect();
    decode(&file, |_| true).unwrap()
}

fn warm() -> DataArray {
    ocean().variable("warm").unwrap()
}

fn numbers(array: &Variable) -> Vec<f64> {
    array.to_vec().unwrap()
}

#[test]
fn a_description_lists_every_kind_of_key() {
    let description = ocean().cf().describe();
    for (key, names) in [
        ("X", &["i", "iu"][..]),
        ("Z", &["k"]),
        ("time", &["n"]),
        ("lat", &["j"]),
        ("area", &["a"]),
        ("volume", &["vol"]),
        ("timeseries_id", &["flag"]),
    ] {
        assert_eq!(description.names(key), names, "{key}");
    }
    let bounds: Vec<_> = description.entries(KeyKind::Bounds).collect();
    assert_eq!(bounds, [("k", &["k_edges".to_owned()][..])]);
    assert!(description.keys().contains(&"eastward_sea_water_velocity"));
    assert!(description.to_string().contains("X: i, iu\n"));

    let associated = ocean()
        .cf()
        .associated("sea_water_potential_temperature")
        .unwrap();
    assert_eq!(associated.cell_measures, ["a", "vol"]);
    assert_eq!(associated.ancillary_variables, ["flag", "lost"]);
    assert_eq!(associated.absent, ["lost", "topology"]);
    assert_eq!(ocean().cf().associated("Z").unwrap().bounds, ["k_edges"]);
    let subset = ocean().cf().subset(&["warm"]).unwrap();
    assert_eq!(
        subset.names().collect::<Vec<_>>(),
        ["a", "vol", "flag", "warm"]
    );
}

#[test]
fn volumes_and_formulas_are_saved_only_with_their_variables() {
    let saved = |dataset: &Dataset| {
        let flat = encode(dataset).unwrap();
        [("warm", "cell_measures"), ("k", "formula_terms")].map(|(name, attribute)| {
            flat.get(name)
                .unwrap()
                .attrs()
                .text(attribute)
                .map(str::to_owned)
        })
    };
    assert_eq!(
        saved(&ocean()),
        [Some("area: a volume: vol".into()), Some("eta: flag".into())]
    );
    assert_eq!(saved(&warm().into()), [Some("area: a".into()), None]);
}

#[test]
fn an_ambiguous_or_unknown_key_lists_the_choices() {
    let error = ocean().cf().isel("X", 0).unwrap_err();
    assert_eq!(
        (error.kind(), error.to_string().contains("i, iu")),
        (ErrorKind::Ambiguous, true)
    );
    let error = warm().dim_of("member").unwrap_err();
    assert_eq!(
        (error.kind(), error.to_string().contains("vertical")),
        (ErrorKind::UnknownName, true)
    );
    assert_eq!(
        warm().isel("k", 0).unwrap().dim_of("Z").unwrap_err().kind(),
        ErrorKind::MissingAxis
    );
    // A temperature called `T` is itself, and is no dimension.
    let named = warm().with_name("T");
    assert_eq!(
        (named.name_of("T").unwrap(), named.dim_of("T").unwrap()),
        ("T".into(), "n".into())
    );
    // An old standard name finds its successor.
    let pressure = warm().with_attr("standard_name", "air_pressure_at_mean_sea_level");
    assert_eq!(
        pressure.name_of("air_pressure_at_sea_level").unwrap(),
        "warm"
    );
}

#[test]
fn keys_select_reduce_stack_and_drop() {
    let warm = warm();
    assert_eq!(
        numbers(&warm.cf().get("vertical").unwrap()),
        [5.0, 15.0, 45.0]
    );
    let layer = warm
        .cf()
        .isel("T", 1)
        .unwrap()
        .cf()
        .sel("Z", Label::Nearest(14.0))
        .unwrap();
    assert_eq!(numbers(&layer), [16.0, 17.0, 18.0, 19.0]);
    assert_eq!(
        numbers(&layer.cf().transpose(&["X"]).unwrap()),
        [16.0, 18.0, 17.0, 19.0]
    );

    let variance = layer
        .cf()
        .reduced(&["X", "latitude"], Reducer::Variance)
        .unwrap();
    assert_eq!(numbers(&variance), [1.25]);
    assert_eq!(
        variance.attrs().text("cell_methods"),
        Some("i: j: variance")
    );
    assert_eq!(numbers(&variance.convert_units("K2").unwrap()), [1.25]);
    let highest = ocean().cf().reduced(&["T"], Reducer::Max).unwrap();
    assert_eq!(
        (
            numbers(highest.get("warm").unwrap())[0],
            highest.get("flow").unwrap().len()
        ),
        (12.0, 4)
    );

    let cells = layer.cf().stack(&["X", "Y"], "cell").unwrap();
    assert_eq!(
        (numbers(&cells), numbers(cells.coord("i").unwrap())),
        (vec![16.0, 18.0, 17.0, 19.0], vec![0.0, 0.0, 10.0, 10.0])
    );
    assert!(cells.name_of("X").is_err(), "stacked positions are no axis");
    let ends = warm.cf().drop_sel("Z", 15.0).unwrap();
    assert_eq!(numbers(&ends.cf().get("Z").unwrap()), [5.0, 45.0]);
    assert!(warm.cf().drop("area").unwrap().coord("a").is_none());
    assert!(
        ocean()
            .cf()
            .drop("eastward_sea_water_velocity")
            .unwrap()
            .get("flow")
            .is_none()
    );
    assert_eq!(
        ocean()
            .cf()
            .drop_dim("Z")
            .unwrap()
            .names()
            .collect::<Vec<_>>(),
        ["a", "flag", "flow"]
    );
}

#[test]
fn a_selection_by_key_reads_years_as_years() {
    let selected = warm()
        .select(
            &Selection::new()
                .sel("T", "2001")
                .sel("Z", "4500cm")
                .sel("X", "370"),
        )
        .unwrap();
    assert_eq!(numbers(&selected), [21.0, 23.0]);
    assert_eq!(
        warm()
            .select(&Selection::new().sel("n", "2000..2000"))
            .unwrap()
            .size("n"),
        Some(1)
    );
}

#[test]
fn derivatives_have_units_and_can_point_upward() {
    let column = warm()
        .isel("n", 0)
        .unwrap()
        .isel("j", 0)
        .unwrap()
        .isel("i", 0)
        .unwrap();
    let down = column
        .cf()
        .differentiate("Z", Sign::AlongCoordinate)
        .unwrap();
    // 0, 4 and 8 at 5, 15 and 45 m.
    approx::assert_relative_eq!(
        &numbers(&down)[..],
        &[0.4, 1.0 / 3.0, 4.0 / 30.0][..],
        max_relative = 1e-14
    );
    let up = column
        .cf()
        .differentiate("Z", Sign::Upward)
        .unwrap()
        .convert_units("K km-1")
        .unwrap();
    approx::assert_relative_eq!(numbers(&up)[0], -400.0, max_relative = 1e-12);
    assert_eq!(
        warm()
            .cf()
            .differentiate("T", Sign::AlongCoordinate)
            .unwrap()
            .attrs()
            .text("units"),
        Some("degC/days")
    );
    assert_eq!(
        warm()
            .cf()
            .differentiate("X", Sign::Upward)
            .unwrap_err()
            .kind(),
        ErrorKind::Metadata
    );
}

#[test]
fn guessing_adds_what_is_absent_and_overwrites_nothing() {
    let line = |dim: &str| Variable::new([dim], vec![1.0, 2.0]).unwrap();
    let array = DataArray::new(
        "v",
        ["lat_2", "LON", "depthu"],
        Array::<f64, _>::zeros((2, 2, 2)),
    )
    .unwrap()
    .with_coord("lat_2", line("lat_2"))
    .unwrap()
    .with_coord("LON", line("LON").with_attr("units", "degree"))
    .unwrap()
    .with_coord("depthu", line("depthu"))
    .unwrap()
    .with_coord("latent", line("lat_2"))
    .unwrap();
    let guessed = array.cf().guess_axes().unwrap();
    let attrs = |name: &str| {
        ["axis", "standard_name", "units"]
            .map(|own| guessed.coord(name).unwrap().attrs().text(own).unwrap_or(""))
    };
    assert_eq!(attrs("lat_2"), ["Y", "latitude", "degrees_north"]);
    assert_eq!(attrs("LON"), ["X", "longitude", "degree"]);
    assert_eq!(
        (attrs("depthu"), attrs("latent")),
        (["Z", "", ""], ["", "", ""])
    );
}

#[test]
fn renaming_follows_meanings_even_where_names_change_places() {
    let mut other = warm().cf().rename("X", "x").unwrap();
    for (from, to) in [
        ("j", "i"),
        ("x", "j"),
        ("warm", "thetao"),
        ("a", "areacello"),
        ("k", "lev"),
    ] {
        other = other.cf().rename(from, to).unwrap();
    }
    let renamed = warm()
        .with_attr("cell_methods", "k: mean")
        .cf()
        .rename_like(&other, &[])
        .unwrap();
    assert_eq!(
        (renamed.name(), renamed.dims()),
        ("thetao", &["n", "lev", "i", "j"].map(String::from)[..])
    );
    assert_eq!(
        (
            renamed.name_of("area").unwrap(),
            renamed.name_of("latitude").unwrap()
        ),
        ("areacello".into(), "i".into())
    );
    assert_eq!(renamed.attrs().text("cell_methods"), Some("lev: mean"));
    let partly = warm()
        .cf()
        .rename_like(&other, &[KeyKind::StandardName, KeyKind::CellMeasure])
        .unwrap();
    assert_eq!(
        (partly.name(), partly.name_of("area").unwrap()),
        ("warm", "a".into())
    );
    assert_eq!(
        warm().cf().rename("Z", "j").unwrap_err().kind(),
        ErrorKind::Mismatch
    );
}

#[test]
fn flags_are_tested_by_value_by_mask_and_by_both() {
    let holds = |array: &DataArray, meanings: &[&str]| {
        format!(
            "{:?}",
            numbers(&array.cf().flags().unwrap().is_any(meanings).unwrap())
        )
    };
    let basins = DataArray::new("basin", ["n"], vec![1.0, 2.0, f64::NAN, 3.0])
        .unwrap()
        .with_attr("flag_values", "1, 2, 3")
        .with_attr("flag_meanings", "atlantic pacific indian");
    assert_eq!(
        holds(&basins, &["atlantic", "indian"]),
        "[1.0, 0.0, NaN, 1.0]"
    );
    assert!(
        basins
            .cf()
            .flags()
            .unwrap()
            .is("arctic")
            .unwrap_err()
            .to_string()
            .contains("pacific")
    );
    let pacific = basins
        .keep_where(
            &basins
                .cf()
                .flags()
                .unwrap()
                .is_none_of(&["atlantic"])
                .unwrap(),
        )
        .unwrap();
    assert_eq!(format!("{:?}", numbers(&pacific)), "[NaN, 2.0, NaN, 3.0]");

    // Two bits hold a mode, and the top bit of a signed byte is a flag of its own.
    let status = DataArray::new("status", ["n"], vec![0_u8, 4, 12, 132])
        .unwrap()
        .with_attr("flag_masks", vec![12_i8, 12, -128])
        .with_attr("flag_values", vec![4_i8, 12, -128])
        .with_attr("flag_meanings", "offline repair alarm");
    assert_eq!(holds(&status, &["offline"]), "[0.0, 1.0, 0.0, 1.0]");
    assert_eq!(holds(&status, &["alarm"]), "[0.0, 0.0, 0.0, 1.0]");
    let wide = DataArray::new("wide", ["n"], vec![1_u64 << 63, (1 << 63) + 1])
        .unwrap()
        .with_attr("flag_masks", 1_u64)
        .with_attr("flag_meanings", "odd");
    assert_eq!(holds(&wide, &["odd"]), "[0.0, 1.0]");
    assert_eq!(
        wide.with_attr("flag_meanings", "a b")
            .cf()
            .flags()
            .unwrap_err()
            .kind(),
        ErrorKind::Metadata
    );
}

const TABLE: &str = r#"<?xml version="1.0"?><standard_name_table><version_number>7</version_number>
<entry id="air_temperature"><canonical_units>K</canonical_units><grib>11 E130</grib><amip>ta</amip>
<description>Dry &amp; &#956;oist</description></entry>
<entry id="air_pressure"><canonical_units>Pa</canonical_units><grib/></entry>
<entry id="time"><canonical_units>s</canonical_units></entry>
<alias id="warmth"><entry_id>air_temperature</entry_id></alias></standard_name_table>"#;

#[test]
fn canonical_attributes_come_from_either_table_and_keep_the_values_meaning() {
    let level = Variable::new(["p"], vec![500.0])
        .unwrap()
        .with_attr("standard_name", "air_pressure")
        .with_attr("units", "hPa");
    let level = cd_array::Coordinate::from(level)
        .with_bounds(Variable::new(["p", "nv"], array![[400.0, 600.0]]).unwrap())
        .unwrap();
    let air = DataArray::new("air", ["p"], vec![-20.0])
        .unwrap()
        .with_attr("standard_name", "warmth")
        .with_attr("units", "degC")
        .with_coord("p", level)
        .unwrap()
        .with_coord(
            "time",
            Variable::scalar(3.0).with_attr("standard_name", "time"),
        )
        .unwrap();
    let table = StandardNames::from_xml(TABLE.as_bytes()).unwrap();
    let options = CanonicalOptions::new()
        .table(&table)
        .skip(CanonicalAttribute::Amip);
    let added = air.cf().add_canonical_attributes(&options).unwrap();
    let text = ["units", "grib", "amip", "description"].map(|name| added.attrs().text(name));
    assert_eq!(
        text,
        [Some("degC"), Some("11 E130"), None, Some("Dry & μoist")]
    );
    assert!(added.attrs().text("history").unwrap().contains("version 7"));

    let replaced = air
        .cf()
        .add_canonical_attributes(&options.overwrite(true))
        .unwrap();
    assert_eq!(replaced.attrs().text("units"), Some("K"));
    approx::assert_relative_eq!(numbers(&replaced)[0], 253.15, max_relative = 1e-14);
    assert_eq!(
        numbers(replaced.coord("p").unwrap().bounds().unwrap()),
        [40_000.0, 60_000.0]
    );
    assert_eq!(replaced.coord("time").unwrap().attrs().text("units"), None);

    let completed = ocean()
        .cf()
        .add_canonical_attributes(&CanonicalOptions::new())
        .unwrap();
    assert_eq!(
        completed.get("flow").unwrap().attrs().text("units"),
        Some("m s-1")
    );
    for broken in [&TABLE[..200], "<html/>", "<a></b>"] {
        assert!(
            StandardNames::from_xml(broken.as_bytes()).is_err(),
            "{broken}"
        );
    }
}

#[test]
fn the_standard_registry_agrees_with_the_standard_name_table() {
    let mut again = VariableRegistry::new();
    for variable in VariableRegistry::standard().variables() {
        again.define(variable.clone()).unwrap();
        let Some(name) = variable.standard_name() else {
            continue;
        };
        let entry = StandardNames::embedded()
            .get(name)
            .unwrap_or_else(|| panic!("{name}"));
        let [own, canonical] = [variable.standard_units(), entry.canonical_units()]
            .map(|units| cd_units::Unit::parse(units.unwrap()).unwrap());
        assert!(
            entry.name() == name && own.conversion_to(&canonical).is_ok(),
            "{name}"
        );
    }
}

#[test]
fn variables_inherit_from_their_groups_and_are_known_by_more_than_a_name() {
    let mut registry = VariableRegistry::standard().clone();
    registry
        .define(
            CfVariable::new("jet")
                .with_long_name("jet speed")
                .with_parent("U"),
        )
        .unwrap();
    registry.add_alias("jet", "umax").unwrap();
    let jet = registry.variable("UMAX").unwrap();
    assert_eq!(
        (jet.short_name(), jet.symbol(), jet.standard_units()),
        ("wind", Some("u"), Some("m s-1"))
    );
    assert!(registry.is_within("jet", "wind") && !registry.is_within("wind", "jet"));
    assert_eq!(
        registry
            .children("eastward_wind")
            .map(CfVariable::name)
            .collect::<Vec<_>>(),
        ["jet"]
    );
    assert!(
        registry
            .define(CfVariable::new("x").with_alias("sst"))
            .is_err()
    );
    assert!(VariableRegistry::standard().variable("jet").is_err());

    let called = |name: &str, dims: &[&str], attrs: &[(&str, &str)]| {
        CfVariable::of(name, &raw(name, dims, &vec![1; dims.len()], &[0.0], attrs))
            .long_name()
            .to_owned()
    };
    assert_eq!(called("t", &["n"], &[("units", "K")]), "air temperature");
    assert_eq!(called("t", &["n"], &[("units", "s")]), "t");
    assert_eq!(
        called("u", &["n"], &[("units", "m/s"), ("long_name", "Drift")]),
        "Drift"
    );
    let methods = [
        ("units", "m/s"),
        ("cell_methods", "area: time: mean lon: mean"),
    ];
    assert_eq!(
        called("u", &["time", "lat"], &methods),
        "zonal-mean zonal wind"
    );
    let methods = [
        ("standard_name", "air_temperature"),
        (
            "cell_methods",
            "lat: lon: mean time: point (comment: anomaly)",
        ),
    ];
    assert_eq!(
        called("tas", &["time"], &methods),
        "area-mean near-surface air temperature less its time mean"
    );
}

#[test]
fn derivations_chain_fall_back_and_name_what_they_lack() {
    let mut registry = VariableRegistry::standard().clone();
    registry.add_transformation("more_*", "*", |array| Ok(array.clone()));
    assert_eq!(
        registry.get(&ocean(), "endless").unwrap_err().kind(),
        ErrorKind::Limit
    );

    let mut registry = VariableRegistry::standard().clone();
    registry.add_transformation("*", "*_squared", |array| array.map(|value| value * value));
    registry.add_transformation("latitude", "colatitude", |latitude| 90.0 - latitude);
    registry.add_derivation("heat", |inputs| &inputs.get_in("thetao", "K")? * 2.0);
    registry.add_derivation("heat", |inputs| inputs.get("so"));
    registry.add_transformation("egg", "hen", |egg| Ok(egg.clone()));
    registry.add_transformation("hen", "egg", |hen| Ok(hen.clone()));
    let squared = registry.to_variable(&warm(), "colatitude_squared").unwrap();
    assert_eq!(
        (squared.name(), numbers(&squared)),
        ("colatitude_squared", vec![8100.0, 6400.0])
    );
    assert_eq!(numbers(&registry.get(&ocean(), "heat").unwrap())[0], 546.3);
    assert_eq!(registry.get(&ocean(), "current").unwrap().name(), "flow");

    let failure = |name: &str| registry.get(&ocean(), name).unwrap_err().to_string();
    assert!(failure("hen").starts_with("`hen` needs `egg` needs `hen`: this is a cycle"));
    assert!(failure("ps_squared").starts_with("`ps_squared` needs `ps`, which the data"));
    assert!(failure("nothing").contains("colatitude"));
}
