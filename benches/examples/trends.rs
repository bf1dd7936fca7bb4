//! Times a trend map of a field in memory, for `accessor.py`.
//!
//! Given a method and a file of 480 × 180 × 360 raw `f32`, it prints the seconds of one run after a
//! warm-up, and then the sum of the slopes.

use std::error::Error;
use std::time::Instant;

use cd_array::{DataArray, Values, Variable};
use cd_stats::{Statistics, TrendOptions};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, method, path] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give a method and a file".into());
    };
    let bytes = std::fs::read(path)?;
    let values = bytes
        .as_chunks()
        .0
        .iter()
        .map(|&four| f32::from_ne_bytes(four));
    let values = Values::from_shape_vec(&[480, 180, 360], values.collect())?;
    let centres =
        |range: std::ops::Range<i32>| range.map(|edge| f64::from(edge) + 0.5).collect::<Vec<_>>();
    let time = Variable::new(["time"], centres(0..480))?
        .with_attr("units", "months since 1980-01-01")
        .with_attr("calendar", "360_day");
    let field = DataArray::new("tas", ["time", "lat", "lon"], values)?
        .with_coord("time", time)?
        .with_axis("lat", centres(-90..90))?
        .with_axis("lon", centres(0..360))?;
    let options = TrendOptions::new().method(method.parse()?);
    field.isel("lat", 0..20)?.trend_map(&options)?;
    let start = Instant::now();
    let map = field.trend_map(&options)?;
    println!("{}", start.elapsed().as_secs_f64());
    println!("{}", map.slope().to_vec::<f64>()?.iter().sum::<f64>());
    Ok(())
}
