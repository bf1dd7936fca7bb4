//! A field as a matrix of steps by cells.

use cd_array::{DataArray, Reducer, Result, Values, Variable};
use cd_chunking::{CoreDims, Engine};

use crate::Weights;
use crate::labelled::spatial::cell_weights;

pub(super) fn other_dims(array: &DataArray, dim: &str) -> Vec<String> {
    array
        .dims()
        .iter()
        .filter(|own| *own != dim)
        .cloned()
        .collect()
}

pub(super) fn steps_first(array: &DataArray, dim: &str, space: &[String]) -> Result<Variable> {
    let order = [&[dim.to_owned()], space].concat();
    match array.dims() == order {
        true => Ok(array.variable().clone()),
        false => array.unread().transpose(&order),
    }
}

/// A single map along `dim`, which takes its date if it has one.
pub(super) fn with_one_step(map: &DataArray, dim: &str) -> Result<DataArray> {
    let steps =
        map.with_variable(Variable::concat(&[map.variable().clone()], dim)?.with_metadata_of(map));
    match cd_cf::TimeAxis::of(map) {
        Ok(axis) => {
            let date = axis
                .with_instants(axis.instants().to_vec())
                .to_coordinate()?;
            let date = Variable::new([dim], date.to_vec::<f64>()?)?.with_metadata_of(&date);
            steps.without_coord(axis.name()).with_coord(dim, date)
        }
        Err(_) => Ok(steps),
    }
}

pub(super) fn steps_with_values(
    array: &DataArray,
    dim: &str,
    engine: &Engine,
) -> Result<Vec<usize>> {
    let found = engine.apply(
        &[array],
        &CoreDims::new(other_dims(array, dim)).gives_one(),
        || {
            |map: &[&[f64]], output: &mut [f64]| {
                output[0] = f64::from(map[0].iter().any(|value| value.is_finite()));
                Ok(())
            }
        },
    )?;
    let found = found.to_vec::<f64>()?;
    Ok((0..found.len())
        .filter(|&step| found[step] == 1.0)
        .collect())
}

/// The weight of each cell, in row-major order over the dimensions other than `dim`.
pub(super) fn weights(array: &DataArray, dim: &str, weights: Weights) -> Result<Vec<f64>> {
    let space = other_dims(array, dim);
    let shape: Vec<usize> = space.iter().filter_map(|dim| array.size(dim)).collect();
    let ones = vec![1.0; shape.iter().product()];
    if weights == Weights::None {
        return Ok(ones);
    }
    let horizontal = cd_cf::internal::horizontal_dims(array)?;
    for alike in space.iter().filter(|dim| !horizontal.contains(dim)) {
        log::warn!("`{alike}` is part of each pattern, and its values count alike");
    }
    let mut areas = cell_weights(array, &horizontal, weights)?;
    if areas.has_dim(dim) {
        areas = DataArray::from_variable("area", areas)
            .reduced(&[dim], Reducer::Sum)?
            .variable()
            .clone();
    }
    Variable::new(&space, Values::from_shape_vec(&shape, ones)?)?
        .zip_with(&areas, |_, area| area)?
        .to_vec()
}
