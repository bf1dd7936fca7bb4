//! Times one spectrum or filter of a field in memory, for `spectral.py`.
//!
//! Given a case and a file of 480 × 180 × 360 raw `f32`, it prints the seconds of one run after a
//! warm-up, and then the result for the last cell.

use std::error::Error;
use std::time::Instant;

use cd_benches::raw_field;
use cd_spectral::{Band, Filter, Spectral, SpectrumOptions};

fn main() -> Result<(), Box<dyn Error>> {
    let [case, path] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("give a case and a file".into());
    };
    let field = raw_field(path)?;
    let filter = match case.as_str() {
        "welch" => None,
        "butterworth" => Some(Filter::butterworth(Band::low(24))),
        "lanczos" => Some(Filter::lanczos_of_width(Band::low(60), 121)),
        "mean" => Some(Filter::running_mean(13)),
        _ => return Err(format!("there is no case `{case}`").into()),
    };
    let run = || match &filter {
        Some(filter) => field.filter(filter),
        None => Ok(field.spectrum(&SpectrumOptions::new())?.power().clone()),
    };
    run()?;
    let start = Instant::now();
    let result = run()?;
    println!("{}", start.elapsed().as_secs_f64());
    for value in result.isel("lat", 179)?.isel("lon", 359)?.to_vec::<f64>()? {
        println!("{value}");
    }
    Ok(())
}
