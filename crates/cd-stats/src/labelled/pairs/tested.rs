//! What correlations, composites and comparisons share: anomalies, persistence and the field test.

use cd_array::{DataArray, Result, Variable, bail};
use cd_chunking::CoreDims;

use super::super::metadata::{derived, record};
use super::super::regular::Dated;
use super::super::trend_map::discoveries;
use super::super::variability::cycle::Cycle;
use super::super::variability::steps::Along;
use super::super::{one_level, spatial};
use super::PairOptions;
use crate::SpatialOptions;
use crate::trend::significance::ROUNDING_NOISE;

const STATISTIC: &str = "\0statistic";

/// The one series that `index` stands for, in memory.
pub(super) fn series_of(index: &DataArray, options: &PairOptions) -> Result<Dated> {
    if index.len() > cd_cf::internal::time_coord(index).map_or(usize::MAX, |time| time.len()) {
        log::warn!("the index is the area mean of `{}`", index.name());
    }
    let series = spatial::one_series(index, &SpatialOptions::new().engine(options.engine.clone()))?;
    Dated::new(&series.load()?)
}

pub(super) fn field_of(array: &DataArray) -> Result<Dated> {
    Dated::new(&one_level::prepare(array)?)
}

/// What `index` measures and where, to stand within a longer name.
pub(super) fn index_label(index: &Dated) -> Result<String> {
    let timeless = index
        .array
        .isel(&index.dim, 0)?
        .without_coord(index.axis.name());
    let what = crate::labelled::metadata::label_in_a_phrase(&index.array);
    Ok(match cd_cf::internal::describe_selection(&timeless) {
        place if place.is_empty() => what,
        place if place.starts_with("global") => format!("{what} ({place})"),
        place => format!("{what} at {place}"),
    })
}

/// The steps that all cells share.
pub(super) struct Steps {
    /// The place of each on an even axis.
    pub(super) places: Vec<i64>,
    years: Vec<f64>,
    cycle: Cycle,
    detrend: bool,
}

impl Steps {
    pub(super) fn new(field: &Dated, keep_cycle: bool, detrend: bool) -> Result<Self> {
        let cycle = Cycle::of(&Along::of(&field.array, None)?, keep_cycle)?;
        let places = field
            .axis
            .places()
            .unwrap_or_else(|| (0..field.axis.len() as i64).collect());
        Ok(Self {
            places,
            years: field.axis.elapsed_years(),
            cycle,
            detrend,
        })
    }

    pub(super) fn has_cycle(&self) -> bool {
        self.cycle.len() > 1
    }

    /// Whether a cell with this many valid steps gets a result.
    pub(super) fn suffice(&self, valid: usize) -> bool {
        valid >= 4 && 2 * valid >= self.places.len()
    }

    /// `values` at the `valid` steps less the mean of each phase, and the number of phases that occur.
    fn centred(&self, values: &[f64], valid: &[usize]) -> (Vec<f64>, usize) {
        let (mut sums, phases) = (vec![[0.0; 2]; self.cycle.len()], &self.cycle.phases);
        // Taking one value off first makes the anomalies of a constant exactly zero.
        let origin = valid.first().map_or(0.0, |&step| values[step]);
        valid.iter().for_each(|&step| {
            sums[phases[step]] = [
                sums[phases[step]][0] + values[step] - origin,
                sums[phases[step]][1] + 1.0,
            ]
        });
        let each = valid
            .iter()
            .map(|&step| values[step] - origin - sums[phases[step]][0] / sums[phases[step]][1]);
        (
            each.collect(),
            sums.iter().filter(|sum| sum[1] > 0.0).count(),
        )
    }

    /// The anomalies at the `valid` steps, and how many values they are worth if they are independent:
    /// one less for each fitted number beyond the mean.
    pub(super) fn anomalies(&self, values: &[f64], valid: &[usize]) -> (Vec<f64>, f64) {
        let (mut anomalies, phases) = self.centred(values, valid);
        if self.detrend {
            let years = self.centred(&self.years, valid).0;
            let slope = dot(&years, &anomalies) / dot(&years, &years);
            anomalies
                .iter_mut()
                .zip(years)
                .for_each(|(anomaly, year)| *anomaly -= slope * year);
        }
        let noise = ROUNDING_NOISE
            * valid
                .iter()
                .fold(0.0, |most, &step| values[step].abs().max(most));
        if anomalies.iter().all(|anomaly| anomaly.abs() <= noise) {
            anomalies.fill(0.0);
        }
        (
            anomalies,
            (valid.len() + 1) as f64 - phases as f64 - f64::from(self.detrend),
        )
    }

