//! Maps, checked by the colours of their pixels.

use cd_array::ndarray::Array2;
use cd_array::{Coordinate, DataArray, ErrorKind, Variable};
use cd_plot::{FieldStyle, Figure, Projection};
use resvg::tiny_skia::Pixmap;

const PROJECTIONS: [Projection; 7] = [
    Projection::PlateCarree,
    Projection::Robinson,
    Projection::Mollweide,
    Projection::Mercator,
    Projection::Orthographic,
    Projection::NorthPolar,
    Projection::SouthPolar,
];

fn field(lats: Vec<f64>, lons: Vec<f64>, value: impl Fn(f64, f64) -> f64) -> DataArray {
    let values = Array2::from_shape_fn((lats.len(), lons.len()), |(j, i)| value(lats[j], lons[i]));
    let array = DataArray::new("field", ["lat", "lon"], values).unwrap();
    array
        .with_axis("lat", lats)
        .unwrap()
        .with_axis("lon", lons)
        .unwrap()
}

pub(crate) fn centres(from: f64, to: f64, step: f64) -> Vec<f64> {
    (0..((to - from) / step) as usize)
        .map(|i| from + (i as f64 + 0.5) * step)
        .collect()
}

pub(crate) fn global(step: f64, value: impl Fn(f64, f64) -> f64) -> DataArray {
    field(centres(-90.0, 90.0, step), centres(0.0, 360.0, step), value)
}

/// Negative values blue, positive ones red.
pub(crate) fn signs(array: &DataArray) -> Figure {
    Figure::map(array)
        .unwrap()
        .centred(true)
        .levels([-2.0, 0.0, 2.0])
        .size(900, 600)
}

/// The map as letters: `r`ed, `b`lue, `g`rey for missing, `w`hite, and `.` for ink.
pub(crate) struct Picture(Vec<Vec<char>>);

impl Picture {
    /// The rows that hold the map are the first unbroken block of coloured ones.
    pub(crate) fn of(figure: &Figure) -> Self {
        let image = Pixmap::decode_png(&figure.to_png().unwrap()).unwrap();
        let letter = |pixel: &[u8]| match [pixel[0], pixel[1], pixel[2]] {
            [170, 170, 170] => 'g',
            [255, 255, 255] => 'w',
            [red, _, blue] if red.saturating_sub(blue) > 30 => 'r',
            [red, _, blue] if blue.saturating_sub(red) > 30 => 'b',
            _ => '.',
        };
        let rows = image
            .data()
            .chunks(4 * image.width() as usize)
            .map(|row| row.chunks(4).map(letter).collect());
        let coloured = |row: &Vec<char>| row.contains(&'r') || row.contains(&'b');
        let rows: Vec<Vec<char>> = rows
            .skip_while(|row| !coloured(row))
            .take_while(coloured)
            .collect();
        Self(rows)
    }

    pub(crate) fn count(&self, letter: char) -> f64 {
        self.0.iter().flatten().filter(|c| **c == letter).count() as f64
    }

    /// The letter at shares of the way across and down the coloured area.
    pub(crate) fn at(&self, across: f64, down: f64) -> char {
        let row = &self.0[(down * self.0.len() as f64) as usize];
        let coloured = |c: &char| "rb".contains(*c);
        let (first, last) = (
            row.iter().position(coloured).unwrap(),
            row.iter().rposition(coloured).unwrap(),
        );
        row[first + (across * (last - first) as f64) as usize]
    }
}

