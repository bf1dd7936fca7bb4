//! One field against another.

use cd_array::{DataArray, Result, Variable, bail};
use cd_cf::{Cf, Grid, GridKind, TimeAxis};

use super::super::metadata::{label, mark_difference};
use super::super::regular::Dated;
use super::PairOptions;
use super::alike::{on_the_same_levels, on_the_same_months, with_the_same_gaps};
use super::matching::Matched;
use super::tested::{Steps, arrays, both_valid, dot, named, per_cell, significance};
use crate::trend::significance::{independent_share, student_p_value};
use crate::{SpatialOptions, Stat, Statistics, TimeOptions};

/// The result of [`Pairs::compare`](super::Pairs::compare), over the steps and cells that both have.
///
/// The test is Student's, of the mean of the differences at each step, on as many effective values as the
/// persistence of their anomalies leaves.
#[derive(Clone, Debug)]
pub struct Comparison {
    difference: DataArray,
    mean: DataArray,
    reference: DataArray,
    rmse: DataArray,
    r: DataArray,
    p_value: DataArray,
    significant: DataArray,
    bias: DataArray,
    pattern_rmse: DataArray,
    pattern_correlation: DataArray,
}

arrays!(Comparison {
    /// [`mean`](Self::mean) less [`reference`](Self::reference).
    difference,
    /// The field's mean over time.
    mean,
    /// The reference's mean over time, on the field's grid.
    reference,
    /// The root of the mean square of the differences at each step.
    rmse,
    /// The correlation in time of the two anomalies.
    r,
    /// The two-sided p-value of the difference, for each cell by itself.
    p_value,
    /// 1 where the cell passes the field test of its map (Benjamini-Hochberg).
    significant,
    /// The area mean of the difference.
    bias,
    /// The root of the area mean of its square.
    pattern_rmse,
    /// The correlation in space of the two means, by area and about their area means.
    pattern_correlation,
});

fn statistics(own: &[f64], theirs: &[f64], weights: &[f64], steps: &Steps) -> Option<[f64; 6]> {
    let valid = Some(both_valid(own, theirs)).filter(|valid| 2 * valid.len() >= own.len())?;
    let total: f64 = valid.iter().map(|&step| weights[step]).sum();
    let mean = |value: &dyn Fn(usize) -> f64| {
        valid
            .iter()
            .map(|&step| weights[step] * value(step))
            .sum::<f64>()
            / total
    };
    let apart: Vec<f64> = own
        .iter()
        .zip(theirs)
        .map(|(own, theirs)| own - theirs)
        .collect();
    let (difference, (anomalies, count)) =
        (mean(&|step| apart[step]), steps.anomalies(&apart, &valid));
    let (mut r, mut p_value) = (f64::NAN, f64::NAN);
    if steps.suffice(valid.len()) && count > 2.0 {
        let (a, b) = (
            steps.anomalies(own, &valid).0,
            steps.anomalies(theirs, &valid).0,
        );
        let share = independent_share(steps.persistence(&anomalies, &valid), 1.0);
        let variance = dot(&anomalies, &anomalies) / (count - 1.0) / (valid.len() as f64 * share);
        r = (dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt()).clamp(-1.0, 1.0);
        p_value = student_p_value(difference, variance.sqrt(), (count * share - 1.0).max(1.0));
    }
    Some([
        difference,
        mean(&|step| own[step]),
        mean(&|step| theirs[step]),
        mean(&|step| apart[step].powi(2)).sqrt(),
        r,
        p_value,
    ])
}

