//! Charts, their text and their files.

use cd_array::ndarray::Array2;
use cd_array::{DataArray, ErrorKind, Variable};
use cd_plot::{Figure, LineStyle};
use resvg::tiny_skia::Pixmap;

/// Values at the middle of months, counted from January 2000 in a 360-day calendar.
fn monthly(months: &[u32], values: &[f64]) -> DataArray {
    let days: Vec<f64> = months
        .iter()
        .map(|month| f64::from(30 * month + 15))
        .collect();
    let time = Variable::new(["time"], days).unwrap();
    let time = time
        .with_attr("units", "days since 2000-01-01")
        .with_attr("calendar", "360_day");
    let array = DataArray::new("air", ["time"], values.to_vec()).unwrap();
    array
        .with_coord("time", time)
        .unwrap()
        .with_attr("units", "K")
}

/// The number of pieces in each path of the first colour: the lines, then the dots.
fn pieces(figure: &Figure) -> Vec<usize> {
    let svg = figure.to_svg().unwrap();
    let paths = svg.lines().filter(|line| line.contains("#0072b2"));
    paths
        .map(|path| path.split(" d=").nth(1).unwrap().matches('m').count())
        .collect()
}

#[test]
fn gaps_break_the_line_and_lone_values_are_dots() {
    let values = [1.0, 2.0, f64::NAN, 3.0, f64::NAN, 2.0, 1.0];
    assert_eq!(
        pieces(&Figure::line(&monthly(&[0, 1, 2, 3, 4, 5, 6], &values)).unwrap()),
        [2, 1]
    );
}

#[test]
fn winters_are_apart_unless_the_line_is_a_fit() {
    let figure = Figure::line(&monthly(
        &[11, 12, 23, 24, 35, 36],
        &[1.0, 2.0, 3.0, 1.0, 2.0, 3.0],
    ))
    .unwrap();
    assert_eq!(pieces(&figure), [3]);
    assert_eq!(pieces(&figure.line_styles([LineStyle::Dashed])), [1]);
}

#[test]
fn a_second_dimension_gets_a_legend() {
    let level = Variable::new(["level"], vec![850.0, 500.0])
        .unwrap()
        .with_attr("units", "mb");
    let array = DataArray::new("u", ["x", "level"], Array2::<f64>::ones((20, 2))).unwrap();
    let svg = Figure::line(&array.with_coord("level", level).unwrap())
        .unwrap()
        .to_svg()
        .unwrap();
    assert!(svg.contains(">850 hPa<") && svg.contains(">500 hPa<"));

    let wide = DataArray::new("u", ["x", "y"], Array2::<f64>::ones((20, 20))).unwrap();
    assert_eq!(
        Figure::line(&wide).unwrap_err().kind(),
        ErrorKind::ExtraDimension
    );
}

#[test]
fn unlike_units_share_no_axis() {
    let kelvin = monthly(&[0, 1], &[280.0, 281.0]);
    let both = [kelvin.clone(), kelvin.with_attr("units", "degC")];
    assert_eq!(
        Figure::lines(&both).unwrap_err().kind(),
        ErrorKind::Mismatch
    );
    assert!(
        Figure::panels(&both)
            .unwrap()
            .to_svg()
            .unwrap()
            .contains(">°C<")
    );
    assert_eq!(
        Figure::panels(&[]).unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
}

#[test]
fn any_values_and_text_draw_inside_the_page() {
    let title = "</text><script>&\"\u{0}\u{ffff} W".repeat(40);
    for values in [
        [0.0, 0.0],
        [f64::NAN; 2],
        [f64::MAX, f64::NEG_INFINITY],
        [-1e300, 1e300],
        [5e-324, 0.0],
        [1.0, 1.0 + 1e-10],
    ] {
        let array = monthly(&[0, 1], &values).with_attr("units", title.as_str());
        let figure = Figure::panels(&[array.clone(), array])
            .unwrap()
            .title(&title)
            .subtitle(&title)
            .size(400, 300);
        assert!(!figure.to_svg().unwrap().contains("<script"));
        let image = Pixmap::decode_png(&figure.to_png().unwrap()).unwrap();
        assert_eq!((image.width(), image.height()), (400, 300));
        let border = (0..400)
            .flat_map(|x| [(x, 0), (x, 299)])
            .chain((0..300).flat_map(|y| [(0, y), (399, y)]));
        assert!(
            border
                .map(|(x, y)| image.pixel(x, y).unwrap())
                .all(|pixel| pixel.red() == 255)
        );
    }
}

#[test]
fn saving_replaces_a_file_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("air.SVG");
    std::fs::write(&path, "old").unwrap();
    let ordinary = path.metadata().unwrap().permissions();
    let figure = Figure::line(&monthly(&[0, 1], &[1.0, 2.0])).unwrap();

    assert!(figure.clone().size(1, 1).save(&path).is_err());
    assert!(figure.save(folder.path().join("air.pdf")).is_err());
    assert_eq!(
        figure
            .save(folder.path().join("absent/air.svg"))
            .unwrap_err()
            .kind(),
        ErrorKind::Io
    );
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");

    figure.save(&path).unwrap();
    assert_eq!(
        std::fs::read_to_string(&path).unwrap(),
        figure.to_svg().unwrap()
    );
    assert_eq!(path.metadata().unwrap().permissions(), ordinary);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn longitudes_over_the_meridian_run_on() {
    let array = DataArray::new("u", ["lon"], vec![3.0, 4.0, 1.0, 2.0]).unwrap();
    let array = array
        .with_axis("lon", vec![0.0, 10.0, 340.0, 350.0])
        .unwrap();
    let svg = Figure::line(&array).unwrap().to_svg().unwrap();
    assert!(svg.contains(">20°W<") && !svg.contains(">180°<"));
}
