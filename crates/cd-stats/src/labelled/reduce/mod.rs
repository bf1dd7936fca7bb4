//! Reducing dimensions one after another, each in its own way.

mod bands;
mod context;
mod extremes;
mod independent;
mod interpolate;
mod label;
mod measure;
mod mode;
mod place;
mod statistic;
mod step;
mod weighted;

use cd_array::{DType, DataArray, Dataset, ErrorKind, Result, Variable, bail, error};
use cd_cf::VariableRegistry;
use cd_cf::internal::{AxisCells, AxisKind, VerticalAxis};
use cd_chunking::Engine;
use cd_units::Unit;

pub use context::Mask;
pub use mode::{Mode, Side};
pub use place::{Limit, Place};

use crate::{Bins, Feature, TimeWeights, TrackOptions, Weights};
use cd_cf::sizes::{is_nominal, pressure_unit};
use context::Context;
use step::Step;

/// The dimension of local extremes, and of several limits.
const TRACK: &str = "track";

/// The steps of [`Statistics::reduce`](crate::Statistics::reduce), with their limits, weights and mask.
///
/// ```
/// use cd_array::{DataArray, ndarray::array};
/// use cd_stats::{Mode, Reduction, Statistics};
///
/// let wind = DataArray::new("u", ["lat", "lon"], array![[2.0, 4.0], [9.0, 7.0], [5.0, 1.0]])?
///     .with_axis("lat", vec![20.0, 40.0, 60.0])?
///     .with_axis("lon", vec![0.0, 180.0])?;
/// let jet = wind.reduce(&Reduction::new().by("lon", Mode::Average).by("lat", Mode::AbsArgMax))?;
/// assert_eq!(jet.to_vec::<f64>()?, [40.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Reduction {
    steps: Vec<(String, Mode)>,
    limits: Vec<(String, Vec<Limit>)>,
    weight: Option<Place>,
    masks: Vec<Mask>,
    dataset: Dataset,
    registry: Option<VariableRegistry>,
    weighs_area: bool,
    time_weights: TimeWeights,
    tracks: TrackOptions,
    track_along: Option<String>,
    zeros: Option<Feature>,
    max_lag: Option<usize>,
    bins: Option<Bins>,
    engine: Engine,
}

impl Default for Reduction {
    fn default() -> Self {
        Self {
            steps: Vec::new(),
            limits: Vec::new(),
            weight: None,
            masks: Vec::new(),
            dataset: Dataset::new(),
            registry: None,
            weighs_area: true,
            time_weights: TimeWeights::default(),
            tracks: TrackOptions::new(),
            track_along: None,
            zeros: None,
            max_lag: None,
            bins: None,
            engine: Engine::new(),
        }
    }
}

impl Reduction {
    /// No steps yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a step along a dimension, a [CF key](cd_cf::Keys), or `area` for the whole grid.
    ///
    /// Successive averages over space are taken as one, and so are integrals, so that with gaps each
    /// valid cell still counts by its own area and mass.
    pub fn by(mut self, key: impl Into<String>, mode: Mode) -> Self {
        self.steps.push((key.into(), mode));
        self
    }

    /// Confines the steps along `key`. Where cells are weighted, one that the limit cuts counts in
    /// part; elsewhere, and along time, it counts if its centre lies within.
    ///
    /// Several limits for one key give one result each, along `track` (or `limits`, beside the tracks
    /// of local extremes).
    pub fn limit(mut self, key: impl Into<String>, limit: impl Into<Limit>) -> Self {
        let key = key.into();
        match self.limits.iter_mut().find(|(own, _)| *own == key) {
            Some((_, limits)) => limits.push(limit.into()),
            None => self.limits.push((key, vec![limit.into()])),
        }
        self
    }

    /// A further weight in averages, and a factor in the first integral.
    pub fn weight_field(self, weight: DataArray) -> Self {
        Self {
            weight: Some(weight.into()),
            ..self
        }
    }

    /// As [`weight_field`](Self::weight_field), by the name of a variable of the [dataset](Self::dataset).
    pub fn weight_by(self, name: impl Into<String>) -> Self {
        Self {
            weight: Some(Place::Parameter(name.into())),
            ..self
        }
    }

