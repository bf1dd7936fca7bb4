//! Reading polygons from GeoJSON (RFC 7946).

use cd_array::{Result, bail, error};
use serde_json::Value;

use super::domain::Ring;

/// An error lists no more features than this.
const LISTED: usize = 30;

pub(super) fn polygons(text: &str, wanted: Option<&str>) -> Result<Vec<Vec<Ring>>> {
    let root: Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|cause| error!(Format, "this is not GeoJSON: {cause}"))?;
    let features: Vec<&Value> = root["features"]
        .as_array()
        .map_or(vec![&root], |features| features.iter().collect());
    let mut polygons = Vec::new();
    for feature in features.iter().filter(|feature| {
        wanted.is_none_or(|wanted| {
            labels(feature).any(|label| label.to_lowercase() == wanted.to_lowercase())
        })
    }) {
        collect(feature.get("geometry").unwrap_or(feature), &mut polygons)?;
    }
    match wanted {
        _ if !polygons.is_empty() => Ok(polygons),
        None => bail!(Format, "the GeoJSON holds no Polygon or MultiPolygon"),
        Some(wanted) => {
            let named = |feature: &Value| {
                ["name", "NAME", "Name"]
                    .iter()
                    .find_map(|key| feature["properties"][key].as_str().map(str::to_owned))
            };
            let names: Vec<String> = features
                .iter()
                .filter_map(|feature| named(feature).or(labels(feature).next()))
                .collect();
            let more = if names.len() > LISTED { ", …" } else { "" };
            bail!(
                UnknownName,
                "no polygon is called `{wanted}`; there are: {}{more}",
                names[..names.len().min(LISTED)].join(", ")
            )
        }
    }
}

/// A feature's `id`, and those of its properties that are texts or numbers.
fn labels(feature: &Value) -> impl Iterator<Item = String> {
    let properties = feature["properties"]
        .as_object()
        .into_iter()
        .flat_map(|properties| properties.values());
    [&feature["id"]]
        .into_iter()
        .chain(properties)
        .filter_map(|value| {
            value
                .as_str()
                .map(str::to_owned)
                .or(value.as_number().map(ToString::to_string))
        })
}

fn list(value: &Value) -> Result<&Vec<Value>> {
    value.as_array().ok_or_else(|| {
        error!(
            Format,
            "a polygon's coordinates are not nested as GeoJSON's"
        )
    })
}

fn collect(geometry: &Value, polygons: &mut Vec<Vec<Ring>>) -> Result<()> {
    let each: &[Value] = match geometry["type"].as_str() {
        Some("Polygon") => std::slice::from_ref(&geometry["coordinates"]),
        Some("MultiPolygon") => list(&geometry["coordinates"])?,
        Some("GeometryCollection") => {
            return list(&geometry["geometries"])?
                .iter()
                .try_for_each(|part| collect(part, polygons));
        }
        _ => &[],
    };
    for polygon in each {
        let mut rings = list(polygon)?
            .iter()
            .map(ring)
            .collect::<Result<Vec<_>>>()?;
        let Some(west) = rings.first().map(|outline| {
            outline
                .iter()
                .map(|point| point[0])
                .fold(f64::INFINITY, f64::min)
        }) else {
            continue;
        };
        for hole in &mut rings[1..] {
            let shift = west + (hole[0][0] - west).rem_euclid(360.0) - hole[0][0];
            hole.iter_mut().for_each(|point| point[0] += shift);
        }
        polygons.push(rings);
    }
    Ok(())
}

/// A closed ring whose longitudes run on over the date line.
fn ring(positions: &Value) -> Result<Ring> {
    let position = |position: &Value| match (position[0].as_f64(), position[1].as_f64()) {
        (Some(lon @ -540.0..=540.0), Some(lat @ -90.001..=90.001)) => Ok([lon, lat]),
        _ => bail!(
            Format,
            "{position} is no longitude and latitude in degrees; reproject the polygons to WGS 84"
        ),
    };
    let mut ring = list(positions)?
        .iter()
        .map(position)
        .collect::<Result<Ring>>()?;
    if ring.len() < 3 {
        bail!(Format, "a polygon has a ring of {} points", ring.len());
    }
    ring.push(ring[0]);
    // An edge of a whole turn belongs to a band or a cap, and stays as it is.
    let written = ring.clone();
    for point in 1..ring.len() {
        let step = written[point][0] - written[point - 1][0];
        ring[point][0] = ring[point - 1][0]
            + if (step.abs() - 360.0).abs() < 1e-6 || step.abs() <= 180.0 {
                step
            } else {
                step - 360.0 * step.signum()
            };
    }
    let (first, last) = (ring[0], ring[ring.len() - 1]);
    match (last[0] - first[0]).abs() > 180.0 {
        // One long edge among short ones was meant as it was written.
        true => Ok(written),
        false => Ok(ring
            .iter()
            .zip(&written)
            .map(|(point, own)| {
                [
                    own[0] + 360.0 * ((point[0] - own[0]) / 360.0).round(),
                    own[1],
                ]
            })
            .collect()),
    }
}
