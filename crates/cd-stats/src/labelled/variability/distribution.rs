//! Histograms, thresholds, densities and random samples of labelled arrays.

use cd_array::{Coordinate, DataArray, Result, Values, Variable};
use cd_chunking::{Block, CoreDims, Engine};

use super::VariabilityOptions;
use super::labels::{named, over, product, units};
use super::steps::{Along, Steps};
use crate::labelled::metadata::label;
use crate::{Bins, RedNoise, fdr_threshold, histogram};

const BIN: &str = "bin";

pub(super) fn counts(
    array: &DataArray,
    bins: &Bins,
    options: &VariabilityOptions,
) -> Result<DataArray> {
    let dims = match options.pooled(array)? {
        none if none.is_empty() => vec![Along::of(array, None)?.dim],
        dims => dims,
    };
    let edges = match bins {
        Bins::Edges(_) => bins.edges(&[])?,
        Bins::Count(_) => bins.edges(&extremes(array, &options.engine)?)?,
    };
    let (count, shared) = (edges.len() - 1, Bins::Edges(edges.clone()));
    let core = CoreDims::new(&dims).gives([(BIN, count)]).in_f64();
    let values = options.engine.apply(&[array], &core, || {
        |values: &[&[f64]], output: &mut [f64]| {
            let counted = histogram(values[0], &shared)?;
            output
                .iter_mut()
                .zip(counted.counts())
                .for_each(|(slot, &count)| *slot = count as f64);
            Ok(())
        }
    })?;

    let middles: Vec<f64> = edges
        .windows(2)
        .map(|bin| bin[0].midpoint(bin[1]))
        .collect();
    let mut middles = Variable::new([BIN], middles)?.with_attr("long_name", label(array));
    for name in ["units", "units_metadata"] {
        if let Some(text) = array.attrs().text(name) {
            middles.attrs_mut().set(name, text);
        }
    }
    let bounds =
        Values::from_shape_vec(&[count, 2], edges.windows(2).flatten().copied().collect())?;
    let bins = Coordinate::from(middles).with_bounds(Variable::new([BIN, "bnds"], bounds)?)?;
    named(over(array, &dims, values)?, "count", "Histogram", Some("1")).with_coord(BIN, bins)
}

/// The least and the greatest finite value.
fn extremes(array: &DataArray, engine: &Engine) -> Result<[f64; 2]> {
    let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
    let of_block = |block: Block| {
        let values = block.values.into_vec::<f64>()?.into_iter();
        Ok(values
            .filter(|value| value.is_finite())
            .fold([f64::NAN; 2], widen))
    };
    let mut all = [f64::NAN; 2];
    engine.stream(array, of_block, |own| {
        all = own.into_iter().fold(all, widen);
        Ok(())
    })?;
    Ok(all)
}

pub(super) fn threshold(
    array: &DataArray,
    rate: f64,
    options: &VariabilityOptions,
) -> Result<DataArray> {
    let dims = match options.pooled(array)? {
        none if none.is_empty() => array.dims().to_vec(),
        dims => dims,
    };
    let values =
        options
            .engine
            .apply(&[array], &CoreDims::new(&dims).gives_one().in_f64(), || {
                |p_values: &[&[f64]], output: &mut [f64]| {
                    output[0] = fdr_threshold(p_values[0], rate)?.unwrap_or(f64::NAN);
                    Ok(())
                }
            })?;
    let result = named(
        over(array, &dims, values)?,
        "fdr_threshold",
        "False-discovery threshold",
        Some("1"),
    );
    Ok(result.with_attr("false_discovery_rate", rate))
}

pub(super) fn gaussian(array: &DataArray, mean: f64, std: f64) -> Result<DataArray> {
    let values = array
        .variable()
        .map(crate::variability::density(mean, std)?)?;
    let result = array.with_variable(values.with_metadata_of(array));
    Ok(named(
        result,
        "density",
        "Gaussian density",
        product(Some("1"), units(array), -1).as_deref(),
    ))
}

pub(super) fn noise(
    array: &DataArray,
    noise: &RedNoise,
    options: &VariabilityOptions,
) -> Result<DataArray> {
    noise.check()?;
    let steps = Steps::of(array, options.key()?)?;
    let cells = array.unread().isel(&steps.even.dim, 0)?;
    let numbers = Values::from_shape_vec(
        cells.shape(),
        (0..cells.len()).map(|cell| cell as f64).collect(),
    )?;
    let numbers = Variable::new(cells.dims(), numbers)?;
    let values = options.engine.apply(
        &[array, &numbers],
        &CoreDims::new([&steps.even.dim]),
        || {
            |inputs: &[&[f64]], output: &mut [f64]| {
                let sample: Vec<f64> = noise
                    .sample(inputs[1][0] as u64)
                    .take(steps.even.len)
                    .collect();
                for ((slot, own), &place) in
                    output.iter_mut().zip(inputs[0]).zip(&steps.even.places)
                {
                    *slot = if own.is_finite() {
                        sample[place]
                    } else {
                        f64::NAN
                    };
                }
                Ok(())
            }
        },
    )?;
    Ok(named(
        array.with_variable(values.with_metadata_of(array)),
        "noise",
        "Red-noise surrogate",
        units(array),
    ))
}
