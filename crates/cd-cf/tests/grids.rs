//! Cell areas, and selection in space.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use cd_array::ndarray::{Array, Array2, array};
use cd_array::{Coordinate, DataArray, ErrorKind, Result, Variable};
use cd_cf::internal::{VerticalAxis, describe_selection};
use cd_cf::{Cf, GeoRegion, Grid, GridKind, Pick, Selection, Surface, cell_areas, with_cell_areas};
use proptest::prelude::*;

const SPHERE: f64 = 4.0 * PI * 6_371_000.0 * 6_371_000.0;

fn steps(first: f64, step: f64, count: usize) -> Vec<f64> {
    (0..count).map(|i| first + step * i as f64).collect()
}

fn grid(lats: Vec<f64>, lons: Vec<f64>) -> DataArray {
    let values = Array::from_shape_fn((lats.len(), lons.len()), |(row, column)| {
        (1000 * row + column) as f64
    });
    DataArray::new("x", ["lat", "lon"], values)
        .unwrap()
        .with_axis("lat", lats)
        .unwrap()
        .with_axis("lon", lons)
        .unwrap()
}

fn curvilinear(rows: usize, columns: usize) -> Result<DataArray> {
    let field = |value: fn(f64, f64) -> f64| {
        Variable::new(
            ["y", "x"],
            Array2::from_shape_fn((rows, columns), |(y, x)| value(y as f64, x as f64)),
        )
    };
    DataArray::from_variable("v", field(|y, x| 100.0 * y + x)?)
        .with_coord("lat", field(|y, x| y + 0.5 * x)?)?
        .with_coord("lon", field(|_, x| (358.0 + x) % 360.0)?)
}

fn shares(array: &DataArray) -> Vec<f64> {
    cell_areas(array)
        .unwrap()
        .to_vec::<f64>()
        .unwrap()
        .iter()
        .map(|area| area / SPHERE)
        .collect()
}

fn labels(array: &DataArray, name: &str) -> Vec<f64> {
    array.coord(name).unwrap().to_vec().unwrap()
}

#[test]
fn a_globe_adds_up_in_any_convention_and_its_pole_rows_count() {
    let rolled = [steps(180.0, 10.0, 18), steps(0.0, 10.0, 18)].concat();
    for lons in [
        steps(0.0, 10.0, 36),
        steps(175.0, -10.0, 36),
        steps(20.0, 10.0, 36),
        rolled,
    ] {
        let shares = shares(&grid(steps(90.0, -30.0, 7), lons));
        assert_relative_eq!(shares.iter().sum::<f64>(), 1.0, epsilon = 1e-12);
        assert_relative_eq!(
            shares[0],
            (1.0 - 75_f64.to_radians().sin()) / 72.0,
            epsilon = 1e-15
        );
    }
}

#[test]
fn longitude_widths_are_taken_round_the_circle() -> Result<()> {
    let split = shares(&grid(vec![-45.0, 45.0], vec![0.0, 10.0, 340.0, 350.0]));
    split
        .iter()
        .for_each(|&share| assert_relative_eq!(share, 1.0 / 72.0, epsilon = 1e-15));
    let bounds = Variable::new(["lon", "nv"], array![[355.0, 5.0], [15.0, 5.0]])?;
    let lon = Coordinate::from(Variable::new(["lon"], vec![0.0, 10.0])?).with_bounds(bounds)?;
    let given = shares(&grid(vec![-45.0, 45.0], vec![0.0, 10.0]).with_coord("lon", lon)?);
    given
        .iter()
        .for_each(|&share| assert_relative_eq!(share, 1.0 / 72.0, epsilon = 1e-15));
    Ok(())
}

#[test]
fn a_cell_keeps_its_area_in_a_selection() -> Result<()> {
    let uneven = grid(vec![-60.0, 0.0, 10.0, 80.0], steps(0.0, 90.0, 4));
    let part = uneven.select(&Selection::new().lat(0.0..=10.0).lon(0.0))?;
    assert_eq!(shares(&part), [shares(&uneven)[4], shares(&uneven)[8]]);
    Ok(())
}

