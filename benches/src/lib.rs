//! What the examples that `compare.py` times have in common.

#![forbid(unsafe_code)]

use std::error::Error;
use std::ops::Range;

use cd_array::{DataArray, Values};

/// The middles of cells that are one wide.
pub fn centres(edges: Range<i32>) -> Vec<f64> {
    edges.map(|edge| f64::from(edge) + 0.5).collect()
}

/// The global field in a file of 480 × 180 × 360 raw `f32`. Its steps have no dates.
pub fn raw_field(path: &str) -> Result<DataArray, Box<dyn Error>> {
    let bytes = std::fs::read(path)?;
    let values = bytes
        .as_chunks()
        .0
        .iter()
        .map(|&four| f32::from_ne_bytes(four));
    let values = Values::from_shape_vec(&[480, 180, 360], values.collect())?;
    Ok(DataArray::new("tas", ["time", "lat", "lon"], values)?
        .with_axis("lat", centres(-90..90))?
        .with_axis("lon", centres(0..360))?)
}
