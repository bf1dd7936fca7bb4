//! Cuts the built-in sample from its public sources. `cargo xtask sample` runs it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use netcdf::{AttributeValue, File, FileMut};

struct Cut {
    input: &'static str,
    output: &'static str,
    /// The values are rounded to this and stored as 16-bit integers, to keep the sample small.
    resolution: f32,
    fields: &'static [Field],
    attributes: [(&'static str, &'static str); 4],
}

struct Field {
    name: &'static str,
    long_name: &'static str,
    offset: f32,
    /// In place of a wrong label.
    units: Option<&'static str>,
}

const fn field(name: &'static str, long_name: &'static str, offset: f32) -> Field {
    Field {
        name,
        long_name,
        offset,
        units: None,
    }
}

const WINDS: Cut = Cut {
    output: "navy_winds.nc",
    input: "monthly_navy_winds.cdf",
    resolution: 0.02,
    fields: &[field("UWND", "Zonal surface wind", 0.0)],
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
    input: "A1B_north_america.nc",
    resolution: 0.02,
    fields: &[field("air_temperature", "Air temperature", 280.0)],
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

const UPPER_AIR: Cut = Cut {
    output: "upper_air.nc",
    input: "nc4uvt.nc",
    resolution: 0.1,
    fields: &[
        field("U", "Zonal wind", 0.0),
        field("V", "Meridional wind", 0.0),
        Field {
            units: Some("K"),
            ..field("T", "Temperature", 250.0)
        },
    ],
    attributes: [
        (
            "title",
            "Wind and temperature on pressure levels, January 1988",
        ),
        (
            "institution",
            "University Corporation for Atmospheric Research",
        ),
        (
            "source",
            "nc4uvt.nc of the NCAR Command Language, rounded to 0.1 m/s and 0.1 K",
        ),
        ("license", "Copyright 2013 UCAR; see upper_air.LICENSE"),
    ],
};

fn main() -> Result<()> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [sources, folder] = &arguments[..] else {
        bail!("give the folder of the sources and the output folder");
    };
    [WINDS, WARMING, UPPER_AIR]
        .iter()
        .try_for_each(|each| cut(&sources.join(each.input), each, folder))
}

fn cut(source: &Path, cut: &Cut, folder: &Path) -> Result<()> {
    let input = netcdf::open(source).with_context(|| source.display().to_string())?;
    let mut output = netcdf::create(folder.join(cut.output))?;
    for (name, text) in cut.attributes {
        output.add_attribute(name, text)?;
    }
    cut.fields
        .iter()
        .try_for_each(|field| pack(&input, &mut output, field, cut.resolution))
}

fn pack(input: &File, output: &mut FileMut, cut: &Field, resolution: f32) -> Result<()> {
    let field = input
        .variable(cut.name)
        .context("the file lacks the sample's variable")?;
    let dims: Vec<String> = field
        .dimensions()
        .iter()
        .map(netcdf::Dimension::name)
        .collect();
    for dim in &dims {
        if output.variable(dim).is_none() {
            copy_coordinate(input, output, dim)?;
        }
    }
    let dims: Vec<&str> = dims.iter().map(String::as_str).collect();
    let mut packed = output.add_variable::<i16>(cut.name, &dims)?;
    packed.set_compression(9, true)?;
    for name in ["units", "standard_name"] {
        if let Some(value) = field.attribute_value(name) {
            packed.put_attribute(name, value?)?;
        }
    }
    if let Some(units) = cut.units {
        packed.put_attribute("units", units)?;
    }
    packed.put_attribute("long_name", cut.long_name)?;
    packed.put_attribute("scale_factor", resolution)?;
    packed.put_attribute("add_offset", cut.offset)?;
    let values = field.get_values::<f32, _>(..)?;
    let pack = |value: &f32| ((value - cut.offset) / resolution).round() as i16;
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
