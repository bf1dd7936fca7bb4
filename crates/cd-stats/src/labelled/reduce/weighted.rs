//! Sums, means and integrals, whole or cumulative.

use cd_array::{DataArray, Reducer, Result, Values, Variable};
use cd_chunking::{CoreDims, Engine};

use super::super::running::Mean;
use super::step::Step;
use super::{Mode, Side};

/// The product of `factors`, unread, with at least the dimensions `dims` of `array`.
fn product(factors: &[Variable], dims: &[String], array: &DataArray) -> Result<Variable> {
    let lacking = dims
        .iter()
        .filter(|dim| !factors.iter().any(|factor| factor.has_dim(dim)));
    let ones = lacking
        .map(|dim| Variable::new([dim], vec![1.0; array.size(dim).unwrap_or(0)]))
        .collect::<Result<Vec<_>>>()?;
    let mut all = factors.iter().chain(&ones).map(Variable::unread);
    let first = all.next().unwrap_or(Variable::scalar(1.0));
    let product = all.try_fold(first, |product, factor| {
        product.zip_with(&factor, |a, b| a * b)
    })?;
    // Weights that every step shares are worth computing once.
    if product.len() <= 1 << 21 {
        product.load()
    } else {
        Ok(product)
    }
}

fn counts(value: f64, weight: f64) -> bool {
    value.is_finite() && weight.is_finite() && weight != 0.0
}

/// The weighted sum of the valid values over the step's dimensions, or if it `divides` their mean.
fn total(
    array: &DataArray,
    step: &Step,
    factors: &[Variable],
    divides: bool,
    engine: &Engine,
) -> Result<Variable> {
    let dims = step.dims();
    // A map or a column at a time is within any budget, where all of space might not be.
    let first = if step.horizontal.is_empty() {
        &dims[..1]
    } else {
        &step.horizontal[..]
    };
    let weights = product(factors, first, array)?;
    if let ([dim], true) = (
        &dims[..],
        weights.dims() == dims && cd_cf::internal::time_dim(array) == Some(&dims[0]),
    ) {
        let weights: Vec<f64> = weights
            .to_vec::<f64>()?
            .into_iter()
            .map(|weight| if weight.is_finite() { weight } else { 0.0 })
            .collect();
        let values = engine.accumulate(
            array,
            dim,
            &vec![0; weights.len()],
            &Mean {
                weights: &weights,
                divides,
            },
        )?;
        let cells = array.unread().isel(dim, 0)?;
        return Variable::new(cells.dims(), Values::from_shape_vec(cells.shape(), values)?);
    }
    const PAIR: &str = "\0sum and weight";
    let pairs = engine.apply(
        &[array, &weights],
        &CoreDims::new(first).gives([(PAIR, 2)]).in_f64(),
        || {
            |inputs: &[&[f64]], output: &mut [f64]| {
                let valid = inputs[0]
                    .iter()
                    .zip(inputs[1])
                    .filter(|(value, weight)| counts(**value, **weight));
                if let Some(pair) = valid
                    .map(|(value, weight)| [value * weight, *weight])
                    .reduce(|a, b| [a[0] + b[0], a[1] + b[1]])
                {
                    output.copy_from_slice(&pair);
                }
                Ok(())
            }
        },
    )?;
    let rest: Vec<&String> = dims.iter().filter(|dim| !first.contains(dim)).collect();
    let pairs = match rest.is_empty() {
        true => pairs,
        false => DataArray::from_variable("", pairs)
            .reduced(&rest, Reducer::Sum)?
            .variable()
            .clone(),
    };
    let sums = pairs.isel(PAIR, 0)?;
    if divides {
        sums.zip_with(&pairs.isel(PAIR, 1)?, |sum, weight| sum / weight)
    } else {
        Ok(sums)
    }
}

fn cumulative(
    array: &DataArray,
    step: &Step,
    factors: &[Variable],
    side: Side,
    engine: &Engine,
) -> Result<Variable> {
    let (dims, centres) = (step.dims(), step.centres());
    let mut order: Vec<usize> = (0..centres.len()).collect();
    order.sort_by(|&a, &b| centres[a].total_cmp(&centres[b]));
    if side == Side::Right {
        order.reverse();
    }
    engine.apply(
        &[array, &product(factors, &dims, array)?],
        &CoreDims::new(&dims).in_f64(),
        || {
            |inputs: &[&[f64]], output: &mut [f64]| {
                let (mut sum, mut total) = (0.0, 0.0);
                for &cell in order
                    .iter()
                    .filter(|&&cell| counts(inputs[0][cell], inputs[1][cell]))
                {
                    let (value, weight) = (inputs[0][cell], inputs[1][cell]);
                    (sum, total) = (sum + value * weight, total + weight);
                    output[cell] = match step.mode {
                        Mode::CumulativeIntegral(_) => sum,
                        Mode::CumulativeAverage(_) => sum / total,
                        _ => value - sum / total,
                    };
                }
                Ok(())
            }
        },
    )
}

/// The values of a step that adds up, with cells weighted by the product of `factors`.
pub(super) fn reduce(
    array: &DataArray,
    step: &Step,
    factors: &[Variable],
    engine: &Engine,
) -> Result<Variable> {
    match step.mode {
        Mode::CumulativeIntegral(side)
        | Mode::CumulativeAverage(side)
        | Mode::CumulativeAnomaly(side) => cumulative(array, step, factors, side, engine),
        Mode::Integral | Mode::Sum => total(array, step, factors, false, engine),
        Mode::Anomaly => step.limited(array)?.unread().zip_with(
            &total(array, step, factors, true, engine)?,
            |value, mean| value - mean,
        ),
        Mode::Centroid => {
            if step.axes[0].is_cyclic() && step.middle.is_none() {
                log::warn!(
                    "a centroid round the globe depends on where `{}` starts; limit it to an arc",
                    step.axes[0].name()
                );
            }
            let places = Variable::new(step.dims(), step.centres())?;
            let places = array.with_variable(array.unread().zip_with(&places, |_, place| place)?);
            total(
                &places,
                step,
                &[factors, &[array.variable().clone()]].concat(),
                true,
                engine,
            )
        }
        _ => total(array, step, factors, true, engine),
    }
}