#[test]
fn polygons_are_spherical() -> Result<()> {
    let with_corners = |centre: f64, corners: [f64; 4]| {
        let bounds = Variable::new(
            ["cell", "nv"],
            Array::from_elem((1, 1), 0.0) + Array::from(corners.to_vec()),
        )?;
        Coordinate::from(Variable::new(["cell"], vec![centre])?).with_bounds(bounds)
    };
    let cell = DataArray::new("x", ["cell"], vec![1.0])?;
    let octant = cell
        .with_coord("lat", with_corners(30.0, [0.0, 0.0, 90.0, f64::NAN])?)?
        .with_coord("lon", with_corners(180.0, [135.0, -135.0, 0.0, f64::NAN])?)?;
    assert_eq!(Grid::of(&octant)?.kind(), GridKind::Unstructured);
    assert_relative_eq!(shares(&octant)[0], 0.125, epsilon = 1e-14);
    let stations = DataArray::new("x", ["n"], vec![1.0, 2.0])?
        .with_coord("lat", Variable::new(["n"], vec![1.0, 2.0])?)?
        .with_coord("lon", Variable::new(["n"], vec![1.0, 2.0])?)?;
    assert_eq!(
        cell_areas(&stations).unwrap_err().kind(),
        ErrorKind::NoWeights
    );

    // Shearing the rows of a 1° grid leaves each cell's area at cos(lat) square degrees.
    let sheared = curvilinear(4, 5)?;
    for (share, lat) in shares(&sheared).iter().zip(labels(&sheared, "lat")) {
        assert_relative_eq!(
            share * 4.0 * PI,
            lat.to_radians().cos() * (PI / 180.0).powi(2),
            max_relative = 2e-3
        );
    }
    Ok(())
}

#[test]
fn a_rotated_grid_weighs_by_its_own_coordinates_and_selects_by_true_ones() -> Result<()> {
    let pole = Variable::scalar(0)
        .with_attr("grid_mapping_name", "rotated_latitude_longitude")
        .with_attr("grid_north_pole_latitude", 39.25)
        .with_attr("grid_north_pole_longitude", -162.0);
    let plain = grid(vec![-23.375, 0.0, 21.835], vec![-28.375, 0.0, 18.155]);
    let rotated = plain
        .rename("lat", "rlat")?
        .rename("lon", "rlon")?
        .with_coord("pole", pole)?;
    assert_eq!(shares(&rotated), shares(&plain));
    // The centre and the south-west corner of the EURO-CORDEX domain.
    let centres = Grid::of(&rotated)?.centres()?;
    for (cell, lat, lon) in [(4, 50.75, 18.0), (0, 21.9878, -10.0639)] {
        assert_relative_eq!(centres.lat[cell], lat, epsilon = 1e-4);
        assert_relative_eq!(centres.lon[cell], lon, epsilon = 1e-4);
    }
    assert_eq!(
        rotated
            .select(&Selection::new().lat(50.0).lon(17.0))?
            .to_vec::<f64>()?,
        [1001.0]
    );
    Ok(())
}

#[test]
fn a_longitude_range_is_an_eastward_arc() -> Result<()> {
    let cyclic = grid(vec![0.0], steps(0.0, 60.0, 7));
    let kept = |text: &str| {
        Result::<_>::Ok(labels(
            &cyclic.select(&Selection::new().lon(Pick::longitudes(text)?))?,
            "lon",
        ))
    };
    assert_eq!(kept("-60..60")?, [0.0, 60.0, 300.0]);
    assert_eq!(kept("170E..100W")?, [180.0, 240.0]);
    assert_eq!(kept("-180..180")?, steps(0.0, 60.0, 6));
    assert_eq!(kept("200..")?, [240.0, 300.0]);
    assert_eq!(kept("-5")?, [0.0]);
    assert_eq!(kept("90,-30")?, [60.0, 300.0]);
    Ok(())
}

#[test]
fn latitudes_ignore_order_allow_for_rounding_and_refuse_far_points() -> Result<()> {
    let single = grid(vec![0.0; 4], vec![0.0]).with_axis("lat", vec![0.4_f32, 0.3, 0.2, 0.1])?;
    let kept = |pick: Pick| single.select(&Selection::new().lat(pick))?.to_vec::<f64>();
    assert_eq!(kept((0.3..=0.2).into())?, [1000.0, 2000.0]);
    assert_eq!(kept(0.25.into())?, [2000.0]);
    assert_eq!(kept(0.48.into())?, [0.0]);
    for off in [Pick::from(0.55), (1.0..).into()] {
        let error = kept(off).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::EmptySelection);
        assert!(error.to_string().ends_with("from 0.1 to 0.4"), "{error}");
    }
    Ok(())
}