    /// Leaves out, before any step, the cells that `mask` does not keep.
    pub fn mask(mut self, mask: Mask) -> Self {
        self.masks.push(mask);
        self
    }

    /// Where named variables are found. They are cut to the labels of the data, and follow them
    /// through earlier means, integrals and interpolations. Its `air_pressure` gives the mass of
    /// levels that are not pressures.
    pub fn dataset(self, dataset: Dataset) -> Self {
        Self { dataset, ..self }
    }

    /// What finds and derives named variables, in place of the standard registry.
    pub fn registry(self, registry: VariableRegistry) -> Self {
        Self {
            registry: Some(registry),
            ..self
        }
    }

    /// How horizontal cells count in averages. Integrals always need their sizes.
    pub fn weights(self, weights: Weights) -> Self {
        Self {
            weighs_area: weights == Weights::Area,
            ..self
        }
    }

    /// How steps of time count in averages.
    pub fn time_weights(self, time_weights: TimeWeights) -> Self {
        Self {
            time_weights,
            ..self
        }
    }

    /// How local extremes and zeros are linked into tracks.
    pub fn tracks(self, tracks: TrackOptions) -> Self {
        Self { tracks, ..self }
    }

    /// The dimension along which they are followed. By default it is the only other one, or time.
    pub fn track_along(self, key: impl Into<String>) -> Self {
        Self {
            track_along: Some(key.into()),
            ..self
        }
    }

    /// Lets `argzero` find only where the values rise through zero, or with `false` where they fall.
    pub fn rising_zeros(self, rising: bool) -> Self {
        Self {
            zeros: Some(if rising {
                Feature::Rising
            } else {
                Feature::Falling
            }),
            ..self
        }
    }

    /// The greatest lag, in steps, of `autocorr` (by default a quarter of the series) and of the fit in
    /// `timescale` (by default 1).
    pub fn max_lag(self, lag: usize) -> Self {
        Self {
            max_lag: Some(lag),
            ..self
        }
    }

    /// The bins of `hist`. By default there are 20 over the range of all the data.
    pub fn bins(self, bins: Bins) -> Self {
        Self {
            bins: Some(bins),
            ..self
        }
    }

    /// The threads, memory and callbacks with which the data are read.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Whether a [`dataset`](Self::dataset) could matter to the reduction of `array`.
    #[doc(hidden)]
    pub fn needs_dataset(&self, array: &DataArray) -> bool {
        let at = self.steps.iter().flat_map(|(_, mode)| {
            if let Mode::At(places) = mode {
                &places[..]
            } else {
                &[]
            }
        });
        let ends = self
            .limits
            .iter()
            .flat_map(|(_, limits)| limits)
            .flat_map(|limit| &limit.ends)
            .flatten();
        let levels = VerticalAxis::of(array).and_then(|levels| array.coord(levels.name()));
        at.chain(ends)
            .chain(&self.weight)
            .any(|place| matches!(place, Place::Parameter(_)))
            || self
                .masks
                .iter()
                .any(|mask| matches!(mask, Mask::Troposphere | Mask::LowPotentialVorticity))
            || levels.is_some_and(|levels| pressure_unit(levels).is_none() || is_nominal(levels))
    }

    fn chosen_registry(&self) -> &VariableRegistry {
        self.registry
            .as_ref()
            .unwrap_or_else(|| VariableRegistry::standard())
    }

    /// The same settings without steps, limits, weight or masks.
    fn bare(&self) -> Self {
        Self {
            steps: Vec::new(),
            limits: Vec::new(),
            weight: None,
            masks: Vec::new(),
            ..self.clone()
        }
    }

