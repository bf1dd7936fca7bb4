//! `climdiag trend-map`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;

use super::units_of;
use crate::options::{Input, Output, Trend};
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct TrendMap {
    #[command(flatten)]
    input: Input,
    /// The false discovery rate of the field test
    #[arg(
        long,
        value_name = "RATE",
        default_value_t = 0.1,
        help_heading = "Method"
    )]
    fdr: f64,
    #[command(flatten)]
    trend: Trend,
    #[command(flatten)]
    output: Output,
}

impl TrendMap {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output.check(&self.input.paths(), None)?;
        let field = self.input.field(None)?;
        let map = field
            .array
            .trend_map(&self.trend.options(engine).fdr(self.fdr));
        let map = map.map_err(|error| self.input.files.blame(error))?;

        let slopes = map.slope().to_vec::<f64>()?;
        let fitted = slopes.iter().filter(|slope| slope.is_finite()).count();
        let flags = map.significant().to_vec::<f32>()?;
        let significant = |sign: f64| {
            flags
                .iter()
                .zip(&slopes)
                .filter(|(f, s)| **f == 1.0 && *s * sign > 0.0)
                .count()
        };
        let (rising, falling) = (significant(1.0), significant(-1.0));
        let count = flags.iter().filter(|&&flag| flag == 1.0).count();
        let rate = format!("{} per {}", units_of(&field.array), self.trend.per);
        let mut summary = Summary::of("Trend map", field.array.name(), map.slope());
        summary
            .fact("units", units_of(map.slope()))
            .row("method", map.method())
            .fact("method", self.trend.method.to_string())
            .row("cells", format!("{fitted} of {} have a trend", slopes.len()))
            .fact("cells", slopes.len())
            .fact("cells_with_trend", fitted)
            .range("slope", &slopes, rate.trim_start())
            .row(
                "significant",
                format!("{count} cells ({rising} rising, {falling} falling) at a false discovery rate of {}", self.fdr),
            )
            .fact("significant", count)
            .fact("fdr", self.fdr);
        self.output.write(
            map.to_dataset(),
            || map.figure(),
            &field.attrs,
            engine,
            summary,
        )
    }
}
