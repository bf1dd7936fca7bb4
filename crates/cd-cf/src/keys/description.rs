//! Which names answer to which keys.

use std::collections::BTreeMap;
use std::fmt;

use cd_array::{Coordinate, DataArray, Variable};

use super::associated::{bounds_name, grid_mappings, measures};
use crate::axes::{EAST, NORTH};
use crate::{Axes, StandardNames};

/// The kinds of key in a [`Description`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum KeyKind {
    /// `X`, `Y`, `Z` and `T`.
    Axis,
    /// `longitude`, `latitude`, `vertical` and `time`.
    Coordinate,
    /// `area`, `volume` and any other in `cell_measures`.
    CellMeasure,
    /// The values of `standard_name`.
    StandardName,
    /// The values of `cf_role`.
    Role,
    /// The values of `grid_mapping_name`.
    GridMapping,
    /// The names of the coordinates that have bounds. They lead to the names of those bounds.
    Bounds,
}

impl KeyKind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Axis,
        Self::Coordinate,
        Self::CellMeasure,
        Self::StandardName,
        Self::Role,
        Self::GridMapping,
        Self::Bounds,
    ];
}

impl fmt::Display for KeyKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Axis => "axes",
            Self::Coordinate => "coordinates",
            Self::CellMeasure => "cell measures",
            Self::StandardName => "standard names",
            Self::Role => "roles",
            Self::GridMapping => "grid mappings",
            Self::Bounds => "bounds",
        })
    }
}

/// What the variables and coordinates of an array or a dataset mean. It displays as a table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Description(BTreeMap<KeyKind, BTreeMap<String, Vec<String>>>);

impl Description {
    pub(super) fn of(arrays: &[&DataArray]) -> Self {
        let mut description = Self::default();
        for array in arrays {
            description.add_axes(array);
            description.add_attributes(array.name(), array);
            for (name, coord) in array.coords() {
                description.add_attributes(name, coord);
                description.add(KeyKind::Bounds, name, bounds_name(name, coord).as_deref());
            }
            let held = |name: &str| {
                array.coord(name).is_some() || arrays.iter().any(|other| other.name() == name)
            };
            for (measure, name) in measures(array).into_iter().filter(|(_, name)| held(name)) {
                description.add(KeyKind::CellMeasure, measure, Some(name));
            }
            for name in grid_mappings(array) {
                let kind = array
                    .coord(name)
                    .and_then(|coord| coord.attrs().text("grid_mapping_name"));
                kind.into_iter()
                    .for_each(|kind| description.add(KeyKind::GridMapping, kind, Some(name)));
            }
        }
        description
    }

    fn add(&mut self, kind: KeyKind, key: &str, name: Option<&str>) {
        let Some(name) = name else { return };
        let names = self
            .0
            .entry(kind)
            .or_default()
            .entry(key.to_owned())
            .or_default();
        if let Err(place) = names.binary_search_by(|own| own.as_str().cmp(name)) {
            names.insert(place, name.to_owned());
        }
    }

    fn add_attributes(&mut self, name: &str, variable: &Variable) {
        for (kind, attribute) in [
            (KeyKind::StandardName, "standard_name"),
            (KeyKind::Role, "cf_role"),
        ] {
            if let Some(key) = variable.attrs().text(attribute) {
                self.add(kind, key, Some(name));
            }
        }
    }

    /// The axes that an analysis would use, and any others that are declared as such.
    fn add_axes(&mut self, array: &DataArray) {
        let axes = Axes::of(array);
        let is_line = |name: &&str| {
            array
                .coord(name)
                .is_some_and(|coord| coord.dims().len() < 2)
        };
        // The positions of stations or of a track share a dimension, which is neither axis.
        let dims =
            |name: Option<&str>| Some(array.coord(name?)?.dims()).filter(|dims| !dims.is_empty());
        let apart =
            dims(axes.latitude()).is_none() || dims(axes.latitude()) != dims(axes.longitude());
        let [x, y] = [(axes.x(), axes.longitude()), (axes.y(), axes.latitude())]
            .map(|(own, true_one)| own.or(true_one.filter(is_line).filter(|_| apart)));
        for (axis, along, coordinate, chosen) in [
            ("X", x, "longitude", axes.longitude()),
            ("Y", y, "latitude", axes.latitude()),
            ("Z", axes.vertical(), "vertical", axes.vertical()),
            ("T", axes.time(), "time", axes.time()),
        ] {
            self.add(KeyKind::Axis, axis, along);
            self.add(KeyKind::Coordinate, coordinate, chosen);
            for (name, coord) in array.coords() {
                let marked = coord
                    .attrs()
                    .text("axis")
                    .is_some_and(|own| own.eq_ignore_ascii_case(axis));
                self.add(KeyKind::Axis, axis, marked.then_some(name));
                self.add(
                    KeyKind::Coordinate,
                    coordinate,
                    declares(name, coord, coordinate).then_some(name),
                );
            }
        }
    }

    /// The keys of one kind in alphabetical order, each with the names that answer to it.
    pub fn entries(&self, kind: KeyKind) -> impl Iterator<Item = (&str, &[String])> {
        let entries = self.0.get(&kind).into_iter().flatten();
        entries.map(|(key, names)| (key.as_str(), names.as_slice()))
    }

    /// Every key that finds something.
    pub fn keys(&self) -> Vec<&str> {
        let mut keys: Vec<&str> = self.findable().map(|(key, _)| key).collect();
        keys.sort_unstable();
        keys.dedup();
        keys
    }

    /// The names that answer to `key`. A standard name also answers to its aliases.
    pub fn names(&self, key: &str) -> Vec<&str> {
        let key = match key {
            "lon" => "longitude",
            "lat" => "latitude",
            "level" | "lev" => "vertical",
            other => other,
        };
        let matching = |same: &dyn Fn(&str) -> bool| {
            let found = self
                .findable()
                .filter(|(own, _)| same(own))
                .flat_map(|(_, names)| names);
            let mut names: Vec<&str> = found.map(String::as_str).collect();
            names.sort_unstable();
            names.dedup();
            names
        };
        match matching(&|own| own == key) {
            none if none.is_empty() && key.contains('_') => {
                matching(&|own| StandardNames::embedded().are_same(own, key))
            }
            names => names,
        }
    }

    fn findable(&self) -> impl Iterator<Item = (&str, &[String])> {
        let kinds = KeyKind::ALL.iter().filter(|&&kind| kind != KeyKind::Bounds);
        kinds.flat_map(|&kind| self.entries(kind))
    }
}

/// Whether the attributes of `coord` say outright that it is this kind of coordinate.
fn declares(name: &str, coord: &Coordinate, coordinate: &str) -> bool {
    let text = |attribute| coord.attrs().text(attribute);
    match coordinate {
        "longitude" => EAST.score(name, coord) >= 3,
        "latitude" => NORTH.score(name, coord) >= 3,
        "vertical" => text("positive").is_some() || text("axis") == Some("Z"),
        _ => text("standard_name") == Some("time") || text("axis") == Some("T"),
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for &kind in self.0.keys() {
            for (place, (key, names)) in self.entries(kind).enumerate() {
                let heading = if place == 0 {
                    kind.to_string()
                } else {
                    String::new()
                };
                writeln!(f, "{heading:<15} {key}: {}", names.join(", "))?;
            }
        }
        Ok(())
    }
}
