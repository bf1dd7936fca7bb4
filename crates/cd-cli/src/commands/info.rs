//! `climdiag info`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::array::Coordinate;
use climate_diagnostics::cf::{self, Axes, Grid, KeyKind, TimeAxis};
use climate_diagnostics::chunking::Layout;
use climate_diagnostics::io::expand_inputs;
use climate_diagnostics::prelude::*;
use serde_json::{Map, Value, json};

use super::units_of;
use crate::options::Files;
use crate::summary::{Summary, span};

/// Coordinates with no more labels than this are listed whole.
const LISTED: usize = 20;

#[derive(Args)]
pub(crate) struct Info {
    #[command(flatten)]
    files: Files,
}

impl Info {
    pub(super) fn run(&self) -> Result<Summary> {
        let (dataset, files) = (self.files.open()?, expand_inputs(&self.files.inputs)?);
        let mut summary = Summary::new(self.files.name());
        summary.fact(
            "files",
            files
                .iter()
                .map(|file| file.display().to_string())
                .collect::<Vec<_>>(),
        );
        if files.len() > 1 {
            summary.row("files", files.len().to_string());
        }
        if let Some(title) = dataset.attrs().text("title") {
            summary.both("title", title);
        }
        let mut variables = Map::new();
        let mut previous = Vec::new();
        for array in dataset.variables() {
            let (rows, facts) = axes(array)?;
            summary
                .row("", "")
                .row(array.name(), heading(array))
                .row("  storage", storage(array));
            if rows == previous && !rows.is_empty() {
                summary.row("  axes", "as above");
            } else {
                rows.iter()
                    .for_each(|(label, text)| _ = summary.row(format!("  {label}"), text));
            }
            previous = rows;
            let attrs = array.attrs();
            let variable = json!({
                "long_name": attrs.text("long_name"), "standard_name": attrs.text("standard_name"),
                "units": attrs.text("units"), "dims": array.dims(), "shape": array.shape(),
                "dtype": array.dtype().to_string(), "chunks": Layout::of(array).chunk_shape(),
                "grid": Grid::of(array).ok().map(|grid| grid.kind().to_string()), "axes": facts,
            });
            variables.insert(array.name().to_owned(), variable);
        }
        summary.fact("variables", variables);
        describe(&dataset, &mut summary);
        Ok(summary)
    }
}

/// The CF keys that work in place of names.
fn describe(dataset: &Dataset, summary: &mut Summary) {
    let (description, mut facts) = (dataset.cf().describe(), Map::new());
    summary.row("", "").row("CF keys", "");
    for &kind in KeyKind::ALL {
        let entries = || description.entries(kind);
        let each: Vec<String> = entries()
            .map(|(key, names)| format!("{key}: {}", names.join(" ")))
            .collect();
        // Standard names are too long to share a line.
        let lines = if kind == KeyKind::StandardName {
            1
        } else {
            each.len().max(1)
        };
        for (place, line) in each.chunks(lines).enumerate() {
            summary.row(
                if place == 0 {
                    format!("  {kind}")
                } else {
                    String::new()
                },
                line.join(", "),
            );
        }
        let names: Map<String, Value> = entries()
            .map(|(key, names)| (key.to_owned(), names.into()))
            .collect();
        facts.insert(kind.to_string().replace(' ', "_"), names.into());
    }
    summary.fact("cf", facts);
}

fn heading(array: &DataArray) -> String {
    let attrs = array.attrs();
    let units = Some(units_of(array)).filter(|units| !units.is_empty());
    let units = units.map_or("no units".to_owned(), |units| format!("in {units}"));
    let parts = [
        attrs.text("long_name"),
        attrs.text("standard_name"),
        Some(&units),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn storage(array: &DataArray) -> String {
    let layout = Layout::of(array);
    let stored = array
        .hints()
        .text(cf::hint::STORED_TYPE)
        .unwrap_or_default();
    let chunks = layout
        .chunk_shape()
        .map_or("not chunked".to_owned(), |shape| {
            format!(
                "chunks of {}",
                shape
                    .iter()
                    .map(usize::to_string)
                    .collect::<Vec<_>>()
                    .join(" × ")
            )
        });
    let size = layout.bytes();
    format!("{} {stored}, {chunks}, {size} in memory", array.sizes())
}

type Rows = Vec<(String, String)>;

/// One row and one fact for each axis of `array`, and for each other labelled dimension.
fn axes(array: &DataArray) -> Result<(Rows, Map<String, Value>)> {
    let axes = Axes::of(array);
    let roles = [
        ("time", axes.time()),
        ("level", axes.vertical()),
        ("latitude", axes.latitude()),
        ("longitude", axes.longitude()),
        ("y", axes.y()),
        ("x", axes.x()),
    ];
    let found: Vec<(&str, &str)> = roles
        .iter()
        .filter_map(|&(role, name)| Some((role, name?)))
        .collect();
    let placed = |dim: &str| {
        found
            .iter()
            .any(|(_, name)| array.coord(name).is_some_and(|c| c.has_dim(dim)))
    };
    let others = array
        .dims()
        .iter()
        .filter(|dim| !placed(dim))
        .map(|dim| (dim.as_str(), dim.as_str()));
    let (mut rows, mut facts) = (Rows::new(), Map::new());
    for (role, name) in found.iter().copied().chain(others) {
        if let Some(coord) = array.coord(name) {
            let (text, fact) = extent(name, coord)?;
            rows.push((role.to_owned(), format!("{name}: {text}")));
            facts.insert(role.to_owned(), fact);
        }
    }
    rows.extend(
        Grid::of(array)
            .ok()
            .map(|grid| ("grid".to_owned(), grid.kind().to_string())),
    );
    Ok((rows, facts))
}

fn extent(name: &str, coord: &Coordinate) -> Result<(String, Value)> {
    let time = TimeAxis::from_coordinate(name, coord).ok();
    if let Some((axis, dates)) = time.as_ref().and_then(|axis| Some((axis, axis.extent()?))) {
        let (first, last, calendar) = (dates.start(), dates.end(), axis.calendar());
        let steps = match axis.len() {
            1 => first.to_string(),
            count => format!("{count} steps, {}, {first} to {last}", axis.cadence()),
        };
        let fact = json!({
            "name": name, "size": axis.len(), "start": format!("{first:#}"), "end": format!("{last:#}"),
            "calendar": calendar.to_string(), "cadence": axis.cadence().to_string(),
        });
        return Ok((format!("{steps}, {calendar} calendar"), fact));
    }
    let (units, numbers) = (coord.attrs().text("units"), coord.to_vec::<f64>().ok());
    let ends = numbers.as_deref().map(span);
    let tidy = |value: f64| (value as f32).to_string();
    let labels = match (ends, numbers) {
        (Some([low, high]), _) if coord.len() > LISTED => {
            format!("{} values, {} to {}", coord.len(), tidy(low), tidy(high))
        }
        (_, Some(numbers)) => numbers.into_iter().map(tidy).collect::<Vec<_>>().join(", "),
        _ => {
            let more = (coord.len() > LISTED).then(|| format!("… ({} in all)", coord.len()));
            coord
                .to_values()?
                .texts()
                .take(LISTED)
                .chain(more)
                .collect::<Vec<_>>()
                .join(", ")
        }
    };
    let [low, high] = ends.unwrap_or([f64::NAN; 2]);
    let fact =
        json!({ "name": name, "size": coord.len(), "min": low, "max": high, "units": units });
    Ok((format!("{labels} {}", units.unwrap_or_default()), fact))
}
