//! The kind of figure that an array gets, its axes, and layouts.

use cd_array::ndarray::ArrayD;
use cd_array::{DataArray, ErrorKind, Variable};
use cd_plot::{FieldStyle, Figure, PlotOptions};

use crate::maps::{Picture, centres, global};
use crate::{count, placed_texts};

fn axis(dim: &str) -> Variable {
    let numbers = |values: Vec<f64>, units: &str| {
        Variable::new([dim], values)
            .unwrap()
            .with_attr("units", units)
    };
    match dim {
        "time" => numbers(centres(0.0, 1080.0, 30.0), "days since 2000-01-01")
            .with_attr("calendar", "360_day"),
        "lat" => numbers(centres(-90.0, 90.0, 10.0), "degrees_north"),
        "lon" => numbers(centres(0.0, 360.0, 20.0), "degrees_east"),
        "plev" => numbers(vec![1e5, 8.5e4, 5e4, 2e4, 1e4, 1e3], "Pa"),
        "depth" => {
            numbers(vec![5.0, 50.0, 200.0, 500.0, 1000.0], "m").with_attr("positive", "down")
        }
        "frequency" => numbers((0..=1000).map(|i| f64::from(i) / 100.0).collect(), "1/day"),
        _ => Variable::new([dim], ["DJF", "JJA"].map(String::from).to_vec()).unwrap(),
    }
}

/// `value` takes the position along each dimension.
fn array(dims: &[&str], value: impl Fn(&[usize]) -> f64) -> DataArray {
    let shape: Vec<usize> = dims.iter().map(|dim| axis(dim).len()).collect();
    let values = ArrayD::from_shape_fn(shape, |at| {
        value(&(0..dims.len()).map(|i| at[i]).collect::<Vec<_>>())
    });
    let array = DataArray::new("x", dims.iter().copied(), values)
        .unwrap()
        .with_attr("units", "W/m2");
    dims.iter().fold(array, |array, dim| {
        array.with_coord(*dim, axis(dim)).unwrap()
    })
}

fn ramp(dims: &[&str]) -> DataArray {
    array(dims, |at| at.iter().sum::<usize>() as f64)
}

fn plot(dims: &[&str]) -> Figure {
    Figure::plot(&ramp(dims)).unwrap()
}

/// How far down its panel a text stands.
fn y(figure: &Figure, text: &str) -> f64 {
    let found = placed_texts(figure)
        .into_iter()
        .find(|(own, _)| own == text);
    found.unwrap_or_else(|| panic!("no {text}")).1
}

/// The data of the first path with this paint.
fn path(figure: &Figure, paint: &str) -> String {
    let svg = figure.to_svg().unwrap();
    let line = svg.lines().find(|line| line.contains(paint)).unwrap();
    line.split(" d=\"")
        .nth(1)
        .unwrap()
        .trim_end_matches("\"/>")
        .to_owned()
}

#[test]
fn the_ground_is_at_the_bottom_and_the_sea_surface_at_the_top() {
    for dims in [
        &["plev"][..],
        &["plev", "lat"],
        &["lat", "plev"],
        &["time", "plev"],
    ] {
        let figure = plot(dims);
        let [top, middle, bottom] = ["10", "100", "1000"].map(|label| {
            let labels = placed_texts(&figure)
                .into_iter()
                .filter(|(own, _)| own == label);
            labels.map(|(_, y)| y).find(|y| *y > 0.0).unwrap()
        });
        assert!(
            top < middle && (middle - top.midpoint(bottom)).abs() < 0.2,
            "{dims:?}"
        );
    }
    let ocean = plot(&["depth"]);
    assert!(y(&ocean, "200") < y(&ocean, "800"));
}

#[test]
fn time_runs_down_against_longitude_and_across_against_latitude() {
    let hovmoller = plot(&["lon", "time"]);
    assert!(y(&hovmoller, "Jan 2001") < y(&hovmoller, "Jan 2002"));
    let seasons = plot(&["time", "lat"]);
    assert_eq!(y(&seasons, "Jan 2001"), y(&seasons, "Jan 2002"));
    assert!(y(&seasons, "60°N") < y(&seasons, "60°S"));

    let turned = Figure::plot_with(
        &ramp(&["time", "lat"]),
        &PlotOptions::new().x("latitude").y("T"),
    )
    .unwrap();
    assert_eq!(y(&turned, "60°N"), y(&turned, "60°S"));
}

#[test]
fn a_section_has_its_values_where_they_belong() {
    let corner = array(&["lat", "plev"], |at| {
        if at[0] >= 9 && at[1] < 3 { 1.0 } else { -1.0 }
    });
    for style in [FieldStyle::Cells, FieldStyle::Filled] {
        let figure = Figure::plot(&corner)
            .unwrap()
            .style(style)
            .levels([-2.0, 0.0, 2.0]);
        let picture = Picture::of(&figure);
        let letters = [(0.55, 0.85), (0.45, 0.85), (0.55, 0.65)].map(|(x, y)| picture.at(x, y));
        assert_eq!(letters, ['r', 'b', 'b'], "{style:?}");
    }
}

