//! Land, coasts and borders of the present-day Earth.
//!
//! The data are Natural Earth 4.1.0 (public domain), as packaged by `world-atlas`. Lakes count as
//! land, apart from the Caspian Sea; the large Antarctic ice shelves count as sea.
//! `cargo xtask geography` writes the embedded files and documents their format.

use std::sync::LazyLock;

/// Stored positions are whole multiples of a thousandth of a degree.
const STEPS_PER_DEGREE: f64 = 1000.0;
/// The number of strips of longitude by which [`is_land`] finds nearby coasts.
const STRIPS: usize = 3600;

/// A position in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    /// Degrees north.
    pub lat: f64,
    /// Degrees east.
    pub lon: f64,
}

/// The outlines of the world at one level of detail.
///
/// Longitudes run on without a jump along each outline, so some pass ±180.
///
/// ```
/// use cd_cf::internal::Outlines;
///
/// let points = |world: &Outlines| world.land().flatten().count();
/// assert!(points(Outlines::fine()) > 10 * points(Outlines::coarse()));
/// ```
#[derive(Debug)]
pub struct Outlines {
    land: Vec<Vec<Position>>,
    borders: Vec<Vec<Position>>,
}

impl Outlines {
    /// At 1:110 million, for maps of the globe.
    pub fn coarse() -> &'static Self {
        static WORLD: LazyLock<Outlines> =
            LazyLock::new(|| Outlines::decode(include_bytes!("../data/outlines-110m.bin")));
        &WORLD
    }

    /// At 1:50 million, for regional maps.
    pub fn fine() -> &'static Self {
        static WORLD: LazyLock<Outlines> =
            LazyLock::new(|| Outlines::decode(include_bytes!("../data/outlines-50m.bin")));
        &WORLD
    }

    /// Closed rings in the plane of longitude and latitude. Land is inside an odd number of them.
    pub fn land(&self) -> impl Iterator<Item = &[Position]> {
        self.land.iter().map(Vec::as_slice)
    }

    /// The rings of [`land`](Self::land) without their cuts along the antimeridian and the pole.
    pub fn coasts(&self) -> impl Iterator<Item = &[Position]> {
        let is_cut = |a: &Position, b: &Position| {
            (a.lon.abs() == 180.0 && a.lon == b.lon) || a.lat == -90.0 || b.lat == -90.0
        };
        self.land()
            .flat_map(move |ring| ring.chunk_by(move |a, b| !is_cut(a, b)))
            .filter(|line| line.len() > 1)
    }

    /// The land borders between countries, as Natural Earth draws them.
    pub fn borders(&self) -> impl Iterator<Item = &[Position]> {
        self.borders.iter().map(Vec::as_slice)
    }

    fn decode(bytes: &[u8]) -> Self {
        let mut numbers = bytes.split_inclusive(|byte| byte & 0x80 == 0).map(|group| {
            let zigzag = group
                .iter()
                .rfold(0, |high, byte| high << 7 | i64::from(byte & 0x7f));
            (zigzag >> 1) ^ -(zigzag & 1)
        });
        let mut next = || numbers.next().unwrap_or(0);
        let [land, borders] =
            [(); 2].map(|()| (0..next()).map(|_| decode_line(&mut next)).collect());
        Self { land, borders }
    }
}

fn decode_line(next: &mut impl FnMut() -> i64) -> Vec<Position> {
    let (mut lon, mut lat) = (0, 0);
    (0..next())
        .map(|_| {
            lon += next();
            lat += next();
            Position {
                lat: lat as f64 / STEPS_PER_DEGREE,
                lon: lon as f64 / STEPS_PER_DEGREE,
            }
        })
        .collect()
}