/// `reference` in the units of `array`, and on its grid.
fn fitted(reference: &DataArray, array: &DataArray, options: &PairOptions) -> Result<DataArray> {
    let reference = match (array.attrs().text("units"), reference.attrs().text("units")) {
        (Some(units), Some(_)) => reference.convert_units(units)?,
        (None, None) => reference.clone(),
        _ => {
            log::warn!(
                "only one of the inputs has units, and the other is taken to be in the same"
            );
            reference.clone()
        }
    };
    let grids =
        [array, &reference].map(|own| Grid::of(own).ok().filter(|grid| !grid.dims().is_empty()));
    let reference = match grids {
        [Some(own), Some(theirs)] if [own.kind(), theirs.kind()] == [GridKind::Rectilinear; 2] => {
            super::regrid::regrid(&reference, array, options.regridding, &options.engine)?
        }
        [Some(own), Some(theirs)] if own.shape() == theirs.shape() => {
            let (a, b) = (own.centres()?, theirs.centres()?);
            let differ = |cell: &usize| {
                (a.lat[*cell] - b.lat[*cell]).abs() > 1e-3
                    || ((a.lon[*cell] - b.lon[*cell] + 1.0).rem_euclid(360.0) - 1.0).abs() > 1e-3
            };
            // Ocean models blank the coordinates of land differently from file to file.
            if 2 * (0..a.lat.len()).filter(differ).count() > a.lat.len() {
                bail!(
                    Mismatch,
                    "the {} grids differ, and only rectilinear ones can be regridded",
                    own.kind()
                );
            }
            theirs
                .dims()
                .iter()
                .zip(own.dims())
                .try_fold(reference, |reference, (from, to)| {
                    reference.rename(from, to)
                })?
        }
        _ => reference,
    };
    let cells = |own: &DataArray| {
        let time = cd_cf::internal::time_dim(own);
        let mut sizes: Vec<(String, usize)> = own
            .dims()
            .iter()
            .cloned()
            .zip(own.shape().iter().copied())
            .filter(|(dim, _)| Some(dim.as_str()) != time)
            .collect();
        sizes.sort();
        sizes
    };
    if cells(array) != cells(&reference) {
        bail!(
            Mismatch,
            "{} and {} differ in more than time and a rectilinear grid",
            array.sizes(),
            reference.sizes()
        );
    }
    for (name, own) in array.coords().filter(|(name, own)| {
        own.dims() == [*name] && Some(*name) != cd_cf::internal::time_dim(array)
    }) {
        if let Some(difference) = reference
            .coord(name)
            .map_or(Ok(None), |theirs| own.difference(theirs))?
        {
            bail!(Mismatch, "the inputs differ in `{name}`: {difference}");
        }
    }
    Ok(reference)
}

/// The six statistics of two fields of which one has no steps.
fn of_means(
    array: &DataArray,
    reference: &DataArray,
    options: &PairOptions,
) -> Result<[DataArray; 6]> {
    log::warn!(
        "an input is a climatology or has no steps, so the means are compared, and not tested"
    );
    let over_time = TimeOptions::new()
        .time_weights(options.time_weights)
        .engine(options.engine.clone());
    let mean = |own: &DataArray| {
        cd_cf::internal::time_dim(own)
            .map_or(Ok(own.clone()), |_| own.time_stat(Stat::Mean, &over_time))
    };
    let [array, reference] = with_the_same_gaps(array, reference)?;
    let (own, theirs) = (mean(&array)?, mean(&reference)?);
    let both: [fn(f64, f64) -> f64; 6] = [
        |a, b| a - b,
        |a, b| a + 0.0 * b,
        |a, b| b + 0.0 * a,
        |a, b| (a - b).abs(),
        |_, _| f64::NAN,
        |_, _| f64::NAN,
    ];
    let wide = own.cast(cd_array::DType::F64)?;
    let [a, b, c, d, e, f] = both.map(|function| {
        Result::<_>::Ok(own.with_variable(wide.zip_with(&theirs, function)?.load()?))
    });
    Ok([a?, b?, c?, d?, e?, f?])
}

