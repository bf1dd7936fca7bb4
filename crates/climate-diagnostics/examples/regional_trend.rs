//! Compares the projected warming of land and sea by two methods.

use climate_diagnostics::demo::Sample;
use climate_diagnostics::prelude::*;

fn main() -> climate_diagnostics::Result<()> {
    let air = open(Sample::Warming.write_into("climdiag-demo")?)?.variable("air_temperature")?;
    for surface in [Surface::Land, Surface::Sea] {
        let part = air.select(&Selection::new().time(2000..=2099).mask(surface))?;
        for method in [TrendMethod::Ols, TrendMethod::Sen] {
            let trend = part.trend(&TrendOptions::new().method(method))?;
            let (slope, stderr, units) = (trend.slope(), trend.stderr(), trend.units());
            println!("{surface:4} {method}: {slope:.3} ± {stderr:.3} {units}");
        }
    }
    Ok(())
}
