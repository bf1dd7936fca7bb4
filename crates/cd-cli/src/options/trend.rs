//! The options of STL and of trends.

use clap::Args;
use climate_diagnostics::prelude::*;

#[derive(Args)]
#[command(next_help_heading = "STL")]
pub(crate) struct Stl {
    /// Steps in one cycle [default: the steps per year]
    #[arg(long, value_name = "STEPS")]
    period: Option<usize>,
    /// Give outliers their full weight, which is also much faster
    #[arg(long)]
    no_robust: bool,
    /// The seasonal window, an odd number of cycles [default: 13 in decompose, 7 in trends]
    #[arg(long, value_name = "N")]
    seasonal: Option<usize>,
    /// The trend window, an odd number of steps
    #[arg(long, value_name = "N")]
    trend_window: Option<usize>,
    /// The low-pass window, an odd number of steps
    #[arg(long, value_name = "N")]
    low_pass: Option<usize>,
}

impl Stl {
    pub(crate) fn options(&self) -> StlOptions {
        let mut options = StlOptions::new().robust(!self.no_robust);
        options = self.period.into_iter().fold(options, StlOptions::period);
        options = self
            .seasonal
            .into_iter()
            .fold(options, StlOptions::seasonal_window);
        options = self
            .trend_window
            .into_iter()
            .fold(options, StlOptions::trend_window);
        self.low_pass
            .into_iter()
            .fold(options, StlOptions::low_pass_window)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
pub(crate) struct Trend {
    /// A line through STL's trend, least squares, or Theil-Sen on annual means
    #[arg(long, value_name = "stl|ols|sen", default_value = "stl")]
    pub(crate) method: TrendMethod,
    /// Report slopes per day, month, year, decade or N years (30years)
    #[arg(long, value_name = "SPAN", default_value = "decade")]
    pub(crate) per: Per,
    /// The share of its steps at which a series needs values
    #[arg(long, value_name = "SHARE", default_value_t = 0.5)]
    min_valid: f64,
    #[command(flatten)]
    weighting: super::TimeWeighting,
    #[command(flatten)]
    stl: Stl,
}

impl Trend {
    pub(crate) fn options(&self, engine: &Engine) -> TrendOptions {
        TrendOptions::new()
            .method(self.method)
            .per(self.per)
            .min_valid(self.min_valid)
            .time_weights(self.weighting.time_weights)
            .stl(self.stl.options())
            .engine(engine.clone())
    }
}
