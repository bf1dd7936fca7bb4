//! The steps that a trend is fitted to.

use cd_array::{DataArray, Result};
use cd_cf::{Cadence, Season};

use super::metadata::{record, slope_units};
use super::regular::Dated;
use super::resample::PartMonths;
use crate::{TrendMethod, TrendOptions};

/// Below this many independent values, the test calls too many series significant.
pub(super) const FEW: f64 = 15.0;

/// An array on a regular axis, averaged as the method asks.
pub(super) struct TrendSteps {
    pub(super) dated: Dated,
    pub(super) period: usize,
    /// The elapsed time of each step.
    pub(super) years: Vec<f64>,
    /// The years in the span that slopes are reported per, and the units that gives them.
    pub(super) span: f64,
    pub(super) units: String,
    /// The method in words.
    pub(super) method: &'static str,
}

impl TrendSteps {
    pub(super) fn new(array: &DataArray, options: &TrendOptions) -> Result<Self> {
        let mut dated = Dated::new(array)?;
        let sen = options.given_method() == TrendMethod::Sen;
        let given = options.given_period().filter(|_| !sen);
        if sen && options.given_period().is_some() {
            log::warn!("Theil-Sen works on annual means, so the period is not used");
        }
        let season = dated
            .axis
            .season()
            .or(sen.then_some(Season::ANNUAL))
            .filter(|_| given.is_none());
        let cadence = dated.axis.cadence();
        if cadence == Cadence::Irregular
            || (matches!(cadence, Cadence::Fixed(_)) && given.is_none())
        {
            let ends = if season.is_some() {
                PartMonths::Drop
            } else {
                PartMonths::Keep
            };
            dated = dated.by_month(options.time_weights, ends)?;
        }
        if let Some(season) =
            season.filter(|_| !matches!(dated.axis.cadence(), Cadence::Months(12..)))
        {
            dated = dated.by_season(season, options.time_weights)?;
        }
        let period = given.unwrap_or_else(|| dated.steps_per_year());
        let mut dated = dated.regular(period)?;
        let method = match options.given_method() {
            TrendMethod::Sen => "Theil-Sen",
            TrendMethod::Stl if period == 1 => {
                log::warn!(
                    "the steps have no cycle, so STL is skipped and the slope is least squares"
                );
                "least squares"
            }
            TrendMethod::Stl if options.is_robust() => "robust STL",
            TrendMethod::Stl => "plain STL",
            TrendMethod::Ols => "least squares",
        };
        if given.is_none() && period > 1 {
            log::warn!("the period is {period}, the number of steps per year");
        }
        record(
            &mut dated.array,
            &format!("trend by {method}, period {period}"),
        );
        let span = options
            .given_per()
            .years(dated.axis.calendar().days_per_year());
        let units = slope_units(array, options.given_per());
        Ok(Self {
            years: dated.axis.elapsed_years(),
            dated,
            period,
            span,
            units,
            method,
        })
    }

    /// `array` as one of the numbers that trends report, with its long name and units.
    pub(super) fn describe(&self, array: DataArray, name: &str) -> DataArray {
        let source = &self.dated.array;
        let (rate, own) = (Some(self.units.as_str()), source.attrs().text("units"));
        let trend = format!("{} trend", super::metadata::label(source));
        let (long_name, units) = match name {
            "slope" => (trend.as_str(), rate),
            "ols_slope" => ("Least-squares slope", rate),
            "stderr" => ("Standard error of the slope that is tested", rate),
            "p_value" => ("Two-sided p-value, allowing for autocorrelation", Some("1")),
            "n_effective" => ("Effective number of independent values", Some("1")),
            "n_valid" => ("Number of valid values", Some("1")),
            "significant" => ("Significant with the false discovery rate controlled", None),
            "extrapolated" => (
                "STL extrapolates across a long gap, so trust ols_slope",
                None,
            ),
            "intercept" => ("Fitted line at the first step", own),
            "component_slope" => ("Slope of the fit to the component", rate),
            "component_stderr" => ("Standard error of the fit to the component", rate),
            "component_r" => ("Correlation of the fit to the component", Some("1")),
            "component_r_squared" => ("Squared correlation of the fit to the component", Some("1")),
            "component_p_value" => (
                "p-value of the fit to the component, which is no test of the data",
                Some("1"),
            ),
            "trend" => ("Trend component", own),
            _ => ("Fitted line", own),
        };
        let mut array = super::metadata::derived(array, name, long_name, units);
        if name == "slope" {
            array = array
                .with_attr("method", self.method)
                .with_attr("period", self.period as i32);
        }
        if units == rate {
            super::metadata::mark_difference(&mut array, own);
        }
        array
    }
}
