//! The difference between the years of a high and of a low index.

use cd_array::{DataArray, Result, bail};
use cd_cf::DateTime;

use super::super::metadata::{label, mark_difference};
use super::PairOptions;
use super::matching::Matched;
use super::tested::{
    Steps, arrays, both_valid, dot, field_of, index_label, named, per_cell, series_of, significance,
};
use crate::trend::significance::student_p_value;

/// The result of [`Pairs::composite`](super::Pairs::composite).
///
/// The test is Welch's. The variance of the difference is that of a first-order autoregression with
/// the residuals' persistence, sampled at the chosen steps, so runs of like years count for less.
#[derive(Clone, Debug)]
pub struct Composite {
    difference: DataArray,
    high: DataArray,
    low: DataArray,
    p_value: DataArray,
    significant: DataArray,
    dates: [Vec<DateTime>; 2],
    years: [Vec<i64>; 2],
}

arrays!(Composite {
    /// [`high`](Self::high) less [`low`](Self::low).
    difference,
    /// The mean anomaly where the index is high.
    high,
    /// The mean anomaly where the index is low.
    low,
    /// The two-sided p-value of the difference, for each cell by itself.
    p_value,
    /// 1 where the cell passes the field test of its map (Benjamini-Hochberg).
    significant,
});

/// `kinds` is 1 where the index is high, -1 where it is low, 0 between and NaN where it is missing.
fn statistics(values: &[f64], kinds: &[f64], steps: &Steps) -> Option<[f64; 4]> {
    let valid = Some(both_valid(values, kinds)).filter(|valid| steps.suffice(valid.len()))?;
    let (mut residuals, free) = steps.anomalies(values, &valid);
    let group = |i: usize| (kinds[valid[i]] + 1.0) as usize;
    let (mut counts, mut means, mut squares) = ([0.0; 3], [0.0; 3], [0.0; 3]);
    (0..valid.len()).for_each(|i| counts[group(i)] += 1.0);
    (0..valid.len()).for_each(|i| means[group(i)] += residuals[i] / counts[group(i)]);
    for (i, residual) in residuals.iter_mut().enumerate() {
        *residual -= means[group(i)];
        squares[group(i)] += *residual * *residual;
    }
    if counts[0] < 2.0 || counts[2] < 2.0 {
        return None;
    }
    // The cycle and the trend took their share of the variance from every group.
    let variances = [0, 1, 2].map(|kind| {
        squares[kind] / (counts[kind] - 1.0) * (valid.len() as f64 - 1.0) / (free - 1.0)
    });
    let [of_low, of_high] = [0, 2].map(|kind| variances[kind] / counts[kind]);
    let persistence = steps.persistence(&residuals, &valid).max(0.0);
    // The sum over all pairs of steps, in one pass: `earlier` is the decayed sum of the terms so far.
    let (mut variance, mut earlier, mut last) = (0.0, 0.0, steps.places[0]);
    for i in (0..valid.len()).filter(|&i| group(i) != 1) {
        let (term, place) = (
            kinds[valid[i]] * variances[group(i)].sqrt() / counts[group(i)],
            steps.places[valid[i]],
        );
        earlier *= persistence.powf((place - last) as f64);
        (variance, earlier, last) = (
            variance + term * (term + 2.0 * earlier),
            earlier + term,
            place,
        );
    }
    let independent = of_low + of_high;
    let variance = variance.max(independent);
    let freedom = independent.powi(3)
        / variance
        / (of_low.powi(2) / (counts[0] - 1.0) + of_high.powi(2) / (counts[2] - 1.0));
    let difference = means[2] - means[0];
    Some([
        difference,
        means[2],
        means[0],
        student_p_value(difference, variance.sqrt(), freedom.max(1.0)),
    ])
}

