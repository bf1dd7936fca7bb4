//! Covariance and correlation at a lag, for every cell.

use cd_array::{DataArray, Result, bail};
use cd_chunking::CoreDims;

use super::VariabilityOptions;
use super::labels::{named, over, product, units};
use super::pairing::Pair;
use super::steps::{LAG, Steps};
use crate::labelled::metadata::{label, mark_difference};
use crate::{correlation, covariance};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moment {
    Correlation,
    Covariance,
}

/// The `lags`, checked one by one so that an endless range is an error too.
pub(super) fn within(steps: &Steps, lags: &mut dyn Iterator<Item = isize>) -> Result<Vec<isize>> {
    let check = |lag: isize| match lag.unsigned_abs() < steps.even.len {
        true => Ok(lag),
        false => bail!(
            TooShort,
            "a lag of {lag} steps needs more than the {} of `{}`",
            steps.even.len,
            steps.even.dim
        ),
    };
    lags.map(check).collect()
}

/// The `moment` of `array` with `other`, or else with itself.
pub(super) fn of(
    array: &DataArray,
    other: Option<&DataArray>,
    moment: Moment,
    lags: &mut dyn Iterator<Item = isize>,
    options: &VariabilityOptions,
) -> Result<DataArray> {
    let (one, other, steps) = match other {
        None => (array.clone(), None, Steps::of(array, options.key()?)?),
        Some(other) => {
            let pair = Pair::new(array, other, options.key()?)?;
            (pair.one, Some(pair.other), pair.steps)
        }
    };
    let lags = within(&steps, lags)?;
    let inputs: Vec<_> = [&one]
        .into_iter()
        .chain(&other)
        .map(DataArray::variable)
        .collect();
    let core = CoreDims::new([&steps.even.dim])
        .gives([(LAG, lags.len())])
        .in_f64();
    let values = options.engine.apply(&inputs, &core, || {
        |series: &[&[f64]], output: &mut [f64]| {
            let (x, y) = (
                steps.spread(series[0]),
                steps.spread(series[series.len() - 1]),
            );
            output.copy_from_slice(&match moment {
                Moment::Correlation => correlation(&x, &y, lags.iter().copied())?,
                Moment::Covariance => covariance(&x, &y, lags.iter().copied())?,
            });
            Ok(())
        }
    })?;

    let mut result = over(&one, std::slice::from_ref(&steps.even.dim), values)?
        .with_coord(LAG, steps.lag_coordinate(&lags)?)?;
    // The second input labels the dimensions that it alone has.
    for (name, coord) in other.iter().flat_map(DataArray::coords) {
        if coord.dims().iter().any(|dim| !one.has_dim(dim)) {
            result = result.with_coord(name, coord.clone())?;
        }
    }
    let second = other.as_ref().unwrap_or(&one);
    let what = match (moment, &other) {
        (Moment::Correlation, None) => "Autocorrelation",
        (Moment::Covariance, None) => "Autocovariance",
        (Moment::Correlation, Some(_)) => "Correlation",
        (Moment::Covariance, Some(_)) => "Covariance",
    };
    let name = what.to_lowercase();
    let mut result = match moment {
        Moment::Correlation => named(result, &name, what, Some("1")),
        Moment::Covariance => {
            let mut result = named(
                result,
                &name,
                what,
                product(units(&one), units(second), 1).as_deref(),
            );
            [&one, second]
                .map(units)
                .into_iter()
                .for_each(|own| mark_difference(&mut result, own));
            result
        }
    };
    if let Some(other) = &other {
        result
            .attrs_mut()
            .append("long_name", " with ", &label(other));
        result.attrs_mut().set(
            "comment",
            format!("At a positive lag, {} leads", one.name()),
        );
    }
    Ok(result)
}
