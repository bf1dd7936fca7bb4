//! Results on the steps of their input.

use cd_array::{DataArray, Result, Variable};
use cd_chunking::CoreDims;

use super::along;
use crate::{Filter, Harmonics, Wave};
use cd_cf::metadata::{as_departure, forget_ranges, label, record};

pub(super) fn filter(array: &DataArray, filter: &Filter) -> Result<DataArray> {
    let (array, steps) = along(array, filter.along.as_deref())?;
    let design = filter.design_for(&steps)?;
    let values = filter.run(&design, &array, &steps, &CoreDims::new([&steps.dim]))?;
    let weights = match design.sections() {
        [only] if !design.is_recursive() => format!(", {} weights", only.b().len()),
        _ => String::new(),
    };
    let mut result = relabelled(
        &array,
        values,
        &filter.to_string(),
        (design.gain(0.0) - 1.0).abs() < 1e-6,
    );
    record(
        &mut result,
        &format!(
            "{filter} along {}{weights}, ends {}",
            steps.dim,
            design.ends()
        ),
    );
    Ok(result)
}

pub(super) fn harmonics(array: &DataArray, harmonics: &Harmonics) -> Result<DataArray> {
    let (array, steps) = along(array, harmonics.along.as_deref())?;
    let values = harmonics.run(&array, &steps, &CoreDims::new([&steps.dim]))?;
    let mut result = relabelled(
        &array,
        values,
        &harmonics.to_string(),
        harmonics.keeps_mean(),
    );
    record(&mut result, &format!("{harmonics} along {}", steps.dim));
    Ok(result)
}

pub(super) fn waves(array: &DataArray, dim: &str, waves: &[Wave]) -> Result<DataArray> {
    let (array, steps) = along(array, Some(dim))?;
    let height = crate::waves::sum(waves, &steps.spacing)?;
    let values: Vec<f64> = steps
        .places
        .iter()
        .map(|&place| height(place as f64))
        .collect();
    let values = Variable::new([&steps.dim], values)?.with_attr("long_name", "Synthetic waves");
    Ok(array.with_variable(values).with_name("waves"))
}

fn relabelled(array: &DataArray, values: Variable, what: &str, keeps_mean: bool) -> DataArray {
    let mut result = array.with_variable(values.with_metadata_of(array));
    forget_ranges(&mut result);
    if !keeps_mean {
        result = as_departure(result);
    }
    result.with_attr("long_name", format!("{}, {what}", label(array)))
}