#[test]
fn cells_land_where_they_belong() {
    let pacific = |lat: f64, lon: f64| {
        if lat > 0.0 && (180.0..240.0).contains(&lon) {
            1.0
        } else {
            -1.0
        }
    };
    // Coarse cells become shapes, and many curved ones an image.
    for (step, projection) in [(10.0, Projection::PlateCarree), (1.0, Projection::Robinson)] {
        let array = global(step, pacific);
        for array in [array.transpose(&["lon", "lat"]).unwrap(), array] {
            let picture = Picture::of(&signs(&array).projection(projection));
            assert_eq!(
                [(0.08, 0.45), (0.08, 0.55), (0.92, 0.45)].map(|(x, y)| picture.at(x, y)),
                ['r', 'b', 'b']
            );
        }
    }
    let picture = Picture::of(&signs(&global(10.0, pacific)).central_longitude(180.0));
    assert_eq!([picture.at(0.58, 0.45), picture.at(0.45, 0.45)], ['r', 'b']);
}

#[test]
fn no_projection_leaves_a_seam() {
    let array = global(5.0, |lat, lon| (lat * 7.0 + lon).sin());
    let filled = [
        Projection::Robinson,
        Projection::Orthographic,
        Projection::SouthPolar,
    ]
    .map(|own| (own, FieldStyle::Filled));
    for (projection, style) in PROJECTIONS
        .map(|own| (own, FieldStyle::Cells))
        .into_iter()
        .chain(filled)
    {
        for row in Picture::of(&signs(&array).projection(projection).style(style)).0 {
            let hole = row
                .windows(3)
                .any(|three| three[1] == 'w' && "rb".contains(three[0]) && "rb".contains(three[2]));
            assert!(!hole, "{projection} {style:?}");
        }
    }
}

#[test]
fn a_box_over_the_meridian_is_one_piece() {
    let lons = [centres(0.0, 30.0, 2.5), centres(350.0, 360.0, 2.5)].concat();
    let figure = signs(&field(centres(-50.0, -40.0, 2.5), lons, |_, lon| {
        if lon > 180.0 { -1.0 } else { 1.0 }
    }));
    let picture = Picture::of(&figure);
    assert_eq!([picture.at(0.2, 0.4), picture.at(0.3, 0.4)], ['b', 'r']);
    assert!((picture.count('r') / picture.count('b') - 3.0).abs() < 0.05);
    assert!(figure.to_svg().unwrap().contains(">10°W<"));
}

#[test]
fn land_only_keeps_the_share_of_land() {
    let figure = signs(&global(5.0, |lat, _| lat.signum())).projection(Projection::Mollweide);
    let (all, land) = (Picture::of(&figure), Picture::of(&figure.land_only(true)));
    // Land is 39% of the northern hemisphere, less what the ink of its coasts covers.
    assert!((0.33..0.40).contains(&(land.count('r') / all.count('r'))));
}

#[test]
fn gaps_are_grey_and_explained() {
    let figure = signs(&global(10.0, |_, lon| {
        if (200.0..230.0).contains(&lon) {
            f64::NAN
        } else {
            0.0
        }
    }));
    let picture = Picture::of(&figure);
    assert_eq!([picture.at(0.1, 0.7), picture.at(0.2, 0.7)], ['g', 'r']);
    assert!(figure.to_svg().unwrap().contains("No data"));

    let svg = |value: f64| {
        Figure::map(&global(30.0, |_, _| value))
            .unwrap()
            .to_svg()
            .unwrap()
    };
    assert!(svg(f64::NAN).contains("Every value is missing"));
    assert!(svg(273.15).contains("273.15 everywhere"));
}

#[test]
fn dots_fall_on_flagged_cells_only() {
    for step in [1.0, 2.5, 30.0] {
        let array = global(step, |lat, _| lat.signum());
        let flags = global(step, |lat, _| if lat > 0.0 { 1.0 } else { f64::NAN })
            .transpose(&["lon", "lat"])
            .unwrap();
        let (plain, dotted) = (
            Picture::of(&signs(&array)),
            Picture::of(&signs(&array).stipple(&flags)),
        );
        let kept = |letter| dotted.count(letter) / plain.count(letter);
        assert!(
            (0.8..0.97).contains(&kept('r')) && kept('b') > 0.99,
            "{step}: {} {}",
            kept('r'),
            kept('b')
        );
    }
    let elsewhere = field(
        centres(-90.0, 90.0, 30.0),
        centres(-180.0, 180.0, 30.0),
        |_, _| 1.0,
    );
    let error = signs(&global(30.0, |_, _| 1.0))
        .stipple(&elsewhere)
        .to_svg()
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Mismatch);
}

