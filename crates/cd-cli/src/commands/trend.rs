//! `climdiag trend`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::prelude::*;
use serde_json::json;

use super::units_of;
use crate::options::{Input, Output, Trend, Weighting};
use crate::summary::{Summary, short};

#[derive(Args)]
pub(crate) struct RegionTrend {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    weighting: Weighting,
    #[command(flatten)]
    trend: Trend,
    #[command(flatten)]
    output: Output,
}

impl RegionTrend {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        self.output
            .check(&self.input.paths(), self.weighting.file())?;
        let field = self.input.field(self.weighting.file())?;
        let mean = field.array.spatial_mean(&self.weighting.options(engine));
        let trend = mean.and_then(|mean| mean.trend(&self.trend.options(engine)));
        let trend = trend.map_err(|error| self.input.files.blame(error))?;

        let (own, fit) = (units_of(trend.observed()), trend.component_fit());
        let rate = format!("{own} per {}", self.trend.per)
            .trim_start()
            .to_owned();
        let tested = if self.trend.method == TrendMethod::Sen {
            "slope"
        } else {
            "ols_slope"
        };
        let mut summary = Summary::of("Trend", field.array.name(), trend.observed());
        summary
            .fact("units", trend.units())
            .steps(trend.observed())
            .row(
                "method",
                format!("{}, period {}", trend.method(), trend.period()),
            )
            .fact("method", self.trend.method.to_string())
            .fact("period", trend.period())
            .number("slope", trend.slope(), &rate)
            .number("ols_slope", trend.ols_slope(), &rate)
            .number("stderr", trend.stderr(), &format!("{rate}, of {tested}"))
            .number(
                "p_value",
                trend.p_value(),
                &format!("for {tested}, allowing for autocorrelation"),
            )
            .number(
                "n_effective",
                trend.n_effective(),
                &format!("of {} valid values", trend.n_valid()),
            )
            .fact("n_valid", trend.n_valid())
            .number(
                "intercept",
                trend.intercept(),
                format!("{own} at the first step").trim_start(),
            )
            .row(
                "component_fit",
                format!("r {}, r² {}", short(fit.r()), short(fit.r_squared())),
            )
            .fact(
                "component_fit",
                json!({
                    "slope": fit.slope(), "intercept": fit.intercept(), "r": fit.r(),
                    "r_squared": fit.r_squared(), "p_value": fit.p_value(), "stderr": fit.stderr(),
                }),
            );
        self.output.write(
            trend.to_dataset(),
            || trend.figure(),
            &field.attrs,
            engine,
            summary,
        )
    }
}
