//! Times ten EOFs of a field in memory, for `eof.py`.
//!
//! Given a file of 480 × 180 × 360 raw `f32`, it prints the seconds of one run after a warm-up, and
//! then the fractions of the variance.

use std::error::Error;
use std::time::Instant;

use cd_benches::raw_field;
use cd_stats::{EofOptions, Variability};

fn main() -> Result<(), Box<dyn Error>> {
    let field = raw_field(&std::env::args().nth(1).ok_or("give a file")?)?;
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