/// Whether a point is on land, by Natural Earth's coasts at 1:50 million.
///
/// Both angles are in degrees, and any longitude convention will do. Lakes are land, apart from
/// the Caspian Sea; the large Antarctic ice shelves are sea. A point that is not on the globe,
/// such as NaN, is not land.
///
/// ```
/// assert!(cd_cf::is_land(48.9, 2.3)); // Paris
/// assert!(!cd_cf::is_land(0.0, 220.0)); // the equatorial Pacific
/// ```
pub fn is_land(lat: f64, lon: f64) -> bool {
    static COASTS: LazyLock<Vec<Vec<[Position; 2]>>> = LazyLock::new(coasts_by_strip);
    if !(-90.0..=90.0).contains(&lat) || !lon.is_finite() {
        return false;
    }
    // The remainder of a tiny negative number rounds up to 360.
    let lon = lon.rem_euclid(360.0) % 360.0;
    // The North Pole is at sea, so the way there from land crosses an odd number of coasts.
    let crossings = COASTS[strip(lon)].iter().filter(|[west, east]| {
        (west.lon..east.lon).contains(&lon)
            && west.lat + (east.lat - west.lat) * (lon - west.lon) / (east.lon - west.lon) > lat
    });
    crossings.count() % 2 == 1
}

fn strip(lon: f64) -> usize {
    ((lon / 360.0 * STRIPS as f64) as usize).min(STRIPS - 1)
}

/// Each stretch of coast, west end first, in every strip of 0 to 360 degrees that it touches.
fn coasts_by_strip() -> Vec<Vec<[Position; 2]>> {
    let mut strips = vec![Vec::new(); STRIPS];
    for pair in Outlines::fine().coasts().flat_map(|coast| coast.windows(2)) {
        for turn in [0.0, 360.0] {
            let mut ends = [pair[0], pair[1]].map(|end| Position {
                lon: end.lon + turn,
                ..end
            });
            ends.sort_by(|a, b| a.lon.total_cmp(&b.lon));
            if ends[1].lon > 0.0 && ends[0].lon < 360.0 {
                for edges in &mut strips[strip(ends[0].lon)..=strip(ends[1].lon)] {
                    edges.push(ends);
                }
            }
        }
    }
    strips
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_places_in_every_longitude_convention() {
        for (place, lat, lon, land) in [
            ("Sahara", 23.0, 0.0, true),
            ("Gulf of Guinea", 0.0, 0.0, false),
            ("Greenland", 72.0, -40.0, true),
            ("Caspian Sea", 42.0, 50.5, false),
            ("Lake Victoria", -1.0, 33.0, true),
            ("Hawaii", 19.6, -155.5, true),
            ("Chukotka", 67.0, 180.0, true),
            ("Chukotka, east", 67.0, -179.0, true),
            ("Wrangel Island", 71.2, 180.0, true),
            ("Bering Sea", 60.0, 180.0, false),
            ("date line", 0.0, 180.0, false),
            ("Ross Sea", -75.0, 180.0, false),
            ("Antarctic plateau", -87.0, 180.0, true),
            ("Vostok", -78.5, 106.8, true),
        ] {
            for turn in [-360.0, 0.0, 360.0] {
                assert_eq!(is_land(lat, lon + turn), land, "{place}");
            }
        }
        assert!(is_land(23.0, -1e-20));
        assert!(!is_land(f64::NAN, 0.0) && !is_land(-91.0, 0.0) && !is_land(0.0, f64::INFINITY));
    }

    #[test]
    fn no_meridian_miscounts_its_coasts() {
        for step in 0..360_000 {
            let lon = f64::from(step) / STEPS_PER_DEGREE;
            assert!(is_land(-90.0, lon) && !is_land(90.0, lon), "{lon}");
        }
    }

    #[test]
    fn land_covers_29_percent_of_the_globe() {
        // Equal steps in the sine of latitude are equal areas.
        let lats = (0..400).map(|row| ((f64::from(row) + 0.5) / 200.0 - 1.0).asin().to_degrees());
        let land: usize = lats
            .map(|lat| {
                (0..720)
                    .filter(|&i| is_land(lat, f64::from(i) / 2.0))
                    .count()
            })
            .sum();
        assert!(
            (land as f64 / (400.0 * 720.0) - 0.29).abs() < 0.005,
            "{land}"
        );
    }
}
