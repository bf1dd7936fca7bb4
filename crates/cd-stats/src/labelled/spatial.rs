//! The weighted mean and spread over the horizontal grid.

use std::sync::atomic::{AtomicBool, Ordering};

use cd_array::{DType, DataArray, Number, Region, Result, Values, Variable, bail};
use cd_cf::Axes;
use cd_chunking::{Block, Engine, Operation};

use super::metadata::{mark_difference, record_method};
use super::one_level;

/// Separate running sums, so that the compiler can keep them in vector registers.
const STRIDE: usize = 8;

/// How cells count in a spatial statistic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// By their [areas](cd_cf::cell_areas). [`cd_cf::with_cell_areas`] sets your own.
    #[default]
    Area,
    /// All alike.
    None,
}

/// How a spatial mean or spread is taken.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SpatialOptions {
    weights: Weights,
    engine: Engine,
}

impl SpatialOptions {
    /// Area weights, on the default engine.
    pub fn new() -> Self {
        Self::default()
    }

    /// How cells count.
    pub fn weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }

    /// The threads, memory and callbacks with which the data are read.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moment {
    Mean,
    Spread,
}

/// The weighted moments of some cells.
#[derive(Clone, Copy, Default)]
struct Moments {
    weight: f64,
    mean: f64,
    /// The weighted sum of squared departures from the mean.
    squares: f64,
}

impl Moments {
    fn of<T: Number>(values: &[T], weights: &[f64], moment: Moment) -> Self {
        // Summing about one of the values makes a constant field, or a single cell, exact.
        let origin = values
            .iter()
            .map(|x| x.as_f64())
            .find(|x: &f64| x.is_finite())
            .unwrap_or(0.0);
        let [weight, sum] = weighted_sums(values, weights, |x| x - origin);
        let mean = origin + sum / weight;
        let squares = match moment {
            Moment::Mean => 0.0,
            Moment::Spread => weighted_sums(values, weights, |x| (x - mean) * (x - mean))[1],
        };
        Self {
            weight,
            mean,
            squares,
        }
    }

    /// Adds other cells (Chan, Golub and LeVeque 1979).
    fn add(&mut self, other: Self) {
        if other.weight > 0.0 {
            let (share, shift) = (
                other.weight / (self.weight + other.weight),
                other.mean - self.mean,
            );
            self.squares += other.squares + shift * shift * self.weight * share;
            self.mean += shift * share;
            self.weight += other.weight;
        }
    }

    fn result(&self, moment: Moment) -> f64 {
        match moment {
            _ if self.weight == 0.0 => f64::NAN,
            Moment::Mean => self.mean,
            Moment::Spread => (self.squares / self.weight).sqrt(),
        }
    }
}

/// Over the valid values: the sum of the weights, and of the weights times `term`.
fn weighted_sums<T: Number>(values: &[T], weights: &[f64], term: impl Fn(f64) -> f64) -> [f64; 2] {
    let mut sums = [[0.0; STRIDE]; 2];
    let mut add = |lane: usize, value: f64, weight: f64| {
        let valid = value.abs() < f64::INFINITY;
        sums[0][lane] += if valid { weight } else { 0.0 };
        sums[1][lane] += if valid { weight * term(value) } else { 0.0 };
    };
    let ((values, last_values), (weights, last_weights)) =
        (values.as_chunks::<STRIDE>(), weights.as_chunks::<STRIDE>());
    for (values, weights) in values.iter().zip(weights) {
        (0..STRIDE).for_each(|lane| add(lane, values[lane].as_f64(), weights[lane]));
    }
    last_values
        .iter()
        .zip(last_weights)
        .for_each(|(value, &weight)| add(0, value.as_f64(), weight));
    sums.map(|lanes| lanes.iter().sum())
}

struct Reduction {
    /// The array's axes: those that stay, then the horizontal ones.
    order: Vec<usize>,
    kept: usize,
    weights: Variable,
    /// Whether some cells have no weight, and whether one of those turned out to hold data.
    unweighted: Option<AtomicBool>,
    moment: Moment,
}

impl Reduction {
    fn part(&self, region: &Region, axes: &[usize]) -> Region {
        axes.iter()
            .map(|&axis| region.axes()[axis].clone())
            .collect()
    }

    fn moments<T: Number>(&self, block: Block) -> Result<(Region, Vec<Moments>)> {
        let (kept, horizontal) = self.order.split_at(self.kept);
        let mut weights = self
            .weights
            .read(&self.part(&block.region, horizontal))?
            .into_vec::<f64>()?;
        let values = Values::from(
            block
                .values
                .into_array::<T>()?
                .permuted_axes(self.order.as_slice()),
        );
        let values = values.into_vec::<T>()?;
        let steps = || values.chunks(weights.len());
        if let Some(lost) = &self.unweighted {
            let holds_data = |(x, weight): (&T, &f64)| weight.is_nan() && x.as_f64().is_finite();
            lost.fetch_or(
                steps().any(|step| step.iter().zip(&weights).any(holds_data)),
                Ordering::Relaxed,
            );
            weights
                .iter_mut()
                .for_each(|weight| *weight = weight.max(0.0));
        }
        let moments = values
            .chunks(weights.len())
            .map(|step| Moments::of(step, &weights, self.moment));
        Ok((self.part(&block.region, kept), moments.collect()))
    }
}

