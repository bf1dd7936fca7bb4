//! Decomposes numbers that come from no file: first as a slice, then with dates.

use std::f64::consts::TAU;

use climate_diagnostics::prelude::*;
use climate_diagnostics::stats::stl;

fn main() -> climate_diagnostics::Result<()> {
    let months: Vec<f64> = (0..120).map(f64::from).collect();
    let mut values: Vec<f64> = months
        .iter()
        .map(|m| 0.01 * m + (TAU * m / 12.0).sin())
        .collect();
    values[40] = f64::NAN;

    let parts = stl(&values, &StlOptions::new().period(12))?;
    println!(
        "at the gap, trend {:.3} and cycle {:.3}",
        parts.trend()[40],
        parts.seasonal()[40]
    );

    let time = Variable::new(["time"], months)?.with_attr("units", "months since 2000-01-15");
    let series = DataArray::new("level", ["time"], values)?.with_attr("units", "m");
    let trend = series
        .with_coord("time", time)?
        .trend(&TrendOptions::new().per(Per::Year))?;
    println!("the slope is {:.3} {}", trend.slope(), trend.units());
    Ok(())
}