impl Comparison {
    pub(super) fn of(
        array: &DataArray,
        reference: &DataArray,
        options: &PairOptions,
    ) -> Result<Self> {
        let [mut array, mut other] = on_the_same_levels(array, reference)?;
        let is_climatology =
            |own: &DataArray| TimeAxis::of(own).is_ok_and(|axis| axis.is_climatology());
        let by_cycle = is_climatology(&array) || is_climatology(&other);
        if by_cycle {
            [array, other] = on_the_same_months([array, other], options)?;
        }
        let has_steps =
            |own: &DataArray| cd_cf::internal::time_coord(own).is_some_and(|time| time.len() > 1);
        let [difference, mean, theirs, rmse, r, p_value] =
            if !by_cycle && has_steps(&array) && has_steps(&other) {
                // Matching comes first, so that only the steps in common are regridded.
                let (own, dated) = (Dated::new(&array)?, Dated::new(&other)?);
                let matched = Matched::new(&own, &dated, 0, false, options)?;
                let (field, steps) = (&matched.field, Steps::new(&matched.field, false, false)?);
                other = dated
                    .with_steps(
                        matched.other.rename_dim(&field.dim, &dated.dim)?,
                        dated
                            .axis
                            .with_instants((0..field.axis.len() as i64).collect()),
                    )?
                    .array;
                let other: Variable =
                    fitted(&other, &field.array, options)?.rename_dim(&dated.dim, &field.dim)?;
                let weights = options.time_weights.of(&field.axis);
                per_cell(field, &other, options, |own, theirs| {
                    statistics(own, theirs, &weights, &steps)
                })?
            } else {
                of_means(&array, &fitted(&other, &array, options)?, options)?
            };

        let spatial = SpatialOptions::new().engine(options.engine.clone());
        let area_mean =
            |field: Result<DataArray>| match cd_cf::internal::horizontal_dims(&difference)?
                .is_empty()
            {
                true => field,
                false => field.and_then(|field| {
                    field
                        .with_variable(field.variable().clone().with_metadata_of(&difference))
                        .spatial_mean(&spatial)
                }),
            };
        let [a, b] = [&mean, &theirs].map(|field| {
            Result::<_>::Ok(
                field.with_variable(
                    field
                        .variable()
                        .zip_with(area_mean(Ok(field.clone()))?.variable(), |value, mean| {
                            value - mean
                        })?,
                ),
            )
        });
        let (a, b) = (a?, b?);
        let correlation = area_mean(&a * &b)?.zip_with(
            &(&area_mean(&a * &a)? * &area_mean(&b * &b)?)?,
            |ab, squares| ab / squares.sqrt(),
        )?;
        let (bias, pattern_rmse) = (
            area_mean(Ok(difference.clone()))?,
            area_mean(&difference * &difference)?.map(f64::sqrt)?,
        );

        let (what, units, step) = (
            label(&array),
            array.attrs().text("units"),
            &format!("comparison with {}", reference.name()),
        );
        let apart = |values: DataArray, name: &str, long_name: &str| {
            let mut apart = named(values, name, &format!("{what}: {long_name}"), units, step);
            mark_difference(&mut apart, units);
            apart
        };
        // The scalars over the area would give the maps' coordinates a second meaning in one file.
        let bare = |values: DataArray| difference.with_variable(values.variable().clone());
        let [p_value, significant] = significance(p_value, options.fdr, step)?;
        Ok(Self {
            bias: apart(bare(bias), "bias", "area mean of the difference"),
            pattern_rmse: apart(
                bare(pattern_rmse),
                "pattern_rmse",
                "RMS in space of the difference",
            ),
            pattern_correlation: named(
                bare(correlation),
                "pattern_correlation",
                "Pattern correlation of the means",
                Some("1"),
                step,
            ),
            mean: named(mean, "mean", &format!("{what}: mean"), units, step),
            reference: named(
                theirs,
                "reference",
                &format!("{what}: mean of the reference"),
                units,
                step,
            ),
            rmse: apart(rmse, "rmse", "RMS in time of the difference"),
            r: named(
                r,
                "r",
                "Correlation in time of the anomalies",
                Some("1"),
                step,
            ),
            difference: apart(
                difference.clone(),
                "difference",
                "difference from the reference",
            ),
            p_value,
            significant,
        })
    }
}
