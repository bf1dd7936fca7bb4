//! Converts Natural Earth's outlines, from the npm package `world-atlas` 2.0.2, for `cd-cf`.
//!
//! Each file holds the rings of land and then the borders. Either list is its length and its
//! lines; a line is its length and its points; a point is the step in longitude and in latitude
//! from the point before, in thousandths of a degree. Numbers are zigzag LEB128.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::{Value, from_value};

/// Longitude and latitude in thousandths of a degree.
type Point = [i64; 2];

const TURN: i64 = 360_000;
const SOUTH_POLE: i64 = -90_000;

/// The file for one scale, such as `110m`, from the unpacked package.
pub(crate) fn outlines(package: &Path, scale: &str) -> Result<Vec<u8>> {
    let land = Topology::read(&package.join(format!("land-{scale}.json")))?;
    let countries = Topology::read(&package.join(format!("countries-{scale}.json")))?;
    let mut bytes = Vec::new();
    encode_lines(&land.rings()?, &mut bytes);
    encode_lines(&countries.borders()?, &mut bytes);
    Ok(bytes)
}

/// A TopoJSON file: shapes made of shared arcs.
struct Topology {
    arcs: Vec<Vec<Point>>,
    objects: Value,
}

impl Topology {
    fn read(path: &Path) -> Result<Self> {
        let text = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        let mut json: Value = serde_json::from_slice(&text)?;
        let scale: [f64; 2] = from_value(json["transform"]["scale"].take())?;
        let origin: [f64; 2] = from_value(json["transform"]["translate"].take())?;
        let mut arcs: Vec<Vec<Point>> = from_value(json["arcs"].take())?;
        for arc in &mut arcs {
            let mut sum = [0, 0];
            for point in arc {
                sum = [sum[0] + point[0], sum[1] + point[1]];
                *point =
                    [0, 1].map(|i| ((sum[i] as f64 * scale[i] + origin[i]) * 1e3).round() as i64);
            }
        }
        Ok(Self {
            arcs,
            objects: json["objects"].take(),
        })
    }

    /// The rings of each shape of an object, as arc numbers.
    fn shapes(&self, object: &str) -> Result<Vec<Vec<Vec<i64>>>> {
        let shapes = self.objects[object]["geometries"]
            .as_array()
            .context("no geometries")?;
        let rings = |shape: &Value| match shape["type"].as_str() {
            Some("Polygon") => from_value(shape["arcs"].clone()),
            _ => from_value::<Vec<Vec<_>>>(shape["arcs"].clone()).map(|polygons| polygons.concat()),
        };
        Ok(shapes.iter().map(rings).collect::<Result<_, _>>()?)
    }

    /// An arc; the complement of its number stands for its reverse.
    fn arc(&self, number: i64) -> Result<Vec<Point>> {
        let mut arc = self
            .arcs
            .get(number.max(!number) as usize)
            .context("no such arc")?
            .clone();
        if number < 0 {
            arc.reverse();
        }
        Ok(arc)
    }

    fn rings(&self) -> Result<Vec<Vec<Point>>> {
        let mut rings = Vec::new();
        for numbers in self.shapes("land")?.concat() {
            let arcs: Vec<_> = numbers
                .iter()
                .map(|&number| self.arc(number))
                .collect::<Result<_>>()?;
            let mut ring = unwrapped(arcs.concat());
            // The source rings the pole at 89.999°S, which would leave a hole in Antarctica.
            if ring.iter().all(|point| point[1] < SOUTH_POLE + 10) {
                continue;
            }
            let (first, last) = (ring[0], ring[ring.len() - 1]);
            if first != last {
                ring.extend([[last[0], SOUTH_POLE], [first[0], SOUTH_POLE], first]);
            }
            rings.push(ring);
        }
        Ok(rings)
    }

    /// The arcs that two countries share.
    fn borders(&self) -> Result<Vec<Vec<Point>>> {
        let mut owners = BTreeMap::<i64, Vec<usize>>::new();
        for (country, rings) in self.shapes("countries")?.iter().enumerate() {
            for number in rings.concat() {
                owners.entry(number.max(!number)).or_default().push(country);
            }
        }
        let shared = owners
            .iter()
            .filter(|(_, owners)| owners.first() != owners.last());
        shared
            .map(|(&number, _)| self.arc(number).map(unwrapped))
            .collect()
    }
}

/// The line without repeated points or jumps at the antimeridian, mostly within ±180°.
fn unwrapped(mut line: Vec<Point>) -> Vec<Point> {
    for i in 1..line.len() {
        line[i][0] -= (line[i][0] - line[i - 1][0] + TURN / 2).div_euclid(TURN) * TURN;
    }
    line.dedup();
    let mean = line.iter().map(|point| point[0]).sum::<i64>() / line.len().max(1) as i64;
    for point in &mut line {
        point[0] -= (mean + TURN / 2).div_euclid(TURN) * TURN;
    }
    line
}

fn encode_lines(lines: &[Vec<Point>], bytes: &mut Vec<u8>) {
    encode(lines.len() as i64, bytes);
    for line in lines {
        encode(line.len() as i64, bytes);
        let mut previous = [0, 0];
        for &point in line {
            encode(point[0] - previous[0], bytes);
            encode(point[1] - previous[1], bytes);
            previous = point;
        }
    }
}

fn encode(number: i64, bytes: &mut Vec<u8>) {
    let mut zigzag = (number << 1) ^ (number >> 63);
    while zigzag >= 0x80 {
        bytes.push(zigzag as u8 | 0x80);
        zigzag >>= 7;
    }
    bytes.push(zigzag as u8);
}
