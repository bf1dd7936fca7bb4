//! A dataset as JSON, laid out as xarray's `Dataset.to_dict` does.

use std::io::{self, Write};

use cd_array::{Attributes, DType, DataArray, Dataset, Region, Result, Variable};
use cd_chunking::Engine;
use serde_json::{Map, Value, json};

use crate::labels::{dates, row_major_pieces};
use crate::staged::unwritable;

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write, engine: &Engine) -> Result<()> {
    let mut dims = Map::new();
    let mut coords: Vec<(&str, Variable)> = Vec::new();
    for array in dataset.variables() {
        dims.extend(
            array
                .dims()
                .iter()
                .cloned()
                .zip(array.shape().iter().map(|&len| json!(len))),
        );
    }
    for (name, coord) in dataset.variables().flat_map(DataArray::coords) {
        if coords.iter().all(|(known, _)| *known != name) {
            coords.push((
                name,
                dates(name, coord)?.unwrap_or_else(|| coord.variable().clone()),
            ));
        }
    }
    let data = dataset
        .variables()
        .map(|array| (array.name(), array.variable().clone()))
        .collect();
    let (attrs, dims) = (attributes(dataset.attrs()), Value::Object(dims));
    write!(out, "{{\"attrs\":{attrs},\n\"dims\":{dims}").map_err(unwritable)?;
    for (section, variables) in [("coords", coords), ("data_vars", data)] {
        write!(out, ",\n\"{section}\":{{").map_err(unwritable)?;
        for (count, (name, variable)) in variables.iter().enumerate() {
            let (name, dims, attrs) = (
                json!(name),
                json!(variable.dims()),
                attributes(variable.attrs()),
            );
            let comma = if count == 0 { "" } else { "," };
            write!(
                out,
                "{comma}\n{name}:{{\"dims\":{dims},\"attrs\":{attrs},\"data\":"
            )
            .map_err(unwritable)?;
            nested(variable, out, engine)?;
            out.write_all(b"}").map_err(unwritable)?;
        }
        out.write_all(b"}").map_err(unwritable)?;
    }
    out.write_all(b"}\n").map_err(unwritable)
}

/// A value as JSON, which has no NaN or infinity. Going through text keeps `f32` short.
fn element(text: String, dtype: DType) -> Value {
    if dtype == DType::Text {
        text.into()
    } else {
        text.parse().unwrap_or(Value::Null)
    }
}

fn attributes(attrs: &Attributes) -> Value {
    let each = attrs.iter().map(|(name, attribute)| {
        let elements = attribute
            .values()
            .texts()
            .map(|text| element(text, attribute.dtype()));
        let mut elements: Vec<Value> = elements.collect();
        (
            name.to_owned(),
            if elements.len() == 1 {
                elements.remove(0)
            } else {
                elements.into()
            },
        )
    });
    Value::Object(each.collect())
}

/// The values as lists within lists.
fn nested(variable: &Variable, out: &mut dyn Write, engine: &Engine) -> Result<()> {
    if variable.is_empty() {
        return out.write_all(b"[]").map_err(unwritable);
    }
    let (shape, mut position) = (variable.shape(), 0);
    let sizes: Vec<usize> = Region::strides(shape)
        .iter()
        .zip(shape)
        .map(|(a, b)| a * b)
        .collect();
    let ending_at = |position: usize| {
        sizes
            .iter()
            .filter(|&&size| position.is_multiple_of(size))
            .count()
    };
    for piece in row_major_pieces(shape, 1, engine) {
        engine.check_cancelled()?;
        let written = variable
            .read(&piece)?
            .texts()
            .try_for_each(|text| -> io::Result<()> {
                let comma = if position == 0 { "" } else { "," };
                let (open, close) = (
                    "[".repeat(ending_at(position)),
                    "]".repeat(ending_at(position + 1)),
                );
                position += 1;
                write!(
                    out,
                    "{comma}{open}{}{close}",
                    element(text, variable.dtype())
                )
            });
        written.map_err(unwritable)?;
    }
    Ok(())
}