#[test]
fn names_give_bars_or_lines_or_panels() {
    let bars = Figure::plot(&array(&["season"], |at| [1.0, 3.0][at[0]])).unwrap();
    let heights: Vec<f64> = (path(&bars, "#0072b2").split('v').skip(1))
        .map(|rest| rest.split('h').next().unwrap().parse().unwrap())
        .collect();
    assert!((heights[1] / heights[0] - 3.0).abs() < 0.01, "{heights:?}");

    assert_eq!(count(&plot(&["season", "time"]), "JJA"), 1);
    let maps = plot(&["lat", "season", "lon"]);
    assert_eq!(
        ["(a) DJF", "(b) JJA", "W m⁻²"].map(|text| count(&maps, text)),
        [1; 3]
    );
    assert_eq!(count(&plot(&["plev", "lat", "lon"]), "(c) 500 hPa"), 1);
}

#[test]
fn what_cannot_be_drawn_is_explained() {
    let error = Figure::plot(&ramp(&["time", "lat", "lon"])).unwrap_err();
    assert!(error.kind() == ErrorKind::ExtraDimension && error.to_string().ends_with("`time`"));
    let error = Figure::plot(&ramp(&["season", "plev", "lat", "lon"])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::ExtraDimension);
    let twice = Figure::plot_with(
        &ramp(&["lat", "lon"]),
        &PlotOptions::new().x("lat").y("lat"),
    );
    assert_eq!(twice.unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert!(plot(&["time"]).log_x(true).to_svg().is_err());
    assert!(
        Figure::plot(&array(&["lat"], |_| -1.0))
            .unwrap()
            .log_y(true)
            .to_svg()
            .is_err()
    );
    assert!(Figure::layout([]).is_err() && plot(&["lat"]).columns(0).to_svg().is_err());
}

#[test]
fn a_spectrum_drops_its_zero_frequency() {
    let power = array(&["frequency"], |at| {
        (at[0] as f64 / 100.0).powi(-2).min(1e9)
    });
    let figure = Figure::plot(&power).unwrap().log_x(true).log_y(true);
    let [high, middle, low] = ["10000", "1000", "100"].map(|label| y(&figure, label));
    assert!((middle - high.midpoint(low)).abs() < 0.2 && low - high > 80.0);
    assert_eq!(count(&figure, "0.01"), 2);
}

#[test]
fn a_band_widens_the_axis_and_breaks_at_gaps() {
    let limit = |value: f64| {
        array(
            &["time"],
            move |at| if at[0] == 9 { f64::NAN } else { value },
        )
    };
    let figure = Figure::plot(&limit(0.0))
        .unwrap()
        .band(&limit(-40.0), &limit(40.0), "95%");
    assert_eq!(
        ["−40", "40", "95%"].map(|text| count(&figure, text)),
        [1; 3]
    );

    let svg = figure.to_svg().unwrap();
    assert!(
        svg.lines()
            .any(|line| line.contains("fill-opacity") && line.matches('z').count() == 2)
    );

    let kelvin = limit(1.0).with_attr("units", "K");
    assert_eq!(
        figure
            .band(&kelvin, &kelvin, "")
            .to_svg()
            .unwrap_err()
            .kind(),
        ErrorKind::Mismatch
    );
}

#[test]
fn only_like_fields_share_a_colour_bar() {
    let map = |units: &str, size: f64| {
        Figure::map(&global(30.0, |lat, _| size * lat).with_attr("units", units)).unwrap()
    };
    let alike = Figure::layout([map("K", 1.0), map("kelvin", 10.0), plot(&["time"])]).unwrap();
    assert_eq!(
        ["field (K)", "−600", "−60", "(c) x"].map(|text| count(&alike, text)),
        [1, 1, 0, 1]
    );
    assert_eq!(
        ["K", "−600", "−60"].map(|text| count(&alike.clone().separate_scales(true), text)),
        [2, 1, 1]
    );
    let unlike = Figure::layout([map("K", 1.0), map("m", 10.0)]).unwrap();
    assert_eq!(
        ["field", "K", "m", "−60"].map(|text| count(&unlike, text)),
        [1; 4]
    );
}

#[test]
fn any_values_draw_in_any_kind() {
    let odd = [
        [0.0, 0.0],
        [f64::NAN; 2],
        [f64::NAN, 1.0],
        [f64::MAX, f64::NEG_INFINITY],
        [-1e300, 1e300],
        [5e-324, 0.0],
        [1.0, 1.0 + 1e-10],
    ];
    for values in odd {
        for dims in [
            &["plev"][..],
            &["season"],
            &["plev", "lat"],
            &["lat", "lon"],
        ] {
            let array = array(dims, |at| values[at[0] % 2]);
            let figure = Figure::plot(&array)
                .unwrap()
                .size(200, 150)
                .style(FieldStyle::Filled)
                .contour_levels(3);
            let svg = figure.to_svg().unwrap();
            assert!(
                !svg.contains("NaN") && !svg.contains("\"inf"),
                "{values:?} {dims:?}"
            );
            assert!(svg.contains("Every value is missing") || !values[1].is_nan());
        }
    }
}
