//! STL of a labelled series.

use cd_array::{DataArray, Dataset, ErrorKind, Result, Variable, bail};
use cd_cf::Cadence;

use super::metadata::{derived, label, mark_difference, record};
use super::regular::Dated;
use super::resample::{PartMonths, TimeWeights};
use crate::{StlFit, StlOptions, stl};

/// A series as the sum of its trend, its seasonal cycle and a residual.
#[derive(Clone, Debug)]
pub struct Decomposition {
    observed: DataArray,
    trend: DataArray,
    seasonal: DataArray,
    residual: DataArray,
    fit: StlFit,
}

impl Decomposition {
    pub(super) fn of(series: &DataArray, options: &StlOptions) -> Result<Self> {
        let (mut series, period) = match (Dated::new(series), options.given_period()) {
            // A record without dates has no year to find the period from, but can be given one.
            (Err(error), Some(period))
                if error.kind() == ErrorKind::MissingAxis && series.dims().len() == 1 =>
            {
                (series.load()?, period)
            }
            (dated, period) => regular(dated?, period)?,
        };
        let fit = stl(&series.to_vec::<f64>()?, &options.clone().period(period))?;
        let robust = if options.is_robust() {
            "robust"
        } else {
            "plain"
        };
        let (seasonal, trend) = (fit.seasonal_window(), fit.trend_window());
        record(
            &mut series,
            &format!(
                "{robust} STL, period {period}, seasonal window {seasonal}, trend window {trend}"
            ),
        );
        let (label, units) = (label(&series), series.attrs().text("units"));
        let part = |name: &str, title: &str, values: &[f64]| {
            let values = Variable::new(series.dims(), values.to_vec())?.with_metadata_of(&series);
            let mut part = derived(
                series.with_variable(values),
                name,
                &format!("{title} of {label}"),
                units,
            );
            if name != "trend" {
                mark_difference(&mut part, units);
            }
            Result::<_>::Ok(part)
        };
        Ok(Self {
            trend: part("trend", "Trend component", fit.trend())?,
            seasonal: part("seasonal", "Seasonal component", fit.seasonal())?,
            residual: part("residual", "Residual", fit.residual())?,
            observed: series
                .clone()
                .with_name("observed")
                .with_attr("long_name", label.as_str()),
            fit,
        })
    }

    /// The series, with a gap at each absent step.
    pub fn observed(&self) -> &DataArray {
        &self.observed
    }

    /// The slow component, also at gaps.
    pub fn trend(&self) -> &DataArray {
        &self.trend
    }

    /// The cycle, also at gaps.
    pub fn seasonal(&self) -> &DataArray {
        &self.seasonal
    }

    /// What is left; missing at gaps.
    pub fn residual(&self) -> &DataArray {
        &self.residual
    }

    /// The period, the windows and the robustness weights.
    pub fn fit(&self) -> &StlFit {
        &self.fit
    }

    /// The variables `observed`, `trend`, `seasonal` and `residual`.
    pub fn to_dataset(&self) -> Dataset {
        [&self.observed, &self.trend, &self.seasonal, &self.residual]
            .into_iter()
            .cloned()
            .collect()
    }
}

fn regular(mut dated: Dated, given: Option<usize>) -> Result<(DataArray, usize)> {
    if dated.axis.cadence() == Cadence::Irregular {
        dated = dated.by_month(TimeWeights::Duration, PartMonths::Keep)?;
    }
    let (period, cadence) = (
        given.unwrap_or_else(|| dated.steps_per_year()),
        dated.axis.cadence(),
    );
    if given.is_none() {
        if period < 2 {
            bail!(
                Unsupported,
                "the steps are {cadence}, so they have no annual cycle; give the period of another"
            );
        }
        log::warn!("the period is {period}, the number of steps per year");
    }
    Ok((dated.regular(period)?.array.load()?, period))
}
