//! Finding which coordinate is latitude, longitude, level and time.

use cd_array::{Coordinate, DType, DataArray, Variable};
use cd_units::Unit;

use crate::{TimeUnits, hint};

/// The names of the coordinates that place an array in space and time.
///
/// They are found by CF attributes (`standard_name`, `units`, `axis`, `positive`), then by name
/// in any letter case, among dimension, auxiliary and scalar coordinates.
///
/// ```
/// use cd_array::{DataArray, Variable};
///
/// let row = Variable::new(["row"], vec![0.0, 5.0])?.with_attr("units", "degrees_north");
/// let array = DataArray::new("x", ["row"], vec![1.0, 2.0])?.with_coord("row", row)?;
/// assert_eq!(cd_cf::Axes::of(&array).latitude(), Some("row"));
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[doc(alias = "get_coord_name")]
pub struct Axes {
    latitude: Option<String>,
    longitude: Option<String>,
    y: Option<String>,
    x: Option<String>,
    vertical: Option<String>,
    time: Option<String>,
}

impl Axes {
    /// Finds the axes of `array`.
    pub fn of(array: &DataArray) -> Self {
        let best = |score: &dyn Fn(&str, &Coordinate) -> u8| {
            let plain = array.coords().filter(|(_, coord)| {
                coord.hints().get(hint::ROLE).is_none() && coord.dtype() != DType::Text
            });
            let scored = plain.map(|(name, coord)| {
                (
                    (score(name, coord), coord.dims().len(), array.has_dim(name)),
                    name,
                )
            });
            let found = scored.filter(|(rank, _)| rank.0 > 0);
            found
                .reduce(|a, b| if b.0 > a.0 { b } else { a })
                .map(|(_, name)| name.to_owned())
        };
        let projected = array.coords().any(|(_, coord)| {
            coord
                .attrs()
                .text("grid_mapping_name")
                .is_some_and(|name| name != "latitude_longitude")
        });
        let geographic = |direction: &Direction| {
            best(&|name, coord| match direction.score(name, coord) {
                1 if projected => 0,
                score => score,
            })
        };
        let (latitude, longitude) = (geographic(&NORTH), geographic(&EAST));
        let own = |direction: &Direction, geographic: &Option<String>| {
            best(&|name, coord| {
                u8::from(geographic.as_deref() != Some(name)) * direction.own_score(name, coord)
            })
        };
        let (y, x) = (own(&NORTH, &latitude), own(&EAST, &longitude));
        let time = best(&|name, coord| time_score(name, coord));
        // A station's altitude and a track's depth vary along other axes, and are no levels.
        let others = [&latitude, &longitude, &y, &x, &time];
        let others = others
            .iter()
            .filter_map(|name| array.coord(name.as_deref()?));
        let taken: Vec<&String> = others.flat_map(|coord| coord.dims()).collect();
        let vertical = best(&|name, coord| match coord.dims() {
            [] => u8::from(vertical_score(name, coord) > 0),
            [dim] if !taken.contains(&dim) => 2 * vertical_score(name, coord),
            _ => 0,
        });
        Self {
            latitude,
            longitude,
            y,
            x,
            vertical,
            time,
        }
    }

    /// True latitude.
    pub fn latitude(&self) -> Option<&str> {
        self.latitude.as_deref()
    }

    /// True longitude.
    pub fn longitude(&self) -> Option<&str> {
        self.longitude.as_deref()
    }

    /// The grid's own northward coordinate, on rotated and projected grids.
    pub fn y(&self) -> Option<&str> {
        self.y.as_deref()
    }

    /// The grid's own eastward coordinate, on rotated and projected grids.
    pub fn x(&self) -> Option<&str> {
        self.x.as_deref()
    }

    /// Pressure, height, depth or model level.
    pub fn vertical(&self) -> Option<&str> {
        self.vertical.as_deref()
    }

    /// Time, or a record axis without dates such as `month`.
    pub fn time(&self) -> Option<&str> {
        self.time.as_deref()
    }
}

/// The coordinate of [`Axes::time`], which may be a scalar or hold no dates.
pub fn time_coord(array: &DataArray) -> Option<&Coordinate> {
    array.coord(Axes::of(array).time()?)
}

/// The dimension along which [`time_coord`] runs.
pub fn time_dim(array: &DataArray) -> Option<&str> {
    time_coord(array)?.dims().first().map(String::as_str)
}