    /// The lag-1 autocorrelation of `anomalies` over neighbouring steps; 0 for a constant.
    pub(super) fn persistence(&self, anomalies: &[f64], valid: &[usize]) -> f64 {
        let neighbours =
            (1..valid.len()).filter(|&i| self.places[valid[i]] - self.places[valid[i - 1]] == 1);
        let lagged: f64 = neighbours.map(|i| anomalies[i] * anomalies[i - 1]).sum();
        if lagged == 0.0 {
            0.0
        } else {
            lagged / dot(anomalies, anomalies)
        }
    }
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The steps at which both series have values.
pub(super) fn both_valid(a: &[f64], b: &[f64]) -> Vec<usize> {
    (0..a.len())
        .filter(|&step| a[step].is_finite() && b[step].is_finite())
        .collect()
}

/// `N` statistics of every cell, from its series in `field` and in `other`.
pub(super) fn per_cell<const N: usize>(
    field: &Dated,
    other: &Variable,
    options: &PairOptions,
    compute: impl Fn(&[f64], &[f64]) -> Option<[f64; N]> + Sync,
) -> Result<[DataArray; N]> {
    let core = CoreDims::new([&field.dim]).gives([(STATISTIC, N)]).in_f64();
    let rows = options.engine.apply(&[&field.array, other], &core, || {
        |inputs: &[&[f64]], output: &mut [f64]| {
            compute(inputs[0], inputs[1])
                .into_iter()
                .for_each(|statistics| output.copy_from_slice(&statistics));
            Ok(())
        }
    })?;
    let each = (0..N).map(|row| {
        cd_cf::internal::collapsed_in_time(
            &field.array,
            rows.isel(STATISTIC, row)?
                .load()?
                .with_metadata_of(&field.array),
        )
    });
    let fields = each.collect::<Result<Vec<_>>>()?;
    if fields[0]
        .to_vec::<f64>()?
        .iter()
        .all(|value| value.is_nan())
    {
        bail!(
            TooShort,
            "no cell of `{}` has a result: each needs values that vary, at four or more and half of the {} steps in common",
            field.array.name(),
            field.axis.len()
        );
    }
    fields
        .try_into()
        .map_err(|_| cd_array::error!(Mismatch, "a statistic went missing"))
}

/// `array` as the quantity `name`, with `step` in its history.
pub(super) fn named(
    array: DataArray,
    name: &str,
    long_name: &str,
    units: Option<&str>,
    step: &str,
) -> DataArray {
    let mut array = derived(array, name, long_name, units);
    record(&mut array, step);
    array
}

/// The p-values, and the field test of each map of them.
pub(super) fn significance(p_values: DataArray, fdr: f64, step: &str) -> Result<[DataArray; 2]> {
    let flags = cd_array::Values::from_shape_vec(p_values.shape(), discoveries(&p_values, fdr)?)?;
    let flags =
        p_values.with_variable(Variable::new(p_values.dims(), flags)?.with_metadata_of(&p_values));
    let significant = named(
        flags,
        "significant",
        "Significant in the field test",
        None,
        step,
    )
    .with_attr("flag_values", vec![0.0_f32, 1.0])
    .with_attr("flag_meanings", "not_significant significant")
    .with_attr("false_discovery_rate", fdr);
    Ok([
        named(p_values, "p_value", "Two-sided p-value", Some("1"), step),
        significant,
    ])
}

/// Accessors for the arrays of a result, and its dataset.
macro_rules! arrays {
    ($result:ident { $($(#[$doc:meta])* $field:ident,)+ }) => {
        impl $result {
            $($(#[$doc])* pub fn $field(&self) -> &DataArray { &self.$field })+

            /// All the arrays, under the names of their methods.
            pub fn to_dataset(&self) -> cd_array::Dataset {
                [$(&self.$field),+].into_iter().cloned().collect()
            }
        }
    };
}
pub(super) use arrays;
