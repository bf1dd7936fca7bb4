//! Times a trend map of a field in memory, for `accessor.py`.
//!
//! Given a method and a file of 480 × 180 × 360 raw `f32`, it prints the seconds of one run after a
//! warm-up, and then the sum of the slopes.

use std::error::Error;
use std::time::Instant;

use cd_array::Variable;
use cd_benches::{centres, raw_field};
use cd_stats::{Statistics, TrendOptions};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, method, path] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give a method and a file".into());
    };
    let time = Variable::new(["time"], centres(0..480))?
        .with_attr("units", "months since 1980-01-01")
        .with_attr("calendar", "360_day");
    let field = raw_field(path)?.with_coord("time", time)?;
    let options = TrendOptions::new().method(method.parse()?);
    field.isel("lat", 0..20)?.trend_map(&options)?;
    let start = Instant::now();
    let map = field.trend_map(&options)?;
    println!("{}", start.elapsed().as_secs_f64());
    println!("{}", map.slope().to_vec::<f64>()?.iter().sum::<f64>());
    Ok(())
}