pub(super) fn cell_weights(
    array: &DataArray,
    dims: &[String],
    weights: Weights,
) -> Result<Variable> {
    let shape: Vec<usize> = dims.iter().filter_map(|dim| array.size(dim)).collect();
    let cells = shape.iter().product();
    if weights == Weights::None || cells == 1 {
        return Variable::new(dims, Values::from_shape_vec(&shape, vec![1.0; cells])?);
    }
    let areas = cd_cf::cell_areas(array)?;
    let values = areas.transpose(dims)?.to_vec::<f64>()?;
    if values.iter().any(|&area| area < 0.0 || area.is_infinite())
        || !values.iter().any(|&area| area > 0.0)
    {
        bail!(
            NoWeights,
            "the cell areas `{}` are negative, infinite or all zero",
            areas.name()
        );
    }
    Variable::new(dims, Values::from_shape_vec(&shape, values)?)
}

pub(super) fn reduce(
    array: &DataArray,
    options: &SpatialOptions,
    moment: Moment,
) -> Result<DataArray> {
    let array = one_level::prepare(array)?;
    let dims = cd_cf::internal::horizontal_dims(&array)?;
    if dims.is_empty() && moment == Moment::Spread {
        bail!(
            MissingAxis,
            "`{}` {} has no horizontal grid to take a spread over",
            array.name(),
            array.sizes()
        );
    }
    if dims.is_empty() && array.dims().len() > 1 && Axes::of(&array).latitude().is_none() {
        log::warn!(
            "no horizontal grid was found in {}, so nothing is averaged",
            array.sizes()
        );
    }
    if let Ok(Err(error)) = cd_cf::TimeAxis::of(&array)
        .as_ref()
        .map(cd_cf::TimeAxis::require_distinct)
    {
        log::warn!("{error}");
    }
    let weights = cell_weights(&array, &dims, options.weights)?;
    let (kept, horizontal): (Vec<usize>, Vec<usize>) =
        (0..array.dims().len()).partition(|&axis| !dims.contains(&array.dims()[axis]));
    let shape: Vec<usize> = kept.iter().map(|&axis| array.shape()[axis]).collect();
    let unweighted = weights
        .to_vec::<f64>()?
        .iter()
        .any(|w| w.is_nan())
        .then(AtomicBool::default);
    let reduction = Reduction {
        order: [&kept[..], &horizontal].concat(),
        kept: kept.len(),
        weights,
        unweighted,
        moment,
    };

    let mut totals = vec![Moments::default(); shape.iter().product()];
    let map = |block: Block| match block.values.dtype() {
        DType::F32 => reduction.moments::<f32>(block),
        _ => reduction.moments::<f64>(block),
    };
    let time = cd_cf::internal::time_dim(&array);
    let plan = options.engine.plan(&array, Operation::Spatial, time)?;
    options
        .engine
        .stream_by(&plan, &array, map, |(region, moments)| {
            let places = region.offsets(&Region::strides(&shape));
            places
                .into_iter()
                .zip(moments)
                .for_each(|(place, moments)| totals[place].add(moments));
            Ok(())
        })?;
    if reduction.unweighted.is_some_and(AtomicBool::into_inner) {
        log::warn!("some cells hold data but have no area, and are left out");
    }
    let values: Vec<f64> = totals.iter().map(|total| total.result(moment)).collect();
    super::time_stat::require_values(&array, &values)?;

    let values = Values::from_shape_vec(&shape, values)?;
    let reduced = Variable::new(kept.iter().map(|&axis| &array.dims()[axis]), values)?;
    let mut result = cd_cf::internal::collapsed_in_space(&array, reduced.with_metadata_of(&array))?;
    let how = if options.weights == Weights::Area {
        "area-weighted"
    } else {
        "unweighted"
    };
    if moment == Moment::Spread {
        record_method(
            &mut result,
            "area: standard_deviation",
            &format!("{how} spatial standard deviation"),
        );
        mark_difference(&mut result, array.attrs().text("units"));
        let label = format!(
            "{}, spatial standard deviation",
            super::metadata::label(&array)
        );
        result.attrs_mut().set("long_name", label);
    } else if reduction.weights.len() > 1 {
        record_method(&mut result, "area: mean", &format!("{how} spatial mean"));
    }
    Ok(result)
}

/// The area mean of `array`, which must leave one series.
pub(super) fn one_series(array: &DataArray, options: &SpatialOptions) -> Result<DataArray> {
    let Some(time) = cd_cf::internal::time_coord(array) else {
        // Decoding the axis that is not there gives the error that explains it.
        return if array.dims().len() == 1 {
            Ok(array.clone())
        } else {
            cd_cf::TimeAxis::of(array).map(|_| array.clone())
        };
    };
    let series = reduce(array, options, Moment::Mean)?;
    if let Some(dim) = series.dims().iter().find(|dim| !time.has_dim(dim)) {
        let (name, count) = (series.name(), series.size(dim).unwrap_or(0));
        bail!(
            ExtraDimension,
            "one series is needed, but `{name}` has {count} along `{dim}`; select one"
        );
    }
    Ok(series)
}