pub(crate) struct Direction {
    pub(crate) standard_name: &'static str,
    pub(crate) units: &'static str,
    axis: &'static str,
    /// What follows `degrees` in the units.
    suffixes: [&'static str; 2],
    names: &'static [&'static str],
    own_standard_names: [&'static str; 2],
    own_names: [&'static str; 2],
}

pub(crate) const NORTH: Direction = Direction {
    standard_name: "latitude",
    units: "degrees_north",
    axis: "Y",
    suffixes: ["north", "n"],
    names: &[
        "lat",
        "latitude",
        "lats",
        "latitudes",
        "nav_lat",
        "xlat",
        "ylat",
        "geolat",
        "tlat",
        "latcell",
    ],
    own_standard_names: ["grid_latitude", "projection_y_coordinate"],
    own_names: ["rlat", "grid_latitude"],
};

pub(crate) const EAST: Direction = Direction {
    standard_name: "longitude",
    units: "degrees_east",
    axis: "X",
    suffixes: ["east", "e"],
    names: &[
        "lon",
        "longitude",
        "lons",
        "longitudes",
        "long",
        "nav_lon",
        "xlon",
        "xlong",
        "geolon",
        "tlong",
        "tlon",
        "loncell",
    ],
    own_standard_names: ["grid_longitude", "projection_x_coordinate"],
    own_names: ["rlon", "grid_longitude"],
};

fn is_among(text: Option<&str>, choices: &[&str]) -> bool {
    text.is_some_and(|text| {
        choices
            .iter()
            .any(|choice| text.eq_ignore_ascii_case(choice))
    })
}

fn unit_is(variable: &Variable, test: fn(&Unit) -> bool) -> bool {
    variable
        .attrs()
        .text("units")
        .and_then(|text| Unit::parse(text).ok())
        .is_some_and(|u| test(&u))
}

impl Direction {
    /// How sure it is that a variable is the true latitude or longitude; 0 if it is not.
    pub(crate) fn score(&self, name: &str, variable: &Variable) -> u8 {
        let attrs = variable.attrs();
        let units = attrs
            .text("units")
            .map(|text| text.to_lowercase().replace(['_', ' '], ""));
        let suffix = units.as_deref().and_then(|units| {
            ["degrees", "degree", "deg"]
                .iter()
                .find_map(|word| units.strip_prefix(word))
        });
        if is_among(attrs.text("standard_name"), &[self.standard_name]) {
            4
        } else if self.own_score(name, variable) > 1 {
            0
        } else if is_among(suffix, &self.suffixes) {
            3
        } else if is_among(Some(name), self.names) && !unit_is(variable, Unit::is_length) {
            2
        } else {
            u8::from(
                is_among(attrs.text("axis"), &[self.axis]) && (units.is_none() || suffix.is_some()),
            )
        }
    }

    fn own_score(&self, name: &str, variable: &Variable) -> u8 {
        let attrs = variable.attrs();
        if variable.dims().len() > 1 {
            0
        } else if is_among(attrs.text("standard_name"), &self.own_standard_names) {
            3
        } else if is_among(Some(name), &self.own_names) {
            2
        } else {
            u8::from(
                is_among(attrs.text("axis"), &[self.axis]) || is_among(Some(name), &[self.axis]),
            )
        }
    }
}

/// How sure it is that a variable is time; 3 or more if it holds dates.
pub(crate) fn time_score(name: &str, variable: &Variable) -> u8 {
    let attrs = variable.attrs();
    let standard = is_among(attrs.text("standard_name"), &["time"]);
    let marked = is_among(attrs.text("axis"), &["T"]);
    let named = is_among(
        Some(name),
        &["time", "t", "times", "valid_time", "date", "month", "year"],
    );
    // Dates along a dimension beat any scalar, such as the start of a run.
    let along = 3 * u8::from(variable.len() > 1);
    match attrs.text("units").is_some_and(TimeUnits::is_date) {
        _ if variable.dims().len() > 1 => 0,
        true if standard => 5 + along,
        true if marked || named => 4 + along,
        true => 3 + along,
        false if standard || marked => 2,
        false => u8::from(named),
    }
}

pub(crate) fn vertical_score(name: &str, variable: &Variable) -> u8 {
    const STANDARD_NAMES: &[&str] = &[
        "air_pressure",
        "height",
        "depth",
        "altitude",
        "geopotential_height",
        "model_level_number",
        "sea_water_pressure",
        "air_potential_temperature",
    ];
    const NAMES: &[&str] = &[
        "lev",
        "level",
        "levels",
        "ilev",
        "plev",
        "plevel",
        "levelist",
        "pressure",
        "pres",
        "pressure_level",
        "model_level",
        "isobaric",
        "z",
        "zlev",
        "height",
        "altitude",
        "alt",
        "depth",
        "deptht",
        "olevel",
        "sigma",
    ];
    let attrs = variable.attrs();
    let standard = attrs.text("standard_name");
    let parametric = standard.is_some_and(|name| {
        name.ends_with("_coordinate")
            && (name.starts_with("atmosphere_") || name.starts_with("ocean_"))
    });
    if is_among(attrs.text("axis"), &["Z"]) {
        3
    } else if is_among(attrs.text("positive"), &["up", "down"])
        || is_among(standard, STANDARD_NAMES)
        || parametric
        || (!variable.dims().is_empty() && unit_is(variable, Unit::is_pressure))
    {
        2
    } else {
        u8::from(is_among(Some(name), NAMES))
    }
}
