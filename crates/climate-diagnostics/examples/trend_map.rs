//! Maps the winter trend of the zonal wind over the Arctic.
//!
//! `cargo run --release --example trend_map` writes into `climdiag-demo`.

use climate_diagnostics::demo::Sample;
use climate_diagnostics::prelude::*;

fn main() -> climate_diagnostics::Result<()> {
    let wind = open(Sample::Winds.write_into("climdiag-demo")?)?.variable("UWND")?;
    let arctic = wind.select(&Selection::new().lat(50.0..=90.0).season(Season::DJF))?;
    let trends = arctic.trend_map(&TrendOptions::new().per(Per::Decade))?;
    println!("{}", trends.slope());
    trends.to_dataset().save("climdiag-demo/arctic.nc")?;
    trends
        .figure()?
        .projection(Projection::NorthPolar)
        .save("climdiag-demo/arctic.png")
}