#[test]
fn a_box_on_a_curvilinear_grid_masks_the_cells_outside_it() -> Result<()> {
    let boxed = curvilinear(4, 5)?.select(&Selection::new().lat(1.5..=2.0).lon(-1.0..=1.0))?;
    let kept: Vec<f64> = boxed
        .to_vec::<f64>()?
        .into_iter()
        .filter(|value| !value.is_nan())
        .collect();
    assert_eq!(
        (boxed.shape(), kept),
        (&[2, 3][..], vec![3.0, 101.0, 102.0])
    );
    assert_eq!(describe_selection(&boxed), "1.5°N–2°N, 1°W–1°E");
    let far = curvilinear(4, 5)?.select(&Selection::new().lat(40.0).lon(0.0));
    assert_eq!(far.unwrap_err().kind(), ErrorKind::EmptySelection);
    Ok(())
}

#[test]
fn levels_take_units_and_keep_their_thickness() -> Result<()> {
    let plev = Variable::new(["plev"], vec![100_000.0, 85_000.0, 50_000.0, 1000.0])?
        .with_attr("units", "Pa");
    let column =
        DataArray::new("t", ["plev"], vec![1.0, 2.0, 3.0, 4.0])?.with_coord("plev", plev)?;
    let at = |text: &str| column.select(&Selection::new().level(text.parse::<Pick>()?));
    assert_eq!(describe_selection(&at("840hPa")?), "850 hPa");
    assert_eq!(
        VerticalAxis::of(&at("850..10hPa")?)
            .unwrap()
            .thicknesses()?,
        [25_000.0, 42_000.0, 25_500.0]
    );
    assert_eq!(at("5km").unwrap_err().kind(), ErrorKind::Units);
    Ok(())
}

#[test]
fn areas_from_another_file_are_matched_by_position_on_the_globe() -> Result<()> {
    let field = grid(vec![-10.0, 10.0], vec![0.0, 270.0]);
    let flipped = grid(vec![10.0, -10.0], vec![-90.0, 0.0]).rename("lat", "latitude")?;
    let weighted = with_cell_areas(&field, &flipped.transpose(&["lon", "latitude"])?)?;
    assert_eq!(
        cell_areas(&weighted)?.to_vec::<f64>()?,
        [1001.0, 1000.0, 1.0, 0.0]
    );
    let other = with_cell_areas(&field, &grid(vec![-10.0, 20.0], vec![0.0, 270.0]));
    assert_eq!(other.unwrap_err().kind(), ErrorKind::Mismatch);
    Ok(())
}

#[test]
fn masks_and_other_dimensions_select() -> Result<()> {
    let land = grid(vec![0.0], vec![20.0, 200.0]).select(&Selection::new().mask(Surface::Land))?;
    assert_eq!(
        land.to_vec::<f64>()?
            .iter()
            .map(|value| value.is_nan())
            .collect::<Vec<_>>(),
        [false, true]
    );
    let runs = DataArray::new("x", ["member"], vec![1.0, 2.0, 3.0])?;
    assert_eq!(
        runs.select(&Selection::new().sel("member", "1.."))?
            .to_vec::<f64>()?,
        [2.0, 3.0]
    );
    let named = runs.with_axis("member", ["r1", "r2", "r3"].map(String::from).to_vec())?;
    assert_eq!(
        named
            .select(&Selection::new().sel("member", "r3,r1"))?
            .to_vec::<f64>()?,
        [3.0, 1.0]
    );
    Ok(())
}

