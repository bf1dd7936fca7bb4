//! Contours and arrows.

use cd_array::ndarray::Array2;
use cd_array::{DataArray, ErrorKind, Variable};
use cd_plot::{FieldStyle, Figure, PlotOptions, Projection};

use crate::count;
use crate::maps::{Picture, centres, global, signs};

/// The steps from tail to tip of the arrows on a map, with y upward.
fn shafts(figure: &Figure) -> Vec<[f64; 2]> {
    let svg = figure.to_svg().unwrap();
    let arrows = svg
        .lines()
        .find(|line| line.contains(r#"stroke-width="9.0""#))
        .unwrap();
    let shaft = |piece: &str| {
        let (_, step) = piece.split_at(piece.find(['h', 'v', 'l']).unwrap());
        let numbers: Vec<f64> = step[1..]
            .split(' ')
            .map(|number| number.parse().unwrap())
            .collect();
        match &step[..1] {
            "h" => [numbers[0], 0.0],
            "v" => [0.0, -numbers[0]],
            _ => [numbers[0], -numbers[1]],
        }
    };
    let pieces = arrows.split(" d=").nth(1).unwrap().split('m');
    pieces.skip(1).step_by(2).map(shaft).collect()
}

#[test]
fn filled_contours_enclose_the_true_area() {
    // A quarter of the globe is within 60° of a point.
    let array = global(10.0, |lat, lon| {
        lat.to_radians().cos() * lon.to_radians().cos() - 0.5
    });
    let picture = Picture::of(
        &signs(&array)
            .projection(Projection::Mollweide)
            .style(FieldStyle::Filled),
    );
    let share = picture.count('r') / (picture.count('r') + picture.count('b'));
    assert!((share - 0.25).abs() < 0.015, "{share}");
}

#[test]
fn a_gap_stays_grey_among_contours() {
    let holed = global(10.0, |_, lon| {
        if (200.0..230.0).contains(&lon) {
            f64::NAN
        } else {
            lon / 400.0
        }
    });
    let [cells, filled] = [FieldStyle::Cells, FieldStyle::Filled]
        .map(|style| Picture::of(&signs(&holed).style(style)).count('g'));
    assert!((filled / cells - 1.0).abs() < 0.03, "{filled} {cells}");
}

#[test]
fn lines_are_labelled_and_dashed_below_zero() {
    let height = global(5.0, |lat, _| lat).with_attr("units", "m");
    let figure = signs(&global(30.0, |_, lon| lon / 400.0))
        .contours(&height)
        .contour_levels([-40.0, 40.0]);
    assert!(count(&figure, "−40") > 0 && count(&figure, "40") > 0);
    assert_eq!(count(&figure, "field (m), contours every 80"), 1);
    assert_eq!(figure.to_svg().unwrap().matches("dasharray").count(), 1);

    let flat = Figure::map(&global(30.0, |_, _| 2.5))
        .unwrap()
        .style(FieldStyle::Lines);
    assert_eq!(count(&flat, "field: 2.5 everywhere"), 1);
}

#[test]
fn a_one_degree_map_of_contours_stays_under_two_megabytes() {
    for waves in [30.0, 1234.5] {
        let rough = global(1.0, |lat, lon| {
            (waves * lat.to_radians()).sin()
                * (waves * lon.to_radians() * (1.0 + lat / 500.0)).sin()
        });
        let figure = Figure::map(&rough)
            .unwrap()
            .style(FieldStyle::Filled)
            .stipple(&rough);
        let size = figure
            .projection(Projection::Robinson)
            .to_svg()
            .unwrap()
            .len();
        assert!(size < 2_000_000, "{waves}: {size}");
    }
}

#[test]
fn an_arrow_as_strong_as_the_key_is_as_long() {
    let wind = |speed: f64| global(5.0, move |_, _| speed).with_attr("units", "m/s");
    let figure = Figure::map(&wind(1.0))
        .unwrap()
        .projection(Projection::Mercator)
        .arrows(&wind(-6.0), &wind(8.0));
    assert_eq!(count(&figure, "10 m s⁻¹"), 1);
    let shafts = shafts(&figure);
    assert!(
        shafts.len() > 300
            && shafts
                .iter()
                .all(|[x, y]| (x + 132.0).hypot(y - 176.0) < 2.0)
    );

    let knots = wind(1.0).with_attr("units", "knot");
    assert_eq!(
        figure
            .arrows(&wind(1.0), &knots)
            .to_svg()
            .unwrap_err()
            .kind(),
        ErrorKind::Mismatch
    );
}

#[test]
fn winds_along_a_rotated_grid_are_turned() {
    // With the grid's pole at 0°N 90°E, its equator is the prime meridian and its x points south.
    let component = |name: &str, speed: f64| {
        let axis = |dim: &str, name: &str, from: f64| {
            Variable::new([dim], centres(from, from + 4.0, 1.0))
                .unwrap()
                .with_attr("standard_name", name)
        };
        let pole = Variable::scalar(0.0)
            .with_attr("grid_north_pole_latitude", 0.0)
            .with_attr("grid_north_pole_longitude", 90.0);
        let array =
            DataArray::new("wind", ["rlat", "rlon"], Array2::from_elem((4, 4), speed)).unwrap();
        let array = array
            .with_coord("rlat", axis("rlat", "grid_latitude", -2.0))
            .unwrap();
        let array = array
            .with_coord("rlon", axis("rlon", "grid_longitude", 88.0))
            .unwrap();
        array
            .with_coord("pole", pole)
            .unwrap()
            .with_attr("standard_name", name)
    };
    for ([x, y], want) in [
        (["x_wind", "y_wind"], [0.0, -220.0]),
        (["eastward_wind", "northward_wind"], [220.0, 0.0]),
    ] {
        let (u, v) = (component(x, 1.0), component(y, 0.0));
        let shafts = shafts(&Figure::map(&u).unwrap().arrows(&u, &v));
        assert_eq!(shafts.len(), 16);
        assert!(
            shafts
                .iter()
                .all(|[x, y]| (x - want[0]).hypot(y - want[1]) < 3.0),
            "{shafts:?}"
        );
    }
}

#[test]
fn arrows_in_a_section_rise_where_the_air_does() {
    let flow = |name: &str, units: &str, value: f64| {
        let mut values = Array2::from_elem((5, 7), value);
        values[(2, 3)] = f64::NAN;
        let levels = Variable::new(["plev"], vec![1000.0, 800.0, 600.0, 400.0, 200.0]).unwrap();
        let array = DataArray::new(name, ["plev", "lat"], values).unwrap();
        let array = array
            .with_coord("plev", levels.with_attr("units", "hPa"))
            .unwrap();
        let north_first = vec![60.0, 40.0, 20.0, 0.0, -20.0, -40.0, -60.0];
        array
            .with_axis("lat", north_first)
            .unwrap()
            .with_attr("units", units)
    };
    let north = flow("va", "m/s", 2.0);
    let with = |vertical: &DataArray| Figure::plot(&north).unwrap().arrows(&north, vertical);
    let sinking = flow("w", "m/s", 0.05).with_attr("long_name", "Downward velocity");
    for (vertical, rise) in [
        (flow("wap", "Pa/s", -0.05), 220.0),
        (flow("omega", "mb/day", 0.05), -220.0),
        (flow("w", "m/s", 0.05), 220.0),
        (sinking, -220.0),
    ] {
        let shafts = shafts(&with(&vertical));
        assert_eq!(shafts.len(), 34);
        let right = |[x, y]: &[f64; 2]| (x - 220.0).hypot(y - rise) < 2.0;
        assert!(shafts.iter().all(right), "{}: {shafts:?}", vertical.name());
    }
    let key = "2 m s⁻¹ across, 0.05 Pa s⁻¹ up or down";
    assert_eq!(count(&with(&flow("wap", "Pa/s", -0.05)), key), 1);

    let refusal = |figure: Figure| figure.to_svg().unwrap_err().to_string();
    let (east, up) = (flow("ua", "m/s", 1.0), flow("w", "m/s", 1.0));
    assert!(refusal(with(&east)).contains("does not run along `plev`"));
    assert!(refusal(with(&up).arrows(&east, &up)).contains("does not run along `lat`"));
    let sideways = Figure::plot_with(&north, &PlotOptions::new().x("plev").y("lat")).unwrap();
    assert!(refusal(sideways.arrows(&north, &up)).contains("levels up it"));
}
