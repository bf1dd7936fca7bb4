//! Correlation with an index, and regression on it.

use cd_array::{DataArray, Result, Variable, bail};
use cd_cf::Cadence;

use super::super::metadata::{label, mark_difference, product};
use super::super::regular::Dated;
use super::super::trend_steps::FEW;
use super::PairOptions;
use super::matching::Matched;
use super::tested::{
    Steps, arrays, both_valid, dot, field_of, index_label, named, per_cell, series_of, significance,
};
use crate::trend::significance::student_p_value;

const LAG: &str = "lag";

/// The result of [`Pairs::correlate`](super::Pairs::correlate).
///
/// The test is Student's, on n (1 − ab) / (1 + ab) effective values, where a and b are the lag-1
/// autocorrelations of the cell and the index (Bretherton et al. 1999). A negative product counts as 0.
#[derive(Clone, Debug)]
pub struct Correlation {
    r: DataArray,
    slope: DataArray,
    stderr: DataArray,
    p_value: DataArray,
    significant: DataArray,
    n_effective: DataArray,
    n_valid: DataArray,
    series: Option<[DataArray; 2]>,
}

arrays!(Correlation {
    /// Pearson's correlation of the anomalies.
    r,
    /// The change in the field for one unit of the index.
    slope,
    /// The standard error of the slope.
    stderr,
    /// The two-sided p-value, for each cell by itself.
    p_value,
    /// 1 where the cell passes the field test of its map (Benjamini-Hochberg).
    significant,
    /// The number of independent values that the test counts.
    n_effective,
    /// The number of steps at which both have values.
    n_valid,
});

fn statistics(values: &[f64], index: &[f64], steps: &Steps) -> Option<[f64; 6]> {
    let valid = Some(both_valid(values, index)).filter(|valid| steps.suffice(valid.len()))?;
    let ((y, count), (x, _)) = (
        steps.anomalies(values, &valid),
        steps.anomalies(index, &valid),
    );
    let (xx, xy, yy) = (dot(&x, &x), dot(&x, &y), dot(&y, &y));
    let (r, slope) = ((xy / (xx * yy).sqrt()).clamp(-1.0, 1.0), xy / xx);
    let memory = (steps.persistence(&x, &valid) * steps.persistence(&y, &valid)).max(0.0);
    let effective = count * (1.0 - memory) / (1.0 + memory);
    let freedom = (effective - 2.0).max(1.0);
    let stderr = ((1.0 - r * r) * yy / xx / freedom).sqrt();
    (count > 2.0 && xx > 0.0 && yy > 0.0).then(|| {
        [
            r,
            slope,
            stderr,
            student_p_value(slope, stderr, freedom),
            effective,
            valid.len() as f64,
        ]
    })
}

/// The lags in the index's own unit of time.
fn lag_coordinate(lags: &[i32], index: &Dated) -> Result<Variable> {
    let (step, units) = match index.axis.cadence() {
        Cadence::Months(months) if months % 12 == 0 => (months as f64 / 12.0, "year"),
        Cadence::Months(months) => (months as f64, "month"),
        Cadence::Fixed(step) => (step as f64 / cd_cf::internal::DAY as f64, "day"),
        _ => (1.0, "1"),
    };
    let lags = Variable::new(
        [LAG],
        lags.iter()
            .map(|&lag| f64::from(lag) * step)
            .collect::<Vec<_>>(),
    )?;
    Ok(lags
        .with_attr("long_name", "Lead of the index")
        .with_attr("units", units))
}

impl Correlation {
    pub(super) fn of(array: &DataArray, index: &DataArray, options: &PairOptions) -> Result<Self> {
        let (field, index) = (field_of(array)?, series_of(index, options)?);
        let (mut by_lag, mut series) = (Vec::new(), None);
        for &lag in &options.lags {
            let matched = Matched::new(&field, &index, lag, false, options)?;
            let steps = Steps::new(&matched.field, options.keep_cycle, options.detrend)?;
            if steps.has_cycle() && by_lag.is_empty() {
                log::warn!("the mean annual cycle is removed from both inputs");
            }
            by_lag.push(per_cell(
                &matched.field,
                &matched.other.load()?,
                options,
                |values, index| statistics(values, index, &steps),
            )?);
            if field.array.dims().len() == 1 && options.lags.len() == 1 {
                series = Some([
                    matched.field.array.load()?,
                    matched.other_as(index.array.name())?.load()?,
                ]);
            }
        }
        let Some(first) = by_lag.first() else {
            bail!(InvalidArgument, "a correlation needs at least one lag");
        };
        let lags = lag_coordinate(&options.lags, &index)?;
        let joined = |row: usize| match &options.lags[..] {
            [0] => Ok(first[row].clone()),
            _ => {
                let each: Vec<Variable> = by_lag
                    .iter()
                    .map(|fields| fields[row].variable().clone())
                    .collect();
                first[row]
                    .with_variable(Variable::concat(&each, LAG)?)
                    .with_coord(LAG, lags.clone())?
                    .squeeze(LAG)
            }
        };
        let (what, with) = (label(array), index_label(&index)?);
        let step = &format!(
            "correlation with {}{}",
            index.array.name(),
            if options.detrend { ", detrended" } else { "" }
        );
        let own = array.attrs().text("units");
        let per_index =
            own.map(|own| product(&[(own, 1), (cd_cf::metadata::units(&index.array), -1)]));
        let rate = |row: usize, name: &str, long_name: String| {
            let mut rate = named(joined(row)?, name, &long_name, per_index.as_deref(), step);
            mark_difference(&mut rate, per_index.as_deref());
            Result::<_>::Ok(rate)
        };
        if let few @ 1.. = joined(4)?
            .to_vec::<f64>()?
            .iter()
            .filter(|&&count| count < FEW)
            .count()
        {
            log::warn!(
                "{few} results rest on under {FEW} effective values, where the test is rough"
            );
        }
        let [p_value, significant] = significance(joined(3)?, options.fdr, step)?;
        Ok(Self {
            r: named(
                joined(0)?,
                "r",
                &format!("{what}: correlation with {with}"),
                Some("1"),
                step,
            ),
            slope: rate(1, "slope", format!("{what}: regression on {with}"))?,
            stderr: rate(2, "stderr", "Standard error of the slope".to_owned())?,
            n_effective: named(
                joined(4)?,
                "n_effective",
                "Effective number of values",
                Some("1"),
                step,
            ),
            n_valid: named(joined(5)?, "n_valid", "Number of values", Some("1"), step),
            p_value,
            significant,
            series,
        })
    }

    /// The field and the index on their common steps, if the field is one series and there is one lag.
    pub fn series(&self) -> Option<&[DataArray]> {
        self.series.as_ref().map(|series| &series[..])
    }
}