#[test]
fn an_open_longitude_range_stops_at_the_edge_of_the_data() -> Result<()> {
    let kept = |field: &DataArray, text: &str| {
        field
            .select(&Selection::new().lon(Pick::longitudes(text)?))
            .map(|part| part.len())
    };
    let (region, globe) = (
        grid(vec![0.0], steps(225.0, 15.0, 7)),
        grid(vec![0.0], steps(0.0, 60.0, 6)),
    );
    for text in ["320..", "-30..", "..200"] {
        assert_eq!(
            kept(&region, text).unwrap_err().kind(),
            ErrorKind::EmptySelection,
            "{text}"
        );
    }
    assert_eq!(
        [
            kept(&region, "200..")?,
            kept(&region, "..-40")?,
            kept(&region, "-60..")?
        ],
        [7, 7, 2]
    );
    assert_eq!(
        [
            kept(&globe, "-60..")?,
            kept(&globe, "..360")?,
            kept(&globe, "0..")?
        ],
        [1, 6, 6]
    );
    Ok(())
}

#[test]
fn stale_bounds_and_blanked_coordinates_do_not_change_areas() -> Result<()> {
    let plain = grid(vec![60.0, 30.0, 0.0], vec![0.0, 90.0]);
    let stale = Variable::new(
        ["lat", "nv"],
        array![[-15.0, 15.0], [15.0, 45.0], [45.0, 75.0]],
    )?;
    let lat = plain.require_coord("lat")?.clone().with_bounds(stale)?;
    assert_eq!(
        shares(&plain.clone().with_coord("lat", lat)?),
        shares(&plain)
    );

    let whole = curvilinear(8, 8)?;
    let mut blanked = whole.clone();
    for name in ["lat", "lon"] {
        let mut values = whole.require_coord(name)?.to_array::<f64>()?;
        [[3, 3], [3, 4], [4, 3], [4, 4]]
            .into_iter()
            .for_each(|cell| values[cell] = -1.0);
        blanked = blanked.with_coord(name, Variable::new(["y", "x"], values)?)?;
    }
    for (cell, (found, expected)) in shares(&blanked).into_iter().zip(shares(&whole)).enumerate() {
        let blank = [27, 28, 35, 36].contains(&cell);
        assert!(
            if blank {
                found.is_nan()
            } else {
                (found / expected - 1.0).abs() < 0.01
            },
            "cell {cell}"
        );
    }
    Ok(())
}

fn degrees(lats: &[f64], lons: &[f64], value: impl Fn(f64, f64) -> f64) -> DataArray {
    let values =
        cd_array::ndarray::Array2::from_shape_fn((lats.len(), lons.len()), |(row, column)| {
            value(lats[row], lons[column])
        });
    let array = DataArray::new("v", ["lat", "lon"], values).unwrap();
    array
        .with_axis("lat", lats.to_vec())
        .unwrap()
        .with_axis("lon", lons.to_vec())
        .unwrap()
}

fn left(array: cd_array::Result<DataArray>) -> Vec<f64> {
    array
        .unwrap()
        .to_vec::<f64>()
        .unwrap()
        .into_iter()
        .filter(|value| !value.is_nan())
        .collect()
}

#[test]
fn polygons_keep_their_edges_and_lose_their_holes_on_any_meridian() {
    let lons: Vec<f64> = (0..36).map(|column| 10.0 * f64::from(column)).collect();
    let globe = degrees(&[20.0, 10.0, 0.0], &lons, |lat, lon| 100.0 * lat + lon);
    let text = r#"{"type": "FeatureCollection", "features": [
        {"properties": {"name": "Ring"}, "geometry": {"type": "Polygon", "coordinates":
            [[[-10, 0], [10, 0], [10, 20], [-10, 20], [-10, 0]], [[-5, 5], [5, 5], [5, 15], [-5, 15], [-5, 5]]]}},
        {"id": 7, "geometry": {"type": "MultiPolygon", "coordinates": [[[[165, -5], [-165, -5], [180, 15]]]]}},
        {"id": "band", "geometry": {"type": "Polygon", "coordinates": [[[-180, 5], [180, 5], [180, 15], [-180, 15]]]}},
        {"properties": {"name": "Post"}, "geometry": {"type": "Point", "coordinates": [0, 0]}}]}"#;
    let within = |feature| {
        cd_cf::GeoRegion::from_geojson(text, Some(feature))
            .and_then(|region| globe.select(&Selection::new().region(region)))
    };
    assert_eq!(within("ring").unwrap().shape(), [3, 3]);
    assert_eq!(
        left(within("ring")),
        [2000.0, 2010.0, 2350.0, 1010.0, 1350.0, 0.0, 10.0, 350.0]
    );
    assert_eq!(left(within("7")), [1180.0, 170.0, 180.0, 190.0]);
    assert_eq!(left(within("band")).len(), 36);
    assert!(within("Post").unwrap_err().to_string().contains("Ring, 7"));
    for broken in [
        "[",
        "{}",
        r#"{"type": "Polygon", "coordinates": [[[5e5, 4e6], [6e5, 4e6], [5e5, 5e6]]]}"#,
        r#"{"type": "Polygon", "coordinates": [[]]}"#,
    ] {
        assert_eq!(
            cd_cf::GeoRegion::from_geojson(broken, None)
                .unwrap_err()
                .kind(),
            ErrorKind::Format,
            "{broken}"
        );
    }
    assert_eq!(
        left(
            globe.select(
                &Selection::new()
                    .region("nino4".parse().unwrap())
                    .lon(0.0..=170.0)
            )
        ),
        [160.0, 170.0]
    );
}

