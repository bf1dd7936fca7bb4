//! Times ten EOFs of a field in memory, for `eof.py`.
//!
//! Given a file of 480 × 180 × 360 raw `f32`, it prints the seconds of one run after a warm-up, and
//! then the fractions of the variance.

use std::error::Error;
use std::time::Instant;

use cd_array::{DataArray, Values};
use cd_stats::{EofOptions, Variability};

fn main() -> Result<(), Box<dyn Error>> {
    let bytes = std::fs::read(std::env::args().nth(1).ok_or("give a file")?)?;
    let values = bytes
        .as_chunks()
        .0
        .iter()
        .map(|&four| f32::from_ne_bytes(four));
    let values = Values::from_shape_vec(&[480, 180, 360], values.collect())?;
    let centres =
        |range: std::ops::Range<i32>| range.map(|edge| f64::from(edge) + 0.5).collect::<Vec<_>>();
    let field = DataArray::new("tas", ["time", "lat", "lon"], values)?
        .with_axis("lat", centres(-90..90))?
        .with_axis("lon", centres(0..360))?;
    let options = EofOptions::new().modes(10);
    field.eofs(&options)?;
    let start = Instant::now();
    let found = field.eofs(&options)?;
    println!("{}", start.elapsed().as_secs_f64());
    for fraction in found.modes().variance_fractions() {
        println!("{fraction}");
    }
    Ok(())
}
