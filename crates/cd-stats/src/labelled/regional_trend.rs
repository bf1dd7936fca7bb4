//! The trend of one labelled series.

use cd_array::{DataArray, Dataset, Result, Variable};

use super::metadata::label;
use super::trend_steps::{FEW, TrendSteps};
use crate::{LineFit, TrendFit, TrendOptions, line_fit, trend};

/// The trend of a region's mean. Slopes and standard errors are in [`units`](Self::units).
#[derive(Clone, Debug)]
pub struct RegionalTrend {
    fit: TrendFit,
    component_fit: LineFit,
    span: f64,
    units: String,
    method: &'static str,
    period: usize,
    scalars: Vec<DataArray>,
    observed: DataArray,
    component: DataArray,
    line: DataArray,
}

impl RegionalTrend {
    pub(super) fn of(series: &DataArray, options: &TrendOptions) -> Result<Self> {
        let steps = TrendSteps::new(series, options)?;
        let (series, span) = (steps.dated.array.load()?, steps.span);
        let fit = trend(
            &steps.years,
            &series.to_vec::<f64>()?,
            &options.clone().period(steps.period),
        )?;
        if fit.n_effective() < FEW {
            let count = fit.n_effective();
            log::warn!("with {count:.1} effective values, under {FEW}, the test is too liberal");
        }
        let spans: Vec<f64> = steps.years.iter().map(|years| years / span).collect();
        let component_fit = line_fit(&spans, fit.component())?;
        let labelled = |name: &str, values: Variable| {
            steps.describe(series.with_variable(values.with_metadata_of(&series)), name)
        };
        let scalars = [
            ("slope", fit.slope() * span),
            ("ols_slope", fit.ols_slope() * span),
            ("stderr", fit.stderr() * span),
            ("p_value", fit.p_value()),
            ("n_effective", fit.n_effective()),
            ("n_valid", fit.n_valid() as f64),
            ("intercept", fit.intercept()),
            ("component_slope", component_fit.slope()),
            ("component_stderr", component_fit.stderr()),
            ("component_r", component_fit.r()),
            ("component_r_squared", component_fit.r_squared()),
            ("component_p_value", component_fit.p_value()),
        ];
        Ok(Self {
            scalars: scalars
                .map(|(name, value)| labelled(name, Variable::scalar(value)))
                .into(),
            component: labelled(
                "trend",
                Variable::new(series.dims(), fit.component().to_vec())?,
            ),
            line: labelled("line", Variable::new(series.dims(), fit.line().to_vec())?),
            observed: series
                .clone()
                .with_name("observed")
                .with_attr("long_name", label(&series)),
            fit,
            component_fit,
            span,
            units: steps.units,
            method: steps.method,
            period: steps.period,
        })
    }

    /// The slope by the chosen method.
    pub fn slope(&self) -> f64 {
        self.fit.slope() * self.span
    }

    /// The least-squares slope, with one intercept for each phase of the cycle.
    pub fn ols_slope(&self) -> f64 {
        self.fit.ols_slope() * self.span
    }

    /// The standard error of [`ols_slope`](Self::ols_slope), or of Theil-Sen's slope.
    pub fn stderr(&self) -> f64 {
        self.fit.stderr() * self.span
    }

    /// The two-sided p-value of that slope, allowing for lag-1 autocorrelation.
    pub fn p_value(&self) -> f64 {
        self.fit.p_value()
    }

    /// The number of independent values that the test counts.
    pub fn n_effective(&self) -> f64 {
        self.fit.n_effective()
    }

    /// The number of values that were fitted.
    pub fn n_valid(&self) -> usize {
        self.fit.n_valid()
    }

    /// The fitted line at the first step, in the units of the data.
    pub fn intercept(&self) -> f64 {
        self.fit.intercept()
    }

    /// The plain regression of [`component`](Self::component) on time: r, r² and so on.
    /// A smoothed component makes its p-value far too small to be a test of the data.
    pub fn component_fit(&self) -> &LineFit {
        &self.component_fit
    }

    /// The units of the slopes, such as `K/(10 year)`.
    pub fn units(&self) -> &str {
        &self.units
    }

    /// The method that gave [`slope`](Self::slope), in words.
    pub fn method(&self) -> &str {
        self.method
    }

    /// The steps in one cycle; 1 where there is none.
    pub fn period(&self) -> usize {
        self.period
    }

    /// The series that was fitted, after any averaging.
    pub fn observed(&self) -> &DataArray {
        &self.observed
    }

    /// STL's trend component; for the other methods, the series without its mean cycle.
    pub fn component(&self) -> &DataArray {
        &self.component
    }

    /// The fitted line at each step.
    pub fn line(&self) -> &DataArray {
        &self.line
    }

    /// The series `observed`, `trend` and `line`; the scalars `slope`, `ols_slope`, `stderr`,
    /// `p_value`, `n_effective`, `n_valid` and `intercept`; and the fit as `component_slope`,
    /// `component_stderr`, `component_r`, `component_r_squared` and `component_p_value`.
    pub fn to_dataset(&self) -> Dataset {
        [&self.observed, &self.component, &self.line]
            .into_iter()
            .chain(&self.scalars)
            .cloned()
            .collect()
    }
}