    pub(super) fn of(&self, array: &DataArray) -> Result<DataArray> {
        if array.dtype() == DType::Text || array.is_empty() {
            bail!(
                Unsupported,
                "`{}` {} holds no numbers",
                array.name(),
                array.sizes()
            );
        }
        let array = cd_cf::internal::without_repeated_meridian(&super::markers::watched(array)?)?;
        let count = self
            .limits
            .iter()
            .map(|(_, limits)| limits.len())
            .max()
            .unwrap_or(1);
        if self
            .limits
            .iter()
            .any(|(_, limits)| ![1, count].contains(&limits.len()))
        {
            bail!(
                InvalidArgument,
                "each dimension needs one limit, or as many as the others"
            );
        }
        if count == 1 {
            return self.run(&array);
        }
        let one = |track: usize| {
            let limits = self
                .limits
                .iter()
                .map(|(key, limits)| (key.clone(), vec![limits[track % limits.len()].clone()]));
            Self {
                limits: limits.collect(),
                ..self.clone()
            }
            .run(&array)
        };
        let mut parts = (0..count).map(one).collect::<Result<Vec<_>>>()?;
        let dim = if parts[0].has_dim(TRACK) {
            "limits"
        } else {
            TRACK
        };
        if let Some(most) = parts
            .iter()
            .filter_map(|part| part.size(TRACK))
            .max()
            .filter(|_| !array.has_dim(TRACK))
        {
            let all: Vec<f64> = (1..=most).map(|track| track as f64).collect();
            parts = parts
                .iter()
                .map(|part| part.reindex(TRACK, &all))
                .collect::<Result<_>>()?;
        }
        let mut joined = parts[0].with_variable(Variable::concat(
            &parts
                .iter()
                .map(|part| part.variable().clone())
                .collect::<Vec<_>>(),
            dim,
        )?);
        for (name, coord) in parts[0].coords() {
            if !parts.iter().all(|part| {
                part.coord(name).is_some_and(|own| {
                    own.difference(coord)
                        .is_ok_and(|difference| difference.is_none())
                })
            }) {
                joined = joined.without_coord(name);
            }
        }
        let several = || self.limits.iter().filter(|(_, limits)| limits.len() > 1);
        let text = |track: usize| {
            several()
                .map(|(key, limits)| format!("{key} {}", limits[track]))
                .collect::<Vec<_>>()
                .join(", ")
        };
        joined.with_axis(dim, (0..count).map(text).collect::<Vec<_>>())
    }

    /// The reduction with one limit for each key.
    fn run(&self, array: &DataArray) -> Result<DataArray> {
        let mut context = Context {
            options: self,
            original: array.clone(),
            done: Vec::new(),
        };
        let mut array = array.clone();
        for mask in &self.masks {
            array = context.masked(mask, &array)?;
        }
        let (mut steps, mut weight) = (&self.steps[..], self.weight.as_ref());
        let (mut limited, mut weighed) = (vec![false; self.limits.len()], false);
        while !steps.is_empty() {
            let oblique = |key: &str| step::oblique_axis(&array, key);
            let (mut step, taken) = match steps {
                [(a, mode), (b, same), ..]
                    if oblique(a).zip(oblique(b)).is_some_and(|(a, b)| a != b)
                        && mode.spans_dims()
                        && mode.words() == same.words() =>
                {
                    (
                        Step::new(&array, &step::dims_of(&array, step::AREA)?, mode)?,
                        2,
                    )
                }
                [(key, Mode::Average), rest @ ..]
                    if oblique(key) == Some(AxisKind::Longitude) && weight.is_none() =>
                {
                    (array, steps) = (bands::zonal_mean(&array, self)?, rest);
                    continue;
                }
                _ => next_step(&array, steps)?,
            };
            steps = &steps[taken..];
            for ((key, limits), used) in self.limits.iter().zip(&mut limited) {
                *used |= step.limit(key, &limits[0], &array, &context)?;
            }
            let extra = weight
                .filter(|_| step.mode.is_weighted())
                .map(|weight| weight.along(None, false, &array, &context))
                .transpose()?;
            weighed |= extra.is_some();
            weight = weight.filter(|_| !step.mode.integrates());
            array = perform(&array, &step, extra, &context)?;
            context.done.push((step.dims(), step.mode));
        }
        if let Some(((key, _), _)) = self.limits.iter().zip(limited).find(|(_, used)| !used) {
            bail!(
                InvalidArgument,
                "`{key}` has a limit, but no step works along it; select a range instead"
            );
        }
        if self.weight.is_some() && !weighed {
            bail!(
                InvalidArgument,
                "there is a weight, but no step that weighs, as `avg` and `int` do"
            );
        }
        Ok(array)
    }
}

