//! Summaries for people. Printing never reads unread values.

use std::fmt::{self, Display, Formatter};

use indexmap::IndexMap;

use crate::{Attributes, Coordinate, DataArray, Dataset, Region, Values, Variable};

/// How many values a summary shows at each end.
const SHOWN: usize = 3;
/// How many characters of an attribute a summary shows.
const ATTRIBUTE_WIDTH: usize = 72;

fn preview(values: &Values) -> String {
    if values.len() <= 2 * SHOWN {
        return values.texts().collect::<Vec<_>>().join(" ");
    }
    let corner: Region = values
        .shape()
        .iter()
        .map(|&len| len.saturating_sub(SHOWN)..len)
        .collect();
    let last: Vec<String> = values
        .take(&corner)
        .map(|v| v.texts().collect())
        .unwrap_or_default();
    let first: Vec<String> = values.texts().take(SHOWN).collect();
    format!(
        "{} … {}",
        first.join(" "),
        last[last.len().saturating_sub(SHOWN)..].join(" ")
    )
}

impl Display for Variable {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.sizes(), self.dtype())?;
        if let Some(units) = self.attrs().text("units") {
            write!(f, " [{units}]")?;
        }
        match self.as_values() {
            Some(values) => write!(f, " {}", preview(values)),
            None => f.write_str(" unread"),
        }
    }
}

fn section(f: &mut Formatter<'_>, title: &str, rows: Vec<(&str, String)>) -> fmt::Result {
    let Some(width) = rows.iter().map(|(name, _)| name.chars().count()).max() else {
        return Ok(());
    };
    write!(f, "\n{title}:")?;
    rows.iter()
        .try_for_each(|(name, text)| write!(f, "\n  {name:width$}  {text}"))
}

fn coordinate_row<'a>((name, coord): (&'a str, &Coordinate)) -> (&'a str, String) {
    let bounds = if coord.bounds().is_some() {
        ", with bounds"
    } else {
        ""
    };
    (name, format!("{}{bounds}", coord.variable()))
}

fn attribute_rows(attrs: &Attributes) -> Vec<(&str, String)> {
    let shorten = |text: String| match text.char_indices().nth(ATTRIBUTE_WIDTH) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    };
    attrs
        .iter()
        .map(|(name, value)| (name, shorten(value.to_string().replace('\n', " "))))
        .collect()
}

impl Display for DataArray {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.name(), self.variable())?;
        section(
            f,
            "Coordinates",
            self.coords().map(coordinate_row).collect(),
        )?;
        section(f, "Attributes", attribute_rows(self.attrs()))
    }
}

impl Display for Dataset {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("Dataset")?;
        let arrays = self
            .variables()
            .map(|array| (array.name(), array.variable().to_string()));
        section(f, "Variables", arrays.collect())?;
        let coords: IndexMap<_, _> = self.variables().flat_map(DataArray::coords).collect();
        section(
            f,
            "Coordinates",
            coords.into_iter().map(coordinate_row).collect(),
        )?;
        section(f, "Attributes", attribute_rows(self.attrs()))
    }
}