/// The kind of each step, as [`statistics`] takes it.
fn kinds(index: &[f64], steps: &Steps, options: &PairOptions) -> Result<Vec<f64>> {
    let (valid, [low, high]) = (both_valid(index, index), options.thresholds);
    if !(0.0..f64::INFINITY).contains(&options.sigma)
        || low.zip(high).is_some_and(|(low, high)| low >= high)
    {
        bail!(
            InvalidArgument,
            "the low threshold of a composite must lie below the high one"
        );
    }
    let (anomalies, mut kinds) = (
        steps.anomalies(index, &valid).0,
        vec![f64::NAN; index.len()],
    );
    let reach = options.sigma * (dot(&anomalies, &anomalies) / (valid.len() as f64 - 1.0)).sqrt();
    for (step, anomaly) in valid.into_iter().zip(anomalies) {
        let is_high = high.map_or(anomaly > reach, |high| index[step] >= high);
        let is_low = low.map_or(anomaly < -reach, |low| index[step] <= low);
        kinds[step] = f64::from(is_high) - f64::from(is_low);
    }
    Ok(kinds)
}

/// The `labels` of the steps at which the index is high, and of those at which it is low.
fn high_and_low<T: Copy>(labels: &[T], kinds: &[f64]) -> [Vec<T>; 2] {
    [1.0, -1.0].map(|wanted| {
        let chosen = labels
            .iter()
            .zip(kinds)
            .filter(|(_, kind)| **kind == wanted);
        chosen.map(|(label, _)| *label).collect()
    })
}

impl Composite {
    pub(super) fn of(array: &DataArray, index: &DataArray, options: &PairOptions) -> Result<Self> {
        let [lag] = options.lags[..] else {
            bail!(
                InvalidArgument,
                "a composite takes one lag, not {}",
                options.lags.len()
            );
        };
        let index = series_of(index, options)?;
        let Matched { field, other } = Matched::new(&field_of(array)?, &index, lag, true, options)?;
        let steps = Steps::new(&field, options.keep_cycle, options.detrend)?;
        let kinds = kinds(&other.to_vec()?, &steps, options)?;
        let (dates, years) = (
            high_and_low(&field.axis.dates(), &kinds),
            high_and_low(&field.axis.years(), &kinds),
        );
        if dates.iter().any(|dates| dates.len() < 2) {
            bail!(
                TooShort,
                "of {} steps in common the index is high in {} and low in {}, and two of each are needed; lower the thresholds",
                kinds.len(),
                dates[0].len(),
                dates[1].len()
            );
        }
        let kinds = cd_array::Variable::new([&field.dim], kinds)?;
        let [difference, high, low, p_value] =
            per_cell(&field, &kinds, options, |values, kinds| {
                statistics(values, kinds, &steps)
            })?;

        let (what, with, units) = (
            label(array),
            index_label(&index)?,
            array.attrs().text("units"),
        );
        let step = &format!(
            "composite of {} high and {} low steps of {}, which leads by {lag}",
            dates[0].len(),
            dates[1].len(),
            index.array.name()
        );
        let anomaly = |values: DataArray, name: &str, which: &str| {
            let mut anomaly = named(
                values,
                name,
                &format!("{what}: {which} {with}"),
                units,
                step,
            );
            mark_difference(&mut anomaly, units);
            anomaly
        };
        let [p_value, significant] = significance(p_value, options.fdr, step)?;
        Ok(Self {
            difference: anomaly(difference, "difference", "high minus low"),
            high: anomaly(high, "high", "anomaly at high"),
            low: anomaly(low, "low", "anomaly at low"),
            p_value,
            significant,
            dates,
            years,
        })
    }

    /// The middles of the field's steps at which the index is high.
    pub fn high_dates(&self) -> &[DateTime] {
        &self.dates[0]
    }

    /// The middles of those at which it is low.
    pub fn low_dates(&self) -> &[DateTime] {
        &self.dates[1]
    }

    /// The year of each step at which the index is high. A season has the year it ends in.
    pub fn high_years(&self) -> &[i64] {
        &self.years[0]
    }

    /// The year of each step at which it is low.
    pub fn low_years(&self) -> &[i64] {
        &self.years[1]
    }
}