#[test]
fn masks_may_be_flags_fractions_or_percentages_on_this_grid_or_another() {
    use cd_cf::Surface::{Land, Sea};
    let row = degrees(&[0.0, 10.0], &[0.0, 10.0, 350.0], |lat, lon| {
        if lat == 0.0 { lon } else { f64::NAN }
    });
    let mask = |values: [f64; 3]| {
        degrees(&[10.0, 0.0], &[-10.0, 0.0, 10.0], |_, lon| {
            values[(lon / 10.0 + 1.0) as usize]
        })
    };
    for values in [
        [2.0, 1.0, 0.0],
        [0.5, 1.0, 0.4],
        [100.0, 60.0, 1.0],
        [1.0, 1.0, f64::NAN],
    ] {
        assert_eq!(
            left(row.mask_with(&mask(values), None)),
            [0.0, 350.0],
            "{values:?}"
        );
        assert_eq!(
            left(row.mask_with(&mask(values), Some(Sea))),
            [10.0],
            "{values:?}"
        );
    }
    assert_eq!(
        left(row.mask_with(&mask([1.0, 1.0, 0.0]).with_name("sftof"), Some(Land))),
        [10.0]
    );
    // The coarser mask ends at 5°E, and nothing is known of what lies beyond.
    let coarse = degrees(&[-3.0, 17.0], &[-12.0, -1.0], |_, lon| {
        f64::from(lon < -5.0)
    });
    assert_eq!(
        (
            left(row.mask_with(&coarse, Some(Land))),
            left(row.mask_with(&coarse, Some(Sea)))
        ),
        (vec![350.0], vec![0.0])
    );
    assert!(row.mask_with(&mask([273.2, 280.0, 290.0]), None).is_err());
}

/// Whether `selection` is refused, or keeps at least one value.
fn refused_or_filled(selection: Selection) -> bool {
    let selected = grid(steps(-60.0, 60.0, 3), steps(0.0, 90.0, 4)).select(&selection);
    selected.ok().is_none_or(|kept| {
        kept.to_vec::<f64>()
            .unwrap()
            .iter()
            .any(|value| value.is_finite())
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_pick_is_refused_or_keeps_a_cell(text in r"(-|0|60|360|e30|1e308|\.|\.\.|,|S|W|°| |rad|inf){0,6}") {
        for pick in [Pick::latitudes(&text), Pick::longitudes(&text), text.parse()].into_iter().flatten() {
            prop_assert!(refused_or_filled(Selection::new().lat(pick.clone())));
            prop_assert!(refused_or_filled(Selection::new().lon(pick)));
        }
    }

    #[test]
    fn any_polygon_is_refused_or_keeps_a_cell(
        rings in prop::collection::vec(prop::collection::vec((-19..=19, -3..=3), 2..7), 0..3),
    ) {
        let in_degrees = |ring: &Vec<(i32, i32)>| ring.iter().map(|(x, y)| [30 * x, 30 * y]).collect();
        let rings: Vec<Vec<[i32; 2]>> = rings.iter().map(in_degrees).collect();
        let text = format!(r#"{{"type": "Polygon", "coordinates": {rings:?}}}"#);
        match GeoRegion::from_geojson(&text, None) {
            Ok(domain) => prop_assert!(refused_or_filled(Selection::new().region(domain))),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Format),
        }
    }
}
