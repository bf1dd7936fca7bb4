//! Cuts the built-in sample from its two public sources. `cargo xtask sample` runs it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use netcdf::{AttributeValue, File, FileMut};

/// The values are rounded to this and stored as 16-bit integers, to keep the sample small.
const RESOLUTION: f32 = 0.02;

struct Cut {
    output: &'static str,
    variable: &'static str,
    long_name: &'static str,
    offset: f32,
    attributes: [(&'static str, &'static str); 4],
}

const WINDS: Cut = Cut {
    output: "navy_winds.nc",
    variable: "UWND",
    long_name: "Zonal surface wind",
    offset: 0.0,
    attributes: [
        ("title", "Monthly mean zonal surface wind, 1982 to 1992"),
        (
            "institution",
            "US Navy Fleet Numerical Oceanography Center; prepared by NOAA PMEL",
        ),
        (
            "source",
            "monthly_navy_winds.cdf of the Ferret datasets, rounded to 0.02 m/s",
        ),
        ("license", "Public domain, as a work of the US government"),
    ],
};

const WARMING: Cut = Cut {
    output: "a1b_north_america.nc",
    variable: "air_temperature",
    long_name: "Air temperature",
    offset: 280.0,
    attributes: [
        (
            "title",
            "Annual mean air temperature over North America, A1B scenario, 1860 to 2099",
        ),
        ("institution", "UK Met Office"),
        (
            "source",
            "A1B_north_america.nc of iris-sample-data, rounded to 0.02 K",
        ),
        (
            "license",
            "British Crown copyright, Met Office; Open Government Licence",
        ),
    ],
};

fn main() -> Result<()> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [winds, warming, folder] = &arguments[..] else {
        bail!("give monthly_navy_winds.cdf, A1B_north_america.nc and the output folder");
    };
    cut(winds, &WINDS, folder)?;
    cut(warming, &WARMING, folder)
}

fn cut(source: &Path, cut: &Cut, folder: &Path) -> Result<()> {
    let input = netcdf::open(source).with_context(|| source.display().to_string())?;
    let field = input
        .variable(cut.variable)
        .context("the file lacks the sample's variable")?;
    let mut output = netcdf::create(folder.join(cut.output))?;
    for (name, text) in cut.attributes {
        output.add_attribute(name, text)?;
    }
    let dims: Vec<String> = field
        .dimensions()
        .iter()
        .map(netcdf::Dimension::name)
        .collect();
    for dim in &dims {
        copy_coordinate(&input, &mut output, dim)?;
    }
    let dims: Vec<&str> = dims.iter().map(String::as_str).collect();
    let mut packed = output.add_variable::<i16>(cut.variable, &dims)?;
    packed.set_compression(9, true)?;
    for name in ["units", "standard_name"] {
        if let Some(value) = field.attribute_value(name) {
            packed.put_attribute(name, value?)?;
        }
    }
    packed.put_attribute("long_name", cut.long_name)?;
    packed.put_attribute("scale_factor", RESOLUTION)?;
    packed.put_attribute("add_offset", cut.offset)?;
    let values = field.get_values::<f32, _>(..)?;
    let pack = |value: &f32| ((value - cut.offset) / RESOLUTION).round() as i16;
    Ok(packed.put_values(&values.iter().map(pack).collect::<Vec<_>>(), ..)?)
}

/// Copies a coordinate with its attributes and bounds.
fn copy_coordinate(input: &File, output: &mut FileMut, name: &str) -> Result<()> {
    let source = input
        .variable(name)
        .with_context(|| format!("no coordinate {name}"))?;
    let dims: Vec<String> = source
        .dimensions()
        .iter()
        .map(netcdf::Dimension::name)
        .collect();
    for (dim, name) in source.dimensions().iter().zip(&dims) {
        if output.dimension(name).is_none() {
            output.add_dimension(name, dim.len())?;
        }
    }
    let mut copy =
        output.add_variable::<f64>(name, &dims.iter().map(String::as_str).collect::<Vec<_>>())?;
    for attribute in source.attributes() {
        copy.put_attribute(attribute.name(), attribute.value()?)?;
    }
    copy.put_values(&source.get_values::<f64, _>(..)?, ..)?;
    match source.attribute_value("bounds").transpose()? {
        Some(AttributeValue::Str(bounds)) => copy_coordinate(input, output, &bounds),
        _ => Ok(()),
    }
}
