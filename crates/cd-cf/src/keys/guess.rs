//! Writing down the axes that are known only by their names.

use cd_array::{DType, DataArray, Result};

use crate::axes::{EAST, NORTH};
use crate::{Axes, TimeUnits, hint};

/// The stems of names, and the axis of each. `Axes` knows fewer, since it decides results unasked.
const STEMS: [(&str, &[&str]); 6] = [
    (
        "latitude",
        &["lat", "latitude", "ylat", "gphi", "gphit", "gphiu", "gphiv"],
    ),
    (
        "longitude",
        &[
            "lon",
            "longitude",
            "xlon",
            "glam",
            "glamt",
            "glamu",
            "glamv",
        ],
    ),
    (
        "X",
        &["x", "i", "ni", "xi", "nlon", "rlon", "xh", "xq", "xt", "xu"],
    ),
    (
        "Y",
        &[
            "y", "j", "nj", "eta", "nlat", "rlat", "yh", "yq", "yt", "yu",
        ],
    ),
    (
        "Z",
        &[
            "z", "lev", "level", "lv", "plev", "depth", "depthu", "depthv", "depthw", "gdep",
            "height", "altitude", "pres", "pressure", "sigma", "isobaric", "isotherm", "bottom",
        ],
    ),
    (
        "T",
        &[
            "t", "time", "minute", "hour", "day", "week", "month", "year",
        ],
    ),
];

/// What the first word of a name suggests, such as `lat` in `lat_2`, `lat1` and `nav_lat`.
fn suggested(name: &str) -> Option<&'static str> {
    let lower = name.to_lowercase();
    let stem = lower
        .trim_start_matches("nav_")
        .split(|c: char| !c.is_alphabetic())
        .next()?;
    STEMS
        .iter()
        .find(|(_, stems)| stems.contains(&stem))
        .map(|(key, _)| *key)
}

pub(super) fn guess(array: &DataArray) -> Result<DataArray> {
    let axes = Axes::of(array);
    let found = [
        ("latitude", axes.latitude()),
        ("longitude", axes.longitude()),
        ("Y", axes.y()),
        ("X", axes.x()),
        ("Z", axes.vertical()),
        ("T", axes.time()),
    ];
    let declared = |array: &DataArray, axis: &str| {
        array
            .coords()
            .any(|(_, coord)| coord.attrs().text("axis") == Some(axis))
    };
    let mut plain: Vec<_> = array
        .coords()
        .filter(|(_, coord)| {
            coord.hints().get(hint::ROLE).is_none() && coord.dtype() != DType::Text
        })
        .collect();
    // CF allows one coordinate for each axis, so the surest come first.
    plain.sort_by_key(|(name, _)| !found.iter().any(|(_, own)| *own == Some(name)));
    plain
        .into_iter()
        .try_fold(array.clone(), |array, (name, coord)| {
            let attrs = coord.attrs();
            let known = found
                .iter()
                .find(|(_, own)| *own == Some(name))
                .map(|(key, _)| *key);
            // A standard name says what a coordinate is, whatever it is called.
            let key = known.or(suggested(name).filter(|_| attrs.text("standard_name").is_none()));
            let in_degrees = attrs
                .text("units")
                .is_none_or(|units| units.to_lowercase().starts_with("deg"));
            let (axis, mut wanted) = match key {
                Some("latitude") if in_degrees => (
                    "Y",
                    vec![
                        ("standard_name", NORTH.standard_name),
                        ("units", NORTH.units),
                    ],
                ),
                Some("longitude") if in_degrees => (
                    "X",
                    vec![("standard_name", EAST.standard_name), ("units", EAST.units)],
                ),
                Some("T") if attrs.text("units").is_some_and(TimeUnits::is_date) => {
                    ("T", vec![("standard_name", "time")])
                }
                Some(axis @ ("X" | "Y" | "Z" | "T")) => (axis, Vec::new()),
                _ => return Ok(array),
            };
            if coord.dims() == [name] && !declared(&array, axis) {
                wanted.push(("axis", axis));
            }
            let mut coord = coord.clone();
            for (attribute, value) in wanted
                .into_iter()
                .filter(|(attribute, _)| attrs.get(attribute).is_none())
            {
                log::info!("`{name}` gets {attribute} = {value}");
                coord.attrs_mut().set(attribute, value);
            }
            array.with_coord(name, coord)
        })
}