#[test]
fn a_noisy_one_degree_map_stays_under_two_megabytes() {
    let noise = global(1.0, |lat, lon| (lat * 1234.5 + lon * lon * 78.9).sin());
    for projection in PROJECTIONS {
        let svg = Figure::map(&noise)
            .unwrap()
            .stipple(&noise)
            .projection(projection)
            .to_svg()
            .unwrap();
        assert!(svg.len() < 2_000_000, "{projection}: {}", svg.len());
    }
}

#[test]
fn impossible_requests_are_errors() {
    let figure = || {
        signs(&field(
            centres(10.0, 40.0, 5.0),
            centres(0.0, 40.0, 5.0),
            |lat, _| lat,
        ))
    };
    for figure in [
        figure().size(0, 0),
        figure().size(u32::MAX, u32::MAX),
        figure().size(10_000, 200),
        figure().levels(0),
        figure().levels([1.0, 1.0]),
        figure().levels(4).range(1.0..=f64::NAN),
        figure().range(0.0..=1.0),
        figure().central_longitude(f64::NAN),
    ] {
        assert_eq!(
            figure.to_png().unwrap_err().kind(),
            ErrorKind::InvalidArgument
        );
    }
    let error = figure()
        .projection(Projection::SouthPolar)
        .to_svg()
        .unwrap_err();
    assert!(error.to_string().contains("10.0 to 40.0"), "{error}");
}

#[test]
fn a_mesh_may_cross_the_date_line_and_hold_the_pole() {
    // A triangle round the pole, padded to four corners, and a cell on the date line.
    let coordinate = |centres: Vec<f64>, corners: [[f64; 4]; 2]| {
        let bounds = Variable::new(["cell", "corner"], Array2::from(corners.to_vec())).unwrap();
        Coordinate::from(Variable::new(["cell"], centres).unwrap())
            .with_bounds(bounds)
            .unwrap()
    };
    let lat = coordinate(
        vec![90.0, 45.0],
        [[60.0, 60.0, 60.0, f64::NAN], [30.0, 30.0, 60.0, 60.0]],
    );
    let lon = coordinate(
        vec![0.0, 180.0],
        [
            [0.0, 120.0, -120.0, f64::NAN],
            [135.0, -135.0, -135.0, 135.0],
        ],
    );
    let mesh = DataArray::new("mesh", ["cell"], vec![1.0, -1.0]).unwrap();
    let picture = Picture::of(&signs(
        &mesh
            .with_coord("lat", lat)
            .unwrap()
            .with_coord("lon", lon)
            .unwrap(),
    ));
    assert_eq!(
        [(0.4, 0.25), (0.05, 0.75), (0.4, 0.7), (0.95, 0.75)].map(|(x, y)| picture.at(x, y)),
        ['r', 'b', 'w', 'b']
    );
}

#[test]
fn a_cap_is_drawn_around_its_pole_unless_told_otherwise() {
    for (south, north, east, projection) in [
        (60.0, 90.0, 360.0, Projection::NorthPolar),
        (-90.0, -50.0, 360.0, Projection::SouthPolar),
        (0.0, 90.0, 360.0, Projection::PlateCarree),
        (50.0, 70.0, 360.0, Projection::PlateCarree),
        (60.0, 90.0, 90.0, Projection::PlateCarree),
    ] {
        let array = field(
            centres(south, north, 10.0),
            centres(0.0, east, 30.0),
            |lat, _| lat,
        );
        let svg = |figure: Figure| figure.to_svg().unwrap();
        let map = || Figure::map(&array).unwrap();
        assert!(
            svg(map()) == svg(map().projection(projection)),
            "{south}..{north}"
        );
    }
}