/// The first of `steps`, with those after it that go with it, and their number.
fn next_step(array: &DataArray, steps: &[(String, Mode)]) -> Result<(Step, usize)> {
    let (mode, mut dims) = (&steps[0].1, step::dims_of(array, &steps[0].0)?);
    let horizontal = cd_cf::internal::horizontal_dims(array).unwrap_or_default();
    let in_space = |dim: &String| {
        horizontal.contains(dim)
            || AxisCells::of(array, dim).is_ok_and(|axis| axis.kind() == AxisKind::Vertical)
    };
    let mut taken = 1;
    while let Some((key, next)) = steps.get(taken)
        && matches!(
            (mode, next),
            (Mode::Average, Mode::Average) | (Mode::Integral, Mode::Integral)
        )
        && let Ok(more) = step::dims_of(array, key)
        && dims.iter().chain(&more).all(in_space)
        && !more.iter().any(|dim| dims.contains(dim))
    {
        dims.extend(more);
        taken += 1;
    }
    Ok((Step::new(array, &dims, mode)?, taken))
}

/// Whether the data are temperatures on a scale such as that of Celsius.
fn has_origin(array: &DataArray) -> bool {
    let to_kelvin = |units: &str| Unit::parse(units)?.conversion_to(&Unit::parse("K")?);
    let attrs = array.attrs();
    attrs
        .text("units")
        .is_some_and(|units| to_kelvin(units).is_ok_and(|conversion| conversion.offset() != 0.0))
        && !attrs
            .text("units_metadata")
            .is_some_and(|text| text.contains("difference"))
}

fn perform(
    array: &DataArray,
    step: &Step,
    extra: Option<DataArray>,
    context: &Context<'_>,
) -> Result<DataArray> {
    let (options, mut units) = (context.options, Vec::new());
    let within = || step.limited(array);
    let mut result = match &step.mode {
        Mode::At(places) => {
            interpolate::at(&within()?, &step.axes[0], places, context).map_err(|error| {
                match (error.kind(), &places[..]) {
                    (ErrorKind::UnknownName, [Place::Parameter(name)]) => error!(
                        UnknownName,
                        "`{name}` is none of the modes {}; and {error}",
                        Mode::choices()
                    ),
                    _ => error,
                }
            })?
        }
        Mode::Timescale | Mode::Autocorrelation | Mode::Histogram => {
            statistic::reduce(&within()?, step, options)?
        }
        Mode::AbsMin | Mode::AbsMax | Mode::AbsArgMin | Mode::AbsArgMax => label::with_coords(
            array,
            step,
            extremes::global(&within()?, step, &options.engine)?,
        )?,
        Mode::Min | Mode::Max | Mode::ArgMin | Mode::ArgMax | Mode::ArgZero => {
            label::with_coords(array, step, extremes::local(&within()?, step, options)?)?
        }
        _ => {
            let mut factors = step.shares.clone();
            if step.mode.is_weighted() {
                for measure in measure::measures(step, array, context)? {
                    factors.push(measure.sizes);
                    units.push(measure.units);
                }
            }
            if step.mode.integrates()
                && let absent @ 1.. = measure::absent_steps(array, step)
            {
                log::warn!("{absent} steps of time are absent, and add nothing to the integral");
            }
            if step.mode.integrates() && has_origin(array) {
                log::warn!(
                    "`{}` is integrated from the zero of its own scale; convert it to K to count from absolute zero",
                    array.name()
                );
            }
            units.extend(
                extra
                    .iter()
                    .filter_map(|extra| extra.attrs().text("units"))
                    .map(str::to_owned),
            );
            factors.extend(extra.map(|extra| extra.variable().clone()));
            label::with_coords(
                array,
                step,
                weighted::reduce(array, step, &factors, &options.engine)?,
            )?
        }
    };
    label::describe(&mut result, array, step, &units);
    Ok(result)
}
